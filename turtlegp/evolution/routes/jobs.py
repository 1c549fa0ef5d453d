"""The making of one individual, as a job for a thread or a cluster worker."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from turtlegp.evolution.routes.annealing import mutate_region
from turtlegp.evolution.routes.crossover import Heritage, grow_child
from turtlegp.evolution.routes.draft import Draft
from turtlegp.evolution.routes.genes import Taste, first_taste, situations
from turtlegp.evolution.routes.growth import Growth
from turtlegp.evolution.routes.playback import estimated_ticks
from turtlegp.evolution.routes.records import Route, Task
from turtlegp.evolution.routes.regions import cut_regions, join_mutants
from turtlegp.evolution.selection import tournament
from turtlegp.randomness import new_stream
from turtlegp.structures.block import COBBLESTONE
from turtlegp.structures.structure import Structure


class Individual(NamedTuple):
    route: Route
    taste: Taste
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
    return Individual(route, first_taste(task), estimated_ticks(task, route))


def make_child(
    task: Task,
    traits: np.ndarray,
    heritage: Heritage,
    effort: Effort,
    stream: np.ndarray,
    must_hurry: Callable[[], bool],
) -> Individual:
    task, stream = _writable(task), stream.copy()
    route = grow_child(task, traits, heritage, effort.beam_width, stream, must_hurry)
    random = np.random.default_rng(stream)
    attempts = effort.mutations // effort.regions
    mutants = [
        mutate_region(region, attempts, effort.temperature, stream + np.uint64(number), must_hurry)
        for number, region in enumerate(cut_regions(task, route, effort.regions, random))
    ]
    route = join_mutants(route, mutants)
    return Individual(route, heritage.taste, estimated_ticks(task, route))


def compile_kernels() -> None:
    """Breed once for a target of one block, so that compiling takes none of a search's time."""
    out_of_reach_from_home = Structure.from_blocks((2, 1, 1), {(1, 0, 0): COBBLESTONE})
    task, _ = Draft(out_of_reach_from_home).task(from_chest=False)
    stream = new_stream(0, 0, 0)
    seed = make_seed(task, stream)
    heritage = Heritage(seed.taste, seed.route, seed.route)
    make_child(task, situations(task), heritage, Effort(1, 1, 1, 1.0), stream, lambda: False)
    tournament(np.zeros(1), 2, 1.0, stream)


def _writable(task: Task) -> Task:
    """Arrays that a cluster hands over may be read-only, which would compile a second kernel."""
    arrays = {name: getattr(task, name) for name in ("pieces", "legality", "stack_sizes")}
    return task._replace(
        **{name: np.require(array, None, ["W", "A", "C"]) for name, array in arrays.items()}
    )
