"""How often `generalise` finds the rule: three examples up to size 7, checked at sizes 9 to 15.

    python benchmarks/generalise.py [--seeds N] [--cpu-seconds S] [six|further|tuning|FAMILY ...]

A run has one thread, and 96 CPU seconds: what the search on all examples gets of the default
minute on two cores. Exits 1 if a family is exact in under 8 of 10 seeds.
"""

import argparse
import statistics
import sys
import time

from families import FURTHER, SIX, TUNING

from turtlegp.errors import InputError
from turtlegp.evolution.search import Search
from turtlegp.evolution.trees.sized.generalise import generalise
from turtlegp.game.compare import compare
from turtlegp.language.prediction import simulate
from turtlegp.language.sized.sizing import at_size
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

GROUPS = {"six": SIX, "further": FURTHER, "tuning": TUNING}
FAMILIES = SIX | FURTHER | TUNING
EXAMPLE_SIZES = ((3, 5, 7), (4, 5, 7), (3, 4, 5), (4, 6, 7), (5, 6, 7))  # in turn, by seed
PALETTE = (AIR, *map(Block.of, ("cobblestone", "bricks", "oak_planks")))


def shape(name, size):
    return Structure.from_indices(FAMILIES[name](size), PALETTE)


def run(name, seed, limit):
    """Whether it is exact at every larger size, its CPU seconds, and its actions a block."""
    examples = {size: shape(name, size) for size in EXAMPLE_SIZES[seed % len(EXAMPLE_SIZES)]}
    search, started = Search(generations=10**9, seed=seed, threads=1), time.process_time()
    search.on_progress = lambda _: time.process_time() - started > limit and search.stop.set()
    program = generalise(examples, search, holds_out=False).program
    seconds = time.process_time() - started
    try:
        sized = {size: at_size(program, size) for size in range(9, 16)}
    except InputError:
        return False, seconds, None
    for size, each in sized.items():
        wanted = shape(name, size)
        if each.target.size != wanted.size or not compare(wanted, each.target).exact:
            return False, seconds, None
    largest = simulate(sized[15])
    return largest.exact, seconds, largest.actions / sized[15].target.block_count


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", default=["six", "further"])
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--cpu-seconds", type=float, default=96)
    arguments = parser.parse_args()
    run("floor", 0, 0)  # compiles
    print("| Family | Exact at 9 to 15 | CPU seconds, median | Most | Actions a block at 15 |")
    print("|---" * 5 + "|")
    is_met = True
    for name in (name for given in arguments.names for name in GROUPS.get(given, [given])):
        runs = [run(name, seed, arguments.cpu_seconds) for seed in range(arguments.seeds)]
        seconds = [each[1] for each in runs]
        actions = [each[2] for each in runs if each[0]]
        print(
            f"| {name} | {len(actions)}/{len(runs)} | {statistics.median(seconds):.1f} "
            f"| {max(seconds):.1f} | {f'{statistics.median(actions):.1f}' if actions else ''} |",
            flush=True,
        )
        is_met &= len(actions) >= 0.8 * len(runs)
    return is_met


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
