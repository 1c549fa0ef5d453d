"""Exported files with storage of any size, and with items that are not to be had."""

import pytest

from tests.language.routes import printed, program_of
from tests.lua.site import (
    COAL,
    STONE,
    assert_as_predicted,
    assert_built,
    build,
    floor_of,
    press,
    screen_text,
    turtle_for,
)
from turtlegp.game.compare import compare
from turtlegp.language.prediction import simulate
from turtlegp.language.tree import Restock

KINDS = [f"mod:block_{number}" for number in range(135)]
LOADS = [Restock(tuple((first + n, 2) for n in range(15)), 0) for first in range(0, 135, 15)]
# It fetches each of more kinds than two double chests hold, and returns it with the next load.
TOUR = program_of("ll", *LOADS, "ll", materials=KINDS)
FLOOR = printed(floor_of(["stone"] * 3 + ["glass"] * 2 + ["stone"] * 3))
GLASS_CELLS = [(3, 0, 0), (4, 0, 0)]


@pytest.mark.parametrize("storage", ["chests", "network"])
@pytest.mark.parametrize("loader", ["forge", "fabric"])
def test_it_draws_on_every_chest_and_puts_back_wherever_there_is_room(storage, loader):
    turtle = build(TOUR, storage=storage, loader=loader)
    assert turtle.inventory.totals() == dict.fromkeys(KINDS[-15:], 2)
    assert not turtle.world.spilled


@pytest.mark.parametrize("seed", range(3))
def test_three_chests_take_the_predicted_time_and_a_network_no_longer(seed):
    program = printed(floor_of(KINDS[:120], width=12))
    assert_as_predicted(build(program, storage="chests", seed=seed), simulate(program))
    assert build(program, storage="network", seed=seed).counters.ticks <= simulate(program).ticks


def test_with_a_small_chest_it_lists_what_comes_next_in_the_order_of_use():
    program = printed(floor_of(KINDS[:4]), slots=1)
    turtle = turtle_for(program, chest={COAL: 9, KINDS[0]: 1, KINDS[2]: 1}, chest_slots=27)
    assert turtle.run_offline("build.lua").waiting
    assert f"1 {KINDS[1]} Then: 1 {KINDS[3]} Put them in the chest." in screen_text(turtle)


def test_items_that_one_load_brings_for_the_next_are_asked_for_once():
    first, second, third = (Restock((item,), 9) for item in ((0, 1), (1, 3), (1, 2)))
    steps = "ll", first, second, "ll", 1, "Pll", third, "lluPuPdd"
    program = program_of(*steps, size=(1, 3, 1), materials=KINDS[:2])
    turtle = turtle_for(program, chest={COAL: 9}, chest_slots=27)
    assert turtle.run_offline("build.lua").waiting
    assert f"1 {KINDS[0]} Then: 3 {KINDS[1]} Put" in screen_text(turtle)


@pytest.mark.parametrize("how", ["key", "command"])
@pytest.mark.parametrize("supply", ["chest", "manual"])
def test_it_can_be_told_to_go_on_without_an_item(how, supply):
    program = printed({cell: str(block) for cell, block in FLOOR.target.blocks()}, supply)
    turtle = turtle_for(program, without=["minecraft:glass"])
    assert turtle.run_offline("build.lua").waiting
    assert "Press S" in screen_text(turtle)
    turtle.inject("reboot", 2, within=8)
    if how == "key":
        press(turtle, "s")
    ending = turtle.run_offline("build.lua without glass" if how == "command" else None)
    assert (ending.error, ending.waiting) == (None, False)
    assert compare(program.target, turtle.structure()).missing == GLASS_CELLS
    assert "for want of items: 2, the first at (3, 0, 0)" in screen_text(turtle)
    assert "Done" not in screen_text(turtle)


def test_a_skipped_item_is_still_placed_while_there_is_some():
    turtle = turtle_for(FLOOR, chest={COAL: 9, STONE: 6, "minecraft:glass": 1})
    assert turtle.run_offline("build.lua without glass").error is None
    assert compare(FLOOR.target, turtle.structure()).missing == GLASS_CELLS[1:]


def test_an_item_that_the_job_does_not_have_is_named():
    turtle = turtle_for(FLOOR)
    assert "no item called glas" in turtle.run_offline("build.lua without glas").error
    assert_built(turtle, FLOOR, turtle.run_offline("build.lua"))
