"""Build on land that the game has generated, with --clear, on the virtual turtle.

    python benchmarks/real_land.py [../shared] [--only N ...] [--ways save blind ...] [--seconds 2]
    python benchmarks/real_land.py --spots 100 [--seed 0]

The first builds the cottage on the sites of saves/manifest.json; the second, seeded builds on
seeded spots of those saves. A run is right if the box then holds the plan, and outside it only
grass has gone, or a plant or snow whose hold was dug or has decayed. It exits 1 if any is not;
a file exported blind may instead say that it is not.

Clearing is the actions beyond those of the same build in an emptied box, for each block dug.
Scouting is a blind run's actions beyond those from the save, for each column of the box.
"""

import argparse
import asyncio
import json
import random
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from bridge.hub import VIRTUAL, Bridge
from bridge.settings import BridgeSettings
from bridge.virtual import Setup, VirtualTurtle
from turtlegp.briefing.digging import digging_lines
from turtlegp.briefing.siting import Siting
from turtlegp.errors import InputError
from turtlegp.evolution.search import Search
from turtlegp.evolution.train import TrainSettings, train
from turtlegp.game.compare import compare
from turtlegp.game.fluids import WATER, holds_water
from turtlegp.game.geometry import HEADING_NAMES, Cell, neighbour
from turtlegp.game.inventory import COAL
from turtlegp.game.support import holding_faces
from turtlegp.game.traits import DOWN, GRASSES, Body, neighbour_class, other_half
from turtlegp.language.lua import export_lua
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.planning.banks import KEEPS_OUT, KEEPS_UP
from turtlegp.resources import example_worlds
from turtlegp.site.site import Site
from turtlegp.structures.block import Block
from turtlegp.structures.formats import read_structure
from turtlegp.structures.saves import open_save
from turtlegp.structures.saves.region import saved_chunks
from turtlegp.structures.structure import Structure
from turtlegp.targets.preparation import Preparation, prepare

# The last is a file exported with --clear alone, which knows nothing of the land.
WAYS = ("save", "blind", "exported", "exported-blind")
_OF_THE_OUTSIDE = re.compile("will fall|may decay|may come down")
SEEDED_BUILDS = (
    *("tiny-house.litematic", "villager-hut.schem", "desert-house.nbt", "statue.nbt"),
    *("wall-tower.nbt", "helicopter.schem", "igloo-island.schem", "town-house.nbt"),
)


@dataclass(frozen=True)
class Spot:
    name: str
    structure: Structure
    siting: Siting
    land: Site

    @classmethod
    def of(cls, file: Path, save: Path, at: str, offset: str | None = None) -> "Spot":
        siting = Siting(world=save, at=at, offset=offset)
        structure, _ = prepare(read_structure(file), Preparation(game_version=siting.game_version))
        name = f"{file.stem}, {save.name}, {at}" + (f", offset {offset}" if offset else "")
        return cls(name, structure, siting, siting.land(structure))


class Outcome(NamedTuple):
    turtle: VirtualTurtle
    program: Program  # with its target as the job has fitted it to the land
    actions: int  # up to the end of the build
    said: str | None  # if that is not "all is right"
    missed: int = 0  # blocks of land that were left for the repair


def listed_spots(saves: Path) -> Iterator[Spot]:
    for site in json.loads((saves / "manifest.json").read_text("utf-8"))["sites"]:
        yield Spot.of(example_worlds()["cottage"], saves / site["save"], site["at"])


