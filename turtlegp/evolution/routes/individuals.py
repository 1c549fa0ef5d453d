"""The making of one individual, as a job for a thread or a cluster worker."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from turtlegp.evolution.routes.annealing import mutate_region
from turtlegp.evolution.routes.genes import Weights
from turtlegp.evolution.routes.regions import cut_regions, join_mutants
from turtlegp.evolution.routes.regrowth import grow_child
from turtlegp.planning.growth import PATIENCE, Growth
from turtlegp.planning.playback import estimated_ticks
from turtlegp.planning.records import Route, Task
from turtlegp.randomness import uniform


class Individual(NamedTuple):
    route: Route
    ticks: int
    weights: Weights | None = None  # of one that was bred


class Effort(NamedTuple):
    """How much work goes into a child."""

    beam_width: int
    mutations: int
    regions: int
    temperature: float


def make_seed(task: Task, stream: np.ndarray) -> Individual:
    task = writable(task)
    stream = stream.copy()
    route = Growth(task, stream, PATIENCE * 2 ** (2 * uniform(stream) - 1.5)).finish()
    return Individual(route, estimated_ticks(task, route))


def make_child(
    task: Task,
    traits: np.ndarray,
    weights: Weights,
    parent: Route | None,
    effort: Effort,
    stream: np.ndarray,
    must_hurry: Callable[[], bool],
) -> Route:
    task, stream = writable(task), stream.copy()
    route = grow_child(task, traits, weights, parent, effort.beam_width, stream, must_hurry)
    random = np.random.default_rng(stream)
    attempts = effort.mutations // effort.regions
    mutants = [
        mutate_region(region, attempts, effort.temperature, stream + np.uint64(number), must_hurry)
        for number, region in enumerate(cut_regions(task, route, effort.regions, random))
    ]
    return join_mutants(route, mutants)


def writable(task: Task) -> Task:
    """Arrays that a cluster hands over may be read-only, which would compile a second kernel."""
    arrays = {name: getattr(task, name) for name in ("pieces", "legality", "stack_sizes")}
    return task._replace(
        **{name: np.require(array, None, ["W", "A", "C"]) for name, array in arrays.items()}
    )
