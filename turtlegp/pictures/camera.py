"""Parallel projections that take whole cells to whole pixels, so one sprite serves every cell."""

import math
from dataclasses import dataclass
from typing import Literal, Self, get_args

import numpy as np

from turtlegp.errors import InputError
from turtlegp.game.geometry import HEADING_NAMES, Cell

View = Literal["south-west", "south-east", "north-east", "north-west", "south"]

_CORNERS = {
    "south-west": (-1, 1),
    "south-east": (1, 1),
    "north-east": (1, -1),
    "north-west": (-1, -1),
}
CELL_CORNERS = np.array([(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)])


def view_named(name: str) -> View:
    for view in get_args(View):
        if view.replace("-", "") == "".join(filter(str.isalpha, name.lower())):
            return view
    raise InputError(f"There is no view {name[:40]!r}; use one of {', '.join(get_args(View))}.")


def turned_view(view: str, right_turns: int) -> str:
    """What the compass calls a side of a site that is turned so in the world."""
    parts = [HEADING_NAMES[(HEADING_NAMES.index(p) + right_turns) % 4] for p in view.split("-")]
    return "-".join(sorted(parts, key=lambda part: part in ("east", "west")))


@dataclass(frozen=True)
class Camera:
    across: Cell  # pixels to the right for a step along x, y and z
    down: Cell
    toward: Cell  # from the scene to the eye; no part of it is 0

    @classmethod
    def looking(cls, view: View, zoom: int) -> Self:
        """Isometric from a corner, or nearly side-on. A cell is about 4 * `zoom` pixels wide."""
        if view == "south":
            return cls((4 * zoom, 0, -zoom), (0, -4 * zoom, zoom), (1, 1, 4))
        x, z = _CORNERS[view]
        half_width = round(math.sqrt(3) * zoom)
        across = (z * half_width, 0, -x * half_width)
        return cls(across, (x * zoom, -2 * zoom, z * zoom), (x, 1, z))

    def sun(self, zoom: int) -> "Camera":
        """The view from a light above the viewer's left shoulder."""
        x, _, z = self.toward
        if z == 4:
            x, z = -1, 3
        elif x * z < 0:
            x *= 2
        else:
            z *= 2
        return Camera((4 * zoom, -x * zoom, 0), (0, -z * zoom, 4 * zoom), (x, 4, z))

    @property
    def matrix(self) -> np.ndarray:
        """Takes a point to (column, row, nearness)."""
        return np.array([self.across, self.down, self.toward], np.int64)

    def project(self, points: np.ndarray) -> np.ndarray:
        """(n, 3) points as a (3, n) array of columns, rows and nearness."""
        x, y, z = points.T
        return np.stack([a * x + b * y + c * z for a, b, c in self.matrix.tolist()])

    def bounds(self, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The least and the greatest (column, row) that `cells` cover."""
        origins, corners = self.project(cells)[:2], self.project(CELL_CORNERS)[:2]
        return origins.min(1) + corners.min(1), origins.max(1) + corners.max(1)
