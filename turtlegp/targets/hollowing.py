"""Take out the blocks that nobody could see, from outside or from any room within."""

from dataclasses import replace

import numpy as np

from turtlegp.game.families import Names
from turtlegp.game.support import falls
from turtlegp.game.traits import ALL_FACES, neighbour_class
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

_SEE_THROUGH = Names("ice slime_block beacon barrier *spawner vault *_grate mangrove_roots")


def hollow(structure: Structure) -> Structure:
    """The faces of the box count as seen, so a solid cube keeps its floor."""
    cells, palette = structure.cells, structure.palette
    is_cube = np.array([neighbour_class(block).sturdy == ALL_FACES for block in palette])
    is_opaque = is_cube & [not _is_see_through(block) for block in palette]
    may_fall = np.array([falls(block) for block in palette])

    inner = (slice(1, -1),) * 3
    hidden = np.zeros(cells.shape, bool)
    hidden[inner] = cells[inner] != 0
    for axis in range(3):
        for shifted in (slice(None, -2), slice(2, None)):
            beside = cells[(*inner[:axis], shifted, *inner[axis + 1 :])]
            # The game draws no face between two blocks of the same glass.
            hidden[inner] &= is_opaque[beside] | (is_cube[beside] & (beside == cells[inner]))
    for y in reversed(range(structure.size[1] - 1)):
        carries_sand = may_fall[cells[:, y + 1]] & ~hidden[:, y + 1]
        hidden[:, y] &= ~carries_sand

    note = f"Hollowing took out {np.count_nonzero(hidden):,} hidden blocks."
    shell = structure.with_cells(np.where(hidden, 0, cells), palette)
    return replace(shell, notes=(*structure.notes, note))


def _is_see_through(block: Block) -> bool:
    return block.name in _SEE_THROUGH or "glass" in block.name
