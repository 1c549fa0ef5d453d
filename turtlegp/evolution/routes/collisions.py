"""Whether a change to a swarm's route has brought two turtles into each other's way."""

from turtlegp.evolution.routes.ledger import (
    LINKED,
    MEASURED,
    NEVER,
    OWNED,
    Editor,
    cell_at,
    piece_in,
)
from turtlegp.kernels import inlined_kernel, inner_kernel, wide
from turtlegp.planning.records import NONE, PLAIN


@inlined_kernel
def _stay(editor: Editor, number: int) -> tuple[int, int]:
    """From when until when a node's turtle is in its cell."""
    nodes = editor.nodes
    node = nodes[number]
    is_first = node.previous == 0 or nodes[node.previous].turtle != node.turtle
    is_last = node.next == 0 or nodes[node.next].turtle != node.turtle
    return -1 if is_first else node.stamp, NEVER if is_last else nodes[node.next].stamp


@inner_kernel
def _is_visited(editor: Editor, cell: int, turtle: int, since: int, until: int) -> bool:
    """By another turtle, in that time."""
    visit = wide(editor.cells[cell].visit)
    while visit:
        if editor.nodes[visit].turtle != turtle:
            arrival, departure = _stay(editor, visit)
            if arrival <= until and since <= departure:
                return True
        visit = editor.nodes[visit].next_visit
    return False


@inner_kernel
def _node_collides(editor: Editor, number: int) -> bool:
    node = editor.nodes[number]
    since, until = _stay(editor, number)
    for face in range(6):
        near = piece_in(editor, node.cell + editor.ledger[0].strides[face])
        if near != NONE:
            piece = editor.pieces[near]
            is_anothers = editor.nodes[piece.owner].turtle != node.turtle
            if piece.table != PLAIN and is_anothers and since <= piece.time <= until:
                return True
    return _is_visited(editor, node.cell, wide(node.turtle), since, until)


@inner_kernel
def _piece_collides(editor: Editor, number: int) -> bool:
    piece, strides = editor.pieces[number], editor.ledger[0].strides
    turtle = wide(editor.nodes[piece.owner].turtle)
    for half in range(0 if piece.table == PLAIN else 1 if piece.second_half == NONE else 2):
        cell = cell_at(editor, piece.x, piece.y, piece.z) + half * strides[piece.second_half]
        for face in range(6):
            if _is_visited(editor, cell + strides[face], turtle, piece.time, piece.time):
                return True
    return False


@inner_kernel
def collides(editor: Editor) -> bool:
    """Whether two turtles now share a cell, or one could take a click meant for another block."""
    ledger = editor.ledger[0]
    for row in range(ledger.log_size):
        kind, subject = ledger.log[row, 0], ledger.log[row, 1]
        if kind == OWNED:
            if _piece_collides(editor, subject):
                return True
        elif (
            kind in (LINKED, MEASURED)
            and editor.nodes[subject].linked
            and _node_collides(editor, subject)
        ):
            return True
    return False
