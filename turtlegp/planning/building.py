"""The tours that turn what is on a site into a target: first digging, then placing."""

from collections.abc import Collection

import numpy as np

from turtlegp.game.caveat import CaveatKind
from turtlegp.game.geometry import Cell, neighbours
from turtlegp.game.items import item_for, recipe_of
from turtlegp.game.states import same_block, same_state
from turtlegp.game.traits import is_liquid, neighbour_class
from turtlegp.planning.borrowing import STAYS_DOWN, borrow
from turtlegp.planning.changes import LACKING, RESTS_ON_GAP, Changes, take_out
from turtlegp.planning.digging import digging_tours
from turtlegp.planning.draft import Draft
from turtlegp.planning.lead_in import lead_in_for
from turtlegp.planning.legality import Legality
from turtlegp.planning.means import Means
from turtlegp.planning.mending import Mender
from turtlegp.planning.plan import CellNote, Plan, caveats_of
from turtlegp.site.land import Land, as_array, listed, within
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure
from turtlegp.structures.transforms import with_blocks

_NO_POSE = "no pose that a turtle can take there places it"
_NO_TURN = "no pose that a turtle can take there turns it that way"
_TRIES_WITH_LIFTS = 12
_LIFTING_RADII = (1, 2, 3)


def plan_tours(legality: Legality, site: Site, target: Structure, means: Means) -> Plan:
    """For a target with no late work in it."""
    plan = _settled(legality, site, target, means)
    if not _without_a_pose(plan) or not means.has_tool or means.lacking or means.omit:
        return plan
    if plan.dug.keys() >= set(listed(Land(site).find(UNKNOWN.__ne__, site.box))):
        return plan
    # What a plan for the empty box can place, lifting enough neighbours makes room for.
    emptied = site.with_land(Structure.from_blocks(site.size, {}))
    hopeless = _without_a_pose(_settled(legality, emptied, target, means))
    cramped = _without_a_pose(plan) - hopeless
    for radius in _LIFTING_RADII if cramped else ():
        roomier = _settled(legality, site, target, means, _cells_within(radius, cramped))
        plan = min(plan, roomier, key=Plan.cells_listed)
        if not (left := _without_a_pose(roomier) - hopeless):
            break
        cramped |= left
    return plan


def _without_a_pose(plan: Plan) -> set[Cell]:
    return {cell for c in plan.caveats if c.reason in (_NO_POSE, _NO_TURN) for cell in c.cells}


def _cells_within(radius: int, cells: Collection[Cell]) -> set[Cell]:
    steps = np.indices((2 * radius + 1,) * 3).reshape(3, -1).T - radius
    steps = steps[np.abs(steps).sum(axis=1) <= radius + 1]
    return set(listed((as_array(cells)[:, None] + steps).reshape(-1, 3)))


def _settled(
    legality: Legality, site: Site, target: Structure, means: Means, lifts: Collection[Cell] = ()
) -> Plan:
    """A cell that has to stay as it is changes what the others stand among, so start again."""
    lead_in, tries = lead_in_for(site, means), 0
    pinned: dict[Cell, str] = {}
    while True:
        tries += 1
        changes = Changes(site, target, means, pinned, legality.game)
        changes.lift(cell for cell in lifts if site.box.covers(cell) and changes.may_go(cell))
        draft = _draft(changes, legality)
        if not changes.setbacks:
            placing = Mender(draft, changes, tries <= _TRIES_WITH_LIFTS).tour()
            changes.setbacks |= dict.fromkeys(_dug_in_vain(changes, draft), _NO_TURN)
        gone = listed(changes.before.differences(changes.after))
        digging = digging_tours(changes, legality) if gone and not changes.setbacks else []
        if not changes.setbacks:
            break
        assert not changes.setbacks.keys() <= pinned.keys(), "each try pins another cell"
        pinned |= changes.setbacks
    amended, notes = _account(changes, draft)
    tours = [tour for tour in (*digging, placing) if len(tour.task.pieces)]
    dug = {c: changes.before[c] for c in gone if site.box.covers(c) or c in changes.borrowed}
    return Plan(site, amended, means, legality.game, lead_in, tours, caveats_of(notes), dug)


