"""How much sooner many turtles are done than one.

    python benchmarks/swarm.py [../shared] [--seconds 10] [--table ...] [--only NAME ...]

Times are the simulator's longest path, with every turtle a block to the others. A figure is one
turtle's evolved route over the swarm's. It exits 1 if a build is not exact.
"""

import argparse
import multiprocessing
import resource
import sys
import time
from pathlib import Path

import numpy as np
from routes_scale import tower_block

from turtlegp import (
    RoutesSettings,
    Search,
    Structure,
    TrainSettings,
    read_structure,
    simulate,
    train,
)
from turtlegp.planning.swarm.estimates import SWARM_SIZES, swarm_ticks

VARIANTS = {
    "Population of one": RoutesSettings(population=1),
    "Annealing alone": RoutesSettings(breeding=0),
}


def run(structure: Structure, real: bool, turtles: int, search: Search, *own) -> tuple:
    supply = "chest" if real else "manual"
    settings = TrainSettings("routes", not real, supply, engine_settings=own, turtles=turtles)
    program = train(structure, settings, search)
    if not (result := simulate(program)).exact:
        sys.exit(f"{turtles} turtles do not build it exactly: {result.lines()[0]}")
    return program, result


def ticks_of(*arguments) -> int:
    return run(*arguments)[1].ticks


def speed_table(builds: dict[str, Structure], real: bool, sizes: list[int], search: Search) -> None:
    print(f"\n| Build | Blocks | {' | '.join(map(str, sizes))} |\n{'|---' * (len(sizes) + 2)}|")
    large, errors = np.zeros(1 + len(sizes)), []
    for name, structure in builds.items():
        alone = run(structure, real, 1, search)
        ticks = np.array([alone[1].ticks, *(ticks_of(structure, real, n, search) for n in sizes)])
        errors += [
            swarm_ticks(*alone, n) / own - 1 for n, own in zip(sizes, ticks[1:], strict=True)
        ]
        large += ticks * (850 < structure.block_count < 10_000)
        cells = " | ".join(f"{ticks[0] / own:.2f}" for own in ticks[1:])
        print(f"| {name} | {structure.block_count:,} | {cells} |", flush=True)
    if large[0]:
        cells = " | ".join(f"{large[0] / own:.2f}" for own in large[1:])
        print(f"| **Houses and tree of over 850** | | {cells} |")
    print(f"\n`train`'s estimates are off by {min(errors):+.0%} to {max(errors):+.0%}.")


def evolution_table(builds: dict[str, Structure], search: Search) -> None:
    print(f"\n| Seed | {' | '.join(VARIANTS)} |\n{'|---' * (len(VARIANTS) + 1)}|")
    for seed in range(3):
        search.seed = seed
        usual, *others = (
            sum(ticks_of(structure, True, 8, search, own) for structure in builds.values())
            for own in (RoutesSettings(), *VARIANTS.values())
        )
        print(f"| {seed} | {' | '.join(f'{t / usual - 1:+.1%}' for t in others)} |", flush=True)


def at_scale(blocks: int, seconds: float) -> None:
    search = Search(seconds)
    ticks_of(tower_block(100), False, 2, Search(generations=4))
    target, started = tower_block(blocks), time.perf_counter()
    ticks_of(target, False, 64, Search(generations=0))
    first = time.perf_counter() - started
    swarm = ticks_of(target, False, 64, search)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    speed = ticks_of(target, False, 1, search) / swarm
    print(f"| {blocks:,} | {speed:.1f} | {first:.1f} s | {megabytes:,.0f} MB |", flush=True)


def main() -> None:
    tables = ("shape", "real", "evolution", "scale")
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=Path("../shared"))
    parser.add_argument("--seconds", type=float, default=10, help="of each search")
    parser.add_argument("--turtles", type=int, nargs="+", choices=SWARM_SIZES, default=SWARM_SIZES)
    parser.add_argument("--only", nargs="+", metavar="NAME")
    parser.add_argument("--table", nargs="+", choices=tables, default=tables)
    arguments = parser.parse_args()
    paths = (arguments.folder / "schematics" / "builds").iterdir()
    named = [(p.stem, read_structure(p)) for p in paths if p.stem in (arguments.only or [p.stem])]
    builds = dict(sorted(named, key=lambda build: build[1].block_count))
    search = Search(arguments.seconds)
    for table in arguments.table:
        if table == "evolution":
            evolution_table(builds, search)
        elif table == "scale":
            print("\n| Blocks | 64 turtles | First program | Peak memory |\n" + "|---" * 4 + "|")
            for blocks in (10_000, 100_000):
                sys.stdout.flush()
                with multiprocessing.get_context("spawn").Pool(1) as pool:
                    pool.apply(at_scale, (blocks, arguments.seconds))
        else:
            speed_table(builds, table == "real", list(arguments.turtles), search)


if __name__ == "__main__":
    main()
