"""Looks that a route can take on its way, for a tick each, where a tour would take many moves."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from turtlegp.game.geometry import Cell, Pose, neighbour
from turtlegp.game.inventory import ANIMATION_TICKS
from turtlegp.game.support import needs_support
from turtlegp.game.traits import DOWN, UP
from turtlegp.language.prediction import route_of, simulate
from turtlegp.language.program import Program
from turtlegp.language.trace import Trace
from turtlegp.language.tree import TURTLE, Node, Op, Restock, Sequence, Turtle
from turtlegp.planning.checks.doubts import Doubts, ages
from turtlegp.site.land import Land

_AHEAD = (Op.INSPECT,)
_LEFT = (Op.TURN_LEFT, Op.INSPECT, Op.TURN_RIGHT)
_RIGHT = (Op.TURN_RIGHT, Op.INSPECT, Op.TURN_LEFT)


class _Chance(NamedTuple):
    after: int  # this many steps
    calls: tuple[Op, ...]


class Looks(NamedTuple):
    program: Program
    left: set[Cell]  # that are still in doubt at its end
    ticks: int  # that the looks add, summed over the turtles


def with_looks(program: Program, in_doubt: Iterable[Cell] = ()) -> Looks:
    """The same route, which looks at each cell in doubt after the last step that can change it.

    It may turn aside for that, but makes no other move, so its fuel and loads stay as they are.
    Without a turn it also looks at all else that rests on a block or ages, as that is so cheap.
    """
    route, trace = route_of(program), simulate(program, trace=True, fuel_level=None).trace
    doubts, chances = _follow(program, trace, in_doubt)
    if route is None:
        return Looks(program, set(doubts.cells), 0)
    calls: defaultdict[int, list[Op]] = defaultdict(list)
    left = set(doubts.cells)
    for cell, chance in chances.items():
        if chance.after >= doubts.cells.get(cell, 0):
            calls[chance.after] += chance.calls
            left.discard(cell)
    nodes: list[Node] = []
    steps = 0
    for node in route:
        nodes.append(node)
        if isinstance(node, Turtle | Restock):
            steps += 1
            nodes += (TURTLE[op] for op in calls.get(steps, ()))
    ticks = sum(1 if op >= Op.INSPECT else ANIMATION_TICKS for ops in calls.values() for op in ops)
    return Looks(replace(program, body=Sequence(tuple(nodes))), left, ticks)


def _follow(
    program: Program, trace: Trace, in_doubt: Iterable[Cell]
) -> tuple[Doubts, dict[Cell, _Chance]]:
    """What is in doubt at the end, and for each cell the latest of its cheapest chances."""
    land = Land(program.site)
    doubts = Doubts(program.site.box, land.__getitem__)
    doubts.add(in_doubt)
    chances: dict[Cell, _Chance] = {}
    delicate: dict[Cell, Cell] = {}  # each with the cell that it was placed from
    turtles = [start.cell for start in program.starts]
    for step in trace:
        turtles[step.turtle] = step.pose.cell
        for cell, block in step.changes:
            if land.bounds.covers(cell):
                land[cell] = block
            if needs_support(block) or ages(block):
                delicate[cell] = step.pose.cell
        doubts.note(step)
        for cell, calls in _in_sight(step.pose) if doubts.cells or delicate else ():
            is_free = len(calls) == 1 and cell in delicate and delicate[cell] != step.pose.cell
            if (is_free or cell in doubts.cells) and cell not in turtles:
                best, since = chances.get(cell), doubts.cells.get(cell, 0)
                if not best or best.after < since or len(calls) <= len(best.calls):
                    chances[cell] = _Chance(doubts.steps, calls)
    return doubts, {
        c: chance for c, chance in chances.items() if c in doubts.cells or c in delicate
    }


def _in_sight(pose: Pose) -> Iterator[tuple[Cell, tuple[Op, ...]]]:
    cell, heading = pose.cell, pose.heading
    yield neighbour(cell, heading), _AHEAD
    yield neighbour(cell, UP), (Op.INSPECT_UP,)
    yield neighbour(cell, DOWN), (Op.INSPECT_DOWN,)
    yield neighbour(cell, (heading - 1) % 4), _LEFT
    yield neighbour(cell, (heading + 1) % 4), _RIGHT
