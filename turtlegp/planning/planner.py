"""The one planner: building, continuing, clearing, repairing, surveying and going home."""

from collections.abc import Collection, Mapping

import numpy as np

from turtlegp.game.caveat import CaveatKind
from turtlegp.game.game import USUAL, Game
from turtlegp.game.geometry import Cell
from turtlegp.game.items import item_for, recipe_of
from turtlegp.game.states import same_block, same_state
from turtlegp.game.traits import is_liquid, is_precious
from turtlegp.language.tree import Op
from turtlegp.planning.changes import LACKING, STAYS_DOWN, Changes, take_out
from turtlegp.planning.digging import dig, digging_tours
from turtlegp.planning.draft import Draft
from turtlegp.planning.lead_in import from_where_it_is, lead_in_for
from turtlegp.planning.legality import Legality
from turtlegp.planning.means import Means
from turtlegp.planning.mending import Mender
from turtlegp.planning.plan import CellNote, Plan, caveats_of
from turtlegp.planning.records import Tour
from turtlegp.planning.rounds import in_rounds, with_blocks
from turtlegp.planning.tasks import longest_trip, new_pieces, new_task
from turtlegp.site.land import Land, as_array, listed, within
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.site.ways import Ways
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

_NO_POSE = "no pose that a turtle can take there places it"
_NO_TURN = "no pose that a turtle can take there turns it that way"
_RESTS_ON_GAP = "it needs a block that is left out"
_TRIES_WITH_LIFTS = 12
_LIFTING_RADII = (1, 2, 3)

Cells = np.ndarray | Collection[Cell]  # a mask of the box, or the cells themselves


