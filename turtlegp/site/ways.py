"""The cheapest way from home to every cell, where some blocks give way at a price."""

import copy
import heapq
from collections.abc import Callable, Iterable
from typing import Self

import numpy as np

from turtlegp.game.geometry import FACE_STEPS, Cell
from turtlegp.kernels import kernel, wide
from turtlegp.site.land import Land, as_array, listed, may_pass, within
from turtlegp.structures.block import Block

WALL = 255  # the toll of a cell that nothing opens
NO_WAY = 1 << 30
_STEPS = np.array(FACE_STEPS, np.int64)

Toll = Callable[[Block], int]  # what it costs to remove a block: from 1, up to WALL


def _wall(block: Block) -> int:
    return WALL


class Ways:
    """Blocks give way by the tolls `inside` and `outside` the box, but none in a `kept` cell."""

    def __init__(
        self, land: Land, inside: Toll = _wall, outside: Toll = _wall, kept: Iterable[Cell] = ()
    ) -> None:
        self._low = land.bounds.low
        self._tolls = tolls = np.full(land.cells.shape, WALL, np.uint8)
        tolls[1:-1, 1:-1, 1:-1] = 0
        barred, held = land.barred(), as_array(filter(land.bounds.covers, kept))
        table = np.array(
            [(WALL, WALL) if may_pass(b) else (outside(b), inside(b)) for b in land.palette]
        )
        prices = table[land.numbers_at(barred), within(barred, land.site.box).astype(int)]
        tolls.put(self._index(barred), prices)
        tolls.put(self._index(held), np.where(tolls.take(self._index(held)), WALL, 0))
        self._strides = _STEPS @ tolls.strides
        self._start = self._index(np.array([land.site.home.cell]))[0]
        self._costs, self._entries = cheapest_ways(tolls.reshape(-1), self._strides, self._start)

    def avoiding(self, cell: Cell) -> Self:
        other = copy.copy(self)
        other._tolls = self._tolls.copy()
        other._tolls.put(self._index(np.array([cell])), WALL)
        tolls = other._tolls.reshape(-1)
        other._costs, other._entries = cheapest_ways(tolls, self._strides, self._start)
        return other

    def cost_into(self, cells: np.ndarray) -> np.ndarray:
        return self._costs[self._index(cells)]

    def approaches(self, cells: np.ndarray) -> np.ndarray:
        """For each cell: itself if it is free, or else the cheapest of its neighbours."""
        around = cells[:, None] + np.concatenate([[(0, 0, 0)], _STEPS])
        costs = self.cost_into(around.reshape(-1, 3)).reshape(-1, 7)
        is_free = self._tolls.take(self._index(cells)) == 0
        choice = np.where(is_free, 0, 1 + costs[:, 1:].argmin(axis=1))
        return around[np.arange(len(cells)), choice]

    def blocks_before(self, cell: Cell) -> list[Cell]:
        """The blocks on the cheapest way into a cell that has one, its own included."""
        index, tolled = self._index(np.array([cell]))[0], []
        while self._costs[index]:
            if self._tolls.flat[index]:
                tolled.append(index)
            index -= self._strides[self._entries[index]]
        inner = np.unravel_index(np.array(tolled, np.int64), self._tolls.shape)
        return listed(np.column_stack(inner) + self._low)

    def _index(self, cells: np.ndarray) -> np.ndarray:
        return (cells - self._low) @ np.array(self._tolls.strides)


@kernel
def cheapest_ways(
    tolls: np.ndarray, strides: np.ndarray, start: int
) -> tuple[np.ndarray, np.ndarray]:
    """Dijkstra's search of a flat, walled grid: each cell's cost, and the face that leads in.

    Free cells are flooded at once, so that a room has one entrance and the heap stays small.
    """
    costs, entries = np.full(len(tolls), NO_WAY, np.int32), np.zeros(len(tolls), np.int8)
    costs[start] = 0
    heap = [wide(start)]  # the cost in the high half, the cell in the low half
    while heap:
        front = [heapq.heappop(heap) & 0xFFFFFFFF]
        while front:
            behind = front.copy()
            front.clear()
            for cell in behind:
                for face in range(6):
                    near = cell + strides[face]
                    if tolls[near] == WALL or costs[near] != NO_WAY:
                        continue
                    costs[near], entries[near] = costs[cell] + tolls[near], face
                    if tolls[near]:
                        heapq.heappush(heap, wide(costs[near]) << 32 | near)
                    else:
                        front.append(near)
    return costs, entries
