"""Tours that dig. A pond is filled and then dug, before the land that holds it in."""

from collections.abc import Iterable

import numpy as np

from turtlegp.game.fluids import WATER, is_flowing
from turtlegp.game.geometry import Cell, neighbour
from turtlegp.game.items import drop_of, stack_size
from turtlegp.game.states import same_block, same_state
from turtlegp.game.support import holding_faces, needs_support, stays
from turtlegp.game.traits import (
    UP,
    is_liquid,
    is_plain,
    is_precious,
    is_replaceable,
    is_second_half,
    other_half,
)
from turtlegp.language.tree import Op
from turtlegp.planning.banks import filling_tour
from turtlegp.planning.changes import WALLED_OFF, Changes, is_of_a_tree, take_all_out
from turtlegp.planning.legality import SCAFFOLD, Legality
from turtlegp.planning.liquids import cells_below_and_beside, is_watertight, is_wet
from turtlegp.planning.means import Means
from turtlegp.planning.ordering import hold_for_order, hold_supports
from turtlegp.planning.poses import REACH_FACE
from turtlegp.planning.records import NONE, Tour
from turtlegp.planning.tasks import Tables, new_pieces, new_task, with_tables
from turtlegp.site.land import Land, as_array, listed, within
from turtlegp.site.site import UNKNOWN
from turtlegp.site.ways import Ways
from turtlegp.structures.block import AIR, Block

SLOTS_FOR_CHANCE = 2  # leaves drop saplings and sticks, and grass drops seeds
_SIDEWAYS = sum(1 << reach for reach, face in enumerate(REACH_FACE) if face < UP)


def digging_tours(changes: Changes, legality: Legality) -> list[Tour]:
    """From `changes.before` to `changes.after`. What stays all the same becomes a setback."""
    land = changes.before.copy()
    tours: list[Tour] = []
    while True:
        todo = land.differences(changes.after)
        todo = todo[_may_be_dug(todo, land, changes.means)]
        is_dam = changes.after.numbers_at(todo) != 0
        flowing = land.test(todo, is_flowing) & ~is_dam
        land.put(todo[flowing], 0)  # it dries up with its source
        is_bank = is_dam & land.test(todo, is_watertight)
        banks = set(listed(todo[is_bank]))
        wet = set(listed(todo[(land.test(todo, is_wet) | is_dam) & ~is_bank & ~flowing]))
        todo = todo[~flowing]
        empty = listed(todo[land.test(todo, lambda block: block.is_air or is_liquid(block))])
        kept = cells_below_and_beside(wet) - wet | banks | set(empty)
        dug, tour, stuck = _dig(land, as_array(set(listed(todo)) - kept), kept, changes)
        for cell in wet:
            if dug[cell].is_air:
                dug[cell] = WATER
        # A bank is swapped last, when nothing is left to fall or run into its place.
        sources = {cell for cell in wet if is_liquid(dug[cell])}
        due = sources if sources or len(dug.differences(land)) else banks
        filled, filling = filling_tour(dug, due, changes, legality)
        tours += filter(None, (tour, filling))
        if stuck or not len(filled.differences(land)):
            changes.setbacks |= dict.fromkeys(stuck or listed(todo), WALLED_OFF)
            return tours
        land = filled


def _op_for(cell: Cell, block: Block, changes: Changes) -> Op | None:
    wanted = changes.target[cell]
    if is_replaceable(block) and not wanted.is_air and is_plain(wanted):
        return None  # the block takes the plant's place
    # In a world, a log that lies otherwise is a tree's. No plan counts on what land drops.
    is_alike = same_state(wanted, block) or is_precious(block) or not changes.site.location
    is_own = cell in changes.means.own or (changes.is_own(cell) and is_alike)
    is_own &= not is_replaceable(block) or changes.is_sound(cell)  # else it may be gone by then
    is_land = not is_own and cell not in changes.borrowed
    return Op.CLEAR if changes.means.clear and is_land else Op.DIG


