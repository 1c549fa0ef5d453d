"""Which cells of unknown land are worth a look, and what is taken for granted of the others.

Land is joined to the ground. So a scout goes once over the ground, which also shows it the layers
above and below, and goes higher only where what it has found may go on. Leaves that hang in from
outside are met later, and cause a new plan.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from bridge.jobs.knowledge import Knowledge
from bridge.verification.sightings import Seen
from turtlegp.game.families import Names, remembered
from turtlegp.game.fluids import fluid_in
from turtlegp.game.geometry import FACE_STEPS, Cell, Side, neighbour, neighbours
from turtlegp.game.placement import place
from turtlegp.game.states import same_block
from turtlegp.game.support import needs_support
from turtlegp.game.traits import UP, Body, is_replaceable, neighbour_class
from turtlegp.language.program import Program
from turtlegp.language.trace import Trace
from turtlegp.planning.checks.doubts import grown
from turtlegp.site.bounds import shifted
from turtlegp.site.land import Land, as_array, listed
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.site.ways import NO_WAY, Ways
from turtlegp.structures.block import AIR, COBBLESTONE, Block
from turtlegp.structures.structure import Structure

_TURF = Names("grass_block podzol mycelium *_nylium *_path farmland")  # has no land on top
_SOIL = Names("*dirt *sand gravel clay mud moss_block snow_block powder_snow soul_soil")
_TRUNKS = Names("*_log *_stem")
_LEAVES = Names("*_leaves")
_ROCK = Names(
    "stone granite diorite andesite deepslate tuff calcite sandstone red_sandstone *terracotta "
    "*ice netherrack basalt blackstone end_stone"
)
_ALONG_A_BUILD = 3  # cells beyond the last that was seen standing, to look at in one tour


class _Spread(NamedTuple):
    """How a kind of land goes on, and how far a tour follows it before it knows."""

    faces: tuple[int, ...]
    aside: int = 0
    up: int = 0
    down: int = 0


_UPWARDS, _ALL_WAYS = (UP,), tuple(range(6))
_SPREADS = _AS_SOIL, _AS_A_TRUNK, _AS_LEAVES, _AS_ROCK = (
    _Spread(_UPWARDS, up=2),
    _Spread(_UPWARDS, aside=1, up=2),
    _Spread(_ALL_WAYS, aside=1, up=1, down=1),
    _Spread(_ALL_WAYS, aside=1, up=2),
)


@remembered
def _spread_of(block: Block) -> _Spread | None:
    if block.name in _TURF or neighbour_class(block).body is not Body.FIRM:
        return None
    kinds = (_SOIL, _AS_SOIL), (_TRUNKS, _AS_A_TRUNK), (_LEAVES, _AS_LEAVES)
    return next((spread for names, spread in kinds if block.name in names), _AS_ROCK)


@remembered
def _is_natural(block: Block) -> bool:
    is_land = any(block.name in names for names in (_TURF, _SOIL, _TRUNKS, _LEAVES, _ROCK))
    return is_land or neighbour_class(block).body is not Body.FIRM


def has_unknown_cells(site: Site) -> bool:
    box = site.cut(site.box)
    return UNKNOWN in box.palette and bool((box.cells == box.palette.index(UNKNOWN)).any())


class Outlook:
    """What the scouts have found so far. Its masks have a place for each cell that can be seen."""

    def __init__(self, knowledge: Knowledge, target: Structure | None = None) -> None:
        self._sightings = sightings = knowledge.sightings
        self._site, self._low = sightings.site, sightings.bounds.low
        self._target = target or knowledge.target
        self._found = knowledge.land
        self.land = sightings.land()
        self.unknown = self._holding(self.land, UNKNOWN.__eq__)
        self._in_box = np.zeros_like(self.unknown)
        self._in_box[sightings.box] = True
        self._heights = np.arange(self.unknown.shape[1])[:, None] + self._low[1]
        alike = [c for c, block in self._found.items() if same_block(self._target[c], block)]
        # Whether somebody has begun this build, and which of its blocks were found then.
        self._is_begun = not all(_is_natural(self._found[cell]) for cell in alike)
        self._standing = alike if self._is_begun else []

    def spared(self) -> Structure:
        """The target's blocks that a scout leaves where it finds them.

        Land that matches by chance would stop the scout, and could hide land that does not. So of
        that only the lowest layer of a sunk box stays, which a scout need not enter.
        """
        target = self._target
        goes = self._holding(target, _is_natural) & (not self._is_begun)
        goes[:, 0] &= self._site.home.y <= 0
        return target.with_cells(np.where(goes, 0, target.cells), target.palette)

    def next_tour(self, site: Site, takes_leaves: bool) -> tuple[Site, np.ndarray]:
        """From the presumed site: the one to plan a scout's tour on, and the cells to go to."""
        may_stand = self._may_stand()
        wanted = (self._near_the_ground() | self._beyond_land() & self._in_box) & self.unknown
        if takes_leaves:  # leaves that have stopped a turtle go with those round them
            leaves = self._holding(self.land, lambda block: block.name in _LEAVES) & self._in_box
            wanted |= grown(wanted, 1) & leaves & ~self._mask(self._standing)
        blocks = dict.fromkeys(self._cells(wanted & self._in_box), UNKNOWN)
        blocks |= {cell: self._target[cell] for cell in self._cells(may_stand)}
        cells = wanted | may_stand | self._beside_liquid() & self.unknown
        return site.with_blocks(blocks), np.argwhere(cells) + self._low

    def presume_what_is_shut_in(self, site: Site) -> None:
        """Behind the blocks of a build that was begun, all is taken to be as drawn."""
        if not self._is_begun:
            return
        hidden = {cell: self._target[cell] for cell in self._cells(self._may_stand())}
        land = Land(site.with_blocks(hidden))
        ways = Ways(land, inside=lambda block: 1, kept=[*hidden, *self._standing])
        cells = np.argwhere(self.unknown & self._in_box) + self._low
        for cell in listed(cells[ways.cost_into(ways.approaches(cells)) == NO_WAY]):
            self._sightings.record(cell, self._target[cell], Seen.NEVER)

    def may_be_uneven(self) -> np.ndarray:
        """Beside the box: near land above the level of home, and near hollows below it."""
        land = self._mask(c for c, block in self._found.items() if not is_replaceable(block))
        is_high = self._heights >= self._site.home.y
        hollows = self._in_box & ~land & ~self.unknown
        near = np.where(is_high, _widened(land & is_high, 1, 1, 1), _widened(hollows, 1, 0, 0))
        return near & ~self._in_box & (self._heights >= 0)

    def may_be_snow(self) -> np.ndarray:
        """Outside the box, where a turtle might trample what does not grow back."""
        if not any(block.name == "minecraft:snow" for block in self._found.values()):
            return np.zeros_like(self.unknown)
        level = self._site.home.y
        cells = ~self._in_box & (level <= self._heights) & (self._heights <= level + 1)
        over_homes = self._mask((x, y + 1, z) for x, y, z, _ in self._site.homes)
        return (cells | self.may_be_uneven()) & ~over_homes

    def _near_the_ground(self) -> np.ndarray:
        level = max(self._site.home.y, 0)
        columns = self._in_box.any(axis=1, keepdims=True)
        lowest = -1 if self._site.home.y == 0 else 0
        highest = min(level + 1 + (self._site.home.y < 0), self._site.size[1] - 1)
        return columns & (lowest <= self._heights) & (self._heights <= highest)

    def _beyond_land(self) -> np.ndarray:
        cells, standing = np.zeros_like(self.unknown), set(self._standing)
        for spread in _SPREADS:
            found = self._mask(
                c
                for c, block in self._found.items()
                if _spread_of(block) is spread and c not in standing and c[1] >= 0
            )
            next_to = [np.roll(found, FACE_STEPS[face], (0, 1, 2)) for face in spread.faces]
            edge = np.any(next_to, axis=0) & self.unknown & self._in_box
            cells |= _widened(edge, *spread[1:])
        return cells

    def _beside_liquid(self) -> np.ndarray:
        """Also outside the box, from where it may be fed."""
        wet = self._holding(self.land, fluid_in) & self._in_box
        return grown(wet, 1) & (self._heights >= 0)

    def _may_stand(self) -> np.ndarray:
        """The unknown cells where the blocks that were found in place may go on."""
        drawn = np.zeros_like(self.unknown)
        drawn[self._sightings.box] = (self._target.cells != 0) & self._is_begun
        drawn &= self.unknown
        cells = self._mask(self._standing)
        for _ in range(_ALONG_A_BUILD):
            cells = grown(cells, 1) & drawn
        return cells | drawn & self._near_the_ground()

    def _mask(self, cells: Iterable[Cell]) -> np.ndarray:
        mask = np.zeros_like(self.unknown)
        mask[*(as_array(cells) - self._low).T] = True
        return mask

    def _cells(self, mask: np.ndarray) -> list[Cell]:
        return listed(np.argwhere(mask) + self._low)

    @staticmethod
    def _holding(structure: Structure, test: Callable[[Block], object]) -> np.ndarray:
        return np.array([bool(test(block)) for block in structure.palette])[structure.cells]


