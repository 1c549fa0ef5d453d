"""Growing a swarm's route: the turtle whose clock is furthest behind takes the next step."""

from typing import NamedTuple

import numpy as np

from turtlegp.game.geometry import EAST, WEST
from turtlegp.kernels import inner_kernel, kernel, wide
from turtlegp.planning.growth import nearest_goal, new_ring, next_piece, steps_of
from turtlegp.planning.loads import Load, gather
from turtlegp.planning.pathfinding import EXACTLY, NEAREST, TOWARD, find_way
from turtlegp.planning.poses import ACTIONS, STEP, after_action
from turtlegp.planning.records import NONE, PLAIN
from turtlegp.planning.swarm.records import SwarmRoute, SwarmTask
from turtlegp.planning.teardown import MARGIN, Teardown, may_enter, start_teardown
from turtlegp.randomness import below
from turtlegp.site.grids import sparse_zeros

_WORKING, _TO_CHEST, _TO_HOME, _PARKED = range(4)
_LONGEST_WAY = 96  # poses that a turtle keeps; it searches again at their end
_NEAR_POSES, _FAR_POSES, _ALL_POSES = 300, 20_000, 1 << 32
_QUEUE_DISTANCE = 3  # from the first home, within which only the chest's next user may come
_ACTIONS_A_PIECE = 2.0
_ACTIONS_AT_THE_CHEST = 3  # for fuel, besides one for each slot
_TRIES_FOR_WORK = 8
_STALL = 200  # actions for each turtle with no progress, after which the route is given up
_JAMS = 16  # turns for each turtle, beside one for every few pieces, after which it is too
_SETTLE_AFTER = 4  # failures, after which a turtle takes a random step to break a jam

_TURTLE = np.dtype(
    [
        ("pose", np.int64, 4),
        ("clock", np.int64),  # in actions
        ("mode", np.int64),
        ("home", np.int64),  # that it has claimed to park on, or NONE
        ("last", np.int64),  # the piece that it removed last
        ("trip", np.int64),  # steps since it left the chest or home
        ("failures", np.int64),
        ("retired", np.bool_),  # whether it takes no more work
        ("way_length", np.int64),
        ("way", np.int64, (_LONGEST_WAY, 4)),  # the next pose last
    ],
    align=True,
)
_TALLY = np.dtype(
    [
        ("left", np.int64),  # standing pieces
        ("working", np.int64),  # turtles that have not retired
        ("moving", np.int64),  # turtles that have not parked
        ("chest_user", np.int64),
        ("slots", np.int64),
        ("longest_trip", np.int64),
        ("ends_at_chest", np.bool_),
        ("pull", np.float64),
        ("stagger", np.float64),
        ("patience", np.float64),
    ],
    align=True,
)


class Habits(NamedTuple):
    """What decides a swarm's greedy route, and so the genes of its individuals."""

    anchors: np.ndarray  # int64 [turtles, 3]: each turtle works outwards from its own
    pull: float = 0.0  # of an anchor, as a share of a pose's score for each cell nearer
    stagger: float = 0.7  # how early turtles retire, so that they do not all queue at the chest
    patience: float = 0.7  # with a full load: the longest hop to more work, in ways to the chest
    workers: int = 64  # the others stay at home


class _Swarm(NamedTuple):
    teardown: Teardown
    ring: np.ndarray  # see `new_ring`
    turtles: np.ndarray  # _TURTLE
    present: np.ndarray  # bool like the teardown's grid: where a turtle is, unless on a home
    homes: np.ndarray
    claimed: np.ndarray  # bool [homes]
    anchors: np.ndarray
    stack_sizes: np.ndarray
    items: np.ndarray  # [turtles, materials]: see Load
    free_slots: np.ndarray  # [turtles, 1]
    tallies: np.ndarray  # one _TALLY


