"""A swarm's task and route."""

from typing import NamedTuple

import numpy as np

from turtlegp.language.tree import Op
from turtlegp.planning.records import Route, Task
from turtlegp.site.site import Site


class SwarmTask(NamedTuple):
    task: Task
    homes: np.ndarray  # int64 [turtles, 3]; the first is the task's, and the way to the chest

    @classmethod
    def on(cls, site: Site, task: Task) -> "SwarmTask":
        return cls(task, np.array([home.cell for home in site.homes], np.int64) - task.corner)

    @property
    def is_backwards(self) -> bool:
        return bool((self.task.pieces["op"] == Op.PLACE).any())


class SwarmRoute(NamedTuple):
    """A turtle's first step is where it starts. Turtles end on the homes, in any order."""

    steps: np.ndarray  # STEP_RECORD
    owners: np.ndarray  # int32 [pieces]
    turtles: np.ndarray  # int8 [steps]

    @property
    def route(self) -> Route:
        return Route(self.steps, self.owners)

    def in_order(self, order: np.ndarray) -> "SwarmRoute":
        places = np.empty(len(order), np.int32)
        places[order] = np.arange(len(order))
        return SwarmRoute(self.steps.take(order), places[self.owners], self.turtles[order])

    def trips(self) -> np.ndarray:
        """For each step, the load that its onward link uses. No two turtles share a number."""
        order = np.argsort(self.turtles, kind="stable")
        trips = np.empty(len(order), np.int32)
        trips[order] = np.cumsum(self.steps["chest"][order]) + self.turtles[order]
        return trips
