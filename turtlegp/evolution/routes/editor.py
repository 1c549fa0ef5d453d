"""A route as a linked list that can be changed and changed back, keeping every removal legal.

Nodes carry increasing stamps, and a piece's time is the stamp of its owner. During a change two
things may be unfinished. An *orphan* is a piece with no owner; it keeps its old time meanwhile.
A *gap* is a link whose ends are not one action apart; it is priced as if space were open.
"""

from typing import NamedTuple

import numpy as np

from turtlegp.kernels import inlined_kernel, inner_kernel, wide
from turtlegp.planning.poses import EVERY_REACH, STEP
from turtlegp.planning.records import NONE, PLAIN

NODE = np.dtype(
    [
        ("stamp", np.int64),
        ("cell", np.int64),
        ("x", np.int32),
        ("y", np.int32),
        ("z", np.int32),
        ("heading", np.int32),
        ("previous", np.int32),
        ("next", np.int32),
        ("next_visit", np.int32),  # in the same cell; 0 ends the list
        ("length", np.int32),  # of the link to the next node, in actions
        ("trip", np.int32),  # which load from the chest it uses
        ("origin", np.int32),  # for a pinned node, its step in the whole route
        ("weight", np.float32),  # in a swarm: of its actions, by how much they hold up the rest
        ("turtle", np.int8),
        ("pinned", np.bool_),
        ("open", np.bool_),  # whether the link to the next node may change
        ("linked", np.bool_),
    ],
    align=True,
)
# Zero means "nothing" in both fields, so that cells far from any block cost no memory.
CELL = np.dtype([("piece_plus_one", np.int32), ("visit", np.int32)])
FIRST = 1  # the first node; node 0 is never used

MAX_ORPHANS = 256
MAX_GAPS = 256
MAX_LOG = 4096
LEDGER = np.dtype(
    [
        ("low", np.int64, 3),  # the box that nodes must keep within
        ("high", np.int64, 3),
        ("strides", np.int64, 6),  # from a cell to its neighbour, by face
        ("change", np.int64),  # in cost, since the last commit
        ("weighted_change", np.float64),
        ("spare", np.int64),  # the head of the list of unused nodes
        ("spare_count", np.int64),
        ("used", np.int64),  # no node from this number on was ever linked
        ("log_size", np.int64),
        ("orphan_count", np.int64),
        ("gap_count", np.int64),
        ("crowded", np.bool_),  # whether stamps need spreading out
        ("limited", np.bool_),  # whether slots count
        ("swarm", np.bool_),  # whether the list holds several turtles' routes, one after another
        ("log", np.int64, (MAX_LOG, 4)),
        ("orphans", np.int64, MAX_ORPHANS),
        ("gaps", np.int64, MAX_GAPS),
    ],
    align=True,
)
STAMP_SPACING = 1 << 36
NEVER = 1 << 62
LINKED, UNLINKED, OWNED, MEASURED = range(4)


class Editor(NamedTuple):
    nodes: np.ndarray  # NODE
    pieces: np.ndarray  # PIECE
    cells: np.ndarray  # CELL, the box with a margin of three
    barred: np.ndarray  # bool like the cells
    legality: np.ndarray
    # [trip, material]: items carried beyond those that have room already. The last row holds the
    # stack sizes, and the last column each trip's free slots.
    stock: np.ndarray
    ledger: np.ndarray  # one LEDGER


@inlined_kernel
def inside(editor: Editor, x: int, y: int, z: int) -> bool:
    low, high = editor.ledger[0].low, editor.ledger[0].high
    return low[0] <= x <= high[0] and low[1] <= y <= high[1] and low[2] <= z <= high[2]


@inlined_kernel
def cell_at(editor: Editor, x: int, y: int, z: int) -> int:
    low, strides = editor.ledger[0].low, editor.ledger[0].strides
    return (x - low[0] + 3) * strides[0] + (y - low[1] + 3) * strides[4] + z - low[2] + 3


@inlined_kernel
def piece_in(editor: Editor, cell: int) -> int:
    return editor.cells[np.uint64(cell)].piece_plus_one - 1


@inlined_kernel
def is_barred(editor: Editor, cell: int, time: int) -> bool:
    """By the land, or by a path that stands beneath at that time."""
    if editor.barred[np.uint64(cell)]:
        return True
    under = piece_in(editor, cell + editor.ledger[0].strides[5])
    if under == NONE or not editor.pieces[under].trampled:
        return False
    return editor.pieces[under].owner != NONE and editor.pieces[under].time > time


@inlined_kernel
def _log(editor: Editor, kind: int, subject: int, first: int, second: int) -> None:
    """Note in the ledger how to undo one edit."""
    ledger = editor.ledger[0]
    row = ledger.log_size
    ledger.log[row, 0] = kind
    ledger.log[row, 1] = subject
    ledger.log[row, 2] = first
    ledger.log[row, 3] = second
    ledger.log_size += 1


