"""Whole jobs: the unmodified client, on a virtual turtle, over a loopback socket."""

import asyncio
from dataclasses import replace

import pytest

from bridge import hub
from bridge.hub import Bridge
from bridge.jobs import virtual_port, worker
from bridge.settings import BridgeSettings
from tests.bridge import rig
from tests.bridge.rig import STONE, connected, ended, switched_on, turtle_for, until, waiting, wall
from turtlegp.errors import InputError
from turtlegp.game.geometry import HOME, Pose
from turtlegp.language.lua import stages
from turtlegp.language.tree import TURTLE, Op, Sequence
from turtlegp.site.bounds import Bounds
from turtlegp.site.site import Site
from turtlegp.structures.block import Block

WALL = wall()
LONG_WALL = wall(30, 2)


def stands(program, turtle):
    return rig.stands(program.target, turtle)


async def start_slowly(bridge, turtle, program=LONG_WALL, **options):
    """A job that is past its first blocks, on a turtle that cannot outrun the test."""
    turtle.speed = 40
    job = await bridge.deploy(program, **options)
    await until(lambda: bridge.job(job)["placed"] >= 2)
    return job


@pytest.mark.parametrize("supply", ["manual", "chest"])
async def test_a_virtual_build_is_verified_and_costs_what_was_predicted(bridge, supply):
    program = wall(supply=supply)
    job = await ended(bridge, await bridge.deploy(program, "virtual"))
    site = bridge.virtual_site(job["id"])
    assert (job["state"], job["verified"], job["difference"]) == ("done", True, None)
    assert (job["placed"], job["fraction"], job["pose"]) == (8, 1, list(HOME))
    assert stands(program, site.turtle)
    assert site.used == site.predicted


@pytest.mark.parametrize("facing", ["south", "west", "north"])
async def test_a_turtle_that_faces_another_way_is_allowed_for(bridge, facing):
    async with connected(bridge, turtle_for(WALL, facing=facing)):
        job = await ended(bridge, await bridge.deploy(WALL))
    assert (job["verified"], job["difference"]) == (True, None)
    assert (await bridge.site(job["id"]))[0, 1, 0].get("facing") == "east"


async def test_the_first_step_unlike_the_simulator_is_named(bridge):
    program = wall(top="minecraft:oak_slab")
    turtle = turtle_for(program)
    turtle.break_rule("slab_half")
    async with connected(bridge, turtle):
        job = await ended(bridge, await bridge.deploy(program, repair=False))
    assert job["verified"] is False
    assert job["difference"].startswith("Step 16 of the build (placeDown at (0, 1, 0)) gave ")
    assert "type=top" in job["difference"].partition("expected")[0]


async def test_a_block_in_the_way_is_built_round_and_then_waited_for(bridge):
    turtle = turtle_for(WALL)
    turtle.set_block((2, 1, 0), Block.of("obsidian"))
    async with connected(bridge, turtle):
        job = await bridge.deploy(WALL)
        await waiting(bridge, job, "obstacle", "obsidian at (2, 1, 0)")
        assert turtle.structure().block_count == 8
        turtle.reboot()
        turtle.remove_block((2, 1, 0))
        assert (await ended(bridge, job))["verified"]
    assert stands(WALL, turtle)


async def test_a_turtle_that_is_walled_in_goes_on_when_it_is_let_out(bridge):
    turtle = turtle_for(WALL)
    for cell in ((0, 0, 0), (-1, 1, 0), (-1, 0, 1), (-1, 0, -1)):
        turtle.set_block(cell, Block.of("obsidian"))
    async with connected(bridge, turtle):
        job = await bridge.deploy(WALL)
        await waiting(bridge, job, "obstacle", "obsidian")
        for cell in ((0, 0, 0), (-1, 1, 0), (-1, 0, 1), (-1, 0, -1)):
            turtle.remove_block(cell)
        assert (await ended(bridge, job))["verified"]


async def test_a_claim_makes_the_job_wait_until_it_is_lifted(bridge):
    turtle = turtle_for(WALL)
    turtle.world.claim(Bounds((2, 0, -1), (9, 9, 1)))
    async with connected(bridge, turtle):
        job = await bridge.deploy(WALL)
        await waiting(bridge, job, "obstacle", "protected")
        turtle.world.lift()
        assert (await ended(bridge, job))["verified"]


