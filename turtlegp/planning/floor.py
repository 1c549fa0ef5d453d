"""A lower bound on the actions of any program that builds a target."""

import math

import numpy as np

from turtlegp.game.items import placements_for
from turtlegp.planning.poses import REACH_FACE, REACHES, STEP
from turtlegp.planning.teardown import MARGIN
from turtlegp.site.grids import sparse_zeros
from turtlegp.structures.structure import Structure


def fewest_actions(target: Structure) -> int:
    """Each placement, plus 1/k of a move or turn, where k is the most that one pose can share."""
    items = np.array([0 if block.is_air else placements_for(block) for block in target.palette])
    cells = np.argwhere(target.cells)
    counts = items[target.cells[*cells.T]]
    poses = np.sum(1 / best_shares(cells[counts > 0], target.size))
    # The first pose is free.
    return int(counts.sum()) + max(math.ceil(poses - 1 - 1e-6), 0)


def best_shares(cells: np.ndarray, size: tuple[int, int, int]) -> np.ndarray:
    """For each of `cells`, the most of them that any one pose which reaches it reaches."""
    filled = sparse_zeros([side + 2 * MARGIN for side in size], np.uint8)
    flat = np.ravel_multi_index(tuple(cells.T + MARGIN), filled.shape)
    filled.put(flat, 1)
    strides = (STEP @ filled.strides)[REACH_FACE]
    shares = np.ones(len(cells), np.uint8)
    for reach in range(REACHES):
        reached = sum(filled.take(flat - strides[reach] + step) for step in strides[reach & 3 :: 4])
        shares = np.maximum(shares, reached)
    return shares
