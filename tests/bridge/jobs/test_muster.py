"""One turtle takes the others from the chest, and collects them."""

from collections import Counter
from contextlib import AsyncExitStack
from dataclasses import replace
from functools import cache

import pytest

from bridge.hub import Bridge
from bridge.jobs import pilot
from bridge.jobs.crew import Crew
from bridge.jobs.preflight import DRIVE, FLOPPY, PICKAXE, TURTLES, needs_of
from bridge.jobs.virtual_site import led_row, row_for, setup_for, turtles_of
from bridge.settings import BridgeSettings
from bridge.virtual import VirtualTurtle
from bridge.virtual.faults import MOMENTS
from bridge.virtual.world.items import name_of
from tests.bridge.rig import connected, ended, planned, stands, until, waiting
from tests.game.scenes import structure_of
from turtlegp.errors import InputError
from turtlegp.game.inventory import COAL
from turtlegp.language.prediction import simulate
from turtlegp.planning.collecting import collecting_program
from turtlegp.site.site import Site
from turtlegp.structures.block import Block
from turtlegp.structures.formats import write_schem

TARGET = structure_of((3, 1, 3), {(x, 0, z): "stone" for x in (1, 2) for z in range(3)})
KIT = {TURTLES[0]: 2, DRIVE: 1, FLOPPY: 1, COAL: 20}


@cache
def program_of(turtles=3, on_the_left=0):
    return planned(TARGET, Site(TARGET.size).with_row(turtles, on_the_left))


def leader_of(program, kit=KIT, **changes):
    """The others are fresh from the crafting table, in one stack."""
    setup = setup_for(program, simulate(program))
    chest = {item: count for item, count in setup.chest.items() if item != COAL} | kit
    return VirtualTurtle(replace(setup, chest=chest, id=5, **changes))


def stowed_row(program, **changes):
    prediction = simulate(program, trace=True)
    first = replace(setup_for(program, prediction), **changes)
    setups = led_row(row_for(program, prediction, first), needs_of(program, prediction))
    return turtles_of(replace(setup, id=number) for number, setup in enumerate(setups))


def in_chest(turtle):
    totals = Counter()
    for item, count in turtle.chest.totals().items():
        totals[name_of(item)] += count
    return totals


def assert_packed(job, leader, others=2):
    world, held = leader.world, in_chest(leader)
    assert (job["state"], job["muster"]) == ("done", "collected"), job["reason"]
    assert (held[TURTLES[0]], held[DRIVE], held[FLOPPY]) == (others, 1, 1)
    assert [turtle for turtle in world.turtles if turtle.is_in_world] == [leader]
    assert leader.pose == world.site.home and not leader.inventory.totals()
    assert stands(TARGET, leader) and not world.collisions and not world.spilled
    assert not any(floppy.files() for floppy in world.game.floppies.values())


async def test_new_turtles_are_set_up_on_both_sides_and_collected_and_set_up_again(bridge):
    program = program_of(3, on_the_left=1)
    leader = leader_of(program)
    async with connected(bridge, leader):
        job = await ended(bridge, await bridge.deploy(program, from_chest=True, search_seconds=0))
        assert_packed(job, leader)
        assert job["verified"] and sorted(job["collected"]) == ["6", "7"]
        assert [turtle["id"] for turtle in bridge.turtles()] == ["5"]
        leader.remove_block((2, 0, 2))
        leader.player.top_up({"minecraft:stone": 1})
        await bridge.verify(job["id"])
        assert (await ended(bridge, job["id"]))["verified"] is False
        await bridge.continue_job(job["id"])
        assert_packed(await ended(bridge, job["id"]), leader)
    assert len(leader.world.turtles) == 3


async def test_a_virtual_leader_runs_the_plan_as_predicted(bridge):
    job = await bridge.deploy(program_of(), "virtual", verify=False, from_chest=True)
    site = bridge.virtual_site(job)
    assert_packed(await ended(bridge, job), site.turtle)
    assert all(site.used[count] == site.predicted[count] for count in ("actions", "fuel", "items"))
    assert site.used["ticks"] < site.total_ticks < site.turtle.world.ticks


@pytest.mark.parametrize("fuel", [0, None])
async def test_reboots_at_every_action_lose_nothing(bridge, fuel):
    """Of setting up, and some of the build."""
    leader, *others = turtles = stowed_row(program_of(), fuel=fuel)
    for number, turtle in enumerate(turtles):
        for action in range(4 + number if number else 32):
            turtle.reboot_at(action, MOMENTS[(action + number + (fuel is None)) % 4])
    async with connected(bridge, leader):
        job = await bridge.deploy(program_of(), verify=False, from_chest=True)
        assert_packed(await ended(bridge, job), leader)
    assert leader.counters.reboots > 15 and all(other.counters.reboots for other in others)


@pytest.mark.parametrize("deed", ["take_on", "dismiss"])
async def test_a_new_bridge_goes_on(tmp_path, monkeypatch, deed):
    leader, settings = leader_of(program_of()), BridgeSettings(state=tmp_path)
    done = getattr(Crew, deed)

    def pausing(*arguments):
        leader.world.pause()
        monkeypatch.setattr(Crew, deed, done)
        return done(*arguments)

    monkeypatch.setattr(Crew, deed, pausing)
    async with AsyncExitStack() as running:
        async with Bridge(settings) as bridge:
            await running.enter_async_context(connected(bridge, leader))
            job = await bridge.deploy(program_of(), verify=False, from_chest=True)
            await until(lambda: leader.world.clock.paused_until)
        async with Bridge(replace(settings, port=bridge.port)) as bridge:
            leader.world.lift()
            assert_packed(await ended(bridge, job), leader)


