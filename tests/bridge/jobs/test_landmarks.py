"""A reboot in the middle of a turn on bare ground, under the bridge."""

from dataclasses import replace

import pytest

from benchmarks.reboots import reboot_in_each_step
from bridge.jobs import pilot
from tests.bridge.rig import connected, ended, planned, stands, stocked_turtle, turtle_for
from tests.game.scenes import structure_of
from turtlegp.game.compare import compare
from turtlegp.language.prediction import simulate
from turtlegp.planning.unloading import unloading_program
from turtlegp.site.bounds import Bounds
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


async def test_what_a_search_for_bearings_may_have_trampled_is_looked_at_again(bridge):
    blocks = {(x, 0, z): "dirt_path" for x in range(3) for z in range(3)} | {(1, 0, 1): "stone"}
    program = planned(structure_of((3, 2, 3), blocks))
    turtle = stocked_turtle(program, fuel=None)
    async with connected(bridge, turtle):
        job = await bridge.deploy(program, verify=False)
        await ended(bridge, job)
        reboot_in_each_step(turtle, "unseen")
        await bridge.verify(job, repair=False)
        job = await ended(bridge, job)
    assert not stands(program.target, turtle), "no path was trampled, so this shows nothing"
    assert bridge.report(job["id"])["wrong_block"] == [
        [*cell] for cell in sorted(compare(program.target, turtle.structure()).wrong_block)
    ]


async def test_a_virtual_job_does_not_wait_for_ever(bridge, monkeypatch):
    monkeypatch.setattr(pilot, "UNATTENDED_SECONDS", 1)
    monkeypatch.setattr(pilot, "POLL_SECONDS", 0.05)
    job = await bridge.deploy(planned(TARGET), "virtual")
    bridge.virtual_site(job).turtle.world.claim(Bounds((0, 0, 0), (2, 2, 2)))
    job = await ended(bridge, job)
    assert job["state"] == "stopped" and "in a claim" in job["reason"]


def test_a_swarm_unloads_at_home_wherever_the_box_is():
    site = Site.flat(TARGET.size, (2, 0, -2)).with_row(3)
    assert simulate(unloading_program(site)).failure is None