def grow(
    shared: SwarmTask, habits: Habits, stream: np.ndarray, starts: np.ndarray | None = None
) -> SwarmRoute | None:
    """None if the turtles jam each other. `starts` are poses, if they are not on their homes."""
    task, homes = shared
    count, pieces = len(homes), len(task.pieces)
    teardown = start_teardown(task)
    teardown.barred[*(homes[1:] + MARGIN).T] = True
    slots = task.slots if pieces else 0
    turtles = np.zeros(count, _TURTLE)
    turtles["pose"] = np.column_stack([homes, [EAST] * count]) if starts is None else starts
    turtles["home"], turtles["last"] = NONE, pieces
    turtles["retired"] = np.arange(count) >= (habits.workers if pieces else 0)
    needs_fuel = slots and not shared.is_backwards
    turtles["mode"] = np.where(turtles["retired"], _TO_HOME, _TO_CHEST if needs_fuel else _WORKING)
    tally = np.zeros(1, _TALLY)
    ends_at_chest = slots and (shared.is_backwards or task.pieces["items"].any())
    counts = pieces, np.count_nonzero(~turtles["retired"]), count, NONE, slots, task.longest_trip
    tally[0] = (*counts, ends_at_chest, habits.pull, habits.stagger, habits.patience)
    swarm = _Swarm(
        teardown,
        new_ring(pieces),
        turtles,
        sparse_zeros(teardown.grid.shape, np.bool_),
        homes,
        np.zeros(count, bool),
        habits.anchors,
        task.stack_sizes,
        np.zeros((count, len(task.stack_sizes)), np.int64),
        np.full((count, 1), slots or 1 << 40, np.int64),
        tally,
    )
    owners = np.empty(pieces, np.int32)
    rows = _grow(swarm, owners, stream)
    if tally["moving"][0]:
        return None
    steps = steps_of(rows[:, :4])
    steps["chest"] = rows[:, 5]
    return SwarmRoute(steps, owners, rows[:, 4].astype(np.int8))


@inner_kernel
def _pose_of(swarm: _Swarm, number: int) -> tuple[int, int, int, int]:
    pose = swarm.turtles[number].pose
    return pose[0], pose[1], pose[2], pose[3]


@inner_kernel
def _home_at(swarm: _Swarm, x: int, y: int, z: int) -> int:
    homes = swarm.homes
    for home in range(len(homes) if x == homes[0, 0] and y == homes[0, 1] else 0):
        if homes[home, 2] == z:
            return home
    return NONE


@inner_kernel
def _from_home(swarm: _Swarm, number: int, home: int) -> int:
    x, y, z, _ = _pose_of(swarm, number)
    homes = swarm.homes
    return abs(x - homes[home, 0]) + abs(y - homes[home, 1]) + abs(z - homes[home, 2])


@inner_kernel
def _mark(swarm: _Swarm, number: int, is_there: bool) -> None:
    """Bar a turtle's cell to the others, or open it again. The other homes stay barred."""
    x, y, z, _ = _pose_of(swarm, number)
    is_parking = _home_at(swarm, x, y, z) > 0
    swarm.teardown.barred[x + MARGIN, y + MARGIN, z + MARGIN] = is_there or is_parking
    swarm.present[x + MARGIN, y + MARGIN, z + MARGIN] = is_there and not is_parking


@inner_kernel
def _is_taken(swarm: _Swarm, home: int, but: int) -> bool:
    for number in range(len(swarm.turtles)):
        if number != but and _from_home(swarm, number, home) == 0:
            return True
    return False


@inner_kernel
def _claim_home(swarm: _Swarm, number: int) -> None:
    """The first home is the way to the chest, so the last turtle takes it."""
    tally, turtle = swarm.tallies[0], swarm.turtles[number]
    best, least = wide(0) if tally.moving == 1 else wide(NONE), 1 << 30
    for home in range(1, len(swarm.homes)):
        if not (swarm.claimed[home] or _is_taken(swarm, home, number)):
            far = _from_home(swarm, number, home)
            # Of those that leave the chest, the first has the most time to spare.
            far = -far if tally.ends_at_chest and far else far - 1000
            if far < least:
                best, least = home, far
    if best != NONE:
        turtle.home, swarm.claimed[best] = best, True


@inner_kernel
def _retire(swarm: _Swarm, number: int) -> None:
    tally, turtle = swarm.tallies[0], swarm.turtles[number]
    tally.working -= 1
    turtle.retired, turtle.way_length, turtle.failures = True, 0, 0
    turtle.mode = _TO_CHEST if tally.ends_at_chest and turtle.trip else _TO_HOME


@inner_kernel
def _would_spoil(swarm: _Swarm, piece: int) -> bool:
    """Whether another turtle is next to a piece whose state a click on that turtle could change."""
    record = swarm.teardown.pieces[piece]
    for half in range(0 if record.table == PLAIN else 1 if record.second_half == NONE else 2):
        for face in range(6):
            x = record.x + MARGIN + STEP[face, 0] + half * STEP[record.second_half, 0]
            y = record.y + MARGIN + STEP[face, 1] + half * STEP[record.second_half, 1]
            z = record.z + MARGIN + STEP[face, 2] + half * STEP[record.second_half, 2]
            if swarm.present[x, y, z]:
                return True
    return False


