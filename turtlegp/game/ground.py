"""Flat, empty ground, which stands in for land that nobody has described."""

from turtlegp.game.geometry import Cell
from turtlegp.structures.block import AIR, Block

# Plants in a schematic's lowest layer stood on soil, so the plan takes the ground for that.
GROUND = Block("minecraft:grass_block")
_SUBSOIL = Block("minecraft:dirt")


def flat_ground(cell: Cell, level: int = 0) -> Block:
    """`level` is the lowest layer of air."""
    return AIR if cell[1] >= level else GROUND if cell[1] == level - 1 else _SUBSOIL
