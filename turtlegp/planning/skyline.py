"""Which steps of a route a turtle with no chest could not settle after a reboot, by looking.

It can if something stands above the ground, and for a turn if that, seen from above, is not the
same from all four sides of the turtle. Only heights count, as what a roof covers may be shut in.
In a swarm, another turtle that stands still will do, unless it is straight above or below.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from heapq import merge
from itertools import groupby

import numpy as np

from turtlegp.game.geometry import Cell, Pose, Side, neighbour
from turtlegp.game.traits import is_replaceable
from turtlegp.language import tree
from turtlegp.language.prediction import route_of
from turtlegp.language.program import Program
from turtlegp.language.swarm import Wait
from turtlegp.language.trace import Trace
from turtlegp.language.tree import TURTLE, Node, Op, Select, Switch
from turtlegp.site.bounds import shifted
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import Block

TURNS = (Op.TURN_LEFT, Op.TURN_RIGHT)
_MOST_POSES = 2000  # that are tried for a way round one turn


class Skyline:
    """The work area as a route changes it."""

    def __init__(self, site: Site) -> None:
        self._area, self._level = site.work_area, site.home.y - site.work_area.low[1]
        land = site.cut(self._area)
        self._is_air = np.array([block.is_air for block in land.palette])[land.cells]
        self.raised = np.array([*map(is_solid, land.palette)])[land.cells]
        self.raised[:, : self._level] = False
        tops = self.raised.shape[1] - self.raised[:, ::-1].argmax(axis=1)
        self._heights = (tops - self._level) * self.raised.any(axis=1)
        self.mass, self.columns = int(self._heights.sum()), np.count_nonzero(self._heights)
        self._moments = [int((along * self._heights).sum()) for along in np.indices(tops.shape)]

    def at_each(self, trace: Trace, ops: Sequence[Op]) -> Iterator[int]:
        """The index of each step with one of `ops`, at which it is then as that step finds it."""
        asked = ((index, None, None) for index in np.flatnonzero(np.isin(trace.ops, ops)).tolist())
        for index, cell, block in merge(asked, trace.changes(), key=lambda event: event[0]):
            if cell is None or block is None:
                yield index
            elif self._area.covers(cell):
                self._set(shifted(cell, self._area.low, -1), block)

    def is_free(self, cell: Cell) -> bool:
        return self._area.covers(cell) and self._is_air[shifted(cell, self._area.low, -1)]

    def is_pivot(self, cell: Cell) -> bool:
        """Whether something stands, and a quarter turn round the cell's column changes nothing."""
        a, _, b = shifted(cell, self._area.low, -1)
        if not self.mass or self._moments != [a * self.mass, b * self.mass]:
            return False
        length, width = self._heights.shape
        reach = min(a, b, length - 1 - a, width - 1 - b)
        square = self._heights[a - reach : a + reach + 1, b - reach : b + reach + 1]
        return square.sum() == self.mass and np.array_equal(square, np.rot90(square))

    def _set(self, cell: Cell, block: Block) -> None:
        x, y, z = cell
        self._is_air[cell] = block.is_air
        self.raised[cell] = is_raised = y >= self._level and is_solid(block)
        before = int(self._heights[x, z])
        if is_raised:
            height = max(before, y + 1 - self._level)
        else:
            height = int(np.flatnonzero(self.raised[x, self._level :, z]).max(initial=-1)) + 1
        self._heights[x, z] = height
        self.mass += height - before
        self.columns += bool(height) - bool(before)
        self._moments[0] += (height - before) * x
        self._moments[1] += (height - before) * z


def is_solid(block: Block) -> bool:
    return block != UNKNOWN and not is_replaceable(block)