@inner_kernel
def _work(swarm: _Swarm, number: int, load: Load, owners: np.ndarray, step: int) -> int:
    """Remove what a turtle, which is not marked, can from its pose. Returns how many pieces."""
    teardown, turtle, pose = swarm.teardown, swarm.turtles[number], _pose_of(swarm, number)
    piece, count = next_piece(teardown, load, pose, wide(NONE)), 0
    while piece != NONE:
        if not _would_spoil(swarm, piece):
            gather(teardown, load, swarm.ring, piece)
            owners[piece], turtle.last = step, piece
            turtle.clock += max(teardown.pieces[piece].items, 1)
            swarm.tallies[0].left -= 1
            count += 1
        piece = next_piece(teardown, load, pose, piece)
    return count


@kernel
def _choose_way(swarm: _Swarm, number: int, load: Load, stream: np.ndarray) -> None:
    """Give a turtle, which is not marked, its next poses, and a new mode where one is due."""
    teardown, tally, turtle = swarm.teardown, swarm.tallies[0], swarm.turtles[number]
    pose, from_chest = _pose_of(swarm, number), _from_home(swarm, number, wide(0))
    others = tally.working - 1
    # What the other turtles would take over all that is left.
    rest = _ACTIONS_A_PIECE * tally.left / others if others else np.inf
    if turtle.mode == _WORKING:
        queue = tally.stagger * (tally.slots + _ACTIONS_AT_THE_CHEST) * tally.working / 2
        is_due = (tally.ends_at_chest and rest < queue) or turtle.failures > _TRIES_FOR_WORK
        if tally.left == 0 or (others and is_due):
            _retire(swarm, number)
        elif tally.slots and turtle.trip and turtle.trip + from_chest > tally.longest_trip:
            turtle.mode = _TO_CHEST

    anchor = swarm.anchors[number]
    mode, limit = wide(NEAREST), wide(_NEAR_POSES)
    goal = (anchor[0], anchor[1], anchor[2], wide(EAST))
    while True:
        home = wide(0)
        if turtle.mode != _WORKING:
            if turtle.mode == _TO_HOME and turtle.home == NONE:
                _claim_home(swarm, number)
            home = turtle.home if turtle.mode == _TO_HOME else wide(0)
            if home == NONE:
                return
            x, y, z = swarm.homes[home, 0], swarm.homes[home, 1], swarm.homes[home, 2]
            goal = (x, y, z, wide(EAST if turtle.mode == _TO_HOME else WEST))
            mode, limit = EXACTLY, _ALL_POSES if turtle.failures & 3 == 3 else _FAR_POSES
        # Its own cell and its goal are open to it, and whoever is at the chest will have left.
        here = pose[0] + MARGIN, pose[1] + MARGIN, pose[2] + MARGIN
        there = here if mode != EXACTLY else (goal[0] + MARGIN, goal[1] + MARGIN, goal[2] + MARGIN)
        was_here, was_there = teardown.barred[here], teardown.barred[there]
        teardown.barred[here] = teardown.barred[there] = False
        way = find_way(teardown, load, pose, goal, mode, limit, stream, tally.pull)
        teardown.barred[there], teardown.barred[here] = was_there, was_here
        if way or mode == EXACTLY:
            break
        is_full = load.free_slots[0] < 2 and turtle.trip > 0
        if mode == TOWARD:
            if not is_full:
                break
            turtle.mode = _TO_CHEST
            continue
        # Other turtles may have taken the pieces that were next to its last one in the ring.
        for side in range(2 * (turtle.last < len(teardown.pieces))):
            near = swarm.ring[turtle.last, side]
            while near < len(teardown.pieces) and not teardown.standing[near]:
                near = swarm.ring[near, side]
            swarm.ring[turtle.last, side] = near
        far, goal = nearest_goal(teardown, load, swarm.ring, turtle.last, pose)
        mode, limit = TOWARD, _FAR_POSES if others or is_full else _ALL_POSES
        if is_full and far > tally.patience * (from_chest + 4):
            turtle.mode = _TO_CHEST
        elif rest < far < 1 << 30:
            _retire(swarm, number)
    turtle.way_length = min(len(way), _LONGEST_WAY)
    for index in range(turtle.way_length):
        for part in range(4):
            turtle.way[index, part] = way[len(way) - turtle.way_length + index][part]


