"""A scout's tour of unknown cells, and the looks that any route takes on unknown land."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

import numpy as np

from turtlegp.game.geometry import Cell, Pose, Side, neighbours
from turtlegp.game.ground import flat_ground
from turtlegp.game.placement import place
from turtlegp.language.prediction import route_of, simulate
from turtlegp.language.program import Program
from turtlegp.language.trace import Step, Trace
from turtlegp.language.tree import TURTLE, Node, Op, Restock, Sequence, Turtle
from turtlegp.planning.digging import SLOTS_FOR_CHANCE
from turtlegp.planning.means import Means
from turtlegp.planning.playback import TURN_ROUND, without_way_back
from turtlegp.planning.records import Tour
from turtlegp.planning.tasks import new_pieces, new_task
from turtlegp.site.land import Land, as_array, within
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.site.ways import Ways
from turtlegp.structures.block import AIR, COBBLESTONE, Block

STACK = 64  # of whatever it may dig up
_LOOK_BEFORE = {
    **dict.fromkeys((Op.FORWARD, Op.BACK, Op.PLACE), Op.INSPECT),
    **dict.fromkeys((Op.UP, Op.PLACE_UP), Op.INSPECT_UP),
    **dict.fromkeys((Op.DOWN, Op.PLACE_DOWN), Op.INSPECT_DOWN),
}
_IN_REVERSE = {Op.FORWARD: Op.BACK, Op.BACK: Op.FORWARD}


def scouting_tour(
    site: Site, cells: np.ndarray, means: Means, shunned: Collection[Cell] = ()
) -> Tour | None:
    """To those that can be reached. It may go through the ones in the box that are unknown.

    It neither digs nor enters the `shunned`.
    """
    land = Land(site)
    land.put(as_array(shunned), land.number(COBBLESTONE))
    cells = cells[within(cells, site.work_area)]
    is_open = land.test(cells, UNKNOWN.__eq__) & within(cells, site.box)
    land.put(cells[is_open], 0)
    pieces = new_pieces(cells, Op.INSPECT)
    if means.clear:
        pieces["op"][is_open], pieces["items"] = Op.CLEAR, is_open
    ways = Ways(land)
    pieces = pieces[ways.cost_into(ways.approaches(cells)) == 0]
    return Tour(new_task(land, pieces, means, [STACK], SLOTS_FOR_CHANCE)) if len(pieces) else None


def looking_all_round(
    program: Program, known: Site, fuel: int = 0, shunned: Collection[Cell] = ()
) -> Program:
    """The same route, with a look at each cell that `known` lacks as soon as it is in sight.

    With leave to clear, such a look also digs, unless the cell is `shunned` or the program's site
    presumes a block there. At the chest it takes at least `fuel`.
    """
    site, seen = program.site, {start.cell for start in program.starts}
    cleared: dict[Cell, object] = {}

    def looks(pose: Pose) -> Iterator[Node]:
        seen.add(pose.cell)
        for side in Side:
            cell = pose.reach(side)
            if cell not in seen and known[cell] == UNKNOWN and site.work_area.covers(cell):
                seen.add(cell)
                is_open = site.box.covers(cell) and (site[cell] == UNKNOWN or site[cell].is_air)
                if program.clear and is_open and cell not in shunned:
                    cleared[cell] = UNKNOWN
                yield TURTLE[(Op.CLEAR if cell in cleared else Op.INSPECT) + side]

    nodes: list[Node] = [*looks(program.start)]
    for node, step in _with_steps(program):
        if not step:
            nodes.append(node)
        elif step.cell not in seen:
            seen.add(step.cell or step.pose.cell)
            nodes.append(Restock((), max(node.fuel, fuel)) if isinstance(node, Restock) else node)
            nodes += looks(step.pose)
    nodes = without_way_back(nodes) if program.turtles == 1 else nodes
    unknown = site.with_blocks(dict.fromkeys(cleared, UNKNOWN))
    return replace(program, body=Sequence(tuple(nodes)), site=unknown)


def looking_before_entering(program: Program, known: Callable[[Cell], Block]) -> Program:
    """The same route, with a look at each unknown cell outside the box before it is taken.

    A move or a block would destroy snow or a vine there, unheard. The look stops the turtle.
    To look behind, it turns round, and stays so for as long as its heading does not matter.
    """
    if not route_of(program):
        return program
    seen: set[tuple[int, Cell]] = set()
    nodes: list[Node] = []
    is_reversed = False
    for node, step in _with_steps(program):
        op, looks = step.op if step else None, []
        if step:
            cell = step.cell or step.pose.cell
            is_new = (step.turtle, cell) not in seen and not program.site.box.covers(cell)
            if is_new and step.op in _LOOK_BEFORE and known(cell) == UNKNOWN:
                looks = [TURTLE[_LOOK_BEFORE[step.op]]]
            seen.add((step.turtle, cell))
        must_turn = _minds_heading(op) and is_reversed
        if must_turn or (looks and op in _IN_REVERSE and is_reversed != (op == Op.BACK)):
            nodes += TURN_ROUND
            is_reversed = not is_reversed
        nodes += [*looks, TURTLE[_IN_REVERSE[op]] if is_reversed and op in _IN_REVERSE else node]
    return replace(program, body=Sequence((*nodes, *TURN_ROUND * is_reversed)))


def _minds_heading(op: Op | None) -> bool:
    """All but moves, turns, and looks and digs above and below."""
    return op is None or Op.PLACE <= op < Op.DIG or (op >= Op.DIG and op % 3 == Side.FRONT)


def _with_steps(program: Program) -> Iterator[tuple[Node, Step | None]]:
    """Each node of a route, with its step if it takes one."""
    steps = iter(simulate(program, trace=True, fuel_level=None).trace)
    for node in route_of(program) or ():
        yield node, next(steps, None) if isinstance(node, Turtle | Restock) else None


def cells_relied_on(program: Program, trace: Trace) -> set[Cell]:
    """Unknown cells outside the box that a route uses, or that decide how a block comes out."""
    site = program.site
    changed: dict[Cell, Block] = {}
    cells: set[Cell] = set()

    def result(item: str, side: Side, heading: int, cell: Cell, other: Cell | None) -> object:
        def block_at(where: Cell) -> Block:
            block = changed.get(where) or site[where]
            if block == UNKNOWN:
                block = AIR if site.box.covers(where) else flat_ground(where, site.home.y)
            return (COBBLESTONE if block.is_air else AIR) if where == other else block

        return place(item, side, heading, cell, block_at, program.target[cell], program.game)

    def is_unseen(cell: Cell) -> bool:
        return not (site.box.covers(cell) or cell in changed) and site[cell] == UNKNOWN

    for step in trace:
        if step.item and step.cell and step.op is not None and not step.uses:
            call = step.item, Side(step.op % 3), step.pose.heading, step.cell
            unseen = filter(is_unseen, neighbours(step.cell))
            cells.update(c for c in unseen if result(*call, c) != result(*call, None))
        cells.update(filter(is_unseen, (step.pose.cell, step.cell or step.pose.cell)))
        changed[step.pose.cell] = AIR  # or the turtle will have been stopped there
        changed.update(step.changes)
    return cells
