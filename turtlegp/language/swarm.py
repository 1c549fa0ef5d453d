"""Several turtles on one route: which step waits for which, and what each turtle has to do.

The route's order is legal, so any other is that keeps the order of the steps that touch one cell.
This is the action dependency graph of Hönig and others (2019), with cells as its resources.
"""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from turtlegp.game.fluids import fluid_in
from turtlegp.game.geometry import Cell, Pose, Side, neighbours
from turtlegp.language import tree
from turtlegp.language.program import Program
from turtlegp.language.trace import Trace
from turtlegp.language.tree import Node, Op, Switch
from turtlegp.site.world import World
from turtlegp.structures.block import Block

if TYPE_CHECKING:
    from turtlegp.language.prediction import Prediction

Wait = tuple[int, int]  # a turtle, and how many of its steps must be done
Waits = Mapping[int, tuple[Wait, ...]]  # by the number of a turtle's own step, from 1
_SIDES = tuple(Side)
_NONE = -1


class Schedule:
    """Takes the steps of all turtles in the route's order, and times them on one clock."""

    def __init__(self, world: World, starts: Sequence[Pose], trace: Trace | None) -> None:
        self.turtle = 0  # whose steps are being added
        self.waits: list[dict[int, tuple[Wait, ...]]] = [{} for _ in starts]
        self._world, self._trace, self._flows = world, trace, 0
        self._cells = [start.cell for start in starts]
        self._busy = [0] * len(starts)  # each turtle's ticks of work
        self._last = [_NONE] * len(starts)
        self._awaited = [[0] * len(starts) for _ in starts]
        # By a step's place in the route: its turtle, its number there, and when it ends.
        self._turtles, self._numbers, self._ends = array("B"), array("I"), array("I")
        self._writer: dict[Cell, int] = {}
        self._readers: dict[Cell, list[int]] = {}
        self._barrier = _NONE

    @property
    def ticks(self) -> int:
        return max(self._ends, default=0)

    def add(
        self,
        op: Op | None,
        ok: bool,
        pose: Pose,
        ticks: int,
        block: Block | None = None,
        changes: Sequence[tuple[Cell, Block]] = (),
        item: str | None = None,
        uses: bool = False,
    ) -> None:
        """As `Trace.add`, with the ticks that this turtle has worked."""
        turtle, step, previous = self.turtle, len(self._ends), self._last[self.turtle]
        writes, reads = self._touched(op, pose, changes, None if uses else item)
        earlier = [self._barrier, *(self._writer.get(cell, _NONE) for cell in (*writes, *reads))]
        for cell in writes:
            earlier += self._readers.pop(cell, ())
            self._writer[cell] = step
        for cell in reads:
            self._readers.setdefault(cell, []).append(step)
        # Liquid and sand run on after the step, and may reach any cell.
        if self._world.flows != self._flows or any(fluid_in(after) for _, after in changes):
            earlier += self._last
            self._barrier, self._flows = step, self._world.flows
        start = max((self._ends[s] for s in (previous, *earlier) if s != _NONE), default=0)
        self._turtles.append(turtle)
        self._numbers.append(1 if previous == _NONE else self._numbers[previous] + 1)
        self._ends.append(start + ticks - self._busy[turtle])
        self._last[turtle], self._busy[turtle], self._cells[turtle] = step, ticks, pose.cell
        self._wait_for(earlier)
        if self._trace is not None:
            self._trace.add(op, ok, pose, self._ends[step], block, changes, item, uses, turtle)

    def _touched(
        self, op: Op | None, pose: Pose, changes: Iterable[tuple[Cell, Block]], placed: str | None
    ) -> tuple[set[Cell], set[Cell]]:
        """The cells that a step writes, and the others that it reads."""
        writes = {cell for cell, _ in changes}
        if op is None or op < Op.PLACE:
            left = self._cells[self.turtle]
            return writes | ({left} ^ {pose.cell}), _around(writes)
        aim = pose.reach(_SIDES[op % 3])
        if Op.DETECT <= op < Op.CLEAR:
            return writes, {aim}
        writes.add(aim)
        if placed and self._world.plain_block(placed):
            return writes, set()
        return writes, _around(writes)

    def _wait_for(self, steps: Iterable[int]) -> None:
        """Only those that no earlier wait of this turtle implies."""
        awaited, waits = self._awaited[self.turtle], {}
        for step in steps:
            other = self.turtle if step == _NONE else self._turtles[step]
            if other != self.turtle and self._numbers[step] > awaited[other]:
                awaited[other] = waits[other] = self._numbers[step]
        if waits:
            self.waits[self.turtle][self._numbers[-1]] = tuple(sorted(waits.items()))


def _around(cells: set[Cell]) -> set[Cell]:
    return {near for cell in cells for near in neighbours(cell)} - cells


class Share(NamedTuple):
    """One turtle's part of a swarm's program."""

    start: Pose
    nodes: tuple[Node, ...]
    trace: Trace  # its ticks are those of the common clock
    waits: Waits


def nodes_by_turtle(route: Iterable[Node], turtles: int) -> list[list[Node]]:
    shares: list[list[Node]] = [[] for _ in range(turtles)]
    own = shares[0]
    for node in route:
        if isinstance(node, Switch):
            own = shares[node.turtle]
        else:
            own.append(node)
    return shares


def shares_of(program: Program, prediction: "Prediction") -> list[Share]:
    """From a prediction with a trace."""
    assert isinstance(program.body, tree.Sequence), "only a route is shared"
    nodes = nodes_by_turtle(program.body.steps, program.turtles)
    traces = [Trace() for _ in nodes]
    for step in prediction.trace:
        traces[step.turtle].append(step)
    parts = zip(program.starts, map(tuple, nodes), traces, prediction.waits, strict=True)
    return [Share(*part) for part in parts]
