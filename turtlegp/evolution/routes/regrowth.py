"""Growing a child's route anew by beam search, drawn to the reaches that its parent uses."""

from collections.abc import Callable

import numpy as np

from turtlegp.evolution.routes import beam as beams
from turtlegp.evolution.routes.genes import (
    Weights,
    worth_by_faces,
    worth_by_reach,
    worth_by_runs,
)
from turtlegp.planning.growth import Growth
from turtlegp.planning.poses import ACTIONS, STEP
from turtlegp.planning.records import Route, Task
from turtlegp.planning.teardown import MARGIN, Teardown, cells_of
from turtlegp.randomness import below
from turtlegp.site.grids import sparse_zeros


def grow_child(
    task: Task,
    traits: np.ndarray,
    weights: Weights,
    parent: Route | None,
    width: int,
    stream: np.ndarray,
    must_hurry: Callable[[], bool],
) -> Route:
    growth = Growth(task, stream)
    by_reach = worth_by_reach(task, traits, weights, parent)
    beam = _empty_beam(task, growth.teardown, by_reach, weights, width)
    cells = (cells_of(task.pieces) + MARGIN) @ beam.strides[[0, 4, 1]]
    beam.bits[cells[growth.teardown.standing]] = beams.UNTOUCHED
    salt = below(stream, 1 << 50)
    fruitless = False
    while not growth.finished and not must_hurry():
        way, stalled = beams.best_stretch(beam, growth.pose, salt)
        # A greedy hop always gets on, where the beam might put off its gains for ever.
        removed = growth.extend(way, hops=int(stalled or fruitless))
        beam.bits[cells[removed]] = beams.EMPTY
        fruitless = not len(removed)
    return growth.finish()


def _empty_beam(
    task: Task, teardown: Teardown, by_reach: np.ndarray, weights: Weights, width: int
) -> beams.Beam:
    grid = teardown.grid
    return beams.Beam(
        size=task.size,
        grid=grid.reshape(-1),
        barred=teardown.barred.reshape(-1),
        strides=STEP @ grid.strides // grid.itemsize,
        by_reach=by_reach,
        by_runs=worth_by_runs(weights),
        by_faces=worth_by_faces(weights),
        diagonal=np.float32(weights.diagonal),
        two_above=np.float32(weights.two_above),
        bits=sparse_zeros([grid.size], np.uint16),
        touched=np.zeros(64 * beams.MASK_WORDS, np.int64),
        masks=np.zeros((width, beams.MASK_WORDS), np.uint64),
        states=np.zeros(width, beams.STATE),
        candidates=np.zeros(ACTIONS * width, beams.STATE),
        claims=np.zeros(32 << width.bit_length(), np.int32),
        histogram=np.zeros(beams.RANKS, np.int32),
        chosen=np.zeros(width, np.int32),
        children=np.zeros(width, np.int32),
        spare_rows=np.zeros(width, np.int32),
        trail=np.zeros((beams.MAX_DEPTH, width), np.int32),
    )
