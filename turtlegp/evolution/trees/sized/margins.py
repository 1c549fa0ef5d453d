"""The spare air round the examples. It needs no search, as each side of it is one formula."""

import itertools
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from turtlegp.evolution.trees.sized.decoding import formula
from turtlegp.language.sized.procedure import SIZE_REGISTER
from turtlegp.language.tree import Node, Register, Value

_FACTORS = (0, 1, -1, 2, -2, 3, 4)


class Margins(NamedTuple):
    shapes: dict[int, np.ndarray]  # the examples without them
    corner: list[Node]  # where a shape begins in its box
    box: tuple[Node, ...]  # the box's sides, or 0 where the shape alone decides
    is_regular: bool  # whether `corner` holds for every example


def cut_margins(examples: Mapping[int, np.ndarray]) -> Margins:
    filled = {size: np.argwhere(cells) for size, cells in examples.items()}
    lows = {size: cells.min(0) for size, cells in filled.items()}
    highs = {size: cells.max(0) + 1 for size, cells in filled.items()}
    corner, box, is_regular = [], [], True
    for axis in range(3):
        low = _fitted({size: int(lows[size][axis]) for size in examples})
        corner.append(low or Value(int(lows[max(examples)][axis])))
        is_regular &= low is not None
        sides = {size: cells.shape[axis] for size, cells in examples.items()}
        is_tight = all(sides[size] == highs[size][axis] for size in examples)
        box.append((None if is_tight else _fitted(sides)) or Value(0))
    shapes = {n: cells[*map(slice, lows[n], highs[n])] for n, cells in examples.items()}
    return Margins(shapes, corner, tuple(box), is_regular)


def _fitted(values: Mapping[int, int]) -> Node | None:
    """The simplest (factor x size + constant) / divisor that gives each size its value."""
    first = min(values)
    for divisor, factor in itertools.product((1, 2), _FACTORS):
        least = values[first] * divisor - factor * first
        # Of two that fit, half the size is likelier rounded up, and half of what it leaves down.
        for constant in sorted(range(least, least + divisor), key=lambda c: c % 2 == (factor < 0)):
            fits = all((factor * n + constant) // divisor == value for n, value in values.items())
            if fits and abs(constant) <= 127:
                return formula([(factor, Register(SIZE_REGISTER))], constant, divisor)
    return None
