"""Changes to an editor's route, each priced and noted in the ledger so that it can be undone."""

import numpy as np

from turtlegp.evolution.routes.ledger import (
    COUNTED,
    FIRST,
    LINKED,
    MEASURED,
    OWNED,
    STAMP_SPACING,
    UNLINKED,
    Editor,
    cell_at,
    contents,
    counter_of,
    node_at,
    piece_at,
)
from turtlegp.evolution.routes.stock import price_of_carrying, slots_to_add
from turtlegp.game.inventory import ANIMATION_TICKS
from turtlegp.kernels import inlined_kernel, inner_kernel, wide
from turtlegp.planning.records import NONE

_SELECTION = 1 / ANIMATION_TICKS  # in actions


@inlined_kernel
def _log(editor: Editor, kind: int, subject: int, first: int, second: int) -> None:
    """Note in the ledger how to undo one edit."""
    ledger = editor.ledger[0]
    row = np.uint64(ledger.log_size)
    ledger.log[row, 0] = kind
    ledger.log[row, 1] = subject
    ledger.log[row, 2] = first
    ledger.log[row, 3] = second
    ledger.log_size += 1


@inlined_kernel
def _attach(editor: Editor, number: int) -> None:
    """Put a node between the two that it names, and into its cell's list of visits."""
    node = node_at(editor, number)
    node_at(editor, node.previous).next = number
    node_at(editor, node.next).previous = number
    node.linked = True
    if node.cell != NONE:
        node.next_visit = contents(editor, node.cell).visit
        contents(editor, node.cell).visit = number


@inlined_kernel
def _detach(editor: Editor, number: int) -> None:
    """Take a node out of the route and of its cell's list of visits."""
    node = node_at(editor, number)
    node_at(editor, node.previous).next = node.next
    node_at(editor, node.next).previous = node.previous
    node.linked = False
    visit = contents(editor, node.cell).visit
    if visit == number:
        contents(editor, node.cell).visit = node.next_visit
    else:
        while node_at(editor, visit).next_visit != number:
            visit = node_at(editor, visit).next_visit
        node_at(editor, visit).next_visit = node.next_visit


@inlined_kernel
def _release(editor: Editor, number: int) -> None:
    ledger = editor.ledger[0]
    node_at(editor, number).next = ledger.spare
    ledger.spare = number
    ledger.spare_count += 1


@inlined_kernel
def _charge(editor: Editor, number: int, actions: float) -> None:
    editor.ledger[0].change += actions
    editor.ledger[0].weighted_change += actions * node_at(editor, number).weight


@inlined_kernel
def set_length(editor: Editor, number: int, length: int) -> None:
    node = node_at(editor, number)
    _log(editor, MEASURED, number, node.length, 0)
    _charge(editor, number, length - node.length)
    node.length = length


@inlined_kernel
def set_gap(editor: Editor, number: int, length: int) -> None:
    """Set a link's length in open space, and list it among the gaps unless that is one action."""
    set_length(editor, number, length)
    ledger, place = editor.ledger[0], 0
    while place < ledger.gap_count and ledger.gaps[place] != number:
        place += 1
    if length != 1:
        ledger.gaps[place] = number
        ledger.gap_count = max(ledger.gap_count, place + 1)
    elif place < ledger.gap_count:
        ledger.gap_count -= 1
        ledger.gaps[place] = ledger.gaps[ledger.gap_count]


@inlined_kernel
def set_selections(editor: Editor, number: int, in_hand: int, selections: int) -> None:
    node = node_at(editor, number)
    _log(editor, COUNTED, number, node.in_hand, node.selections)
    editor.ledger[0].weighted_change += (selections - node.selections) * _SELECTION * node.weight
    node.in_hand, node.selections = in_hand, selections


