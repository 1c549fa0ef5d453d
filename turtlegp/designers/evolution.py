"""The generational loop that every designer runs in."""

import heapq
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Generic, Protocol, TypeVar

import numpy as np

from turtlegp.evolution.search import Search
from turtlegp.evolution.selection import fitness_wheel, spin, tournament
from turtlegp.structures.structure import Structure

Genome = TypeVar("Genome")

_REMEMBERED = 2000
_COMPARED = 60


@dataclass(frozen=True)
class Specimen:
    structure: Structure
    text: str  # the rules, the genes or the grid that it came from


class Designer(Protocol[Genome]):
    population: int

    def random_genome(self, random: Random) -> Genome: ...

    def fitness(self, genome: Genome) -> float:
        """Higher is better."""

    def breed(self, genomes: Sequence[Genome], scores: np.ndarray, random: Random) -> list[Genome]:
        """The next generation, which includes the best of this one."""

    def specimen(self, genome: Genome) -> Specimen: ...


@dataclass(frozen=True)
class Lineage(Generic[Genome]):
    champions: list[Genome]  # the best of each generation
    history: list[float]  # and their fitness
    evaluations: int
    fittest: dict[float, Genome]  # one genome for each of the best scores of the whole run


def evolve(designer: Designer[Genome], search: Search) -> Lineage[Genome]:
    """The first generation is random, and is judged however small the budget."""
    random = Random(search.seed)
    genomes = [designer.random_genome(random) for _ in range(designer.population)]
    scores = np.ones(len(genomes))
    _compile(scores)
    champions, history = [], []
    fittest: dict[float, Genome] = {}
    for generation in itertools.chain([0], search.each_generation(first=1)):
        if generation:
            genomes = designer.breed(genomes, scores, random)
        scores = np.array([designer.fitness(genome) for genome in genomes], np.float64)
        champions.append(genomes[scores.argmax()])
        history.append(float(scores.max()))
        fittest |= zip(scores.tolist(), genomes, strict=True)
        fittest = {score: fittest[score] for score in heapq.nlargest(_REMEMBERED, fittest)}
        search.report(generation, history[-1], f"best {history[-1]:.4g}")
    return Lineage(champions, history, len(history) * designer.population, fittest)


def _compile(scores: np.ndarray) -> None:
    """Before the clock starts."""
    stream = stream_from(Random(0))
    tournament(scores, 1, 1.0, stream)
    spin(fitness_wheel(scores, 1.0), stream)


def varied(
    designer: Designer[Genome], lineage: Lineage[Genome], count: int, worst: float = 0.85
) -> list[Genome]:
    """The champion, then each time the good design that is least like any before it.

    Good is at least `worst` times the champion's fitness, or else among the `count` best.
    """
    if count == 1:
        return lineage.champions[-1:]
    best, ranked = lineage.history[-1], list(lineage.fittest.items())
    good = max(count, sum(score >= best - (1 - worst) * abs(best) for score, _ in ranked))
    others = [genome for _, genome in ranked[1 : good : 1 + good // (_COMPARED + 2 * count)]]
    genomes = [lineage.champions[-1], *others]
    shapes = [designer.specimen(genome).structure for genome in genomes]
    chosen, nearest = [0], np.zeros(len(shapes))
    while len(chosen) < count:
        nearest = np.maximum(nearest, [likeness(shape, shapes[chosen[-1]]) for shape in shapes])
        if nearest.min() == 1:
            break
        chosen.append(int(nearest.argmin()))
    return [genomes[index] for index in chosen]


def likeness(first: Structure, second: Structure) -> float:
    """The Dice coefficient of two shapes that stand centred on the same spot."""
    box = np.maximum(first.size, second.size)

    def centred(structure: Structure) -> np.ndarray:
        spare = box - structure.size
        before = spare // 2 * (1, 0, 1)
        return np.pad(structure.cells != 0, list(zip(before, spare - before, strict=True)))

    shared = int((centred(first) & centred(second)).sum())
    return 2 * shared / (first.block_count + second.block_count)


def elites(genomes: Sequence[Genome], scores: np.ndarray, count: int) -> list[Genome]:
    return [genomes[index] for index in np.argsort(-scores, kind="stable")[:count]]


def stream_from(random: Random) -> np.ndarray:
    """A random stream for the selection kernels."""
    return np.array([random.getrandbits(64)], np.uint64)
