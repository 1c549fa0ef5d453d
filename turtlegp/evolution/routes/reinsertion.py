"""The second half of a mutation: give each orphan the cheapest legal place and pose."""

import numpy as np

from turtlegp.evolution.routes.cutting import is_cleared, open_length
from turtlegp.evolution.routes.editor import (
    Editor,
    cell_at,
    deadline,
    has_room,
    inside,
    is_barred,
    link,
    note_gap,
    offset_to,
    piece_in,
    reaches_at,
    set_length,
    set_owner,
    slots_to_add,
    stamp_after,
)
from turtlegp.kernels import inlined_kernel, inner_kernel, wide
from turtlegp.planning.poses import (
    REACH_FACE,
    REACHES,
    distance,
)
from turtlegp.planning.records import NONE, PLAIN
from turtlegp.randomness import below, uniform

# In 1/256 of an action: among poses of equal cost, prefer those that serve other orphans too.
_PRICE_OF_NO_COMPANY = 40
_PRICE_OF_OWNED_COMPANY = 30
_PRICE_OF_NO_ORPHAN_INSIDE = 20
_PRICE_NOISE = 60
_NEARBY = (
    np.array(
        [
            offset
            for offset in np.ndindex(5, 5, 5)
            if 0 < sum(abs(axis - 2) for axis in offset) <= 2
        ],
        np.int64,
    )
    - 2
)


@inlined_kernel
def _slot_price(editor: Editor, piece: int, trip: int) -> int:
    if not editor.ledger[0].limited:
        return 0
    return slots_to_add(editor, trip, editor.pieces[piece].material, editor.pieces[piece].items)


@inner_kernel
def _adopter(editor: Editor, piece: int, latest: int, stream: np.ndarray) -> int:
    """A node that can remove an orphan as it is, or NONE."""
    orphan, strides = editor.pieces[piece], editor.ledger[0].strides
    cell = cell_at(editor, orphan.x, orphan.y, orphan.z)
    best, best_rank = NONE, 0.0
    for face in range(6):
        visit = wide(editor.cells[cell - strides[face]].visit)
        while visit:
            node = editor.nodes[visit]
            reach = node.heading + 4 * max(face - 3, 0)
            if (
                REACH_FACE[reach] == face
                and node.stamp < latest
                and reaches_at(editor, piece, node.stamp, node.trip) >> reach & 1
            ):
                rank = 2 - _slot_price(editor, piece, node.trip) + uniform(stream)
                if rank > best_rank:
                    best, best_rank = visit, rank
            visit = node.next_visit
    return best


@inner_kernel
def _cheapest_detour(
    editor: Editor, piece: int, number: int, bound: int, stream: np.ndarray
) -> tuple[int, int]:
    """The best reach for an orphan on the link after a node, and its price, if below `bound`.

    A price is in 1/256 of an action, so that company and chance can settle ties.
    """
    orphan, start = editor.pieces[piece], editor.nodes[number]
    end = editor.nodes[start.next]
    least = (
        abs(orphan.x - start.x) + abs(orphan.y - start.y) + abs(orphan.z - start.z)
        + abs(orphan.x - end.x) + abs(orphan.y - end.y) + abs(orphan.z - end.z)
        - 2 - start.length
    )  # fmt: skip
    if max(least, 0) << 8 >= bound:
        return bound, NONE
    reaches = reaches_at(editor, piece, stamp_after(editor, number), start.trip)
    strides = editor.ledger[0].strides
    home_cell = cell_at(editor, orphan.x, orphan.y, orphan.z)
    base = _slot_price(editor, piece, start.trip) - start.length
    end_cleared = is_cleared(editor, end.cell)
    best = NONE
    for reach in range(REACHES):
        if not reaches >> reach & 1:
            continue
        heading = reach & 3
        x, y, z = offset_to(editor, piece, REACH_FACE[reach])
        onward = distance(end.x - x, end.y - y, end.z - z, heading, end.heading, end_cleared)
        dx, dy, dz = x - start.x, y - start.y, z - start.z
        if (base + onward + abs(dx) + abs(dy) + abs(dz)) << 8 >= bound or onward == 0:
            continue
        cell = home_cell - strides[REACH_FACE[reach]]
        occupant = piece_in(editor, cell)
        free = True
        if occupant != NONE:
            other = editor.pieces[occupant]
            free = other.owner != NONE and other.time <= start.stamp
            if not free and not (other.movable and (other.owner == NONE or other.table == PLAIN)):
                continue
        there = distance(dx, dy, dz, start.heading, heading, free)
        price = (base + there + onward) << 8
        if price >= bound or there == 0 or not inside(editor, x, y, z):
            continue
        if is_barred(editor, cell, start.stamp):
            continue
        for side in range(3):
            company = piece_in(editor, cell + strides[REACH_FACE[4 * side + heading]])
            if company == NONE:
                price += _PRICE_OF_NO_COMPANY
            elif editor.pieces[company].owner != NONE:
                price += _PRICE_OF_OWNED_COMPANY
        if free or editor.pieces[occupant].owner != NONE:
            price += _PRICE_OF_NO_ORPHAN_INSIDE
        price += below(stream, _PRICE_NOISE)
        if price < bound:
            bound, best = price, reach
    return bound, best


