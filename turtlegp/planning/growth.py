"""Growing a route from home, by given poses or by greedy hops to the nearest piece."""

import numpy as np

from turtlegp.game.geometry import EAST, WEST, Pose
from turtlegp.kernels import inner_kernel, kernel, wide
from turtlegp.planning.loads import Load, empty_load, gather, reaches_now, removable
from turtlegp.planning.pathfinding import EXACTLY, NEAREST, TOWARD, find_way, way_between
from turtlegp.planning.poses import REACH_FACE, REACHES, STEP
from turtlegp.planning.records import NONE, STEP_RECORD, Route, Task
from turtlegp.planning.teardown import MARGIN, Teardown, may_enter, start_teardown
from turtlegp.randomness import new_stream

_UNLIMITED = 1 << 32
_NEAR_POSES = 300  # searched blindly before a goal is picked to steer by
_DETOUR_POSES = 4000  # searched for room in a full load before going home instead
_GOAL_CANDIDATES = 96
PATIENCE = 0.45  # with a full load: the longest hop to more work, in ways home

_TALLY = np.dtype(
    [
        ("slots", np.int64),
        ("longest_trip", np.int64),
        ("left", np.int64),  # standing pieces
        ("last", np.int64),  # the piece removed last
        ("step", np.int64),  # the number of the last step
        ("trip_start", np.int64),
        ("patience", np.float64),  # with a full load: the longest hop, in ways home
        ("finished", np.bool_),
    ],
    align=True,
)


class Growth:
    """An unfinished route, and what it has left standing."""

    def __init__(self, task: Task, stream: np.ndarray, patience: float = PATIENCE) -> None:
        count = len(task.pieces)
        self.teardown, self.load = start_teardown(task), empty_load(task)
        self.pose = np.array(task.start or (*task.home, EAST), np.int64)
        self._stream = stream
        self._owners = np.empty(count, np.int32)
        self._ring = new_ring(count)
        self._tally = np.zeros(1, _TALLY)
        self._tally[0] = (task.slots, task.longest_trip, count, count, -1, 0, patience, False)
        self._stretches = [steps_of(self.pose[None])]
        self.extend(np.empty((0, 4), np.int64), 0)

    @property
    def finished(self) -> bool:
        return bool(self._tally["finished"][0])

    def extend(self, way: np.ndarray, hops: int) -> np.ndarray:
        """Follow poses while they are free, then make greedy hops. Returns the pieces removed."""
        poses, chest_steps, removed = _extend(
            self.teardown,
            self.load,
            self._ring,
            self._tally,
            self._owners,
            np.concatenate([self.pose[None], way]),
            hops,
            self._stream,
        )
        steps = steps_of(poses)
        steps["chest"][chest_steps] = True
        self._stretches[-1]["chest"][-1] |= steps["chest"][0]
        if len(steps) > 1:
            self._stretches.append(steps[1:])
        self.pose = poses[-1]
        return removed

    def finish(self) -> Route:
        if not self.finished:
            self.extend(np.empty((0, 4), np.int64), _UNLIMITED)
        return Route(np.concatenate(self._stretches, dtype=STEP_RECORD), self._owners)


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
    return steps_of(np.array(way)) if way else None


def steps_of(poses: np.ndarray) -> np.ndarray:
    steps = np.zeros(len(poses), STEP_RECORD)
    steps["x"], steps["y"], steps["z"], steps["heading"] = poses.T
    return steps


@inner_kernel
def nearest_goal(
    teardown: Teardown, load: Load, ring: np.ndarray, last: int, pose: tuple[int, int, int, int]
) -> tuple[int, tuple[int, int, int, int]]:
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
            record = teardown.pieces[piece]
            reaches = reaches_now(teardown, load, piece)
            for reach in range(REACHES if reaches else 0):
                face = REACH_FACE[reach]
                x, y, z = (
                    record.x - STEP[face, 0],
                    record.y - STEP[face, 1],
                    record.z - STEP[face, 2],
                )
                far = abs(x - pose[0]) + abs(y - pose[1]) + abs(z - pose[2])
                if reaches >> reach & 1 and far < nearest and may_enter(teardown, x, y, z):
                    nearest, goal = far, (x, y, z, reach & 3)
            piece = ring[piece, direction]
    return nearest, goal


@inner_kernel
def next_piece(teardown: Teardown, load: Load, pose: tuple[int, int, int, int], after: int) -> int:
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
    tallies: np.ndarray,
    owners: np.ndarray,
    given: np.ndarray,
    hops: int,
    stream: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The poses from the first of `given` on, those at the chest, and the pieces removed.

    Takes those pieces out of `teardown` and `ring`, and writes `load`, `tallies` and `owners`.
    """
    tally = tallies[0]
    home = teardown.home + (wide(WEST if tally.slots else EAST),)  # noqa: RUF005 (numba)
    way = [(pose[0], pose[1], pose[2], pose[3]) for pose in given[::-1]]
    route = [way[-1]]
    if tally.step >= 0:  # else home itself is yet to be walked
        way.pop()
    else:
        route.pop()
    chest_steps, removed = [0][:0], [0][:0]  # numba infers the type from [0]
    homing = False
    while True:
        while way:
            pose = way.pop()
            if not may_enter(teardown, pose[0], pose[1], pose[2]):
                break
            route.append(pose)
            tally.step += 1
            piece = next_piece(teardown, load, pose, wide(NONE))
            while piece != NONE:
                owners[piece], tally.last = tally.step, piece
                tally.left -= 1
                removed.append(wide(piece))
                gather(teardown, load, ring, wide(piece))
                piece = next_piece(teardown, load, pose, piece)
        pose = route[-1]
        if homing:
            if tally.slots:
                chest_steps.append(len(route) - 1)
                load.items[:] = 0
                load.free_slots[0] = tally.slots
            tally.trip_start, tally.finished = tally.step, tally.left == 0
        trip_length = tally.step - tally.trip_start
        from_home = abs(pose[0] - home[0]) + abs(pose[1] - home[1]) + abs(pose[2] - home[2])
        is_far = (
            tally.slots > 0 and trip_length > 0 and trip_length + from_home > tally.longest_trip
        )
        homing = tally.left == 0 or is_far
        if tally.finished or (hops <= 0 and not homing):
            return np.array(route), np.array(chest_steps), np.array(removed)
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
                far, goal = nearest_goal(teardown, load, ring, tally.last, pose)
                homing = full and far > tally.patience * (from_home + 4)
                mode, limit = TOWARD, _DETOUR_POSES if full else _UNLIMITED