@inlined_kernel
def has_room(editor: Editor) -> bool:
    """Whether the ledger and the spare nodes will last through one more node and its pieces."""
    ledger = editor.ledger[0]
    return (
        ledger.log_size < MAX_LOG - 32
        and ledger.orphan_count < MAX_ORPHANS - 8
        and ledger.gap_count < MAX_GAPS - 4
        and ledger.spare_count > 0
    )


@inlined_kernel
def attach(editor: Editor, number: int) -> None:
    """Put a node between the two that it names, and into its cell's list of visits."""
    node = editor.nodes[number]
    editor.nodes[node.previous].next = number
    editor.nodes[node.next].previous = number
    node.linked = True
    if node.cell != NONE:
        node.next_visit = editor.cells[node.cell].visit
        editor.cells[node.cell].visit = number


@inlined_kernel
def _detach(editor: Editor, number: int) -> None:
    """Take a node out of the route and of its cell's list of visits."""
    nodes = editor.nodes
    node = nodes[number]
    nodes[node.previous].next = node.next
    nodes[node.next].previous = node.previous
    node.linked = False
    visit = editor.cells[node.cell].visit
    if visit == number:
        editor.cells[node.cell].visit = node.next_visit
    else:
        while nodes[visit].next_visit != number:
            visit = nodes[visit].next_visit
        nodes[visit].next_visit = node.next_visit


@inlined_kernel
def _release(editor: Editor, number: int) -> None:
    ledger = editor.ledger[0]
    editor.nodes[number].next = ledger.spare
    ledger.spare = number
    ledger.spare_count += 1


@inlined_kernel
def _charge(editor: Editor, number: int, actions: int) -> None:
    editor.ledger[0].change += actions
    editor.ledger[0].weighted_change += actions * editor.nodes[number].weight


@inlined_kernel
def set_length(editor: Editor, number: int, length: int) -> None:
    node = editor.nodes[number]
    _log(editor, MEASURED, number, node.length, 0)
    _charge(editor, number, length - node.length)
    node.length = length


@inlined_kernel
def note_gap(editor: Editor, number: int) -> None:
    ledger = editor.ledger[0]
    for index in range(ledger.gap_count):
        if ledger.gaps[index] == number:
            return
    ledger.gaps[ledger.gap_count] = number
    ledger.gap_count += 1


@inlined_kernel
def stamp_after(editor: Editor, number: int) -> int:
    node = editor.nodes[number]
    return (node.stamp + editor.nodes[node.next].stamp) >> 1


@inner_kernel
def link(editor: Editor, before: int, x: int, y: int, z: int, heading: int, stamp: int) -> int:
    """A new node after `before`. The caller sets the lengths of both links."""
    ledger = editor.ledger[0]
    number = ledger.spare
    node, neighbour = editor.nodes[number], editor.nodes[before]
    ledger.spare = node.next
    ledger.spare_count -= 1
    ledger.used = max(ledger.used, number + 1)
    node.x, node.y, node.z, node.heading = x, y, z, heading
    node.cell = cell_at(editor, x, y, z)
    node.previous, node.next = before, neighbour.next
    node.stamp, node.trip, node.length = stamp, neighbour.trip, 0
    node.turtle, node.weight = neighbour.turtle, neighbour.weight
    node.pinned, node.open, node.origin = False, True, NONE
    attach(editor, number)
    _log(editor, LINKED, number, 0, 0)
    return number


@inlined_kernel
def unlink(editor: Editor, number: int) -> None:
    _charge(editor, number, -editor.nodes[number].length)
    _detach(editor, number)
    _log(editor, UNLINKED, number, 0, 0)


@inlined_kernel
def slots_to_add(editor: Editor, trip: int, material: int, items: int) -> int:
    """How many more slots a trip fills when it carries `items` more, or fewer, of a material."""
    stack, excess = editor.stock[-1, material], editor.stock[trip, material]
    return (max(excess + items, 0) + stack - 1) // stack - (max(excess, 0) + stack - 1) // stack


@inlined_kernel
def _carry(editor: Editor, number: int, owner: int, sign: int) -> None:
    """Add a piece's items to the stock of its owner's trip, or take them out."""
    if owner != NONE:
        editor.ledger[0].weighted_change += sign * editor.nodes[owner].weight
    if editor.ledger[0].limited and owner != NONE:
        piece, trip = editor.pieces[number], editor.nodes[owner].trip
        slots = slots_to_add(editor, trip, piece.material, sign * piece.items)
        editor.stock[trip, piece.material] += sign * piece.items
        editor.stock[trip, -1] -= slots
        # Filling a slot at the chest takes as long as an action.
        _charge(editor, owner, slots)


