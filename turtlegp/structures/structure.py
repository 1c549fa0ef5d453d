"""A box of blocks. Axes are Minecraft's: +x east, +y up, +z south."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from turtlegp.structures.block import AIR, COBBLESTONE, Block

Cell = tuple[int, int, int]


@dataclass(frozen=True, eq=False)
class Structure:
    """`cells[x, y, z]` indexes `palette`. Index 0 is air, and no other entry is."""

    cells: np.ndarray
    palette: tuple[Block, ...]
    format: str = ""  # of the file that it was read from
    data_version: int | None = None  # of the game whose block names it uses
    # Data kept beside the block state, in words: "chest contents", "sign text".
    contents: Mapping[Cell, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()  # what reading or converting could not keep
    # The front of each sign that is not blank: four lines of plain text, joined by newlines.
    texts: Mapping[Cell, str] = field(default_factory=dict)

    @classmethod
    def from_indices(cls, indices: np.ndarray, palette: Sequence[Block], **details: Any) -> Self:
        """From any palette: air of every kind becomes 0, repeated and unused entries go."""
        used = np.zeros(len(palette), bool)
        # Slices that are all air are passed over, which in a large box may be most.
        slices = np.flatnonzero(indices.any(axis=(1, 2)) | (not palette[0].is_air))
        for x in slices:
            used[indices[x]] = True
        numbers = {AIR: 0}
        renumbered = [
            numbers.setdefault(block, len(numbers)) if is_used and not block.is_air else 0
            for block, is_used in zip(palette, used, strict=True)
        ]
        table = np.array(renumbered, np.uint16 if len(numbers) <= 1 << 16 else np.uint32)
        cells = np.zeros(indices.shape, table.dtype)
        for x in slices:
            cells[x] = table[indices[x]]
        return cls(cells, tuple(numbers), **details)

    @classmethod
    def from_blocks(cls, size: Cell, blocks: Mapping[Cell, Block], **details: Any) -> Self:
        numbers = {AIR: 0}
        indices = np.zeros(size, np.uint32)
        for cell, block in blocks.items():
            indices[cell] = numbers.setdefault(block, len(numbers))
        return cls.from_indices(indices, list(numbers), **details)

    @property
    def size(self) -> Cell:
        x, y, z = self.cells.shape
        return x, y, z

    @property
    def block_count(self) -> int:
        return int(np.count_nonzero(self.cells))

    def __getitem__(self, cell: Cell) -> Block:
        """The block in a cell; air outside the box."""
        return self.palette[self.cells.item(cell)] if self.covers(cell) else AIR

    def covers(self, cell: Cell) -> bool:
        x, y, z = self.cells.shape
        return 0 <= cell[0] < x and 0 <= cell[1] < y and 0 <= cell[2] < z

    def blocks(self) -> Iterator[tuple[Cell, Block]]:
        """Every cell that is not air."""
        where = np.nonzero(self.cells)
        xs, ys, zs = (axis.tolist() for axis in where)
        for x, y, z, index in zip(xs, ys, zs, self.cells[where].tolist(), strict=True):
            yield (x, y, z), self.palette[index]

    def state_counts(self) -> dict[Block, int]:
        counts = np.zeros(len(self.palette), np.int64)
        # bincount would copy every cell at eight bytes each.
        np.add.at(counts, self.cells[self.cells != 0], 1)
        return {block: int(n) for block, n in zip(self.palette, counts, strict=True) if n}

    def materials(self) -> dict[str, int]:
        """Counts by block id, the commonest first."""
        totals: Counter[str] = Counter()
        for block, count in self.state_counts().items():
            totals[block.name] += count
        return dict(totals.most_common())

    def with_cells(self, indices: np.ndarray, palette: Sequence[Block]) -> Self:
        """Other blocks in the same box, with the details of this one."""
        tidy = self.from_indices(indices, palette)
        contents = {cell: what for cell, what in self.contents.items() if tidy.cells[cell]}
        texts = {cell: text for cell, text in self.texts.items() if tidy[cell].is_sign}
        return replace(self, cells=tidy.cells, palette=tidy.palette, contents=contents, texts=texts)

    def shape_only(self) -> Self:
        cells = np.minimum(self.cells, 1).astype(np.uint16, copy=False)
        return replace(self, cells=cells, palette=(AIR, COBBLESTONE), contents={}, texts={})
