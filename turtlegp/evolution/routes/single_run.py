"""The generations of one turtle's search: its best routes are annealed region by region."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from turtlegp.evolution.cluster import Workers
from turtlegp.evolution.routes.annealing import mutate_region
from turtlegp.evolution.routes.individuals import Individual, make_seed
from turtlegp.evolution.routes.regions import cut_regions, join_mutants
from turtlegp.evolution.routes.run import Run
from turtlegp.evolution.routes.settings import RoutesSettings
from turtlegp.evolution.routes.trips import NO_LEEWAY, Leeway, fits, longest_trip_of
from turtlegp.evolution.search import Search
from turtlegp.planning.playback import estimated_ticks
from turtlegp.planning.records import NONE, Route, Task
from turtlegp.planning.routes import without_empty_trips
from turtlegp.randomness import new_stream

NEVER_BEST = 1 << 60  # the ticks of a route that does not fit the slots or the tank
_BLOCKS_IN_POPULATION = 16_000
_MOST_PAIRS = 4
_BLOCKS_IN_ANNEALING = 1500
_MOST_MUTATIONS = 400_000  # in one generation, so that even a huge target reports and cools
_LEAST_MUTATIONS = 500
_INTO_THE_RESERVE = 1.2  # times the longest trip that a seed may make
_HEAT_OF_A_SEED = 0.06


def seeds_for(
    task: Task, search: Search, settings: RoutesSettings, workers: Workers
) -> list[Individual]:
    pairs = min(max(_BLOCKS_IN_POPULATION // len(task.pieces) // 2, 1), _MOST_PAIRS)
    slots = range(settings.population or 2 * pairs)
    return list(workers.map(make_seed, [(task, new_stream(search.seed, -1, n)) for n in slots]))


def has_only_cubes(task: Task) -> bool:
    """Whether its pieces are cubes that may be placed in any order."""
    return not (task.pieces["watched"] | (task.pieces["second_half"] != NONE)).any()


class SingleRun(Run[Individual]):
    def __init__(
        self,
        task: Task,
        seeds: list[Individual],
        search: Search,
        settings: RoutesSettings,
        workers: Workers,
    ) -> None:
        super().__init__(search, settings, workers)
        self._task, self._blocks, self._size = task, len(task.pieces), len(seeds)
        self._survive(seeds)
        self._finalists = min(max(_BLOCKS_IN_ANNEALING // self._blocks // 2 * 2, 1), self._size)
        longest = longest_trip_of(self.best.route)
        self._longest_trip = max(_INTO_THE_RESERVE * task.longest_trip, longest)
        self._mutations, self._heat = settings.mutations, _HEAT_OF_A_SEED

    def best_route(self) -> Route:
        super().best_route()
        self._finish()
        return without_empty_trips(self.best.route)

    def _finish(self) -> None:
        """What must still be done once the budget is spent."""

    def anneal(self, generation: int, progress: float) -> None:
        self._anneal(generation, progress, self._signal_at(1))

    def _anneal(self, generation: int, progress: float, hurry: Callable[[], bool]) -> None:
        parents = self._population[: self._finalists]
        regions = max(self._regions(), 2 if len(parents) == 1 else 1)
        self._mutate(parents, regions + regions % 2 * (regions > 1), generation, progress, hurry)

    def _mutate(
        self,
        parents: list[Individual],
        regions: int,
        generation: int,
        progress: float,
        hurry: Callable[[], bool],
        leeway: Leeway = NO_LEEWAY,
    ) -> None:
        attempts = int(np.clip(self._mutations * self._blocks, _LEAST_MUTATIONS, _MOST_MUTATIONS))
        temperature = self._temperature(progress, self._heat)
        random = np.random.default_rng(self._stream(generation, -1))
        cuts = [[*cut_regions(self._task, p.route, regions, random, leeway)] for p in parents]
        jobs = [
            (region, attempts // regions, temperature, self._stream(generation, slot), hurry)
            for slot, region in enumerate(region for cut in cuts for region in cut)
        ]
        mutants = self._workers.map(mutate_region, jobs)
        self._survive(
            [
                self._scored(join_mutants(parent.route, list(islice(mutants, len(cut)))))
                for parent, cut in zip(parents, cuts, strict=True)
            ]
        )

    def _scored(self, route: Route) -> Individual:
        may_run = fits(self._task, route) and longest_trip_of(route) <= self._longest_trip
        return Individual(route, estimated_ticks(self._task, route) if may_run else NEVER_BEST)

    def _regions(self) -> int:
        return max(round(self._blocks / self._settings.region_blocks), 1)
