"""Jobs that meet what their plan did not foresee: wrong rules, lacking items, storage and land.

    python benchmarks/bridge_adapting.py rules|withheld|storage|scouting [--builds NAME ...]
                                         [--only RULE_OR_ITEM ...] [--shared ../shared]

Each turtle connects as a real one does, and but for scouting the bridge is not told which way it
faces. Every outcome is read from the virtual world. Exits 1 if one falls short.
"""

import argparse
import asyncio
import json
import sys
from contextlib import asynccontextmanager
from dataclasses import replace
from pathlib import Path

from bridge.hub import Bridge
from bridge.jobs import pilot
from bridge.jobs.virtual_site import setup_for
from bridge.settings import BridgeSettings
from bridge.virtual import WRONG_RULES, VirtualTurtle
from turtlegp.evolution.search import Search
from turtlegp.evolution.train import TrainSettings, train
from turtlegp.game.buildable import buildable
from turtlegp.game.compare import compare
from turtlegp.game.inventory import COAL
from turtlegp.game.items import shopping_list
from turtlegp.language.prediction import simulate
from turtlegp.resources import example_worlds
from turtlegp.site.from_save import find_home, site_at
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.formats import read_structure
from turtlegp.structures.structure import Structure

MOST_TIME = 1.2  # of the usual, under a wrong rule
MOST_SCOUTING = 1.5  # actions more for each column
BUILDS = {
    "rules": ["cottage", "town-house"],
    "withheld": ["cottage", "town-house"],
    "storage": ["manor-house"],
    "scouting": ["cottage"],
}


def first_route(structure, **settings):
    return train(structure, TrainSettings("routes", **settings), Search(generations=0))


@asynccontextmanager
async def job_on(program, verify=True, **changes):
    turtle = VirtualTurtle(replace(setup_for(program, simulate(program)), **changes))
    async with Bridge(BridgeSettings()) as bridge:
        running = asyncio.create_task(turtle.run(bridge.install_line))
        try:
            while not bridge.turtles():
                await asyncio.sleep(0.01)
            yield bridge, await bridge.deploy(program, verify=verify, search_seconds=0), turtle
        finally:
            running.cancel()
            await asyncio.wait([running])


async def finished(program, **changes):
    async with job_on(program, **changes) as (bridge, job, turtle):
        return await bridge.wait(job), turtle


def faults_of(target, turtle):
    faults = compare(target, turtle.structure()).by_fault().values()
    return [cell for cells in faults for cell in cells] + turtle.stray_cells()


def with_machines(structure):
    """A mod's blocks in place of the first six that stand free on the ground's level."""
    blocks = dict(structure.blocks())
    length, height, width = structure.size
    for z, facing in enumerate(["north", "south", "east", "west", "north", "west"][:width]):
        blocks[length + 1, 0, z] = Block.of("mekanism:crusher", facing=facing)
    return Structure.from_blocks((length + 2, height, width), blocks)


async def rules(name, structure, only):
    usual = {}
    for number, rule_name in enumerate(only or WRONG_RULES):
        rule, is_modded = WRONG_RULES[rule_name], rule_name == "mod_facing"
        if rule_name in ("move_fuel", "turn_ticks"):  # no rules of placement
            continue
        if is_modded not in usual:
            program = first_route(with_machines(structure) if is_modded else structure)
            usual[is_modded] = program, (await finished(program))[1].world.ticks
        program, usual_ticks = usual[is_modded]
        facing = ("east", "south", "west", "north")[number % 4]
        job, turtle = await finished(program, wrong_rules=[rule_name], facing=facing)
        faults, target = faults_of(program.target, turtle), program.target
        avoidable = sum(rule.allows(target[cell]) for cell in faults)
        time = turtle.world.ticks / usual_ticks
        is_honest = job["verified"] == (not faults)
        yield (
            not avoidable and is_honest and time <= MOST_TIME,
            f"{name} | {rule_name} | {len(faults) - avoidable} not possible | {avoidable} wrong "
            f"| {time:.2f} of the time | {job['reason'] or ' '.join(job['learned'])}",
        )


