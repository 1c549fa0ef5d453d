"""A loop program as a row of int16 genes, whose last element holds how many there are.

A gene is a kind and a count. The kinds are the turtle's actions, done `count` times, and brackets:
LOOP or CAPSULE opens a block, and END closes it. A stretch is a range with matched brackets.
"""

from collections.abc import Iterator

import numpy as np

from turtlegp.kernels import inlined_kernel, inner_kernel
from turtlegp.language.tree import TURTLE, Node, Op, Repeat, Sequence, Value

FORWARD, BACK, UP, DOWN, LEFT, RIGHT, PLACE = map(int, tuple(Op)[: Op.PLACE_UP])
DIG = int(Op.DIG)
LOOP, CAPSULE, END = range(Op.DETECT, Op.DETECT + 3)
LENGTH = -1
MAX_COUNT = 255
MAX_NESTING = 8
_SHORTEST_LOOP = 3  # a call is written out until Repeat, its count and the call are as short


@inlined_kernel
def gene(kind: int, count: int) -> int:
    return kind | min(count, MAX_COUNT) << 5


@inlined_kernel
def kind_of(packed: int) -> int:
    return packed & 31


@inlined_kernel
def count_of(packed: int) -> int:
    return packed >> 5


@inlined_kernel
def nesting_change(packed: int) -> int:
    kind = kind_of(packed)
    return (kind == LOOP) + (kind == CAPSULE) - (kind == END)


@inner_kernel
def push(row: np.ndarray, packed: int) -> None:
    """A row that overflows is left full, and `splice` takes no full piece."""
    if row[LENGTH] < len(row) - 1:
        row[row[LENGTH]] = packed
        row[LENGTH] += 1


@inner_kernel
def push_range(row: np.ndarray, source: np.ndarray, start: int, end: int) -> None:
    for at in range(start, end):
        push(row, source[at])


@inner_kernel
def splice(row: np.ndarray, start: int, end: int, piece: np.ndarray) -> None:
    """Put `piece` in place of `row[start:end]` if it fits, and empty `piece`."""
    length, size = row[LENGTH], piece[LENGTH]
    growth = size - (end - start)
    piece[LENGTH] = 0
    if length + growth >= len(row) - 1:
        return
    for step in range(length - end):
        at = length - 1 - step if growth > 0 else end + step
        row[at + growth] = row[at]
    for offset in range(size):
        row[start + offset] = piece[offset]
    row[LENGTH] += growth


@inner_kernel
def item_end(row: np.ndarray, start: int) -> int:
    """Where the action or the block at `start` ends."""
    end, depth = start + 1, nesting_change(row[start])
    while depth > 0:
        depth += nesting_change(row[end])
        end += 1
    return end


@inner_kernel
def node_count(row: np.ndarray) -> int:
    """Calls, loops and their counts in the tree of `row`."""
    nodes = 0
    for at in range(row[LENGTH]):
        kind = kind_of(row[at])
        nodes += min(count_of(row[at]), _SHORTEST_LOOP) if kind < LOOP else 2 * (kind == LOOP)
    return nodes


def to_tree(row: np.ndarray) -> Node:
    return _joined(_read(iter(row[: row[LENGTH]].tolist())))


def _read(genes: Iterator[int]) -> list[Node]:
    steps: list[Node] = []
    for packed in genes:
        kind, count = kind_of.py_func(packed), count_of.py_func(packed)
        if kind == END:
            break
        body = [TURTLE[kind]] if kind < LOOP else _read(genes)
        if kind == LOOP or count >= _SHORTEST_LOOP:
            steps.append(Repeat(Value((count ^ 128) - 128), _joined(body)))
        else:
            steps += body * count
    return steps


def _joined(steps: list[Node]) -> Node:
    return steps[0] if len(steps) == 1 else Sequence(tuple(steps))
