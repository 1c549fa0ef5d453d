"""Proof that a task can be taken apart, as *holds* that keep a greedy route from getting stuck.

A piece holds the neighbours that it cannot do without. Here one order is found in which each
piece is legal for every set of neighbours between those it holds and those then standing. In any
other order that respects the holds, the standing piece that comes first in this one is
therefore always removable.
"""

import heapq
import itertools
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from turtlegp.game.geometry import Cell
from turtlegp.game.traits import DOWN
from turtlegp.kernels import inner_kernel, kernel, wide
from turtlegp.planning.legality import subsets
from turtlegp.planning.poses import EVERY_REACH, REACH_FACE, REACHES, beside
from turtlegp.planning.records import NONE, Task
from turtlegp.planning.teardown import (
    Teardown,
    cell_of,
    in_grid,
    may_enter,
    standing_faces,
    standing_in,
    start_teardown,
    take_down,
)


class Trouble(NamedTuple):
    """A piece with no legal removal, and what it has to work with."""

    piece: int
    standing: list[int]  # the sets of neighbours that it can have
    reaches: int


def hold_supports(
    task: Task, easily_helped: Callable[[Trouble], bool], loose: np.ndarray | int = 0
) -> list[Trouble]:
    """Make each piece hold the fewest neighbours that it needs, without cycles.

    Returns the pieces for which no neighbours will do. The rest is settled as if those were mended.
    `loose` is higher for pieces that should rather not be held, so that they can be placed late.
    """
    pieces = task.pieces
    neighbours, turns = pieces["neighbours"], itertools.count(0, -1)
    weights = np.append(np.broadcast_to(loose, len(pieces)), 0)  # the last answers for NONE
    heights = pieces["y"] + weights[:-1] * task.size[1]
    unsettled = set(np.flatnonzero(task.legality[pieces["table"], 0] == 0).tolist())

    def trouble_of(piece: int) -> Trouble:
        around = neighbours[piece, :6].tolist()
        faces = sum(1 << f for f, n in enumerate(around) if n != NONE and n not in unsettled)
        return Trouble(piece, sorted(subsets(faces), key=int.bit_count), EVERY_REACH)

    def settle(pieces_to_try: list[int]) -> None:
        """The lowest first, on the block below if that will do.

        Within a layer depth first, each leaning on the one before: a row laid from both ends
        cannot close.
        """
        waiting = [(heights[piece], next(turns), piece, NONE) for piece in reversed(pieces_to_try)]
        heapq.heapify(waiting)
        while waiting:
            _, _, piece, before = heapq.heappop(waiting)
            if piece in unsettled:
                table = task.legality[pieces["table"][piece]]
                options = [faces for faces in trouble_of(piece).standing if table[faces]]
                onto = sum(1 << f for f in range(6) if neighbours[piece, f] == before != NONE)
                if options:
                    liked = [faces for faces in (1 << DOWN, onto) if faces in options]
                    near = weights[neighbours[piece, :6]].tolist()
                    options = liked + options
                    best = min(options, key=partial(_sum_over, near)) if any(near) else options[0]
                    pieces["holds"][piece] = best
                    unsettled.remove(piece)
                    for other in filter(unsettled.__contains__, around(piece)):
                        heapq.heappush(waiting, (heights[other], next(turns), other, piece))

    def around(piece: int) -> list[int]:
        others = neighbours[piece][neighbours[piece] != NONE]
        return [*others.tolist(), *pieces["twin"][others].tolist()]

    settle(sorted(unsettled))
    troubles = []
    # Lower pieces first, and those that nothing helps, as what rests on them may need no help.
    queue = sorted(unsettled, key=lambda piece: (pieces["y"][piece], piece))
    has_a_pose = task.legality.max(axis=1)[pieces["table"]]
    for is_due in (easily_helped, lambda trouble: not has_a_pose[trouble.piece], bool):
        for piece in queue:
            if piece in unsettled and not pieces["follows"][piece]:
                trouble = trouble_of(piece)
                if is_due(trouble):
                    troubles.append(trouble)
                    unsettled.remove(piece)
                    settle(around(piece))
    return troubles


def _sum_over(values: list[int], faces: int) -> int:
    return sum(value for face, value in enumerate(values) if faces >> face & 1)


def hold_for_order(task: Task) -> list[Trouble]:
    """Add the holds that an order from the outside in needs; return the pieces that get stuck."""
    stuck = _peel(start_teardown(task), task.home)
    return [Trouble(piece, [standing], reaches) for piece, standing, reaches in stuck]