async def test_a_turtle_that_makes_no_progress_is_noticed(bridge, monkeypatch):
    turtle = turtle_for(LONG_WALL)
    async with connected(bridge, turtle):
        job = await start_slowly(bridge, turtle)
        assert bridge.job(job)["waiting"] is None
        turtle.world.pause()
        monkeypatch.setattr(worker, "SECONDS_UNTIL_STALLED", 0.05)
        await waiting(bridge, job, "turtle", "Is the game paused")
        turtle.speed = None
        turtle.world.lift()
        assert (await ended(bridge, job))["verified"]


async def test_a_cancelled_job_is_continued_by_another_turtle(bridge):
    first = turtle_for(LONG_WALL, id=1)
    async with connected(bridge, first):
        job = await start_slowly(bridge, first)
        with pytest.raises(InputError, match="is running"):
            await bridge.continue_job(job)
        await bridge.cancel(job)
    placed = first.structure()
    second = turtle_for(LONG_WALL, id=2, standing=placed)
    async with connected(bridge, second) as name:
        await bridge.continue_job(job, name)
        finished = await ended(bridge, job)
    assert (finished["verified"], finished["turtle"], finished["placed"]) == (True, "2", 60)
    assert sum(second.counters.items.values()) == 60 - placed.block_count
    assert stands(LONG_WALL, second)


async def test_a_stopped_job_is_continued_with_leave_to_clear(bridge):
    land = Site(WALL.target.size).with_blocks({(2, 1, 0): Block.of("gold_block")})
    job = await ended(bridge, await bridge.deploy(WALL, "virtual", land=land))
    assert (job["state"], "gold_block at (2, 1, 0)" in job["reason"]) == ("stopped", True)
    await bridge.continue_job(job["id"], clear=True)
    assert (await ended(bridge, job["id"]))["verified"]


async def test_a_pause_holds_through_a_reboot(bridge):
    turtle = turtle_for(LONG_WALL)
    async with connected(bridge, turtle):
        job = await start_slowly(bridge, turtle)
        await bridge.pause(job)
        await until(lambda: "Paused" in turtle.screen)
        with pytest.raises(InputError, match="is already paused"):
            await bridge.pause(job)
        actions, turtle.speed = turtle.counters.actions, None
        turtle.reboot()
        await until(lambda: turtle.counters.reboots and "Paused" in turtle.screen)
        await asyncio.sleep(0.1)
        assert turtle.counters.actions == actions
        await bridge.resume(job)
        assert (await ended(bridge, job))["verified"]


async def test_a_turtle_called_home_goes_on_from_where_it_left_off(bridge):
    turtle = turtle_for(LONG_WALL)
    async with connected(bridge, turtle):
        job = await start_slowly(bridge, turtle)
        await bridge.come_home(job)
        await until(lambda: bridge.job(job)["reason"])
        assert (bridge.job(job)["state"], turtle.pose) == ("paused", HOME)
        turtle.speed = None
        await bridge.resume(job)
        assert (await ended(bridge, job))["verified"]
    assert stands(LONG_WALL, turtle)


async def test_after_a_cancel_the_turtle_can_come_home_and_repair_finishes_the_build(bridge):
    turtle = turtle_for(LONG_WALL)
    async with connected(bridge, turtle):
        job = await start_slowly(bridge, turtle)
        await bridge.cancel(job)
        turtle.speed = None
        assert bridge.job(job)["pose"] == list(turtle.pose) != list(HOME)
        with pytest.raises(InputError, match="away from home"):
            await bridge.deploy(WALL)

        await bridge.come_home(job)
        assert (await ended(bridge, job))["state"] == "cancelled"
        assert turtle.pose == HOME

        await bridge.verify(job, repair=True)
        assert (await ended(bridge, job))["verified"]
    assert stands(LONG_WALL, turtle)


async def test_a_job_cancelled_while_its_turtle_is_off_does_not_go_on(bridge):
    turtle = turtle_for(LONG_WALL)
    async with connected(bridge, turtle):
        job = await start_slowly(bridge, turtle)
    await until(lambda: not bridge.turtles()[0]["connected"])
    await bridge.cancel(job)
    placed = turtle.structure().block_count
    async with switched_on(turtle, port=bridge.port):
        await until(lambda: bridge.turtles()[0]["job"] is None)
    assert turtle.structure().block_count == placed
    assert bridge.job(job)["pose"] == list(turtle.pose)


