"""Turning branches and leaves into cells. A point belongs to the cell whose centre is nearest."""

import functools
from collections.abc import Sequence

import numpy as np

from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure


def leaves_of(name: str) -> Block:
    """Leaves as a turtle or a player places them: they never decay."""
    return Block.of(name, persistent="true")


def nearest_cells(points: np.ndarray) -> np.ndarray:
    return np.floor(points + 0.5).astype(np.int64)


def line_cells(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The cells along (n, 3) segments, with repeats. Each touches the next, if only at a corner."""
    counts = np.ceil(np.abs(ends - starts).max(1, initial=0)).astype(np.int64) + 1
    segment = np.repeat(np.arange(len(counts)), counts)
    step = np.arange(segment.size) - (np.cumsum(counts) - counts)[segment]
    share = step / np.maximum(counts - 1, 1)[segment]
    return nearest_cells(starts[segment] + (ends - starts)[segment] * share[:, None])


def face_joined(cells: np.ndarray) -> np.ndarray:
    """`line_cells`, with the cells added that join diagonal steps face to face."""
    is_step = np.abs(np.diff(cells, axis=0)).max(1, initial=0) == 1
    before, after = cells[:-1][is_step], cells[1:][is_step]
    return np.concatenate([cells, *(np.where(axes, after, before) for axes in _UP_THEN_EAST)])


_UP_THEN_EAST = ((False, True, False), (True, True, False))


def ball_cells(centres: np.ndarray, radius: float, upwards: float | None = None) -> np.ndarray:
    """The cells within `radius` of (n, 3) cells, with repeats. `upwards` is the vertical radius."""
    return (centres[:, None] + _ball(radius, upwards or radius)).reshape(-1, 3)


@functools.cache
def _ball(radius: float, upwards: float) -> np.ndarray:
    reach = int(max(radius, upwards))
    offsets = np.indices((2 * reach + 1,) * 3).reshape(3, -1).T - reach
    x, y, z = offsets.T
    return offsets[(x**2 + z**2) * upwards**2 + (y * radius) ** 2 <= (radius * upwards) ** 2]


def layered(layers: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The smallest box above the ground with each layer's number, from 1, over those before it.

    With it comes the cell of that box in which the origin lies.
    """
    cells = np.concatenate(layers).T
    numbers = np.repeat(np.arange(1, len(layers) + 1), [len(layer) for layer in layers])
    x, y, z = (along[cells[1] >= 0] for along in cells)
    low = np.array([x.min(), y.min(), z.min()])
    indices = np.zeros(np.array([x.max(), y.max(), z.max()]) - low + 1, np.uint8)
    # Of repeated cells, numpy assigns the last.
    indices[x - low[0], y - low[1], z - low[2]] = numbers[cells[1] >= 0]
    return indices, -low


def painted(layers: Sequence[tuple[np.ndarray, Block]]) -> Structure:
    indices, _ = layered([cells for cells, _ in layers])
    return Structure.from_indices(indices, [AIR, *(block for _, block in layers)])
