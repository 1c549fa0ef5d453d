"""Searches over the site's cells, for surveys and repairs.

`flags` is the flattened grid (uint8), walled all round, and `steps` (int64[6]) leads from a cell
to its neighbour by face. A pose is 4 * cell + heading.
"""

import numpy as np

from turtlegp.kernels import inner_kernel, kernel
from turtlegp.language.tree import Op

FREE = 1
UNSEEN = 2  # inspected whenever it is within reach
WANTED = 4  # worth a detour while it is unseen
LANE = 8  # worth a detour while the cell above or below it is unseen

EMPTY = 16  # and free too, unless the cell below is a path
PATH = 32

ANY_GOAL = -1
# A turtle cannot see what it backs into, so it never does.
_MOVES = (int(Op.FORWARD), int(Op.UP), int(Op.DOWN), int(Op.TURN_RIGHT), int(Op.TURN_LEFT))
_FORWARD, _UP, _DOWN, _RIGHT, _LEFT = _MOVES
_INSPECT = int(Op.INSPECT)
_START = 255


@kernel
def distances(flags: np.ndarray, steps: np.ndarray, start: int) -> np.ndarray:
    """Moves from `start` to each cell (int32), or -1 where there is no way."""
    moves = np.full(len(flags), -1, np.int32)
    queue = np.empty(len(flags), np.int32)
    moves[start], queue[0] = 0, start
    head, tail = 0, 1
    while head < tail:
        cell = queue[head]
        head += 1
        for step in steps:
            if moves[cell + step] < 0 and flags[cell + step] & FREE:
                moves[cell + step] = moves[cell] + 1
                queue[tail] = cell + step
                tail += 1
    return moves


@kernel
def rooms(flags: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """A number (int32) shared by the free cells that a turtle can fly between; 0 for the rest."""
    numbers = np.zeros(len(flags), np.int32)
    stack = np.empty(len(flags), np.int32)
    for first in range(len(flags)):
        if flags[first] & FREE and not numbers[first]:
            numbers[first], stack[0], size = first, first, 1
            while size:
                size -= 1
                cell = stack[size]
                for step in steps:
                    if flags[cell + step] & FREE and not numbers[cell + step]:
                        numbers[cell + step], stack[size] = first, cell + step
                        size += 1
    return numbers


@inner_kernel
def _after(steps: np.ndarray, pose: int, op: int, sign: int) -> int:
    """The pose after an action, or with sign -1 the pose before it."""
    if op in (_RIGHT, _LEFT):
        return (pose & ~3) | (pose + (sign if op == _RIGHT else -sign)) & 3
    return pose + 4 * sign * steps[pose & 3 if op == _FORWARD else 4 if op == _UP else 5]


@inner_kernel
def _within_reach(steps: np.ndarray, pose: int, side: int) -> int:
    return (pose >> 2) + steps[3 + side if side else pose & 3]


@inner_kernel
def _worth(flags: np.ndarray, steps: np.ndarray, pose: int) -> int:
    """How many cells that are worth a detour this pose shows."""
    worth = 0
    for side in range(3):
        flag = flags[_within_reach(steps, pose, side)]
        if flag & UNSEEN and (flag & WANTED or (side and flags[pose >> 2] & LANE)):
            worth += 1
    return worth


@inner_kernel
def _search(
    flags: np.ndarray,
    steps: np.ndarray,
    start: int,
    goal: int,
    came_by: np.ndarray,
    queue: np.ndarray,
) -> tuple[int, int]:
    """Breadth first to `goal`, or to the worthiest of the nearest poses that are worth anything.

    Returns that pose (-1 if none) and the path's length; its actions end up at the start of
    `queue`, last first. `came_by` is all zero before and after.
    """
    came_by[start], queue[0] = _START, start
    head, tail, found, length = 0, 1, -1, -1
    while head < tail and found < 0:
        level_end, best = tail, 0
        length += 1
        for index in range(head, level_end):
            pose = int(queue[index])
            worth = _worth(flags, steps, pose) if goal == ANY_GOAL else int(pose == goal)
            if worth > best:
                found, best = pose, worth
            for op in _MOVES:
                onward = _after(steps, pose, op, 1)
                if not came_by[onward] and (flags[onward >> 2] & FREE or op >= _LEFT):
                    came_by[onward], queue[tail] = op + 1, onward
                    tail += 1
        head = level_end
    # The path waits behind the queue's entries, which are needed to clean up.
    pose = found
    for index in range(length if found >= 0 else 0):
        queue[tail + index] = came_by[pose] - 1
        pose = _after(steps, pose, int(queue[tail + index]), -1)
    for index in range(tail):
        came_by[queue[index]] = 0
    for index in range(length if found >= 0 else 0):
        queue[index] = queue[tail + index]
    return found, length


@kernel
def tour(
    flags: np.ndarray, steps: np.ndarray, start: int, goal: int, home: np.ndarray, fuel: int
) -> tuple[list[int], int, bool]:
    """Go to the `goal` pose, or else to the nearest unseen cell again and again, inspecting.

    Stops while `fuel` still covers the way back by `home`, an array of distances. Clears UNSEEN
    in `flags`. Returns the ops, the last pose, and whether it was stopped by fuel.
    """
    came_by = np.zeros(4 * len(flags), np.uint8)
    queue = np.empty(8 * len(flags), np.int32)
    ops = [0][:0]
    pose = start
    while True:
        end, length = _search(flags, steps, pose, goal, came_by, queue)
        if end < 0:
            return ops, pose, False
        for index in range(length):
            fuel -= queue[index] < _LEFT
        if fuel < home[end >> 2]:
            return ops, pose, True
        for index in range(length, -1, -1):
            if index < length:
                ops.append(int(queue[index]))
                pose = _after(steps, pose, ops[-1], 1)
            for side in range(3):
                if flags[_within_reach(steps, pose, side)] & UNSEEN:
                    flags[_within_reach(steps, pose, side)] -= UNSEEN
                    ops.append(_INSPECT + side)
        if goal != ANY_GOAL:
            return ops, pose, False
