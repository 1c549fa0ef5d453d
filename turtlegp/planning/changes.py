"""Which blocks must go before a target can be placed, and which must stay though they are wrong."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from turtlegp.game.amending import amended
from turtlegp.game.families import VANILLA, Need, Rule, family_of
from turtlegp.game.fluids import fluid_in
from turtlegp.game.game import Game
from turtlegp.game.geometry import Cell, neighbours
from turtlegp.game.items import drop_of, item_for
from turtlegp.game.joins import chest_partner
from turtlegp.game.states import same_block, same_state
from turtlegp.game.support import is_sound, needs_support, stays
from turtlegp.game.traits import (
    DIRT,
    GRASSES,
    is_chest,
    is_liquid,
    is_plain,
    is_precious,
    is_replaceable,
    is_trampled,
    other_half,
)
from turtlegp.planning.liquids import (
    cells_below_and_beside,
    fed_from,
    is_wet,
    makes_a_dam,
    shore_of,
)
from turtlegp.planning.means import Means
from turtlegp.planning.poses import STEP
from turtlegp.site.land import Land, as_array, listed
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.site.ways import NO_WAY, WALL, Ways
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

# Why a cell is left as it is.
LACKING = "its item is lacking"
NEEDS_CLEAR = "it is not part of the build, so only --clear lets the turtle remove it"
NO_TOOL = "the turtle has no pickaxe to dig it with"
PRECIOUS = "a turtle never digs that, so you have to move it by hand"
HOLDS_UP = "it holds up a block that may not be dug"
HOLDS_BACK = "it holds back water or lava that lies outside the build"
FLOODED = "it flows in from outside the build"
WALLED_OFF = "the turtle cannot get there"
RESTS_ON_GAP = "it needs a block that is left out"

_TOLL_OF_A_GUESS = 2  # an unknown cell outside the box, or grass there
_TOLL_OF_SNOW = 6  # and of vines and the like, which do not grow back as grass does
_TOLL_OF_A_LIFT = 4
_TOLL_OF_A_LOG = 18  # it goes back only end on, which may unpick its whole beam
_TOLL_OF_A_BANNER = 24


def take_out(land: Land, cell: Cell, may_go: Callable[[Cell], bool]) -> list[Cell]:
    """Empty a cell and those of all that rests on it. If one may not go, none does."""
    gone: set[Cell] = set()

    def without(where: Cell) -> Block:
        return AIR if where in gone else land.guess(where)

    stack = [cell]
    while stack:
        if (cell := stack.pop()) in gone:
            continue
        if not may_go(cell):
            return []
        gone.add(cell)
        half = other_half(land[cell])
        for face, near in enumerate(neighbours(cell)):
            block = without(near)
            is_half = face == half and same_block(land[cell], block)
            if is_half or (not stays(block, near, without) and stays(block, near, land.guess)):
                stack.append(near)
    for cell in gone:
        land[cell] = AIR
    return sorted(gone)


def take_all_out(land: Land, cells: np.ndarray, may_go: Callable[[Cell], bool]) -> list[Cell]:
    """The same for many cells, each of which may go. Returns those that had to stay."""
    entangled = land.test(cells, lambda block: other_half(block) is not None)
    for step in STEP:
        entangled |= land.test(cells + step, needs_support)
    land.put(cells[~entangled], 0)
    from_the_top = sorted(listed(cells[entangled]), key=lambda cell: -cell[1])
    return [c for c in from_the_top if not (land[c].is_air or take_out(land, c, may_go))]


class Changes:
    """`before` is the land now, and `after` the land once all digging is done.

    Cells in `pinned` stay as they are, for the reason given.
    """

    def __init__(
        self,
        site: Site,
        target: Structure,
        means: Means,
        pinned: Mapping[Cell, str],
        game: Game,
    ) -> None:
        self._game = game
        self.site, self.target, self.means = site, target, means
        self.left = dict.fromkeys(means.omit, LACKING) | dict(pinned)
        self.setbacks: dict[Cell, str] = {}  # to pin before the next try
        self.borrowed: set[Cell] = set()
        self.before = Land(site)
        if not means.clear:
            self.before.put(self.before.find(UNKNOWN.__eq__, site.box), 0)
        self.after = self.before.copy()
        # The guard: a container, or anything else that a player may have filled, is never lifted.
        precious = set(listed(self.before.find(is_precious, site.box))) - means.emptied
        self._spared = {c for c in precious if not (c in means.own and is_banner(self.before[c]))}
        self._wrong = set(listed(self._wrong_cells()))
        self._remove_what_is_wrong()

    def ways(self, may_trample: bool = False) -> Ways:
        """Through the land as it will be after digging, and through what may be lifted as well."""
        land = self.after
        unknown = land.find(UNKNOWN.__eq__)
        ground = listed(unknown[unknown[:, 1] < self.site.home.y])
        # A bank is never lifted, or the pool would run out.
        banks = cells_below_and_beside(listed(land.find(is_liquid)))
        kept = [*ground, *banks, *self.left, *self._spared]
        # Snow outside the box is given up only to get to the work at all, and not for a pose.
        if not (may_trample or self.means.borrow_ground):
            snow = land.find(lambda block: toll_outside(block) == _TOLL_OF_SNOW)
            kept += [cell for cell in listed(snow) if not self.site.box.covers(cell)]
        return Ways(land, self.toll_of_lifting, toll_outside, kept)

    def reach_all(self, cells: np.ndarray) -> None:
        """Lift what keeps the turtle from these cells."""
        ways = self.ways(may_trample=True)
        costs = ways.cost_into(stands := ways.approaches(cells))
        self.setbacks |= dict.fromkeys(listed(cells[costs == NO_WAY]), WALLED_OFF)
        shut_off = listed(stands[(costs > 0) & (costs < NO_WAY)])
        self.lift({block for cell in shut_off for block in ways.blocks_before(cell)})

    def lift(self, cells: Iterable[Cell]) -> None:
        """Dig sound blocks, to be put back. Outside the box, take the cells for free instead."""
        for cell in sorted(cells):
            if not self.site.box.covers(cell):
                self.before[cell] = self.after[cell] = AIR
            elif not (self.after[cell].is_air or take_out(self.after, cell, self.may_go)):
                self.setbacks[cell] = HOLDS_UP

    def may_go(self, cell: Cell) -> bool:
        block = self.before[cell]
        if not (self.site.box.covers(cell) or cell in self._wrong):
            # Snow or a flower may pop off. Sand would fall in, and a torch is somebody's.
            return is_replaceable(block) or family_of(block).need is Need.SOIL
        if cell in self.left:  # snow need not wait for the block that will take its place
            return self.left[cell] == LACKING and is_replaceable(block) and not is_liquid(block)
        is_liftable = cell not in self._spared and self.toll_of_lifting(block) != WALL
        return is_liftable or cell in self._wrong

    def is_own(self, cell: Cell) -> bool:
        """Whether the block that stands there is taken for the build's."""
        found, wanted = self.before[cell], self.target[cell]
        is_spoilt_path = is_trampled(wanted) and found.name == DIRT.name
        return cell in self.means.own or same_block(wanted, found) or is_spoilt_path

    def toll_of_lifting(self, block: Block) -> int:
        item = item_for(block)
        if (
            not self.means.has_tool
            or item in self.means.lacking
            or block == UNKNOWN
            or is_wet(block)
            or amended(block, self._game)[1]  # no turtle could put it back
        ):
            return WALL
        if is_banner(block):
            return _TOLL_OF_A_BANNER
        if family_of(block).rule is Rule.PILLAR:
            return _TOLL_OF_A_LOG
        # Glass gives nothing back, and a block that needs a certain pose may need more lifts.
        return _TOLL_OF_A_LIFT + 4 * (drop_of(block) != item) + 2 * (not is_plain(block))

    def _wrong_cells(self) -> np.ndarray:
        land, target = self.before, self.target
        cells = land.find(bool, self.site.box)
        width = len(land.palette)
        pairs, pair_of = np.unique(
            target.cells[*cells.T].astype(np.int64) * width + land.numbers_at(cells),
            return_inverse=True,
        )
        right = [same_state(target.palette[p // width], land.palette[p % width]) for p in pairs]
        is_wrong = ~np.array(right, bool)[pair_of]
        if self.means.clear and not any(map(fluid_in, target.palette)):
            is_wrong |= land.test(cells, fluid_in)  # though the file does not say that it is dry
        if self.means.clear and land.test(cells[is_wrong], is_of_a_tree).any():
            is_wrong |= land.test(cells, may_decay)
        delicate = land.test(cells, lambda b: needs_support(b) or other_half(b) is not None)
        for index in np.flatnonzero(delicate & ~is_wrong):
            is_wrong[index] = not self.is_sound(listed(cells[index : index + 1])[0])
        for index in np.flatnonzero(land.test(cells, is_chest) & is_wrong):
            is_wrong[index] = not self._awaits_partner(listed(cells[index : index + 1])[0])
        strays = [c for c in self.means.own if not self.site.box.covers(c) and not land[c].is_air]
        return np.concatenate(
            [cells[is_wrong], as_array(filter(self.site.work_area.covers, strays))]
        )

    def _awaits_partner(self, cell: Cell) -> bool:
        """Half a double chest is a single one until the other half is placed."""
        wanted = self.target[cell]
        partner = chest_partner(wanted, cell)
        is_half = same_state(wanted.with_properties(type="single"), self.before[cell])
        return bool(partner and is_half and not is_chest(self.before[partner]))

    def is_sound(self, cell: Cell) -> bool:
        return is_sound(cell, self.before.guess)

    def _remove_what_is_wrong(self) -> None:
        shore = shore_of(self.before)
        self._spared |= shore
        dams = set(filter(self._gets_a_dam, shore & self._wrong - self.left.keys()))
        flooded = fed_from(shore, self.before, self._wrong - dams)
        banks = shore | cells_below_and_beside(flooded)
        going = []
        for cell in dams:
            self.after[cell] = self.target[cell]
        for cell in sorted(self._wrong - self.left.keys() - dams):
            found, is_wanted = self.before[cell], not self.target[cell].is_air
            if is_wanted and is_liquid(found) and (cell in flooded or self._why_not(cell)):
                continue  # the block takes the liquid's place
            if is_wanted and is_replaceable(found) and not self.means.has_tool:
                self.before[cell] = self.after[cell] = AIR
            elif cell in flooded and not is_wanted:
                self.left[cell] = FLOODED
            elif cell in banks and not is_wanted and found != UNKNOWN:
                self.left[cell] = HOLDS_BACK
            elif reason := self._why_not(cell):
                self.left[cell] = reason
            else:
                going.append(cell)
        stayed = take_all_out(self.after, as_array(going), self.may_go)
        self.left |= dict.fromkeys(stayed, HOLDS_UP)

    def _gets_a_dam(self, cell: Cell) -> bool:
        """Whether the target's block goes in while the digging is done."""
        wanted = self.target[cell]
        is_at_hand = makes_a_dam(wanted) and item_for(wanted) not in self.means.lacking
        return self.means.clear and is_at_hand and not self._why_not(cell)

    def _why_not(self, cell: Cell) -> str | None:
        found, means = self.before[cell], self.means
        if is_precious(found):
            # Only the build's own, turned the wrong way, is dug and placed again.
            is_allowed = means.clear or cell in means.own
            if not (is_allowed and same_block(self.target[cell], found)):
                return PRECIOUS
        is_plant = is_replaceable(found) and not is_liquid(found)
        if not (means.clear or is_plant or self.is_own(cell)):
            return NEEDS_CLEAR
        return None if means.has_tool else NO_TOOL


def is_of_a_tree(block: Block) -> bool:
    return block.name.endswith(("_log", "_wood", "_leaves"))


def may_decay(block: Block) -> bool:
    """As leaves that have grown do, once they are cut off from their trunk."""
    return block.get("persistent") == "false"


def is_banner(block: Block) -> bool:
    """It is precious only for its patterns, which one that a turtle placed cannot have."""
    return block.name.startswith(VANILLA) and block.name.endswith("_banner")


def toll_outside(block: Block) -> int:
    """What it costs to go through a block without digging it."""
    if block == UNKNOWN:
        return _TOLL_OF_A_GUESS
    if not is_replaceable(block) or is_liquid(block):
        return WALL
    return _TOLL_OF_A_GUESS if block.name.endswith(GRASSES) else _TOLL_OF_SNOW
