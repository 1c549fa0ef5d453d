"""Whether a program's larger builds look, from close up, like the examples.

A floor laid three deep from each side is whole in every small example, and has a hole later on.
The hole's corners are patterns of 2 x 2 x 2 cells that no example has.
"""

import itertools
from collections.abc import Iterable

import numpy as np

from turtlegp.language.sized.drawing import Drawing, SizeError
from turtlegp.language.tree import Node

_PATTERNS = 256


def patterns_in(shapes: Iterable[np.ndarray]) -> set[int]:
    found: set[int] = set()
    for shape in shapes:
        filled = np.pad(shape != 0, 1)
        corners = itertools.product((slice(-1), slice(1, None)), repeat=3)
        codes = sum(filled[corner].astype(int) << bit for bit, corner in enumerate(corners))
        found.update(np.unique(codes).tolist())
    return found - {0, _PATTERNS - 1}


def novelty(body: Node, sizes: Iterable[int], known: set[int]) -> int:
    """How many patterns `body` builds at these sizes that are not `known`."""
    shapes = []
    for size in sizes:
        try:
            cells = np.array(list(Drawing(body, size).blocks), int).reshape(-1, 3)
        except SizeError:
            return _PATTERNS
        shapes.append(np.zeros(cells.max(0, initial=0) + 1, bool))
        shapes[-1][*cells.T] = True
    return len(patterns_in(shapes) - known)
