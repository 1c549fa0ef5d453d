"""Swarms under the bridge: seeded runs with faults, and what a slow network costs.

    python benchmarks/swarm_jobs.py faults [--runs 200] [--first-seed 0] [--targets shed ...]
    python benchmarks/swarm_jobs.py delay [--turtles 4 8] [--targets cottage FILE ...]

Each turtle runs the client over its own websocket, and the bridge finds the row by itself. For
`faults` it is `turtlegp serve` in a process of its own, and is killed during each build. In half of
the runs with a chest, a leader takes the others from it, one spare among them, and collects them;
the bridge is killed during some of each, and the turtle that is lost is not the leader. A player
resumes a job that misses the turtle which was lost. Exits 1 unless every run ends exact with no
collision, or unless every round trip of 200 ms costs under 5%.
"""

import argparse
import asyncio
import random
import sys
import tempfile
from collections import Counter
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from bridge_faults import CRAWL, KillableBridge, shed

from bridge.hub import Bridge
from bridge.jobs.preflight import DRIVE, FLOPPY, needs_of
from bridge.jobs.virtual_site import led_row, row_for, setup_for, share_faults, turtles_of
from bridge.settings import BridgeSettings
from bridge.virtual.world.items import name_of
from bridge.virtual.world.kinds import TURTLE
from turtlegp import Search, TrainSettings, read_structure, simulate, train
from turtlegp.errors import InputError
from turtlegp.game.compare import compare
from turtlegp.game.geometry import HEADING_NAMES
from turtlegp.language.program_file import program_to_json
from turtlegp.resources import example_worlds

RUNS_AT_A_TIME = 25
PATIENCE = 900  # seconds for each group
LEADER_ACTIONS = 10  # for each other turtle
ROUND_TRIP = 4  # ticks
MOST_COST = 0.05
# The least and the most of each kind in a run.
FAULTS = {
    "reboot": (2, 8),
    "disconnect": (1, 4),
    "obstacle": (1, 4),
    "slow": (1, 1),
    "unload": (0, 2),
    "swallow": (0, 1),
    "misreport": (0, 1),
    "lose": (1, 1),
}


@dataclass
class Run:
    seed: int
    program: object
    prediction: object
    turtles: list
    is_led: bool
    job: int = 0
    killed_in: set = field(default_factory=set)


def program_for(name, turtles, supply="chest"):
    target = shed() if name == "shed" else read_structure(example_worlds().get(name, Path(name)))
    settings = TrainSettings("routes", supply=supply, turtles=turtles)
    program = train(target, settings, Search(generations=0), Path(name).stem)
    return program, simulate(program, inspecting=True, trace=True)


def row_of(program, prediction, ids, is_led=False, **changes):
    setups = row_for(program, prediction, replace(setup_for(program, prediction), **changes))
    if is_led:
        setups = led_row([*setups, setups[-1]], needs_of(program, prediction))
    return turtles_of(replace(setup, id=number) for setup, number in zip(setups, ids, strict=True))


@asynccontextmanager
async def switched_on(turtles, install_line):
    running = [asyncio.create_task(turtle.run(install_line)) for turtle in turtles]
    try:
        yield
    finally:
        for task in running:
            task.cancel()
        await asyncio.wait(running)


def make_run(seed, builds):
    dice = random.Random(seed)
    program, prediction = dice.choice(builds)
    changes = {"seed": seed, "speed": CRAWL, "facing": dice.choice(HEADING_NAMES)}
    changes |= {"fuel": None} if dice.random() < 0.25 else {}
    ids = dice.sample(range(100 * seed, 100 * seed + 100), program.turtles)
    if is_led := program.supply == "chest" and dice.random() < 0.5:
        ids.append(min({*range(100 * seed, 100 * seed + 100)} - {*ids}))
    return Run(
        seed, program, prediction, row_of(program, prediction, ids, is_led, **changes), is_led
    )


def inject(run):
    dice, trace = random.Random(f"faults {run.seed}"), run.prediction.trace
    faults = {kind: dice.randint(*counts) for kind, counts in FAULTS.items()}
    if not run.is_led:
        return share_faults(run.turtles, faults, trace, run.seed)
    # Setting up, the check and collecting take about as many actions again as the build.
    within, (leader, *others) = 2 * run.prediction.actions // run.program.turtles, run.turtles
    for kind, count in faults.items():
        if kind != "lose":
            leader.inject(kind, count, within + LEADER_ACTIONS * len(others))
        for turtle in dice.choices(others, k=count):
            turtle.inject(kind, 1, within)


def is_packed(run):
    """Whether the leader stands alone, with all that was not lost back in its chest."""
    leader, held = run.turtles[0], Counter()
    for item, count in leader.chest.totals().items():
        held[name_of(item)] += count
    lost = sum(kind == "lose" for turtle in run.turtles for kind, _ in turtle.faults.happened)
    is_there = [held[TURTLE.name], held[DRIVE], held[FLOPPY]] == [len(run.turtles) - 1 - lost, 1, 1]
    return is_there and leader.is_in_world and not leader.world.spilled


def ending_of(run, job):
    """In capitals what must never happen."""
    turtle = run.turtles[0]
    is_exact = compare(run.program.target, turtle.structure()).exact and not turtle.stray_cells()
    if job["verified"] and not is_exact:
        return "FALSELY VERIFIED"
    if turtle.world.collisions:
        return "COLLISION"
    if job["state"] == "running":
        return "DEADLOCK"
    if job["state"] != "done" or not job["verified"]:
        return "stopped"
    return "NOT COLLECTED" if run.is_led and not is_packed(run) else "exact"