def _draft(changes: Changes, legality: Legality) -> Draft:
    """All that is to be placed, with a way to it. What is left out goes into `changes.left`."""
    site, target, land, means = changes.site, changes.target, changes.after, changes.means
    cells = np.column_stack(np.unravel_index(np.flatnonzero(target.cells != 0), target.size))
    planned = land.copy()
    numbers = np.array([planned.number(block) for block in target.palette])
    # What stays keeps its own state, so that it is not taken for work.
    cells = cells[land.test(cells, lambda block: block.is_air or is_liquid(block))]
    planned.put(cells, numbers[target.cells[*cells.T]])

    lacking = cells[planned.test(cells, lambda block: _lacks_an_item(block, means))]
    changes.left = dict.fromkeys(listed(lacking), LACKING) | changes.left
    for cell in [cell for cell in changes.left if not target[cell].is_air]:
        if not _will_do(land[cell], target[cell]):
            planned[cell] = target[cell]
            for gone in take_out(planned, cell, bool):
                planned[gone] = land[gone]
                changes.left.setdefault(gone, RESTS_ON_GAP)

    if site.land or site.offset != (0, 0, 0):
        work = [planned.differences(land), changes.before.differences(land)]
        changes.reach_all(np.concatenate([cells[within(cells, site.box)] for cells in work]))
        outside = planned.differences(land)
        planned.put(outside[~within(outside, site.box)], 0)
    borrow(changes, planned, [cell for cell in means.borrowed if land[cell].is_air])
    return Draft(land, planned, legality, means, target.texts)


def _will_do(found: Block, wanted: Block) -> bool:
    """For what rests on it, as a log does that stands the wrong way."""
    is_turned = same_block(wanted, found) and neighbour_class(wanted) == neighbour_class(found)
    return is_turned or same_state(wanted, found)


def _lacks_an_item(block: Block, means: Means) -> bool:
    return not means.lacking.isdisjoint({item_for(block), *(s.item for s in recipe_of(block))})


def _dug_in_vain(changes: Changes, draft: Draft) -> list[Cell]:
    """Cells that hold the wanted block in some state, and would get it back in no better one."""

    def makes_room(cell: Cell) -> bool:
        """As half of a double door does for the other, whose hinge it would decide."""
        door = draft.planned[cell]
        return bool(door.get("hinge")) and any(
            same_block(door, draft.planned[near])
            and draft.land[near].is_air
            and near not in draft.amended
            for near in neighbours(cell)
        )

    return [
        cell
        for cell, wanted in draft.amended.items()
        if same_block(wanted, changes.before[cell])
        and changes.is_sound(cell)
        and not same_state(wanted, draft.planned[cell])
        and not makes_room(cell)
    ]


def _account(changes: Changes, draft: Draft) -> tuple[Structure, dict[Cell, CellNote]]:
    """The target as amended, and a note for each cell that will not be as it was asked for."""
    target, means = changes.target, changes.means
    gap: CaveatKind = "lacking" if means.lacking or means.omit else "in_the_way"
    notes: dict[Cell, CellNote] = {}
    amended = {cell: draft.planned[cell] for cell in draft.amended}
    for cell, why in changes.left.items():
        wanted, found = target[cell], changes.after[cell]
        if same_state(wanted, found) or why == STAYS_DOWN:
            continue
        if why == _NO_TURN:
            amended[cell] = found
        elif why in (LACKING, RESTS_ON_GAP):
            notes[cell] = gap, wanted.name, why
        else:
            notes[cell] = "in_the_way", (wanted if found.is_air else found).name, why
    for cell, block in list(amended.items()):
        if same_block(target[cell], block):
            if not same_state(target[cell], block):
                notes[cell] = "other_state", block.name, _NO_TURN
        elif means.lacking:
            notes[cell] = "lacking", target[cell].name, RESTS_ON_GAP
            del amended[cell]
        else:
            notes[cell], amended[cell] = ("not_placed", target[cell].name, _NO_POSE), AIR
    return with_blocks(target, amended), notes
