"""A working copy of a site's cells, and the one answer to where a turtle may be."""

import copy
from collections.abc import Callable, Iterable, Iterator
from typing import Self

import numpy as np

from turtlegp.game.geometry import Cell, neighbour, neighbours
from turtlegp.game.ground import flat_ground
from turtlegp.game.support import stays
from turtlegp.game.traits import UP, faces_kept_clear, is_liquid
from turtlegp.site.bounds import Bounds
from turtlegp.site.grids import sparse_zeros
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import Block

# On each home but the first, where another turtle is at some times and not at others.
PARKING = Block("turtlegp:parking")

BlockTest = Callable[[Block], object]


def may_pass(block: Block) -> bool:
    """Whether a turtle goes through it and leaves it as it was. It destroys plants and lava."""
    return block.is_air or (is_liquid(block) and block.name != "minecraft:lava")


def keeps_turtle_off(block: Block) -> bool:
    """A turtle on top of a path turns it to dirt, and a hopper empties the turtle."""
    return UP in faces_kept_clear(block)


def listed(cells: np.ndarray) -> list[Cell]:
    return [(x, y, z) for x, y, z in cells.tolist()]


def as_array(cells: Iterable[Cell]) -> np.ndarray:
    return np.array(list(cells), np.int64).reshape(-1, 3)


def within(cells: np.ndarray, bounds: Bounds) -> np.ndarray:
    return np.asarray(((cells >= bounds.low) & (cells <= bounds.high)).all(axis=1))


class Land:
    """The work area and one cell round it. Arrays of cells are [n, 3], in the site's frame.

    Copies share one palette, so their numbers can be compared.
    """

    def __init__(self, site: Site) -> None:
        self.site = site
        self.bounds = site.work_area.grown(1)
        cut = site.cut(self.bounds)
        self.cells, self.palette = cut.cells, list(cut.palette)
        self._numbers = {block: number for number, block in enumerate(self.palette)}
        for home in site.homes[1:]:
            self[home.cell] = PARKING

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.cells = sparse_zeros(self.cells.shape, self.cells.dtype)
        filled = np.flatnonzero(self.cells != 0)
        twin.cells.put(filled, self.cells.take(filled))
        return twin

    def __getitem__(self, cell: Cell) -> Block:
        if not self.bounds.covers(cell):
            return self.site[cell]
        x, y, z = self.bounds.low
        return self.palette[self.cells[cell[0] - x, cell[1] - y, cell[2] - z]]

    def __setitem__(self, cell: Cell, block: Block) -> None:
        number, (x, y, z) = self.number(block), self.bounds.low
        self.cells[cell[0] - x, cell[1] - y, cell[2] - z] = number

    def guess(self, cell: Cell) -> Block:
        """Its block, with flat ground in the place of what is unknown."""
        block = self[cell]
        return flat_ground(cell, self.site.home.y) if block == UNKNOWN else block

    def number(self, block: Block) -> int:
        if block not in self._numbers:
            self._numbers[block] = len(self.palette)
            self.palette.append(block)
        if len(self.palette) > 1 << 16:
            self.cells = self.cells.astype(np.uint32, copy=False)
        return self._numbers[block]

    def numbers_at(self, cells: np.ndarray) -> np.ndarray:
        return self.cells[*(cells - self.bounds.low).T]

    def put(self, cells: np.ndarray, numbers: np.ndarray | int) -> None:
        self.cells[*(cells - self.bounds.low).T] = numbers

    def test(self, cells: np.ndarray, test: BlockTest) -> np.ndarray:
        """For each of the cells, whether its block passes."""
        return np.array([bool(test(block)) for block in self.palette])[self.numbers_at(cells)]

    def find(self, test: BlockTest, bounds: Bounds | None = None) -> np.ndarray:
        """The cells that hold a block, other than air, which passes."""
        if not any(map(test, self.palette[1:])):
            return as_array([])
        cells = self._where(self.cells != 0)
        cells = cells[self.test(cells, test)]
        return cells if bounds is None else cells[within(cells, bounds)]

    def differences(self, other: "Land") -> np.ndarray:
        return self._where(self.cells != other.cells)

    def barred(self) -> np.ndarray:
        """The cells of the work area where a turtle may not be."""
        solid = self.find(lambda block: not may_pass(block))
        shy = listed(solid[self.test(solid, faces_kept_clear)])
        beside = [neighbour(cell, face) for cell in shy for face in faces_kept_clear(self[cell])]
        cells = np.concatenate([solid, as_array(beside), as_array(self._by_the_unsettled())])
        cells = cells[within(cells, self.site.work_area)]
        return cells[(cells != self.site.home.cell).any(axis=1)]

    def _by_the_unsettled(self) -> Iterator[Cell]:
        """Liquid in the box has to be dealt with, and sand may have been given a hold."""
        box = self.site.box
        for cell in sorted(self.site.unsettled):
            if not stays(block := self[cell], cell, self.__getitem__):
                yield from neighbours(cell)
            elif is_liquid(block) and not box.covers(cell):
                around = (cell, *neighbours(cell))
                yield from (c for c in around if not box.covers(c) or self.site[c].is_air)

    def _where(self, mask: np.ndarray) -> np.ndarray:
        return np.column_stack(np.unravel_index(np.flatnonzero(mask), mask.shape)) + self.bounds.low