async def withhold(program, item):
    target = program.target
    needing = [item in dict(shopping_list(_alone(block))) for block in target.palette]
    rest = target.with_cells(
        target.cells, [AIR if n else b for n, b in zip(needing, target.palette, strict=True)]
    )
    async with job_on(program, without=[item]) as (bridge, job, turtle):
        while (now := bridge.job(job))["state"] == "running" and (
            now["steps"] or now["waiting"] != "supplies"
        ):
            await asyncio.sleep(0.02)
        differences = compare(buildable(rest)[0], turtle.structure())
        outcome = {"rest built": not differences.missing, "named": [*now["lacking"]] == [item]}
        turtle.player.bring(item)
        verified = (await bridge.wait(job))["verified"]
    return outcome | {"exact": bool(verified) and not faults_of(target, turtle)}


def _alone(block):
    return Structure.from_blocks((1, 1, 1), {(0, 0, 0): block})


async def withheld(name, structure, only):
    program = first_route(structure)
    for item, _ in shopping_list(program.target):
        if not only or item.partition(":")[2] in only:
            outcome = await withhold(program, item)
            yield all(outcome.values()), f"{name} | {item} | {outcome}"


async def storage(name, structure, only):
    program = first_route(structure)
    # No player comes, so the coal for the survey is there from the start.
    stock = dict(simulate(program).supplies)
    stock[COAL] += 128
    for kind in only or ("chests", "network"):
        job, turtle = await finished(program, storage=kind, chest=stock, player={})
        is_exact = job["verified"] and not faults_of(program.target, turtle)
        visits, ticks = turtle.player.visits, turtle.world.ticks
        yield is_exact and not visits, f"{name} | {kind} | {visits} visits | {ticks:,} ticks"


async def scouting(name, structure, sites):
    """Against the same build, planned from the save."""
    blind = first_route(structure, clear=True, site=Site(structure.size).unexplored())
    for save, at in sites:
        land = site_at(find_home(save, at), structure.size)
        shown = first_route(structure, clear=True, site=land)
        async with job_on(blind, verify=False, site=land) as (bridge, job, turtle):
            await bridge.wait(job)
            more = turtle.counters.actions - simulate(shown).actions
            await bridge.verify(job, repair=True)
            ended = await bridge.wait(job)
        more /= structure.size[0] * structure.size[2]
        wrong = compare(shown.target, turtle.structure()).by_fault().values()
        is_exact = ended["verified"] and not any(wrong)
        verdict = "exact" if is_exact else ended["reason"] or "not exact"
        yield (
            is_exact and more <= MOST_SCOUTING,
            f"{name} | {save.name} {at} | {verdict} | {more:.2f} actions more for each column "
            f"| {len(turtle.stray_cells())} changed outside",
        )


async def run(asked):
    shared = {path.stem: path for path in (asked.shared / "schematics" / "builds").glob("*")}
    only, passed = asked.only, True
    if asked.part == "scouting":
        sites = json.loads((asked.shared / "saves" / "manifest.json").read_text())["sites"]
        chosen = (site for site in sites if not only or site["at"] in only)
        only = [(asked.shared / "saves" / site["save"], site["at"]) for site in chosen]
    part = {"rules": rules, "withheld": withheld, "storage": storage, "scouting": scouting}
    for name in asked.builds or BUILDS[asked.part]:
        structure = read_structure((shared | example_worlds())[name])
        async for is_met, line in part[asked.part](name, structure, only):
            passed &= bool(is_met)
            print("ok   " if is_met else "SHORT", line, flush=True)
    return passed


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=BUILDS)
    parser.add_argument("--builds", nargs="+")
    parser.add_argument("--only", nargs="+")
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    # The virtual player brings an item at once or never, so there is no point in waiting.
    pilot.SUPPLY_SECONDS, pilot.POLL_SECONDS = 0.5, 0.05
    sys.exit(not asyncio.run(run(parser.parse_args())))


if __name__ == "__main__":
    main()
