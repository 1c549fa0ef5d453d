"""The generation loop: breed whole routes, then anneal the best of them region by region."""

from dataclasses import replace
from itertools import islice

import numpy as np

from turtlegp.evolution.cluster import LocalSignal, Workers, workers
from turtlegp.evolution.routes.annealing import mutate_region
from turtlegp.evolution.routes.crossover import Parents
from turtlegp.evolution.routes.genes import inherit_weights, situations
from turtlegp.evolution.routes.individuals import (
    Effort,
    Individual,
    compile_kernels,
    make_child,
    make_seed,
)
from turtlegp.evolution.routes.regions import cut_regions, join_mutants
from turtlegp.evolution.routes.settings import RoutesSettings
from turtlegp.evolution.search import Progress, Search
from turtlegp.evolution.selection import tournament
from turtlegp.language.program import Program
from turtlegp.planning.plan import Plan
from turtlegp.planning.playback import estimated_ticks
from turtlegp.planning.records import PLAIN, Route, Task
from turtlegp.planning.routes import without_empty_trips
from turtlegp.randomness import new_stream
from turtlegp.text import game_time

# Nothing here may depend on the number of threads, or a seed's result would.
_BLOCKS_IN_POPULATION = 16_000
_MOST_PAIRS = 4
_BLOCKS_IN_ANNEALING = 1500
_FIRST_WIDTH = 32
_WIDTH_PER_MUTATION = 32  # a child's growth then takes about as long as its mutations
_MOST_MUTATIONS = 400_000  # in one generation, so that even a huge target reports and cools
_OVERTIME = 0.1  # of the budget, by which breeding may run over its share
_TOURNAMENT = 2, 0.9  # entrants, and the better one's chance


def evolve(
    plan: Plan, search: Search, settings: RoutesSettings | None = None, cluster: str | None = None
) -> Program:
    """Each tour gets a share of the seconds by its size, and all of the generations."""
    sizes = [len(tour.task.pieces) for tour in plan.tours]
    progress = _Progress(search, sizes)
    with workers(search, cluster) as pool:
        runs = [
            _Run(tour.task, progress.search_of(number), settings or RoutesSettings(), pool)
            for number, tour in enumerate(plan.tours)
        ]
        progress.start([run.best.ticks for run in runs])
        if runs and 0 not in (search.seconds, search.generations) and not search.stop.is_set():
            pool.warm_up(compile_kernels)
        return plan.program([run.best_route() for run in runs])


class _Progress:
    """Reports the searches of all tours as one."""

    def __init__(self, search: Search, sizes: list[int]) -> None:
        self._search, self._shares = search, [size / sum(sizes) for size in sizes]
        self._ticks: list[float] = []
        self._generation = -1

    def search_of(self, tour: int) -> Search:
        def report(own: Progress) -> None:
            self._ticks[tour] = own.best
            self._generation += 1
            self._report(sum(self._shares[:tour]) + own.fraction * self._shares[tour])

        seconds = self._search.seconds
        return replace(
            self._search, seconds=seconds and seconds * self._shares[tour], on_progress=report
        )

    def start(self, ticks: list[int]) -> None:
        self._ticks = [*ticks]
        self._report(0.0)

    def _report(self, fraction: float) -> None:
        best = sum(self._ticks)
        self._search.on_progress(
            Progress(self._generation, fraction, best, f"best {game_time(best)}")
        )


class _Run:
    def __init__(
        self, task: Task, search: Search, settings: RoutesSettings, workers: Workers
    ) -> None:
        self._task, self._search, self._settings, self._workers = task, search, settings, workers
        self._blocks = len(task.pieces)
        pairs = min(max(_BLOCKS_IN_POPULATION // self._blocks // 2, 1), _MOST_PAIRS)
        self._size = settings.population or 2 * pairs
        # Growth is weakest, and annealing gains the most, where many pieces need a certain pose.
        plain = float(np.mean(task.pieces["table"] == PLAIN))
        self._breeding_share = settings.breeding * plain
        self._first_temperature = settings.first_temperature * (1 - plain**2 / 2)
        self._population = self._fittest(
            list(workers.map(make_seed, [(task, self._stream(-1, n)) for n in range(self._size)]))
        )
        self.best = self._population[0]
        self._traits = situations(task)

    def best_route(self) -> Route:
        for generation in self._search.each_generation():
            spent, breeding = self._search.fraction_spent(generation), self._breeding_share
            if spent < breeding:
                self.breed(generation)
            else:
                self.anneal(generation, (spent - breeding) / (1 - breeding or 1))
            self._search.report(generation, self.best.ticks, "")
        return without_empty_trips(self.best.route)

    def breed(self, generation: int) -> None:
        """Children of tournament winners compete with their elders, so the best always survive."""
        settings, population = self._settings, self._population
        random = np.random.default_rng([self._search.seed, generation])
        draws = self._stream(generation, -1)
        scores = -np.array([individual.ticks for individual in population], float)

        def parents() -> Parents:
            mother = father = tournament(scores, *_TOURNAMENT, draws)
            if settings.crossover and len(population) > 1:
                father = tournament(np.delete(scores, mother), *_TOURNAMENT, draws)
                father += father >= mother
            weights = inherit_weights(
                population[mother].weights, population[father].weights, random
            )
            return Parents(weights, population[mother].route, population[father].route)

        # Narrow beams first, so that a short search or a large target gets through a generation.
        width = min(_FIRST_WIDTH << min(generation, 16), settings.beam_width)
        mutations = min(width / _WIDTH_PER_MUTATION, settings.mutations) * self._blocks
        effort = Effort(width, int(mutations), self._regions(), settings.last_temperature)
        hurry = self._signal_at(min(self._breeding_share + _OVERTIME, 1))
        jobs = [
            (self._task, self._traits, parents(), effort, self._stream(generation, slot), hurry)
            for slot in range(max(self._size, 2))
        ]
        children = list(self._workers.map(make_child, jobs))
        self._population = self._fittest(children + population)[: self._size]
        self.best = self._population[0]

    def anneal(self, generation: int, progress: float) -> None:
        """Mutants replace their parents even when worse; the best route so far is kept aside."""
        settings, task = self._settings, self._task
        parents = self._population[: max(_BLOCKS_IN_ANNEALING // self._blocks // 2 * 2, 1)]
        regions = max(self._regions(), 2 if len(parents) == 1 else 1)
        regions += regions % 2 * (regions > 1)
        mutations = min(max(settings.mutations * self._blocks, 2000), _MOST_MUTATIONS)
        cooling = settings.last_temperature - self._first_temperature
        temperature = self._first_temperature + cooling * progress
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
        self._population = self._fittest(children)
        self.best = self._fittest([self.best, *children])[0]

    def _regions(self) -> int:
        return max(round(self._blocks / self._settings.region_blocks), 1)

    def _stream(self, generation: int, slot: int) -> np.ndarray:
        return new_stream(self._search.seed, generation, slot)

    def _signal_at(self, share: float) -> LocalSignal:
        """Raised by Ctrl+C, or once that share of the seconds is spent."""
        search = self._search
        return LocalSignal(lambda: search.stop.is_set() or search.fraction_spent(0) >= share)

    @staticmethod
    def _fittest(individuals: list[Individual]) -> list[Individual]:
        return sorted(individuals, key=lambda individual: individual.ticks)
