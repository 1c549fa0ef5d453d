"""One turtle's search for plain cubes, whose routes are bred before they are annealed."""

from typing import Any

import numpy as np

from turtlegp.evolution.routes.genes import first_weights, mutated, situations
from turtlegp.evolution.routes.individuals import Effort, make_child
from turtlegp.evolution.routes.single_run import SingleRun

_FIRST_WIDTH = 32
_WIDTH_PER_MUTATION = 32  # a child's growth then takes about as long as its mutations
_OVERTIME = 0.1  # of the budget, by which breeding may run over its share
_HEAT_OF_A_BRED_ROUTE = 0.045


class BredRun(SingleRun):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._breeding_share, self._heat = self._settings.breeding, _HEAT_OF_A_BRED_ROUTE
        self._traits, self._first_weights = situations(self._task), first_weights(self._task)

    def breed(self, generation: int) -> None:
        settings = self._settings
        random = np.random.default_rng([self._search.seed, generation])
        draws = self._stream(generation, -1)
        # Narrow beams first, so that a short search or a large target gets through a generation.
        width = min(_FIRST_WIDTH << min(generation, 16), settings.beam_width)
        mutations = min(width / _WIDTH_PER_MUTATION, settings.mutations) * self._blocks
        effort = Effort(width, int(mutations), self._regions(), settings.last_temperature)
        hurry = self._signal_at(min(self._breeding_share + _OVERTIME, 1))
        jobs, genes = [], []
        for slot in range(max(self._size, 2)):
            parent = self._parent(draws)
            genes.append(mutated(parent.weights or self._first_weights, random))
            model = parent.route if generation else None  # a seed is not worth taking after
            stream = self._stream(generation, slot)
            jobs.append((self._task, self._traits, genes[-1], model, effort, stream, hurry))
        children = [
            self._scored(route)._replace(weights=weights)
            for route, weights in zip(self._workers.map(make_child, jobs), genes, strict=True)
        ]
        self._survive([*children, *self._population], self._size)
