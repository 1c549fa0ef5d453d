"""The generations of one turtle's search.

Routes for plain cubes are bred. Others are melted, if there is time to let them cool: that finds
their order and their loads. Either way the best are then annealed region by region.
"""

from collections.abc import Callable
from itertools import islice

import numpy as np

from turtlegp.evolution.cluster import LocalSignal, Workers
from turtlegp.evolution.routes.annealing import mutate_region
from turtlegp.evolution.routes.genes import mutated, situations
from turtlegp.evolution.routes.individuals import Effort, Individual, make_child, make_seed
from turtlegp.evolution.routes.regions import cut_regions, join_mutants
from turtlegp.evolution.routes.run import Run
from turtlegp.evolution.routes.settings import RoutesSettings
from turtlegp.evolution.routes.trips import (
    NO_LEEWAY,
    OVERDRAFT,
    Leeway,
    fits,
    leeway_at,
    longest_trip_of,
    within_slots,
)
from turtlegp.evolution.search import Search
from turtlegp.planning.playback import estimated_ticks
from turtlegp.planning.records import NONE, Route, Task
from turtlegp.planning.routes import without_empty_trips

_BLOCKS_IN_POPULATION = 16_000
_MOST_PAIRS = 4
_BLOCKS_IN_ANNEALING = 1500
_FIRST_WIDTH = 32
_WIDTH_PER_MUTATION = 32  # a child's growth then takes about as long as its mutations
_MOST_MUTATIONS = 400_000  # in one generation, so that even a huge target reports and cools
_LEAST_MUTATIONS = 500
_OVERTIME = 0.1  # of the budget, by which breeding may run over its share

_MELTED = 0.75  # of the annealing
_INTO_THE_RESERVE = 1.2  # times the longest trip that a seed may make
_DEAREST_SPLIT = 1.05  # times the ticks of the route that does not fit
# A *heat* is a share of the first temperature.
_LEAST_HEAT_TO_MELT = 0.12
_HEAT_WITH_ONE_LOAD, _HEAT_OF_A_SEED, _HEAT_OF_A_BRED_ROUTE = 0.3, 0.06, 0.045
_NEVER_BEST = 1 << 60  # the ticks of a route that does not fit the slots or the tank