@inlined_kernel
def _reown(editor: Editor, number: int, owner: int, time: int) -> None:
    piece = editor.pieces[number]
    _carry(editor, number, piece.owner, -1)
    _carry(editor, number, owner, 1)
    piece.owner, piece.time = owner, time


@inner_kernel
def set_owner(editor: Editor, number: int, owner: int) -> None:
    """Give a piece to a node, or with NONE make it an orphan."""
    piece, ledger = editor.pieces[number], editor.ledger[0]
    _log(editor, OWNED, number, piece.owner, piece.time)
    if owner == NONE:
        ledger.orphans[ledger.orphan_count] = number
        ledger.orphan_count += 1
    _reown(editor, number, owner, piece.time if owner == NONE else editor.nodes[owner].stamp)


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
            attach(editor, subject)
        elif kind == OWNED:
            _reown(editor, subject, ledger.log[row, 2], ledger.log[row, 3])
        else:
            editor.nodes[subject].length = ledger.log[row, 2]
    ledger.log_size = ledger.orphan_count = ledger.gap_count = ledger.change = 0
    ledger.weighted_change = 0


@inner_kernel
def spread_stamps(editor: Editor) -> None:
    """Space the nodes' stamps evenly again, and give the pieces the new times."""
    number, stamp = wide(FIRST), 0
    while number:
        stamp += STAMP_SPACING
        editor.nodes[number].stamp = stamp
        number = editor.nodes[number].next
    for index in range(len(editor.pieces)):
        editor.pieces[index].time = editor.nodes[editor.pieces[index].owner].stamp
    editor.ledger[0].crowded = False


@inlined_kernel
def deadline(editor: Editor, number: int) -> int:
    """When the route first enters a piece's cells: it must be gone by then."""
    piece = editor.pieces[number]
    cell = cell_at(editor, piece.x, piece.y, piece.z)
    earliest = NEVER
    for half in range(1 if piece.second_half == NONE else 2):
        visit = editor.cells[cell + half * editor.ledger[0].strides[piece.second_half]].visit
        while visit:
            earliest = min(earliest, editor.nodes[visit].stamp)
            visit = editor.nodes[visit].next_visit
    return earliest


@inlined_kernel
def _legal_reaches(editor: Editor, number: int) -> int:
    """A bit for each reach that is legal among the neighbours that stand at a piece's time."""
    pieces = editor.pieces
    piece = pieces[number]
    if piece.twin != NONE and not piece.follows and pieces[piece.twin].time >= piece.time:
        return 0
    if piece.table == PLAIN:
        return EVERY_REACH
    standing = wide(piece.outside)
    for face in range(6):
        other = piece.neighbours[face]
        if other != NONE and pieces[other].time + int(other > number) > piece.time:
            standing |= 1 << face
    return editor.legality[piece.table, standing]


@inlined_kernel
def _still_legal(editor: Editor, number: int) -> bool:
    piece = editor.pieces[number]
    if piece.owner == NONE or (piece.table == PLAIN and piece.twin == NONE):
        return True
    owner = editor.nodes[piece.owner]
    side = 0 if owner.y == piece.y else 1 if owner.y < piece.y else 2
    return _legal_reaches(editor, number) >> (4 * side + owner.heading) & 1 == 1


@inner_kernel
def _watched_reaches(editor: Editor, number: int, time: int) -> int:
    """The same at another time; none if that would make a neighbour's removal illegal."""
    piece = editor.pieces[number]
    former, piece.time = piece.time, time
    reaches = _legal_reaches(editor, number)
    if reaches and piece.twin != NONE and not _still_legal(editor, piece.twin):
        reaches = 0
    for face in range(6 if piece.second_half == NONE else 12):
        other = piece.neighbours[face]
        if reaches and other != NONE:
            twin = editor.pieces[other].twin
            for half in range(1 if twin == NONE else 2):
                if not _still_legal(editor, twin if half else other):
                    reaches = 0
    piece.time = former
    return reaches


@inlined_kernel
def reaches_at(editor: Editor, number: int, time: int, trip: int) -> int:
    """A bit for each reach that may remove a piece then, leaving all other removals legal."""
    piece = editor.pieces[number]
    if (
        editor.ledger[0].limited
        and (piece.owner == NONE or editor.nodes[piece.owner].trip != trip)
        and slots_to_add(editor, trip, piece.material, piece.items) > editor.stock[trip, -1]
    ):
        return 0
    return _watched_reaches(editor, number, time) if piece.watched else EVERY_REACH


@inlined_kernel
def offset_to(editor: Editor, number: int, face: int) -> tuple[int, int, int]:
    """The cell from which a piece lies toward `face`."""
    piece = editor.pieces[number]
    return piece.x - STEP[face, 0], piece.y - STEP[face, 1], piece.z - STEP[face, 2]
