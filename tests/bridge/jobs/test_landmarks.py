"""A reboot in the middle of a turn on bare ground, under the bridge."""

from dataclasses import replace

import pytest

from tests.bridge.rig import connected, ended, planned, stands, stocked_turtle, turtle_for
from tests.game.scenes import structure_of
from turtlegp.site.site import Site

TARGET = structure_of((3, 1, 3), dict.fromkeys([(1, 0, 1), (2, 0, 1), (2, 0, 2)], "oak_planks"))


@pytest.mark.parametrize(
    ("supply", "blind"), [("manual", False), ("manual", True), ("chest", True)]
)
async def test_it_never_asks_where_it_is_and_leaves_nothing_behind(bridge, supply, blind):
    program = planned(TARGET, supply=supply)
    turtle = turtle_for(program) if supply == "manual" else stocked_turtle(program, fuel=5000)
    for action in range(0, 24, 5):
        turtle.reboot_at(action, "unseen")
    if blind:
        program = replace(program, site=Site(TARGET.size).unexplored())
    async with connected(bridge, turtle):
        job = await ended(bridge, await bridge.deploy(program, verify=False))
    assert job["state"] == "done" and stands(TARGET, turtle), job["reason"]
    assert turtle.counters.reboots >= 4
