"""Water and lava that are on the site already, and what holds them in."""

from collections.abc import Iterable

from turtlegp.game.families import Names
from turtlegp.game.fluids import fluid_in
from turtlegp.game.geometry import Cell, neighbour
from turtlegp.game.traits import DOWN, UP, is_liquid
from turtlegp.site.land import Land
from turtlegp.structures.block import Block

_MELTS = Names("ice frosted_ice")


def is_wet(block: Block) -> bool:
    """Whether it is a liquid, or leaves one when it is dug."""
    return fluid_in(block) is not None or block.name in _MELTS


def cells_below_and_beside(cells: Iterable[Cell]) -> set[Cell]:
    """Where a liquid in these cells would run to."""
    return {neighbour(cell, face) for cell in cells for face in range(6) if face != UP}


def fed_from_outside(land: Land, wet: Iterable[Cell]) -> set[Cell]:
    """Those of the wet cells that would fill again from outside the box."""
    box, left = land.site.box, set(wet)

    def is_fed(cell: Cell) -> bool:
        around = (neighbour(cell, face) for face in range(6) if face != DOWN)
        return any(not box.covers(near) and is_liquid(land[near]) for near in around)

    fed, front = set(), set(filter(is_fed, left))
    while front:
        fed |= front
        left -= front
        front = cells_below_and_beside(front) & left
    return fed