@inner_kernel
def _place_orphan(editor: Editor, piece: int, allowance: float, stream: np.ndarray) -> bool:
    """Give an orphan to a node that reaches it, or to a new one. False if that costs too much."""
    ledger, nodes, orphan = editor.ledger[0], editor.nodes, editor.pieces[piece]
    latest = deadline(editor, piece)
    adopter = _adopter(editor, piece, latest, stream)
    if adopter != NONE:
        set_owner(editor, piece, adopter)
        return True

    bound = (int(allowance - ledger.change) + 2) << 8
    before, reach = NONE, NONE
    for index in range(ledger.gap_count):
        number = ledger.gaps[index]
        if nodes[number].linked and stamp_after(editor, number) < latest:
            bound, found = _cheapest_detour(editor, piece, number, bound, stream)
            if found != NONE:
                before, reach = number, found
    # Leaving a finished link and coming back to it takes two actions at least.
    if bound > 2 << 8:
        for near in range(len(_NEARBY)):
            dx, dy, dz = _NEARBY[near, 0], _NEARBY[near, 1], _NEARBY[near, 2]
            visit = editor.cells[cell_at(editor, orphan.x + dx, orphan.y + dy, orphan.z + dz)].visit
            while visit:
                if nodes[visit].open and stamp_after(editor, visit) < latest:
                    number = wide(visit)
                    bound, found = _cheapest_detour(editor, piece, number, bound, stream)
                    if found != NONE:
                        before, reach = number, found
                visit = nodes[visit].next_visit
    if before == NONE:
        return False

    x, y, z = offset_to(editor, piece, REACH_FACE[reach])
    stamp = stamp_after(editor, before)
    if stamp - nodes[before].stamp < 4:
        ledger.crowded = True
        return False
    added = link(editor, before, x, y, z, reach & 3, stamp)
    set_owner(editor, piece, added)
    occupant = piece_in(editor, nodes[added].cell)
    if occupant != NONE:
        other = editor.pieces[occupant]
        if other.owner != NONE and other.time >= stamp:
            set_owner(editor, occupant, wide(NONE))
    for number in (before, added):
        set_length(editor, number, open_length(editor, number))
        note_gap(editor, number)
    return True


@inner_kernel
def recreate(editor: Editor, allowance: float, stream: np.ndarray) -> bool:
    """Find all orphans an owner, while the change in cost stays within the allowance."""
    ledger = editor.ledger[0]
    shuffled = uniform(stream) < 0.5
    while ledger.orphan_count:
        if ledger.change > allowance or not has_room(editor):
            return False
        ledger.orphan_count -= 1
        index = below(stream, ledger.orphan_count + 1) if shuffled else ledger.orphan_count
        piece = ledger.orphans[index]
        ledger.orphans[index] = ledger.orphans[ledger.orphan_count]
        if not _place_orphan(editor, piece, allowance, stream):
            return False
    return True
