"""Build on land that the game has generated, with --clear, on the virtual turtle.

    python benchmarks/real_land.py [../shared] [--only N ...] [--ways save blind ...] [--seconds 2]
    python benchmarks/real_land.py --spots 100 [--seed 0]

The first builds the cottage on the sites of saves/manifest.json; the second, seeded builds on
seeded spots of those saves. A run is right if the box then holds the target and nothing outside it
differs, but for plants and snow that the turtle has passed through. It exits 1 if any is not;
a file exported blind may instead say that it is not.

Clearing is the actions beyond those of the same build in an emptied box, for each block dug.
Scouting is a blind run's actions beyond those from the save, for each column of the box.
"""

import argparse
import asyncio
import json
import random
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from bridge.hub import VIRTUAL, Bridge
from bridge.settings import BridgeSettings
from bridge.virtual import Setup, VirtualTurtle
from turtlegp.briefing.siting import Siting
from turtlegp.errors import InputError
from turtlegp.evolution.search import Search
from turtlegp.evolution.train import TrainSettings, train
from turtlegp.game.compare import compare
from turtlegp.game.geometry import HEADING_NAMES, neighbour
from turtlegp.game.inventory import COAL
from turtlegp.game.traits import DOWN, is_liquid, is_replaceable
from turtlegp.language.lua import export_lua
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.resources import example_worlds
from turtlegp.site.site import Site
from turtlegp.structures.formats import read_structure
from turtlegp.structures.saves import open_save
from turtlegp.structures.saves.region import saved_chunks
from turtlegp.structures.structure import Structure
from turtlegp.targets.preparation import Preparation, prepare

# The last is a file exported with --clear alone, which knows nothing of the land.
WAYS = ("save", "blind", "exported", "exported-blind")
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


async def bridged(program: Program, spot: Spot, blind: bool, seconds: float) -> tuple:
    async with Bridge(BridgeSettings()) as bridge:
        job_id = await bridge.deploy(
            program, VIRTUAL, verify=False, land=spot.land, search_seconds=seconds
        )
        job, turtle = await bridge.wait(job_id), bridge.virtual_site(job_id).turtle
        spent = turtle.counters.actions
        if job["state"] == "done":
            await bridge.verify(job_id, repair=True, world=None if blind else spot.siting.world)
            job = await bridge.wait(job_id)
        report = bridge.report(job_id) or {"lines": []}
        said = None if job["verified"] else job["reason"] or " ".join(report["lines"][1:4])
        return turtle, (await bridge.program(job_id)).target, spent, said


def exported(program: Program, spot: Spot) -> tuple:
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
    return turtle, program.target, turtle.counters.actions, said


def troubles_of(turtle: VirtualTurtle, target: Structure) -> list[str]:
    faults = compare(target, turtle.structure()).by_fault()
    outside = Counter(
        f"{before.name} to {now.name}".replace("minecraft:", "")
        for before, now in turtle.world.changes_outside().values()
        if not (now.is_air and is_replaceable(before) and not is_liquid(before))
    )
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
                turtle, target, spent, said = exported(program, spot)
            else:
                running = bridged(program, spot, way == "blind", seconds)
                turtle, target, spent, said = asyncio.run(running)
            troubles = troubles_of(turtle, target)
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
        print(f"Right, {way}: {totals[way]} of {totals['spots']}", end="; ")
        print(f"{totals[way, 'told']} of the rest said that they were not")
    if totals["dug"]:
        print(f"Clearing: {totals['clearing'] / totals['dug']:.2f} actions for each block dug")
    if totals["columns"]:
        print(f"Scouting: {totals['scouting'] / totals['columns']:.2f} actions for each column")
    totals["exported-blind"] += totals["exported-blind", "told"]
    return int(any(totals[way] < totals["spots"] for way in asked.ways))


if __name__ == "__main__":
    sys.exit(main())