class Planner:
    """Keep one for a job: it remembers what the rules have answered."""

    def __init__(self, game: Game = USUAL) -> None:
        self.game = game
        self._legality = Legality(game)

    def build(self, site: Site, target: Structure, means: Means) -> Plan:
        """`target` holds only blocks that a turtle can make (see `game.buildable`)."""
        return in_rounds(self._build_dry, site, target, means)

    def _build_dry(self, site: Site, target: Structure, means: Means) -> Plan:
        """For a target with no late work in it."""
        lead_in = lead_in_for(site, means)
        changes, draft, left_out, tours = self._settled(site, target, means)
        if (spoilt := _spoilt(changes, draft)) and _may_lift_more(changes):
            # What a plan for the empty box can place, lifting enough neighbours makes room for.
            emptied = site.with_land(Structure.from_blocks(site.size, {}))
            hopeless = _spoilt(*self._settled(emptied, target, means)[:2])
            cramped = spoilt - hopeless
            for radius in _LIFTING_RADII if cramped else ():
                roomier = self._settled(site, target, means, _around(cramped, radius))
                if not (left := _spoilt(*roomier[:2]) - hopeless):
                    changes, draft, left_out, tours = roomier
                    break
                cramped |= left
        amended, notes = _account(changes, draft, left_out)
        gone = listed(changes.before.differences(changes.after))
        dug = {
            cell: changes.before[cell]
            for cell in gone
            if site.box.covers(cell) or cell in changes.borrowed
        }
        tours = [tour for tour in tours if len(tour.task.pieces)]
        return Plan(site, amended, means, self.game, lead_in, tours, caveats_of(notes), dug)

    def _settled(
        self, site: Site, target: Structure, means: Means, lifts: Collection[Cell] = ()
    ) -> tuple[Changes, Draft, dict[Cell, str], list[Tour]]:
        """A cell that has to stay as it is changes what the others stand among, so start again."""
        pinned: dict[Cell, str] = {}
        tries = 0
        while True:
            tries += 1
            changes = Changes(site, target, means, pinned)
            changes.lift(cell for cell in lifts if site.box.covers(cell) and changes.may_go(cell))
            draft, left_out = self._draft(changes)
            if not changes.setbacks:
                placing = Mender(draft, changes, tries <= _TRIES_WITH_LIFTS).tour()
                changes.setbacks |= dict.fromkeys(_dug_in_vain(changes, draft), _NO_TURN)
            if not changes.setbacks:
                tours = [*digging_tours(changes, self._legality), placing]
            if not changes.setbacks:
                return changes, draft, left_out, tours
            assert not changes.setbacks.keys() <= pinned.keys(), "each try pins another cell"
            pinned |= changes.setbacks

    def clear(self, site: Site, cells: Cells, means: Means) -> Plan:
        """Empty those of the cells that the turtle can dig its way to."""
        land, wanted = Land(site), _as_array(cells)
        wanted = wanted[land.test(wanted, _may_be_cleared) & within(wanted, site.box)]

        def may_go(cell: Cell) -> bool:
            return not is_precious(land[cell])

        dug, tour, stuck = dig(land, wanted, may_go, means, lambda cell, block: Op.CLEAR)
        if stuck:
            return self.clear(site, set(listed(wanted)) - set(stuck), means)
        gone = {cell: land[cell] for cell in listed(land.differences(dug))}
        return self._errand(site, means, tour, gone)

    def survey(self, site: Site, cells: Cells, means: Means, passing: bool = False) -> Plan:
        """Look at those of the cells that the turtle can get next to, on a tank of fuel.

        With `passing`, it does not also look at a cell of air that it moves through.
        """
        land, wanted = Land(site), _as_array(cells)
        wanted = wanted[within(wanted, site.work_area)]
        for pose in filter(None, (*site.homes, means.start)):
            wanted = wanted[(wanted != pose.cell).any(axis=1)]
        pieces = new_pieces(wanted, Op.INSPECT)
        pieces["passable"] = passing & (land.numbers_at(wanted) == 0)
        land.put(land.find(UNKNOWN.__eq__, site.box), 0)
        ways = Ways(land)
        is_in_reach = ways.cost_into(ways.approaches(wanted)) == 0
        if means.supply == "chest":
            is_in_reach &= 2 * np.abs(wanted - site.home.cell).sum(axis=1) < longest_trip(means)
        task = new_task(land, pieces[is_in_reach], means)
        return self._errand(site, means, Tour(task) if len(task.pieces) else None)

    def way_home(self, site: Site, means: Means) -> Plan:
        return self._errand(site, means, None)

    def _errand(
        self, site: Site, means: Means, tour: Tour | None, dug: Mapping[Cell, Block] | None = None
    ) -> Plan:
        """A plan that places nothing. Its target is what it expects to leave in the box."""
        land = site.with_blocks(dict.fromkeys(dug or (), AIR)).cut(site.box)
        palette = [AIR if block == UNKNOWN else block for block in land.palette]
        target = Structure.from_indices(land.cells, palette)
        lead_in = lead_in_for(site, means)
        if tour and (direct := from_where_it_is(tour, site, means)):
            lead_in, tour = [], direct
        return Plan(site, target, means, self.game, lead_in, [tour] if tour else [], (), dug or {})

    def _draft(self, changes: Changes) -> tuple[Draft, dict[Cell, str]]:
        """All that is to be placed, with a way to it, and the cells that are left out."""
        target, land, means = changes.target, changes.after, changes.means
        cells = np.column_stack(np.unravel_index(np.flatnonzero(target.cells != 0), target.size))
        planned = changes.before.copy()
        planned.put(changes.before.differences(land), 0)
        numbers = np.array([planned.number(block) for block in target.palette])
        # What stays keeps its own state, so that it is not taken for work.
        cells = cells[land.test(cells, lambda block: block.is_air or is_liquid(block))]
        planned.put(cells, numbers[target.cells[*cells.T]])

        lacking = cells[planned.test(cells, lambda block: _lacks_an_item(block, means))]
        left_out = dict.fromkeys(listed(lacking), LACKING)
        for cell in [*left_out, *(c for c in changes.left if not target[c].is_air)]:
            if not same_state(target[cell], land[cell]):
                planned[cell] = target[cell]
                gone = take_out(planned, cell, lambda c: True)
                for other in gone:
                    planned[other] = land[other]
                left_out = dict.fromkeys(gone, _RESTS_ON_GAP) | left_out

        if land.site.land or land.site.offset != (0, 0, 0):
            work = [planned.differences(land), changes.before.differences(land)]
            changes.reach_all(np.concatenate([c[within(c, land.site.box)] for c in work]))
            outside = planned.differences(land)
            planned.put(outside[~within(outside, land.site.box)], 0)
        draft = Draft(land, planned, self._legality, means, target.texts)
        draft.borrow(changes.borrow(cell for cell in sorted(means.borrowed) if land[cell].is_air))
        return draft, left_out


