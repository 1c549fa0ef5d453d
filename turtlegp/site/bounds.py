"""A cuboid of cells."""

from collections.abc import Iterable
from typing import NamedTuple

from turtlegp.game.geometry import Cell


def shifted(cell: Cell, by: Cell, times: int = 1) -> Cell:
    return cell[0] + times * by[0], cell[1] + times * by[1], cell[2] + times * by[2]


class Bounds(NamedTuple):
    """Both corners belong to it."""

    low: Cell
    high: Cell

    @classmethod
    def of_size(cls, size: Cell, corner: Cell = (0, 0, 0)) -> "Bounds":
        return cls(corner, shifted(shifted(corner, size), (1, 1, 1), -1))

    @classmethod
    def around(cls, cells: Iterable[Cell]) -> "Bounds":
        xs, ys, zs = zip(*cells, strict=True)
        return cls((min(xs), min(ys), min(zs)), (max(xs), max(ys), max(zs)))

    @property
    def size(self) -> Cell:
        return shifted(shifted(self.high, self.low, -1), (1, 1, 1))

    def covers(self, cell: Cell) -> bool:
        (x0, y0, z0), (x1, y1, z1) = self
        return x0 <= cell[0] <= x1 and y0 <= cell[1] <= y1 and z0 <= cell[2] <= z1

    def grown(self, by: int) -> "Bounds":
        return Bounds(shifted(self.low, (1, 1, 1), -by), shifted(self.high, (1, 1, 1), by))

    def overlap(self, other: "Bounds") -> "Bounds | None":
        x0, y0, z0 = map(max, self.low, other.low)
        x1, y1, z1 = map(min, self.high, other.high)
        return Bounds((x0, y0, z0), (x1, y1, z1)) if x0 <= x1 and y0 <= y1 and z0 <= z1 else None

    def slices(self, corner: Cell) -> tuple[slice, ...]:
        """Its place in an array whose first element is the cell `corner`."""
        return tuple(
            slice(low - start, high + 1 - start)
            for low, high, start in zip(self.low, self.high, corner, strict=True)
        )