def stage_of(job, share=0):
    """In which the bridge can be killed, if any."""
    if job["phase"] in ("set_up", "collect"):
        return job["phase"] if len(job["workers"]) > 1 else None
    return "build" if job["fraction"] > share else None


def is_to_be_killed(run, job, runs, share):
    stage = stage_of(job, share)
    struck = [run] if stage == "build" else runs
    return stage and not any(stage in each.killed_in for each in struck)


async def attend(bridge, runs):
    """Kill the bridge under each build, and resume the jobs that miss a lost turtle."""
    share = random.Random(runs[0].seed).uniform(0.1, 0.7)
    while True:
        jobs = {job["id"]: job for job in (await bridge.get("status"))["jobs"]}
        running = [run for run in runs if jobs[run.job]["state"] == "running"]
        if not running:
            return
        if any(is_to_be_killed(run, jobs[run.job], runs, share) for run in running):
            await bridge.kill()
            for run in running:
                run.killed_in |= {stage_of(jobs[run.job])} - {None}
            await bridge.start()
            continue
        for run in running:
            job, lost = jobs[run.job], {str(t.id) for t in run.turtles if not t.is_in_world}
            absent = {worker["turtle"] for worker in job["workers"] if not worker["connected"]}
            if absent and absent <= lost and job["waiting"] == "turtle":
                with suppress(InputError):
                    await bridge.post(f"jobs/{run.job}/resume", {})
        await asyncio.sleep(0.25)


async def run_group(runs, state):
    bridge, turtles = KillableBridge(state), [turtle for run in runs for turtle in run.turtles]
    await bridge.start()
    try:
        async with switched_on(turtles, bridge.install_line):
            standing = sum(turtle.is_in_world for turtle in turtles)
            await bridge.until(lambda s: sum(t["connected"] for t in s["turtles"]) == standing)
            for run in runs:
                kept = await bridge.post("programs?name=p.json", program_to_json(run.program))
                named = run.turtles[0 if run.is_led else -1]
                asked = {"program": kept["id"], "turtle": str(named.id), "from_chest": run.is_led}
                run.job = (await bridge.post("jobs", asked))["id"]
                inject(run)
            for run in runs:
                run.turtles[0].speed = None
            with suppress(TimeoutError):
                await asyncio.wait_for(attend(bridge, runs), PATIENCE)
            return {job["id"]: job for job in (await bridge.get("status"))["jobs"]}
    finally:
        await bridge.kill()


def with_faults(asked):
    builds = [
        program_for(name, turtles, supply)
        for name in asked.targets or ["shed"]
        for turtles in asked.turtles or (3, 4, 6)
        for supply in ("chest", "manual")
    ]
    seeds = range(asked.first_seed, asked.first_seed + asked.runs)
    endings, faults, led = Counter(), Counter(), 0
    for first in range(0, len(seeds), RUNS_AT_A_TIME):
        runs = [make_run(seed, builds) for seed in seeds[first : first + RUNS_AT_A_TIME]]
        with tempfile.TemporaryDirectory() as state:
            jobs = asyncio.run(run_group(runs, state))
        for run in runs:
            job = jobs[run.job]
            endings[ending := ending_of(run, job)] += 1
            faults.update(kind for turtle in run.turtles for kind, _ in turtle.faults.happened)
            faults.update(f"bridge killed in {stage}" for stage in run.killed_in)
            led += run.is_led
            if ending != "exact":
                print(f"seed {run.seed}: {ending}: {job['reason'] or job['needs']}", flush=True)
                for collision in run.turtles[0].world.collisions[:3]:
                    print(f"  {collision}", flush=True)
        print(f"So far: {dict(endings)}", file=sys.stderr)
    print(f"Exact, with no collision: {endings['exact']} of {len(seeds)}; {led} had a leader")
    print(f"Endings: {dict(endings)}")
    print(f"Faults that struck: {dict(faults)}")
    return endings["exact"] == len(seeds)


async def ticks_used(program, prediction, round_trip):
    turtles = row_of(program, prediction, range(program.turtles), round_trip=round_trip)
    async with Bridge(BridgeSettings()) as bridge, switched_on(turtles, bridge.install_line):
        while sum(turtle["connected"] for turtle in bridge.turtles()) < len(turtles):
            await asyncio.sleep(0.01)
        job = await bridge.deploy(program, verify=False)
        before = turtles[0].world.ticks
        ended = await bridge.wait(job)
    is_exact = compare(program.target, turtles[0].structure()).exact
    assert ended["state"] == "done" and is_exact and not turtles[0].world.collisions, ended
    return turtles[0].world.ticks - before


def with_delay(asked):
    print("| Build | Turtles | Predicted ticks | Used | With 200 ms | Cost |\n" + "|---" * 6 + "|")
    costs = []
    for name in asked.targets or ["cottage"]:
        for turtles in asked.turtles or (4, 8):
            program, prediction = program_for(name, turtles)
            at_once, late = (
                asyncio.run(ticks_used(program, prediction, ticks)) for ticks in (0, ROUND_TRIP)
            )
            costs.append(late / at_once - 1)
            times = " | ".join(f"{ticks:,}" for ticks in (prediction.ticks, at_once, late))
            print(f"| {program.name} | {turtles} | {times} | {costs[-1]:.1%} |", flush=True)
    return max(costs) < MOST_COST


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("trial", choices=["faults", "delay"])
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--targets", nargs="+")
    parser.add_argument("--turtles", nargs="+", type=int)
    asked = parser.parse_args()
    sys.exit(not (with_faults if asked.trial == "faults" else with_delay)(asked))


if __name__ == "__main__":
    main()
