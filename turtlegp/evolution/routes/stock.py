"""What the trips carry while a route is annealed, and the price of carrying more."""

from typing import NamedTuple

import numpy as np

from turtlegp.evolution.routes.ledger import Editor, piece_at
from turtlegp.kernels import inlined_kernel
from turtlegp.planning.records import NONE

# Filling a slot is an action, unless the trip before has brought its items along.
_PRICE_OF_A_SLOT = 0.6
# Of a slot's rent, by its items. It is steep for the last few, which helps a slot to empty.
_SHARE_OF_RENT = np.array([0.0, *(0.3 + 0.73 * items / (items + 3) for items in range(1, 64))])


class Stock(NamedTuple):
    items: np.ndarray  # [trip, material], beyond those that have room already
    free_slots: np.ndarray  # [trip]; no trips when slots do not count
    rents: np.ndarray  # [trip], in actions for each slot
    stack_sizes: np.ndarray
    fine: float = 0.0  # for each slot too many
    overdraft: int = 0  # the most that a trip may have too many


def without_limit(stack_sizes: np.ndarray) -> Stock:
    items = np.empty((0, len(stack_sizes)), np.int64)
    return Stock(items, np.empty(0, np.int64), np.empty(0), stack_sizes)


@inlined_kernel
def _counts(editor: Editor, number: int, trip: int, sign: int) -> tuple[int, int, int]:
    """A trip's items of a piece's material, without and with the change, and the stack's bits."""
    piece = piece_at(editor, number)
    material = np.uint64(piece.material)
    held = editor.stock[np.uint64(trip), material]
    return max(held, 0), max(held + sign * piece.items, 0), editor.stack_bits[material]


@inlined_kernel
def _slot_for_tool(editor: Editor, number: int, trip: int, sign: int) -> int:
    """One for a trip's first use of a piece's tool, and minus one for giving up its last."""
    tool = piece_at(editor, number).tool
    if tool == NONE:
        return 0
    uses = editor.stock[np.uint64(trip), np.uint64(tool)]
    return int(uses + sign > 0) - int(uses > 0)


@inlined_kernel
def slots_to_add(editor: Editor, number: int, trip: int, sign: int) -> int:
    """How many more slots a trip fills with a piece's items, or for a negative sign without."""
    before, after, bits = _counts(editor, number, trip, sign)
    return (-before >> bits) - (-after >> bits) + _slot_for_tool(editor, number, trip, sign)


@inlined_kernel
def price_of_carrying(editor: Editor, number: int, trip: int, sign: int) -> float:
    """What that costs, in actions."""
    if not editor.ledger[0].limited:
        return 0.0
    before, after, bits = _counts(editor, number, trip, sign)
    slots, free = slots_to_add(editor, number, trip, sign), editor.free_slots[np.uint64(trip)]
    rest = ((1 << bits) - 1) & 63
    rented = (after >> bits) + _SHARE_OF_RENT[np.uint64(after & rest)]
    rented -= (before >> bits) + _SHARE_OF_RENT[np.uint64(before & rest)]
    return (
        _PRICE_OF_A_SLOT * slots
        + editor.ledger[0].fine * (max(slots - free, 0) - max(-free, 0))
        + editor.rents[np.uint64(trip)] * (rented + _slot_for_tool(editor, number, trip, sign))
    )
