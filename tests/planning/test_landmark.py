"""With a landmark, a turtle with no chest and no GPS never has to ask where it is."""

import pytest

from benchmarks.reboots import reboot_in_each_step
from tests.bridge.rig import planned, wall
from tests.game.scenes import structure_of
from tests.language.routes import program_of
from tests.lua.site import COBBLESTONE, STONE, assert_as_predicted, assert_built, turtle_for
from turtlegp.language.prediction import simulate
from turtlegp.language.tree import TURTLE, Op, Repeat, Sequence, Value
from turtlegp.planning.landmark import lasting_landmark, with_bearings, with_landmark
from turtlegp.planning.skyline import with_safe_turns
from turtlegp.site.site import Site

PLANKS = "minecraft:oak_planks"
SHAPES = {
    "corner": [(1, 0, 1), (2, 0, 1), (2, 0, 2), (2, 1, 2)],
    "column": [(1, y, 1) for y in range(3)],
}


def route(shape, name="oak_planks"):
    return planned(structure_of((3, 3, 3), dict.fromkeys(SHAPES[shape], name)), supply="manual")


def marked(program, *more, **keywords):
    return with_landmark(program, simulate(program).supplies, *more, **keywords)


@pytest.mark.parametrize(("shape", "fuel"), [("corner", 1000), ("column", None)])
def test_two_reboots_in_each_move_and_turn(shape, fuel):
    program = with_bearings(plain := route(shape), simulate(plain), counts_moves=fuel is not None)
    turtle = turtle_for(program, fuel=fuel)
    struck = reboot_in_each_step(turtle, "unseen", (1, "queued"))
    assert_built(turtle, program, turtle.run_offline("build.lua"))
    assert len(struck) == (simulate(program, trace=True).trace.ops < Op.PLACE).sum()


def test_a_tree_keeps_its_landmark_until_it_ends():
    side = Sequence(tuple(TURTLE[op] for op in (Op.TURN_RIGHT, Op.FORWARD, Op.PLACE_DOWN)))
    plain = program_of("uff", Repeat(Value(3), side), size=(3, 2, 3))
    program = marked(plain, {COBBLESTONE: 4}, counts_moves=True)
    turtle = turtle_for(program)
    reboot_in_each_step(turtle, "unseen")
    assert_built(turtle, plain, turtle.run_offline("build.lua"))


def test_it_steps_aside_to_turn_over_the_middle_of_a_symmetric_build():
    for steps, more in (("u ff r f D l", 6), ("u ff r f D f D l", 0)):
        plain = program_of(steps, size=(3, 2, 3))
        safe = with_safe_turns(plain, simulate(plain, trace=True).trace)
        before, after = simulate(plain), simulate(safe)
        assert (after.actions - before.actions, after.pose) == (more, before.pose)


def test_it_borrows_a_block_of_the_build_and_costs_what_is_predicted():
    plain = route("corner")
    program = marked(plain, {PLANKS: 4})
    prediction = simulate(program)
    assert program is not plain and prediction.exact and prediction.supplies == {PLANKS: 4}
    turtle = turtle_for(program)
    turtle.run_offline("build.lua")
    assert turtle.counters.actions == prediction.actions
    assert_as_predicted(turtle, prediction)


@pytest.mark.parametrize(
    ("aboard", "item"),
    [({STONE: 4}, None), ({STONE: 6}, STONE), ({STONE: 6, COBBLESTONE: 2}, COBBLESTONE)],
)
def test_a_block_that_is_lost_by_digging_has_to_be_spare(aboard, item):
    plain = route("corner", "stone")
    extra = simulate(marked(plain, aboard)).items.items() - {(STONE, 4)}
    assert [name for name, _ in extra] == [item] * bool(item)


def test_a_scouts_landmark_is_set_from_home_wherever_the_box_is():
    target = route("corner").target
    site = Site.flat(target.size, (2, 1, 1))
    prediction = simulate(lasting_landmark(planned(target, site, supply="manual"), {PLANKS: 4}))
    assert (prediction.failure, prediction.pose) == (None, site.home)
    assert prediction.strays == ((site.home.x, site.home.y, site.home.z + 1),)


def test_a_chest_or_a_route_with_no_turns_needs_none():
    for program in (wall(top=PLANKS, supply="chest"), wall(top=PLANKS)):
        assert marked(program, counts_moves=True) is program
    assert marked(program) is not program
