"""Many turtles on one bridge, and one very large program on one turtle.

    python benchmarks/bridge_scale.py [fleet|large|steps]

Exits 1 if a step is lost, a world differs from its target, or a limit of the game is passed.
"""

import argparse
import asyncio
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from bridge.hub import VIRTUAL, Bridge
from bridge.jobs.store import FILE_NAME
from bridge.settings import BridgeSettings
from bridge.virtual.disk import CAPACITY
from turtlegp.evolution.search import Search
from turtlegp.evolution.train import TrainSettings, train
from turtlegp.game.compare import compare
from turtlegp.language.limits import MAX_STEPS
from turtlegp.language.program import Program
from turtlegp.language.tree import TURTLE, Op, Sequence
from turtlegp.resources import example_worlds
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.formats import read_structure
from turtlegp.structures.structure import Structure


def is_faultless(bridge, job_id, program):
    """Every placement was heard of, none was done twice, and the world is the target."""
    job, site = bridge.job(job_id), bridge.virtual_site(job_id)
    return (
        (job["state"], job["difference"], job["fraction"]) == ("done", None, 1)
        and job["placed"] == program.target.block_count
        and site.used["items"] == site.predicted["items"]
        and site.used["actions"] == site.predicted["actions"]
        and compare(program.target, site.turtle.structure()).exact
    )


async def run_fleet(program, count, state):
    async with Bridge(BridgeSettings(state=state)) as bridge:
        jobs = []
        for seed in range(count):
            jobs.append(await bridge.deploy(program, VIRTUAL, seed=seed))
            await bridge.pause(jobs[-1])
        for job in jobs:
            await bridge.resume(job)
        at_once = sum(turtle["connected"] and bool(turtle["job"]) for turtle in bridge.turtles())
        ended = await asyncio.gather(*map(bridge.wait, jobs))
        return {
            "turtles at work at once": at_once,
            "verified": sum(bool(job["verified"]) for job in ended),
            "faultless": sum(is_faultless(bridge, job, program) for job in jobs),
            "build steps stored": sum(job["built_steps"] for job in ended),
        }


async def run_large(program, state):
    async with Bridge(BridgeSettings(state=state)) as bridge:
        job = await bridge.deploy(program, VIRTUAL, verify=False)
        disk, fullest = bridge.virtual_site(job).turtle.disk, 0
        while bridge.job(job)["state"] == "running":
            fullest = max(fullest, disk.used)
            await asyncio.sleep(0.001)
        results = {
            "blocks": program.target.block_count,
            "steps": bridge.job(job)["built_steps"],
            "faultless": is_faultless(bridge, job, program),
            "most bytes on the turtle's disk": fullest,
        }
    return results | {"bytes in the job store": (state / FILE_NAME).stat().st_size}


async def run_steps(count, state):
    """A program that is small as a file and long as a route, until its turtle has begun."""
    import resource  # which Windows lacks

    turns = Sequence((TURTLE[Op.TURN_LEFT],) * count)
    program = Program(turns, Structure.from_blocks((1, 1, 1), {}))
    async with Bridge(BridgeSettings(state=state)) as bridge:
        job = await bridge.deploy(program, VIRTUAL, verify=False)
        while not bridge.job(job)["step"]:
            await asyncio.sleep(0.01)
        steps = bridge.job(job)["steps"]
    return {"steps": steps, "peak MB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10}


def rubble(side):
    """A cube of mixed stone, with holes so that its route does not repeat itself."""
    palette = [AIR, *map(Block.of, ("stone", "andesite", "cobblestone", "stone_bricks"))]
    return Structure.from_indices(np.random.default_rng(0).integers(5, size=(side,) * 3), palette)


def first_route(structure):
    return train(structure, TrainSettings("routes"), Search(generations=0))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", nargs="?", choices=["fleet", "large", "steps"])
    parser.add_argument("--steps", type=int, default=MAX_STEPS)
    asked = parser.parse_args()
    part, passed = asked.part, True
    if part == "steps":
        with tempfile.TemporaryDirectory() as state:
            return print(asyncio.run(run_steps(asked.steps, Path(state))))
    for name in [part] if part else ["fleet", "large"]:
        target = read_structure(example_worlds()["cottage"]) if name == "fleet" else rubble(51)
        program = first_route(target)
        started = time.perf_counter()
        with tempfile.TemporaryDirectory() as state:
            if name == "fleet":
                results = asyncio.run(run_fleet(program, 50, Path(state)))
                passed &= results["verified"] == results["faultless"] == 50
            else:
                results = asyncio.run(run_large(program, Path(state)))
                passed &= results["faultless"]
                passed &= results["most bytes on the turtle's disk"] < CAPACITY
        results["seconds"] = round(time.perf_counter() - started)
        print(f"{name}:", *(f"  {what}: {value:,}" for what, value in results.items()), sep="\n")
    sys.exit(not passed)


if __name__ == "__main__":
    main()
