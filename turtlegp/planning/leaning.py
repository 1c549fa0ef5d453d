"""Choosing what each block leans on, in a game that places none in mid-air.

A top stair may lean on a post that can come only after the stair below it, which in turn has to
wait for the top one. So the choices round a piece that gets stuck are drawn anew, and kept if no
more pieces get stuck than before.
"""

from collections.abc import Callable

import numpy as np

from turtlegp.game.geometry import Cell
from turtlegp.planning.ordering import Trouble, hold_for_order, hold_supports
from turtlegp.planning.records import Task
from turtlegp.planning.teardown import cells_of
from turtlegp.site.land import listed

_RADIUS = 2
_PATIENCE = 40  # draws that free no piece
_EFFORT = 200_000  # pieces, summed over all draws


class Leaning:
    def __init__(self, may_search: bool) -> None:
        self._effort = _EFFORT * may_search
        self._loose: dict[Cell, int] = {}  # kept, as the task changes while it is mended
        self._dice = np.random.default_rng(0)

    def hold(self, task: Task, easily_helped: Callable[[Trouble], bool]) -> list[Trouble]:
        """Give the task its holds. Returns the pieces that have no place in the order."""
        cells = cells_of(task.pieces) + task.corner
        loose = np.array([self._loose.get(c, 0) for c in listed(cells)] if self._loose else 0)

        def stuck_with(weights: np.ndarray) -> list[Trouble]:
            task.pieces["holds"] = 0
            return hold_supports(task, easily_helped, weights) or hold_for_order(task)

        if unsupported := hold_supports(task, easily_helped, loose):
            return unsupported
        stuck, patience = hold_for_order(task), _PATIENCE
        while patience and self._effort > 0 and not all(map(easily_helped, stuck)):
            centre = cells[stuck[self._dice.integers(len(stuck))].piece]
            is_near = np.abs(cells - centre).sum(axis=1) <= _RADIUS
            drawn = np.where(is_near, self._dice.integers(-1, 4, len(cells)).clip(0), loose)
            fewer = len(stuck) - len(others := stuck_with(drawn))
            if fewer >= 0:
                stuck, loose = others, drawn
                self._loose = dict(zip(listed(cells), loose.tolist(), strict=True))
            patience = _PATIENCE if fewer > 0 else patience - 1
            self._effort = (self._effort - len(cells)) * (patience > 0)
        return stuck
