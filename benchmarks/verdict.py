"""The game time until a verdict, with real blocks, a chest and one turtle, against Opus's time.

    python benchmarks/verdict.py [../shared] [--seconds 10 | --generations N] [--only NAME ...]

Each build goes through the bridge to the virtual turtle with a quick check. The same turtle then
surveys its surface, and then all of it. Opus's time is its actions at 8 ticks each, for one
material, no trips and no check. It exits 1 if a build does not stand, or is not verified.
"""

import argparse
import asyncio
import json
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from bridge.hub import SEARCH_SECONDS, VIRTUAL, Bridge
from bridge.settings import BridgeSettings
from turtlegp import Program, Search, TrainSettings, read_structure, simulate, train
from turtlegp.game.compare import compare
from turtlegp.game.inventory import ANIMATION_TICKS
from turtlegp.planning.checks.estimates import estimate
from turtlegp.text import game_time

# Of release 0afdf9e. Building is the exported file's ticks with a chest, after 10 s of search, from
# its docs/benchmarks.md. Its surveys were run in its simulator, with no trips for fuel.
BASELINE = ("building", "surface", "surface seen", "full", "full seen")
RELEASED = {
    "tiny-house": (1_440, 1_469, 64, 1_525, 133),
    "helicopter": (2_090, 2_648, 104, 4_690, 802),
    "villager-hut": (1_740, 1_809, 115, 1_781, 149),
    "igloo-island": (2_510, 2_952, 139, 4_944, 688),
    "wall-tower": (5_210, 4_256, 243, 6_711, 887),
    "statue": (5_470, 4_699, 264, 6_743, 999),
    "desert-house": (7_790, 4_231, 204, 6_316, 764),
    "stilt-hut": (16_410, 15_501, 871, 29_038, 4_782),
    "town-house": (16_220, 8_080, 464, 11_387, 1_563),
    "spire-house": (18_590, 17_601, 926, 32_544, 5_152),
    "windmill": (25_800, 14_169, 821, 23_987, 3_667),
    "big-oak-tree": (36_680, 25_703, 1_221, 66_387, 11_411),
    "manor-house": (73_180, 24_579, 1_479, 64_317, 11_997),
}


async def measure(program: Program, surveys: bool, by_clock: bool) -> Counter:
    prediction = simulate(program)
    counts = Counter(
        blocks=program.target.block_count,
        building=prediction.ticks,
        inspecting=simulate(program, inspecting=True).ticks,
    )
    for verdict, expected in estimate(program, prediction=prediction).items():
        counts[f"{verdict} foretold"] = (
            expected.ticks if verdict == "quick" else expected.check_ticks
        )
    async with Bridge(BridgeSettings()) as bridge:
        seconds = SEARCH_SECONDS if by_clock else 0
        job = await bridge.deploy(program, VIRTUAL, check="quick", search_seconds=seconds)
        site, before = bridge.virtual_site(job), 0
        for check in ("quick", "surface", "full") if surveys else ("quick",):
            if check != "quick":
                await bridge.verify(job, surface=check == "surface")
            ended = await bridge.wait(job)
            if not (ended["verified"] and compare(program.target, site.turtle.structure()).exact):
                sys.exit(f"{program.name} fails its {check} check. {ended['reason'] or ''}")
            report = bridge.report(job)
            counts[check], before = site.total_ticks - before, site.total_ticks
            counts[f"{check} seen"] = report["seen"]["now"][
                "cells" if check == "full" else "blocks"
            ]
            counts["in doubt"] += len(report["in_doubt"])
    return counts


def change(counts: Counter, part: str, whole: str) -> str:
    return f"{counts[part] / counts[whole] - 1:+.1%}"


def verdict_row(counts: Counter) -> dict[str, str]:
    return {
        "Blocks": f"{counts['blocks']:,}",
        "Building": game_time(counts["building"]),
        "Against the release": change(counts, "building", "released building"),
        "Looks when placed": change(counts, "inspecting", "building"),
        "Quick check": change(counts, "quick", "inspecting"),
        "Verdict": game_time(counts["quick"]),
        "Opus": f"{counts['quick'] / counts['opus']:.3f}",
        "Estimate": change(counts, "quick foretold", "quick"),
        "Out of reach": f"{counts['in doubt']:,}",
    }


def survey_row(counts: Counter) -> dict[str, str]:
    row = {}
    for check, unit in (("surface", "Blocks"), ("full", "Cells")):
        seen = f"{check} seen"
        row[check.title()] = game_time(counts[check])
        row[f"{check.title()}, against the release"] = change(counts, check, f"released {check}")
        row[f"{check.title()}, estimate"] = change(counts, f"{check} foretold", check)
        row[f"{unit} seen (released)"] = f"{counts[seen]:,} ({counts[f'released {seen}']:,})"
    return row


def print_table(builds: dict[str, Counter], row_of: Callable[[Counter], dict[str, str]]) -> None:
    total = sum(builds.values(), Counter())
    headings = ["Build", *row_of(total)]
    print(f"\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    for name, counts in {**builds, "**All**": total}.items():
        print(f"| {' | '.join([name, *row_of(counts).values()])} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=Path("../shared"))
    budget = parser.add_mutually_exclusive_group()
    budget.add_argument("--seconds", type=float, default=10, help="of each build's search")
    budget.add_argument("--generations", type=int)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=RELEASED, default=RELEASED, metavar="NAME")
    parser.add_argument("--no-surveys", action="store_true", help="only the quick check")
    asked = parser.parse_args()
    folder = asked.folder / "schematics"
    if not (folder / "manifest.json").is_file():
        parser.error(f"there is no manifest.json in {folder}")
    manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
    entries = {Path(entry["file"]).stem: entry for entry in manifest if entry.get("peer_actions")}
    builds = {}
    for name in asked.only:
        print(name, file=sys.stderr)
        schematic = read_structure(folder / entries[name]["file"])
        seconds = asked.seconds if asked.generations is None else None
        search = Search(seconds, asked.generations, asked.seed)
        program = train(schematic, TrainSettings(), search, name)
        builds[name] = counts = asyncio.run(
            measure(program, not asked.no_surveys, seconds is not None)
        )
        counts["opus"] = ANIMATION_TICKS * entries[name]["peer_actions"]["opus"]
        for figure, value in zip(BASELINE, RELEASED[name], strict=True):
            counts[f"released {figure}"] = value
    print_table(builds, verdict_row)
    if not asked.no_surveys:
        print_table(builds, survey_row)


if __name__ == "__main__":
    main()
