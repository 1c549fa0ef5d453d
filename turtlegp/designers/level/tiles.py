"""A course as a grid of tiles, `grid[column, row]` with row 0 lowest, and as text and blocks."""

import itertools

import numpy as np

from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

EMPTY, SOLID, BRICK, QUESTION, POWER_UP, COIN, ENEMY, PIPE, PIPE_TOP = b"-XB?MoE|T"
START, POLE, FLAG = b"mfv"

HEIGHT = 12
FLOOR = 2  # rows of ground: too deep a pit to jump out of
FRAME = 3  # columns at each end that never change
START_COLUMN = 1
_POLE_HEIGHT = 6

# A turtle places no entities, and no block that floats can be walked through, so coins are solid.
_BLOCKS = {
    SOLID: "stone_bricks",
    BRICK: "bricks",
    QUESTION: "honeycomb_block",
    POWER_UP: "amethyst_block",
    COIN: "gold_block",
    PIPE: "green_concrete",
    PIPE_TOP: "lime_concrete",
    POLE: "oak_fence",
    FLAG: "red_concrete",
}
_FLOOR_BLOCKS = ("sandstone", "moss_block")
_UNDERFOOT = {ENEMY: "magma_block", START: "light_blue_concrete"}
_GOAL_BLOCK, _GOAL_PLATE = "white_concrete", "stone_pressure_plate"
_IS_SOLID = np.isin(np.arange(256), list(_BLOCKS))


def solid(grid: np.ndarray) -> np.ndarray:
    return _IS_SOLID[grid]


def plain(grid: np.ndarray) -> np.ndarray:
    return (grid == SOLID) | (grid == BRICK)


def flat_course(width: int) -> np.ndarray:
    """Level ground from a step and the start to the goal, which is the foot of a flagpole."""
    grid = np.full((width, HEIGHT), EMPTY, np.uint8)
    grid[:, :FLOOR] = SOLID
    grid[0, FLOOR - 1] = EMPTY
    grid[START_COLUMN, FLOOR] = START
    grid[-1, FLOOR : FLOOR + _POLE_HEIGHT] = POLE
    grid[-2:, FLOOR + _POLE_HEIGHT] = FLAG
    return grid


def goal_column(grid: np.ndarray) -> int:
    return len(grid) - 2


def surface(grid: np.ndarray, column: int) -> int:
    """The lowest row of a column that is not solid: 0 in a pit."""
    return int(np.append(solid(grid[column]), False).argmin())


def repaired(grid: np.ndarray) -> np.ndarray:
    """A copy that makes sense: ends intact, ground and pipes whole, enemies on their feet."""
    course = flat_course(len(grid))
    inner = course[FRAME:-FRAME]
    inner[:] = grid[FRAME:-FRAME]
    inner[inner == PIPE] = EMPTY
    inner[:, :FLOOR] = np.where(solid(inner[:, FLOOR - 1 : FLOOR]), SOLID, EMPTY)
    for column, top in np.argwhere(inner == PIPE_TOP).tolist():
        inner[column, :FLOOR] = SOLID
        inner[column, FLOOR:top] = PIPE
    stands = np.zeros(inner.shape, bool)
    stands[:, 1:] = plain(inner[:, :-1])
    inner[(inner == ENEMY) & ~stands] = EMPTY
    return course


def as_text(grid: np.ndarray) -> str:
    return "\n".join(row.tobytes().decode() for row in grid.T[::-1])


def as_structure(grid: np.ndarray) -> Structure:
    """A corridor that runs east, between a painted wall and one of glass.

    An enemy is a floor that burns, and so is the bottom of a pit. Steps lead in at the west end.
    The way out is beside the goal, and too high above the ground to be a way in.
    """
    lane = {(column, -1): _FLOOR_BLOCKS[0] for column in range(-1, len(grid))}
    for (column, row), tile in np.ndenumerate(grid):
        if tile in _UNDERFOOT:
            lane[column, row - 1] = _UNDERFOOT[tile]
        elif tile in _BLOCKS:
            is_floor = tile == SOLID and row < FLOOR
            lane[column, row] = _FLOOR_BLOCKS[row] if is_floor else _BLOCKS[tile]
        elif row == 0:
            lane[column, -1] = _UNDERFOOT[ENEMY]
    goal = goal_column(grid)
    lane[goal, FLOOR - 1], lane[goal, FLOOR] = _GOAL_BLOCK, _GOAL_PLATE
    # Nobody jumps two blocks up from the highest one.
    top = max(row for _, row in lane) + 2
    names = {(column, row, 1): name for (column, row), name in lane.items()}
    for column, row in itertools.product(range(len(grid)), range(-1, top + 1)):
        names[column, row, 0], names[column, row, 2] = _backdrop(column, row, goal), "glass"
    del names[goal, FLOOR, 2], names[goal, FLOOR + 1, 2]
    blocks = {(x + 1, y + 1, z): Block.of(name) for (x, y, z), name in names.items()}
    return Structure.from_blocks((len(grid) + 1, top + 2, 3), blocks)


def _backdrop(column: int, row: int, goal: int) -> str:
    if row < FLOOR:
        return "black_concrete"
    if (column, row) == (goal, FLOOR):
        return "redstone_lamp"  # which the goal's plate lights
    if column >= goal - 1:
        return "black_concrete" if (column + row) % 2 else "white_wool"
    return "lime_wool" if column < FRAME and row < FLOOR + 4 else "light_blue_wool"
