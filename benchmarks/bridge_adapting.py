"""Jobs that meet what their plan did not foresee: wrong rules, lacking items, storage and land.

    python benchmarks/bridge_adapting.py rules|withheld|storage|scouting [--builds NAME ...]
                                         [--only RULE_OR_ITEM ...] [--shared ../shared]
                                         [--borrow-ground]

Each turtle connects as a real one does, and but for scouting the bridge is not told which way it
faces. Every outcome is read from the virtual world. Exits 1 if one falls short.
"""

import argparse
import asyncio
import json
import math
import sys
from contextlib import asynccontextmanager
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

from bridge.hub import Bridge
from bridge.jobs import pilot
from bridge.jobs.virtual_site import setup_for
from bridge.settings import BridgeSettings
from bridge.virtual import WRONG_RULES, VirtualTurtle
from bridge.virtual.world.directions import COMPASS, OPPOSITE, around, beside
from bridge.virtual.world.items import Catalogue
from bridge.virtual.world.level import GRASS, TURTLE, Level
from bridge.virtual.world.placing import placement
from bridge.virtual.wrong_rules import misplaced
from turtlegp.evolution.search import Search
from turtlegp.evolution.train import TrainSettings, train
from turtlegp.game.buildable import buildable
from turtlegp.game.compare import compare
from turtlegp.game.inventory import COAL
from turtlegp.game.items import shopping_list
from turtlegp.game.states import same_state
from turtlegp.language.prediction import simulate
from turtlegp.resources import example_worlds
from turtlegp.site.from_save import find_home, site_at
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, COBBLESTONE, Block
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


def can_come_last(cell, standing, wrong_rules, floor):
    """Whether the virtual world gives that block among the others, by any click.

    Each other cell from `floor` up may hold air or a temporary block.
    """
    wanted = standing[cell]
    others = {c: block for c, block in standing.items() if c != cell}
    free = {c for c in around(cell) if c[1] >= floor} - others.keys()
    held = Catalogue().block_of(wanted.name)
    for heading, side in ((h, side) for h in COMPASS for side in (h, "up", "down")):
        turtle = beside(cell, OPPOSITE[side])
        spare = sorted(free - {turtle})
        for fill in product((AIR, COBBLESTONE), repeat=len(spare)) if turtle in free else ():
            blocks = others | dict(zip(spare, fill, strict=True)) | {turtle: TURTLE}
            level = Level(lambda c, blocks=blocks: blocks.get(c, GRASS if c[1] < floor else AIR))
            is_alone = all(level.block_at(c).is_air for c in around(cell) if c != turtle)
            placed = misplaced(placement(level, held, turtle, heading, side), wrong_rules, is_alone)
            if cell in placed and same_state(wanted, placed[cell]):
                return True
    return False


def has_order(blocks, wrong_rules, floor):
    """However often blocks are lifted, one is placed last. Without it the others have more room."""
    standing = dict(blocks)
    while standing:
        last = next((c for c in standing if can_come_last(c, standing, wrong_rules, floor)), None)
        if last is None:
            return False
        del standing[last]
    return True


def has_no_order(cell, program, faults, rule_name):
    """Whether the rule keeps it from being right together with its like that are right near it."""
    target, concerns = program.target, WRONG_RULES[rule_name].concerns
    if target[cell].get("hinge"):  # another door turns it, which the search does not try
        return False
    near = (c for c, block in target.blocks() if concerns(block) and math.dist(c, cell) <= 2)
    standing = {c: target[c] for c in near if c not in faults or c == cell}
    floor = -1 if program.borrow_ground else 0
    return has_order(standing, [], floor) and not has_order(standing, [rule_name], floor)


async def rules(name, structure, only, **settings):
    usual = {}
    for number, rule_name in enumerate(only or WRONG_RULES):
        rule, is_modded = WRONG_RULES[rule_name], rule_name == "mod_facing"
        if rule_name in ("move_fuel", "turn_ticks"):  # no rules of placement
            continue
        if is_modded not in usual:
            program = first_route(with_machines(structure) if is_modded else structure, **settings)
            usual[is_modded] = program, (await finished(program))[1].world.ticks
        program, usual_ticks = usual[is_modded]
        facing = ("east", "south", "west", "north")[number % 4]
        job, turtle = await finished(program, wrong_rules=[rule_name], facing=facing)
        faults, target = faults_of(program.target, turtle), program.target
        allowed = [cell for cell in faults if rule.allows(target[cell])]
        avoidable = sum(not has_no_order(cell, program, faults, rule_name) for cell in allowed)
        time = turtle.world.ticks / usual_ticks
        is_honest = job["verified"] == (not faults)
        yield (
            not avoidable and is_honest and time <= MOST_TIME,
            f"{name} | {rule_name} | {len(faults) - len(allowed)} by no click "
            f"| {len(allowed) - avoidable} in no order | {avoidable} wrong "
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
    ruled = partial(rules, borrow_ground=asked.borrow_ground)
    part = {"rules": ruled, "withheld": withheld, "storage": storage, "scouting": scouting}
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
    parser.add_argument("--borrow-ground", action="store_true")
    # The virtual player brings an item at once or never, so there is no point in waiting.
    pilot.SUPPLY_SECONDS, pilot.POLL_SECONDS = 0.5, 0.05
    sys.exit(not asyncio.run(run(parser.parse_args())))


if __name__ == "__main__":
    main()
