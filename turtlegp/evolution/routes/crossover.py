"""Crossover: grow a new route by beam search, drawn to the reaches that its parents use."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from turtlegp.evolution.routes import beam as beams
from turtlegp.evolution.routes.genes import (
    Taste,
    moves_spent_on,
    reaches_of,
    worth_by_faces,
    worth_by_runs,
    worth_by_situation,
)
from turtlegp.evolution.routes.grids import sparse_zeros
from turtlegp.evolution.routes.growth import Growth
from turtlegp.evolution.routes.poses import ACTIONS, STEP
from turtlegp.evolution.routes.records import NONE, Route, Task
from turtlegp.evolution.routes.teardown import MARGIN, cells_of
from turtlegp.game.geometry import OPPOSITE_FACE
from turtlegp.randomness import below

_CUBE_SIDE = 3
_CLEAR_LEAD = 0.3  # moves


class Heritage(NamedTuple):
    taste: Taste
    mother: Route
    father: Route


def grow_child(
    task: Task,
    traits: np.ndarray,
    heritage: Heritage,
    width: int,
    stream: np.ndarray,
    must_hurry: Callable[[], bool],
) -> Route:
    growth = Growth(task, stream)
    leanings = _leanings(task, traits, heritage, stream)
    beam = _empty_beam(task, growth.teardown.grid, leanings, heritage.taste, width)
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


def _leanings(task: Task, traits: np.ndarray, heritage: Heritage, stream: np.ndarray) -> np.ndarray:
    """Within each small cube of the site, a clearly quicker parent stands in for the other."""
    taste, mother, father = heritage
    pieces = task.pieces
    hers, his = moves_spent_on(mother), moves_spent_on(father)
    cubes = (cells_of(pieces) + [below(stream, _CUBE_SIDE) for _ in range(3)]) // _CUBE_SIDE
    cube_of = np.unique(cubes @ [1 << 40, 1 << 20, 1], return_inverse=True)[1]
    his_lead = np.bincount(cube_of, hers - his)[cube_of]
    her_reaches, his_reaches = reaches_of(task, mother), reaches_of(task, father)

    leanings = np.zeros(len(pieces), beams.LEANING)
    leanings["mother"] = np.where(his_lead > _CLEAR_LEAD, his_reaches, her_reaches)
    leanings["father"] = np.where(his_lead < -_CLEAR_LEAD, her_reaches, his_reaches)
    leanings["worth"] = worth_by_situation(taste, traits) + taste.dear * (hers + his) / 2
    for face in range(6):
        held = pieces["neighbours"][pieces["holds"] >> face & 1 == 1, face]
        leanings["held_from"][held] |= 1 << OPPOSITE_FACE[face]
    return leanings


def _cells_filled(pieces: np.ndarray, strides: np.ndarray) -> np.ndarray:
    """[piece, half]: a cell of the flat grid, or 0, which lies in its margin."""
    first = (cells_of(pieces) + MARGIN) @ strides[[0, 4, 1]]
    tall = (pieces["second_half"] != NONE) & ~pieces["trampled"]
    cells = np.column_stack([first, (first + strides[pieces["second_half"]]) * tall])
    return cells * (pieces["items"] > 0)[:, None]


def _empty_beam(
    task: Task, grid: np.ndarray, leanings: np.ndarray, taste: Taste, width: int
) -> beams.Beam:
    pieces = task.pieces
    special = pieces["watched"] | (pieces["second_half"] != NONE)
    return beams.Beam(
        pieces=pieces,
        legality=task.legality,
        stack_sizes=task.stack_sizes,
        size=task.size,
        plain=not (task.slots or special.any()),
        grid=grid.reshape(-1),
        strides=STEP @ grid.strides // grid.itemsize,
        leanings=leanings,
        by_runs=worth_by_runs(taste),
        by_faces=worth_by_faces(taste),
        diagonal=np.float32(taste.diagonal),
        two_above=np.float32(taste.two_above),
        new_slot=np.float32(taste.new_slot),
        as_a_parent=np.float32(taste.as_a_parent),
        bits=sparse_zeros([grid.size], np.uint16),
        touched=np.zeros(64 * beams.STATE_WORDS, np.int64),
        states=np.zeros((width, beams.STATE_WORDS), np.uint64),
        rooms=np.zeros((width, len(task.stack_sizes) + 1 if task.slots else 0), np.uint8),
        rivals=np.zeros(width, beams.RIVAL),
        candidates=np.zeros(ACTIONS * width, beams.RIVAL),
        claims=np.zeros(32 << width.bit_length(), np.int32),
        histogram=np.zeros(beams.RANKS, np.int32),
        chosen=np.zeros(width, np.int32),
        children=np.zeros(width, np.int32),
        spare_rows=np.zeros(width, np.int32),
        trail=np.zeros((beams.MAX_DEPTH, width), np.int32),
    )
