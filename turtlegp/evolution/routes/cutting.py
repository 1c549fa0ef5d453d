"""The first half of a mutation: take short stretches near one spot out of a route."""

import numpy as np

from turtlegp.evolution.routes.editor import (
    Editor,
    cell_at,
    has_room,
    note_gap,
    piece_in,
    set_length,
    set_owner,
    unlink,
)
from turtlegp.kernels import inlined_kernel, inner_kernel, wide
from turtlegp.planning.poses import (
    REACH_FACE,
    distance,
)
from turtlegp.planning.records import NONE
from turtlegp.randomness import below, next_bits

_MOST_CUTS = 4
_LONGEST_CUT = 14
_CUT_TRIES = 20  # cells looked at for further cuts
_IDLE_NODES = 24  # how far a cut runs on through nodes that remove nothing


@inlined_kernel
def is_cleared(editor: Editor, cell: int) -> bool:
    """For a cell that the route visits: whether it is certain to be empty on arrival."""
    piece = piece_in(editor, cell)
    return piece == NONE or editor.pieces[piece].owner != NONE


@inlined_kernel
def open_length(editor: Editor, number: int) -> int:
    """The actions from a node to the next, if nothing were in the way."""
    start = editor.nodes[number]
    end = editor.nodes[start.next]
    dx, dy, dz = end.x - start.x, end.y - start.y, end.z - start.z
    return distance(dx, dy, dz, start.heading, end.heading, is_cleared(editor, end.cell))


@inlined_kernel
def _owned(editor: Editor, number: int, side: int) -> int:
    """The piece that a node removes on one side, or NONE."""
    node = editor.nodes[number]
    piece = piece_in(
        editor, node.cell + editor.ledger[0].strides[REACH_FACE[4 * side + node.heading]]
    )
    if piece == NONE or editor.pieces[piece].owner == number:
        return piece
    twin = editor.pieces[piece].twin
    return twin if twin != NONE and editor.pieces[twin].owner == number else NONE


@inner_kernel
def is_idle(editor: Editor, number: int) -> bool:
    return not editor.nodes[number].pinned and (
        max(_owned(editor, number, 0), _owned(editor, number, 1), _owned(editor, number, 2)) == NONE
    )


@inner_kernel
def _drop(editor: Editor, number: int) -> None:
    for side in range(3):
        piece = _owned(editor, number, side)
        if piece != NONE:
            set_owner(editor, piece, wide(NONE))
    unlink(editor, number)


@inner_kernel
def _cut(editor: Editor, number: int, count: int, stream: np.ndarray) -> None:
    """Take out about `count` nodes around one, and the idle nodes on both sides."""
    nodes = editor.nodes
    before = wide(nodes[number].previous)
    for _ in range(below(stream, count)):
        if not nodes[before].pinned:
            before = nodes[before].previous
    for _ in range(_IDLE_NODES):
        if not is_idle(editor, before):
            break
        before = nodes[before].previous
        count += 1
    for dropped in range(count + _IDLE_NODES):
        following = wide(nodes[before].next)
        if nodes[following].pinned or not has_room(editor):
            break
        if dropped >= count and not is_idle(editor, following) and open_length(editor, before):
            break
        _drop(editor, following)
    set_length(editor, before, open_length(editor, before))
    note_gap(editor, before)


@inner_kernel
def ruin(editor: Editor, centre: int, stream: np.ndarray) -> None:
    """Cut a few stretches near a node out of the route, leaving gaps and orphans."""
    nodes = editor.nodes
    x, y, z = nodes[centre].x, nodes[centre].y, nodes[centre].z
    cuts = 1 + below(stream, _MOST_CUTS)
    number = centre
    for _ in range(_CUT_TRIES):
        if number and not nodes[number].pinned and has_room(editor):
            _cut(editor, number, 1 + below(stream, _LONGEST_CUT), stream)
            cuts -= 1
            if cuts == 0:
                break
        bits = wide(next_bits(stream) >> np.uint64(16))
        dx, dy, dz = (
            (bits & 4095) * 5 >> 12,
            (bits >> 12 & 4095) * 5 >> 12,
            (bits >> 24 & 4095) * 5 >> 12,
        )
        number = editor.cells[cell_at(editor, x + dx - 2, y + dy - 2, z + dz - 2)].visit
        if number and nodes[number].next_visit and bits >> 40 & 1:
            number = nodes[number].next_visit