async def test_a_lost_turtle_stops_and_takes_the_players_word(bridge):
    turtle = turtle_for(LONG_WALL)
    async with connected(bridge, turtle):
        job = await start_slowly(bridge, turtle)
        await bridge.pause(job)
        await until(lambda: "Paused" in turtle.screen)
        # As when a crash has rolled the world back, its fuel does not fit its journal.
        turtle.body.fuel -= 50
        turtle.speed = None
        turtle.reboot()
        await until(lambda: turtle.counters.reboots and "Paused" in turtle.screen)
        await bridge.resume(job)
        job = await ended(bridge, job)
        assert (job["state"], job["pose"]) == ("stopped", None)
        await bridge.resume(job["id"], Pose(*turtle.pose))
        assert (await ended(bridge, job["id"]))["verified"]
    assert stands(LONG_WALL, turtle)


async def test_a_turtle_without_its_journal_does_not_start_again_from_where_it_is(bridge):
    turtle = turtle_for(LONG_WALL)
    async with connected(bridge, turtle):
        job = await start_slowly(bridge, turtle)
    turtle.evaluate('fs.delete("/turtlegp/legs")')
    actions = turtle.counters.actions
    async with switched_on(turtle, port=bridge.port):
        assert "journal of this job is gone" in (await ended(bridge, job))["reason"]
        await bridge.cancel(job)
        assert bridge.turtles()[0]["job"] is None
    assert turtle.counters.actions == actions


async def test_only_a_few_stages_are_on_the_disk_at_a_time(bridge, monkeypatch):
    monkeypatch.setattr(stages, "NODES_PER_STAGE", 30)
    turtle = turtle_for(LONG_WALL, speed=100)
    turtle.inject("reboot", 6, within=150)
    most = 0
    async with connected(bridge, turtle):
        job = await bridge.deploy(LONG_WALL, verify=False)
        while bridge.job(job)["state"] == "running":
            names = [path.rpartition("/")[2] for path in turtle.disk.files()]
            most = max(most, sum(name.isdecimal() and name != "0" for name in names))
            await asyncio.sleep(0.002)
        await until(lambda: not any("legs" in path for path in turtle.disk.files()))
    assert most == 3
    assert stands(LONG_WALL, turtle)


@pytest.mark.parametrize("free", [1700, 0])
async def test_a_full_disk_stops_the_job_with_advice(bridge, free):
    turtle = turtle_for(WALL)
    async with connected(bridge, turtle):
        turtle.disk.write("ballast", "x" * (1_000_000 - turtle.disk.used - free))
        job = await ended(bridge, await bridge.deploy(WALL))
        assert "Out of space" in job["reason"]
        turtle.disk.write("ballast", "")
        await bridge.resume(job["id"])
        assert (await ended(bridge, job["id"]))["verified"]


@pytest.mark.parametrize("phase", ["build", "survey", "repair"])
async def test_a_new_bridge_takes_a_job_up_in_any_phase(tmp_path, phase):
    turtle = turtle_for(LONG_WALL, speed=400, facing="north")
    async with Bridge(BridgeSettings(state=tmp_path)) as bridge, connected(bridge, turtle):
        job, port, line = await bridge.deploy(LONG_WALL), bridge.port, bridge.install_line
        await until(lambda: not turtle.block_at((26, 0, 0)).is_air)
        turtle.remove_block((25, 0, 0))
        await until(lambda: not turtle.block_at((26, 1, 0)).is_air)
        turtle.remove_block((3, 0, 0))
        await until(lambda: bridge.job(job)["phase"] == phase and bridge.job(job)["step"] > 2)
    turtle.speed = None
    async with (
        Bridge(BridgeSettings(port=port, state=tmp_path)) as bridge,
        switched_on(turtle, port=port),
    ):
        assert (bridge.install_line, bridge.job(job)["phase"]) == (line, phase)
        finished = await ended(bridge, job)
    assert finished["verified"]
    assert "placeDown at (25, 1, 0)" in finished["difference"]  # it had nothing to rest on
    assert finished["learned"] == []
    assert stands(LONG_WALL, turtle)


