"""A temporary block beside home, by which a turtle with no chest finds its bearings.

A turn that a reboot cuts short leaves no trace, so the turtle has to see which way it faces. On
bare ground it cannot, nor over the middle of a build that looks the same from all four sides.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice, product

import numpy as np

from turtlegp.game.families import Need, Rule, family_of
from turtlegp.game.geometry import NORTH, SOUTH, Cell, Side, neighbour
from turtlegp.game.items import block_of, drop_of, shopping_list
from turtlegp.game.traits import is_precious, is_replaceable
from turtlegp.language import tree
from turtlegp.language.prediction import route_of, simulate
from turtlegp.language.program import Program
from turtlegp.language.trace import Trace
from turtlegp.language.tree import TURTLE, Node, Op, Select, Turtle
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import COBBLESTONE, Block

_OPENING = 4000  # nodes of a route; by then a build is all but sure to be lopsided
_ENOUGH_LAND = 64  # blocks above the ground, which make a landmark by themselves
_PLACES_TRIED = 4
_SIMPLE = (Rule.FIXED, Rule.PILLAR, Rule.STAIRS, Rule.SLAB, Rule.TRAPDOOR)
_TURNS = {NORTH: Op.TURN_LEFT, SOUTH: Op.TURN_RIGHT}


def with_landmark(
    program: Program,
    needed: Mapping[str, int],
    aboard: Mapping[str, int] | None = None,
    counts_moves: bool = False,
) -> Program:
    """The same route, with a landmark from its first step until the build can serve as one.

    It is returned as it is if it needs none, or if that would take more of an item than is
    `needed` or `aboard`. With `counts_moves`, the fuel level tells whether a move has happened.
    """
    if not (_is_bare(program) and (route := route_of(program))):
        return program
    head = _with_body(program, route[:_OPENING])
    plain = simulate(head, trace=True, fuel_level=None)
    steps = _steps_in_doubt(program.site, plain.trace, counts_moves)
    if plain.failure or not steps:
        return program
    cut = 1 + [n for n, node in enumerate(route[:_OPENING]) if isinstance(node, Turtle)][steps - 1]
    before = simulate(_with_body(program, route[:cut]), trace=True, fuel_level=None)
    used = {cell for step in before.trace for cell in (step.pose.cell, step.cell)}
    free = (place for place in _places(program.site) if place[0] not in used)
    for (cell, climb, turn), item in product(
        islice(free, _PLACES_TRIED), _items(program, needed, aboard)[:2]
    ):
        site = before.world.to_site().with_blocks({cell: block_of(item)})
        way = Planner(program.game).way_home(site, Means("manual", start=before.pose)).program()
        fetching = _there_and_back([*(route_of(way) or ()), *climb, turn], Op.DIG)
        materials = tuple(dict.fromkeys((*program.materials, item)))
        setting = [Select(materials.index(item)), *_setting(climb, turn), Select(0)]
        marked = replace(program, materials=materials)
        nodes = (*setting, *route[:cut], *fetching)
        tried = simulate(_with_body(marked, (*nodes, *route[cut:_OPENING])), fuel_level=None)
        is_harmless = (tried.differences, tried.strays) == (plain.differences, plain.strays)
        lost = 0 if _is_kept(item) else 2
        most = max(tried.supplies.get(item, 0), needed.get(item, 0) + lost)
        is_spare = aboard is None or most <= max(needed.get(item, 0), aboard.get(item, 0))
        if not tried.failure and is_harmless and is_spare:
            return _with_body(marked, (*nodes, *route[cut:]))
    return program


def lasting_landmark(program: Program, aboard: Mapping[str, int]) -> Program | None:
    """Only sets one, for a scout. It is left for the first plan of the build to take back."""
    site, needed = program.site, dict(shopping_list(program.target))
    items = [
        item
        for item in _items(program, needed, aboard)
        if _is_kept(item) and max(needed.get(item, 0), aboard.get(item, 0)) >= 2
    ]
    if not (_is_bare(program) and items and (place := next(_places(site), None))):
        return None
    body = tree.Sequence(tuple(_setting(*place[1:])))
    return Program(body, site.cut(site.box), (items[0],), site=site, game=program.game)


def _is_bare(program: Program) -> bool:
    """Whether one turtle sets out from home, with no chest and little land to go by."""
    is_alone = program.supply == "manual" and program.starts == (program.site.home,)
    return is_alone and len(_raised_cells(program.site)) < _ENOUGH_LAND


class _Skyline:
    """The blocks that stand above the ground."""

    def __init__(self, site: Site) -> None:
        self.cells: set[Cell] = set()
        self._level = site.home.y
        self._sum_x = self._sum_z = 0
        for x, y, z in _raised_cells(site).tolist():
            self.set((x, y, z), COBBLESTONE)

    def set(self, cell: Cell, block: Block) -> None:
        change = (cell[1] >= self._level and _is_solid(block)) - (cell in self.cells)
        if change:
            self.cells ^= {cell}
            self._sum_x += change * cell[0]
            self._sum_z += change * cell[2]

    def pivot(self) -> tuple[int, int] | None:
        """The x and z of the column round which a quarter turn changes nothing, if there is one."""
        count = len(self.cells)
        if not count or self._sum_x % count or self._sum_z % count:
            return None
        a, b = self._sum_x // count, self._sum_z // count
        is_same = all((a + b - z, y, b - a + x) in self.cells for x, y, z in self.cells)
        return (a, b) if is_same else None


def _steps_in_doubt(site: Site, trace: Trace, counts_moves: bool) -> int:
    """How many steps need a landmark. After them, also a trip to fetch it needs none."""
    skyline, steps, is_in_doubt = _Skyline(site), 0, False
    pivot = skyline.pivot()
    for number, step in enumerate(trace, 1):
        if step.op in (Op.TURN_LEFT, Op.TURN_RIGHT):
            is_in_doubt |= not skyline.cells or pivot == (step.pose.x, step.pose.z)
        elif step.cell is None and not counts_moves:
            is_in_doubt |= not skyline.cells
        for cell, block in step.changes:
            skyline.set(cell, block)
            pivot = skyline.pivot()
        if is_in_doubt:
            steps, is_in_doubt = number, not skyline.cells or pivot is not None
    return steps


def _raised_cells(site: Site) -> np.ndarray:
    if site.land is None:
        return np.zeros((0, 3), np.int64)
    area = site.work_area
    land = site.cut(area)
    cells = np.argwhere(np.array([*map(_is_solid, land.palette)])[land.cells]) + area.low
    return cells[cells[:, 1] >= site.home.y]


def _is_solid(block: Block) -> bool:
    return block != UNKNOWN and not is_replaceable(block)


def _is_kept(item: str) -> bool:
    return drop_of(block_of(item)) == item


def _items(
    program: Program, needed: Mapping[str, int], aboard: Mapping[str, int] | None
) -> list[str]:
    """Those that stand anywhere and drop something. Best are those aboard that drop themselves."""

    def serves(block: Block) -> bool:
        family = family_of(block)
        is_simple = family.rule in _SIMPLE and _is_solid(block)
        is_safe = family.need is Need.NOTHING and not is_precious(block)
        return is_simple and is_safe and drop_of(block) is not None

    def rank(item: str) -> tuple[bool, bool, int, str]:
        return not _is_kept(item), (aboard or {}).get(item, 0) < 2, -needed.get(item, 0), item

    known = {*program.materials, *(aboard or ())}
    items = {block.name for block in program.target.palette if serves(block)} & known
    if aboard is None or COBBLESTONE.name in known:
        items.add(COBBLESTONE.name)
    return sorted(items, key=rank)


def _places(site: Site) -> Iterator[tuple[Cell, list[Node], Node]]:
    """Cells beside home or above that, each with the climb and the turn that face it."""
    x, y, z = site.home.cell
    if not site.work_area.covers(site.home.reach(Side.FRONT)):
        return
    for height, (face, turn) in product(range(site.work_area.high[1] - y + 1), _TURNS.items()):
        cell = neighbour((x, y + height, z), face)
        if site.work_area.covers(cell) and not site.box.covers(cell) and site[cell].is_air:
            yield cell, [TURTLE[Op.UP]] * height, TURTLE[turn]


def _setting(climb: list[Node], turn: Node) -> list[Node]:
    """A first block straight ahead, which takes no turn, stands while it turns to the second."""
    return [TURTLE[Op.PLACE], *_there_and_back([*climb, turn], Op.PLACE), TURTLE[Op.DIG]]


def _there_and_back(way: list[Node], work: Op) -> list[Node]:
    """Each move and turn lies beside its opposite in `Op`."""
    back = (TURTLE[Op(node.op ^ 1)] for node in reversed(way) if isinstance(node, Turtle))
    return [*way, TURTLE[work], *back]


def _with_body(program: Program, nodes: tuple[Node, ...]) -> Program:
    return replace(program, body=tree.Sequence(nodes))
