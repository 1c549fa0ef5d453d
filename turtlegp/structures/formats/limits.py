"""How much a file may ask for, and the ways in which a reader refuses one."""

import math
from collections.abc import Sequence

from turtlegp.structures.structure import Cell

MAX_BYTES = 256 << 20  # packed or unpacked
MAX_TEXT_BYTES = 32 << 20
MAX_CELLS = 100_000_000
MAX_SIDE = 65_535  # the most that a .schem can state
MAX_PALETTE = 1 << 18
MAX_NESTING = 128
MAX_TAGS = 3_000_000  # arrays, lists of numbers and the plain blocks of a .nbt count as one

# Cells are decoded this many at a time, which keeps temporary arrays small.
BATCH = 1 << 18


class Damaged(Exception):
    """The file breaks its format. The message completes "FILE is damaged: ..."."""


class Unsupported(Exception):
    """The file is of a kind that is not read. The message completes "FILE is ..."."""


class TooLarge(Exception):
    """The file is past a limit. The message completes "FILE is too large: ..."."""


def checked_size(sides: Sequence[int]) -> Cell:
    x, y, z = (int(side) for side in sides)
    if min(x, y, z) < 1:
        raise Damaged(f"its size is {x} x {y} x {z}")
    if math.prod((x, y, z)) > MAX_CELLS:
        raise TooLarge(f"{x} x {y} x {z} is over the limit of {MAX_CELLS:,} cells")
    if max(x, y, z) > MAX_SIDE:
        raise TooLarge(f"{x} x {y} x {z} is over the limit of {MAX_SIDE:,} blocks a side")
    return x, y, z


def check_palette_length(length: int) -> None:
    if length > MAX_PALETTE:
        raise TooLarge(f"its palette is over the limit of {MAX_PALETTE:,} block states")


def check_length(what: str, found: int, needed: int) -> None:
    if found != needed:
        raise Damaged(f"{what} has a length of {found:,} where its size needs {needed:,}")
