"""The generations of one turtle's search. Routes are annealed region by region."""

from itertools import islice

import numpy as np

from turtlegp.evolution.cluster import Workers
from turtlegp.evolution.routes.annealing import mutate_region
from turtlegp.evolution.routes.genes import Weights, inherit_weights, situations
from turtlegp.evolution.routes.individuals import Effort, Individual, make_child, make_seed
from turtlegp.evolution.routes.regions import cut_regions, join_mutants
from turtlegp.evolution.routes.run import Run
from turtlegp.evolution.routes.settings import RoutesSettings
from turtlegp.evolution.search import Search
from turtlegp.planning.playback import estimated_ticks
from turtlegp.planning.records import PLAIN, Route, Task
from turtlegp.planning.routes import without_empty_trips

_BLOCKS_IN_POPULATION = 16_000
_MOST_PAIRS = 4
_BLOCKS_IN_ANNEALING = 1500
_FIRST_WIDTH = 32
_WIDTH_PER_MUTATION = 32  # a child's growth then takes about as long as its mutations
_MOST_MUTATIONS = 400_000  # in one generation, so that even a huge target reports and cools
_OVERTIME = 0.1  # of the budget, by which breeding may run over its share


class SingleRun(Run[Individual]):
    def __init__(
        self, task: Task, search: Search, settings: RoutesSettings, workers: Workers
    ) -> None:
        self._task, self._blocks = task, len(task.pieces)
        pairs = min(max(_BLOCKS_IN_POPULATION // self._blocks // 2, 1), _MOST_PAIRS)
        self._size = settings.population or 2 * pairs
        # Growth is weakest, and annealing gains the most, where many pieces need a certain pose.
        self._plain = float(np.mean(task.pieces["table"] == PLAIN))
        super().__init__(search, settings, workers, settings.breeding * self._plain)
        jobs = [(task, self._stream(-1, slot)) for slot in range(self._size)]
        self._survive(list(workers.map(make_seed, jobs)))
        self._traits = situations(task)

    def best_route(self) -> Route:
        return without_empty_trips(super().best_route())

    def breed(self, generation: int) -> None:
        settings = self._settings
        random = np.random.default_rng([self._search.seed, generation])
        draws = self._stream(generation, -1)

        def inheritance() -> tuple[Weights, Route]:
            mother, father = self._parents(draws)
            return inherit_weights(mother.weights, father.weights, random), mother.route

        # Narrow beams first, so that a short search or a large target gets through a generation.
        width = min(_FIRST_WIDTH << min(generation, 16), settings.beam_width)
        mutations = min(width / _WIDTH_PER_MUTATION, settings.mutations) * self._blocks
        effort = Effort(width, int(mutations), self._regions(), settings.last_temperature)
        hurry = self._signal_at(min(self._breeding_share + _OVERTIME, 1))
        jobs = [
            (
                self._task,
                self._traits,
                *inheritance(),
                effort,
                self._stream(generation, slot),
                hurry,
            )
            for slot in range(max(self._size, 2))
        ]
        self._survive([*self._workers.map(make_child, jobs), *self._population], self._size)

    def anneal(self, generation: int, progress: float) -> None:
        task = self._task
        parents = self._population[: max(_BLOCKS_IN_ANNEALING // self._blocks // 2 * 2, 1)]
        regions = max(self._regions(), 2 if len(parents) == 1 else 1)
        regions += regions % 2 * (regions > 1)
        mutations = min(max(self._settings.mutations * self._blocks, 2000), _MOST_MUTATIONS)
        temperature = self._temperature(progress, 1 - self._plain**2 / 2)
        random = np.random.default_rng([self._search.seed, generation])
        cuts = [cut_regions(task, parent.route, regions, random) for parent in parents]
        hurry = self._signal_at(1)
        jobs = [
            (region, int(mutations / regions), temperature, self._stream(generation, slot), hurry)
            for slot, region in enumerate(region for cut in cuts for region in cut)
        ]
        mutants = self._workers.map(mutate_region, jobs)
        children = []
        for parent, cut in zip(parents, cuts, strict=True):
            route = join_mutants(parent.route, list(islice(mutants, len(cut))))
            children.append(Individual(route, parent.weights, estimated_ticks(task, route)))
        self._survive(children)

    def _regions(self) -> int:
        return max(round(self._blocks / self._settings.region_blocks), 1)
