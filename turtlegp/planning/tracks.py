"""Rails that touch others which they must not join, and how to lay them all the same."""

import itertools
from collections.abc import Callable, Collection, Iterable, Iterator

from turtlegp.game.geometry import HEADING_NAMES, Cell, neighbour
from turtlegp.game.items import Stroke, item_for
from turtlegp.game.rails import bent_towards, ends_of, is_rail, joined_ends, laid, rail_beside
from turtlegp.game.states import same_state, without
from turtlegp.game.support import BlockAt, stays
from turtlegp.game.traits import DOWN, UP
from turtlegp.planning.finisher import DIG, Finisher
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

_HELPER = Block.of("rail")
_STRAIGHT = ("east_west", "north_south")
_MOST_HELPERS = 4


def tangled_rails(target: Structure, rails: Collection[Cell]) -> list[Cell]:
    """Those that may come out wrong unless they are laid in this order, which follows the track."""
    block_at = target.__getitem__
    tangled: list[Cell] = []
    seen: set[Cell] = set()
    for first in sorted(rails):
        if first not in seen:
            touching = _walk(first, seen, lambda cell: range(4), block_at)
            if not all(_takes_its_shape(cell, block_at) for cell in touching):
                tangled += touching
    ordered: list[Cell] = []
    seen = set()
    for first in sorted(tangled, key=lambda cell: (len(joined_ends(cell, block_at)), cell)):
        if first not in seen:
            ordered += _walk(first, seen, lambda cell: joined_ends(cell, block_at), block_at)
    return ordered


def _walk(
    first: Cell, seen: set[Cell], ends: Callable[[Cell], Iterable[int]], block_at: BlockAt
) -> list[Cell]:
    found, waiting = [], [first]
    while waiting:
        if (cell := waiting.pop()) not in seen:
            seen.add(cell)
            found.append(cell)
            waiting += filter(None, (rail_beside(cell, end, block_at) for end in ends(cell)))
    return found


def _takes_its_shape(cell: Cell, block_at: BlockAt) -> bool:
    """Whether it touches only the rails that it joins, and those alone give it its shape."""
    rail = block_at(cell)
    touching = {end for end in range(4) if rail_beside(cell, end, block_at)}
    if not touching:
        return rail.get("shape", _STRAIGHT[0]) in _STRAIGHT
    return touching == joined_ends(cell, block_at) and laid(rail, cell, block_at) == rail


def lay(finisher: Finisher, cell: Cell, target: Structure) -> bool:
    """A rail with both ends joined bends no more, so spare rails hold the open ends meanwhile."""
    world, site = finisher.world, finisher.world.site
    ends = dict(_open_ends(cell, target, world.block_at)) if finisher.means.has_tool else {}
    free = [c for c in ends if site.work_area.covers(c) and all(h.cell != c for h in site.homes)]
    bare = without(target[cell], "shape", "waterlogged")
    plans = (
        {helper: ends[helper] for helper in helpers} | {cell: bare.with_properties(shape=shape)}
        for count in range(_MOST_HELPERS + 1)
        for helpers in itertools.combinations(free, count)
        for shape in _STRAIGHT
    )
    plan = next((plan for plan in plans if _works(plan, target, world.block_at)), {cell: bare})
    placed = []
    for where, rail in plan.items():
        outcome = {where: rail if rail is bare else laid(rail, where, world.block_at)}
        if finisher.work(where, [Stroke(item_for(rail))], outcome):
            placed.append(where)
    for where in reversed(placed):
        if where != cell:
            finisher.work(where, [DIG], {where: AIR})
    return cell in placed


def _works(plan: dict[Cell, Block], target: Structure, block_at: BlockAt) -> bool:
    """The last rail of a plan stays, and the others are helpers."""
    helpers, shapes = [*plan][:-1], _tried(plan, block_at)
    lasting = shapes.keys() - helpers
    return all(_is_on_course(cell, shapes, helpers, target, block_at) for cell in lasting)


def _open_ends(cell: Cell, target: Structure, block_at: BlockAt) -> Iterator[tuple[Cell, Block]]:
    """Where a spare rail could stand, at the ends of this rail and of those that it touches."""
    for rail in (*filter(None, (rail_beside(cell, end, block_at) for end in range(4))), cell):
        for end in ends_of(target[rail]):
            beside = neighbour(rail, end)
            if rail_beside(rail, end, block_at) or beside[::2] == cell[::2]:
                continue
            rises = target[rail].get("shape") == f"ascending_{HEADING_NAMES[end]}"
            options = [neighbour(beside, UP)] if rises else [beside, neighbour(beside, DOWN)]
            for option in options:
                if block_at(option).is_air and stays(_HELPER, option, block_at):
                    yield option, _HELPER.with_properties(shape=_STRAIGHT[end % 2])


def _tried(plan: dict[Cell, Block], block_at: BlockAt) -> dict[Cell, Block]:
    """The rails that laying these in order would add or bend."""
    shapes: dict[Cell, Block] = {}

    def so_far(cell: Cell) -> Block:
        return shapes.get(cell) or block_at(cell)

    for cell, rail in plan.items():
        shapes[cell] = laid(rail, cell, so_far)
        shapes |= bent_towards(cell, so_far)
    return shapes


def _is_on_course(
    cell: Cell,
    shapes: dict[Cell, Block],
    helpers: Collection[Cell],
    target: Structure,
    block_at: BlockAt,
) -> bool:
    """Whether it has its shape, or joins nothing wrong and will get that from a rail to come."""

    def afterwards(where: Cell) -> Block:
        return AIR if where in helpers else shapes.get(where) or block_at(where)

    if same_state(without(target[cell], "waterlogged"), shapes[cell]):
        return True
    if not is_rail(target[cell]):
        return False
    wanted = joined_ends(cell, target.__getitem__)
    standing = {end for end in wanted if rail_beside(cell, end, afterwards)}
    return standing != wanted and joined_ends(cell, afterwards) == standing
