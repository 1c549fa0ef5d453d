"""What a route inherits: weights for which piece to take next, and a parent's reaches.

The weights guess at the moves that the standing pieces will cost, as a sum over columns and over
neighbours. The *worth* of a removal is how far it lowers that sum.
"""

from typing import NamedTuple

import numpy as np

from turtlegp.planning.floor import best_shares
from turtlegp.planning.growth import PATIENCE
from turtlegp.planning.records import PLAIN, Route, Task
from turtlegp.planning.teardown import cells_of

LONG_RUN = 6  # columns are measured no further


class Weights(NamedTuple):
    """The defaults were fitted by an evolution strategy, on the lengths of routes for houses."""

    # An unbroken column of pieces costs this much a piece and this much besides. One pass takes
    # three pieces of it, so short columns cost more or less than their share.
    piece: float = 1.13
    column: float = 0.29
    column_of_1: float = 0.43
    column_of_3: float = -0.19
    # Of its level neighbours: each one, each two at a right angle or in line, and none at all.
    beside: float = -0.53
    beside_in_wall: float = 0.04
    corner: float = 0.08
    line: float = -0.2
    alone: float = 0.4
    diagonal: float = 0.15
    two_above: float = -0.09
    # Of where a piece lies in the finished target.
    hard_to_share: float = 0.12
    high: float = -0.1
    outlying: float = 0.09
    far_from_home: float = 0.05
    # Of its rules: it is not a plain cube, needs one or two headings, or needs a neighbour.
    fussy: float = 0.5
    directed: float = 0.9
    dependent: float = 0.6
    new_slot: float = -0.4
    patience: float = PATIENCE  # see Growth; it decides how many trips there are
    as_a_parent: float = 0.12  # gained for the parent's reach, and lost for any other
    dear: float = 0.0  # for each move that it costs the parent


_USUAL_MOVES_SPENT = 0.7
_MOST_MOVES_SPENT = 4
_MUTATION_CHANCE = 0.3
_MUTATION_SIZE = 0.06


def first_weights(task: Task) -> Weights:
    """What fitted best for real blocks differs in two genes, the more the fewer are cubes."""
    fussy = min(float(np.mean(task.pieces["table"] != PLAIN)), 0.45)
    return Weights(high=Weights().high - 1.5 * fussy, dear=1.5 * fussy)


def inherit_weights(mother: Weights, father: Weights, random: np.random.Generator) -> Weights:
    """Uniform crossover, then Gaussian mutation."""
    count = len(mother)
    genes = np.where(random.random(count) < 0.5, mother, father)
    genes += random.normal(0, _MUTATION_SIZE, count) * (random.random(count) < _MUTATION_CHANCE)
    return Weights(*genes.tolist())


def moves_spent_on(route: Route) -> np.ndarray:
    """Each piece's share of the moves to and from its step, less what is usual."""
    steps, step_of_piece, sharers = np.unique(route.owners, return_inverse=True, return_counts=True)
    gaps = np.diff(steps, prepend=0)
    moves = (gaps + np.roll(gaps, -1)).clip(max=2 * _MOST_MOVES_SPENT) / 2
    return (moves / sharers)[step_of_piece] - _USUAL_MOVES_SPENT


def worth_by_runs(weights: Weights) -> np.ndarray:
    """[standing pieces right above, right below]"""
    lengths = np.arange(2 * LONG_RUN + 2)
    costs = weights.piece * lengths + weights.column * (lengths > 0)
    costs[[1, 3]] += weights.column_of_1, weights.column_of_3
    above, below = np.indices((LONG_RUN + 1, LONG_RUN + 1))
    return (costs[above + below + 1] - costs[above] - costs[below]).astype(np.float32)


def worth_by_faces(weights: Weights) -> np.ndarray:
    """[a bit for each face with a standing neighbour]"""
    faces = np.arange(64)[:, None] >> np.arange(6) & 1
    level, upright = faces[:, :4], faces[:, 4:].sum(axis=1)
    worth = (
        level.sum(axis=1) * (weights.beside + weights.beside_in_wall * upright)
        + weights.corner * (level * np.roll(level, 1, axis=1)).sum(axis=1)
        + weights.line * (level[:, :2] * level[:, 2:]).sum(axis=1)
        + weights.alone * ~faces.any(axis=1)
    )
    return worth.astype(np.float32)


def situations(task: Task) -> np.ndarray:
    """[piece, trait]: what `worth_by_situation` weighs."""
    cells = cells_of(task.pieces)
    from_home = np.abs(cells - task.home)[:, ::2].sum(axis=1)
    from_middle = np.linalg.norm(cells - cells.mean(axis=0), axis=1)
    traits = np.column_stack([cells[:, 1], from_middle, from_home])
    traits = (traits - traits.mean(axis=0)) / (2 * traits.std(axis=0).clip(1))
    reaches = np.bitwise_or.reduce(task.legality, axis=1)[task.pieces["table"]]
    headings = np.bitwise_count((reaches | reaches >> 4 | reaches >> 8) & 15)
    rules = task.pieces["table"] != PLAIN, headings <= 2, task.pieces["holds"] != 0
    unshared = 1 / best_shares(cells, task.size) - 0.5
    return np.column_stack([unshared, traits, *rules]).astype(np.float32)


def worth_by_situation(weights: Weights, traits: np.ndarray) -> np.ndarray:
    of_place = weights.hard_to_share, weights.high, weights.outlying, weights.far_from_home
    return (traits * (*of_place, weights.fussy, weights.directed, weights.dependent)).sum(axis=1)