def seeded_spots(shared: Path, count: int, seed: int) -> Iterator[Spot]:
    """A spot with no ground, or whose box is not all generated, is drawn again."""
    chance = random.Random(seed)
    files = [
        example_worlds()["cottage"],
        *(shared / "schematics/builds" / n for n in SEEDED_BUILDS),
    ]
    saves = [open_save(folder.parent) for folder in sorted(shared.glob("saves/*/region"))]
    chunks = {s.folder: sorted(at for _, at in saved_chunks(s.regions[s.dimension])) for s in saves}
    while count:
        save = chance.choice(saves)
        x, z = (16 * along + chance.randrange(16) for along in chance.choice(chunks[save.folder]))
        file, facing = chance.choice(files), chance.choice(HEADING_NAMES)
        offset = chance.choice((None, None, "0,-1,0"))
        try:
            spot = Spot.of(file, save.folder, f"{x},{save.surface(x, z)},{z},{facing}", offset)
        except InputError:
            continue
        if not spot.land[neighbour(spot.land.home.cell, DOWN)].name.endswith(("air", "barrier")):
            count -= 1
            yield spot


async def bridged(program: Program, spot: Spot, blind: bool, seconds: float) -> Outcome:
    async with Bridge(BridgeSettings()) as bridge:
        job_id = await bridge.deploy(
            program, VIRTUAL, verify=False, land=spot.land, search_seconds=seconds
        )
        job, turtle = await bridge.wait(job_id), bridge.virtual_site(job_id).turtle
        spent, dug = turtle.counters.actions, turtle.structure()
        if job["state"] == "done":
            await bridge.verify(job_id, repair=True, world=None if blind else spot.siting.world)
            job = await bridge.wait(job_id)
        report = bridge.report(job_id) or {"lines": []}
        said = None if job["verified"] else job["reason"] or " ".join(report["lines"][1:4])
        program = await bridge.program(job_id)
        return Outcome(turtle, program, spent, said, len(compare(program.target, dug).extra))


def exported(program: Program, spot: Spot) -> Outcome:
    prediction = simulate(program)
    setup = Setup(
        spot.land.size,
        site=spot.land,
        chest=dict(prediction.supplies),
        player={COAL: 10**4},
        palette=program.target.palette,
    )
    turtle = VirtualTurtle(setup)
    ending = turtle.run_file(export_lua(program, prediction))
    screen = " ".join(turtle.screen.split())
    said = None if "Done." in screen and not ending.error else f"It says: {screen[-160:]}"
    return Outcome(turtle, program, turtle.counters.actions, said)


def lost_outside(turtle: VirtualTurtle) -> tuple[list[str], int]:
    """What has changed there but for grass, and apart from that how many plants lost their hold."""
    world, lost, unheld = turtle.world, [], 0
    changes = world.changes_outside()

    def is_gone(cell: Cell) -> bool:
        was = world.site[cell]
        has_decayed = was.name.endswith("_leaves") and world.block_at(cell).is_air
        return world.site.box.covers(cell) or has_decayed or (cell in changes and is_soft(was))

    for cell, (before, now) in changes.items():
        is_bare = now.is_air or (holds_water(before) and now == WATER)  # as seagrass leaves it
        if is_bare and before.name.endswith(GRASSES):
            continue
        holds = (*holding_faces(before), other_half(before)) if is_soft(before) else ()
        if now.is_air and any(is_gone(neighbour(cell, f)) for f in holds if f is not None):
            unheld += 1
        else:
            lost.append(f"{before.name} to {now.name}".replace("minecraft:", ""))
    return lost, unheld


def is_soft(block: Block) -> bool:
    return neighbour_class(block).body in (Body.REPLACEABLE, Body.SLIGHT)


def troubles_of(turtle: VirtualTurtle, target: Structure) -> list[str]:
    faults = compare(target, turtle.structure()).by_fault()
    outside = Counter(lost_outside(turtle)[0])
    return [
        *(f"{len(cells)} {fault}" for fault, cells in faults.items() if cells),
        *(f"outside, {count} {change}" for change, count in outside.items()),
    ]


