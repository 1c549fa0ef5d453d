"""Evolves the axiom and the rules of an L-system together."""

from collections.abc import Sequence
from random import Random

import numpy as np

from turtlegp.designers.evolution import Specimen, elites, stream_from
from turtlegp.designers.plant.expressions import Term, term_count
from turtlegp.designers.plant.grammar import pattern_pool
from turtlegp.designers.plant.growth import LSystem, Skeleton, interpret
from turtlegp.designers.plant.habitats import Cubes, Likeness
from turtlegp.designers.plant.materials import Materials
from turtlegp.designers.plant.operators import MOST_TERMS, Birth, Breeder
from turtlegp.designers.settings import PlantSettings
from turtlegp.evolution.selection import fitness_wheel, spin
from turtlegp.structures.structure import Structure

_ELITES = 2


class PlantDesigner:
    def __init__(
        self,
        settings: PlantSettings,
        like: Structure | None = None,
        materials: Materials | None = None,
    ) -> None:
        self.materials = materials or Materials.named()
        self.population = settings.population
        self._settings = settings
        habitat = Cubes(settings.inner, settings.outer) if like is None else Likeness(like)
        self._habitat = habitat
        self._breeder = Breeder(
            pattern_pool(habitat.steepest_bend, habitat.leaf_sizes, habitat.needs_stalk)
        )
        # For the children of the last generation: place, birth, and the parent's fitness.
        self._on_trial: list[tuple[int, Birth, float]] = []

    def random_genome(self, random: Random) -> Term:
        while True:
            genome = self._breeder.pool.generate("LSystem", random, [])
            if term_count(genome) <= MOST_TERMS:
                return genome

    def fitness(self, genome: Term) -> float:
        system = LSystem.decode(genome)
        return self._habitat.fitness(self._grown(system), system.leaf_size)

    def breed(self, genomes: Sequence[Term], scores: np.ndarray, random: Random) -> list[Term]:
        for place, past, parents_score in self._on_trial:
            self._breeder.credit(past, succeeded=scores[place] > parents_score)
        self._on_trial = []

        wheel, stream = fitness_wheel(scores, self._settings.pressure), stream_from(random)
        children = elites(genomes, scores, _ELITES)
        while len(children) < self.population:
            chosen = spin(wheel, stream)
            child, birth = self._breeder.child(
                genomes[chosen], lambda: genomes[spin(wheel, stream)], random
            )
            if birth:
                self._on_trial.append((len(children), birth, scores[chosen]))
            children.append(child)
        return children

    def child(self, parent: Term, mates: Sequence[Term], random: Random) -> Term:
        """One that no fitness will judge, so no rank learns from it."""
        return self._breeder.child(parent, lambda: random.choice(mates), random)[0]

    def specimen(self, genome: Term) -> Specimen:
        system = LSystem.decode(genome)
        plant = self._habitat.structure(self._grown(system), system.leaf_size, self.materials)
        return Specimen(plant, str(system))

    def _grown(self, system: LSystem) -> Skeleton:
        return interpret(system.word(self._settings.iterations), self._habitat.step)
