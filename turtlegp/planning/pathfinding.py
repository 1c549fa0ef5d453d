"""Ways through the free cells of a target that is being taken apart."""

import heapq
import math

import numpy as np

from turtlegp.game.geometry import Pose
from turtlegp.kernels import inlined_kernel, inner_kernel, kernel, wide
from turtlegp.planning.loads import Load, removable
from turtlegp.planning.poses import ACTIONS, BarePose, after_action, distance
from turtlegp.planning.records import NONE
from turtlegp.planning.teardown import Teardown, in_grid, may_enter, standing_faces
from turtlegp.randomness import new_stream, uniform

# Where a way ends: at the best pose nearby that removes something, at the first such pose on the
# way to a goal, or at the goal.
NEAREST, TOWARD, EXACTLY = range(3)
_WORTH_OF_A_FREE_FACE = 0.15
_CHANCE = 0.1  # of a pose's score, so that seeds differ


@inlined_kernel
def _worth(teardown: Teardown, load: Load, pose: BarePose) -> float:
    """Pieces with few neighbours left count for more: they would be dear to come back for."""
    worth = 0.0
    for side in range(3):
        piece = removable(teardown, load, pose, side)
        if piece != NONE:
            faces = standing_faces(teardown, piece)
            worth += 1.0
            for face in range(6):
                worth += 0.0 if faces >> face & 1 else _WORTH_OF_A_FREE_FACE
    return worth


@inner_kernel
def _apart(pose: BarePose, goal: BarePose) -> float:
    return math.sqrt((pose[0] - goal[0]) ** 2 + (pose[1] - goal[1]) ** 2 + (pose[2] - goal[2]) ** 2)


@kernel
def find_way(
    teardown: Teardown,
    load: Load,
    start: BarePose,
    goal: BarePose,
    mode: int,
    limit: int,
    stream: np.ndarray,
    pull: float = 0.0,
) -> list[BarePose]:
    """The poses after `start`, last first; none if `limit` poses are searched in vain.

    Of the nearest poses, `pull` favours those toward the goal. Uses `teardown.marks` as scratch.
    """
    found = [(start, NONE, 0)]  # each pose, the index of the one before it, and its depth
    queue = [wide(0)]  # priority in the high half, index into `found` in the low half
    best, best_score, last_depth, index = NONE, 0.0, 1 << 30, wide(NONE)
    while (index + 1 < len(found) if mode == NEAREST else len(queue) > 0) and len(found) < limit:
        index = index + 1 if mode == NEAREST else heapq.heappop(queue) & 0xFFFFFFFF
        pose, _, depth = found[index]
        if depth > last_depth:
            break
        if mode == EXACTLY and pose == goal:
            best = index
            break
        worth = _worth(teardown, load, pose) if index and mode != EXACTLY else 0.0
        if worth > 0:
            score = worth * (1 + _CHANCE * uniform(stream)) / (depth + 0.5)
            if pull and mode == NEAREST:
                score *= (1 + pull) ** (_apart(start, goal) - _apart(pose, goal))
            if score > best_score:
                best, best_score = index, score
            if mode == TOWARD:
                break
            last_depth = min(last_depth, depth + 1)
        for action in range(ACTIONS if depth < last_depth else 0):
            x, y, z, heading = after_action(pose[0], pose[1], pose[2], pose[3], action)
            where = in_grid((x, y, z))
            if teardown.marks[where] >> heading & 1 or not may_enter(teardown, x, y, z):
                continue
            teardown.marks[where] |= 1 << heading
            if mode != NEAREST:
                # Overrating the way left keeps the search narrow; mutation straightens the rest.
                left = distance(goal[0] - x, goal[1] - y, goal[2] - z, heading, goal[3], True)
                heapq.heappush(queue, (4 * (depth + 1) + 6 * left) << 32 | len(found))
            found.append(((x, y, z, heading), index, depth + 1))
    for pose, _, _ in found:
        teardown.marks[in_grid(pose[:3])] = 0
    way = [start for _ in range(0)]  # numba infers the type from `start`
    while best > 0:
        pose, best, _ = found[best]
        way.append(pose)
    return way


def way_between(teardown: Teardown, start: Pose, goal: Pose, limit: int = 1 << 32) -> list[Pose]:
    """The poses from one to the other, both included; none if there is no way."""
    load = Load(*np.ones((3, 1), np.int64))
    way = find_way(teardown, load, (*start,), (*goal,), EXACTLY, limit, new_stream(0, 0, 0), 0.0)
    return [start, *map(Pose._make, reversed(way))] if way or start == goal else []
