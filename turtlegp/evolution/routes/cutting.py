"""The first half of a mutation: take short stretches that are related out of a route."""

import numpy as np

from turtlegp.evolution.routes.editor import set_gap, set_owner, unlink
from turtlegp.evolution.routes.ledger import (
    Editor,
    cell_at,
    contents,
    has_room,
    node_at,
    piece_at,
    piece_in,
)
from turtlegp.kernels import inlined_kernel, inner_kernel, wide
from turtlegp.planning.poses import REACH_FACE, distance
from turtlegp.planning.records import NONE
from turtlegp.randomness import below, next_bits, uniform

_MOST_CUTS = 4
_LONGEST_CUT = 16
_CHANCE_OF_KIN = 0.4
_LONGEST_CUT_OF_KIN = 4
_CUT_TRIES = 20  # places looked at for further cuts
_IDLE_NODES = 24  # how far a cut runs on through nodes that remove nothing


@inlined_kernel
def is_cleared(editor: Editor, cell: int) -> bool:
    """For a cell that the route visits: whether it is certain to be empty on arrival."""
    piece = piece_in(editor, cell)
    return piece == NONE or piece_at(editor, piece).owner != NONE


@inlined_kernel
def open_length(editor: Editor, number: int) -> int:
    """The actions from a node to the next, if nothing were in the way."""
    start = node_at(editor, number)
    end = node_at(editor, start.next)
    dx, dy, dz = end.x - start.x, end.y - start.y, end.z - start.z
    return distance(dx, dy, dz, start.heading, end.heading, is_cleared(editor, end.cell))


@inlined_kernel
def _owned(editor: Editor, number: int, side: int) -> int:
    """The piece that a node removes on one side, or NONE."""
    node = node_at(editor, number)
    piece = piece_in(
        editor, node.cell + editor.ledger[0].strides[REACH_FACE[4 * side + node.heading]]
    )
    if piece == NONE or piece_at(editor, piece).owner == number:
        return piece
    twin = piece_at(editor, piece).twin
    return twin if twin != NONE and piece_at(editor, twin).owner == number else NONE


@inlined_kernel
def _is_idle(editor: Editor, number: int) -> bool:
    return not (node_at(editor, number).pinned or node_at(editor, number).materials)


@inlined_kernel
def _drop(editor: Editor, number: int) -> None:
    for side in range(3 if node_at(editor, number).materials else 0):
        piece = _owned(editor, number, side)
        if piece != NONE:
            set_owner(editor, piece, wide(NONE))
    unlink(editor, number)


@inner_kernel
def _cut(editor: Editor, number: int, count: int, stream: np.ndarray) -> None:
    """Take out about `count` nodes around one, and the idle nodes on both sides."""
    before = wide(node_at(editor, number).previous)
    for _ in range(below(stream, count)):
        if not node_at(editor, before).pinned:
            before = node_at(editor, before).previous
    for _ in range(_IDLE_NODES):
        if not _is_idle(editor, before):
            break
        before = node_at(editor, before).previous
        count += 1
    for dropped in range(count + _IDLE_NODES):
        following = wide(node_at(editor, before).next)
        if node_at(editor, following).pinned or not has_room(editor):
            break
        if dropped >= count and not _is_idle(editor, following) and open_length(editor, before):
            break
        _drop(editor, following)
    set_gap(editor, before, open_length(editor, before))


@inlined_kernel
def _node_near(editor: Editor, centre: int, stream: np.ndarray) -> int:
    """One in a random cell up to two away along each axis, or 0."""
    node, bits = node_at(editor, centre), wide(next_bits(stream) >> np.uint64(16))
    x = node.x + ((bits & 4095) * 5 >> 12) - 2
    y = node.y + ((bits >> 12 & 4095) * 5 >> 12) - 2
    z = node.z + ((bits >> 24 & 4095) * 5 >> 12) - 2
    number = contents(editor, cell_at(editor, x, y, z)).visit
    other = node_at(editor, number).next_visit
    return other if other and bits >> 40 & 1 else number


@inner_kernel
def ruin(editor: Editor, centre: int, stream: np.ndarray) -> None:
    """Cut a few stretches out of the route, leaving gaps and orphans.

    They are near a node, or at the next pieces of its material, whose trips have a slot for it.
    """
    kin = wide(NONE)
    if editor.ledger[0].mixed and uniform(stream) < _CHANCE_OF_KIN:
        kin = max(_owned(editor, centre, 0), _owned(editor, centre, 1), _owned(editor, centre, 2))
    longest, way = _LONGEST_CUT if kin == NONE else _LONGEST_CUT_OF_KIN, below(stream, 2)
    number, cuts = centre, 1 + below(stream, _MOST_CUTS)
    for _ in range(_CUT_TRIES):
        if number > 0 and not node_at(editor, number).pinned and has_room(editor):
            _cut(editor, number, 1 + below(stream, longest), stream)
            cuts -= 1
            if cuts == 0:
                break
        if kin == NONE:
            number = _node_near(editor, centre, stream)
        else:
            kin = piece_at(editor, kin).kin[way]
            number = piece_at(editor, kin).owner
