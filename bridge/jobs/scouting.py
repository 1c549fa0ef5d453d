"""Which cells of unknown land are worth a look, and what is taken for granted of the others.

Land is joined to the ground. So a scout goes once over the ground, which also shows it the layers
above and below, and goes higher only where what it has found may go on. Leaves that hang in from
outside are met later, and cause a new plan.
"""

from collections.abc import Callable, Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from bridge.jobs.knowledge import Knowledge
from bridge.verification.sightings import Seen
from turtlegp.game.families import Names, Need, family_of, remembered
from turtlegp.game.fluids import WATER, fluid_in, is_flowing
from turtlegp.game.geometry import FACE_STEPS, Cell, neighbour, neighbours
from turtlegp.game.states import same_block, same_state
from turtlegp.game.support import falls
from turtlegp.game.traits import DOWN, UP, Body, is_replaceable, neighbour_class
from turtlegp.planning.checks.doubts import grown
from turtlegp.planning.liquids import cells_below_and_beside
from turtlegp.site.bounds import shifted
from turtlegp.site.land import Land, as_array, listed
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.site.ways import NO_WAY, Ways
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

_TURF = Names("grass_block podzol mycelium *_nylium *_path farmland")  # has no land on top
_SOIL = Names("*dirt *sand gravel clay mud moss_block snow_block powder_snow soul_soil")
_COVER = Names("snow grass short_grass fern")  # lies on the ground
_TRUNKS = Names("*_log *_stem")
_LEAVES = Names("*_leaves")
_ROCK = Names(
    "stone granite diorite andesite deepslate tuff calcite sandstone red_sandstone *terracotta "
    "*ice netherrack basalt blackstone end_stone"
)
_FALLING = "8"  # the level of a liquid that comes from above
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
    _Spread(_UPWARDS, aside=2, up=2),  # as wide as a crown
    _Spread(_ALL_WAYS, up=1, down=1),
    _Spread(_ALL_WAYS, aside=1, up=2),
)
_AS_EARTH = _AS_SOIL, _AS_ROCK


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
        self._found, self._breaches = knowledge.land, knowledge.breaches
        self._fallen = knowledge.fallen
        self._streams = [c for c in knowledge.streams if self._is_foreign_current(c)]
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

    def next_tour(
        self, site: Site, takes_leaves: bool, relied_on: Iterable[Cell] = ()
    ) -> tuple[Site, np.ndarray]:
        """From the presumed site: the one to plan a scout's tour on, and the cells to go to."""
        may_stand = self._may_stand()
        wanted = (self._near_the_ground() | self._beyond_land() & self._in_box) & self.unknown
        if takes_leaves:  # leaves that have stopped a turtle go with those round them
            leaves = self._holding(self.land, lambda block: block.name in _LEAVES) & self._in_box
            wanted |= grown(wanted, 1) & leaves & ~self._mask(self._standing)
        blocks = dict.fromkeys(self._cells(wanted & self._in_box), UNKNOWN)
        blocks |= {cell: self._target[cell] for cell in self._cells(may_stand)}
        cells = wanted | may_stand | self._beside_liquid() & self.unknown
        cells |= self._mask(self.in_doubt(relied_on))
        return site.with_blocks(blocks), np.argwhere(cells) + self._low

    def expects_spoil(self) -> bool:
        """Not from leaves that hang in."""
        wanted = self._near_the_ground() | self._beyond_land((*_AS_EARTH, _AS_A_TRUNK))
        return bool((wanted & self._in_box & self.unknown).any())

    def lids(self) -> set[Cell]:
        """The unknown cells of the top layer that may be earth, and hold up what lies over the box.

        A scout only looks at them. The build digs them, once it is known what they bear.
        """
        top = self._site.size[1] - 1
        may_be_earth = self._near_the_ground() | self._beyond_land(_AS_EARTH)
        is_top = self._in_box & (self._heights == top) & (top > 0)
        return set(self._cells(may_be_earth & is_top & self.unknown))

    def over_lids(self, site: Site) -> tuple[Site, np.ndarray]:
        """As `next_tour`, for cells on the box where snow or a plant may lie, or gravel has."""
        length, height, width = self._site.size
        is_snowy = self._has_found_snow()
        wanted = [over for over in self._shafts().values() if self._sightings[over] == UNKNOWN]
        free = []
        for x, z in product(range(length), range(width)):
            if self._sightings[above := (x, height, z)] == UNKNOWN:
                lid = self._sightings[cell := (x, height - 1, z)]
                is_land = cell in self._found and not same_block(self._target[cell], lid)
                bears = falls(lid) or (is_snowy and _spread_of(lid) in _AS_EARTH)
                wanted += [above] * (is_land and (bears or lid.name in _TURF))
                free += [above] * (lid == UNKNOWN or is_replaceable(lid) or lid.name in _TURF)
        return site.with_blocks(dict.fromkeys(free if wanted else (), AIR)), as_array({*wanted})

    def _shafts(self) -> dict[Cell, Cell]:
        """For each fallen block that may have lain on the box, the cell where it would have."""
        height = self._site.size[1]

        def is_lid(cell: Cell) -> bool:
            return _spread_of(self._found.get(cell, AIR)) in _AS_EARTH

        tops = {(x, y, z): (x, height - 1, z) for x, y, z in sorted(self._fallen)}
        return {
            cell: neighbour(top, UP)
            for cell, top in tops.items()
            if self._target.covers(cell) and any(map(is_lid, (top, *neighbours(top)[:UP])))
        }

    def slide(self) -> Cell | None:
        """Sand or gravel that has fallen, under a hole in the land on the box."""
        return next((c for c, over in self._shafts().items() if self._sightings[over].is_air), None)

    def stream_to_leave(self) -> Cell | None:
        """Only a spring whose water stays in the box can be taken out. A dam turns others aside.

        So does a turtle in a waterfall, which it therefore follows only from a known foot.
        """
        box, sightings = self._site.box, self._sightings
        is_waterfall = all(sightings[cell].get("level") == _FALLING for cell in self._streams)
        for cell in sorted(self._streams):
            feeds = (near for near in neighbours(cell)[:DOWN] if not box.covers(near))
            is_fed = any(fluid_in(sightings[near]) for near in feeds)
            if is_fed or is_waterfall or not box.covers(cell):
                return cell
        return None

    def along_streams(self, site: Site) -> tuple[Site, np.ndarray]:
        """As `next_tour`, for the unknown cells where a current may go on."""
        beside = {near for cell in self._streams for near in neighbours(cell)}
        cells = [cell for cell in sorted(beside) if self._sightings[cell] == UNKNOWN]
        inside = dict.fromkeys(filter(site.box.covers, cells), UNKNOWN)
        return site.with_blocks(inside), as_array(cells)

    def _is_foreign_current(self, cell: Cell) -> bool:
        """In the box, or running into it or out of it."""
        is_near = any(map(self._target.covers, (cell, *cells_below_and_beside([cell]))))
        above = neighbour(cell, UP)
        is_fed = self._target.covers(above) and fluid_in(self._sightings[above])
        is_drawn = is_flowing(self._target[cell])
        return is_flowing(self._sightings[cell]) and bool(is_near or is_fed) and not is_drawn

    def presume_what_is_shut_in(self, site: Site) -> None:
        """Behind a breach there is water, and in a build that was begun all is as drawn."""
        sightings = self._sightings
        for cell in sorted(self._breaches):
            around = neighbours(cell)[:DOWN]
            if not any(fluid_in(sightings[near]) for near in around):
                for near in around:
                    if sightings[near] == UNKNOWN and not site.box.covers(near):
                        sightings.record(near, WATER, Seen.NEVER)
        if not self._is_begun:
            return
        hidden = {cell: self._target[cell] for cell in self._cells(self._may_stand())}
        land = Land(site.with_blocks(hidden))
        ways = Ways(land, inside=lambda block: 1, kept=[*hidden, *self._standing])
        cells = self._unknown_in_box()
        for cell in listed(cells[ways.cost_into(ways.approaches(cells)) == NO_WAY]):
            sightings.record(cell, self._target[cell], Seen.NEVER)

    def in_doubt(self, relied_on: Iterable[Cell]) -> set[Cell]:
        """Of the cells outside the box that a plan has had to guess, those that are worth a look.

        In the open air that costs more than the rare stop, until a guess has proved wrong.
        """
        level, sightings = self._site.home.y, self._sightings
        # In a sunk box, the lowest layer will show whether the ground is sure.
        can_wait = np.roll(self.unknown & self._in_box, -1, axis=1) & (level > 0)
        is_low = (self._heights < max(level, 0)) & ~can_wait & ~self.sure_ground()
        is_likely = is_low | self.may_be_taken()
        return {
            cell
            for cell in relied_on
            if sightings[cell] == UNKNOWN
            and (
                is_likely[shifted(cell, self._low, -1)]
                or any(map(self._came_out_wrong, neighbours(cell)))
            )
        }

    def presume_hollows(self, cells: Iterable[Cell]) -> bool:
        """Ground that no look can reach is hollow, if the block on it has come out wrong."""
        unseen = (cell for cell in cells if cell[1] < 0 and self._sightings[cell] == UNKNOWN)
        hollows = [cell for cell in unseen if self._came_out_wrong(neighbour(cell, UP))]
        for cell in hollows:
            self._sightings.record(cell, AIR, Seen.NEVER)
        return bool(hollows)

    def sure_ground(self) -> np.ndarray:
        """Under the box. Under earth there is more, but only under turf is that sure to be soil.

        A block that has come out wrong on it shows that there is a hollow after all.
        """

        def is_sure(cell: Cell, found: Block) -> bool:
            needs_soil = family_of(self._target[cell]).need is Need.SOIL
            is_earth = any(found.name in names for names in (_SOIL, _ROCK, _COVER))
            is_firm = found.name in _TURF or (is_earth and not needs_soil)
            return is_firm and not self._came_out_wrong(cell)

        found = self._found if self._site.home.y >= 0 else ()  # else flat land would be air there
        lowest = (c for c in found if c[1] == 0 and self._target.covers(c))
        return self._mask(neighbour(c, DOWN) for c in lowest if is_sure(c, self._found[c]))

    def _came_out_wrong(self, cell: Cell) -> bool:
        sightings = self._sightings
        return sightings.is_own(cell) and not same_state(self._target[cell], sightings[cell])

    def may_be_taken(self) -> np.ndarray:
        """Outside the box, where a turtle is likely to be stopped: by a slope, a tree or snow.

        Round a build that was begun it has to try, or it would take open cells for shut in.
        """
        if self._is_begun:
            return np.zeros_like(self.unknown)
        level = self._site.home.y
        land = self._mask(c for c, block in self._found.items() if not is_replaceable(block))
        cells = _widened(land & (self._heights >= level), 1, 1, 1) & (self._heights >= level)
        if self._has_found_snow():
            cells |= (level <= self._heights) & (self._heights <= level + 1)
            cells &= ~self._mask((x, y + 1, z) for x, y, z, _ in self._site.homes)
        return cells & ~self._in_box

    def site_with(self, presumed: np.ndarray) -> Site:
        """Unknown cells are empty in the box, and flat land where `presumed` has them outside."""
        site, land, bounds = self._site, self.land, self._sightings.bounds
        flat = Site(site.size, site.homes, site.storage).cut(bounds)
        guesses = np.where(self._in_box, 0, flat.cells.astype(np.uint32) + len(land.palette))
        cells = np.where(self.unknown & (presumed | self._in_box), guesses, land.cells)
        return site.with_land(
            Structure.from_indices(cells, (*land.palette, *flat.palette)), self._low
        )

    def hopefully(self) -> tuple[Site, np.ndarray]:
        """As `next_tour`, for all unknown cells of the box, by any way that may be open."""
        return self.site_with(np.ones_like(self.unknown)), self._unknown_in_box()

    def _unknown_in_box(self) -> np.ndarray:
        return np.argwhere(self.unknown & self._in_box) + self._low

    def _has_found_snow(self) -> bool:
        return any(block.name == "minecraft:snow" for block in self._found.values())

    def _near_the_ground(self) -> np.ndarray:
        """One pass shows three layers."""
        return self._in_box & (self._heights <= max(self._site.home.y + 1, 2))

    def _beyond_land(self, kinds: Iterable[_Spread] = _SPREADS) -> np.ndarray:
        cells, standing = np.zeros_like(self.unknown), set(self._standing)
        spreads = {c: self._spread_at(c) for c in self._found if c not in standing and c[1] >= 0}
        for spread in kinds:
            found = self._mask(cell for cell, kind in spreads.items() if kind is spread)
            next_to = [np.roll(found, FACE_STEPS[face], (0, 1, 2)) for face in spread.faces]
            edge = np.any(next_to, axis=0) & self.unknown & self._in_box
            cells |= _widened(edge, *spread[1:])
        return cells

    def _spread_at(self, cell: Cell) -> _Spread | None:
        """Earth that overhangs is joined to the ground at a side, as rock may be."""
        block, below = self._found[cell], neighbour(cell, DOWN)
        is_hollow = self._sightings[below].is_air and is_replaceable(self._found.get(below, AIR))
        overhangs = is_hollow and (block.name in _TURF or block.name in _SOIL)
        return _AS_ROCK if overhangs else _spread_of(block)

    def _beside_liquid(self) -> np.ndarray:
        """Also outside the box, from where it may be fed."""
        wet = self._holding(self.land, fluid_in) & self._in_box | self._mask(self._breaches)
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


def presumed_site(knowledge: Knowledge, is_sure: bool = False) -> Site:
    """For getting about, in which a wrong guess costs only a stop.

    A build is planned on one that `is_sure`, so that its route keeps out of unseen land round the
    box, and its blocks come out right whatever is there.
    """
    sightings = knowledge.sightings
    if UNKNOWN not in (land := sightings.land()).palette:
        return sightings.site.with_land(land, sightings.bounds.low)
    outlook = Outlook(knowledge)
    return outlook.site_with(outlook.sure_ground() if is_sure else ~outlook.may_be_taken())


def _widened(mask: np.ndarray, aside: int, up: int, down: int) -> np.ndarray:
    for axis, back, on in ((0, aside, aside), (1, down, up), (2, aside, aside)):
        narrow, mask = np.moveaxis(mask, axis, 0), mask.copy()
        wide = np.moveaxis(mask, axis, 0)
        for step in range(1, on + 1):
            wide[step:] |= narrow[:-step]
        for step in range(1, back + 1):
            wide[:-step] |= narrow[step:]
    return mask
