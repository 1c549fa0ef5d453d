"""What the search loop, checkpoints and experiments need of a tree engine."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from turtlegp.evolution.trees.threads import Threads
from turtlegp.language.tree import Node


@dataclass(frozen=True)
class Score:
    """Of the best program so far."""

    dice: float
    nodes: int
    actions: int


class Engine(Protocol):
    default_generations: int

    def compile(self) -> None:
        """Make the kernels ready without changing the state, so that the clock misses that."""

    def advance(self, generation: int, threads: Threads) -> bool:
        """Breed and score a generation, number 0 from nothing. True if the best has changed."""

    def state(self) -> dict[str, np.ndarray]:
        """The arrays that the next generation depends on. Writing to them restores a state."""

    def best_score(self) -> Score: ...

    def best_tree(self) -> Node: ...