def _dig(
    land: Land, cells: np.ndarray, kept: set[Cell], changes: Changes
) -> tuple[Land, Tour | None, list[Cell]]:
    """Those of the cells that can be reached: the land afterwards, the tour, and its failures."""
    dug, means = land.copy(), changes.means

    def may_go(cell: Cell) -> bool:
        return cell not in kept and changes.may_go(cell)

    if not len(cells):
        return dug, None, []
    take_all_out(dug, cells, may_go)
    ways = Ways(dug)
    in_reach = ways.cost_into(ways.approaches(cells)) == 0
    if not in_reach.all():
        dug = land.copy()
        take_all_out(dug, cells[in_reach], may_go)
    gone = land.differences(dug)
    inside = _may_be_dug(gone, land, means)
    ops = {
        cell: op
        for cell in listed(gone[inside])
        if not _goes_by_itself(cell, land, dug)
        and (op := _op_for(cell, land[cell], changes)) is not None
    }
    if not ops:
        return dug, None, []
    # What will pop off outside the box is in the way until then.
    fixed = dug.copy()
    fixed.put(gone[~inside], land.numbers_at(gone[~inside]))
    from_the_side = _under_the_unknown(land, ops)
    while True:
        tour = _tour(land, fixed, ops, from_the_side, means)
        troubles = hold_supports(tour.task, lambda trouble: False) or hold_for_order(tour.task)
        stuck = [tour.task.cell_of(trouble.piece) for trouble in troubles]
        if from_the_side.isdisjoint(stuck):
            return dug, tour, stuck
        from_the_side.difference_update(stuck)


def _may_be_dug(cells: np.ndarray, land: Land, means: Means) -> np.ndarray:
    """Those in the box, ground that is borrowed, and temporary blocks that were left outside."""
    allowed = within(cells, land.site.box)
    if means.borrow_ground:
        allowed |= within(cells + np.array((0, 1, 0)), land.site.box)
    allowed[~allowed] = [cell in means.own for cell in listed(cells[~allowed])]
    return allowed


def _goes_by_itself(cell: Cell, land: Land, dug: Land) -> bool:
    """With its other half or its support. The game leaves some plants hanging in the air."""
    block = land[cell]
    if (face := other_half(block)) is not None and is_second_half(block):
        return land.site.box.covers(first := neighbour(cell, face)) and same_block(
            block, land[first]
        )
    is_held = is_replaceable(block) and stays(block, cell, land.guess)
    return is_held and not stays(block, cell, dug.guess)


def _under_the_unknown(land: Land, cells: Iterable[Cell]) -> set[Cell]:
    """Earth in the top layer, on which gravel may lie. That would break on a turtle, unseen."""
    top = land.site.size[1] - 1
    lids = (c for c in cells if c[1] == top and land[neighbour(c, UP)] == UNKNOWN)
    return {c for c in lids if not (needs_support(land[c]) or is_of_a_tree(land[c]))}


def _tour(
    land: Land, fixed: Land, ops: dict[Cell, Op], from_the_side: set[Cell], means: Means
) -> Tour:
    cells = as_array(ops)
    pieces, numbers = new_pieces(cells, Op.DIG), land.numbers_at(cells)
    pieces["op"] = list(ops.values())
    pieces["passable"] = land.test(cells, is_replaceable)
    drops = [drop_of(SCAFFOLD if block == UNKNOWN else block) for block in land.palette]
    spoil = {item: number for number, item in enumerate(dict.fromkeys(filter(None, drops)))}
    pieces["material"] = np.array([spoil.get(item or "", 0) for item in drops])[numbers]
    pieces["items"] = np.array([item is not None for item in drops])[numbers]
    for index in np.flatnonzero(land.test(cells, lambda block: other_half(block) is not None)):
        block = land[cell := listed(cells[index : index + 1])[0]]
        face = other_half(block) or 0
        if same_block(block, land[half := neighbour(cell, face)]) and fixed[half] is AIR:
            pieces["second_half"][index] = face

    task = new_task(fixed, pieces, means, [*map(stack_size, spoil)], SLOTS_FOR_CHANCE)
    tables, pieces = Tables(), task.pieces
    for piece in range(len(pieces)) if land.test(cells, needs_support).any() else ():
        if needs_support(block := land[task.cell_of(piece)]):
            # Dug after its support, it would have popped off or fallen.
            around = pieces["neighbours"][piece]
            faces = sum(1 << face for face in holding_faces(block) if around[face] != NONE)
            pieces["table"][piece] = tables.needing(faces)
    for piece in range(len(pieces)) if from_the_side else ():
        if task.cell_of(piece) in from_the_side:
            pieces["table"][piece] = tables.number(np.full(64, _SIDEWAYS, np.uint16))
    return Tour(with_tables(task, tables))
