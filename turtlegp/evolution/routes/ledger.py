"""The arrays that annealing works on: a route as a linked list, and a ledger of its last change.

Nodes carry increasing stamps, and a piece's time is the stamp of its owner. During a change two
things may be unfinished. An *orphan* is a piece with no owner; it keeps its old time meanwhile.
A *gap* is a link whose ends are not one action apart; it is priced as if space were open.
"""

from typing import Any, NamedTuple

import numpy as np

from turtlegp.kernels import inlined_kernel, wide
from turtlegp.planning.poses import STEP
from turtlegp.planning.records import NONE

NODE = np.dtype(
    [
        ("stamp", np.int64),
        ("cell", np.int64),
        ("materials", np.int64),  # of its pieces: the sum of `counter_of` each
        ("in_hand", np.int64),  # see `selections.after_node`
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
        ("weight", np.float32),  # of its actions: in a swarm, by how much they hold up the rest
        ("selections", np.int8),  # changes of slot
        ("turtle", np.int8),
        ("pinned", np.bool_),
        ("chest", np.bool_),  # it takes on no piece, which would be placed from the wrong load
        ("open", np.bool_),  # whether the link to the next node may change
        ("linked", np.bool_),
    ],
    align=True,
)
# Zero means "nothing" in both fields, so that cells far from any block cost no memory.
CELL = np.dtype([("piece_plus_one", np.int32), ("visit", np.int32)])
FIRST = 1  # the first node; node 0 is never used

# The offsets of the cells one or two moves away.
NEARBY = np.array([o for o in np.ndindex(5, 5, 5) if 0 < abs(np.array(o) - 2).sum() <= 2]) - 2
MAX_ORPHANS = 256
MAX_GAPS = 256
MAX_OFFERS = 512
MAX_LOG = 4096
LEDGER = np.dtype(
    [
        ("low", np.int64, 3),  # the box that nodes must keep within
        ("high", np.int64, 3),
        ("strides", np.int64, 6),  # from a cell to its neighbour, by face
        ("nearby", np.int64, len(NEARBY)),  # and to those cells
        ("change", np.float64),  # in actions, since the last commit
        ("weighted_change", np.float64),  # the same by the nodes' weights, with their selections
        ("fine", np.float64),  # see `Stock`
        ("overdraft", np.int64),
        ("spare", np.int64),  # the head of the list of unused nodes
        ("spare_count", np.int64),
        ("used", np.int64),  # no node from this number on was ever linked
        ("log_size", np.int64),
        ("orphan_count", np.int64),
        ("gap_count", np.int64),
        ("crowded", np.bool_),  # whether stamps need spreading out
        ("limited", np.bool_),  # whether slots count
        ("mixed", np.bool_),  # whether selections count
        ("swarm", np.bool_),  # whether the list holds several turtles' routes, one after another
        ("turns", np.int64, 6),  # see `windows.window`
        ("orphans", np.int64, MAX_ORPHANS),
        ("ranks", np.int64, MAX_ORPHANS),
        ("gaps", np.int64, MAX_GAPS),
        ("offers", np.int64, (MAX_OFFERS, 3)),  # see `reinsertion._offer`
        ("log", np.int64, (MAX_LOG, 4)),
    ],
    align=True,
)
STAMP_SPACING = 1 << 36
NEVER = 1 << 62
LINKED, UNLINKED, OWNED, MEASURED, COUNTED = range(5)


class Editor(NamedTuple):
    nodes: np.ndarray  # NODE
    pieces: np.ndarray  # PIECE
    cells: np.ndarray  # CELL, the box with a margin of three
    barred: np.ndarray  # bool like the cells
    legality: np.ndarray
    stock: np.ndarray  # see `Stock`
    free_slots: np.ndarray
    rents: np.ndarray
    stack_bits: np.ndarray  # [materials]: a stack holds two to this power
    ledger: np.ndarray  # one LEDGER


@inlined_kernel
def node_at(editor: Editor, number: int) -> Any:
    # An unsigned index spares numba's test for a negative one.
    return editor.nodes[np.uint64(number)]


@inlined_kernel
def piece_at(editor: Editor, number: int) -> Any:
    return editor.pieces[np.uint64(number)]


@inlined_kernel
def contents(editor: Editor, cell: int) -> Any:
    return editor.cells[np.uint64(cell)]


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
    return contents(editor, cell).piece_plus_one - 1


@inlined_kernel
def is_barred(editor: Editor, cell: int, time: int) -> bool:
    """By the land, or by a path that stands beneath at that time."""
    if editor.barred[np.uint64(cell)]:
        return True
    under = piece_in(editor, cell + editor.ledger[0].strides[5])
    if under == NONE or not piece_at(editor, under).trampled:
        return False
    return piece_at(editor, under).owner != NONE and piece_at(editor, under).time > time


@inlined_kernel
def offset_to(editor: Editor, number: int, face: int) -> tuple[int, int, int]:
    """The cell from which a piece lies toward `face`."""
    piece, step = piece_at(editor, number), STEP[np.uint64(face)]
    return piece.x - step[0], piece.y - step[1], piece.z - step[2]


@inlined_kernel
def stamp_after(editor: Editor, number: int) -> int:
    node = node_at(editor, number)
    return (node.stamp + node_at(editor, node.next).stamp) >> 1


@inlined_kernel
def counter_of(editor: Editor, number: int) -> int:
    """One in the two bits that count a piece's material, which it shares with every 32nd."""
    return wide(1) << 2 * (piece_at(editor, number).material & 31)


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
