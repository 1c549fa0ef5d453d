"""One turtle's search from so hot that its routes dissolve, which finds their order and loads."""

from collections.abc import Callable
from typing import Any

from turtlegp.evolution.cluster import LocalSignal
from turtlegp.evolution.routes.individuals import Individual
from turtlegp.evolution.routes.single_run import NEVER_BEST, SingleRun, has_only_cubes
from turtlegp.evolution.routes.trips import NO_LEEWAY, leeway_at, longest_trip_of, within_slots
from turtlegp.planning.playback import estimated_ticks

_MELTED = 0.75  # of the annealing
_DEAREST_SPLIT = 1.05  # times the ticks of the route that does not fit
_LEAST_HEAT, _HEAT_WITH_ONE_LOAD = 0.12, 0.3


class MeltedRun(SingleRun):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._entrants = self._settings.population or min(2 * self._finalists, self._size)
        self._has_trips = int(self.best.route.steps["chest"].sum()) > 1
        heat, self._mutations = self._pace(self._blocks, self._entrants)
        self._heat = min(heat, 1.0 if self._has_trips else _HEAT_WITH_ONE_LOAD)
        self._is_melted = False

    @property
    def pays(self) -> bool:
        """There must be time to cool. Mutation does not count fuel, and heat soon merges trips."""
        has_fuel = 2 * longest_trip_of(self.best.route) < self._task.longest_trip
        has_order_to_find = self._has_trips or not has_only_cubes(self._task)
        return self._heat >= _LEAST_HEAT and has_fuel and has_order_to_find

    def _finish(self) -> None:
        if self._is_melted:  # it was stopped early
            for generation, progress in enumerate((_MELTED, 0.95), start=-3):
                self._anneal(generation, progress, LocalSignal())

    def _anneal(self, generation: int, progress: float, hurry: Callable[[], bool]) -> None:
        leeway = leeway_at(progress) if self._has_trips else NO_LEEWAY
        if self._is_melted and not leeway.fine and self._population[-1].ticks == NEVER_BEST:
            self._survive([*map(self._fitting, self._population)])
        self._is_melted = progress < _MELTED
        if self._is_melted:
            # In one region, as borders would keep it from finding its order.
            self._mutate(self._population[: self._entrants], 1, generation, progress, hurry, leeway)
        else:
            super()._anneal(generation, progress, hurry)

    def _fitting(self, individual: Individual) -> Individual:
        """Where materials are well mixed, loads do not come apart again, and it starts anew."""
        most = _DEAREST_SPLIT * estimated_ticks(self._task, individual.route)
        route = within_slots(self._task, individual.route, most)
        return self._scored(route) if route else self.best
