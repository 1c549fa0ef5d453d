"""When a piece may be removed, and by which reaches, so that every removal stays legal."""

import numpy as np

from turtlegp.evolution.routes.ledger import NEVER, Editor, cell_at, contents, node_at, piece_at
from turtlegp.evolution.routes.stock import slots_to_add
from turtlegp.kernels import inlined_kernel, inner_kernel, wide
from turtlegp.planning.poses import EVERY_REACH
from turtlegp.planning.records import NONE, PLAIN

# The first twelve powers of two all differ modulo 13.
_PLACE_OF_BIT = np.zeros(13, np.int64)
_PLACE_OF_BIT[2 ** np.arange(12) % 13] = range(12)


@inlined_kernel
def _deadline(editor: Editor, number: int) -> int:
    """When the route first enters a piece's cells: it must be gone by then."""
    piece = piece_at(editor, number)
    cell = cell_at(editor, piece.x, piece.y, piece.z)
    earliest = NEVER
    for half in range(1 if piece.second_half == NONE else 2):
        visit = contents(editor, cell + half * editor.ledger[0].strides[piece.second_half]).visit
        while visit:
            earliest = min(earliest, node_at(editor, visit).stamp)
            visit = node_at(editor, visit).next_visit
    return earliest


@inlined_kernel
def _legal_reaches(editor: Editor, number: int) -> int:
    """A bit for each reach that is legal among the neighbours that stand at a piece's time."""
    piece = piece_at(editor, number)
    if piece.twin != NONE and not piece.follows and piece_at(editor, piece.twin).time >= piece.time:
        return 0
    if piece.table == PLAIN:
        return EVERY_REACH
    standing = wide(piece.outside)
    for face in range(6):
        other = piece.neighbours[face]
        if other != NONE and piece_at(editor, other).time + int(other > number) > piece.time:
            standing |= 1 << face
    return editor.legality[piece.table, standing]


@inlined_kernel
def _still_legal(editor: Editor, number: int) -> bool:
    piece = piece_at(editor, number)
    if piece.owner == NONE or (piece.table == PLAIN and piece.twin == NONE):
        return True
    owner = node_at(editor, piece.owner)
    side = 0 if owner.y == piece.y else 1 if owner.y < piece.y else 2
    return _legal_reaches(editor, number) >> (4 * side + owner.heading) & 1 == 1


@inlined_kernel
def _narrow(editor: Editor, number: int, other: int, earliest: int, latest: int) -> tuple[int, int]:
    """A window for a piece's time, less the times that would make another's removal illegal."""
    piece, watcher = piece_at(editor, number), piece_at(editor, other)
    if watcher.owner == NONE or (watcher.table == PLAIN and watcher.twin == NONE):
        return earliest, latest
    former, turn = piece.time, watcher.time + int(number < other)
    piece.time = turn - int(former >= turn)
    is_free = _still_legal(editor, other)
    piece.time = former
    if is_free:
        return earliest, latest
    return (max(earliest, turn), latest) if former >= turn else (earliest, min(latest, turn))


@inlined_kernel
def window(editor: Editor, number: int) -> tuple[int, int]:
    """From when, and before when, a piece may go so that all other removals stay legal.

    Notes in the ledger's `turns` when each neighbour goes, for `reaches_at`.
    """
    turns = editor.ledger[0].turns
    piece = piece_at(editor, number)
    earliest, latest = 0, _deadline(editor, number)
    if not piece.watched:
        return earliest, latest
    if piece.twin != NONE:
        if piece.follows:
            earliest, latest = _narrow(editor, number, piece.twin, earliest, latest)
        else:
            earliest = piece_at(editor, piece.twin).time + 1
    watchers = wide(piece.watchers)
    while watchers:
        other = piece.neighbours[_PLACE_OF_BIT[np.uint64(watchers & -watchers) % np.uint64(13)]]
        watchers &= watchers - 1
        twin = piece_at(editor, other).twin
        for half in range(1 if twin == NONE else 2):
            earliest, latest = _narrow(editor, number, twin if half else other, earliest, latest)
    if piece.table != PLAIN:
        for face in range(6):
            other = piece.neighbours[face]
            turns[face] = NEVER * (piece.outside >> face & 1)
            if other != NONE:
                turns[face] = piece_at(editor, other).time + int(other > number)
    return earliest, latest


@inlined_kernel
def reaches_at(editor: Editor, number: int, time: int, trip: int) -> int:
    """A bit for each reach that may remove a piece at a time in the `window` found last."""
    piece, ledger = piece_at(editor, number), editor.ledger[0]
    if (
        ledger.limited
        and (piece.owner == NONE or node_at(editor, piece.owner).trip != trip)
        and slots_to_add(editor, number, wide(trip), wide(1))
        > editor.free_slots[trip] + ledger.overdraft
    ):
        return 0
    if piece.table == PLAIN:
        return EVERY_REACH
    standing = 0
    for face in range(6):
        standing |= int(ledger.turns[face] > time) << face
    return editor.legality[np.uint64(piece.table), np.uint64(standing)]


@inner_kernel
def find_watchers(editor: Editor, number: int) -> None:
    """Set a piece's `watchers` from what its neighbours, and those that follow them, mind."""
    piece = piece_at(editor, number)
    piece.watchers = 0
    for place in range(12 if piece.watched else 0):
        other = piece.neighbours[place]
        for half in range(0 if other == NONE else 1 if piece_at(editor, other).twin == NONE else 2):
            watcher = piece_at(editor, piece_at(editor, other).twin if half else other)
            for face in range(6):
                if watcher.neighbours[face] == number:
                    piece.watchers |= (watcher.minds >> face & 1) << place