def _lacks_an_item(block: Block, means: Means) -> bool:
    return not means.lacking.isdisjoint({item_for(block), *(s.item for s in recipe_of(block))})


def _may_be_cleared(block: Block) -> bool:
    return not (block.is_air or is_liquid(block) or is_precious(block))


def _as_array(cells: Cells) -> np.ndarray:
    return np.argwhere(cells) if isinstance(cells, np.ndarray) else as_array(sorted(cells))


def _spoilt(changes: Changes, draft: Draft) -> set[Cell]:
    """The cells that get no pose to be placed as wanted."""
    kept = {cell: changes.before[cell] for cell, why in changes.left.items() if why == _NO_TURN}
    results = kept | {cell: draft.planned[cell] for cell in draft.amended}
    return {cell for cell, block in results.items() if not same_state(changes.target[cell], block)}


def _may_lift_more(changes: Changes) -> bool:
    means, stays = changes.means, changes.after.find(bool, changes.site.box)
    return bool(len(stays)) and means.has_tool and not (means.lacking or means.omit)


def _around(cells: Collection[Cell], radius: int) -> set[Cell]:
    steps = np.indices((2 * radius + 1,) * 3).reshape(3, -1).T - radius
    steps = steps[np.abs(steps).sum(axis=1) <= radius + 1]
    return set(listed((as_array(cells)[:, None] + steps).reshape(-1, 3)))


def _dug_in_vain(changes: Changes, draft: Draft) -> list[Cell]:
    """Cells that hold the wanted block in some state, and would get it back in no better one."""
    return [
        cell
        for cell, wanted in draft.amended.items()
        if same_block(wanted, changes.before[cell]) and not same_state(wanted, draft.planned[cell])
    ]


def _account(
    changes: Changes, draft: Draft, left_out: Mapping[Cell, str]
) -> tuple[Structure, dict[Cell, CellNote]]:
    """The target as amended, and a note for each cell that will not be as it was asked for."""
    target, before, is_short = changes.target, changes.before, bool(changes.means.lacking)
    gap: CaveatKind = "lacking" if is_short or changes.means.omit else "in_the_way"
    notes: dict[Cell, CellNote] = {c: (gap, target[c].name, why) for c, why in left_out.items()}
    amended = {cell: draft.planned[cell] for cell in draft.amended}
    for cell, why in changes.left.items():
        if same_state(target[cell], before[cell]) or why == STAYS_DOWN:
            continue
        if why == _NO_TURN:
            amended[cell] = before[cell]
        elif why == LACKING:
            notes[cell] = "lacking", target[cell].name, why
        else:
            notes[cell] = "in_the_way", (target if before[cell].is_air else before)[cell].name, why
    for cell, block in list(amended.items()):
        if same_block(target[cell], block):
            if not same_state(target[cell], block):
                notes[cell] = "other_state", block.name, _NO_TURN
        elif is_short:
            notes[cell] = "lacking", target[cell].name, _RESTS_ON_GAP
            del amended[cell]
        else:
            notes[cell], amended[cell] = ("not_placed", target[cell].name, _NO_POSE), AIR
    return with_blocks(target, amended), notes
