"""lua/runtime's restocking and refuelling, as exported files on the virtual turtle."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.language.routes import printed, program_of
from tests.lua.site import (
    COAL,
    COBBLESTONE,
    STONE,
    assert_as_predicted,
    assert_built,
    build,
    floor_of,
    screen_text,
    turtle_for,
)
from turtlegp.language.prediction import simulate
from turtlegp.language.tree import Restock
from turtlegp.structures.block import Block

COLOURS = ("white", "red", "lime", "blue", "black", "pink", "cyan", "gray", "brown", "green")
CUBES = tuple(f"{colour}_{kind}" for kind in ("wool", "concrete") for colour in COLOURS)


@settings(max_examples=12)
@given(
    runs=st.lists(st.tuples(st.sampled_from(CUBES), st.integers(1, 80)), min_size=1, max_size=7),
    slots=st.integers(1, 4),
    seed=st.integers(0, 1000),
    loader=st.sampled_from(["forge", "fabric"]),
    fuel=st.sampled_from([0, 150, None]),
)
def test_costs_are_as_predicted_whatever_the_order_of_the_chest(runs, slots, seed, loader, fuel):
    program = printed(floor_of([name for name, count in runs for _ in range(count)]), slots=slots)
    turtle = build(program, seed=seed, loader=loader, fuel=fuel)
    assert_as_predicted(turtle, simulate(program, fuel_level=fuel))
    assert not turtle.inventory.totals()


def test_sixteen_full_slots_with_stacks_of_sixteen_and_of_one():
    load = ((0, 20), (1, 3), *((material, 1) for material in range(2, 13)))
    materials = ("oak_sign", "red_bed", *CUBES[:11])
    program = program_of("ll", Restock(load, 0), "ll", materials=materials)
    turtle = build(program, chest={f"minecraft:{name}": 40 for name in materials} | {COAL: 9})
    assert turtle.inventory.totals() == {program.materials[index]: n for index, n in load}
    assert turtle.counters.ticks == simulate(program).ticks


def test_a_dug_block_is_kept_or_put_back_as_the_next_load_asks():
    scaffold = (0, "PXPX", 1, "UY")
    program = program_of(
        *("ll", Restock(((0, 2), (1, 1)), 2), "ll f", *scaffold, "b"),
        *("ll", Restock(((0, 70),), 0), "ll", 0, "P"),
        materials=("cobblestone", "oak_planks"),
    )
    turtle = build(program)
    assert turtle.inventory.totals() == {COBBLESTONE: 69}
    assert turtle.chest.totals() == {"minecraft:oak_planks": 1}
    assert_as_predicted(turtle, simulate(program))


def test_junk_goes_into_the_chest_and_carried_fuel_is_burnt_first():
    program = printed(floor_of(CUBES[:16]))
    junk = {"minecraft:dirt": 64 * 14, "minecraft:oak_planks": 5}
    stock = dict.fromkeys(program.materials, 1)
    turtle = build(program, inventory=junk | {COAL: 2}, chest=stock, chest_slots=54)
    assert turtle.chest.totals() == junk


@pytest.mark.parametrize("loader", ["forge", "fabric"])
@pytest.mark.parametrize("seed", range(3))
def test_a_full_chest(loader, seed):
    program = printed(floor_of(CUBES * 2))
    stock = dict.fromkeys(program.materials, 64) | {COAL: 64, STONE: 64 * 6}
    turtle = build(program, chest=stock, chest_slots=27, loader=loader, seed=seed)
    assert turtle.chest.totals()[STONE] == 64 * 6


def test_a_full_turtle_at_a_full_chest_asks_for_room():
    program = printed(floor_of(["cobblestone"]))
    stock = {COBBLESTONE: 64 * 27}
    turtle = turtle_for(program, chest=stock, chest_slots=27, inventory={STONE: 1024}, fuel=500)
    assert turtle.run_offline("build.lua").waiting
    assert "The chest is full" in screen_text(turtle)
    assert turtle.inventory.totals() == {STONE: 1024}


@pytest.mark.parametrize(
    ("fuel", "left"),
    [("charcoal", {}), ("coal_block", {}), ("lava_bucket", {"minecraft:bucket": 1})],
)
def test_other_fuels_burn_but_wood_does_not(fuel, left):
    program = printed(floor_of(["oak_planks"] * 3))
    wood = {"minecraft:oak_log": 9}
    stock = {"minecraft:oak_planks": 3, f"minecraft:{fuel}": 1} | wood
    assert build(program, chest=stock).chest.totals() == wood | left


def test_coal_blocks_to_build_with_are_not_fuel():
    program = printed(floor_of(["coal_block"] * 3))
    turtle = turtle_for(program, chest={"minecraft:coal_block": 64})
    assert turtle.run_offline("build.lua").waiting
    assert f"{simulate(program).fuel} fuel" in screen_text(turtle)
    assert turtle.pose[:3] == (-1, 0, 0)
    turtle.chest.add(COAL, 1)
    assert_built(turtle, program, turtle.run_offline())


def test_it_names_what_the_chest_lacks_and_goes_on_when_that_comes():
    program = printed(floor_of(["stone"] * 70))
    turtle = turtle_for(program, chest={STONE: 50, COAL: 5})
    assert turtle.run_offline("build.lua").waiting
    assert "Waiting for supplies: 20 minecraft:stone" in screen_text(turtle)
    turtle.chest.add(STONE, 20)
    assert_built(turtle, program, turtle.run_offline())


def test_without_a_chest_nothing_is_spilled_and_a_player_can_load_the_turtle():
    program = printed(floor_of(["stone"] * 3))
    turtle = turtle_for(program, chest=None, inventory={COBBLESTONE: 7}, fuel=100)
    assert turtle.run_offline("build.lua").waiting
    assert "no chest" in screen_text(turtle)
    turtle.give(STONE, 3)
    assert_built(turtle, program, turtle.run_offline())
    assert turtle.inventory.totals() == {COBBLESTONE: 7}


def test_a_job_longer_than_a_tank_refuels_on_the_way():
    leg = ("ll", Restock((), 500), "ll", "ud" * 250)
    program = program_of(*leg * 3)
    turtle = build(program, chest={COAL: 64}, fuel_limit=550)
    assert turtle.counters.fuel == 1500


def test_a_stretch_longer_than_a_small_tank_comes_home_for_fuel():
    program = program_of("ll", Restock((), 902), "ll f", "ud" * 450, "b")
    assert build(program, chest={COAL: 64}, fuel_limit=300).counters.fuel > 902


def test_fuel_that_trampling_grass_would_take_is_waited_for_at_home():
    program = program_of("ll", Restock(((0, 1),), 8), "ll ffff P bbbb", materials=("oak_log",))
    turtle = turtle_for(program, chest={"minecraft:oak_log": 1}, fuel=8, tool=False)
    turtle.set_block((4, 0, 0), Block.parse("grass"))
    assert turtle.run_offline("build.lua").waiting
    assert (turtle.pose[:3], "10 fuel" in screen_text(turtle)) == ((-1, 0, 0), True)
    turtle.chest.add(COAL, 1)
    assert_built(turtle, program, turtle.run_offline())


@pytest.mark.parametrize("reboots", [0, 6])
def test_items_taken_from_it_on_the_way_are_fetched_again(reboots):
    program = printed(floor_of(["stone"] * 8))
    turtle = turtle_for(program, chest={STONE: 20, COAL: 9}, seed=reboots)
    turtle.set_block((4, 0, 0), Block.parse("obsidian"))
    assert turtle.run_offline("build.lua").waiting
    turtle.remove_block((4, 0, 0))
    turtle.inventory.take(0, 3)
    turtle.inject("reboot", reboots, within=30)
    assert_built(turtle, program, turtle.run_offline())
    assert turtle.chest.totals()[STONE] == 20 - 8 - 3


def test_manual_supply_checks_fuel_before_leaving_and_waits_for_items():
    program = printed(floor_of(["stone"] * 40 + ["cobblestone"] * 70), "manual")
    turtle = turtle_for(program, inventory={}, fuel=simulate(program).fuel - 1)
    assert turtle.run_offline("build.lua").waiting
    assert (turtle.counters.actions, "fuel" in screen_text(turtle)) == (0, True)
    turtle.give(COAL, 1)
    for item, count in ((STONE, 40), (COBBLESTONE, 64), (COBBLESTONE, 6)):
        assert turtle.run_offline().waiting
        assert f"{count} {item}" in screen_text(turtle)
        turtle.give(item, count)
    assert_built(turtle, program, turtle.run_offline())


def test_manual_supply_keeps_the_fuel_to_come_home_when_one_tank_is_too_little():
    program = replace(program_of("f", "ud" * 400, "b"), supply="manual")
    turtle = turtle_for(program, fuel=500, fuel_limit=500)
    assert turtle.run_offline("build.lua").waiting
    assert 100 < turtle.fuel < 200
    turtle.give(COAL, 20)
    assert_built(turtle, program, turtle.run_offline())
