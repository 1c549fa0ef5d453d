"""The file for any size, on a turtle that shares no rules with the simulator."""

from dataclasses import replace

import pytest

from bridge.virtual import Setup, VirtualTurtle
from tests.language.sized.procedures import CUBE, LONG_ROW, WALL, cube, names, program_of
from turtlegp.errors import InputError
from turtlegp.language.prediction import simulate
from turtlegp.language.sized.lua import procedure_lua, shape_lines
from turtlegp.language.sized.sizing import at_size

PROGRAM = program_of(CUBE, 3)
DIRT = "minecraft:dirt"


def turtle_for(size, program=PROGRAM, prelude="", **setup):
    turtle = VirtualTurtle(Setup((size,) * 3, **setup))
    turtle.disk.write("shape", f"{prelude}\n{procedure_lua(program)}")
    return turtle


def assert_built(turtle, ending, size):
    assert (ending.error, ending.waiting) == (None, False), turtle.screen
    assert names(turtle.structure()) == cube(size)
    prediction = simulate(at_size(PROGRAM, size))
    assert (turtle.pose, turtle.counters.actions) == (prediction.pose, prediction.actions)


def needs(size):
    return dict(simulate(at_size(PROGRAM, size)).supplies)


def test_it_takes_the_predicted_steps_over_two_trips_and_finds_its_items_behind_others():
    turtle = turtle_for(11, chest={DIRT: 64 * 17, **needs(11)})
    assert_built(turtle, turtle.run_offline("shape 11"), 11)
    assert turtle.chest.totals()[DIRT] == 64 * 17


@pytest.mark.parametrize("loader", ["forge", "fabric"])
def test_it_needs_nothing_but_the_turtle_api(loader):
    prelude = "local peripheral, os, sleep, fs, term, shell"
    turtle = turtle_for(5, prelude=prelude, chest={DIRT: 70, **needs(5)}, loader=loader)
    assert_built(turtle, turtle.run_offline("shape 5"), 5)


def test_without_a_chest_it_uses_what_it_holds():
    turtle = turtle_for(4, chest=None, inventory={DIRT: 5, **needs(4)})
    assert_built(turtle, turtle.run_offline("shape 4"), 4)


def test_it_says_what_it_needs_and_waits_for_it():
    turtle = turtle_for(3, chest=needs(3) | {"minecraft:bricks": 5})
    assert turtle.run_offline("shape 3").waiting
    screen = " ".join(turtle.screen.split())
    assert "6 stone 12 bricks 9 oak_planks" in screen and "Put 7 more bricks" in screen
    turtle.chest.add("minecraft:bricks", 7)
    assert_built(turtle, turtle.run_offline(), 3)


@pytest.mark.parametrize("argument", ["", "64", "0", "2.5", "big"])
def test_a_size_that_will_not_do_is_refused_before_it_moves(argument):
    turtle = turtle_for(1, program_of(LONG_ROW))
    turtle.run_offline(f"shape {argument}")
    assert "size from 1 to 63" in turtle.screen and not turtle.counters.actions


def test_the_shape_reads_as_a_player_would_write_it():
    assert shape_lines(program_of(WALL)) == [
        "local function shape(n)",
        "  for _ = 1, n do",
        "    for _ = 1, n do placeDown() forward() end",
        "    back(n) up()",
        "  end",
        "end",
    ]


def test_it_does_not_pretend_to_clear():
    with pytest.raises(InputError, match="--size"):
        procedure_lua(replace(PROGRAM, clear=True))
