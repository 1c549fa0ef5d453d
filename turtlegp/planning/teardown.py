"""The state of a task while it is taken apart in order, for kernels that go piece by piece."""

from typing import NamedTuple

import numpy as np

from turtlegp.game.geometry import Cell
from turtlegp.kernels import inlined_kernel, wide
from turtlegp.planning.poses import STEP
from turtlegp.planning.records import NONE, Task
from turtlegp.site.grids import sparse_zeros

MARGIN = 2  # of the grids round the work area, as the beam looks two cells up and down


class Teardown(NamedTuple):
    pieces: np.ndarray
    legality: np.ndarray
    grid: np.ndarray  # int32: one more than the piece in each cell
    barred: np.ndarray  # bool like the grid
    marks: np.ndarray  # uint8 like the grid: scratch for searches
    standing: np.ndarray  # bool [pieces]
    holders: np.ndarray  # int8 [pieces]: standing pieces that need this one


def piece_grid(pieces: np.ndarray, size: Cell) -> np.ndarray:
    grid = sparse_zeros([side + 2 * MARGIN for side in size], np.int32)
    placed = np.flatnonzero(~pieces["follows"])
    cells = cells_of(pieces)[placed] + MARGIN
    grid[*cells.T] = placed + 1
    halves = pieces["second_half"][placed]
    tall = (halves != NONE) & ~pieces["trampled"][placed]
    grid[*(cells[tall] + STEP[halves[tall]]).T] = placed[tall] + 1
    return grid


def cells_of(records: np.ndarray) -> np.ndarray:
    return np.stack([records["x"], records["y"], records["z"]], axis=1)


def moved(records: np.ndarray, source: Task, task: Task) -> np.ndarray:
    """A copy of one task's pieces or steps for another, whose work area may start higher."""
    records = records.copy()
    records["y"] += source.corner[1] - task.corner[1]
    return records


def start_teardown(task: Task, standing: np.ndarray | bool = True) -> Teardown:
    """Only a search for a way may start with some pieces gone, as those still hold others."""
    pieces = task.pieces
    holders = np.zeros(len(pieces), np.int8)
    for face in range(6):
        np.add.at(holders, pieces["neighbours"][pieces["holds"] >> face & 1 == 1, face], 1)
    grid = piece_grid(pieces, task.size)
    barred, marks = sparse_zeros(grid.shape, np.bool_), sparse_zeros(grid.shape, np.uint8)
    barred[*(task.barred + MARGIN).T] = True
    standing = np.full(len(pieces), standing)
    return Teardown(pieces, task.legality, grid, barred, marks, standing, holders)


@inlined_kernel
def in_grid(cell: Cell) -> tuple[np.uint64, np.uint64, np.uint64]:
    """Unsigned, which spares each look-up a test for an index from the end."""
    return np.uint64(cell[0] + MARGIN), np.uint64(cell[1] + MARGIN), np.uint64(cell[2] + MARGIN)


@inlined_kernel
def cell_of(teardown: Teardown, piece: int) -> Cell:
    record = teardown.pieces[piece]
    return wide(record.x), wide(record.y), wide(record.z)


@inlined_kernel
def standing_in(teardown: Teardown, cell: Cell) -> int:
    """The next piece to remove from a cell, or NONE. One that follows up another comes first."""
    piece = teardown.grid[in_grid(cell)] - 1
    if piece == NONE or not teardown.standing[piece]:
        return NONE
    twin = teardown.pieces[piece].twin
    return twin if twin != NONE and teardown.standing[twin] else piece


@inlined_kernel
def may_enter(teardown: Teardown, x: int, y: int, z: int) -> bool:
    """Whether a cell of the work area is free of land, of pieces, and of a path beneath."""
    width, height, length = teardown.grid.shape
    if not (0 <= x < width - 4 and 0 <= y < height - 4 and 0 <= z < length - 4):
        return False
    if teardown.barred[in_grid((x, y, z))] or standing_in(teardown, (x, y, z)) != NONE:
        return False
    under = standing_in(teardown, (x, y - 1, z))
    return under == NONE or not teardown.pieces[under].trampled


@inlined_kernel
def standing_faces(teardown: Teardown, piece: int) -> int:
    """A bit for each face with a standing neighbour."""
    faces = 0
    for face in range(6):
        other = teardown.pieces[piece].neighbours[face]
        if other != NONE and teardown.standing[other]:
            faces |= 1 << face
    return faces


@inlined_kernel
def take_down(teardown: Teardown, piece: int) -> None:
    """Clears `standing` for a piece, and frees those that it held."""
    teardown.standing[piece] = False
    record = teardown.pieces[piece]
    for face in range(6):
        if record.holds >> face & 1:
            teardown.holders[record.neighbours[face]] -= 1
