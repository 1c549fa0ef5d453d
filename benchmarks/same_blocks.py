"""Building time against version 0.1's, for the same blocks and on the same machine.

    python benchmarks/same_blocks.py FOLDER [--seconds 10]

FOLDER holds program files that version 0.1 has written with `train --seconds 10`. The blocks that
each of them places are planned anew. It exits 1 if one of them is then left out.
"""

import argparse
import sys
from pathlib import Path

from turtlegp import Search, load_program, simulate, train
from turtlegp.game.compare import compare


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="of each search")
    asked = parser.parse_args()
    if not (paths := sorted(asked.folder.glob("*.json"))):
        parser.error(f"there are no program files in {asked.folder}")
    print("| Build | Ticks in version 0.1 | Now | Change |\n|---|---|---|---|")
    rows = []
    for path in paths:
        old = load_program(path)
        before, now = simulate(old), simulate(train(old.target, search=Search(asked.seconds)))
        if now.failure or compare(old.target, now.world.to_structure()).missing:
            sys.exit(f"Blocks of {path.stem} are left out.")
        # Version 0.1 did not look before it placed a slab or a candle.
        rows.append((before.ticks - before.pile_looks, now.ticks))
        print_row(path.stem, *rows[-1])
    print_row("**All**", *map(sum, zip(*rows, strict=True)))


def print_row(name: str, before: int, now: int) -> None:
    print(f"| {name} | {before:,} | {now:,} | {now / before - 1:+.1%} |", flush=True)


if __name__ == "__main__":
    main()
