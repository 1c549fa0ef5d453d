"""What surveys cost, and how many vanished blocks a repair can put back.

Usage: python benchmarks/verification.py [FOLDER [NAME ...]]
FOLDER holds schematics/builds; by default it is ../shared.
"""

import random
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from turtlegp.game.buildable import buildable
from turtlegp.game.compare import compare
from turtlegp.game.geometry import Cell, neighbours
from turtlegp.language.prediction import simulate
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.site.site import Site
from turtlegp.site.world import World
from turtlegp.structures.formats import read_structure
from turtlegp.structures.structure import Structure
from turtlegp.text import game_time

TRIALS = 5
TAMPERED = 20


def targets(folder: Path, names: list[str]) -> Iterator[tuple[str, Structure]]:
    for path in sorted((folder / "schematics" / "builds").iterdir()):
        if not names or path.stem in names:
            yield path.stem, buildable(read_structure(path))[0]


def survey_cost(site: Site, wanted: np.ndarray) -> str:
    prediction = simulate(Planner().survey(site, wanted, Means("manual", tank=None)).program())
    return f"{prediction.actions:,} | {game_time(prediction.ticks)}"


def visible_blocks(site: Site) -> list[Cell]:
    reached, touched = [site.home.cell], {site.home.cell}
    for cell in reached:
        for near in neighbours(cell):
            if near not in touched and site.work_area.covers(near):
                touched.add(near)
                reached += [near] * site[near].is_air
    return sorted(cell for cell in touched if site.box.covers(cell) and not site[cell].is_air)


def repair_cost(planner: Planner, site: Site, target: Structure) -> str:
    visible = visible_blocks(site)
    missing = mended = actions = slowest = 0
    for seed in range(TRIALS):
        world = World(site, target.palette)
        for cell in random.Random(seed).sample(visible, TAMPERED):
            if not world.block_at(cell).is_air:
                world.dig(cell)
        started = time.process_time()
        program = planner.build(world.to_site(), target, Means()).program()
        slowest = max(slowest, time.process_time() - started)
        prediction = simulate(program)
        faults = len(compare(target, world.to_structure()).missing)
        left = compare(target, prediction.world.to_structure()).by_fault().values()
        missing, actions = missing + faults, actions + prediction.actions
        mended += 0 if prediction.failure else faults - sum(map(len, left))
    return f"{mended} of {missing} | {actions / missing:.1f} | {slowest:.2f}"


def main(folder: Path, names: list[str]) -> None:
    print("| Build | Blocks | Full survey, actions | Time | Surface, actions | Time ", end="")
    print("| Repaired | Actions each | Planning | All missing, actions |\n|---|" + "--:|" * 9)
    for name, drawn in targets(folder, names):
        planner = Planner()
        plan = planner.build(Site(drawn.size), drawn, Means())
        target = plan.target
        site = Site(target.size).with_standing(target)
        costs = (
            survey_cost(site, np.ones(target.size, bool)),
            survey_cost(site, target.cells != 0),
            repair_cost(planner, site, target),
            f"{simulate(plan.program()).actions:,}",
        )
        print(f"| {name} | {target.block_count:,} | {' | '.join(costs)} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared"), sys.argv[2:])
