"""Palette indices packed into longs, the lowest bits first."""

from collections.abc import Iterator

import numpy as np

from turtlegp.structures.formats.limits import BATCH, Damaged


def unpack_tight(longs: np.ndarray, bits: int, count: int) -> Iterator[np.ndarray]:
    """Indices that may straddle two longs, in batches: Litematica, and chunks before 1.16."""
    _check_enough(longs, -(-count * bits // 64))
    for start in range(0, count, BATCH):  # a batch is a whole number of longs
        first = start * bits // 64
        stream = longs[first : first + BATCH * bits // 64].astype("<i8").tobytes() + bytes(4)
        # An index has under 25 bits, so the four bytes from its first byte hold all of it.
        words = np.ndarray(len(stream) - 3, "<u4", stream, strides=(1,))
        offsets = np.arange(min(BATCH, count - start), dtype=np.uint32) * bits
        yield words[offsets >> 3] >> (offsets & 7) & (1 << bits) - 1


def unpack_padded(longs: np.ndarray, bits: int, count: int) -> np.ndarray:
    """Indices of which each long holds a whole number: chunks from 1.16."""
    per_long = 64 // bits
    needed = -(-count // per_long)
    _check_enough(longs, needed)
    shifts = np.arange(per_long) * bits
    return (longs[:needed, None].astype(np.int64) >> shifts & (1 << bits) - 1).ravel()[:count]


def _check_enough(longs: np.ndarray, needed: int) -> None:
    if len(longs) < needed:
        raise Damaged(
            f"its block data has a length of {len(longs):,} where its size needs {needed:,}"
        )
