"""Each designer at its defaults against random search with as many evaluations, over ten seeds.

python benchmarks/designers.py [--seeds N] [NAME ...]
"""

import argparse
import contextlib
import io
import json
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from bridge import cli
from tests.designers.level.courses import is_playable
from turtlegp.commands.design import DEFAULT_GENERATIONS
from turtlegp.designers.evolution import Designer, evolve
from turtlegp.designers.level.designer import LevelDesigner
from turtlegp.designers.plant.designer import PlantDesigner
from turtlegp.designers.settings import LevelSettings, PlantSettings, TreeSettings
from turtlegp.designers.tree.designer import TreeDesigner
from turtlegp.evolution.search import Search
from turtlegp.structures.formats import write_schem
from turtlegp.structures.structure import Structure


def small_tree() -> Structure:
    designer = TreeDesigner(TreeSettings(length=5))
    return designer.specimen(evolve(designer, Search(generations=25)).champions[-1]).structure


DESIGNERS: dict[str, Callable[[int], Designer]] = {
    "plant": lambda seed: PlantDesigner(PlantSettings()),
    "plant-like": lambda seed: PlantDesigner(PlantSettings(), small_tree()),
    "tree": lambda seed: TreeDesigner(TreeSettings()),
    "tree-flat": lambda seed: TreeDesigner(TreeSettings(), flat=True),
    "level-grid": lambda seed: LevelDesigner(LevelSettings(), "grid"),
    "level-elements": lambda seed: LevelDesigner(LevelSettings(), "elements"),
}


def is_built_and_verified(design: Structure) -> bool:
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()) as printed,
        contextlib.redirect_stderr(io.StringIO()),
        contextlib.suppress(SystemExit),
    ):
        write_schem(design, "design.schem")
        cli.main(["build", "design.schem", "--generations", "1", "--json"])
    return json.loads(printed.getvalue())["verified"]


def compare(name: str, seeds: int) -> list[object]:
    kind = name.partition("-")[0]
    firsts, lasts, randoms, seconds, verified, playable = [], [], [], [], 0, 0
    for seed in range(seeds):
        designer, started = DESIGNERS[name](seed), time.process_time()
        lineage = evolve(designer, Search(generations=DEFAULT_GENERATIONS[kind], seed=seed))
        seconds.append(time.process_time() - started)
        firsts.append(lineage.history[0])
        lasts.append(lineage.history[-1])
        design = designer.specimen(lineage.champions[-1]).structure
        verified += is_built_and_verified(design)
        playable += kind == "level" and is_playable(design)

        # With the same seed, random search begins with the same first generation.
        blind, random = DESIGNERS[name](seed), Random(seed)
        tries = range(lineage.evaluations)
        randoms.append(max(blind.fitness(blind.random_genome(random)) for _ in tries))

    margins = [last - found for last, found in zip(lasts, randoms, strict=True)]
    wins, losses = sum(m > 0 for m in margins), sum(m < 0 for m in margins)
    return [
        name,
        f"{lineage.evaluations:,}",
        *(f"{statistics.mean(values):.3g}" for values in (firsts, randoms, lasts)),
        f"{sum(last > first for first, last in zip(firsts, lasts, strict=True))}/{seeds}",
        f"{wins}-{seeds - wins - losses}-{losses}",
        f"{verified}/{seeds}",
        f"{playable}/{seeds}" if kind == "level" else "",
        f"{statistics.median(seconds):.1f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(DESIGNERS))
    parser.add_argument("--seeds", type=int, default=10)
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(DESIGNERS):
        parser.error(f"unknown designer: {', '.join(sorted(unknown))}")
    print(
        "| Designer | Evaluations | First generation | Random search | Evolved | Improved "
        "| Won-tied-lost | Verified | Playable | CPU seconds |"
    )
    print("|---" * 10 + "|")
    for name in arguments.names or DESIGNERS:
        print("|", " | ".join(map(str, compare(name, arguments.seeds))), "|", flush=True)


if __name__ == "__main__":
    main()
