"""Jobs of several turtles, each with the real client and its own socket, held against the world."""

from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace
from functools import cache

import pytest

from benchmarks.reboots import reboot_in_each_step
from bridge.hub import Bridge
from bridge.jobs import pilot, worker
from bridge.jobs.crew import Crew
from bridge.jobs.virtual_site import row_for, setup_for, turtles_of
from bridge.settings import BridgeSettings
from tests.bridge.rig import STAIRS, connected, ended, planned, stands, until, waiting
from tests.game.scenes import structure_of
from tests.language.routes import nodes
from turtlegp.errors import InputError
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.language.tree import TURTLE, Op, Sequence, Switch
from turtlegp.site.site import Site

BLOCKS = {(x, y, z): "stone" for x in range(1, 5) for y in range(2) for z in range(4)}
BLOCKS |= {(x, 2, 0): "oak_stairs[facing=south,half=bottom]" for x in range(1, 5)}
BLOCKS |= {(2, 2, 2): "oak_slab[type=double]"}
TARGET = structure_of((5, 3, 4), BLOCKS)


@cache
def program_of(turtles=3, on_the_left=0):
    return planned(TARGET, Site(TARGET.size).with_row(turtles, on_the_left))


def row_of(program, **changes):
    """Their ids are in no order."""
    prediction = simulate(program, trace=True)
    setups = row_for(program, prediction, replace(setup_for(program, prediction), **changes))
    return turtles_of(
        replace(s, id=number) for s, number in zip(setups, (7, 2, 9, 4), strict=False)
    )


@asynccontextmanager
async def all_connected(bridge, turtles):
    async with AsyncExitStack() as exits:
        for turtle in turtles:
            await exits.enter_async_context(connected(bridge, turtle))
        yield


def assert_built(job, turtles):
    assert job["state"] == "done" and job["verified"] is not False, job["reason"]
    assert stands(TARGET, turtles[0])
    assert turtles[0].world.collisions == []


async def built_virtually(bridge, program, **order):
    job = await ended(bridge, await bridge.deploy(program, "virtual", search_seconds=0, **order))
    site = bridge.virtual_site(job["id"])
    assert_built(job, site.turtles)
    return job, site


async def test_a_swarm_does_what_was_predicted_and_shares_the_repair(bridge):
    job, site = await built_virtually(bridge, program_of(), faults={"tamper": 3})
    used, predicted = site.used, site.predicted
    assert (used["actions"], used["fuel"]) == (predicted["actions"], predicted["fuel"])
    assert used["ticks"] == pytest.approx(predicted["ticks"], rel=0.1)
    assert len(site.tampered) == 3 and job["verified"] and job["difference"] is None
    assert {tuple(each["pose"]) for each in job["workers"]} == set(program_of().site.homes)


@pytest.mark.parametrize("seed", range(2))
async def test_faults_and_a_lost_turtle_leave_the_build_exact(bridge, seed):
    faults = {"reboot": 6, "disconnect": 2, "obstacle": 2, "slow": 1, "unload": 1, "lose": 1}
    job, site = await built_virtually(
        bridge, program_of(4), faults=faults, seed=seed, check="quick"
    )
    assert site.struck["lose"] == 1 and len(job["workers"]) == 3
    assert "is gone" in job["warnings"][-1]


async def test_small_checks_go_on_through_mishaps_and_leave_turtles_at_home(bridge, monkeypatch):
    close_legs, working = Crew.close_legs, []

    def doubting(crew):
        """As a reboot at the end of each leg would."""
        working.append(sum(len(leg.trace) > 0 for leg in crew.legs))
        if len(working) < 7:
            crew._job.knowledge.doubts.add([(1, 0, 0)])
        close_legs(crew)

    monkeypatch.setattr(Crew, "close_legs", doubting)
    job, _ = await built_virtually(bridge, program_of(4), check="quick")
    assert job["verified"] and len(working) == 7 and max(working[1:]) < 4