class SingleRun(Run[Individual]):
    def __init__(
        self, task: Task, search: Search, settings: RoutesSettings, workers: Workers
    ) -> None:
        super().__init__(search, settings, workers)
        self._task, self._blocks = task, len(task.pieces)
        pairs = min(max(_BLOCKS_IN_POPULATION // self._blocks // 2, 1), _MOST_PAIRS)
        self._size = settings.population or 2 * pairs
        self._survive(self._seeds(task, self._size))
        self._finalists = min(max(_BLOCKS_IN_ANNEALING // self._blocks // 2 * 2, 1), self._size)
        self._entrants = settings.population or min(2 * self._finalists, self._size)

        heat, mutations = self._pace(self._blocks, self._entrants)
        self._has_trips = np.count_nonzero(self.best.route.steps["chest"]) > 1
        is_plain = not (task.pieces["watched"] | (task.pieces["second_half"] != NONE)).any()
        self._melts = heat >= _LEAST_HEAT_TO_MELT and (self._has_trips or not is_plain)
        # Mutation does not count fuel, and melting soon merges trips.
        longest = longest_trip_of(self.best.route)
        self._melts &= 2 * longest < task.longest_trip
        self._longest_trip = max(_INTO_THE_RESERVE * task.longest_trip, longest)
        self._is_melted = False
        self._mutations, self._heat = settings.mutations, _HEAT_OF_A_SEED
        if self._melts:
            self._mutations = mutations
            self._heat = min(heat, 1.0 if self._has_trips else _HEAT_WITH_ONE_LOAD)
        elif is_plain and settings.breeding:
            self._breeding_share, self._heat = settings.breeding, _HEAT_OF_A_BRED_ROUTE
            self._traits = situations(task)

    def best_route(self) -> Route:
        super().best_route()
        if self._is_melted:  # it was stopped early
            for generation, progress in enumerate((_MELTED, 0.95), start=-3):
                self._anneal(generation, progress, LocalSignal())
        return without_empty_trips(self.best.route)

    def breed(self, generation: int) -> None:
        settings = self._settings
        random = np.random.default_rng([self._search.seed, generation])
        draws = self._stream(generation, -1)
        # Narrow beams first, so that a short search or a large target gets through a generation.
        width = min(_FIRST_WIDTH << min(generation, 16), settings.beam_width)
        mutations = min(width / _WIDTH_PER_MUTATION, settings.mutations) * self._blocks
        effort = Effort(width, int(mutations), self._regions(), settings.last_temperature)
        hurry = self._signal_at(min(self._breeding_share + _OVERTIME, 1))
        jobs = []
        for slot in range(max(self._size, 2)):
            parent = self._parent(draws)
            # A seed's reaches are not worth taking after.
            genes = mutated(parent.weights, random), parent.route if generation else None
            stream = self._stream(generation, slot)
            jobs.append((self._task, self._traits, *genes, effort, stream, hurry))
        children = [self._changed(one, one.route) for one in self._workers.map(make_child, jobs)]
        self._survive([*children, *self._population], self._size)

    def anneal(self, generation: int, progress: float) -> None:
        self._anneal(generation, progress, self._signal_at(1))

    def _anneal(self, generation: int, progress: float, hurry: Callable[[], bool]) -> None:
        is_melted = self._melts and progress < _MELTED
        leeway = leeway_at(progress) if is_melted and self._has_trips else NO_LEEWAY
        parents = self._parents(is_melted, leeway)
        # Borders would keep a melted route from finding its order.
        regions = 1 if is_melted else max(self._regions(), 2 if len(parents) == 1 else 1)
        regions += regions % 2 * (regions > 1)
        attempts = int(np.clip(self._mutations * self._blocks, _LEAST_MUTATIONS, _MOST_MUTATIONS))
        temperature = self._temperature(progress, self._heat)
        random = np.random.default_rng(self._stream(generation, -1))
        cuts = [cut_regions(self._task, p.route, regions, random, leeway) for p in parents]
        jobs = [
            (region, attempts // regions, temperature, self._stream(generation, slot), hurry)
            for slot, region in enumerate(region for cut in cuts for region in cut)
        ]
        mutants = self._workers.map(mutate_region, jobs)
        self._is_melted = is_melted
        self._survive(
            [
                self._changed(parent, join_mutants(parent.route, list(islice(mutants, len(cut)))))
                for parent, cut in zip(parents, cuts, strict=True)
            ]
        )

    def _parents(self, is_melted: bool, leeway: Leeway) -> list[Individual]:
        task, parents = self._task, self._population
        if leeway.fine and not self._is_melted:
            return self._seeds(task._replace(slots=task.slots + OVERDRAFT), self._entrants)
        if self._is_melted and not leeway.fine and parents[-1].ticks == _NEVER_BEST:
            parents = sorted(map(self._fitting, parents), key=lambda individual: individual.ticks)
        return parents[: self._entrants if is_melted else self._finalists]

    def _fitting(self, individual: Individual) -> Individual:
        """Where materials are well mixed, loads do not come apart again, and it starts anew."""
        most = _DEAREST_SPLIT * estimated_ticks(self._task, individual.route)
        route = within_slots(self._task, individual.route, most)
        return self._changed(individual, route) if route else self.best

    def _seeds(self, task: Task, count: int) -> list[Individual]:
        jobs = [(task, self._stream(-1, slot)) for slot in range(count)]
        return list(self._workers.map(make_seed, jobs))

    def _changed(self, individual: Individual, route: Route) -> Individual:
        task = self._task
        may_run = fits(task, route) and longest_trip_of(route) <= self._longest_trip
        ticks = estimated_ticks(task, route) if may_run else _NEVER_BEST
        return individual._replace(route=route, ticks=ticks)

    def _regions(self) -> int:
        return max(round(self._blocks / self._settings.region_blocks), 1)