async def test_what_is_lacking_is_named_before_it_begins(bridge):
    leader = leader_of(program_of(), {TURTLES[1]: 1}, tool=False)
    async with connected(bridge, leader):
        with pytest.raises(InputError) as refusal:
            await bridge.deploy(program_of(), from_chest=True)
        with pytest.raises(InputError, match=r"1 is connected .* give --from-chest"):
            await bridge.deploy(program_of())
        with pytest.raises(InputError, match="is for several turtles"):
            await bridge.deploy(program_of(1), from_chest=True)
        with pytest.raises(InputError, match="needs a chest"):
            await bridge.deploy(replace(program_of(), supply="manual"), from_chest=True)
    assert str(refusal.value) == (
        "The turtle is not ready: it has to collect the others, so equip it with a diamond "
        "pickaxe; put 1 more turtle, a disk drive, a floppy disk, 3 coal in the chest."
    )


async def test_it_waits_for_a_way_and_for_pickaxes(bridge, monkeypatch):
    monkeypatch.setattr(pilot, "POLL_SECONDS", 0.01)
    program = replace(program_of(), clear=True)
    leader, *others = stowed_row(program)
    for other in others:
        other.body.has_tool = False
    leader.set_block((-1, 0, 2), Block.of("stone"))
    async with connected(bridge, leader):
        job = await bridge.deploy(program, verify=False, from_chest=True)
        await waiting(bridge, job, "supplies", "Turtle 0: Put a new diamond pickaxe in the chest.")
        leader.chest.add(PICKAXE, 2)
        await waiting(bridge, job, "obstacle", "Remove the stone in the row.")
        leader.remove_block((-1, 0, 2))
        assert_packed(await ended(bridge, job), leader)
    assert all(other.body.has_tool for other in others) and not in_chest(leader)[PICKAXE]


async def test_a_drive_that_is_refused_in_mid_air_is_named_with_the_remedy(bridge, monkeypatch):
    monkeypatch.setattr(pilot, "POLL_SECONDS", 0.01)
    leader = leader_of(program_of(), wrong_rules=("no_mid_air",))
    async with connected(bridge, leader):
        job = await bridge.deploy(program_of(), verify=False, from_chest=True)
        await waiting(bridge, job, "obstacle", "put any block on top of that cell")
        leader.set_block((-1, 3, 0), Block.of("stone"))
        await until(lambda: len(bridge.job(job)["workers"]) == 3)


async def test_a_stranger_is_never_dug_and_a_cancelled_job_is_packed_when_called_home(bridge):
    leader = leader_of(program_of())
    stranger = VirtualTurtle(replace(leader.body.setup, id=1), leader.world)
    async with connected(bridge, leader):
        job = await bridge.deploy(program_of(), from_chest=True)
        await waiting(bridge, job, "obstacle", "Another turtle stands in the row.")
        await bridge.cancel(job)
        assert stranger.is_in_world
        stranger.body.take_up()
        await bridge.come_home(job)
        job = await ended(bridge, job)
    held = in_chest(leader)
    assert (job["state"], job["muster"], job["placed"]) == ("cancelled", "collected", 0)
    assert (held[TURTLES[0]], held[DRIVE], held[FLOPPY]) == (2, 1, 1)


async def test_another_collects_if_the_leader_is_lost(bridge):
    job = await bridge.deploy(program_of(), "virtual", from_chest=True, search_seconds=0)
    leader, *others = bridge.virtual_site(job).turtles
    await until(lambda: bridge.job(job)["muster"] == "out")
    leader.body.take_up()
    job = await ended(bridge, job)
    assert_packed(job, next(other for other in others if other.is_in_world), others=1)


async def test_those_that_have_joined_go_on_if_the_leader_is_lost_while_it_sets_up(bridge):
    job = await bridge.deploy(program_of(), "virtual", from_chest=True, search_seconds=0)
    leader, *others = bridge.virtual_site(job).turtles
    leader.faults.spread("lose", 1, 16, 1)
    job = await ended(bridge, job)
    assert job["verified"] and not leader.world.collisions
    assert sorted(other.pose[:3] for other in others) == [(-1, 0, 0), (-1, 1, 0)]
    assert "or a turtle under it, may be left" in job["warnings"][-1]


def test_build_takes_the_flag(cli):
    write_schem(TARGET, "slab.schem")
    flags = ("build", "slab.schem", "--from-chest", "--generations", 0, "--check", "quick")
    assert "say how many with --turtles" in cli(*flags).err
    outcome = cli(*flags, "--turtles", 2)
    assert outcome.code == 0 and "has collected 1 other." in outcome.out
    assert "a floppy disk in the chest" in outcome.err and "Stand the other" not in outcome.err


@pytest.mark.parametrize("leader", range(4))
def test_the_leader_goes_to_the_chest_and_the_furthest_on_top_of_it(leader):
    site = Site.flat((2, 2, 2), (0, -3, 0)).with_row(4, on_the_left=1)
    trace = simulate(
        collecting_program(site, site.homes, leader), trace=True, fuel_level=None
    ).trace
    poses = dict(enumerate(site.homes)) | {step.turtle: step.pose for step in trace}
    away = [pose.cell for pose in poses.values() if pose not in site.homes]
    assert all(step.ok for step in trace) and poses[leader] == site.home
    assert away == [(-1, 4, 0)] and site.homes[2] not in poses.values()
