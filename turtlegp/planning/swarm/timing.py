"""When each step of a swarm's route can start, if it waits only for those that it depends on."""

from typing import NamedTuple

import numpy as np

from turtlegp.game.inventory import ANIMATION_TICKS
from turtlegp.kernels import kernel, wide
from turtlegp.language.tree import Op
from turtlegp.planning.poses import STEP
from turtlegp.planning.records import NONE, PLAIN
from turtlegp.planning.routes import item_counts, with_items_brought_along
from turtlegp.planning.swarm.records import SwarmRoute, SwarmTask
from turtlegp.planning.teardown import MARGIN, cells_of
from turtlegp.site.grids import sparse_zeros

_TICKS_TO_REFUEL = 2 * ANIMATION_TICKS + 1
# The steps that used a cell last, counted from 1, and how long after their start they were done.
_USES = np.dtype([("writer", np.int32), ("wrote", np.int32), ("reader", np.int32)])


class Timing(NamedTuple):
    starts: np.ndarray  # int64 [steps], in ticks
    slack: np.ndarray  # by how much each step could be late with no harm
    ticks: int  # until the last turtle is home
    busy: int  # the ticks of all steps, without waiting


def timing_of(shared: SwarmTask, route: SwarmRoute) -> Timing:
    """An estimate for the search. The simulator times the program's own calls."""
    task, steps = shared.task, route.steps
    pieces = task.pieces
    looks = pieces["op"] == Op.INSPECT
    # About a tick goes on selecting or looking.
    work = np.where(looks, 1, np.maximum(pieces["items"], 1) * (ANIMATION_TICKS + 0.5))
    durations = ANIMATION_TICKS + np.bincount(route.owners, work, len(steps)).astype(np.int64)
    durations[np.unique(route.turtles, return_index=True)[1]] -= ANIMATION_TICKS
    if len(visits := np.flatnonzero(steps["chest"])):
        trips = route.trips()
        loads = item_counts(task, trips[route.owners], trips.max() + 1, pieces)
        stacks = with_items_brought_along(task, loads)[1]
        durations[visits] += stacks[trips[visits] - 1] * (ANIMATION_TICKS + 1) + _TICKS_TO_REFUEL

    uses = sparse_zeros([side + 2 * MARGIN for side in task.size], _USES)
    strides = np.array(uses.strides) // uses.itemsize
    order = np.argsort(route.owners, kind="stable")
    first = (cells_of(pieces) + MARGIN) @ strides
    second = first + (STEP @ strides)[pieces["second_half"]] * (pieces["second_half"] != NONE)
    is_digging = (pieces["op"] != Op.PLACE) & ~looks
    rows = np.column_stack([route.owners, first, second, is_digging | (pieces["table"] != PLAIN)])
    starts, tails = _longest_paths(
        (cells_of(steps) + MARGIN) @ strides,
        route.turtles,
        durations,
        rows[order].astype(np.int64),
        STEP @ strides,
        uses.reshape(-1),
    )
    ticks = int((starts + tails).max())
    return Timing(starts, ticks - starts - tails, ticks, int(durations.sum()))


@kernel
def _longest_paths(
    cells: np.ndarray,
    turtles: np.ndarray,
    durations: np.ndarray,
    pieces: np.ndarray,
    strides: np.ndarray,
    uses: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The longest path to each step's start, and from there to the end. `uses` is scratch.

    `pieces` has rows of step, cell, second half's cell, and whether it minds its neighbours.
    """
    starts, tails = np.zeros(len(cells), np.int64), durations.copy()
    latest = np.full(128, NONE, np.int64)  # each turtle's last step
    edges = [(0, 0, 0)][:0]  # from a step to a later one, and the least time between their starts
    row = 0
    for step in range(len(cells)):
        first_edge, before = len(edges), latest[turtles[step]]
        if before != NONE:
            edges.append((before, step, durations[before]))
        # Each cell that it touches, how long after its start, and whether it changes the cell.
        touches = [(0, 0, False)][:0]
        if before != NONE and cells[before] != cells[step]:
            touches += [(cells[before], 0, True), (cells[step], 0, True)]
        while row < len(pieces) and pieces[row, 0] == step:
            for half in range(1 + (pieces[row, 1] != pieces[row, 2])):
                cell, lag = pieces[row, 1 + half], ANIMATION_TICKS * (before != NONE)
                touches.append((cell, lag, True))
                for face in range(6 * pieces[row, 3]):
                    if cell + strides[face] != cells[step]:
                        touches.append((cell + strides[face], lag, False))
            row += 1
        for cell, lag, is_change in touches:
            writer, reader = wide(uses[cell].writer) - 1, wide(uses[cell].reader) - 1
            if writer != NONE and turtles[writer] != turtles[step]:
                edges.append((writer, step, max(uses[cell].wrote - lag, 1)))
            if is_change and reader != NONE and turtles[reader] != turtles[step]:
                edges.append((reader, step, max(durations[reader] - lag, 1)))
        for source, _, gap in edges[first_edge:]:
            starts[step] = max(starts[step], starts[source] + gap)
        for cell, lag, is_change in touches:
            use, reader = uses[cell], uses[cell].reader - 1
            if is_change:
                use.writer, use.wrote = step + 1, durations[step] if lag else ANIMATION_TICKS
            elif (
                reader == NONE
                or starts[reader] + durations[reader] < starts[step] + durations[step]
            ):
                use.reader = step + 1
        latest[turtles[step]] = step
    for source, step, gap in edges[::-1]:
        tails[source] = max(tails[source], gap + tails[step])
    return starts, tails
