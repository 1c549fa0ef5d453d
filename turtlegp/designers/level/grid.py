"""The grid encoding: the genome is the course itself, one gene for each tile."""

from collections.abc import Iterator
from random import Random

import numpy as np

from turtlegp.designers.level import tiles
from turtlegp.designers.level.fitness import CHALLENGES, challenge_of, course_fitness, out_of_reach
from turtlegp.designers.level.paths import explore
from turtlegp.designers.level.tiles import EMPTY, FLOOR, FRAME, HEIGHT, SOLID

RANDOM_MUTATION = 0.1
BENEFICIAL_MUTATION = 0.4  # of the genes that the random mutation spared

# A tile, its chance in a random course, and the rows in which it may appear.
_SCATTERED = (
    (SOLID, 0.04, range(FLOOR, HEIGHT - 1)),
    (tiles.BRICK, 0.02, range(FLOOR, HEIGHT - 3)),
    (tiles.QUESTION, 0.02, range(FLOOR + 3, HEIGHT - 3)),
    (tiles.POWER_UP, 0.004, range(FLOOR + 3, HEIGHT - 3)),
    (tiles.COIN, 0.015, range(FLOOR + 2, HEIGHT - 2)),
    (tiles.PIPE_TOP, 0.015, range(FLOOR, FLOOR + 3)),
)
_ENEMY_CHANCE = 0.06  # on each block with room above it
_ANY_TILE = (EMPTY, *(tile for tile, _, _ in _SCATTERED), tiles.ENEMY)


class GridEncoding:
    def __init__(self, width: int, genes_mutated: int, difficulty: int = 3) -> None:
        self._width, self._difficulty = width, difficulty
        self._genes_mutated = genes_mutated

    def random_genome(self, random: Random) -> np.ndarray:
        grid = tiles.flat_course(self._width)
        inner = range(FRAME, self._width - FRAME)
        for tile, chance, rows in _SCATTERED:
            for column in inner:
                grid[column, [row for row in rows if random.random() < chance]] = tile
        for _ in range(random.randint(0, round(self._width * CHALLENGES[self._difficulty].pits))):
            first = random.choice(inner)
            grid[first : first + random.randint(1, 3), :FLOOR] = EMPTY
        for column, row in np.argwhere(_has_room(grid)).tolist():
            if random.random() < _ENEMY_CHANCE:
                grid[column, row + 1] = tiles.ENEMY
        return tiles.repaired(grid)

    def course(self, genome: np.ndarray) -> np.ndarray:
        return genome

    def fitness(self, genome: np.ndarray) -> float:
        return course_fitness(genome, difficulty=self._difficulty)

    def crossed(
        self, first: np.ndarray, second: np.ndarray, random: Random
    ) -> tuple[np.ndarray, np.ndarray]:
        """One cut between two columns, which leaves every pipe whole."""
        cut = random.randrange(FRAME + 1, self._width - FRAME)
        return np.vstack([first[:cut], second[cut:]]), np.vstack([second[:cut], first[cut:]])

    def mutated(self, genome: np.ndarray, random: Random) -> np.ndarray:
        grid, improvements = genome.copy(), None
        for _ in range(self._genes_mutated):
            if random.random() < RANDOM_MUTATION:
                cell = random.randrange(FRAME, self._width - FRAME), random.randrange(HEIGHT)
                grid[cell] = random.choice(_ANY_TILE)
            elif random.random() < BENEFICIAL_MUTATION:
                improvements = improvements or list(_improvements(genome, self._difficulty))
                _improve(grid, improvements, random)
        return tiles.repaired(grid)


def _has_room(grid: np.ndarray) -> np.ndarray:
    """Mask of the plain blocks with an empty cell above."""
    has_room = np.zeros(grid.shape, bool)
    has_room[:, :-1] = tiles.plain(grid[:, :-1]) & (grid[:, 1:] == EMPTY)
    return has_room


def _improvements(grid: np.ndarray, difficulty: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Kinds of change that make a course more fun: a mask of cells, and the grid to copy from.

    The more urgent kinds are repeated, and so are chosen more often.
    """
    solid, empty = tiles.solid(grid), grid == EMPTY
    found = explore(grid)
    if found.jumps is None:
        # Just beyond where the player is stuck, an obstacle goes or a pit narrows.
        flat = tiles.flat_course(len(grid))
        in_the_way = np.zeros(grid.shape, bool)
        in_the_way[found.furthest : found.furthest + 3, : FLOOR + 4] = True
        yield from [(in_the_way & (grid != flat), flat)] * 3

    wasted = out_of_reach(grid, found)
    # What is out of reach goes.
    yield from [(wasted, np.full_like(grid, EMPTY))] * 2

    # A block on its own grows into a platform.
    beside = np.roll(solid, 1, 0) | np.roll(solid, -1, 0)
    is_lone = _has_room(grid) & ~beside & ~wasted
    yield np.roll(is_lone, 1, 0) & empty, np.roll(grid, 1, 0)

    # A new ledge is a jump away from raised ground, and a block higher.
    is_near = np.roll(found.footholds, 2, 0) & empty & np.roll(empty, 1, 1)
    is_near[:, : FLOOR + 1] = is_near[:, HEIGHT - 4 :] = False
    yield is_near, np.full_like(grid, tiles.BRICK)

    # A wall that is too high to jump gains a step.
    against_wall = np.roll(solid & np.roll(solid, -1, 1), -1, 0)
    on_block = np.roll(_has_room(grid), 1, 1)
    yield on_block & against_wall, np.full_like(grid, SOLID)

    # The course comes nearer to the difficulty that is asked for.
    now, wanted = challenge_of(grid, found), CHALLENGES[difficulty]
    is_ground_level = np.arange(HEIGHT) == FLOOR - 1
    if now.pits < wanted.pits:
        yield from [(_has_room(grid) & is_ground_level, np.full_like(grid, EMPTY))] * 2
    else:
        yield empty & is_ground_level, np.full_like(grid, SOLID)
    if now.enemies < wanted.enemies:
        yield on_block & found.footholds, np.full_like(grid, tiles.ENEMY)
    else:
        yield grid == tiles.ENEMY, np.full_like(grid, EMPTY)


def _improve(
    grid: np.ndarray, improvements: list[tuple[np.ndarray, np.ndarray]], random: Random
) -> None:
    if possible := [(cells, source) for cells, source in improvements if cells.any()]:
        cells, source = random.choice(possible)
        cell = tuple(random.choice(np.argwhere(cells).tolist()))
        grid[cell] = source[cell]
