"""What makes a course good: it can be finished, it takes jumping, and nothing in it is wasted."""

from typing import NamedTuple

import numpy as np

from turtlegp.designers.level import tiles
from turtlegp.designers.level.paths import Exploration, explore

_SOLVABLE = 12.0  # more than all the other terms can make up
_PROGRESS = 2.0  # leads an unsolvable course towards a solvable one
_CHALLENGE = 4.0
_NEGATIVE_SPACE = 0.5
_FURNISHING = 1.0
_LEDGES = 1.5
_CLUTTER = -4.0
_DULLNESS = -1.0
_TOO_MANY_STAIRS = -2.0
_MOST_STAIRS = 10
_COLUMNS_PER_LEDGE = 4
# Coins, question blocks and tall pipes: one in so many columns is just right.
_COLUMNS_PER_FEATURE = np.array([12, 16, 20])


class Challenge(NamedTuple):
    """As shares of a course's columns."""

    jumps: float  # the fewest that reach the goal
    pits: float  # columns, without those that are bridged
    enemies: float


CHALLENGES = {
    1: Challenge(0.08, 0.03, 0.016),
    2: Challenge(0.15, 0.08, 0.03),
    3: Challenge(0.22, 0.15, 0.06),
    4: Challenge(0.29, 0.24, 0.08),
    5: Challenge(0.36, 0.34, 0.1),
}


def challenge_of(grid: np.ndarray, found: Exploration) -> Challenge:
    pits = (~tiles.solid(grid[:, : tiles.FLOOR + 2])).all(1).sum()
    enemies = ((grid == tiles.ENEMY) & found.space).sum()
    return Challenge(*(float(count) / len(grid) for count in (found.jumps or 0, pits, enemies)))


def course_fitness(grid: np.ndarray, stairs: int = 0, difficulty: int = 3) -> float:
    found, width = explore(grid), len(grid)
    if found.jumps is None:
        fitness = _PROGRESS * found.furthest / width
    else:
        # Unlike `_rightness`, this still tells three times too much from four times.
        shares = np.divide(challenge_of(grid, found), CHALLENGES[difficulty])
        fitness = _SOLVABLE + _CHALLENGE * np.minimum(shares, 1 / np.maximum(shares, 1)).mean()
    fitness += _NEGATIVE_SPACE * found.space.sum() / (~tiles.solid(grid)).sum()
    fitness += _LEDGES * _rightness(_ledges(grid, found.footholds) * _COLUMNS_PER_LEDGE / width)

    wasted = out_of_reach(grid, found)
    useful = np.where(wasted, tiles.EMPTY, grid)
    features = (
        (useful == tiles.COIN).sum(),
        ((useful == tiles.QUESTION) | (useful == tiles.POWER_UP)).sum(),
        (useful[:, tiles.FLOOR + 1 :] == tiles.PIPE_TOP).sum(),
    )
    fitness += _FURNISHING * _rightness(np.array(features) * _COLUMNS_PER_FEATURE / width)
    fitness += _CLUTTER * min(1, wasted.sum() / width)
    fitness += _DULLNESS * _longest_flat_walk(grid) / width
    return float(fitness + _TOO_MANY_STAIRS * (stairs > _MOST_STAIRS))


def _rightness(shares: float | np.ndarray) -> float:
    """1 for just the wanted amounts, falling to 0 for none and for twice as much."""
    return float(1 - np.minimum(np.abs(shares - 1), 1).mean())


def _ledges(grid: np.ndarray, footholds: np.ndarray) -> int:
    """How many blocks of platforms in mid-air the player can stand on."""
    floats = tiles.plain(grid[:, 1:-1]) & ~tiles.solid(grid[:, :-2])
    return int((floats & footholds[:, 2:])[:, tiles.FLOOR :].sum())


def _longest_flat_walk(grid: np.ndarray) -> int:
    near_ground = grid[:, : tiles.FLOOR + 2]
    changes = np.flatnonzero((near_ground[1:] != near_ground[:-1]).any(1))
    return int((changes[1:] - changes[:-1]).max())


def out_of_reach(grid: np.ndarray, found: Exploration) -> np.ndarray:
    """Mask of the tiles that play no part in the course."""
    space = found.space
    struck = np.zeros_like(space)
    struck[:, 1:] = space[:, :-1]
    trodden = np.zeros_like(space)
    trodden[:, :-1] = (found.footholds | space & (grid == tiles.ENEMY))[:, 1:]
    touched = struck | trodden | np.roll(space, 1, 0) | np.roll(space, -1, 0)
    grounded = np.logical_and.accumulate(tiles.solid(grid), axis=1)
    wasted = ((grid == tiles.QUESTION) | (grid == tiles.POWER_UP)) & ~struck
    wasted |= (grid == tiles.COIN) & (grounded | ~touched)
    wasted |= (grid == tiles.PIPE_TOP) & ~trodden
    wasted |= tiles.plain(grid) & ~trodden & ~grounded
    return wasted | (grid == tiles.ENEMY) & ~space


def made_solvable(grid: np.ndarray) -> np.ndarray:
    """The course itself if it can be finished; otherwise with flat ground where it could not."""
    grid, flat = grid.copy(), tiles.flat_course(len(grid))
    while (found := explore(grid)).jumps is None:
        uneven = np.flatnonzero((grid != flat).any(1))
        column = uneven[np.abs(uneven - found.furthest - 0.75).argmin()]
        grid[column] = flat[column]
    return grid
