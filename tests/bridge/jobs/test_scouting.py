"""Land that the planner was not shown, and verification from a save."""

import time
from itertools import product

import pytest

from tests.bridge.rig import (
    connected,
    ended,
    hut,
    planned,
    stands,
    stocked_turtle,
    waiting,
)
from tests.game.scenes import structure_of
from tests.structures.saves.writer import write_save
from turtlegp import simulate
from turtlegp.site.from_save import find_home, site_at
from turtlegp.site.site import Site
from turtlegp.structures.block import Block

SIZE = hut().size
DIRT, LOG = Block.of("dirt"), Block.of("spruce_log", axis="y")
LEAVES = Block.of("spruce_leaves", persistent="true")
HOME_CELLS = {(-1, 0), (-2, 0)}
HILL = {(x, y, z): DIRT for x in range(3, 9) for z in range(-1, 8) for y in range(x - 2) if y < 4}


def blind(target, clear):
    return planned(target, Site(target.size).unexplored(), clear=clear)


async def test_a_hill_and_leaves_that_hang_in_are_cleared_and_nothing_outside(bridge):
    land = Site(SIZE).with_blocks(HILL | {(1, 4, z): LEAVES for z in range(-2, 2)})
    job = await bridge.deploy(blind(hut(), clear=True), "virtual", land=land, search_seconds=0)
    assert (await ended(bridge, job))["verified"]
    assert stands(hut(), bridge.virtual_site(job).turtle)


async def test_a_scout_does_not_tour_the_open_air(bridge):
    target = structure_of((8, 12, 8), {(0, 0, 0): "stone"})
    job = await bridge.deploy(blind(target, clear=True), "virtual", verify=False)
    await ended(bridge, job)
    assert bridge.virtual_site(job).turtle.counters.actions < 1.5 * 64 + 30


def snow_over(cells):
    return {(x, 0, z): Block.of("snow", layers="1") for x, z in cells if (x, z) not in HOME_CELLS}


async def actions_of(bridge, program, land):
    job = await bridge.deploy(program, "virtual", land=land, verify=False, search_seconds=0)
    await ended(bridge, job)
    turtle = bridge.virtual_site(job).turtle
    assert stands(program.target, turtle)
    assert not turtle.world.changes_outside()
    return turtle.counters


async def test_snow_is_trampled_in_the_box_and_left_round_it(bridge):
    land = Site(SIZE).with_blocks(snow_over(product(range(-2, 10), repeat=2)))
    counters = await actions_of(bridge, blind(hut(), clear=True), land)
    assert counters.actions < simulate(planned(hut())).actions + 1.5 * SIZE[0] * SIZE[2]


@pytest.mark.parametrize("clear", [True, False])
async def test_a_build_that_was_begun_is_looked_at_and_not_torn_down(bridge, clear):
    begun = {cell: block for cell, block in hut().blocks() if cell[1] < 2}
    counters = await actions_of(bridge, blind(hut(), clear), Site(SIZE).with_blocks(begun))
    assert (counters.items["minecraft:oak_planks"], counters.items["minecraft:oak_door"]) == (11, 0)


async def test_water_behind_a_bank_that_the_scout_has_dug_is_dammed_and_listed(bridge):
    target, sunk = structure_of((3, 2, 3), {(0, 0, 0): "bricks"}), Site.flat((3, 2, 3), (0, -1, 0))
    land = sunk.with_blocks({(3, 0, 1): Block.of("water", level="0")})
    program = planned(target, sunk.unexplored(), clear=True)
    job = await bridge.deploy(program, "virtual", land=land, search_seconds=0)
    assert (await ended(bridge, job))["verified"]
    assert [caveat["cells"] for caveat in bridge.report(job)["caveats"]] == [[[2, 0, 1]]]
    assert bridge.virtual_site(job).turtle.structure().block_count == 2


async def test_without_clear_it_says_what_is_in_the_way_before_it_builds(bridge):
    program = blind(hut(), clear=False)
    turtle = stocked_turtle(program)
    for y in range(4):
        turtle.set_block((6, y, 6), LOG)
    async with connected(bridge, turtle):
        job = await bridge.deploy(program, search_seconds=0)
        assert "--clear; first spruce_log at (6, " in await waiting(
            bridge, job, "obstacle", "4 spruce_log"
        )
        assert not turtle.counters.items
        for y in range(4):
            turtle.remove_block((6, y, 6))
        assert (await ended(bridge, job))["verified"]


async def test_an_unknown_cell_that_would_turn_a_block_is_looked_at_first(bridge):
    """A hole in the ground would make the stair a top half."""
    target = structure_of((1, 1, 1), {(0, 0, 0): "oak_stairs[facing=east,half=bottom]"})
    land = Site(target.size).with_blocks({(0, -1, 0): Block.of("air")})
    job = await bridge.deploy(blind(target, clear=True), "virtual", land=land)
    finished = await ended(bridge, job)
    assert (finished["verified"], finished["difference"]) == (True, None)


async def test_a_flower_that_the_land_cannot_hold_is_listed_and_no_fault(bridge):
    target = structure_of((2, 1, 1), {(0, 0, 0): "poppy", (1, 0, 0): "stone"})
    land = Site(target.size).with_blocks({(0, -1, 0): LOG})
    job = await bridge.deploy(blind(target, clear=True), "virtual", land=land)
    assert (await ended(bridge, job))["verified"]
    assert [caveat["block"] for caveat in bridge.report(job)["caveats"]] == ["minecraft:poppy"]


async def test_the_virtual_world_stands_for_the_save_and_shows_hidden_cells(bridge, tmp_path):
    job = await bridge.deploy(planned(hut()), "virtual", world=tmp_path)
    assert (await ended(bridge, job))["verified"]
    site = bridge.virtual_site(job)
    assert site.turtle.counters.actions == site.used["actions"]
    site.turtle.remove_block((4, 1, 2))
    await bridge.verify(job, repair=True, world=tmp_path)
    assert (await ended(bridge, job))["verified"]
    assert bridge.report(job)["before_repair"]["missing"] == [[4, 1, 2]]


@pytest.mark.parametrize("is_there", [True, False])
async def test_a_save_is_judged_only_once_it_is_newer_than_the_build(bridge, tmp_path, is_there):
    target = structure_of((1, 1, 1), {(0, 0, 0): "stone"})
    write_save(tmp_path, saved_at=1000)
    program = planned(target, site_at(find_home(tmp_path, "20,64,20,north"), target.size))
    async with connected(bridge, stocked_turtle(program)):
        job = await bridge.deploy(program, repair=False, world=tmp_path)
        await waiting(bridge, job, "save", "has not saved")
        standing = {(20, 64, 19): Block.of("stone")} if is_there else {}
        write_save(tmp_path, blocks=standing, saved_at=int(time.time()) + 5)
        assert (await ended(bridge, job))["verified"] == is_there
    assert any("20 64 19" in line for line in bridge.report(job)["lines"]) != is_there
