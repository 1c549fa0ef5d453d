"""A program, run to its end or its first failure by as many simulated turtles as it has."""

from collections.abc import Iterable
from itertools import takewhile

from turtlegp.language.program import Program
from turtlegp.language.simulator import Simulator, StepFailed
from turtlegp.language.swarm import Schedule, Waits, nodes_by_turtle
from turtlegp.language.trace import Trace
from turtlegp.language.translate import translate
from turtlegp.language.tree import Node, Op, Restock, Select, Switch, Turtle
from turtlegp.language.vm import Machine, MachineError


class Run:
    """`route` is the program's steps if it is one straight line."""

    def __init__(
        self,
        program: Program,
        route: tuple[Node, ...] | None,
        inspecting: bool,
        trace: bool,
        fuel_level: int | None,
    ) -> None:
        self.failure: Exception | None = None
        self._program, self._inspecting, self._is_traced = program, inspecting, trace
        self._fuel_level = fuel_level
        is_swarm = program.turtles > 1
        shares = nodes_by_turtle(route or (), program.turtles) if is_swarm else [route or ()]
        self.first_fuel = tuple(
            _moves(takewhile(lambda node: type(node) is not Restock, share))
            if number and program.supply == "chest"
            else 0
            for number, share in enumerate(shares)
        )
        self._run(route, [*map(_moves, shares)])
        if route is None and program.supply == "chest" and not self.failure:
            # How much to refuel depends on the moves, and only a run counts those of a tree.
            self._run(None, [turtle.fuel for turtle in self.turtles])

    @property
    def ticks(self) -> int:
        return self._schedule.ticks if self._schedule else self.turtles[0].ticks

    @property
    def waits(self) -> tuple[Waits, ...]:
        return tuple(self._schedule.waits) if self._schedule else ({},)

    def _run(self, route: tuple[Node, ...] | None, planned_moves: list[int]) -> None:
        program, level = self._program, self._fuel_level
        self.turtles: list[Simulator] = []
        for start, moves, first in zip(program.starts, planned_moves, self.first_fuel, strict=True):
            turtle = Simulator(
                program.site,
                program.materials,
                supply=program.supply,
                palette=program.target.palette,
                start=start,
                inspecting=self._inspecting,
                fuel_level=None if level is None else max(level, first),
                planned_moves=moves,
                game=program.game,
                borrow_ground=program.borrow_ground,
                fellow=self.turtles[0] if self.turtles else None,
            )
            self.turtles.append(turtle)
        world, self.trace = self.turtles[0].world, Trace()
        trace = self.trace if self._is_traced else None
        self._schedule = Schedule(world, program.starts, trace) if program.turtles > 1 else None
        world.other_turtles = {start.cell for start in program.starts[1:]}
        if (recorder := self._schedule or trace) is not None:
            for turtle in self.turtles:
                turtle.record_in(recorder)
        try:
            if route is None:
                Machine(translate(program), self.turtles[0]).run(cells=program.target.cells.size)
            else:
                self._follow(route)
        except (StepFailed, MachineError) as failure:
            self.failure = failure

    def _follow(self, route: tuple[Node, ...]) -> None:
        turtle = self.turtles[0]
        for node in route:
            if isinstance(node, Turtle):
                turtle.perform(node.op, node)
            elif isinstance(node, Select):
                turtle.select(node.material)
            elif isinstance(node, Restock):
                turtle.restock(node)
            elif isinstance(node, Switch) and self._schedule:
                self._schedule.turtle, other = node.turtle, self.turtles[node.turtle]
                turtle.world.other_turtles.add(turtle.pose.cell)
                turtle.world.other_turtles.discard(other.pose.cell)
                other.steps, turtle = turtle.steps, other


def _moves(nodes: Iterable[Node]) -> int:
    last_move = Op.DOWN
    return sum(type(node) is Turtle and node.op <= last_move for node in nodes)
