"""Finishing half-built structures, and the time that planning again takes.

    python benchmarks/continuing.py [../shared] [--generations 6] [--only NAME ...]

Each build is cut off at a third and at two thirds of its route, and of its height. A figure is the
actions for each block left, over those for each block of the fresh build; in brackets are the
blocks left, and the sound ones that it lifts. It exits 1 if a result is not exact.
"""

import argparse
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from turtlegp import (
    Program,
    Search,
    Site,
    Structure,
    TrainSettings,
    read_structure,
    simulate,
    train,
)
from turtlegp.game.compare import compare
from turtlegp.game.states import same_state
from turtlegp.planning.first_plan import own_cells
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner

SHARES = (1 / 3, 2 / 3)
FAILED = "not exact"


def cut_by_route(program: Program, share: float) -> Structure:
    steps = program.body.steps
    body = replace(program.body, steps=steps[: int(share * len(steps))])
    return simulate(replace(program, body=body)).world.to_structure()


def cut_by_height(program: Program, share: float) -> Structure:
    target = program.target
    cells = target.cells * (np.arange(target.size[1]) < round(share * target.size[1]))[:, None]
    return target.with_cells(cells, target.palette)


def finish(drawn: Structure, fresh: Program, standing: Structure, search: Search) -> str:
    site = Site(drawn.size).with_standing(standing)
    program = train(drawn, TrainSettings("routes", site=site), search)
    result = simulate(program, trace=True)
    lost = sum(len(c.cells) for c in program.caveats) - sum(len(c.cells) for c in fresh.caveats)
    if not result.exact or lost > 0:
        return FAILED
    differences = compare(fresh.target, standing)
    left = len(differences.missing + differences.wrong_block + differences.wrong_state)
    lifted = sum(same_state(fresh.target[cell], block) for cell, block in result.dug.items())
    usual = simulate(fresh).actions / fresh.target.block_count
    return f"{result.actions / left / usual:.2f} ({left:,}{f', lifts {lifted}' * bool(lifted)})"


def time_to_plan_again(fresh: Program) -> str:
    planner, target, seconds = Planner(), fresh.target, []
    half = Site(target.size).with_standing(cut_by_route(fresh, 0.5))
    for site in (Site(target.size), half):
        started = time.process_time()
        planner.build(site, target, Means(own=own_cells(site, target))).program()
        seconds.append(time.process_time() - started)
    return f"{seconds[1]:.2f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=Path("../shared"))
    parser.add_argument("--generations", type=int, default=6)
    parser.add_argument("--only", nargs="+", metavar="NAME")
    arguments = parser.parse_args()
    print("| Build | Route 1/3 | Route 2/3 | Height 1/3 | Height 2/3 | New plan, half built |")
    print("|---" * 6 + "|")
    failures = 0
    for path in sorted((arguments.folder / "schematics" / "builds").iterdir()):
        if arguments.only and path.stem not in arguments.only:
            continue
        drawn, search = read_structure(path), Search(generations=arguments.generations)
        fresh = train(drawn, TrainSettings("routes"), search, path.stem)
        cuts = [cut(fresh, share) for cut in (cut_by_route, cut_by_height) for share in SHARES]
        cells = [finish(drawn, fresh, standing, search) for standing in cuts]
        print(f"| {' | '.join([path.stem, *cells, time_to_plan_again(fresh)])} |", flush=True)
        failures += cells.count(FAILED)
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