@inner_kernel
def _open_reaches(teardown: Teardown, piece: int) -> int:
    """A bit for each reach whose cell is marked as open."""
    reaches = 0
    for reach in range(REACHES):
        stand = beside(cell_of(teardown, piece), REACH_FACE[reach], -1)
        reaches |= wide(teardown.marks[in_grid(stand)]) << reach
    return reaches


@inner_kernel
def _is_next(teardown: Teardown, piece: int) -> bool:
    """Whether nothing holds a piece, and nothing in its cell has to go before it."""
    return teardown.holders[piece] == 0 and standing_in(teardown, cell_of(teardown, piece)) == piece


@inner_kernel
def _sure_reaches(teardown: Teardown, piece: int, held: int) -> int:
    """Open reaches that stay legal whichever neighbours go, other than those in `held`."""
    loose = standing_faces(teardown, piece) & ~held
    reaches, subset = _open_reaches(teardown, piece), loose
    while reaches:
        reaches &= teardown.legality[teardown.pieces[piece].table, held | subset]
        if subset == 0:
            break
        subset = (subset - 1) & loose
    return reaches


@inner_kernel
def _hold_enough(teardown: Teardown, piece: int) -> bool:
    """If a piece is legal now, let it hold the neighbours that it owes this to."""
    record = teardown.pieces[piece]
    held = standing_faces(teardown, piece)
    if not _sure_reaches(teardown, piece, held):
        return False
    for face in range(6):
        if _sure_reaches(teardown, piece, held & ~(1 << face)):
            held &= ~(1 << face)
        change = (held >> face & 1) - (record.holds >> face & 1)
        if change:
            teardown.holders[record.neighbours[face]] += change
    record.holds = held
    return True


@kernel
def _flood(teardown: Teardown, first: Cell, waiting: list[int]) -> None:
    """Mark the free space that joins a cell as open, and queue the pieces that border it."""
    teardown.marks[in_grid(first)] = 1
    front = [first]
    while front:
        behind, front = front, front[:0]
        for cell in behind:
            for face in range(6):
                near = beside(cell, face, 1)
                piece = standing_in(teardown, near)
                if piece != NONE:
                    waiting.append(wide(piece))
                elif not teardown.marks[in_grid(near)] and may_enter(teardown, *near):
                    teardown.marks[in_grid(near)] = 1
                    front.append(near)


@kernel
def _peel(teardown: Teardown, home: Cell) -> list[tuple[int, int, int]]:
    """Take all pieces down from home inwards, adding holds. Lists the stuck ones as Troubles."""
    pieces = teardown.pieces
    waiting = [0][:0]  # to try with the holds that they have; numba infers the type from [0]
    failed = [0][:0]  # to try with more holds
    exposed = [0][:0]  # to give up on: a heap, with the count of standing neighbours on top
    stuck = [(0, 0, 0)][:0]
    _flood(teardown, home, waiting)
    left, buried = len(pieces), wide(0)
    while left:
        if waiting:
            piece = waiting.pop()
            if not _is_next(teardown, piece):
                continue
            if not _sure_reaches(teardown, piece, wide(pieces[piece].holds)):
                failed.append(piece)
                continue
        elif failed:
            piece = failed.pop()
            if not _is_next(teardown, piece):
                continue
            if not _hold_enough(teardown, piece):
                if _open_reaches(teardown, piece):
                    # The end of a row of logs is helped more easily than its middle.
                    faces = standing_faces(teardown, piece)
                    crowd = sum([faces >> face & 1 for face in range(6)])
                    heapq.heappush(exposed, crowd << 32 | piece)
                continue
        else:
            buried = (buried + 1) % len(pieces)
            piece = heapq.heappop(exposed) & 0xFFFFFFFF if exposed else buried
            if not _is_next(teardown, piece):
                continue
            stuck.append((piece, standing_faces(teardown, piece), _open_reaches(teardown, piece)))

        record = pieces[piece]
        take_down(teardown, piece)
        left -= 1
        for other in record.neighbours:
            if other != NONE and teardown.standing[other]:
                waiting.append(wide(other))
                if pieces[other].twin != NONE:
                    waiting.append(wide(pieces[other].twin))
        if record.follows:
            waiting.append(wide(record.twin))
        for half in range(1 if record.second_half == NONE else 2):
            freed = beside(cell_of(teardown, piece), record.second_half, half)
            around = [teardown.marks[in_grid(beside(freed, face, 1))] for face in range(6)]
            if max(around) and may_enter(teardown, *freed):
                _flood(teardown, freed, waiting)
    return stuck
