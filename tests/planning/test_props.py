"""Hinges that take a temporary door."""

import pytest

from tests.game.scenes import structure_of
from tests.lua.site import build
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.site.site import Site

DOOR = "minecraft:oak_door"
# The hinges meet in the middle, which a player gets by aiming and a turtle does not.
BLOCKS = {(1, y, z): "oak_planks" for y in range(3) for z in range(4)} | {
    (1, y, z): f"oak_door[facing=east,half={half},hinge={hinge}]"
    for y, half in enumerate(("lower", "upper"))
    for z, hinge in ((1, "right"), (2, "left"))
}
TARGET = structure_of((3, 3, 4), BLOCKS)


def test_a_third_door_turns_the_hinge_and_comes_back():
    plan = Planner().build(Site(TARGET.size), TARGET, Means())
    assert not plan.caveats and plan.target == TARGET
    turtle = build(plan.program())
    assert turtle.counters.items[DOOR] == 3
    assert turtle.inventory.totals().get(DOOR, 0) + turtle.chest.totals().get(DOOR, 0) == 1


@pytest.mark.parametrize("means", [Means(scarce=frozenset([DOOR])), Means(has_tool=False)])
def test_without_the_means_the_hinge_is_listed(means):
    plan = Planner().build(Site(TARGET.size), TARGET, means)
    assert [(caveat.kind, len(caveat.cells)) for caveat in plan.caveats] == [("other_state", 2)]
