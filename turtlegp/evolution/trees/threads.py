"""Threads that share out the slots of one generation."""

import itertools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

_SLOTS_PER_THREAD = 150  # fewer take less time than waking a thread does
_SMALLEST_SHARE = 64


class Threads:
    """The calling thread and those of `pool`. Each has a copy of `world` to build in."""

    def __init__(self, pool: ThreadPoolExecutor, count: int, slots: int, world: np.ndarray) -> None:
        count = max(1, min(count, slots // _SLOTS_PER_THREAD))
        self._pool = pool
        self._own_world, *self._worlds = [world.copy() for _ in range(count)]
        # Shares shrink, so that the threads end together however long each child takes.
        bounds = [0]
        while left := slots - bounds[-1]:
            size = left if count == 1 else max(_SMALLEST_SHARE, left // (count + 1))
            bounds.append(bounds[-1] + min(size, left))
        self._shares = list(itertools.pairwise(bounds))

    def fill(self, work: Callable[[int, int, np.ndarray], None]) -> None:
        """Call `work(first, end, world)` until all slots are covered."""
        shares = iter(self._shares)

        def take_shares(world: np.ndarray) -> None:
            for first, end in shares:
                work(first, end, world)

        others = [self._pool.submit(take_shares, world) for world in self._worlds]
        take_shares(self._own_world)
        for other in others:
            if not other.cancel():
                other.result()
