"""What stands near a route, in the bricks of 4 x 4 x 4 cells that lua/runtime/chart.lua reads."""

import itertools

import numpy as np

from turtlegp.game.geometry import Cell
from turtlegp.game.traits import is_replaceable
from turtlegp.site.bounds import Bounds, shifted
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import Block

_SIDE = 4
_SIGHT = 2  # cells from the route
_FREE, _FILLED, _UNKNOWN = range(3)


def _kind(block: Block) -> int:
    if block == UNKNOWN:
        return _UNKNOWN
    return _FREE if block.is_air or is_replaceable(block) else _FILLED


def _digits(brick: np.ndarray) -> str:
    rows = np.packbits(brick.transpose(1, 2, 0).ravel(), bitorder="little")
    return f"{int.from_bytes(rows.tobytes(), 'little'):x}"[::-1]


class Bricks:
    def __init__(self, site: Site) -> None:
        self._area = site.work_area
        low, high = site.work_area.grown(_SIGHT)
        x0, y0, z0 = (along // _SIDE * _SIDE for along in low)
        x1, y1, z1 = (along | _SIDE - 1 for along in high)
        self._bounds = Bounds((x0, y0, z0), (x1, y1, z1))
        land = site.cut(self._bounds)
        self._kinds = np.array([*map(_kind, land.palette)], np.uint8)[land.cells]
        self._is_flat = site.land is None
        for cell in filter(self._bounds.covers, site.storage):  # the runtime knows of these
            self._kinds[shifted(cell, self._bounds.low, -1)] = _FREE

    def mark(self, cell: Cell, block: Block) -> None:
        if self._bounds.covers(cell):
            self._kinds[shifted(cell, self._bounds.low, -1)] = _kind(block)
            self._is_flat = False

    def near(self, cells: np.ndarray, reach: int = 0) -> dict[str, object]:
        """For a route through `cells`, a row each, and all within `reach` of the first.

        Flat, empty ground needs no telling.
        """
        if self._is_flat:
            return {}
        offsets = np.array(list(itertools.product(range(-reach, reach + 1, _SIDE), repeat=3)))
        cells = np.vstack([cells, np.clip(offsets + cells[0], *self._area)])
        corners = np.unique((cells - _SIGHT) // _SIDE, axis=0)
        around = corners[:, None] + np.array(list(itertools.product((0, 1), repeat=3)))
        standing, unknown = {}, {}
        for x, y, z in np.unique(around.reshape(-1, 3), axis=0).tolist():
            brick = Bounds.of_size((_SIDE,) * 3, (x * _SIDE, y * _SIDE, z * _SIDE))
            kinds = self._kinds[brick.slices(self._bounds.low)]
            # A brick that is left out is unknown.
            if kinds.size and not (is_unknown := kinds == _UNKNOWN).all():
                standing[f"{x},{y},{z}"] = _digits(kinds == _FILLED)
                if is_unknown.any():
                    unknown[f"{x},{y},{z}"] = _digits(is_unknown)
        return {"standing": standing} | ({"unknown": unknown} if unknown else {})
