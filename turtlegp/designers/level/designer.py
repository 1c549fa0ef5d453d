"""Evolves courses in either encoding, by a pairwise tournament and five elites."""

from collections.abc import Sequence
from random import Random
from typing import Any, Literal

import numpy as np

from turtlegp.designers.evolution import Specimen, elites
from turtlegp.designers.level import tiles
from turtlegp.designers.level.elements import ElementEncoding
from turtlegp.designers.level.fitness import made_solvable
from turtlegp.designers.level.grid import GridEncoding
from turtlegp.designers.settings import LevelSettings

ELITES = 5


class LevelDesigner:
    def __init__(self, settings: LevelSettings, encoding: Literal["grid", "elements"]) -> None:
        self.population = settings.population
        self._encoding = (
            GridEncoding(settings.width, settings.genes, settings.difficulty)
            if encoding == "grid"
            else ElementEncoding(settings.width, settings.difficulty)
        )

    def random_genome(self, random: Random) -> Any:
        return self._encoding.random_genome(random)

    def fitness(self, genome: Any) -> float:
        return self._encoding.fitness(genome)

    def breed(self, genomes: Sequence[Any], scores: np.ndarray, random: Random) -> list[Any]:
        winners: list[Any] = [genomes[index] for index in pairwise_winners(scores, random)]
        children = elites(genomes, scores, ELITES)
        while len(children) < self.population:
            first, second = random.sample(winners, 2)
            twins: tuple[Any, Any] = self._encoding.crossed(first, second, random)
            children += (self._encoding.mutated(child, random) for child in twins)
        return children[: self.population]

    def specimen(self, genome: Any) -> Specimen:
        course = made_solvable(self._encoding.course(genome))
        return Specimen(tiles.as_structure(course), tiles.as_text(course))


def pairwise_winners(scores: np.ndarray, random: Random) -> list[int]:
    """Everyone meets one other, so half of them win. The odd one out has a bye."""
    order = random.sample(range(len(scores)), len(scores))
    return [max(order[at : at + 2], key=scores.item) for at in range(0, len(order), 2)]
