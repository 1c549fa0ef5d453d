"""Seeded builds under every kind of fault, while the bridge is killed.

    python benchmarks/bridge_faults.py [--runs 1000] [--first-seed 0] [--targets shed cottage ...]

The bridge is `turtlegp serve` in a process of its own. It serves 50 turtles at a time, and is
killed during their builds, their surveys and their repairs. Each verdict is then held against the
virtual world. A seed fixes the turtle's faults, but the kills and the search for a survey go by the
clock. Exits 1 unless every run ends exact.
"""

import argparse
import asyncio
import json
import random
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field, replace
from urllib.parse import urlsplit

from bridge.control.address import Address
from bridge.control.client import Client
from bridge.jobs.virtual_site import setup_for
from bridge.virtual import VirtualTurtle
from turtlegp.evolution.search import Search
from turtlegp.evolution.train import TrainSettings, train
from turtlegp.game.compare import compare
from turtlegp.game.geometry import HEADING_NAMES
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.language.program_file import program_to_json
from turtlegp.resources import example_worlds
from turtlegp.structures.block import Block
from turtlegp.structures.formats import read_structure
from turtlegp.structures.structure import Structure

TURTLES_AT_A_TIME = 50
CRAWL = 5  # game seconds a second, so that no turtle finishes before the others have begun
PATIENCE = 900  # seconds for each group
# The least and the most of each kind in a run.
FAULTS = {
    "reboot": (1, 8),
    "disconnect": (1, 4),
    "obstacle": (1, 4),
    "swallow": (1, 3),
    "misreport": (1, 3),
    **dict.fromkeys(("blockage", "claim", "pause", "slow"), (0, 1)),
}


class KillableBridge:
    def __init__(self, state):
        self._state, self.port = state, 0

    async def start(self):
        command = f"-m bridge serve --json --dashboard-port 0 --port {self.port} --state"
        self._process = await asyncio.create_subprocess_exec(
            sys.executable,
            *command.split(),
            self._state,
            stdout=asyncio.subprocess.PIPE,
            stderr=asyncio.subprocess.DEVNULL,
        )
        told = json.loads(await self._process.stdout.readline())
        self.install_line = told["install_line"]
        self.port = urlsplit(self.install_line.split()[2]).port
        self._client = Client(Address.from_link(told["dashboard"]))

    async def kill(self):
        if self._process.returncode is None:
            self._process.kill()
        await self._process.wait()

    async def get(self, path):
        return await asyncio.to_thread(self._client.get, path)

    async def post(self, path, body):
        return await asyncio.to_thread(self._client.post, path, body)

    async def until(self, condition):
        while not condition(status := await self.get("status")):
            await asyncio.sleep(0.15)
        return status


@dataclass
class Run:
    seed: int
    program: Program
    turtle: VirtualTurtle
    tampering: int
    job: int = 0
    killed_in: list[str] = field(default_factory=list)
    ending: str = ""
    detail: str = ""


def make_run(seed, builds):
    chance = random.Random(seed)
    program, prediction = chance.choice(builds)
    setup = setup_for(program, prediction)
    setup = replace(
        setup,
        seed=seed,
        id=seed,
        speed=CRAWL,
        facing=chance.choice(HEADING_NAMES),
        loader=chance.choice(["forge", "fabric"]),
        fuel=None if chance.random() < 0.25 else setup.fuel,
        gps=chance.random() < 0.25,
    )
    turtle = VirtualTurtle(setup)
    # Half as many actions again, so that faults also strike surveys and repairs.
    within = prediction.actions * 3 // 2
    for kind, counts in FAULTS.items():
        turtle.inject(kind, chance.randint(*counts), within)
    return Run(seed, program, turtle, chance.randint(0, 5))


def judge(run, job, report):
    """Sets one of: exact, stopped, or in capitals what must never happen."""
    turtle = run.turtle
    faults = compare(run.program.target, turtle.structure()).by_fault().values()
    wrong = [cell for cells in faults for cell in cells] + turtle.stray_cells()
    run.detail = job["reason"] or " ".join((report or {}).get("lines", [])[:4])
    if job["verified"]:
        run.ending = "FALSELY VERIFIED" if wrong else "exact"
    elif job["pose"] not in (None, list(turtle.pose)) or turtle.stray_cells():
        run.ending = "ASTRAY"
    else:
        run.ending = "stopped" if job["reason"] else "LEFT UNREPAIRED"


def settled(status):
    return all(job["state"] != "running" for job in status["jobs"])


async def kill_when(bridge, runs, condition):
    for run in runs:
        run.turtle.speed = None
    status = await bridge.until(lambda status: settled(status) or condition(status["jobs"]))
    await bridge.kill()
    phases = {job["id"]: job["phase"] for job in status["jobs"] if job["state"] == "running"}
    for run in runs:
        run.killed_in += [phases[run.job]] if run.job in phases else []
    await bridge.start()