async def test_a_wrong_rule_gives_all_a_new_plan(bridge):
    job, _ = await built_virtually(
        bridge, program_of(), wrong_rules=["stairs_facing"], verify=False
    )
    assert job["learned"]


async def test_one_that_is_cut_off_in_a_turn_looks_round_without_a_new_plan(bridge):
    program = program_of()
    turtles, trace = row_of(program), simulate(program, trace=True).trace
    for number, turtle in enumerate(turtles):
        actions = [s.op for s in trace if s.turtle == number and s.op is not None]
        turns = [at for at, op in enumerate(actions) if op in (Op.TURN_LEFT, Op.TURN_RIGHT)]
        turtle.reboot_at(turns[len(turns) // 2], "unseen")
    async with all_connected(bridge, turtles):
        job = await ended(bridge, await bridge.deploy(program, verify=False))
    assert_built(job, turtles)
    assert job["revision"] == 1
    assert sum(turtle.counters.actions for turtle in turtles) > simulate(program).actions


async def test_an_unloaded_turtle_holds_up_only_what_depends_on_it(bridge):
    program = program_of()
    turtles, waits = row_of(program), simulate(program).waits
    done = [0, 0, 0]
    lengths = [int((simulate(program, trace=True).trace.turtles == n).sum()) for n in range(3)]
    for number in (0, 1) * sum(lengths):
        is_free = all(
            done[other] >= steps for other, steps in waits[number].get(done[number] + 1, ())
        )
        done[number] += is_free and done[number] < lengths[number]
    assert 0 < sum(done) < sum(lengths[:2])
    async with all_connected(bridge, turtles):
        job = await bridge.deploy(program, verify=False)
        turtles[2].unload()
        turtles[0].world.game.eventful_until = 0  # else the world skips to its return
        await until(lambda: [each["step"] for each in bridge.job(job)["workers"]] == done)
        turtles[0].world.lift()
        assert_built(await ended(bridge, job), turtles)


@pytest.mark.parametrize("is_resumed", [True, False])
async def test_a_missing_turtle_is_given_up_when_told_or_in_time(bridge, monkeypatch, is_resumed):
    monkeypatch.setattr(worker, "SECONDS_UNTIL_MISSED", 0.01)
    monkeypatch.setattr(pilot, "GONE_SECONDS", 10**6 if is_resumed else 0.01)
    turtles = row_of(program_of())
    async with all_connected(bridge, turtles):
        job = await bridge.deploy(program_of(), check="quick", search_seconds=0)
        turtles[0].faults.spread("lose", 1, 15, 1)
        if is_resumed:
            await waiting(bridge, job, "turtle", "Turtle 7 is not connected")
            await bridge.resume(job)
        assert_built(await ended(bridge, job), turtles)
    assert sorted(bridge.job(job)["turtles"]) == ["2", "9"]


async def test_a_new_bridge_goes_on_with_the_same_plan(tmp_path):
    turtles, settings = row_of(program_of()), BridgeSettings(state=tmp_path)
    async with AsyncExitStack() as running:
        async with Bridge(settings) as bridge:
            await running.enter_async_context(all_connected(bridge, turtles))
            job = await bridge.deploy(program_of(), verify=False)
            await until(lambda: bridge.job(job)["placed"] > 5)
            turtles[0].world.pause()
        assert not stands(TARGET, turtles[0])
        async with Bridge(replace(settings, port=bridge.port)) as bridge:
            turtles[0].world.lift()
            assert_built(await ended(bridge, job), turtles)
            assert (bridge.job(job)["revision"], bridge.job(job)["placed"]) == (1, len(BLOCKS))


def program_from(*routes):
    """A turtle for each list of calls. They build nothing, and have only the chest to go by."""
    site = Site((1, 1, 14)).with_row(len(routes))
    steps = [
        n for t, route in enumerate(routes) for n in (Switch(t), *(TURTLE[op] for op in route))
    ]
    return Program(Sequence(tuple(steps)), site.cut(site.box), supply="chest", site=site)


SPIN = [Op.TURN_RIGHT] * 24
OUTING = [Op.TURN_RIGHT, *[Op.FORWARD] * 11, *SPIN * 3, *[Op.BACK] * 11, Op.TURN_LEFT]


def on_leave(monkeypatch, deed):
    """Gives the list of all leaves."""
    renew_leave, leaves = Crew.renew_leave, []

    def renewing(crew, seeker):
        if is_new := renew_leave(crew, seeker):
            leaves.append(seeker.leg.leave)
            if len(leaves) == 1:
                deed()
        return is_new

    monkeypatch.setattr(Crew, "renew_leave", renewing)
    return leaves


async def test_one_that_looks_round_holds_up_only_what_comes_near_it(bridge, monkeypatch):
    program = program_from(SPIN, OUTING)
    seeker, other = turtles = row_of(program, fuel=None)
    seeker.reboot_at(20, "unseen")
    on_leave(monkeypatch, seeker.unload)
    async with all_connected(bridge, turtles):
        job = await bridge.deploy(program, verify=False)
        await until(lambda: bridge.job(job)["workers"][1]["step"] == len(OUTING) - 4)
        leg = bridge._registry[job].job.crew.legs[1]
        assert leg.is_held and other.pose == (-1, 0, 4, 1) and not seeker.body.is_on
        seeker.world.lift()
        assert (await ended(bridge, job))["state"] == "done"
    assert (seeker.pose, other.pose) == program.site.homes and not seeker.world.collisions


async def test_a_new_bridge_knows_what_was_granted_while_one_looks_round(tmp_path, monkeypatch):
    program, settings = program_from(SPIN, OUTING), BridgeSettings(state=tmp_path)
    seeker, other = turtles = row_of(program, fuel=None)
    seeker.reboot_at(20, "unseen")
    seeker.world.add_mob((-1, 0, 2))
    leaves = on_leave(monkeypatch, seeker.world.pause)
    async with AsyncExitStack() as running:
        async with Bridge(settings) as bridge:
            await running.enter_async_context(all_connected(bridge, turtles))
            job = await bridge.deploy(program, verify=False)
            await until(lambda: leaves)
        assert (-1, 0, 2) in leaves[0].barred
        async with Bridge(replace(settings, port=bridge.port)) as bridge:
            legs = bridge._registry[job].job.crew.legs
            assert (legs[0].leave, legs[1].received, legs[1].granted) == (leaves[0], 1, 32)
            seeker.world.lift()
            assert (await ended(bridge, job))["state"] == "done"
    assert (seeker.pose, other.pose) == program.site.homes and not seeker.world.collisions


async def test_one_that_finds_no_landmark_near_it_gets_the_whole_site(bridge, monkeypatch):
    program = program_from([], OUTING)
    turtles, leaves = row_of(program, fuel=None), on_leave(monkeypatch, lambda: None)
    turtles[1].reboot_at(20, "unseen")
    async with all_connected(bridge, turtles):
        job = await ended(bridge, await bridge.deploy(program, verify=False))
    assert (job["state"], job["revision"]) == ("done", 1)
    assert [leave.is_partial for leave in leaves] == [True, False]
    assert turtles[1].pose == program.site.homes[1] and not turtles[1].world.collisions


def on_bare_ground(*parts):
    """Two turtles with no chest. The parts are those of each in turn."""
    route = nodes(*(each for at, part in enumerate(parts) for each in (Switch(at % 2), part)))
    return replace(program_from([], []), body=Sequence(tuple(route)), supply="manual")


@pytest.mark.parametrize(
    ("parts", "fuel"),
    [(("urf", "f", "du", "br"), 500), (("f", "f"), None)],
    ids=["a turn under the other", "moves that leave no trace"],
)
async def test_with_no_chest_each_has_the_other_to_go_by(bridge, parts, fuel):
    program = on_bare_ground(*parts)
    turtles = row_of(program, fuel=fuel)
    for turtle in turtles:
        reboot_in_each_step(turtle, "unseen")
    async with all_connected(bridge, turtles):
        job = await ended(bridge, await bridge.deploy(program, verify=False))
    assert job["state"] == "done", job["reason"]
    assert all(turtle.counters.reboots for turtle in turtles) and not turtles[0].world.collisions
    assert tuple(turtle.pose for turtle in turtles) == simulate(program).poses


async def test_one_that_strays_to_look_round_stops_only_where_a_plan_can_start(bridge, monkeypatch):
    program = on_bare_ground("", "rfl")
    turtles = row_of(program)
    turtles[1].reboot_at(2, "unseen")
    async with all_connected(bridge, turtles):
        on_leave(monkeypatch, lambda: bridge._registry[1].job.crew.withdraw())
        job = await ended(bridge, await bridge.deploy(program, verify=False))
    assert job["state"] == "done", job["reason"]
    assert program.site.work_area.covers(turtles[1].pose[:3])


async def test_a_leave_serves_for_one_step_only(bridge, monkeypatch):
    """The next reboot comes before the bridge has heard that the turtle is back on its route."""
    program = program_from(SPIN[:4], [])
    turtles, leaves = (
        row_of(program, fuel=None, round_trip=160),
        on_leave(monkeypatch, lambda: None),
    )
    reboot_in_each_step(turtles[0], "queued")
    async with all_connected(bridge, turtles):
        job = await ended(bridge, await bridge.deploy(program, verify=False))
    assert job["state"] == "done" and [leave.step for leave in leaves] == [1, 2, 3, 4]


@pytest.mark.parametrize("has_vanished", [False, True])
async def test_only_a_turtle_that_is_there_is_a_landmark(bridge, monkeypatch, has_vanished):
    program = program_from(SPIN, SPIN[:4])
    seeker, other = turtles = row_of(program, fuel=None)
    seeker.reboot_at(20, "unseen")
    other.faults.spread("lose", has_vanished, 1, 1)
    leaves = on_leave(monkeypatch, lambda: None)
    async with all_connected(bridge, turtles):
        await bridge.deploy(program, verify=False)
        await until(lambda: leaves)
    cell = program.site.homes[1].cell
    assert (cell in leaves[0].barred, cell in leaves[0].turtles) == (has_vanished, not has_vanished)


async def test_a_step_is_not_reported_until_the_journal_has_it_as_done(bridge):
    """Else the turtle would find its way back into a cell that another has been granted."""
    turtles = row_of(program_of(), fuel=None)
    disk, append, cuts = turtles[0].disk, turtles[0].disk.append, []

    def tearing(handle, text):
        if len(cuts) < 8 and text.startswith("report") and text.split()[1] not in cuts:
            cuts.append(text.split()[1])
            disk.cut_power_after(0, (text.index("\n") + 2) / len(text))
        append(handle, text)

    disk.append = tearing
    async with all_connected(bridge, turtles):
        assert_built(await ended(bridge, await bridge.deploy(program_of(), verify=False)), turtles)
    assert turtles[0].counters.reboots == 8


async def test_a_swarm_that_is_called_home_goes_on_when_resumed(bridge):
    turtles = row_of(program_of())
    async with all_connected(bridge, turtles):
        job = await bridge.deploy(program_of(), verify=False, search_seconds=0)
        await until(lambda: bridge.job(job)["placed"] > 5)
        await bridge.come_home(job)
        await until(lambda: bridge.job(job)["reason"])
        assert {turtle.pose for turtle in turtles} == set(program_of().site.homes)
        assert bridge.job(job)["state"] == "paused" and not stands(TARGET, turtles[0])
        await bridge.resume(job)
        assert_built(await ended(bridge, job), turtles)


@pytest.mark.parametrize("at_home", [False, True])
async def test_a_cancelled_swarm_is_continued(bridge, at_home):
    turtles = row_of(program_of())
    async with all_connected(bridge, turtles):
        job = await bridge.deploy(program_of(), verify=False, search_seconds=0)
        await until(lambda: bridge.job(job)["placed"] > 5)
        await bridge.cancel(job)
        await until(lambda: not any(turtle["job"] for turtle in bridge.turtles()))
        assert not stands(TARGET, turtles[0])
        if at_home:
            await bridge.come_home(job)
            await ended(bridge, job)
        await bridge.continue_job(job, at_home=at_home)
        assert_built(await ended(bridge, job), turtles)


async def test_a_missing_turtle_keeps_no_other_in_a_cancelled_job(bridge, monkeypatch):
    monkeypatch.setattr(worker, "SECONDS_UNTIL_MISSED", 0.01)
    turtles = row_of(program_of())
    async with all_connected(bridge, turtles):
        job = await bridge.deploy(program_of())
        turtles[1].faults.spread("lose", 1, 5, 1)
        await waiting(bridge, job, "turtle", "Turtle 2 is not connected")
        await bridge.cancel(job)
        await until(lambda: not any(turtle["job"] for turtle in bridge.turtles()))
        await bridge.come_home(job)
        await ended(bridge, job)
    assert {turtles[0].pose, turtles[2].pose} < set(program_of().site.homes)


async def test_a_swarm_builds_round_a_lacking_item_and_waits_for_it(bridge, monkeypatch):
    monkeypatch.setattr(pilot, "SUPPLY_SECONDS", 0.05)
    turtles = row_of(program_of(), without=[STAIRS])
    async with all_connected(bridge, turtles):
        job = await bridge.deploy(program_of(), verify=False, search_seconds=0)
        await waiting(bridge, job, "supplies", "Put 4 oak_stairs in the chest")
        assert turtles[0].structure().block_count == len(BLOCKS) - 4
        turtles[0].player.bring(STAIRS)
        assert_built(await ended(bridge, job), turtles)


async def test_a_row_on_the_other_side_of_the_chest_gets_a_new_plan(bridge):
    turtles = row_of(program_of(3, on_the_left=2))
    async with all_connected(bridge, turtles):
        job = await bridge.deploy(program_of(), "9", verify=False, search_seconds=0)
        assert_built(await ended(bridge, job), turtles)


async def test_a_row_that_will_not_do_is_refused_with_the_remedy(bridge):
    turtles = row_of(program_of())
    async with all_connected(bridge, turtles):
        with pytest.raises(InputError, match="for 4 turtles, and 3 are connected and idle"):
            await bridge.deploy(program_of(4))
        with pytest.raises(InputError, match=r"row has 3 \(7, 2, 9\); take 1 turtle away"):
            await bridge.deploy(program_of(2))
        turtles[2].body.fuel = 0
        with pytest.raises(InputError, match="turtle 9 cannot get to the chest, so put 1 coal"):
            await bridge.deploy(program_of())
        await bridge.move("9", "left")
        with pytest.raises(InputError, match=r"row has 2 \(7, 2\); .* all facing the build"):
            await bridge.deploy(program_of())
    assert not bridge.jobs()


async def test_one_that_was_given_up_at_the_chest_is_waited_for_and_never_dug(bridge, monkeypatch):
    monkeypatch.setattr(pilot, "GONE_SECONDS", 0.01)
    turtles = row_of(program_of())
    async with all_connected(bridge, turtles):
        job = await bridge.deploy(program_of(), verify=False, search_seconds=0)
        turtles[0].unload()
        turtles[0].world.game.eventful_until = 0
        await waiting(bridge, job, "obstacle", "turtle_normal is in the way at (-1, 0, 0)")
        assert turtles[0].is_in_world
        turtles[0].body.take_up()
        assert (await ended(bridge, job))["state"] == "done" and stands(TARGET, turtles[1])