async def test_turtles_with_one_number_from_two_worlds_get_a_job_each(bridge):
    first, second = turtle_for(WALL, id=7), turtle_for(LONG_WALL, id=7, label="Bo")
    async with connected(bridge, first) as one, connected(bridge, second) as other:
        assert (one, other) == ("7", "7-2")
        with pytest.raises(InputError, match="Several turtles"):
            await bridge.deploy(WALL)
        *jobs, refused = await asyncio.gather(
            bridge.deploy(WALL, "7"),
            bridge.deploy(LONG_WALL, "Bo"),
            bridge.deploy(WALL, "Bo"),
            return_exceptions=True,
        )
        assert "is busy" in str(refused)
        assert [(await ended(bridge, job))["verified"] for job in jobs] == [True, True]
    assert stands(WALL, first)
    assert stands(LONG_WALL, second)


@pytest.mark.parametrize(
    ("program", "changes", "words"),
    [
        (WALL, {"fuel": 3}, "it has 3 of 20 fuel, so put 1 coal in the turtle"),
        (WALL, {"inventory": {}}, f"put 4 {STONE}"),
        (replace(WALL, clear=True), {"tool": False}, "pickaxe"),
        (wall(supply="chest"), {}, "put a chest behind it"),
        (wall(supply="chest"), {"chest": {}, "fuel": 0}, "coal in the chest"),
    ],
)
async def test_an_unready_turtle_is_refused_before_it_moves(bridge, program, changes, words):
    turtle = turtle_for(program, **changes)
    async with connected(bridge, turtle):
        with pytest.raises(InputError, match=words):
            await bridge.deploy(program)
    assert (turtle.counters.fuel, turtle.pose, bridge.jobs()) == (0, HOME, [])


async def test_what_will_run_out_later_is_a_warning(bridge):
    async with connected(bridge, turtle_for(WALL, inventory={STONE: 4})):
        job = await ended(bridge, await bridge.deploy(WALL))
    assert job["warnings"] == [
        "It will wait for more supplies in the turtle: 4 minecraft:oak_stairs."
    ]
    assert job["verified"]


@pytest.mark.parametrize(
    ("verify", "warnings"),
    [(True, ["The survey afterwards will need 1 more coal in the turtle."]), (False, [])],
)
async def test_the_fuel_of_the_survey_is_asked_for_in_time(bridge, verify, warnings):
    async with connected(bridge, turtle_for(WALL, fuel=20)):
        assert bridge.job(await bridge.deploy(WALL, verify=verify))["warnings"] == warnings


async def test_a_program_that_fails_in_the_simulator_is_not_sent(bridge):
    with pytest.raises(InputError, match="Step 1 fails"):
        await bridge.deploy(replace(WALL, body=Sequence((TURTLE[Op.DOWN],))), "virtual")


async def test_the_oldest_idle_virtual_turtle_makes_room(bridge, monkeypatch):
    monkeypatch.setattr(virtual_port, "MAX_VIRTUAL_TURTLES", 1)
    job = await bridge.deploy(WALL, "virtual", verify=False)
    await bridge.pause(job)
    with pytest.raises(InputError, match="are at work"):
        await bridge.deploy(WALL, "virtual")
    await bridge.cancel(job)
    await bridge.deploy(WALL, "virtual", verify=False)
    await until(lambda: [turtle["id"] for turtle in bridge.turtles()] == ["virtual-2"])


async def test_an_old_release_of_the_mod_is_warned_of(bridge):
    async with connected(bridge, turtle_for(WALL, version=(1, 100, 9))):
        (listed,) = bridge.turtles()
        job = bridge.job(await bridge.deploy(WALL))
    assert "1.101 or later" in listed["warning"]
    assert listed["warning"] in job["warnings"]


async def test_the_probe_runs_as_a_job(bridge, monkeypatch):
    kit = {"minecraft:cobblestone": 4}
    monkeypatch.setattr(hub, "PROBE_SETUP", replace(hub.PROBE_SETUP, inventory=kit))
    assert (await bridge.probe("virtual"))["matches"]
    with pytest.raises(InputError, match="is a probe"):
        await bridge.verify(1)
