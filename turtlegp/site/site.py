"""A site as a value. Cells count from the box's corner, and a turtle at home faces east."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from turtlegp.errors import InputError
from turtlegp.game.geometry import CHEST, HOME, Cell, Pose
from turtlegp.game.ground import flat_ground
from turtlegp.site.bounds import Bounds, shifted
from turtlegp.site.grids import sparse_zeros
from turtlegp.site.location import Location
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

UNKNOWN = Block("turtlegp:unknown")  # what a cell holds that nobody has looked at
SUPPLY_CHEST = Block.of("chest", facing="east")
MAX_MARGIN = 4
MAX_OFFSET = 64
MAX_TURTLES = 64


@dataclass(frozen=True, eq=False)
class Site:
    """`Site(size)` is flat, empty ground. Beyond `land`, every site is taken for that."""

    size: Cell  # of the box, which the target fills
    homes: tuple[Pose, ...] = (HOME,)  # one for each turtle
    storage: tuple[Cell, ...] = (CHEST,)  # the first is behind the first home
    margin: int = 1  # how far from the box a turtle may go
    land: Structure | None = None
    corner: Cell = (0, 0, 0)  # where the land's first cell lies
    location: Location | None = None
    foundations: int = 0  # the lowest layers of the box, which were added under the schematic
    unsettled: frozenset[Cell] = frozenset()  # found by `with_unsettled`, and so not stored

    @classmethod
    def flat(cls, size: Cell, offset: Cell = (0, 0, 0)) -> Self:
        """`offset` moves the box ahead of home, up, and to its right."""
        if max(map(abs, offset)) > MAX_OFFSET:
            raise InputError(
                f"The offset is over {MAX_OFFSET} blocks; put the turtle nearer to the build."
            )
        home, chest = shifted(HOME.cell, offset, -1), shifted(CHEST, offset, -1)
        site = cls(size, (Pose(*home, HOME.heading),), (chest,))
        if site.box.covers(home) or site.box.covers(chest):
            raise InputError(
                "That offset puts the turtle or its chest inside the build; "
                "move the build further ahead or to one side."
            )
        return site

    def with_row(self, turtles: int, on_the_left: int = 0) -> Self:
        """Homes side by side: the first, then those to its right, then those to its left."""
        home = self.home
        places = [*range(turtles - on_the_left), *range(-1, -on_the_left - 1, -1)]
        return replace(self, homes=tuple(home._replace(z=home.z + place) for place in places))

    @property
    def home(self) -> Pose:
        return self.homes[0]

    @property
    def offset(self) -> Cell:
        return shifted(HOME.cell, self.home.cell, -1)

    @cached_property
    def box(self) -> Bounds:
        return Bounds.of_size(self.size)

    @cached_property
    def work_area(self) -> Bounds:
        """No turtle leaves it, and none places or digs outside it."""
        return Bounds.around([*self.box.grown(self.margin), *(home.cell for home in self.homes)])

    @property
    def is_default(self) -> bool:
        parts = self.homes, self.storage, self.margin, self.land, self.location
        return parts == ((HOME,), (CHEST,), 1, None, None) and not self.foundations

    def __getitem__(self, cell: Cell) -> Block:
        if self.land is not None and self.land.covers(inner := shifted(cell, self.corner, -1)):
            return self.land.palette[self.land.cells[inner]]
        return SUPPLY_CHEST if cell in self.storage else flat_ground(cell, self.homes[0].y)

    def cut(self, bounds: Bounds) -> Structure:
        """A copy of those cells. Its palette may have entries that no cell uses."""
        numbers = {block: n for n, block in enumerate(self.land.palette)} if self.land else {}

        def number(block: Block) -> int:
            return numbers.setdefault(block, len(numbers))

        level = self.home.y
        number(flat_ground((0, level, 0), level))
        cells = sparse_zeros(bounds.size, np.uint16 if len(numbers) < 60_000 else np.uint32)
        # Only the layers of ground are written, so that the air above takes no memory.
        for y in range(bounds.low[1], min(level, bounds.high[1] + 1)):
            cells[:, y - bounds.low[1]] = number(flat_ground((0, y, 0), level))
        for cell in filter(bounds.covers, self.storage):
            cells[shifted(cell, bounds.low, -1)] = number(SUPPLY_CHEST)
        if self.land and (both := bounds.overlap(Bounds.of_size(self.land.size, self.corner))):
            cells[both.slices(bounds.low)] = self.land.cells[both.slices(self.corner)]
        return Structure(cells, tuple(numbers))

    def with_land(self, land: Structure, corner: Cell = (0, 0, 0)) -> Self:
        """The same site, but for the cells that `land` covers."""
        if self.land is None:
            return replace(self, land=land, corner=corner)
        added = Bounds.of_size(land.size, corner)
        bounds, cells, palette = self._widened(added)
        cells[added.slices(bounds.low)] = land.cells.astype(np.uint32) + len(palette)
        land = Structure.from_indices(cells, (*palette, *land.palette))
        return replace(self, land=land, corner=bounds.low)

    def with_blocks(self, blocks: Mapping[Cell, Block]) -> Self:
        if not blocks:
            return self
        bounds, cells, palette = self._widened(Bounds.around(blocks))
        numbers: dict[Block, int] = {}
        indices = [numbers.setdefault(b, len(palette) + len(numbers)) for b in blocks.values()]
        cells[*(np.array(list(blocks)) - bounds.low).T] = indices
        land = Structure.from_indices(cells, (*palette, *numbers))
        return replace(self, land=land, corner=bounds.low)

    def with_standing(self, standing: Structure) -> Self:
        """The same site with a part-built structure in its box."""
        replace(self, size=standing.size).check_size(self.size)
        return self.with_land(standing)

    def check_size(self, size: Cell) -> None:
        if size != self.size:
            found, wanted = (" x ".join(map(str, sides)) for sides in (self.size, size))
            raise InputError(
                f"The site is {found} blocks and the build is {wanted}; "
                "save the build's whole box, from the same corner."
            )

    def unexplored(self, bounds: Bounds | None = None) -> Self:
        """The same site with nothing known of `bounds`, by default of the whole work area."""
        bounds = bounds or self.work_area
        blank = Structure.from_indices(np.zeros(bounds.size, np.uint8), [UNKNOWN])
        known = {cell: self[cell] for cell in (*self.storage, *(h.cell for h in self.homes))}
        return self.with_land(blank, bounds.low).with_blocks(known)

    def _widened(self, more: Bounds) -> tuple[Bounds, np.ndarray, tuple[Block, ...]]:
        own = Bounds.of_size(self.land.size, self.corner) if self.land else more
        bounds = Bounds.around([*own, *more])
        land = self.cut(bounds)
        return bounds, land.cells.astype(np.uint32), land.palette
