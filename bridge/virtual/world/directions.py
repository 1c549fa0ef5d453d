"""The six directions, by the game's names, and how cells and block states turn."""

from functools import cache

from turtlegp.structures.block import Block
from turtlegp.structures.structure import Cell

STEPS = {
    "down": (0, -1, 0),
    "up": (0, 1, 0),
    "north": (0, 0, -1),
    "south": (0, 0, 1),
    "west": (-1, 0, 0),
    "east": (1, 0, 0),
}
OPPOSITE = dict(zip(STEPS, ("up", "down", "south", "north", "east", "west"), strict=True))
AXIS = dict(zip(STEPS, "yyzzxx", strict=True))
COMPASS = ("east", "south", "west", "north")  # each a right turn from the one before
RIGHT = dict(zip(COMPASS, COMPASS[1:] + COMPASS[:1], strict=True))
LEFT = {after: before for before, after in RIGHT.items()}
YAW = {"south": 0, "west": 90, "north": 180, "east": 270}


def beside(cell: Cell, direction: str) -> Cell:
    dx, dy, dz = STEPS[direction]
    return cell[0] + dx, cell[1] + dy, cell[2] + dz


def around(cell: Cell) -> tuple[Cell, ...]:
    x, y, z = cell
    return (x, y - 1, z), (x, y + 1, z), (x, y, z - 1), (x, y, z + 1), (x - 1, y, z), (x + 1, y, z)


@cache
def turned_block(block: Block, right_turns: int) -> Block:
    for _ in range(right_turns % 4):
        turned = ((RIGHT.get(key, key), _turned(key, value)) for key, value in block.properties)
        block = Block(block.name, tuple(sorted(turned)))
    return block


def _turned(key: str, value: str) -> str:
    if key == "axis":
        return {"x": "z", "z": "x"}.get(value, value)
    if key == "rotation" and value.isdecimal():
        return str((int(value) + 4) % 16)
    words = [RIGHT.get(word, word) for word in value.split("_")]
    if len(words) == 2 and set(words) <= RIGHT.keys():  # a rail's two ends have a fixed order
        words.sort(key=("north", "south", "east", "west").index)
    return "_".join(words)
