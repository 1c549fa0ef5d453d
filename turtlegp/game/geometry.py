"""Where a turtle is and which cells it reaches."""

from enum import IntEnum
from typing import NamedTuple

Cell = tuple[int, int, int]

# A right turn adds one to the heading.
EAST, SOUTH, WEST, NORTH = range(4)
HEADING_NAMES = ("east", "south", "west", "north")
HEADING_STEPS: tuple[Cell, ...] = ((1, 0, 0), (0, 0, 1), (-1, 0, 0), (0, 0, -1))
# The six faces of a cell: the four headings, then up and down.
FACE_NAMES = (*HEADING_NAMES, "up", "down")
FACE_STEPS: tuple[Cell, ...] = (*HEADING_STEPS, (0, 1, 0), (0, -1, 0))
OPPOSITE_FACE = (2, 3, 0, 1, 5, 4)


class Side(IntEnum):
    FRONT = 0
    UP = 1
    DOWN = 2

    def face(self, heading: int) -> int:
        """The direction from the turtle to the cell on this side."""
        return 3 + self if self else heading


class Pose(NamedTuple):
    x: int
    y: int
    z: int
    heading: int

    @property
    def cell(self) -> Cell:
        return self.x, self.y, self.z

    def reach(self, side: Side) -> Cell:
        x, y, z, heading = self
        dx, dy, dz = FACE_STEPS[side.face(heading)]
        return x + dx, y + dy, z + dz


def neighbour(cell: Cell, face: int) -> Cell:
    dx, dy, dz = FACE_STEPS[face]
    return cell[0] + dx, cell[1] + dy, cell[2] + dz


def neighbours(cell: Cell) -> list[Cell]:
    """The six cells that touch it, by face."""
    x, y, z = cell
    return [(x + dx, y + dy, z + dz) for dx, dy, dz in FACE_STEPS]


HOME = Pose(-1, 0, 0, EAST)
CHEST: Cell = (-2, 0, 0)
