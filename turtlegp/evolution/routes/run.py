"""The generation loop: first breed whole routes, then anneal the best of them."""

from abc import ABC, abstractmethod
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from turtlegp.evolution.cluster import LocalSignal, Workers
from turtlegp.evolution.routes.settings import RoutesSettings
from turtlegp.evolution.search import Search
from turtlegp.evolution.selection import tournament
from turtlegp.randomness import new_stream

_TOURNAMENT = 2, 0.9  # entrants, and the better one's chance
_FALL = 2.5
_QUENCH = 10
_MUTATIONS_A_SECOND = 80_000  # on one core; only its order of magnitude matters
_TRIES_FOR_FULL_HEAT = 200  # mutations for each block, over the whole search
_GENERATIONS_TO_COOL, _GENERATIONS_BY_THE_CLOCK = 12, 40


class _Scored(Protocol):
    @property
    def route(self) -> Any: ...

    @property
    def ticks(self) -> int: ...


_Individual = TypeVar("_Individual", bound=_Scored)


class Run(ABC, Generic[_Individual]):
    """Nothing in a run may depend on the number of threads, or a seed's result would."""

    best: _Individual

    def __init__(self, search: Search, settings: RoutesSettings, workers: Workers) -> None:
        self._search, self._settings, self._workers = search, settings, workers
        self._breeding_share = 0.0
        self._population: list[_Individual] = []  # the fittest first

    def best_route(self) -> Any:
        for generation in self._search.each_generation():
            spent, breeding = self._search.fraction_spent(generation), self._breeding_share
            if spent < breeding:
                self.breed(generation)
            else:
                self.anneal(generation, (spent - breeding) / (1 - breeding or 1))
            self._search.report(generation, self.best.ticks, "")
        return self.best.route

    def breed(self, generation: int) -> None:
        """Children of tournament winners compete with their elders, so the best always survive."""
        raise NotImplementedError("a run that takes a share for breeding must say how it breeds")

    @abstractmethod
    def anneal(self, generation: int, progress: float) -> None:
        """Mutants replace their parents even when worse; the best route so far is kept aside."""

    def _survive(self, individuals: list[_Individual], most: int | None = None) -> None:
        is_first = not self._population
        self._population = sorted(individuals, key=lambda individual: individual.ticks)[:most]
        if is_first or self._population[0].ticks < self.best.ticks:
            self.best = self._population[0]

    def _parent(self, draws: np.ndarray) -> _Individual:
        scores = -np.array([individual.ticks for individual in self._population], float)
        return self._population[tournament(scores, *_TOURNAMENT, draws)]

    def _pace(self, blocks: int, routes: int) -> tuple[float, float]:
        """The heat that the routes have time to cool from, and mutations a block a generation.

        Only a search by the clock, which does not repeat anyway, asks for the threads.
        """
        search, mutations, tries = self._search, self._settings.mutations, np.inf
        if search.generations is not None:
            tries = (search.generations >= _GENERATIONS_TO_COOL) * search.generations * mutations
        if search.seconds is not None:
            seconds = search.seconds * min(search.threads / routes, 1)
            tries = min(tries, seconds * _MUTATIONS_A_SECOND / blocks)
        if search.generations is None:
            mutations = min(mutations, tries / _GENERATIONS_BY_THE_CLOCK)
        return tries / _TRIES_FOR_FULL_HEAT, mutations

    def _temperature(self, progress: float, heat: float) -> float:
        """It starts at `heat` times the setting, and falls fast at first.

        The very end is colder still, to save single ticks.
        """
        last = self._settings.last_temperature
        first = max(heat * self._settings.first_temperature, last)
        quench = min(_QUENCH * (1.01 - progress), 1)
        return quench * (last + (first - last) * (1 - progress) ** _FALL)

    def _stream(self, generation: int, slot: int) -> np.ndarray:
        return new_stream(self._search.seed, generation, slot)

    def _signal_at(self, share: float) -> LocalSignal:
        """Raised by Ctrl+C, or once that share of the seconds is spent."""
        search = self._search
        return LocalSignal(lambda: search.stop.is_set() or search.fraction_spent(0) >= share)
