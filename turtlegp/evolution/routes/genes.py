"""What a route inherits: weights for which piece to take next, and a parent's reaches.

The weights guess at the moves that the standing pieces will cost, as a sum over columns and over
neighbours. The *worth* of a removal is how far it lowers that sum.
"""

from typing import NamedTuple

import numpy as np

from turtlegp.planning.floor import best_shares
from turtlegp.planning.poses import REACHES
from turtlegp.planning.records import NONE, Route, Task
from turtlegp.planning.routes import reaches_of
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
    in_layers: float = 0.0  # for the side from which a sweep of every third layer takes it
    as_a_parent: float = 0.12  # gained for the parent's reach, and lost for any other


_IN_LAYERS = 0.45
_MUTATION_CHANCE = 0.3
_MUTATION_SIZE = 0.06


def first_weights(task: Task) -> Weights:
    """Sweeps in layers suit solid bodies and open air."""
    is_surrounded = (task.pieces["neighbours"][:, :6] != NONE).all(axis=1)
    return Weights(in_layers=_IN_LAYERS * float(is_surrounded.mean()))


def mutated(weights: Weights, random: np.random.Generator) -> Weights:
    count = len(weights)
    nudges = random.normal(0, _MUTATION_SIZE, count) * (random.random(count) < _MUTATION_CHANCE)
    return Weights(*(nudges + weights).tolist())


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
    """[piece, trait]: what `worth_by_reach` weighs."""
    cells = cells_of(task.pieces)
    from_home = np.abs(cells - task.home)[:, ::2].sum(axis=1)
    from_middle = np.linalg.norm(cells - cells.mean(axis=0), axis=1)
    traits = np.column_stack([cells[:, 1], from_middle, from_home])
    traits = (traits - traits.mean(axis=0)) / (2 * traits.std(axis=0).clip(1))
    unshared = 1 / best_shares(cells, task.size) - 0.5
    return np.column_stack([unshared, traits]).astype(np.float32)


def worth_by_reach(
    task: Task, traits: np.ndarray, weights: Weights, parent: Route | None
) -> np.ndarray:
    """[piece, reach]"""
    of_place = weights.hard_to_share, weights.high, weights.outlying, weights.far_from_home
    worth = np.empty((len(traits), REACHES), np.float32)
    worth[:] = (traits @ of_place - weights.as_a_parent)[:, None]
    if parent:
        worth[np.arange(len(traits)), reaches_of(task, parent)] += 2 * weights.as_a_parent
    # A pass along every third layer takes that layer ahead, and the two beside it.
    heights = task.pieces["y"]
    sides = (heights - heights.min() - 1) % 3
    np.add(worth, weights.in_layers, out=worth, where=np.arange(REACHES) // 4 == sides[:, None])
    return worth
