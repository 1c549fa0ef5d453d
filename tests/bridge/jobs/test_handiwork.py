"""Blocks that no turtle can make, once a player has put them in by hand."""

import pytest

from bridge.verification.saved_region import compare_saved
from tests.bridge.rig import connected, ended, stocked_turtle
from tests.game.scenes import structure_of
from turtlegp import Search, Site, TrainSettings, simulate, train
from turtlegp.structures.block import Block

BY_HAND = {
    (0, 1, 0): "spawner",
    (1, 1, 0): "oak_trapdoor[facing=north,half=top,open=true]",
    (2, 1, 0): "oak_sign[rotation=3]",
}
FLOOR = {(x, 0, z): "stone" for x in range(3) for z in range(2)}
DRAWN = structure_of((3, 2, 2), FLOOR | BY_HAND)


def trained(drawn=DRAWN, **settings):
    return train(drawn, TrainSettings(**settings), Search(generations=0))


@pytest.mark.parametrize("clear", [False, True])
def test_a_build_that_is_continued_keeps_them(clear):
    half = structure_of(DRAWN.size, {(x, 0, 0): "stone" for x in range(3)} | BY_HAND)
    program = trained(site=Site(DRAWN.size).with_standing(half), clear=clear)
    result = simulate(program)
    assert (program.caveats, result.exact, result.items) == ((), True, {"minecraft:stone": 3})
    assert all(result.world.block_at(cell) == half[cell] for cell in BY_HAND)


def test_one_that_is_not_there_yet_is_still_listed():
    half = structure_of(DRAWN.size, FLOOR | {(0, 1, 0): "spawner"})
    program = trained(site=Site(DRAWN.size).with_standing(half))
    assert {cell for caveat in program.caveats for cell in caveat.cells} == {(1, 1, 0), (2, 1, 0)}


@pytest.mark.parametrize(
    "blocks", [{(0, 1, 0): "oak_door[half=upper]"}, {(0, 1, 0): "dirt_path", (0, 2, 0): "stone"}]
)
def test_what_cannot_last_is_not_taken_for_right(blocks):
    drawn = structure_of((3, 3, 2), FLOOR | blocks)
    program = trained(drawn, site=Site(drawn.size).with_standing(drawn), clear=True)
    assert program.caveats[0].cells == ((0, 1, 0),)
    assert simulate(program).exact


def test_a_saved_region_with_them_is_all_as_drawn():
    report = compare_saved(trained(), DRAWN).to_json()
    assert (report["verified"], report["as_drawn"], report["caveats"]) == (True, 1.0, [])


def test_the_way_to_a_hidden_cell_does_not_lead_through_one():
    trapdoor = "oak_trapdoor[facing=north,half=top,open=true]"
    walls = {
        (1, 0, 0): "oak_log[axis=y]",
        (1, 0, 2): "oak_log[axis=y]",
        (2, 0, 1): "oak_log[axis=y]",
    }
    shell = walls | {(0, 0, 1): trapdoor, (1, 1, 1): "oak_log[axis=y]"}
    drawn = structure_of((3, 2, 3), shell | {(1, 0, 1): "stone"})
    site = Site(drawn.size).with_standing(structure_of(drawn.size, shell))
    result = simulate(program := trained(drawn, site=site))
    assert (program.caveats, result.exact) == ((), True)
    assert result.world.block_at((0, 0, 1)).get("open") == "true"


@pytest.mark.parametrize("clear", [False, True])
async def test_a_repair_leaves_them_alone(bridge, clear):
    program = trained(site=Site(DRAWN.size), clear=clear)
    turtle = stocked_turtle(program)
    async with connected(bridge, turtle):
        job = await bridge.deploy(program, verify=False)
        await ended(bridge, job)
        for cell, text in (BY_HAND | {(1, 0, 1): "air"}).items():
            turtle.set_block(cell, Block.parse(text))
        await bridge.verify(job, repair=True)
        await ended(bridge, job)
    report = bridge.report(job)
    assert report["before_repair"]["missing"] == [[1, 0, 1]]
    assert (report["verified"], report["as_drawn"]) == (True, 1.0)