def with_safe_turns(program: Program, trace: Trace) -> Program:
    """The same route, but it steps aside for each turn on a pivot, wherever there is room.

    `trace` is the program's. It is returned as it is if it has no such turn.
    """
    if not (route := route_of(program)):
        return program
    skyline, cells, turtles = Skyline(program.site), trace.poses[:, :3], trace.turtles
    steps_of = [np.flatnonzero(turtles == turtle) for turtle in range(program.turtles)]

    def pose_before(index: int, turtle: int) -> Pose:
        done = np.searchsorted(steps_of[turtle], index)
        return trace[steps_of[turtle][done - 1]].pose if done else program.starts[turtle]

    ways: dict[int, list[Node]] = {}
    for index in skyline.at_each(trace, TURNS):
        is_bare = program.turtles > 1 and not skyline.mass
        if index in ways or not (is_bare or skyline.is_pivot(tuple(cells[index].tolist()))):
            continue
        poses = [pose_before(index, turtle) for turtle in range(program.turtles)]
        if len({(pose.x, pose.z) for pose in poses}) == 1:
            steps = (trace[later] for later in range(index, len(trace)))
            turns = [*next(groupby(steps, lambda step: (step.op in TURNS, step.turtle)))[1]]
            taken = {pose.cell for pose in poses}
            way = _way_round(poses[turtles[index]], turns[-1].pose, skyline, taken)
            if way is not None:
                ways |= {index + later: [] for later in range(len(turns))} | {index: way}
    if not ways:
        return program
    indices = iter(range(len(route)))
    nodes = ([n] if isinstance(n, Select | Switch) else ways.get(next(indices), [n]) for n in route)
    return replace(program, body=tree.Sequence(tuple(node for some in nodes for node in some)))


def waits_on_bare_ground(program: Program, trace: Trace) -> list[dict[int, Wait]]:
    """For each turtle of a swarm, by the number of its step, one more to wait for.

    Until two columns stand, the first two turtles keep to the route's order. So one of them always
    stands still, where `with_safe_turns` has it, and knows its pose whatever cuts the rest off.
    """
    waits: list[dict[int, Wait]] = [{} for _ in program.starts]
    awaited: dict[int, Wait] = {}
    skyline, done, latest = Skyline(program.site), [0] * program.turtles, None
    turtles, ops = trace.turtles.tolist(), trace.ops.tolist()
    for index in skyline.at_each(trace, [*Op]):
        turtle, is_bare = turtles[index], skyline.columns < 2
        done[turtle] += 1
        if turtle < 2 or (is_bare and Op.PLACE <= ops[index] < Op.DIG):
            if latest and latest[0] != turtle and latest != awaited.get(turtle):
                waits[turtle][done[turtle]] = awaited[turtle] = latest
            latest = (turtle, done[turtle]) if is_bare else latest
    return waits


def _way_round(start: Pose, goal: Pose, skyline: Skyline, taken: set[Cell]) -> list[Node] | None:
    """The shortest that has no turn in the column of both poses."""
    ways: dict[Pose, list[Node]] = {start: []}
    waiting = deque([start])
    while waiting and goal not in ways and len(ways) < _MOST_POSES:
        pose = waiting.popleft()
        for op, after in _steps_from(pose, (pose.x, pose.z) != (start.x, start.z)):
            is_free = skyline.is_free(after.cell) and after.cell not in taken
            if after not in ways and (after.cell == start.cell or is_free):
                ways[after] = [*ways[pose], TURTLE[op]]
                waiting.append(after)
    return ways.get(goal)


def _steps_from(pose: Pose, may_turn: bool) -> Iterator[tuple[Op, Pose]]:
    heading = pose.heading
    faces = heading, (heading + 2) % 4, Side.UP.face(heading), Side.DOWN.face(heading)
    for op, face in zip((Op.FORWARD, Op.BACK, Op.UP, Op.DOWN), faces, strict=True):
        yield op, Pose(*neighbour(pose.cell, face), heading)
    for op, turns in zip(TURNS, (3, 1), strict=True) if may_turn else ():
        yield op, pose._replace(heading=(heading + turns) % 4)
