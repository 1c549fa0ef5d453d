"""Random places in a program, and random counts. A capsule is never cut open."""

import numpy as np

from turtlegp.evolution.trees.programs.genome import (
    CAPSULE,
    END,
    LENGTH,
    PLACE,
    item_end,
    kind_of,
)
from turtlegp.kernels import inner_kernel, wide
from turtlegp.randomness import below, uniform


@inner_kernel
def pick_count(span: int, stream: np.ndarray) -> int:
    """From 1 to `span`, the small ones more often."""
    return 1 + int(span * uniform(stream) ** 2)


@inner_kernel
def pick_gap(row: np.ndarray, stream: np.ndarray) -> int:
    """A place before a gene, or the end."""
    gap = below(stream, row[LENGTH] + 1)
    for at in range(gap):
        if kind_of(row[at]) == CAPSULE and item_end(row, at) > gap:
            return at
    return gap


@inner_kernel
def pick_stretch(row: np.ndarray, stream: np.ndarray) -> tuple[int, int]:
    """Often all that follows the opening moves, for that is what builds. It can be empty."""
    length = wide(row[LENGTH])
    start = 0
    if uniform(stream) < 0.25:
        while start < length and kind_of(row[start]) < PLACE:
            start += 1
        return start, length
    for _ in range(4):
        start = pick_gap(row, stream)
        if start < length and kind_of(row[start]) != END:
            break
    end, going_on = start, 1.0 if uniform(stream) < 0.25 else 0.5
    while end < length and kind_of(row[end]) != END:
        end = item_end(row, end)
        if uniform(stream) >= going_on:
            break
    return start, end