def presumed_site(knowledge: Knowledge) -> Site:
    """What is unknown is taken for flat land, except where it may be uneven or snowy outside."""
    sightings = knowledge.sightings
    site, land = sightings.site, sightings.land()
    if UNKNOWN in land.palette:
        outlook = Outlook(knowledge)
        flat = Site(site.size, site.homes, site.storage).cut(sightings.bounds)
        is_presumed = outlook.unknown & ~outlook.may_be_uneven() & ~outlook.may_be_snow()
        cells = np.where(is_presumed, flat.cells.astype(np.uint32) + len(land.palette), land.cells)
        cells[sightings.box][is_presumed[sightings.box]] = 0
        land = Structure.from_indices(cells, (*land.palette, *flat.palette))
    return site.with_land(land, sightings.bounds.low)


def doubtful_cells(knowledge: Knowledge, program: Program, trace: Trace) -> set[Cell]:
    """Unknown cells that would change a placement, were they not as the program presumes.

    Only the ground counts, and where that was seen to be uneven. Elsewhere a look costs more than
    the rare block that has to be mended. Also in doubt is where the route might trample snow.
    """
    sightings, outlook = knowledge.sightings, Outlook(knowledge)
    uneven, snowy = outlook.may_be_uneven(), outlook.may_be_snow()

    def is_unknown(cell: Cell, mask: np.ndarray) -> bool:
        is_unseen = sightings[cell] == UNKNOWN and sightings.bounds.covers(cell)
        return is_unseen and mask[shifted(cell, sightings.bounds.low, -1)]

    def is_in_doubt(cell: Cell, placed: Block) -> bool:
        """Under land there is more land, but only under turf is that sure to be soil."""
        if cell[1] >= 0:
            return is_unknown(cell, uneven)
        above = knowledge.land.get(neighbour(cell, UP), AIR)
        is_sure = above.name in _TURF if needs_support(placed) else not is_replaceable(above)
        return sightings[cell] == UNKNOWN and not is_sure

    changed: dict[Cell, Block] = {}
    doubtful: set[Cell] = set()

    def result(step_item: str, side: Side, heading: int, cell: Cell, other: Cell | None) -> object:
        def block_at(where: Cell) -> Block:
            block = changed.get(where) or program.site[where]
            block = AIR if block == UNKNOWN else block
            return (COBBLESTONE if block.is_air else AIR) if where == other else block

        return place(step_item, side, heading, cell, block_at, program.target[cell], program.game)

    for step in trace:
        if step.item and step.cell and step.op is not None and not step.uses:
            call = step.item, Side(step.op % 3), step.pose.heading, step.cell
            near = [cell for cell in neighbours(step.cell) if cell not in changed]
            unknown = (cell for cell in near if is_in_doubt(cell, program.target[step.cell]))
            doubtful.update(c for c in unknown if result(*call, c) != result(*call, None))
        if is_unknown(step.pose.cell, snowy):
            doubtful.add(step.pose.cell)
        changed[step.pose.cell] = AIR  # or the turtle will have been stopped there
        changed.update(step.changes)
    return doubtful


def _widened(mask: np.ndarray, aside: int, up: int, down: int) -> np.ndarray:
    for axis, back, on in ((0, aside, aside), (1, down, up), (2, aside, aside)):
        narrow, mask = np.moveaxis(mask, axis, 0), mask.copy()
        wide = np.moveaxis(mask, axis, 0)
        for step in range(1, on + 1):
            wide[step:] |= narrow[:-step]
        for step in range(1, back + 1):
            wide[:-step] |= narrow[step:]
    return mask
