"""Growing a route from home, by given poses or by greedy hops to the nearest piece."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from turtlegp.game.geometry import EAST, WEST, Pose
from turtlegp.kernels import inner_kernel, kernel, wide
from turtlegp.planning.loads import Load, empty_load, gather, reaches_now, removable
from turtlegp.planning.pathfinding import EXACTLY, NEAREST, TOWARD, find_way, way_between
from turtlegp.planning.poses import REACH_FACE, REACHES, BarePose, beside
from turtlegp.planning.records import NONE, STEP_RECORD, Route, Task
from turtlegp.planning.teardown import MARGIN, Teardown, cell_of, may_enter, start_teardown
from turtlegp.randomness import new_stream

_UNLIMITED = 1 << 32
_HOPS_AT_ONCE = 4096  # their poses take much more memory than steps do
_NEAR_POSES = 300  # searched blindly before a goal is picked to steer by
_DETOUR_POSES = 4000  # searched for room in a full load before going home instead
_GOAL_CANDIDATES = 96
PATIENCE = 0.45  # with a full load: the longest hop to more work, in ways home


class _Trips(NamedTuple):
    """Where they end, and when."""

    home: BarePose
    slots: int
    longest: int
    patience: float


class Growth:
    """An unfinished route, and what it has left standing."""

    def __init__(self, task: Task, stream: np.ndarray, patience: float = PATIENCE) -> None:
        count, home = len(task.pieces), (*task.home, WEST if task.slots else EAST)
        self.teardown, self.load = start_teardown(task), empty_load(task)
        self.pose = np.array(task.start or (*task.home, EAST), np.int64)
        self._trips, self._stream = _Trips(home, task.slots, task.longest_trip, patience), stream
        self._owners, self._ring = np.empty(count, np.int32), new_ring(count)
        self._tally = np.array([NONE, 0, count])
        self._stretches: list[np.ndarray] = []
        self._visits: list[int] = []
        self.extend(self.pose[None], 0)

    @property
    def finished(self) -> bool:
        """It sets out for home as soon as the ring is empty."""
        return bool(self._ring[-1, 0] == len(self._owners))

    def extend(self, way: np.ndarray, hops: int) -> np.ndarray:
        """Follow poses while they are free, then make greedy hops. Returns the pieces removed."""
        state = self.teardown, self.load, self._ring, self._tally, self._owners, self._stream
        poses, visits, removed = _extend(*state, self._trips, np.vstack([self.pose, way]), hops)
        self._stretches.append(steps_of(poses[1:]))
        self._visits += visits
        self.pose = poses[-1]
        return removed

    def finish(self) -> Route:
        while not self.finished:
            self.extend(np.empty((0, 4), np.int64), _HOPS_AT_ONCE)
        steps = np.concatenate(self._stretches, dtype=STEP_RECORD)
        steps["chest"][self._visits] = self._trips.slots > 0
        return Route(steps, self._owners)


def new_ring(count: int) -> np.ndarray:
    """The standing pieces before and after each, with a last row that closes the ring."""
    return (np.arange(count + 1)[:, None] + [-1, 1]) % (count + 1)


def first_route(task: Task) -> Route:
    return Growth(task, new_stream(0, 0, 0)).finish()


def way_from_home(task: Task, pose: Pose) -> np.ndarray | None:
    """The steps to a pose, which may be in a barred cell, while all pieces stand."""
    teardown = start_teardown(task)
    teardown.barred[*np.add(pose.cell, MARGIN)] = False
    way = way_between(teardown, Pose(*task.home, EAST), pose)
    return steps_of(way) if way else None


def steps_of(poses: np.ndarray | Sequence[Pose]) -> np.ndarray:
    steps = np.zeros(len(poses), STEP_RECORD)
    steps["x"], steps["y"], steps["z"], steps["heading"] = np.reshape(poses, (-1, 4)).T
    return steps


def pose_at(steps: np.ndarray, step: int) -> Pose:
    return Pose(*steps[step].tolist()[:4])


@inner_kernel
def nearest_goal(
    teardown: Teardown, load: Load, ring: np.ndarray, last: int, pose: BarePose
) -> tuple[int, BarePose]:
    """A free pose that removes something, and how far it is.

    Pieces are numbered along a space-filling curve, so neighbours in `ring` are mostly near.
    """
    count = len(teardown.pieces)
    nearest, goal = 1 << 30, pose
    for direction in range(2):
        piece, seen = ring[last, direction], 0
        while piece != count:
            seen += 1
            if seen > _GOAL_CANDIDATES and (nearest < 1 << 30 or seen > 10 * _GOAL_CANDIDATES):
                break
            reaches = reaches_now(teardown, load, piece)
            for reach in range(REACHES if reaches else 0):
                x, y, z = beside(cell_of(teardown, piece), REACH_FACE[reach], -1)
                far = abs(x - pose[0]) + abs(y - pose[1]) + abs(z - pose[2])
                if reaches >> reach & 1 and far < nearest and may_enter(teardown, x, y, z):
                    nearest, goal = far, (x, y, z, reach & 3)
            piece = ring[piece, direction]
    return nearest, goal


@inner_kernel
def next_piece(teardown: Teardown, load: Load, pose: BarePose, after: int) -> int:
    """The lowest-numbered piece above `after` that a pose can remove, or NONE."""
    chosen = wide(NONE)
    for side in range(3):
        piece = removable(teardown, load, pose, side)
        if piece > after and (chosen == NONE or piece < chosen):
            chosen = piece
    return chosen


@kernel
def _extend(
    teardown: Teardown,
    load: Load,
    ring: np.ndarray,
    tally: np.ndarray,
    owners: np.ndarray,
    stream: np.ndarray,
    trips: _Trips,
    given: np.ndarray,
    hops: int,
) -> tuple[np.ndarray, list[int], np.ndarray]:
    """The poses from the first of `given` on, the steps that end trips, and the pieces removed.

    Takes those pieces out of `teardown` and `ring`, and writes `load` and `owners`. `tally` keeps
    the number of the last step, that of the trip's first, and the piece removed last.
    """
    (step, trip_start, last), home = tally, trips.home
    way = [(pose[0], pose[1], pose[2], pose[3]) for pose in given[::-1]]
    route, homing = [way.pop()], False
    visits, removed = [0][:0], [0][:0]  # numba infers the type from [0]
    while True:
        while way and may_enter(teardown, *way[-1][:3]):
            route.append(way.pop())
            step, piece = step + 1, next_piece(teardown, load, route[-1], wide(NONE))
            while piece != NONE:
                owners[piece], last = step, piece
                removed.append(piece)
                gather(teardown, load, ring, piece)
                piece = next_piece(teardown, load, route[-1], piece)
        pose, is_bare = route[-1], ring[-1, 0] == len(owners)
        if homing:
            visits.append(step)
            trip_start, load.items[:], load.free_slots[0] = step, 0, trips.slots
        trip_length = step - trip_start
        from_home = abs(pose[0] - home[0]) + abs(pose[1] - home[1]) + abs(pose[2] - home[2])
        is_far = trips.slots > 0 and trip_length > 0 and trip_length + from_home > trips.longest
        if (homing and is_bare) or not (hops > 0 or is_bare or is_far):
            tally[0], tally[1], tally[2] = step, trip_start, last
            return np.array(route), visits, np.array(removed)
        homing = is_bare or is_far
        hops -= 1

        mode, goal, limit = wide(NEAREST), pose, wide(_NEAR_POSES)
        while True:
            if homing:
                mode, goal, limit = EXACTLY, home, _UNLIMITED
            way = find_way(teardown, load, pose, goal, mode, limit, stream, 0.0)
            if way or homing:
                break
            full = load.free_slots[0] < 2 and trip_length > 0
            if mode == TOWARD:
                if not full:
                    raise RuntimeError("a route is stuck though its task has an order")
                homing = True
            else:
                far, goal = nearest_goal(teardown, load, ring, last, pose)
                homing = full and far > trips.patience * (from_home + 4)
                mode, limit = TOWARD, _DETOUR_POSES if full else _UNLIMITED
