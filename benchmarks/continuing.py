"""Finishing half-built structures, and the time that planning again takes.

    python benchmarks/continuing.py [../shared] [--generations 24] [--only NAME ...]

Each build is cut off at a third and at two thirds of its route, and of its height. A figure is the
actions for each block left, over those for each block of the fresh build; in brackets are the
blocks left, and the sound ones that it lifts. Those over 1.25 are then listed with a figure that no
program can beat (see bounds.py), the cases that lift apart. It exits 1 if a result is not exact.
"""

import argparse
import sys
import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from bounds import fewest_actions_for

from turtlegp import (
    Block,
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
from turtlegp.game.geometry import Cell
from turtlegp.game.states import same_state
from turtlegp.planning.first_plan import own_cells
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner

SHARES = (1 / 3, 2 / 3)
GOAL = 1.25
CUTS = ("Route 1/3", "Route 2/3", "Height 1/3", "Height 2/3")


class Case(NamedTuple):
    is_exact: bool
    actions: int
    left: Mapping[Cell, Block]
    lifted: int
    usual: float  # a fresh build's actions for as many blocks

    def __str__(self) -> str:
        lifts = f", lifts {self.lifted}" * bool(self.lifted)
        figure = f"{self.actions / self.usual:.2f} ({len(self.left):,}{lifts})"
        return figure if self.is_exact else "not exact"


def cut_by_route(program: Program, share: float) -> Structure:
    steps = program.body.steps
    body = replace(program.body, steps=steps[: int(share * len(steps))])
    return simulate(replace(program, body=body)).world.to_structure()


def cut_by_height(program: Program, share: float) -> Structure:
    target = program.target
    cells = target.cells * (np.arange(target.size[1]) < round(share * target.size[1]))[:, None]
    return target.with_cells(cells, target.palette)


def finish(drawn: Structure, fresh: Program, standing: Structure, search: Search) -> Case:
    site = Site(drawn.size).with_standing(standing)
    program = train(drawn, TrainSettings("routes", site=site), search)
    result = simulate(program)
    lost = sum(len(c.cells) for c in program.caveats) - sum(len(c.cells) for c in fresh.caveats)
    differences = compare(fresh.target, standing)
    cells = differences.missing + differences.wrong_block + differences.wrong_state
    lifted = sum(same_state(fresh.target[cell], block) for cell, block in result.dug.items())
    usual = len(cells) * simulate(fresh).actions / fresh.target.block_count
    left = {cell: fresh.target[cell] for cell in cells}
    return Case(result.exact and lost <= 0, result.actions, left, lifted, usual)


def list_those_over(cases: Mapping[str, Case], heading: str) -> None:
    over = {name: case for name, case in cases.items() if case.actions > GOAL * case.usual}
    print(f"\n{heading}: {len(cases) - len(over)} of {len(cases)} are within {GOAL}.\n")
    print("| Case | Actions | Figure | Fewest possible | Its figure |\n" + "|---" * 5 + "|")
    for name, case in over.items():
        fewest = fewest_actions_for(case.left)
        assert fewest <= case.actions, f"the bound for {name} is wrong"
        counts = (f"{n:,} | {n / case.usual:.2f}" for n in (case.actions, fewest))
        print(f"| {' | '.join([name, *counts])} |", flush=True)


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
    parser.add_argument("--generations", type=int, default=24)
    parser.add_argument("--only", nargs="+", metavar="NAME")
    arguments = parser.parse_args()
    print(f"| Build | {' | '.join(CUTS)} | New plan, half built |")
    print("|---" * 6 + "|")
    cases: dict[str, Case] = {}
    for path in sorted((arguments.folder / "schematics" / "builds").iterdir()):
        if arguments.only and path.stem not in arguments.only:
            continue
        drawn, search = read_structure(path), Search(generations=arguments.generations)
        fresh = train(drawn, TrainSettings("routes"), search, path.stem)
        cuts = [cut(fresh, share) for cut in (cut_by_route, cut_by_height) for share in SHARES]
        row = [finish(drawn, fresh, standing, search) for standing in cuts]
        print(
            f"| {' | '.join([path.stem, *map(str, row), time_to_plan_again(fresh)])} |", flush=True
        )
        cases |= {f"{path.stem}, {cut.lower()}": case for cut, case in zip(CUTS, row, strict=True)}
    list_those_over({name: case for name, case in cases.items() if not case.lifted}, "With no lift")
    list_those_over({name: case for name, case in cases.items() if case.lifted}, "With lifts")
    sys.exit(0 if all(case.is_exact for case in cases.values()) else 1)


if __name__ == "__main__":
    main()