@inlined_kernel
def link(editor: Editor, before: int, x: int, y: int, z: int, heading: int, stamp: int) -> int:
    """A new node after `before`. The caller sets the lengths of both links."""
    ledger = editor.ledger[0]
    number = ledger.spare
    node, neighbour = node_at(editor, number), node_at(editor, before)
    ledger.spare = node.next
    ledger.spare_count -= 1
    ledger.used = max(ledger.used, number + 1)
    node.x, node.y, node.z, node.heading = x, y, z, heading
    node.cell = cell_at(editor, x, y, z)
    node.previous, node.next = before, neighbour.next
    node.stamp, node.trip, node.length = stamp, neighbour.trip, 0
    node.turtle, node.weight = neighbour.turtle, neighbour.weight
    node.materials, node.in_hand, node.selections = 0, NONE, 0
    node.pinned, node.open, node.origin = False, True, NONE
    _attach(editor, number)
    _log(editor, LINKED, number, 0, 0)
    return number


@inlined_kernel
def unlink(editor: Editor, number: int) -> None:
    node = node_at(editor, number)
    _charge(editor, number, -node.length)
    editor.ledger[0].weighted_change -= node.selections * _SELECTION * node.weight
    _detach(editor, number)
    _log(editor, UNLINKED, number, 0, 0)


@inlined_kernel
def _carry(editor: Editor, number: int, owner: int, sign: int) -> None:
    """Add a piece to its owner's materials and the trip's stock, or take it out."""
    if owner == NONE:
        return
    node, piece = node_at(editor, owner), piece_at(editor, number)
    node.materials += sign * counter_of(editor, number)
    editor.ledger[0].weighted_change += sign * node.weight
    if editor.ledger[0].limited:
        trip = wide(node.trip)
        _charge(editor, owner, price_of_carrying(editor, number, trip, sign))
        editor.free_slots[trip] -= slots_to_add(editor, number, trip, sign)
        editor.stock[trip, piece.material] += sign * piece.items
        if piece.tool != NONE:
            editor.stock[trip, piece.tool] += sign


@inlined_kernel
def _reown(editor: Editor, number: int, owner: int, time: int) -> None:
    piece = piece_at(editor, number)
    _carry(editor, number, piece.owner, wide(-1))
    _carry(editor, number, owner, wide(1))
    piece.owner, piece.time = owner, time


@inlined_kernel
def set_owner(editor: Editor, number: int, owner: int) -> None:
    """Give a piece to a node, or with NONE make it an orphan."""
    piece, ledger = piece_at(editor, number), editor.ledger[0]
    _log(editor, OWNED, number, piece.owner, piece.time)
    if owner == NONE:
        ledger.orphans[ledger.orphan_count] = number
        ledger.orphan_count += 1
    _reown(editor, number, owner, piece.time if owner == NONE else node_at(editor, owner).stamp)


@inner_kernel
def finish_change(editor: Editor, keep: bool) -> None:
    """Commit everything since the last call, or undo it."""
    ledger = editor.ledger[0]
    for row in range(ledger.log_size - 1, -1, -1):
        kind, subject = ledger.log[row, 0], ledger.log[row, 1]
        if keep:
            if kind == UNLINKED:
                _release(editor, subject)
        elif kind == LINKED:
            _detach(editor, subject)
            _release(editor, subject)
        elif kind == UNLINKED:
            _attach(editor, subject)
        elif kind == OWNED:
            _reown(editor, subject, ledger.log[row, 2], ledger.log[row, 3])
        elif kind == COUNTED:
            node_at(editor, subject).in_hand = ledger.log[row, 2]
            node_at(editor, subject).selections = ledger.log[row, 3]
        else:
            node_at(editor, subject).length = ledger.log[row, 2]
    ledger.log_size = ledger.orphan_count = ledger.gap_count = ledger.change = 0
    ledger.weighted_change = 0


@inner_kernel
def spread_stamps(editor: Editor) -> None:
    """Space the nodes' stamps evenly again, and give the pieces the new times."""
    number, stamp = wide(FIRST), 0
    while number:
        stamp += STAMP_SPACING
        node_at(editor, number).stamp = stamp
        number = node_at(editor, number).next
    for index in range(len(editor.pieces)):
        piece_at(editor, index).time = node_at(editor, piece_at(editor, index).owner).stamp
    editor.ledger[0].crowded = False
