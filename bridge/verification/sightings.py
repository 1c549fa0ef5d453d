"""The site as it is known: each cell's latest sighting, and how fresh that is."""

import io
from collections.abc import Iterable
from enum import IntEnum
from typing import Self

import numpy as np

from turtlegp.game.geometry import Cell
from turtlegp.game.states import same_block
from turtlegp.game.traits import is_replaceable
from turtlegp.site.bounds import shifted
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure
from turtlegp.structures.turning import turned_block


class Seen(IntEnum):
    NEVER = 0
    WHEN_PLACED = 1
    NOW = 2
    EARLIER = 3  # looked at, but not by the latest survey


class Sightings:
    """A cell that was never seen holds what `site` says of it.

    A turtle tells states by the world's compass. They are kept so, and turned back by `turns`
    when they are asked for, as the turn of the site may be settled only later.
    """

    def __init__(self, site: Site) -> None:
        self.site = site
        self.size = site.size
        self.bounds = site.work_area.grown(1)  # all that a turtle can look at
        self.box = site.box.slices(self.bounds.low)  # its place in the arrays
        self.revision = 0  # goes up with each sighting that tells something new
        first = site.cut(self.bounds)
        self._cells = first.cells.astype(np.uint32)
        self._when = np.zeros(self.bounds.size, np.uint8)
        self._own = np.zeros(self.bounds.size, bool)
        self._turns = 0
        self._set_palette([(block, False) for block in first.palette])

    @classmethod
    def of_structure(cls, structure: Structure, when: np.ndarray) -> Self:
        sightings = cls(Site(structure.size).with_standing(structure))
        sightings.when[:] = when
        return sightings

    @property
    def when(self) -> np.ndarray:
        """A Seen for each cell of the box."""
        return self._when[self.box]

    @property
    def turns(self) -> int:
        """Right quarter turns from the site's frame to the world's."""
        return self._turns

    @turns.setter
    def turns(self, turns: int) -> None:
        if turns != self._turns:
            self._turns = turns
            self._set_palette(self._entries)

    def __getitem__(self, cell: Cell) -> Block:
        index = self._index(cell)
        return self._palette[self._cells[index]] if index else self.site[cell]

    def seen(self, cell: Cell) -> Seen:
        index = self._index(cell)
        return Seen(self._when[index]) if index else Seen.NEVER

    def is_own(self, cell: Cell) -> bool:
        """Whether it holds a block that a turtle of the job has placed."""
        index = self._index(cell)
        return bool(index and self._own[index])

    @property
    def own_count(self) -> int:
        return int(np.count_nonzero(self._own))

    def record(self, cell: Cell, block: Block, when: Seen, by_compass: bool = False) -> None:
        if not (index := self._index(cell)):
            return
        number = self._number((AIR, False) if block.is_air else (block, by_compass))
        before = self._cells[index]
        if when is Seen.WHEN_PLACED:
            self._own[index] = not block.is_air
        elif not same_block(self._palette[before], block):
            self._own[index] = False
        if (number, when) != (before, self._when[index]):
            self._cells[index], self._when[index] = number, when
            self.revision += 1

    def record_box(self, found: Structure, is_seen: np.ndarray | bool = True) -> None:
        """All at once, as a save shows it."""
        numbers = np.array([self._number((block, False)) for block in found.palette], np.uint32)
        ids: dict[str, int] = {}
        names = np.array([ids.setdefault(block.name, len(ids)) for block in self._palette])
        cells = np.where(is_seen, numbers[found.cells], self._cells[self.box])
        self._own[self.box] &= names[cells] == names[self._cells[self.box]]
        self._cells[self.box] = cells
        np.copyto(self.when, np.uint8(Seen.NOW), where=is_seen)
        self.revision += 1

    def age(self, cells: Iterable[Cell] | None = None) -> None:
        """These cells, or all, are to be looked at again."""
        if cells is None:
            self._when[self._when == Seen.NOW] = Seen.EARLIER
        for index in filter(None, map(self._index, cells or ())):
            if self._when[index] == Seen.NOW:
                self._when[index] = Seen.EARLIER
        self.revision += 1

    def land(self) -> Structure:
        """Of `bounds`."""
        return Structure.from_indices(self._cells, self._palette)

    def structure(self) -> Structure:
        """Of the box. What is unknown counts as air."""
        palette = [AIR if block == UNKNOWN else block for block in self._palette]
        return Structure.from_indices(self._cells[self.box], palette)

    def strays(self) -> dict[Cell, Block]:
        """The turtles' own blocks outside the box that they have not seen gone."""
        outside = self._own.copy()
        outside[self.box] = False
        cells = ((x, y, z) for x, y, z in (np.argwhere(outside) + self.bounds.low).tolist())
        return {cell: self[cell] for cell in cells if _is_room(self.site[cell])}

    @property
    def outside(self) -> dict[Cell, Block]:
        return self.strays()

    def to_bytes(self) -> bytes:
        blocks, by_compass = zip(*self._entries, strict=True)
        file = io.BytesIO()
        for array in (self._cells, self._when, self._own, [*map(str, blocks)], by_compass):
            np.save(file, array)
        return file.getvalue()

    def restore(self, content: bytes) -> None:
        file = io.BytesIO(content)
        self._cells, self._when, self._own, blocks, by_compass = (np.load(file) for _ in range(5))
        self._set_palette(zip(map(Block.parse, blocks.tolist()), by_compass.tolist(), strict=True))

    def _index(self, cell: Cell) -> Cell | None:
        return shifted(cell, self.bounds.low, -1) if self.bounds.covers(cell) else None

    def _set_palette(self, entries: Iterable[tuple[Block, bool]]) -> None:
        self._entries = list(entries)
        self._numbers = {entry: number for number, entry in enumerate(self._entries)}
        self._palette = [*map(self._in_site_frame, self._entries)]
        self.revision += 1

    def _number(self, entry: tuple[Block, bool]) -> int:
        if entry not in self._numbers:
            self._numbers[entry] = len(self._entries)
            self._entries.append(entry)
            self._palette.append(self._in_site_frame(entry))
        return self._numbers[entry]

    def _in_site_frame(self, entry: tuple[Block, bool]) -> Block:
        block, by_compass = entry
        return turned_block(block, -self._turns) if by_compass and self._turns else block


def _is_room(block: Block) -> bool:
    return block.is_air or block == UNKNOWN or is_replaceable(block)
