"""A few drawing strokes for making structures in code. Axes: +x east, +y up, +z south."""

import itertools
from collections.abc import Iterable

from turtlegp.game.geometry import HEADING_NAMES, OPPOSITE_FACE, Cell, neighbour
from turtlegp.game.traits import neighbour_class
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

Places = int | Iterable[int]


def span(first: int, last: int) -> range:
    """Both ends included, as builders count."""
    return range(first, last + 1)


class Canvas:
    def __init__(self) -> None:
        self._blocks: dict[Cell, Block] = {}

    def put(self, block: str, x: Places, y: Places, z: Places) -> None:
        """Fill every combination of the coordinates, over whatever was there."""
        xs, ys, zs = ([along] if isinstance(along, int) else along for along in (x, y, z))
        self._blocks |= dict.fromkeys(itertools.product(xs, ys, zs), Block.parse(block))

    def stairs(
        self, material: str, facing: str, x: Places, y: Places, z: Places, half: str = "bottom"
    ) -> None:
        """Stairs rise towards `facing`."""
        self.put(f"{material}_stairs[facing={facing},half={half},shape=straight]", x, y, z)

    def door(self, wood: str, facing: str, x: int, y: int, z: int) -> None:
        self.put(f"{wood}_door[facing={facing},half=lower,hinge=left]", x, y, z)
        self.put(f"{wood}_door[facing={facing},half=upper,hinge=left]", x, y + 1, z)

    def structure(self, spare: int = 0) -> Structure:
        """In the box from the origin to the farthest block, and `spare` cells beyond."""
        x, y, z = (max(cell[axis] for cell in self._blocks) + 1 + spare for axis in range(3))
        return Structure.from_blocks((x, y, z), {cell: self._joined(cell) for cell in self._blocks})

    def _joined(self, cell: Cell) -> Block:
        """The game joins fences and panes to their neighbours, but an editor's paste does not."""
        block = self._blocks[cell]
        if not block.name.endswith(("_fence", "_pane", "_bars")):
            return block
        for heading, side in enumerate(HEADING_NAMES):
            beside = self._blocks.get(neighbour(cell, heading), AIR)
            is_firm = neighbour_class(beside).sturdy >> OPPOSITE_FACE[heading] & 1
            joins = bool(is_firm) or beside.name == block.name
            block = block.with_properties(**{side: str(joins).lower()})
        return block
