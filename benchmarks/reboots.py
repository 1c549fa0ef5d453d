"""A reboot in every move and turn of a job, alone and with a second while the turtle recovers.

    python benchmarks/reboots.py [--within 6] [--targets pyramid shed] [--turtles 1 2 3]

The job is a build, and after some blocks are removed a survey and a repair, with no GPS. It has a
chest or just the items that it needs, and fuel that counts or does not. Each reboot comes before or
after its action takes effect, and the second 0 to WITHIN - 1 actions later. In a swarm every
turtle is struck so. Exits 1 unless every job ends exact and unaided, with no collision, and knows
where its turtles are.
"""

import argparse
import asyncio
import re
import sys
from dataclasses import replace
from itertools import product

from bridge.hub import Bridge
from bridge.jobs.virtual_site import setup_for, turtles_of
from bridge.settings import BridgeSettings
from turtlegp import Search, TrainSettings, simulate, train
from turtlegp.game.compare import compare
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

MOMENTS = ("queued", "unseen")
PATIENCE = 600  # seconds for each job
_JOURNAL = re.compile(r"^turtlegp-journal \d+ \d+ (\S+)$", re.MULTILINE)
_ON_ROUTE = re.compile(r"^at \d+ (\d+) (?:forward|back|up|down|turn\w+) \S+ - -$", re.MULTILINE)


def pyramid():
    """The same from all four sides, before and after the block that is removed."""
    cells = [*product(range(3), [0], range(3)), (1, 1, 1)]
    return Structure.from_blocks((3, 2, 3), dict.fromkeys(cells, Block.of("oak_planks")))


def reboot_in_each_step(turtle, moment, *later):
    """Each of `later` is a number of actions after the first reboot, and a moment.

    Gives the set of steps struck, which grows as the turtle works.
    """
    append, struck, legs = turtle.disk.append, set(), []

    def striking(handle, text):
        append(handle, text)
        legs.extend(_JOURNAL.findall(text))
        if (found := _ON_ROUTE.search(text)) and (legs[-1], found[1]) not in struck:
            struck.add((legs[-1], found[1]))
            done = turtle.counters.actions
            turtle.faults.pending.clear()
            turtle.reboot_at(done, moment)
            for actions, other in later:
                turtle.reboot_at(done + (moment == "unseen") + actions, other)

    turtle.disk.append = striking
    return struck


async def put_through(target, removed, count, supply, fuel, *reboots):
    """Gives what went wrong, if anything, and the number of reboots."""
    settings = TrainSettings("routes", supply=supply, turtles=count)
    program = train(target, settings, Search(generations=0))
    prediction = simulate(program)
    aboard = dict(prediction.supplies) if supply == "manual" else {}
    setup = replace(setup_for(program, prediction), fuel=fuel, inventory=aboard)
    turtles = turtles_of(replace(setup, id=number) for number in range(count))
    for turtle in turtles:
        reboot_in_each_step(turtle, *reboots)
    async with Bridge(BridgeSettings()) as bridge, asyncio.timeout(PATIENCE):
        running = [asyncio.create_task(turtle.run(bridge.install_line)) for turtle in turtles]
        try:
            while len(bridge.turtles()) < count:
                await asyncio.sleep(0.01)
            job = await bridge.wait(await bridge.deploy(program, verify=False, search_seconds=0))
            if job["state"] == "done":
                for cell in removed:
                    turtle.remove_block(cell)
                await bridge.verify(job["id"], repair=True)
                job = await bridge.wait(job["id"])
        finally:
            for task in running:
                task.cancel()
            await asyncio.wait(running)
    stands = compare(program.target, turtle.structure()).exact and not turtle.stray_cells()
    known = [each["pose"] for each in sorted(job["workers"], key=lambda each: each["turtle"])]
    is_right = job["verified"] and stands and known == [[*each.pose] for each in turtles]
    trouble = None if is_right else job["reason"] or "It has gone astray."
    return next(iter(turtle.world.collisions), trouble), sum(t.counters.reboots for t in turtles)


def main():
    from bridge_faults import shed

    targets = {
        "pyramid": (pyramid(), [(1, 1, 1)]),
        "shed": (shed(), [(1, 0, 0), (2, 1, 2), (2, 2, 2), (4, 3, 1), (0, 1, 0)]),
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--within", type=int, default=6)
    parser.add_argument("--targets", nargs="+", choices=targets, default=["pyramid"])
    parser.add_argument("--turtles", nargs="+", type=int, default=[1])
    asked = parser.parse_args()
    seconds = [(), *([later] for later in product(range(asked.within), MOMENTS))]
    jobs = failures = reboots = 0
    for name, *means in product(asked.targets, asked.turtles, ("chest", "manual"), (5000, None)):
        for moment, later in product(MOMENTS, seconds):
            trouble, count = asyncio.run(put_through(*targets[name], *means, moment, *later))
            jobs, failures, reboots = jobs + 1, failures + bool(trouble), reboots + count
            if trouble:
                print(f"{name}, {means}, {moment} {later}: {trouble}", flush=True)
    print(f"Finished unaided: {jobs - failures} of {jobs} jobs, through {reboots:,} reboots")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
