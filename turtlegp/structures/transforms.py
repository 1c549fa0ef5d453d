"""Changes to a structure: cut its box, turn it, flip it, or put other blocks in."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from turtlegp.errors import InputError
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Cell, Structure
from turtlegp.structures.turning import MirrorAxis, mirrored_block, turned_block


def parse_corners(text: str) -> tuple[Cell, Cell]:
    numbers = re.split(r"\s*[,:\s]\s*", text.strip())
    if len(numbers) != 6 or not all(re.fullmatch(r"-?[0-9]{1,9}", n) for n in numbers):
        raise InputError(f"{text[:80]!r} is not two corners; write it like --crop 0,0,0:15,9,15.")
    xs, ys, zs = (sorted((int(numbers[axis]), int(numbers[axis + 3]))) for axis in range(3))
    return (xs[0], ys[0], zs[0]), (xs[1], ys[1], zs[1])


def crop(structure: Structure, low: Cell, high: Cell) -> Structure:
    """The part between two corners, both included, as far as it lies in the box."""
    x, y, z = (max(side, 0) for side in low)
    cells = structure.cells[x : high[0] + 1, y : high[1] + 1, z : high[2] + 1]
    if min(high) < 0 or not cells.size:
        last = ",".join(str(side - 1) for side in structure.size)
        raise InputError(f"The crop misses the structure; keep it within 0,0,0:{last}.")
    return _rearranged(structure, cells, lambda a, b, c: (a - x, b - y, c - z))


def occupied_bounds(structure: Structure) -> tuple[Cell, Cell]:
    """The corners of the smallest box that holds every block; the origin if there is none."""
    if not structure.block_count:
        return (0, 0, 0), (0, 0, 0)
    xs, ys, zs = (
        np.flatnonzero(structure.cells.any(axis=others)).tolist()
        for others in ((1, 2), (0, 2), (0, 1))
    )
    return (xs[0], ys[0], zs[0]), (xs[-1], ys[-1], zs[-1])


def trim(structure: Structure) -> Structure:
    return crop(structure, *occupied_bounds(structure))


def rotate(structure: Structure, right_quarter_turns: int) -> Structure:
    """Clockwise from above: one turn takes east to south."""
    turns = right_quarter_turns % 4
    last_x, last_z = structure.size[0] - 1, structure.size[2] - 1

    def move(x: int, y: int, z: int) -> Cell:
        places = ((x, z), (last_z - z, x), (last_x - x, last_z - z), (z, last_x - x))
        return places[turns][0], y, places[turns][1]

    cells = np.rot90(structure.cells, turns, axes=(0, 2))
    return _rearranged(structure, cells, move, lambda block: turned_block(block, turns))


def mirror(structure: Structure, axis: MirrorAxis) -> Structure:
    """Axis x swaps east with west, and z north with south."""
    last_x, last_z = structure.size[0] - 1, structure.size[2] - 1
    return _rearranged(
        structure,
        np.flip(structure.cells, "xyz".index(axis)),
        lambda x, y, z: (last_x - x, y, z) if axis == "x" else (x, y, last_z - z),
        lambda block: mirrored_block(block, axis),
    )


def with_blocks(structure: Structure, blocks: Mapping[Cell, Block]) -> Structure:
    if not blocks:
        return structure
    known, numbers = len(structure.palette), dict[Block, int]()
    indices = [numbers.setdefault(block, known + len(numbers)) for block in blocks.values()]
    cells = structure.cells.astype(np.min_scalar_type(known + len(numbers)))
    cells[*np.transpose([*blocks])] = indices
    return structure.with_cells(cells, (*structure.palette, *numbers))


def _rearranged(
    structure: Structure,
    cells: np.ndarray,
    move: Callable[[int, int, int], Cell],
    change: Callable[[Block], Block] = lambda block: block,
) -> Structure:
    palette = [change(block) for block in structure.palette]
    result = replace(structure, contents={}, texts={}).with_cells(cells, palette)

    def moved(by_cell: Mapping[Cell, Any]) -> dict[Cell, Any]:
        return {new: value for old, value in by_cell.items() if result.covers(new := move(*old))}

    return replace(result, contents=moved(structure.contents), texts=moved(structure.texts))
