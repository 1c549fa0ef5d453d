"""A scout's tour of unknown cells, and the looks that it gets for nothing on its way."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from turtlegp.game.geometry import Cell, Pose, Side
from turtlegp.language.prediction import route_of, simulate
from turtlegp.language.program import Program
from turtlegp.language.tree import TURTLE, Node, Op, Restock, Sequence, Switch
from turtlegp.planning.digging import SLOTS_FOR_CHANCE
from turtlegp.planning.means import Means
from turtlegp.planning.playback import without_way_back
from turtlegp.planning.records import Tour
from turtlegp.planning.tasks import new_pieces, new_task
from turtlegp.site.land import Land, within
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.site.ways import Ways

STACK = 64  # of whatever it may dig up


def scouting_tour(site: Site, cells: np.ndarray, means: Means) -> Tour | None:
    """To those that can be reached. It may go through the ones in the box that are unknown."""
    land = Land(site)
    cells = cells[within(cells, site.work_area)]
    is_open = land.test(cells, UNKNOWN.__eq__) & within(cells, site.box)
    land.put(cells[is_open], 0)
    pieces = new_pieces(cells, Op.INSPECT)
    if means.clear:
        pieces["op"][is_open], pieces["items"] = Op.CLEAR, is_open
    ways = Ways(land)
    pieces = pieces[ways.cost_into(ways.approaches(cells)) == 0]
    return Tour(new_task(land, pieces, means, [STACK], SLOTS_FOR_CHANCE)) if len(pieces) else None


def looking_all_round(program: Program, known: Site, fuel: int = 0) -> Program:
    """The same route, with a look at each cell that `known` lacks as soon as it is in sight.

    With leave to clear, such a look also digs, unless the program's site presumes a block there.
    At the chest it takes at least `fuel`.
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
                if program.clear and is_open:
                    cleared[cell] = UNKNOWN
                yield TURTLE[(Op.CLEAR if cell in cleared else Op.INSPECT) + side]

    steps = iter(simulate(program, trace=True, fuel_level=None).trace)
    nodes: list[Node] = [*looks(program.start)]
    for node in route_of(program) or ():
        if isinstance(node, Switch):
            nodes.append(node)
        elif (step := next(steps)).cell not in seen:
            seen.add(step.cell or step.pose.cell)
            nodes.append(Restock((), max(node.fuel, fuel)) if isinstance(node, Restock) else node)
            nodes += looks(step.pose)
    nodes = without_way_back(nodes) if program.turtles == 1 else nodes
    unknown = site.with_blocks(dict.fromkeys(cleared, UNKNOWN))
    return replace(program, body=Sequence(tuple(nodes)), site=unknown)
