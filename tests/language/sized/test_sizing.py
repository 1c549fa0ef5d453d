from dataclasses import replace

import pytest

from tests.language.sized.procedures import (
    CUBE,
    LONG_ROW,
    WALL,
    I,
    N,
    cube,
    loop,
    names,
    program_of,
)
from turtlegp.errors import InputError
from turtlegp.game.geometry import HOME
from turtlegp.language.prediction import simulate
from turtlegp.language.program_file import parse_program, program_bytes
from turtlegp.language.sized.sizing import at_size, size_note, sizes_of
from turtlegp.language.tree import Restock


@pytest.mark.parametrize(("size", "trips"), [(2, 1), (5, 1), (11, 2)])
def test_a_full_box_is_built_from_the_chest_and_the_turtle_comes_home(size, trips):
    program = at_size(program_of(CUBE, 3), size)
    prediction = simulate(parse_program(program_bytes(program), "cube"))
    assert prediction.exact and prediction.pose == HOME
    assert names(prediction.world.to_structure()) == cube(size)
    assert sum(isinstance(step, Restock) for step in program.body.steps) == trips


def test_no_trip_needs_more_than_a_tank_of_fuel():
    posts = loop(N, loop(4, "placeDown", loop(N, "forward"), "turnRight"), "up")
    prediction = simulate(at_size(program_of(posts), 80))
    assert prediction.exact and prediction.fuel > 25_000


def test_a_procedure_survives_its_file():
    program = program_of(CUBE, 3)
    stored = parse_program(program_bytes(program), "cube").procedure
    assert (stored.body, stored.box) == (program.procedure.body, program.procedure.box)
    assert names(stored.examples[1]) == names(program.target)


@pytest.mark.parametrize(
    "body",
    ["dig", "place", ["while", 1, "up"], loop(I, "up"), ["store", 0, 3], loop(N, "up", counter=N)],
)
def test_a_file_whose_procedure_does_anything_else_is_refused(body):
    with pytest.raises(InputError, match="its procedure does more"):
        parse_program(program_bytes(program_of(body)), "odd")


@pytest.mark.parametrize(
    ("body", "size", "words"),
    [
        (WALL, 128, "holds up to 127; give a size from 1 to 127"),
        (WALL, 0, "give a size from 1 to 127"),
        (LONG_ROW, 64, "the number 128, .* from 1 to 63"),
        (loop(["subtract", 5, N], "placeDown", "up"), 6, "less than nothing; .* from 1 to 5"),
        (loop(["subtract", 5, N], "placeDown", "up"), 5, "no block to place"),
        (loop(N, "placeDown", "back"), 2, "outside the box"),
    ],
)
def test_a_size_that_will_not_do_is_refused_with_the_reason(body, size, words):
    with pytest.raises(InputError, match=words):
        at_size(program_of(body), size)


def test_every_size_on_offer_can_be_built():
    program = program_of(LONG_ROW)
    assert at_size(program, sizes_of(program)[-1]).target.size == (125, 1, 1)


def test_a_program_that_misses_its_example_is_not_exact_and_says_so_at_other_sizes():
    wrong = program_of(loop(["add", N, 1], "placeDown", "up"))
    assert not simulate(at_size(wrong, 1)).exact
    assert "does not build" in size_note(wrong, 9)
    assert "does not build" not in size_note(program_of(WALL), 9)


def test_an_ordinary_program_takes_no_size():
    with pytest.raises(InputError, match="one size only"):
        at_size(replace(program_of(WALL), procedure=None), 3)
