"""Growing a child's route anew by beam search, drawn to the reaches that its parent uses."""

from collections.abc import Callable

import numpy as np

from turtlegp.evolution.routes import beam as beams
from turtlegp.evolution.routes.genes import (
    Weights,
    moves_spent_on,
    worth_by_faces,
    worth_by_runs,
    worth_by_situation,
)
from turtlegp.game.geometry import OPPOSITE_FACE
from turtlegp.planning.growth import Growth
from turtlegp.planning.poses import ACTIONS, STEP
from turtlegp.planning.records import NONE, Route, Task
from turtlegp.planning.routes import reaches_of
from turtlegp.planning.teardown import MARGIN, Teardown, cells_of
from turtlegp.randomness import below
from turtlegp.site.grids import sparse_zeros


def grow_child(
    task: Task,
    traits: np.ndarray,
    weights: Weights,
    parent: Route,
    width: int,
    stream: np.ndarray,
    must_hurry: Callable[[], bool],
) -> Route:
    growth = Growth(task, stream, weights.patience)
    biases = _biases(task, traits, weights, parent)
    beam = _empty_beam(task, growth.teardown, biases, weights, width)
    cells = _cells_filled(task.pieces, beam.strides)
    beam.bits[cells[growth.teardown.standing]] = beams.UNTOUCHED
    beam.bits[0] = beams.EMPTY
    salt = below(stream, 1 << 50)
    fruitless = False
    while not growth.finished and not must_hurry():
        if task.slots:
            beam.rooms[0, :-1] = -growth.load.items % task.stack_sizes
            beam.rooms[0, -1] = growth.load.free_slots[0]
        way, stalled = beams.best_stretch(beam, growth.pose, salt)
        # A greedy hop always gets on, where the beam might put off its gains for ever.
        removed = growth.extend(way, hops=int(stalled or fruitless))
        beam.bits[cells[removed]] = beams.EMPTY
        fruitless = not len(removed)
    return growth.finish()


def _biases(task: Task, traits: np.ndarray, weights: Weights, parent: Route) -> np.ndarray:
    pieces = task.pieces
    biases = np.zeros(len(pieces), beams.BIAS)
    biases["reach"] = reaches_of(task, parent)
    biases["worth"] = worth_by_situation(weights, traits) + weights.dear * moves_spent_on(parent)
    for face in range(6):
        held = pieces["neighbours"][pieces["holds"] >> face & 1 == 1, face]
        biases["held_from"][held] |= 1 << OPPOSITE_FACE[face]
    return biases


def _cells_filled(pieces: np.ndarray, strides: np.ndarray) -> np.ndarray:
    """[piece, half]: a cell of the flat grid, or 0, which lies in its margin."""
    first = (cells_of(pieces) + MARGIN) @ strides[[0, 4, 1]]
    tall = (pieces["second_half"] != NONE) & ~pieces["trampled"]
    cells = np.column_stack([first, (first + strides[pieces["second_half"]]) * tall])
    return cells * ~pieces["follows"][:, None]


def _empty_beam(
    task: Task, teardown: Teardown, biases: np.ndarray, weights: Weights, width: int
) -> beams.Beam:
    pieces, grid = task.pieces, teardown.grid
    special = pieces["watched"] | (pieces["second_half"] != NONE)
    return beams.Beam(
        pieces=pieces,
        legality=task.legality,
        stack_sizes=task.stack_sizes,
        size=task.size,
        plain=not (task.slots or special.any()),
        grid=grid.reshape(-1),
        barred=teardown.barred.reshape(-1),
        strides=STEP @ grid.strides // grid.itemsize,
        biases=biases,
        by_runs=worth_by_runs(weights),
        by_faces=worth_by_faces(weights),
        diagonal=np.float32(weights.diagonal),
        two_above=np.float32(weights.two_above),
        new_slot=np.float32(weights.new_slot),
        as_a_parent=np.float32(weights.as_a_parent),
        bits=sparse_zeros([grid.size], np.uint16),
        touched=np.zeros(64 * beams.MASK_WORDS, np.int64),
        masks=np.zeros((width, beams.MASK_WORDS), np.uint64),
        rooms=np.zeros((width, len(task.stack_sizes) + 1 if task.slots else 0), np.uint8),
        states=np.zeros(width, beams.STATE),
        candidates=np.zeros(ACTIONS * width, beams.STATE),
        claims=np.zeros(32 << width.bit_length(), np.int32),
        histogram=np.zeros(beams.RANKS, np.int32),
        chosen=np.zeros(width, np.int32),
        children=np.zeros(width, np.int32),
        spare_rows=np.zeros(width, np.int32),
        trail=np.zeros((beams.MAX_DEPTH, width), np.int32),
    )
