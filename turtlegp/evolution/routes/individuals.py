"""The making of one individual, as a job for a thread or a cluster worker."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from turtlegp.evolution.routes.annealing import mutate_region
from turtlegp.evolution.routes.crossover import Parents, grow_child
from turtlegp.evolution.routes.genes import Weights, first_weights, situations
from turtlegp.evolution.routes.regions import cut_regions, join_mutants
from turtlegp.evolution.selection import tournament
from turtlegp.planning.growth import Growth
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.planning.playback import estimated_ticks
from turtlegp.planning.records import Route, Task
from turtlegp.randomness import new_stream
from turtlegp.site.site import Site
from turtlegp.structures.block import COBBLESTONE
from turtlegp.structures.structure import Structure


class Individual(NamedTuple):
    route: Route
    weights: Weights
    ticks: int


class Effort(NamedTuple):
    """How much work goes into a child."""

    beam_width: int
    mutations: int
    regions: int
    temperature: float


def make_seed(task: Task, stream: np.ndarray) -> Individual:
    task = _writable(task)
    route = Growth(task, stream.copy()).finish()
    return Individual(route, first_weights(task), estimated_ticks(task, route))


def make_child(
    task: Task,
    traits: np.ndarray,
    parents: Parents,
    effort: Effort,
    stream: np.ndarray,
    must_hurry: Callable[[], bool],
) -> Individual:
    task, stream = _writable(task), stream.copy()
    route = grow_child(task, traits, parents, effort.beam_width, stream, must_hurry)
    random = np.random.default_rng(stream)
    attempts = effort.mutations // effort.regions
    mutants = [
        mutate_region(region, attempts, effort.temperature, stream + np.uint64(number), must_hurry)
        for number, region in enumerate(cut_regions(task, route, effort.regions, random))
    ]
    route = join_mutants(route, mutants)
    return Individual(route, parents.weights, estimated_ticks(task, route))


def compile_kernels() -> None:
    """Breed once for a target of one block, so that compiling takes none of a search's time."""
    out_of_reach_from_home = Structure.from_blocks((2, 1, 1), {(1, 0, 0): COBBLESTONE})
    plan = Planner().build(Site((2, 1, 1)), out_of_reach_from_home, Means("manual"))
    task = plan.tours[0].task
    stream = new_stream(0, 0, 0)
    seed = make_seed(task, stream)
    parents = Parents(seed.weights, seed.route, seed.route)
    make_child(task, situations(task), parents, Effort(1, 1, 1, 1.0), stream, lambda: False)
    tournament(np.zeros(1), 2, 1.0, stream)


def _writable(task: Task) -> Task:
    """Arrays that a cluster hands over may be read-only, which would compile a second kernel."""
    arrays = {name: getattr(task, name) for name in ("pieces", "legality", "stack_sizes")}
    return task._replace(
        **{name: np.require(array, None, ["W", "A", "C"]) for name, array in arrays.items()}
    )
