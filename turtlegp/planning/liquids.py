"""Water and lava that are on the site already, and what holds them in."""

from collections.abc import Iterable

from turtlegp.game.families import Names
from turtlegp.game.fluids import fluid_in, washes_away
from turtlegp.game.geometry import Cell, neighbour
from turtlegp.game.traits import UP, can_waterlog, is_plain, neighbour_class
from turtlegp.site.land import Land, listed, within
from turtlegp.structures.block import Block

_MELTS = Names("ice frosted_ice")


def is_wet(block: Block) -> bool:
    """Whether it is a liquid, or leaves one when it is dug."""
    return fluid_in(block) is not None or block.name in _MELTS


def is_watertight(block: Block) -> bool:
    return not (fluid_in(block) or washes_away(block))


def makes_a_dam(block: Block) -> bool:
    """Whether it can be put into water from any side, and then keeps that out."""
    return (
        is_plain(block)
        and "cube" in neighbour_class(block).tags
        and not (is_wet(block) or can_waterlog(block))
    )


def cells_below_and_beside(cells: Iterable[Cell]) -> set[Cell]:
    """Where a liquid in these cells would run to."""
    return {neighbour(cell, face) for cell in cells for face in range(6) if face != UP}


def shore_of(land: Land) -> set[Cell]:
    """The cells of the box that a liquid outside it would run into."""
    box = land.site.box
    liquid = land.find(fluid_in, box.grown(1))
    return set(filter(box.covers, cells_below_and_beside(listed(liquid[~within(liquid, box)]))))


def fed_from(shore: set[Cell], land: Land, cells: Iterable[Cell]) -> set[Cell]:
    """Those of the cells that hold a liquid, and would fill again from the shore."""
    left = {cell for cell in cells if is_wet(land[cell])}
    fed, front = set(), left & shore
    while front:
        fed |= front
        left -= front
        front = cells_below_and_beside(front) & left
    return fed
