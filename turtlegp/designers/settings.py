"""The settings of the three designers."""

from dataclasses import dataclass

from turtlegp.designers.tree.species import SPECIES
from turtlegp.errors import InputError
from turtlegp.evolution.settings import Settings, setting

_POPULATION = "Individuals in a generation"


@dataclass(frozen=True)
class PlantSettings(Settings):
    population: int = setting(40, _POPULATION, 4, 10_000)
    iterations: int = setting(3, "Times that the axiom is rewritten", 1, 8)
    inner: int = setting(11, "Side of the cube that leaves should avoid", 1, 125)
    outer: int = setting(27, "Side of the cube that the plant must stay in", 5, 129)
    pressure: float = setting(4.0, "Exponent on fitness when parents are drawn", 0, 20)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.outer < self.inner + 4:
            raise InputError(
                f"The setting outer is {self.outer}, which leaves no room around inner, "
                f"{self.inner}; make it at least 4 more."
            )


@dataclass(frozen=True)
class TreeSettings(Settings):
    population: int = setting(30, _POPULATION, 2, 10_000)
    species: str = setting("oak", "The kind of tree", choices=tuple(SPECIES))
    cost: float = setting(1.0, "What growth costs: the more, the smaller and barer the tree", 0, 10)
    length: float = setting(8.0, "The s of the axiom X(s), in blocks", 3, 30)
    tournament: int = setting(3, "Entrants in a tournament", 1, 100)
    mutation: float = setting(0.3, "Chance that a gene of a child is nudged", 0, 1)


@dataclass(frozen=True)
class LevelSettings(Settings):
    population: int = setting(100, _POPULATION, 8, 10_000)
    width: int = setting(64, "Length of the course, in blocks", 16, 400)
    difficulty: int = setting(3, "How many jumps, pits and enemies there are", 1, 5)
    genes: int = setting(4, "Genes of a child that may mutate, in the grid encoding", 0, 100)
