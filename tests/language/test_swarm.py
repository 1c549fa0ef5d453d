import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.language.routes import nodes, program_of
from turtlegp.errors import InputError
from turtlegp.game.geometry import EAST, Pose
from turtlegp.language.prediction import simulate
from turtlegp.language.program_file import parse_program, program_bytes
from turtlegp.language.swarm import shares_of
from turtlegp.language.tree import Op, Restock, Select, Sequence, Switch, Turtle
from turtlegp.site.site import Site
from turtlegp.structures.block import Block

SIZE = (2, 2, 3)
SITE = Site(SIZE, tuple(Pose(-1, 0, z, EAST) for z in range(3)))
A, B, C = map(Switch, range(3))


def swarm(*parts, **settings):
    return program_of(*parts, size=SIZE, site=SITE, **settings)


def test_turtles_work_side_by_side_and_wait_only_where_they_meet():
    prediction = simulate(swarm("fb", B, "fb", C, "flf"), trace=True)
    assert (prediction.ticks, prediction.actions, prediction.fuel) == (24, 7, 6)
    assert prediction.waits == ({}, {}, {3: ((1, 2),)})
    assert prediction.trace.turtles.tolist() == [0, 0, 1, 1, 2, 2, 2]
    assert prediction.poses[2] == (0, 0, 1, 3)


@pytest.mark.parametrize("letters", ["rf", "rP", "rX"])
def test_a_turtle_is_never_entered_built_on_or_dug(letters):
    assert "Step 3 fails" in (failure := simulate(swarm(C, "l", A, letters)).failure)
    assert "turtle" in failure


def test_another_turtle_takes_the_click():
    alone, beside = (
        swarm(B, way, A, "uP", materials=["oak_stairs"]).target[0, 1, 0] for way in ("", "ufflf")
    )
    assert (alone.get("facing"), beside.get("facing")) == ("west", "east")


def test_all_draw_on_one_chest_and_the_others_need_fuel_to_get_there():
    load = Restock(((0, 1),), 4)
    program = swarm("ll", load, "llu", B, "lfl", load, "llPu", supply="chest")
    program = replace(program, body=Sequence(program.body.steps[:-1]))
    prediction = simulate(program)
    assert (prediction.failure, prediction.first_fuel) == (None, (0, 1, 0))
    assert prediction.supplies["minecraft:cobblestone"] == 2


def test_pouring_waits_for_all_and_all_wait_for_it():
    pour = Turtle(Op.PLACE, gives=Block.parse("water[level=0]"))
    prediction = simulate(swarm(B, "l", C, "l", A, pour, C, "l", materials=["water_bucket"]))
    assert prediction.waits == ({1: ((1, 1), (2, 1))}, {}, {2: ((0, 1),)})


def test_the_file_keeps_the_turtles_apart_and_checks_each():
    program = swarm(*["u", B, "u", A, "d", B, "d", A] * 3)
    assert parse_program(program_bytes(program), "p").body == program.body
    with pytest.raises(InputError, match=r"Step 5 fails: it would move to \(-1, 0, 4\)"):
        parse_program(program_bytes(swarm("u", C, "rf", A, "d", C, "f")), "p")


def random_program(chance):
    """Of the steps that it tries, it keeps those that can be done."""
    program, steps = swarm(materials=["stone", "oak_stairs", "torch", "sand"]), []
    for _ in range(70):
        more = [Switch(chance.randrange(3)), Select(chance.randrange(4))]
        more += nodes(chance.choice("ffffbuudlrPPUDDXYZi"))
        if not simulate(replace(program, body=Sequence((*steps, *more)))).failure:
            steps += more
    return replace(program, body=Sequence(tuple(steps)))


def delayed(shares, chance):
    """The same steps in any other order that respects the waits."""
    done, steps, left = [0] * len(shares), [], [list(share.nodes) for share in shares]
    while any(left):
        ready = [
            turtle
            for turtle, share in enumerate(shares)
            if left[turtle] and all(done[t] >= n for t, n in share.waits.get(done[turtle] + 1, ()))
        ]
        turtle = chance.choices(ready, [10**t for t in ready])[0]
        steps += [Switch(turtle), node := left[turtle].pop(0)]
        done[turtle] += not isinstance(node, Select)
    return Sequence(tuple(steps))


@settings(max_examples=12)
@given(st.integers())
def test_under_any_delays_each_turtle_sees_and_does_the_same(seed):
    chance = random.Random(seed)
    program = random_program(chance)
    shares = shares_of(program, expected := simulate(program, trace=True))
    for _ in range(4):
        other = replace(program, body=delayed(shares, chance))
        found = simulate(other, trace=True)
        assert (found.failure, found.ticks) == (None, expected.ticks)
        assert [list(s.trace) for s in shares_of(other, found)] == [list(s.trace) for s in shares]
