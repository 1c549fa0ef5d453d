"""Which steps of a route a turtle with no chest could not settle after a reboot, by looking.

It can if something stands above the ground, and for a turn if that, seen from above, is not the
same from all four sides of the turtle. Only heights count, as what a roof covers may be shut in.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from heapq import merge
from itertools import groupby

import numpy as np

from turtlegp.game.geometry import Cell, Pose, Side, neighbour
from turtlegp.game.traits import is_replaceable
from turtlegp.language import tree
from turtlegp.language.prediction import route_of
from turtlegp.language.program import Program
from turtlegp.language.trace import Trace
from turtlegp.language.tree import TURTLE, Node, Op, Select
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
        self.mass = int(self._heights.sum())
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
    skyline, cells = Skyline(program.site), trace.poses[:, :3]
    ways: dict[int, list[Node]] = {}
    for index in skyline.at_each(trace, TURNS):
        if index not in ways and skyline.is_pivot(tuple(cells[index].tolist())):
            steps = (trace[later] for later in range(index, len(trace)))
            turns = [*next(groupby(steps, lambda step: step.op in TURNS))[1]]
            start = trace[index - 1].pose if index else program.start
            if (way := _way_round(start, turns[-1].pose, skyline.is_free)) is not None:
                ways |= {index + later: [] for later in range(len(turns))} | {index: way}
    if not ways:
        return program
    indices = iter(range(len(route)))
    nodes = ([n] if isinstance(n, Select) else ways.get(next(indices), [n]) for n in route)
    return replace(program, body=tree.Sequence(tuple(node for some in nodes for node in some)))


def _way_round(start: Pose, goal: Pose, is_free: Callable[[Cell], bool]) -> list[Node] | None:
    """The shortest that has no turn in the column of both poses."""
    ways: dict[Pose, list[Node]] = {start: []}
    waiting = deque([start])
    while waiting and goal not in ways and len(ways) < _MOST_POSES:
        pose = waiting.popleft()
        for op, after in _steps_from(pose, (pose.x, pose.z) != (start.x, start.z)):
            if after not in ways and (after.cell == start.cell or is_free(after.cell)):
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
