"""How a built structure differs from its target."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from turtlegp.game.geometry import Cell
from turtlegp.game.states import same_block, same_state
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

Fault = Literal["missing", "extra", "wrong_block", "wrong_state"]
FAULTS: tuple[Fault, ...] = ("missing", "extra", "wrong_block", "wrong_state")


@dataclass(frozen=True)
class Differences:
    missing: list[Cell]
    extra: list[Cell]
    wrong_block: list[Cell]
    wrong_state: list[Cell]
    dice: float  # twice the right blocks, over the blocks of both structures

    @property
    def exact(self) -> bool:
        return not (self.missing or self.extra or self.wrong_block or self.wrong_state)

    def by_fault(self) -> dict[Fault, list[Cell]]:
        return {fault: getattr(self, fault) for fault in FAULTS}


def fault_of(wanted: Block, found: Block) -> Fault | None:
    if same_state(wanted, found):
        return None
    if found.is_air:
        return "missing"
    if wanted.is_air:
        return "extra"
    return "wrong_state" if same_block(wanted, found) else "wrong_block"


def compare(target: Structure, built: Structure) -> Differences:
    """Both start at (0,0,0). Where one box is the smaller, it counts as air."""
    size = np.maximum(target.size, built.size)
    wanted, found = (_padded(structure, size) for structure in (target, built))
    where = np.unravel_index(np.flatnonzero(np.logical_or(wanted, found)), wanted.shape)
    # Judge each pair of states once, however many cells have it.
    width = len(built.palette)
    pairs, pair_of_cell = np.unique(
        wanted[where].astype(np.int64) * width + found[where], return_inverse=True
    )
    faults = [fault_of(target.palette[p // width], built.palette[p % width]) for p in pairs]
    cells = np.transpose(where)

    def having(fault: Fault | None) -> np.ndarray:
        return np.array([other == fault for other in faults], bool)[pair_of_cell]

    def listed(fault: Fault) -> list[Cell]:
        return [(x, y, z) for x, y, z in cells[having(fault)].tolist()]

    blocks = target.block_count + built.block_count
    dice = 2 * int(having(None).sum()) / blocks if blocks else 1.0
    return Differences(dice=dice, **{fault: listed(fault) for fault in FAULTS})


def _padded(structure: Structure, size: np.ndarray) -> np.ndarray:
    if tuple(size) == structure.size:
        return structure.cells
    return np.pad(structure.cells, [(0, more) for more in size - structure.size])
