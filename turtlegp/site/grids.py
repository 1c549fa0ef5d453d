"""Arrays as large as a target's box that take memory only where its blocks and routes are."""

import math
import mmap
from collections.abc import Iterable

import numpy as np
from numpy.typing import DTypeLike

_HUGE_PAGES_FROM = 1 << 22  # bytes


def sparse_zeros(shape: Iterable[int], dtype: DTypeLike) -> np.ndarray:
    """Untouched pages cost nothing, but numpy asks for huge ones, of which few stay untouched."""
    sides = tuple(map(int, shape))
    size = math.prod(sides) * np.dtype(dtype).itemsize
    if size < _HUGE_PAGES_FROM:
        return np.zeros(sides, dtype)
    try:
        return np.ndarray(sides, dtype, mmap.mmap(-1, size, access=mmap.ACCESS_COPY))
    except OSError as error:
        raise MemoryError from error
