"""A program from someone else: where it may go, how long it may be, and damaged files."""

import contextlib
import json
import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.language.routes import nodes, program_of
from tests.language.test_program_file import TEXT, again, refusal
from turtlegp.errors import InputError
from turtlegp.game.geometry import Pose
from turtlegp.language import limits, simulator, tree_json, vm
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.language.program_file import parse_program, program_bytes
from turtlegp.language.tree import TURTLE, Op, Repeat, Sequence, Value
from turtlegp.site.site import Site
from turtlegp.structures.structure import Structure

EMPTY = Structure.from_blocks((2, 2, 2), {})


def route(letters, **settings):
    return Program(Sequence(tuple(nodes(letters))), EMPTY, **settings)


@pytest.mark.parametrize(
    ("letters", "words"),
    [
        ("uuu", "Step 3 fails: it would move to (-1, 3, 0), outside the work area"),
        ("uuU", "Step 3 fails: it would place at (-1, 3, 0)"),
        ("fffX", "Step 4 fails: it would dig at (3, 0, 0)"),
        ("cfch", "Step 4 fails: it would clear (0, -1, 0), outside the box"),
    ],
)
def test_a_step_beyond_the_work_area_is_named_on_loading_and_in_the_simulator(letters, words):
    assert words in refusal(program_bytes(route(letters)))
    assert words in simulate(route(letters)).failure


def test_a_loop_and_a_far_start_are_caught_too():
    loop = replace(route(""), body=Repeat(Value(9), TURTLE[Op.FORWARD]))
    assert "Step 4 fails" in refusal(program_bytes(loop))
    assert "starts outside" in refusal(program_bytes(route("X", start=Pose(30, 0, 0, 0))))


def test_the_work_area_reaches_a_home_that_is_set_back():
    site = Site.flat(EMPTY.size, (5, 0, 0))
    assert simulate(again(route("ffffffbbbbbb", site=site, start=site.home))).exact


@given(st.text("ffbuulrsjcg", max_size=25))
def test_the_quick_check_agrees_with_the_simulator(letters):
    program = route(letters, start=Pose(0, 1, 0, 0))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "_CHUNK", 4)
        found = limits.first_trespass(program.body.steps, program.site, program.start)
    assert found == simulate(program).failure


def test_too_many_steps_are_refused_in_a_route_and_in_a_tree(monkeypatch):
    for module in (tree_json, simulator):
        monkeypatch.setattr(module, "MAX_STEPS", 100)
    assert again(route("l" * 100)).body == route("l" * 100).body
    assert "limit of" in refusal(program_bytes(route("l" * 101)))
    loop = replace(route(""), body=Repeat(Value(101), TURTLE[Op.TURN_LEFT]))
    assert "Step 101 fails: it has more than the limit" in simulate(loop).failure


def test_a_file_with_mutated_bytes_is_refused_or_runs(monkeypatch):
    monkeypatch.setattr(vm, "SPARE_STEPS", 2000)
    site = Site.flat((6, 4, 6), (1, 0, 0)).unexplored()
    sited = program_of("ffcP u", site=site, start=site.home)
    chance, outcomes = random.Random(17), set()
    words = [b"[", b"]", b"9" * 30, b"-1", b"null", b'"use"', b'"write"', b"1e9", b"fff", b"\xff"]
    for sample in (TEXT.encode(), program_bytes(sited)) * 400:
        at = chance.randrange(len(sample))
        source = chance.randrange(len(sample))
        insert = chance.choice([*words, sample[source : source + 12], b"7", b"u", b""])
        mutant = sample[:at] + insert + sample[at + chance.choice((0, 1, 1, 5)) :]
        outcome = "refused"
        with contextlib.suppress(InputError):
            prediction = simulate(parse_program(mutant, "p.json"), trace=True)
            assert not prediction.trespasses
            outcome = json.dumps(prediction.to_json()["exact"])
        outcomes.add(outcome)
    assert outcomes == {"refused", "true", "false"}
