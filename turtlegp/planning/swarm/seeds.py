"""A swarm's first routes."""

import numpy as np

from turtlegp.errors import InputError
from turtlegp.planning.swarm.growth import Habits, grow
from turtlegp.planning.swarm.records import SwarmRoute, SwarmTask
from turtlegp.planning.teardown import cells_of
from turtlegp.randomness import new_stream

_SAMPLE = 2000  # pieces
_ROUNDS = 6
_PULL = 0.1
_PUSH = 0.5  # of the way from home to an anchor, added to it: the work near home is then left last
_PIECES_A_WORKER = 4, 14  # at least, from seed to seed
_TRIES = 12


def first_habits(shared: SwarmTask, random: np.random.Generator) -> Habits:
    """Anchors at the middles of as many clusters of pieces as turtles work (k-means)."""
    cells, homes = cells_of(shared.task.pieces), shared.homes
    if not len(cells):
        return Habits(homes)
    # In a small build, a turtle with only a few pieces costs the others more than it saves.
    workers = min(max(round(len(cells) / random.uniform(*_PIECES_A_WORKER)), 2), len(homes))
    idle, homes = homes[workers:], homes[:workers]
    sample = cells[random.integers(len(cells), size=_SAMPLE)].astype(float)
    middles = sample[: len(homes)].copy()
    for _ in range(_ROUNDS):
        nearest = ((middles**2).sum(axis=1) - 2 * sample @ middles.T).argmin(axis=1)
        counts = np.bincount(nearest, minlength=len(homes)) + 1
        np.add.at(middles, nearest, sample)
        middles /= counts[:, None]
    anchors = np.empty_like(middles)
    anchors[np.argsort(homes[:, 2])] = middles[np.argsort(middles[:, 2])]
    anchors += _PUSH * (anchors - homes.mean(axis=0))
    return Habits(np.concatenate([anchors.round().astype(np.int64), idle]), _PULL, workers=workers)


def route_for(
    shared: SwarmTask, habits: Habits, stream: np.ndarray, starts: np.ndarray | None = None
) -> SwarmRoute:
    """Where they jam, fewer turtles work. One alone always gets through."""
    for _ in range(_TRIES):
        if (route := grow(shared, habits, stream, starts)) is not None:
            return route
        habits = habits._replace(workers=max(min(habits.workers, len(shared.homes)) * 2 // 3, 1))
    raise InputError("The turtles cannot all get to their homes; clear the cells above the row.")


def first_swarm_route(shared: SwarmTask, starts: np.ndarray | None = None) -> SwarmRoute:
    habits = first_habits(shared, np.random.default_rng(0))
    return route_for(shared, habits, new_stream(0, 0, 0), starts)
