"""What a growing route may remove next, given what stands and what its slots still take."""

from typing import NamedTuple

import numpy as np

from turtlegp.kernels import inlined_kernel, inner_kernel
from turtlegp.planning.poses import REACH_FACE, BarePose, beside
from turtlegp.planning.records import NONE, Task
from turtlegp.planning.teardown import Teardown, cell_of, standing_faces, standing_in, take_down


class Load(NamedTuple):
    """What the current trip has gathered, which played forwards is what it sets out with."""

    stack_sizes: np.ndarray
    items: np.ndarray  # [materials]
    free_slots: np.ndarray  # one number


def empty_load(task: Task) -> Load:
    free_slots = np.array([task.slots or 1 << 40], np.int64)
    return Load(task.stack_sizes, np.zeros_like(task.stack_sizes), free_slots)


@inlined_kernel
def _new_slots(teardown: Teardown, load: Load, piece: int) -> int:
    """How many more slots the load fills with a piece's items and its tool."""
    record = teardown.pieces[piece]
    stack, held = load.stack_sizes[record.material], load.items[record.material]
    slots = (held + record.items + stack - 1) // stack - (held + stack - 1) // stack
    return slots + (record.tool != NONE and load.items[record.tool] == 0)


@inlined_kernel
def reaches_now(teardown: Teardown, load: Load, piece: int) -> int:
    """A bit for each reach that may remove a piece now: none if it is held or does not fit."""
    if teardown.holders[piece] or _new_slots(teardown, load, piece) > load.free_slots[0]:
        return 0
    return teardown.legality[teardown.pieces[piece].table, standing_faces(teardown, piece)]


@inlined_kernel
def removable(teardown: Teardown, load: Load, pose: BarePose, side: int) -> int:
    """The piece that a pose can remove on one side, or NONE."""
    reach = 4 * side + pose[3]
    cell = beside(pose[:3], REACH_FACE[reach], 1)
    piece = standing_in(teardown, cell)
    if piece == NONE or cell != cell_of(teardown, piece):  # no second half will do
        return NONE
    return piece if reaches_now(teardown, load, piece) >> reach & 1 else NONE


@inner_kernel
def gather(teardown: Teardown, load: Load, ring: np.ndarray, piece: int) -> None:
    """Take a piece down, out of the ring of those that stand, and into the load."""
    record = teardown.pieces[piece]
    load.free_slots[0] -= _new_slots(teardown, load, piece)
    load.items[record.material] += record.items
    if record.tool != NONE:
        load.items[record.tool] += 1
    take_down(teardown, piece)
    before, after = ring[piece, 0], ring[piece, 1]
    ring[before, 1], ring[after, 0] = after, before
