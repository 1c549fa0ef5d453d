"""Building with what is there."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.jobs import pilot
from bridge.jobs.supplies import shortage
from tests.bridge.rig import connected, ended, hut, planned, stands, stocked_turtle, waiting
from tests.game.scenes import structure_of
from turtlegp.errors import InputError
from turtlegp.game.compare import compare
from turtlegp.language.prediction import simulate
from turtlegp.structures.block import AIR

TORCH, PLANKS = "minecraft:torch", "minecraft:oak_planks"
TORCHES = [(0, 1, 3), (4, 1, 2)]


@pytest.fixture(scope="module")
def program():
    return planned(hut())


@pytest.fixture(autouse=True)
def _no_grace(monkeypatch):
    monkeypatch.setattr(pilot, "SUPPLY_SECONDS", 0)


@given(st.integers(0, 8))
def test_a_scarce_item_goes_to_the_lowest_blocks(count):
    pole = structure_of((1, 6, 1), {(0, y, 0): "oak_planks" for y in range(6)})
    short = shortage(pole, structure_of(pole.size, {}), {PLANKS: count})
    assert short.cells == {(0, y, 0) for y in range(count, 6)}
    assert short.items == ({PLANKS: 6 - count} if count < 6 else {})


async def test_a_virtual_build_without_an_item_ends_and_names_it(bridge, program):
    job = await ended(bridge, await bridge.deploy(program, "virtual", without=["torch"]))
    report = bridge.report(job["id"])
    assert (job["state"], job["verified"], report["lacking"]) == ("done", False, {TORCH: 2})
    assert "Still lacking: 2 torch." in report["lines"]
    built = bridge.virtual_site(job["id"]).turtle.structure()
    assert compare(hut(), built).missing == TORCHES


async def test_an_item_that_comes_late_is_taken_in_and_the_hut_is_opened_for_it(bridge, program):
    turtle = stocked_turtle(program, without=[TORCH], player={"minecraft:coal": 999})
    async with connected(bridge, turtle):
        job = await bridge.deploy(program)
        await waiting(bridge, job, "supplies", "All that can be built")
        assert compare(hut(), turtle.structure()).missing == TORCHES
        assert bridge.job(job)["lacking"] == bridge.job(job)["wanted"] == {TORCH: 2}
        turtle.player.bring(TORCH)
        assert (await ended(bridge, job))["verified"]
    assert stands(hut(), turtle)


async def test_a_skipped_item_takes_with_it_what_rests_on_it(bridge, program):
    turtle = stocked_turtle(program, without=[PLANKS])
    async with connected(bridge, turtle):
        job = await bridge.deploy(program)
        await waiting(bridge, job, "supplies")
        with pytest.raises(InputError, match="No glass is left"):
            await bridge.skip(job, "glass")
        await bridge.skip(job, "oak_planks")
        finished = await ended(bridge, job)
    assert (finished["verified"], finished["skipped"]) == (True, ["oak_planks"])
    assert not {PLANKS, "minecraft:wall_torch"} & turtle.structure().materials().keys()
    assert bridge.report(job)["as_drawn"] < 0.5


async def test_a_swap_changes_only_the_blocks_that_are_not_placed_yet(bridge, program):
    chest = simulate(program).supplies | {PLANKS: 10, "minecraft:birch_planks": 64}
    turtle = stocked_turtle(program, chest=chest, player={"minecraft:coal": 999})
    async with connected(bridge, turtle):
        job = await bridge.deploy(program)
        await waiting(bridge, job, "supplies", "All that can be built")
        await bridge.swap(job, PLANKS, "birch_planks")
        assert (await ended(bridge, job))["verified"]
    built = turtle.structure().materials()
    assert (built[PLANKS], built["minecraft:birch_planks"]) == (10, hut().materials()[PLANKS] - 10)


async def test_a_chest_that_is_no_peripheral_will_do(bridge, program):
    turtle = stocked_turtle(program, chest_peripheral=False)
    async with connected(bridge, turtle):
        assert (await ended(bridge, await bridge.deploy(program)))["verified"]


async def test_a_chest_in_the_way_of_a_late_door_is_lifted_once_empty_but_not_by_repair(bridge):
    door = {(1, y, 0): f"oak_door[facing=east,half={h}]" for y, h in enumerate(("lower", "upper"))}
    program = planned(target := structure_of((2, 2, 1), door | {(0, 0, 0): "chest[facing=north]"}))
    turtle = stocked_turtle(program, without=["minecraft:oak_door"])
    async with connected(bridge, turtle):
        job = await bridge.deploy(program)
        await waiting(bridge, job, "supplies", "All that can be built")
        chest = turtle.world.game.container_at(turtle.world.location.to_world((0, 0, 0)))
        chest.add("minecraft:diamond", 1)
        turtle.player.bring("minecraft:oak_door")
        await waiting(bridge, job, "obstacle", "Empty it")
        assert chest.totals() == {"minecraft:diamond": 1}
        chest.take(0, 1)
        turtle.world.game.end_after(1)
        assert (await ended(bridge, job))["verified"] and stands(target, turtle)

        for cell in door:
            turtle.set_block(cell, AIR)
        await bridge.verify(job, repair=True)
        assert not (await ended(bridge, job))["verified"]
    assert turtle.counters.items["minecraft:chest"] == 2
