"""What surveys cost, and how many vanished blocks a repair can put back.

Usage: python benchmarks/verification.py [FOLDER]   (it holds schematics/builds; default ../shared)
"""

import random
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from bridge.verification.airspace import Airspace
from bridge.verification.repair import Means, plan_repair
from bridge.verification.report import Report
from bridge.verification.sightings import Seen, Sightings
from turtlegp.game.buildable import buildable
from turtlegp.game.geometry import HOME, Cell, neighbour
from turtlegp.game.inventory import ANIMATION_TICKS, FUEL_LIMIT
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.language.tree import Op, Sequence
from turtlegp.site.site import Site
from turtlegp.site.world import World
from turtlegp.structures.block import AIR, COBBLESTONE
from turtlegp.structures.formats import read_structure
from turtlegp.structures.structure import Structure
from turtlegp.text import game_time

TRIALS = 5
TAMPERED = 20


def targets(folder: Path) -> Iterator[tuple[str, Structure]]:
    for path in sorted((folder / "schematics" / "builds").iterdir()):
        yield path.stem, buildable(read_structure(path))[0]
    noise = np.random.default_rng(0).random((64, 64, 64)) < 100_000 / 64**3
    yield "64-cube of noise", Structure.from_indices(noise.astype(np.uint8), (AIR, COBBLESTONE))


def survey_cost(target: Structure, wanted: np.ndarray) -> tuple[str, float]:
    started = time.process_time()
    airspace = Airspace(target)
    tour = airspace.look_round(HOME, np.ones(target.size, bool), wanted)
    ops = tour.ops + airspace.fly_home(tour.end).ops
    seconds = time.process_time() - started
    actions = sum(op < Op.INSPECT for op in ops)
    return f"{actions:,} | {game_time(ANIMATION_TICKS * actions + len(ops) - actions)}", seconds


def visible_blocks(target: Structure) -> list[Cell]:
    airspace = Airspace(target)
    moves = airspace.distances_from(HOME.cell)

    def is_reached(cell: Cell) -> bool:
        return airspace.contains(cell) and moves[airspace.index(cell)] >= 0

    cells = (cell for cell, _ in target.blocks())
    return [cell for cell in cells if any(is_reached(neighbour(cell, face)) for face in range(6))]


def repair_cost(target: Structure) -> tuple[str, float]:
    program, visible = Program(Sequence(()), target, supply="chest"), visible_blocks(target)
    missing = mended = slowest = 0
    for seed in range(TRIALS):
        world = World(Site(target.size, land=target))
        for cell in random.Random(seed).sample(visible, TAMPERED):
            world.dig(cell)
        standing = world.to_structure()
        report = Report(program, Sightings.of_structure(standing, np.full(target.size, Seen.NOW)))
        started = time.process_time()
        leg = plan_repair(report, Means({}, longest_trip=FUEL_LIMIT))
        slowest = max(slowest, time.process_time() - started)
        faults = len(report.differences.missing)
        missing += faults
        if leg and (prediction := simulate(leg, standing)).failure is None:
            mended += faults - sum(map(len, prediction.differences.by_fault().values()))
    return f"{mended} of {missing}", slowest


def main(folder: Path) -> None:
    small = Structure.from_blocks((1, 1, 1), {})
    survey_cost(small, small.cells == 0)  # compiles the kernels
    Airspace(small).rooms()
    print("| Build | Blocks | Full survey, actions | Time | Surface, actions | Time ", end="")
    print("| Planning | Repaired | Planning |\n|---|" + "--:|" * 8)
    for name, target in targets(folder):
        full, seconds = survey_cost(target, np.ones(target.size, bool))
        surface, _ = survey_cost(target, target.cells != 0)
        repaired, slowest = repair_cost(target)
        print(f"| {name} | {target.block_count:,} | {full} | {surface} | {seconds:.2f} ", end="")
        print(f"| {repaired} | {slowest:.2f} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared"))
