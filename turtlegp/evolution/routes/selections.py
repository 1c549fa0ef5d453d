"""Keeping count of a route's changes of slot, a tick each, while it is edited."""

from turtlegp.evolution.routes.editor import set_selections
from turtlegp.evolution.routes.ledger import OWNED, UNLINKED, Editor, has_room, node_at, piece_at
from turtlegp.kernels import inlined_kernel, inner_kernel, wide
from turtlegp.planning.records import NONE

_EVEN_BITS = 0x5555_5555_5555_5555


@inlined_kernel
def after_node(in_hand: int, materials: int) -> tuple[int, int]:
    """A bit for each material that may be in hand after a node, and its changes of slot."""
    kinds = (materials | materials >> 1) & _EVEN_BITS
    if not kinds:
        return in_hand, 0
    shared, others = kinds & in_hand, kinds & (kinds - 1)
    changes = int(not shared) + int(others != 0) + int(others & (others - 1) != 0)
    # What is used first cannot be used last as well.
    return kinds ^ shared if others and not shared & (shared - 1) else kinds, changes


@inlined_kernel
def _recount_from(editor: Editor, number: int) -> None:
    while number and has_room(editor):
        node = node_at(editor, number)
        in_hand, changes = after_node(node_at(editor, node.previous).in_hand, node.materials)
        is_settled = in_hand == node.in_hand
        if not is_settled or changes != node.selections:
            set_selections(editor, number, in_hand, changes)
        if is_settled:
            return
        number = wide(node.next)


@inner_kernel
def recount(editor: Editor) -> bool:
    """Bring the nodes up to date with the change so far. False if the ledger has no room."""
    ledger = editor.ledger[0]
    for row in range(ledger.log_size):
        kind, number = ledger.log[row, 0], ledger.log[row, 1]
        if kind == OWNED:
            former = ledger.log[row, 2]
            number = piece_at(editor, number).owner if former == NONE else former
        elif kind == UNLINKED:
            number = node_at(editor, number).next
        if node_at(editor, number).linked:
            _recount_from(editor, number)
    return has_room(editor)