async def put_through(bridge, runs):
    await bridge.until(lambda status: sum(t["connected"] for t in status["turtles"]) == len(runs))
    for run in runs:
        kept = await bridge.post("programs?name=p.json", program_to_json(run.program))
        asked = {"program": kept["id"], "turtle": str(run.seed), "verify": False}
        run.job = (await bridge.post("jobs", asked))["id"]
    share = random.Random(runs[0].seed).uniform(0.05, 0.6)
    await kill_when(bridge, runs, lambda jobs: max(job["fraction"] for job in jobs) > share)

    status = await bridge.until(lambda s: settled(s) and all(t["connected"] for t in s["turtles"]))
    built = {job["id"] for job in status["jobs"] if job["state"] == "done"}
    for run in runs:
        if run.job in built:
            run.turtle.tamper(run.tampering)
            run.turtle.speed = CRAWL
            await bridge.post(f"jobs/{run.job}/verify", {"repair": True})
    for phase in ("survey", "repair"):
        await kill_when(
            bridge,
            runs,
            lambda jobs, phase=phase: any(j["phase"] == phase and j["step"] > 5 for j in jobs),
        )

    jobs = {job["id"]: job for job in (await bridge.until(settled))["jobs"]}
    for run in runs:
        job = jobs[run.job]
        judge(run, job, await bridge.get(f"jobs/{run.job}/report") if job["surveys"] else None)


async def run_group(seeds, programs, state):
    builds = [(program, simulate(program, trace=True)) for program in programs]
    runs = [make_run(seed, builds) for seed in seeds]
    bridge = KillableBridge(state)
    await bridge.start()
    running = [asyncio.create_task(run.turtle.run(bridge.install_line)) for run in runs]
    try:
        await asyncio.wait_for(put_through(bridge, runs), PATIENCE)
    finally:
        for task in running:
            task.cancel()
        await asyncio.wait(running)
        await bridge.kill()
    return runs


def shed():
    """Small, but with walls, a beam, a door, a torch, slabs and a roof of stairs."""
    ring = [(x, z) for x in range(1, 5) for z in range(3) if x in (1, 4) or z != 1]
    blocks = {(x, y, z): "oak_planks" for x, z in ring for y in range(2)}
    for x in range(1, 5):
        blocks[x, 2, 0] = "oak_stairs[facing=south,half=bottom]"
        blocks[x, 2, 1] = "oak_log[axis=x]"
        blocks[x, 2, 2] = "oak_stairs[facing=north,half=bottom]"
        blocks[x, 3, 1] = "oak_slab[type=bottom]"
    blocks[1, 0, 1], blocks[1, 1, 1] = (
        f"oak_door[facing=east,half={h}]" for h in ("lower", "upper")
    )
    blocks[0, 1, 0] = "wall_torch[facing=west]"
    return Structure.from_blocks((5, 4, 3), {c: Block.parse(text) for c, text in blocks.items()})


def programs_for(names):
    return [
        train(
            shed() if name == "shed" else read_structure(example_worlds()[name]),
            TrainSettings("routes", supply=supply),
            Search(generations=0),
            name,
        )
        for name in names
        for supply in ("chest", "manual")
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument(
        "--targets", nargs="+", choices=["shed", *example_worlds()], default=["shed"]
    )
    asked = parser.parse_args()
    programs = programs_for(asked.targets)
    seeds = range(asked.first_seed, asked.first_seed + asked.runs)
    endings, faults, kills = Counter(), Counter(), Counter()
    for first in range(0, len(seeds), TURTLES_AT_A_TIME):
        with tempfile.TemporaryDirectory() as state:
            group = seeds[first : first + TURTLES_AT_A_TIME]
            for run in asyncio.run(run_group(group, programs, state)):
                endings[run.ending] += 1
                faults.update(kind for kind, _ in run.turtle.faults.happened)
                kills.update([*set(run.killed_in), *["any phase"] * bool(run.killed_in)])
                if run.ending != "exact":
                    print(f"seed {run.seed}: {run.ending}: {run.detail}")
                    print(f"  Struck, by action: {run.turtle.faults.happened}", flush=True)
        print(f"So far: {dict(endings)}", file=sys.stderr)
    print(f"Finished unaided: {endings['exact']} of {len(seeds)}")
    print(f"Endings: {dict(endings)}")
    print(f"Faults that struck: {dict(faults)}")
    print(f"Runs whose bridge was killed in: {dict(kills)}")
    sys.exit(endings["exact"] != len(seeds))


if __name__ == "__main__":
    main()
