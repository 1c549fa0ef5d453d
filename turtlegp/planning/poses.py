"""Poses in kernels: the twelve that reach a cell, and the fewest actions between two."""

import itertools

import numpy as np

from turtlegp.game.geometry import FACE_STEPS, HEADING_STEPS, Cell, Side
from turtlegp.kernels import inlined_kernel

STEP = np.array(FACE_STEPS, np.int64)

BarePose = tuple[int, int, int, int]  # a Pose as kernels have it

# A *reach* is one way to touch a cell: 4 * side + heading.
REACHES = 12
EVERY_REACH = (1 << REACHES) - 1
REACH_FACE = np.array([side.face(heading) for side in Side for heading in range(4)], np.int64)

# The six ways to change pose. Only the first three face the cell that they enter, so only they
# can follow the removal of a piece in it.
ACTIONS = 6
AHEAD, RISE, SINK, ASTERN, LEFT, RIGHT = range(ACTIONS)


def _fewest_turns(may_back: bool, dx: int, dz: int, start: int, end: int) -> int:
    """Turns from `start` to `end` by way of headings that allow travel along dx and dz."""
    needs = []
    for step in ((dx, 0, 0), (0, 0, dz)):
        if any(step):
            heading = HEADING_STEPS.index(step)
            needs.append((heading, (heading + 2) % 4) if may_back else (heading,))
    return min(
        sum(min((a - b) % 4, (b - a) % 4) for a, b in itertools.pairwise((start, *via, end)))
        for order in itertools.permutations(needs)
        for via in itertools.product(*order)
    )


_SIGNS = (-1, 0, 1)
_TURNS = np.array(
    [
        _fewest_turns(*case)
        for case in itertools.product((False, True), _SIGNS, _SIGNS, range(4), range(4))
    ],
    np.int8,
)


@inlined_kernel
def distance(dx: int, dy: int, dz: int, start: int, end: int, may_back: bool) -> int:
    """The fewest moves and turns in open space for an offset and two headings."""
    case = 9 * int(may_back) + 3 * (int(dx > 0) - int(dx < 0)) + int(dz > 0) - int(dz < 0) + 4
    return abs(dx) + abs(dy) + abs(dz) + _TURNS[np.uint64(16 * case + 4 * start + end)]


@inlined_kernel
def beside(cell: Cell, face: int, steps: int) -> Cell:
    x, y, z = cell
    return x + steps * STEP[face, 0], y + steps * STEP[face, 1], z + steps * STEP[face, 2]


@inlined_kernel
def after_action(x: int, y: int, z: int, heading: int, action: int) -> BarePose:
    if action >= LEFT:
        return x, y, z, (heading + (3 if action == LEFT else 1)) & 3
    face = heading ^ 2 if action == ASTERN else REACH_FACE[4 * action + heading]
    return x + STEP[face, 0], y + STEP[face, 1], z + STEP[face, 2], heading
