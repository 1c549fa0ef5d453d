"""A schematic while `buildable` amends it."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from turtlegp.game.caveat import HEADINGS, Caveat, CaveatKind, Note
from turtlegp.game.geometry import Cell
from turtlegp.game.support import BlockAt
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure


class Sketch:
    """A structure under amendment, with notes on what has changed."""

    def __init__(self, original: Structure, land: BlockAt) -> None:
        self.land = land
        self.original = original
        self.cells = original.cells  # until the first change, as a box can be huge
        self.palette = list(original.palette)
        self._numbers: dict[Block, int] = {AIR: 0}
        # By kind, block and reason, the cells as indices into the flattened box.
        self.notes: defaultdict[tuple[CaveatKind, str, str], list[int]] = defaultdict(list)

    def __getitem__(self, cell: Cell) -> Block:
        is_inside = self.original.covers(cell)
        return self.palette[self.cells.item(cell)] if is_inside else self.land(cell)

    def put(self, cell: Cell, block: Block, note: Note | None = None) -> None:
        if block not in self._numbers:
            self._numbers[block] = len(self.palette)
            self.palette.append(block)
        self._own_cells()[cell] = self._numbers[block]
        if note:
            self.note(cell, note)

    def replace_all(self, replacements: list[tuple[Block, tuple[Note, ...]]]) -> None:
        """One for each entry of the palette: a state at a time, as a sea has millions of cells."""
        indices = self._indices_of([bool(notes) for _, notes in replacements])
        indices = indices[np.argsort(self.cells.flat[indices], kind="stable")]
        starts = np.searchsorted(self.cells.flat[indices], range(len(replacements) + 1))
        for state, (_, notes) in enumerate(replacements):
            for kind, reason in notes:
                holding = indices[starts[state] : starts[state + 1]].tolist()
                self.notes[kind, self.palette[state].name, reason] += holding
        self.palette = [block for block, _ in replacements]
        self._numbers = {AIR: 0}
        # Index 0 alone stands for air.
        if len(emptied := self._indices_of([False, *(b.is_air for b in self.palette[1:])])):
            self._own_cells().put(emptied, 0)

    def _own_cells(self) -> np.ndarray:
        if self.cells is self.original.cells:
            self.cells = self.cells.astype(np.uint32)
        return self.cells

    def count(self, test: Callable[[Block], object]) -> int:
        return len(self._indices_of([bool(test(block)) for block in self.palette]))

    def where(self, test: Callable[[Block], object]) -> list[Cell]:
        indices = self._indices_of([bool(test(block)) for block in self.palette])
        axes = (axis.tolist() for axis in np.unravel_index(indices, self.cells.shape))
        return list(zip(*axes, strict=True))

    def _indices_of(self, chosen: list[bool]) -> np.ndarray:
        """Into the flattened box. Most rules concern no block of a build, and a box can be huge."""
        return np.flatnonzero(np.array(chosen)[self.cells] if any(chosen) else ())

    def note(self, cell: Cell, note: Note) -> None:
        _, height, length = self.cells.shape
        index = (cell[0] * height + cell[1]) * length + cell[2]
        name = (self.original[cell] if self.original.cells[cell] else self[cell]).name
        self.notes[note[0], name, note[1]].append(index)

    def structure(self) -> Structure:
        if self.cells is self.original.cells and tuple(self.palette) == self.original.palette:
            return replace(self.original, contents={})
        return replace(self.original.with_cells(self.cells, self.palette), contents={})

    def caveats(self) -> tuple[Caveat, ...]:
        caveats = []
        for (kind, block, reason), indices in self.notes.items():
            ordered = np.sort(np.array(indices, np.int64))
            is_kept = np.diff(ordered, prepend=-1) > 0
            if kind != "not_placed":
                # A block that was amended and then dropped is listed as dropped only.
                is_kept &= self.cells.flat[ordered] != 0
            axes = np.unravel_index(ordered[is_kept], self.cells.shape)
            if cells := tuple(zip(*(axis.tolist() for axis in axes), strict=True)):
                caveats.append(Caveat(kind, block, reason, cells))
        return tuple(
            sorted(caveats, key=lambda c: ([*HEADINGS].index(c.kind), -len(c.cells), c.block))
        )
