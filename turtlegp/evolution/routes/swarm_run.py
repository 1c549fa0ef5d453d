"""The generations of a swarm's search. Fitness is the time until the last turtle is home.

First the turtles' habits are bred, which decide who builds what. Then the best routes are annealed.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from turtlegp.evolution.cluster import Workers
from turtlegp.evolution.routes.individuals import writable
from turtlegp.evolution.routes.run import Run
from turtlegp.evolution.routes.settings import RoutesSettings
from turtlegp.evolution.routes.swarm_annealing import mutate_swarm
from turtlegp.evolution.search import Search
from turtlegp.planning.swarm.growth import Habits
from turtlegp.planning.swarm.records import SwarmRoute, SwarmTask
from turtlegp.planning.swarm.seeds import first_habits, route_for
from turtlegp.planning.swarm.timing import timing_of

_BREEDING = 0.8  # of the setting
_BLOCKS_IN_POPULATION = 32_000
_MOST_IN_POPULATION = 12
_MUTATIONS_BETWEEN_TIMINGS = 0.35  # for each block
_MOST_MUTATIONS = 400_000
_NUDGE = 0.25
_LEAST_HEAT, _MOST_HEAT = 0.06, 0.4
_USUAL_FIELD = 3  # routes that are annealed, on average
_COOLER = 0.5  # times the temperatures of one turtle's search
_ANCHOR_CHANCE, _ANCHOR_JUMP = 0.2, 0.12  # of the work area's size


class Individual(NamedTuple):
    route: SwarmRoute
    habits: Habits
    ticks: int


class SwarmRun(Run[Individual]):
    def __init__(
        self, shared: SwarmTask, search: Search, settings: RoutesSettings, workers: Workers
    ) -> None:
        self._shared, self._blocks = shared, len(shared.task.pieces)
        usual = min(max(_BLOCKS_IN_POPULATION // self._blocks // 2 * 2, 2), _MOST_IN_POPULATION)
        self._size = settings.population or usual
        super().__init__(search, settings, workers)
        self._breeding_share = _BREEDING * settings.breeding
        heat, self._mutations = self._pace(self._blocks, _USUAL_FIELD)
        self._heat = min(max(heat, _LEAST_HEAT), _MOST_HEAT)
        random = np.random.default_rng(search.seed)
        self._grow([first_habits(shared, random) for _ in range(self._size)], -1)

    def breed(self, generation: int) -> None:
        random = np.random.default_rng([self._search.seed, generation])
        draws = self._stream(generation, -1)
        parents = [self._parent(draws) for _ in range(max(self._size, 2))]
        size = self._shared.task.size
        self._grow([child_of(parent.habits, size, random) for parent in parents], generation)

    def anneal(self, generation: int, progress: float) -> None:
        """The field narrows to the best route, of which each core then mutates a copy."""
        field = max(min(round(self._size / 2 * (1 - 2 * progress)), self._size), 1)
        parents = self._population[:field] * (2 if field == 1 else 1)
        mutations = min(self._mutations * self._blocks + 1, _MOST_MUTATIONS)
        temperature, hurry = _COOLER * self._temperature(progress, self._heat), self._signal_at(1)
        jobs = [
            (self._shared, parent, mutations, temperature, self._stream(generation, slot), hurry)
            for slot, parent in enumerate(parents)
        ]
        self._survive(list(self._workers.map(mutant_of, jobs)))

    def _grow(self, genomes: list[Habits], generation: int) -> None:
        jobs = [(self._shared, g, self._stream(generation, slot)) for slot, g in enumerate(genomes)]
        self._survive([*self._workers.map(individual_of, jobs), *self._population], self._size)


def child_of(parent: Habits, size: tuple[int, int, int], random: np.random.Generator) -> Habits:
    count = len(parent.anchors)
    jumps = random.normal(0, _ANCHOR_JUMP, (count, 3)) * size
    anchors = parent.anchors + (jumps * (random.random((count, 1)) < _ANCHOR_CHANCE)).round()
    pull, stagger, patience = (parent[1:4] * random.lognormal(0, _NUDGE, 3)).tolist()
    return Habits(anchors.astype(np.int64), pull, stagger, patience, parent.workers)


def individual_of(shared: SwarmTask, habits: Habits, stream: np.ndarray) -> Individual:
    shared = SwarmTask(writable(shared.task), shared.homes.copy())
    route = route_for(shared, habits._replace(anchors=habits.anchors.copy()), stream.copy())
    # Its children need not find out again that more would jam.
    habits = habits._replace(workers=int(route.turtles[route.owners].max()) + 1)
    return Individual(route, habits, timing_of(shared, route).ticks)


def mutant_of(
    shared: SwarmTask,
    parent: Individual,
    mutations: float,
    temperature: float,
    stream: np.ndarray,
    must_hurry: Callable[[], bool],
) -> Individual:
    """The best route on the way. It is timed again and again, as the late turtle changes."""
    route = parent.route._replace(turtles=parent.route.turtles.copy())
    timing, best = timing_of(shared, route), parent
    attempts = int(min(max(_MUTATIONS_BETWEEN_TIMINGS * len(route.owners), 200), mutations / 4 + 1))
    for number in range(int(-(-mutations // attempts))):
        if must_hurry():
            break
        own = stream + np.uint64(number)
        route = mutate_swarm(shared, route, timing, attempts, temperature, own)
        timing = timing_of(shared, route)
        if best is parent or timing.ticks < best.ticks:
            best = Individual(route, parent.habits, timing.ticks)
    return best