@inner_kernel
def _next_pose(swarm: _Swarm, number: int, stream: np.ndarray) -> bool:
    """Move a turtle, which is not marked, one pose along its way if nothing keeps it."""
    tally, turtle, pose = swarm.tallies[0], swarm.turtles[number], _pose_of(swarm, number)
    if turtle.mode == _TO_CHEST and _from_home(swarm, number, wide(0)) <= _QUEUE_DISTANCE:
        user = tally.chest_user
        # Whoever is on the first home already has to be served first.
        if user == NONE or _from_home(swarm, number, wide(0)) == 0:
            tally.chest_user = user = number
        if user != number and swarm.turtles[user].failures < _SETTLE_AFTER:
            return False
        if user != number:
            turtle.way_length, turtle.failures = 0, _SETTLE_AFTER
    is_jammed = turtle.failures >= _SETTLE_AFTER and turtle.mode != _WORKING
    # Its way may lead through a turtle that it has shut in itself.
    if is_jammed and below(stream, 2):
        turtle.way_length = 0
    if turtle.way_length:
        turtle.way_length -= 1
        step = turtle.way[turtle.way_length]
        x, y, z, heading = step[0], step[1], step[2], step[3]
    elif is_jammed:
        x, y, z, heading = after_action(pose[0], pose[1], pose[2], pose[3], below(stream, ACTIONS))
    else:
        turtle.failures += 1
        return False
    is_turn = (x, y, z) == pose[:3]
    is_parking = turtle.home > 0 and _home_at(swarm, x, y, z) == turtle.home
    if not (is_turn or is_parking or may_enter(swarm.teardown, x, y, z)):
        turtle.way_length = 0
        turtle.failures += 1
        return False
    turtle.pose[0], turtle.pose[1], turtle.pose[2], turtle.pose[3] = x, y, z, heading
    turtle.trip += 1
    return True


@kernel
def _grow(swarm: _Swarm, owners: np.ndarray, stream: np.ndarray) -> np.ndarray:
    """Rows of pose, turtle, and whether at the chest. Writes `owners`, and uses up `swarm`."""
    tally, turtles = swarm.tallies[0], swarm.turtles
    rows = [(0, 0, 0, 0, 0, 0)][:0]  # numba infers the type from the first
    for number in range(len(turtles)):
        x, y, z, heading = _pose_of(swarm, number)
        rows.append((x, y, z, heading, number, 0))
        _mark(swarm, number, True)
    idle, most_idle = 0, len(turtles) * (_STALL + 2 * sum(swarm.present.shape))
    # A jammed turtle searches all the free space each turn, and fewer workers would do better.
    jams_left = _JAMS * len(turtles) + tally.left // 4 if tally.working > 1 else 1 << 40
    while tally.moving and (idle < most_idle or tally.moving == 1) and idle < 100 * most_idle:
        if jams_left < 0:
            break
        number = wide(NONE)
        for other in range(len(turtles)):
            is_behind = number == NONE or turtles[other].clock <= turtles[number].clock
            if turtles[other].mode != _PARKED and is_behind:
                number = other
        turtle = turtles[number]
        load = Load(swarm.stack_sizes, swarm.items[number], swarm.free_slots[number])
        _mark(swarm, number, False)
        if turtle.way_length == 0 or (turtle.mode == _WORKING and tally.left == 0):
            _choose_way(swarm, number, load, stream)
        has_moved = _next_pose(swarm, number, stream)
        x, y, z, heading = _pose_of(swarm, number)
        spent = 1 if has_moved else 1 + min(turtle.failures, 8) ** 2 // 4
        turtle.clock += spent
        idle += spent
        jams_left -= turtle.failures > _SETTLE_AFTER and turtle.mode != _WORKING
        is_at_chest = turtle.mode == _TO_CHEST and heading == WEST and has_moved
        is_at_chest = is_at_chest and _home_at(swarm, x, y, z) == 0
        if has_moved:
            rows.append((x, y, z, heading, number, wide(is_at_chest)))
            if turtle.mode == _WORKING and _work(swarm, number, load, owners, len(rows) - 1):
                idle = turtle.failures = 0
            elif turtle.way_length:
                turtle.failures = 0
        if is_at_chest:
            turtle.clock += tally.slots - load.free_slots[0] + _ACTIONS_AT_THE_CHEST
            load.items[:], load.free_slots[0] = 0, tally.slots
            turtle.mode = _TO_HOME if turtle.retired else _WORKING
            idle = turtle.trip = turtle.failures = turtle.way_length = 0
        if tally.chest_user == number and turtle.mode != _TO_CHEST:
            tally.chest_user = NONE
        if turtle.home != NONE and heading == EAST and _home_at(swarm, x, y, z) == turtle.home:
            turtle.mode, idle = _PARKED, 0
            tally.moving -= 1
        _mark(swarm, number, True)
    return np.array(rows)
