"""A temporary block beside home, by which a turtle with no chest finds its bearings.

A turn that a reboot cuts short leaves no trace, so the turtle has to see which way it faces. On
bare ground it cannot.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice, product

from turtlegp.errors import InputError
from turtlegp.game.families import Need, Rule, family_of
from turtlegp.game.geometry import NORTH, SOUTH, Cell, Side, neighbour
from turtlegp.game.items import block_of, drop_of, shopping_list
from turtlegp.game.traits import is_precious
from turtlegp.language import tree
from turtlegp.language.prediction import Prediction, route_of, simulate
from turtlegp.language.program import Program
from turtlegp.language.tree import TURTLE, Node, Op, Select, Turtle
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.planning.skyline import TURNS, Skyline, is_solid, with_safe_turns
from turtlegp.site.site import Site
from turtlegp.structures.block import COBBLESTONE, Block

_OPENING = 4000  # nodes of a route; by then a build is all but sure to have begun
_ENOUGH_LAND = 64  # blocks above the ground, which make a landmark by themselves
_PLACES_TRIED = 4
_SIMPLE = (Rule.FIXED, Rule.PILLAR, Rule.STAIRS, Rule.SLAB, Rule.TRAPDOOR)
_FACING = {NORTH: Op.TURN_LEFT, SOUTH: Op.TURN_RIGHT}


def with_bearings(
    program: Program,
    prediction: Prediction,
    aboard: Mapping[str, int] | None = None,
    counts_moves: bool = False,
    has_tool: bool = True,
) -> Program:
    """With a landmark, which takes a tool, and safe turns. As it is if it needs neither."""
    marked = program
    if has_tool:
        marked = with_landmark(program, prediction.supplies, aboard, counts_moves)
    is_traced = marked is program and prediction.trace
    return with_safe_turns(
        marked, (prediction if is_traced else simulate(marked, trace=True)).trace
    )


def with_landmark(
    program: Program,
    needed: Mapping[str, int],
    aboard: Mapping[str, int] | None = None,
    counts_moves: bool = False,
) -> Program:
    """The same program, with a landmark from its first step until the build can serve as one.

    It is returned as it is if it needs none, or if that would take more of an item than is
    `needed` or `aboard`. With `counts_moves`, the fuel level tells whether a move has happened.
    """
    if not (steps := steps_in_doubt(program, counts_moves)):
        return program
    route = _nodes_of(program)
    plain = simulate(_with_body(program, route[:_OPENING]), fuel_level=None)
    ends = [n for n, node in enumerate(route[:_OPENING], 1) if not isinstance(node, Select)]
    cut = ends[min(steps, len(ends)) - 1]
    before = simulate(_with_body(program, route[:cut]), trace=True, fuel_level=None)
    used = {cell for step in before.trace for cell in (step.pose.cell, step.cell)}
    free = (place for place in _places(program.site) if place[0] not in used)
    for (cell, climb, turn), item in product(
        islice(free, _PLACES_TRIED), _items(program, needed, aboard)[:2]
    ):
        site = before.world.to_site().with_blocks({cell: block_of(item)})
        try:
            way = Planner(program.game).way_home(site, Means("manual", start=before.pose)).program()
        except InputError:  # a tree may end walled in
            continue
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


def steps_in_doubt(program: Program, counts_moves: bool = False) -> int:
    """For how many of its first steps a program needs a landmark, until its own blocks serve."""
    if not _is_bare(program):
        return 0
    opening = _with_body(program, _nodes_of(program)[:_OPENING])
    trace = simulate(opening, trace=True, fuel_level=None).trace
    unseen = TURNS if counts_moves else (*TURNS, Op.FORWARD, Op.BACK)
    skyline, ops, steps, is_in_doubt = Skyline(program.site), trace.ops, 0, False
    for index in skyline.at_each(trace, [*Op]):
        if is_in_doubt := not skyline.mass and (is_in_doubt or ops[index] in unseen):
            steps = index + 1
    return steps


def _is_bare(program: Program) -> bool:
    """Whether one turtle sets out from home, with no chest and no land outside the box to go by."""
    site = program.site
    if program.supply != "manual" or program.starts != (site.home,):
        return False
    raised = Skyline(site).raised
    return raised.sum() - raised[site.box.slices(site.work_area.low)].sum() < _ENOUGH_LAND


def _is_kept(item: str) -> bool:
    return drop_of(block_of(item)) == item


def _items(
    program: Program, needed: Mapping[str, int], aboard: Mapping[str, int] | None
) -> list[str]:
    """Those that stand anywhere and drop something. Best are those aboard that drop themselves."""

    def serves(block: Block) -> bool:
        family = family_of(block)
        is_simple = family.rule in _SIMPLE and is_solid(block)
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
    for height, (face, turn) in product(range(site.work_area.high[1] - y + 1), _FACING.items()):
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


def _nodes_of(program: Program) -> tuple[Node, ...]:
    """A tree cannot be cut, so its landmark stands until its end."""
    return route_of(program) or (program.body,)


def _with_body(program: Program, nodes: tuple[Node, ...]) -> Program:
    return replace(program, body=tree.Sequence(nodes))