def measure(spot: Spot, ways: list[str], seconds: float, totals: Counter) -> list[str]:
    programs: dict[Site, Program] = {}

    def program_for(site: Site) -> Program:
        if site not in programs:
            settings = TrainSettings(engine="routes", clear=True, site=site)
            programs[site] = train(spot.structure, settings, Search(seconds=seconds))
        return programs[site]

    unseen, row, actions = spot.siting.unseen(spot.structure), [spot.name], {}
    for way in ways:
        try:
            program = program_for(unseen if "blind" in way else spot.land)
            if "exported" in way:
                outcome = exported(program, spot)
            else:
                outcome = asyncio.run(bridged(program, spot, way == "blind", seconds))
            turtle, program, spent, said, missed = outcome
            troubles = troubles_of(turtle, program.target)
            if way == "exported-blind":
                totals["as from the save"] += not troubles_of(turtle, program_for(spot.land).target)
        except InputError as refusal:
            said = f"Refused: {refusal}"
            troubles = ["not built"]
        if said and "exported" not in way:
            troubles = troubles or ["not verified"]
        row.append("; ".join([*troubles, *filter(None, [said])]) if troubles else f"{spent:,}")
        totals[way] += not troubles
        totals[way, "told"] += bool(troubles and said)
        if not troubles:
            actions[way] = spent
            totals[way, "banks"] += any(c.reason in (KEEPS_OUT, KEEPS_UP) for c in program.caveats)
            if lost_outside(turtle)[1]:
                lines = digging_lines(program, simulate(program))
                totals[way, "unheld"] += 1
                totals[way, "foretold"] += any(map(_OF_THE_OUTSIDE.search, lines))
            totals[way, "missed"] += missed

    clearing = scouting = ""
    if "save" in actions and (dug := len(simulate(programs[spot.land]).dug)):
        emptied = spot.land.with_standing(Structure.from_blocks(spot.land.size, {}))
        more = actions["save"] - simulate(program_for(emptied)).actions
        totals.update(dug=dug, clearing=more)
        clearing = f"{more / dug:.2f} ({dug:,} dug)"
    if {"save", "blind"} <= actions.keys():
        columns, more = spot.land.size[0] * spot.land.size[2], actions["blind"] - actions["save"]
        totals.update(columns=columns, scouting=more)
        scouting = f"{more / columns:.2f}"
    return [*row, clearing, scouting]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("shared", nargs="?", type=Path, default=Path("../shared"))
    parser.add_argument("--spots", type=int, help="so many seeded ones, not those of the manifest")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", type=int, nargs="+", help="these spots, counted from 1")
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=list(WAYS))
    parser.add_argument("--seconds", type=float, default=2, help="of search, for each plan")
    asked = parser.parse_args()
    spots = (
        seeded_spots(asked.shared, asked.spots, asked.seed)
        if asked.spots
        else listed_spots(asked.shared / "saves")
    )
    totals: Counter = Counter()
    headings = ["", "Spot", *asked.ways, "Clearing", "Scouting"]
    print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    for number, spot in enumerate(spots, 1):
        if not asked.only or number in asked.only:
            totals["spots"] += 1
            row = measure(spot, asked.ways, asked.seconds, totals)
            print(f"| {number} | {' | '.join(row)} |", flush=True)
    print()
    for way in asked.ways:
        print(
            f"Right, {way}: {totals[way]} of {totals['spots']}, "
            f"{totals[way, 'banks']} with a listed bank or dam and "
            f"{totals[way, 'unheld']} where plants or snow outside lost their hold "
            f"({totals[way, 'foretold']} foretold); "
            f"{totals[way, 'told']} of the rest said that they were not"
        )
    if "exported-blind" in asked.ways:
        print(f"Exported blind, the same box as from the save: {totals['as from the save']}")
    if totals["dug"]:
        print(f"Clearing: {totals['clearing'] / totals['dug']:.2f} actions for each block dug")
    if totals["columns"]:
        print(f"Scouting: {totals['scouting'] / totals['columns']:.2f} actions for each column")
        print(f"Blocks that the scout left for the repair: {totals['blind', 'missed']}")
    totals["exported-blind"] += totals["exported-blind", "told"]
    return int(any(totals[way] < totals["spots"] for way in asked.ways))


if __name__ == "__main__":
    sys.exit(main())
