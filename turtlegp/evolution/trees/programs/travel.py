"""Where a stretch would take a turtle that nothing blocks, and other moves that lead there.

A way is (ahead, up, to the right, right turns), as seen from where the turtle starts.
"""

import numpy as np

from turtlegp.evolution.trees.programs.genome import (
    BACK,
    CAPSULE,
    DOWN,
    END,
    FORWARD,
    LEFT,
    LOOP,
    RIGHT,
    UP,
    count_of,
    gene,
    kind_of,
    push,
)
from turtlegp.kernels import inner_kernel, wide
from turtlegp.randomness import below, uniform

Way = tuple[int, int, int, int]
# By kind of gene.
_WAYS = np.array(
    [(1, 0, 0, 0), (-1, 0, 0, 0), (0, 1, 0, 0), (0, -1, 0, 0), (0, 0, 0, 3), (0, 0, 0, 1)]
)


@inner_kernel
def joined(first: Way, second: Way) -> Way:
    ahead, up, aside, turns = second
    for _ in range(first[3]):
        ahead, aside = -aside, ahead
    return first[0] + ahead, first[1] + up, first[2] + aside, (first[3] + turns) & 3


@inner_kernel
def reversed_way(way: Way) -> Way:
    zero = wide(0)
    return joined((zero, zero, zero, -way[3] & 3), (-way[0], -way[1], -way[2], zero))


@inner_kernel
def way_of(row: np.ndarray, start: int, end: int, stack: np.ndarray) -> Way:
    """`stack` needs five columns, and a row for each level of brackets."""
    zero = wide(0)
    way, depth = (zero, zero, zero, zero), 0
    for at in range(start, end):
        kind, count = kind_of(row[at]), count_of(row[at])
        if kind <= RIGHT:
            ahead, up, _, turns = _WAYS[kind]
            way = joined(way, (ahead * count, up * count, zero, turns * count))
        elif kind in (LOOP, CAPSULE):
            frame = stack[depth]
            frame[0], frame[1], frame[2], frame[3] = way
            frame[4], depth = count, depth + 1
            way = zero, zero, zero, zero
        elif kind == END:
            depth -= 1
            frame, body = stack[depth], way
            way = frame[0], frame[1], frame[2], frame[3]
            for _ in range(frame[4]):
                way = joined(way, body)
    return way


@inner_kernel
def random_shift(distance: int, stream: np.ndarray) -> Way:
    """Along one axis, without turning."""
    face = below(stream, 6)
    signed = distance if face & 1 else -distance
    return signed * (face < 2), signed * (2 <= face < 4), signed * (face >= 4), wide(0)


@inner_kernel
def _push_either(row: np.ndarray, positive: int, negative: int, count: int) -> None:
    if count:
        push(row, gene(positive if count > 0 else negative, abs(count)))


@inner_kernel
def push_way(row: np.ndarray, way: Way, stream: np.ndarray) -> None:
    """A leg for each axis, in any order, since the order decides what gets in the way."""
    first, stride = below(stream, 3), 1 + below(stream, 2)
    heading = 0
    for leg in range(3):
        axis = (first + leg * stride) % 3
        distance = way[axis]
        if axis == 1:
            _push_either(row, UP, DOWN, distance)
        elif distance:
            wanted = axis // 2
            if heading % 2 != wanted:
                is_final = way[3] % 2 == wanted
                facing = way[3] if is_final else wanted + 2 * (uniform(stream) < 0.5)
                push(row, gene(RIGHT, (facing - heading) & 3))
                heading = facing
            _push_either(row, FORWARD, BACK, distance if heading < 2 else -distance)
    _push_either(row, RIGHT, LEFT, (way[3] - heading + 1) % 4 - 1)
