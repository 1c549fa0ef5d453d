"""Putting pieces of work on a piece of land, as a task for the kernels."""

from collections.abc import Sequence

import numpy as np

from turtlegp.game.geometry import Cell
from turtlegp.game.inventory import FUEL_LIMIT, SLOTS
from turtlegp.game.items import TOOLS, stack_size
from turtlegp.language.tree import Op
from turtlegp.planning.means import Means
from turtlegp.planning.poses import EVERY_REACH, STEP
from turtlegp.planning.records import NONE, PIECE, PLAIN, Task
from turtlegp.planning.teardown import MARGIN, cells_of, piece_grid
from turtlegp.site.bounds import Bounds, shifted
from turtlegp.site.land import Land

_ENDLESS = 1 << 40
_USES_OF_A_TOOL = 1 << 20  # each counts as an item, and all share one slot
_SHARE_OF_TANK = 0.75  # for one trip: the way home is only estimated, and detours need some


class Tables:
    """Numbers the legality tables of one task."""

    def __init__(self) -> None:
        self._numbers = {np.full(64, EVERY_REACH, np.uint16).tobytes(): PLAIN}

    def number(self, table: np.ndarray) -> int:
        return self._numbers.setdefault(table.tobytes(), len(self._numbers))

    def needing(self, faces: int) -> int:
        """The table that allows every reach while all these neighbours stand."""
        is_legal = np.arange(64) & faces == faces
        return self.number(np.where(is_legal, EVERY_REACH, 0).astype(np.uint16))

    def array(self) -> np.ndarray:
        return np.frombuffer(b"".join(self._numbers), np.uint16).reshape(-1, 64).copy()


def new_pieces(cells: np.ndarray, op: Op) -> np.ndarray:
    pieces = np.zeros(len(cells), PIECE)
    pieces["x"], pieces["y"], pieces["z"] = cells.T
    pieces["op"], pieces["second_half"], pieces["twin"], pieces["tool"] = op, NONE, NONE, NONE
    return pieces


def new_task(
    land: Land, pieces: np.ndarray, means: Means, stack_sizes: Sequence[int] = (), spare: int = 0
) -> Task:
    """`land` is what stays put, and `pieces` are in its frame. They have no tables yet.

    The task takes the array over. A piece that follows up another is listed after it.
    `spare` slots are kept free.
    """
    barred = land.barred()
    area = _without_solid_floor(land.site.work_area, barred, pieces)
    pieces[:] = pieces[np.argsort(_morton_codes(cells_of(pieces) - area.low), kind="stable")]
    for axis, low in zip("xyz", area.low, strict=True):
        pieces[axis] -= low
    later = np.flatnonzero(pieces["follows"])  # the stable sort put each right after its twin
    pieces["twin"][later], pieces["twin"][later - 1] = later - 1, later
    _find_neighbours(pieces, area.size)
    return Task(
        pieces,
        Tables().array(),
        np.array(stack_sizes or [1], np.int64),
        barred[barred[:, 1] >= area.low[1]] - area.low,
        area.size,
        area.low,
        shifted(land.site.home.cell, area.low, -1),
        SLOTS - spare if means.supply == "chest" else 0,
        longest_trip(means),
    )


def stack_sizes_of(materials: Sequence[str]) -> list[int]:
    return [_USES_OF_A_TOOL if item in TOOLS else stack_size(item) for item in materials]


def longest_trip(means: Means) -> int:
    return _ENDLESS if means.tank is None else int(_SHARE_OF_TANK * min(means.tank, FUEL_LIMIT))


def with_tables(task: Task, tables: Tables) -> Task:
    """Once the pieces have the numbers of their tables."""
    pieces = task.pieces
    # The last element answers for NONE.
    sensitive = np.append((pieces["table"] != PLAIN) | (pieces["twin"] != NONE), False)
    pieces["watched"] = sensitive[:-1] | sensitive[pieces["neighbours"]].any(axis=1)
    return task._replace(legality=tables.array())


def _without_solid_floor(area: Bounds, barred: np.ndarray, pieces: np.ndarray) -> Bounds:
    """Flat ground then leaves the kernels no barred cell to look up."""
    (x, y, z), (width, _, length) = area.low, area.size
    lowest_piece = pieces["y"].min(initial=area.high[1])
    columns = barred[:, 0] * length + barred[:, 2]
    while y < lowest_piece and len(np.unique(columns[barred[:, 1] == y])) == width * length:
        y += 1
    return Bounds((x, y, z), area.high)


def _find_neighbours(pieces: np.ndarray, size: Cell) -> None:
    grid = piece_grid(pieces, size)
    cells = cells_of(pieces) + MARGIN
    tall = np.flatnonzero(pieces["second_half"] != NONE)
    halves = cells[tall] + STEP[pieces["second_half"][tall]]
    neighbours = pieces["neighbours"]
    neighbours[:] = NONE
    for face in range(6):
        neighbours[:, face] = grid[*(cells + STEP[face]).T] - 1
        neighbours[tall, 6 + face] = grid[*(halves + STEP[face]).T] - 1
    neighbours[tall] = np.where(neighbours[tall] == tall[:, None], NONE, neighbours[tall])


def _morton_codes(cells: np.ndarray) -> np.ndarray:
    """Positions along a Z-order curve, which keeps pieces that are near in space near in memory."""
    codes, shift = np.zeros(len(cells), np.int64), 0
    widths = [int(side).bit_length() for side in cells.max(axis=0, initial=0)]
    for bit in range(max(widths)):
        for axis in range(3):
            if bit < widths[axis]:
                codes |= (cells[:, axis] >> bit & 1) << shift
                shift += 1
    return codes
