import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.game.scenes import structure_of
from tests.planning.targets import targets
from turtlegp import Search, Site, TrainSettings, simulate, train
from turtlegp.language.program import Program
from turtlegp.language.tree import TURTLE, Op, Select, Sequence
from turtlegp.planning.checks.doubts import Doubts, unsettled
from turtlegp.planning.checks.passing import with_looks
from turtlegp.site.land import Land, listed

SIZE = (4, 4, 3)
ITEMS = ("minecraft:stone", "minecraft:torch", "minecraft:chest", "minecraft:red_carpet")
STONE, TORCH, CHEST, CARPET = map(Select, range(4))


def program_of(*calls, standing=None):
    site = Site(SIZE).with_standing(structure_of(SIZE, standing or {}))
    body = Sequence(tuple(TURTLE[call] if isinstance(call, Op) else call for call in calls))
    program = Program(body, structure_of(SIZE, {}), ITEMS, site=site)
    assert simulate(program).failure is None
    return program


def in_doubt_after(program):
    land = Land(program.site)
    doubts = Doubts(program.site.box, land.__getitem__)
    for step in simulate(program, trace=True).trace:
        for cell, block in step.changes:
            land[cell] = block
        doubts.note(step)
    return set(doubts.cells)


def looks_in(program):
    trace = simulate(program, trace=True).trace
    return [step.cell for step in trace if Op.INSPECT <= (step.op or 0) < Op.CLEAR]


def test_a_torch_on_a_block_that_stays_is_in_no_doubt():
    program = program_of(TORCH, Op.PLACE, Op.UP, Op.UP)
    assert with_looks(program)[1:] == (set(), 0)


def test_what_rests_on_a_block_is_looked_at_if_that_takes_no_turn():
    program = program_of(TORCH, Op.PLACE, Op.UP, Op.FORWARD, Op.FORWARD)
    looks = with_looks(program)
    assert (looks_in(looks.program), looks.ticks) == ([(0, 0, 0)], 1)


def test_a_torch_beside_a_temporary_block_is_in_doubt_until_it_is_seen_after_the_dig():
    calls = Op.UP, Op.FORWARD, TORCH, Op.PLACE_DOWN, Op.FORWARD, STONE, Op.PLACE_DOWN, Op.DIG_DOWN
    assert with_looks(program_of(*calls, Op.UP)).left == {(0, 0, 0)}
    beside = with_looks(program_of(*calls, Op.TURN_RIGHT, Op.DOWN))
    assert looks_in(beside.program) == [(1, 0, 0), (0, 0, 0)]  # the dug cell, and then the torch
    assert (beside.left, beside.ticks) == (set(), 1 + 17)


def test_what_a_turtle_has_held_up_is_in_doubt_once_it_has_left():
    calls = Op.FORWARD, CARPET, Op.PLACE_UP
    assert in_doubt_after(program_of(*calls)) == set()
    assert in_doubt_after(program_of(*calls, Op.FORWARD)) == {(0, 1, 0)}


def test_a_chest_is_in_doubt_when_another_comes_beside_it_but_not_for_stone():
    calls = Op.UP, Op.FORWARD, CHEST, Op.PLACE_DOWN, Op.FORWARD
    assert in_doubt_after(program_of(*calls, Op.PLACE_DOWN)) == {(0, 0, 0)}
    assert in_doubt_after(program_of(*calls, STONE, Op.PLACE_DOWN)) == set()


def test_land_that_is_cleared_beside_water_may_fill():
    dry = {(0, 0, 0): "dirt"}
    assert in_doubt_after(program_of(Op.CLEAR, Op.UP, standing=dry)) == set()
    wet = dry | {(1, 0, 0): "water"}
    assert in_doubt_after(program_of(Op.CLEAR, Op.UP, standing=wet)) == {(0, 0, 0)}


def test_time_changes_what_flows_dries_or_is_powered():
    blocks = {(x, 0, 0): "stone" for x in range(9)} | {(1, 0, 0): "water", (2, 0, 0): "torch"}
    blocks |= {(4, 0, 0): "farmland", (5, 0, 0): "dead_tube_coral_block"}
    blocks |= {(7, 0, 0): "redstone_block", (8, 0, 0): "iron_trapdoor"}
    found = listed(np.argwhere(unsettled(structure_of((9, 2, 1), blocks))))
    assert found == [(1, 0, 0), (1, 1, 0), (2, 0, 0), (4, 0, 0), (8, 0, 0)]


@settings(max_examples=20)
@given(targets, st.sampled_from([1, 3]))
def test_looks_change_nothing_else_and_leave_in_doubt_what_they_say(target, turtles):
    program = train(target, TrainSettings(turtles=turtles), Search(generations=0, threads=1))
    looks = with_looks(program)
    plain, looking = simulate(program), simulate(looks.program)
    assert looking.exact
    assert (looking.fuel, looking.supplies) == (plain.fuel, plain.supplies)
    assert turtles > 1 or looking.ticks == plain.ticks + looks.ticks
    assert in_doubt_after(looks.program) == looks.left
