"""The design-element encoding: a list of holes, platforms, stairs and so on, left to right."""

from random import Random
from typing import NamedTuple

import numpy as np

from turtlegp.designers.level import tiles
from turtlegp.designers.level.fitness import course_fitness
from turtlegp.designers.level.tiles import FLOOR, FRAME, HEIGHT

MUTATION = 0.2

# Each kind's properties beside its column, with their least and greatest values, in drawing order.
_ROW = (FLOOR + 2, HEIGHT - 4)
PROPERTIES: dict[str, dict[str, tuple[int, int]]] = {
    "hole": {"width": (1, 3)},
    "platform": {"width": (2, 5), "row": (FLOOR, HEIGHT - 5), "breakable": (0, 1)},
    "stairs": {"height": (1, 3), "rising": (0, 1)},
    "block": {"row": _ROW, "breakable": (0, 1)},
    "question": {"row": (FLOOR + 3, HEIGHT - 3), "power_up": (0, 1)},
    "coin": {"row": _ROW},
    "pipe": {"height": (1, 2)},
    "enemy": {},
}
_KINDS = tuple(PROPERTIES)


class Element(NamedTuple):
    column: int
    kind: str
    values: tuple[int, ...]  # in the order of PROPERTIES


Genome = tuple[Element, ...]


class ElementEncoding:
    def __init__(self, width: int, difficulty: int = 3) -> None:
        self._width, self._difficulty = width, difficulty
        self._columns = (FRAME, width - FRAME - 1)

    def random_genome(self, random: Random) -> Genome:
        weights = [self._difficulty / 2 if kind in ("hole", "enemy") else 1 for kind in _KINDS]
        kinds = random.choices(
            _KINDS, weights, k=random.randint(self._width // 4, self._width // 2)
        )
        return tuple(sorted(self._random_element(kind, random) for kind in kinds))

    def _random_element(self, kind: str, random: Random) -> Element:
        values = tuple(random.randint(*bounds) for bounds in PROPERTIES[kind].values())
        return Element(random.randint(*self._columns), kind, values)

    def course(self, genome: Genome) -> np.ndarray:
        grid = tiles.flat_course(self._width)
        for element in sorted(genome, key=lambda element: _KINDS.index(element.kind)):
            _draw(grid, element)
        return tiles.repaired(grid)

    def fitness(self, genome: Genome) -> float:
        stairs = sum(element.kind == "stairs" for element in genome)
        return course_fitness(self.course(genome), stairs, self._difficulty)

    def crossed(self, first: Genome, second: Genome, random: Random) -> tuple[Genome, Genome]:
        """A cut in each parent, so that children differ from them in length."""
        a, b = random.randint(0, len(first)), random.randint(0, len(second))
        return self._tidied(first[:a] + second[b:]), self._tidied(second[:b] + first[a:])

    def mutated(self, genome: Genome, random: Random) -> Genome:
        """Sometimes, one property of one element is moved a little."""
        if not genome or random.random() >= MUTATION:
            return genome
        place = random.randrange(len(genome))
        column, kind, values = genome[place]
        numbers, bounds = [column, *values], [self._columns, *PROPERTIES[kind].values()]
        which = random.randrange(len(numbers))
        low, high = bounds[which]
        reach = max(1, (high - low) // 8)
        near = range(max(low, numbers[which] - reach), min(high, numbers[which] + reach) + 1)
        numbers[which] = random.choice([number for number in near if number != numbers[which]])
        changed = Element(numbers[0], kind, tuple(numbers[1:]))
        return self._tidied((*genome[:place], changed, *genome[place + 1 :]))

    def _tidied(self, genome: Genome) -> Genome:
        """In order, without repeats, and with at most one element for each column of the course."""
        return tuple(sorted(set(genome))[: self._width])


def _draw(grid: np.ndarray, element: Element) -> None:
    column = element.column
    match element.kind, element.values:
        case "hole", [width]:
            grid[column : column + width, :FLOOR] = tiles.EMPTY
        case "platform", [width, row, breakable]:
            grid[column : column + width, row] = tiles.BRICK if breakable else tiles.SOLID
        case "stairs", [height, rising]:
            for step in range(min(height, len(grid) - column)):
                grid[column + step, : FLOOR + (step + 1 if rising else height - step)] = tiles.SOLID
        case "block", [row, breakable]:
            grid[column, row] = tiles.BRICK if breakable else tiles.SOLID
        case "question", [row, power_up]:
            grid[column, row] = tiles.POWER_UP if power_up else tiles.QUESTION
        case "coin", [row]:
            grid[column, row] = tiles.COIN
        case "pipe", [height]:
            grid[column, FLOOR + height - 1] = tiles.PIPE_TOP
        case "enemy", []:
            grid[column, min(tiles.surface(grid, column), HEIGHT - 1)] = tiles.ENEMY
