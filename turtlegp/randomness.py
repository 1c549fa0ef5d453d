"""Random streams for kernels (SplitMix64, by Steele, Lea and Flood).

A stream is a uint64 array of one element. Giving each piece of work its own, named by seed,
generation and slot, makes a result independent of which thread or machine does the work.
"""

import numpy as np

from turtlegp.kernels import kernel


@kernel
def next_bits(stream: np.ndarray) -> np.uint64:
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@kernel
def new_stream(seed: int, generation: int, slot: int) -> np.ndarray:
    stream = np.empty(1, np.uint64)
    stream[0] = np.uint64(seed)
    stream[0] = next_bits(stream) ^ np.uint64(generation)
    stream[0] = next_bits(stream) ^ np.uint64(slot)
    stream[0] = next_bits(stream)
    return stream


@kernel
def uniform(stream: np.ndarray) -> float:
    """In [0, 1)."""
    return np.int64(next_bits(stream) >> np.uint64(11)) * 2.0**-53


@kernel
def below(stream: np.ndarray, limit: int) -> int:
    """In [0, limit)."""
    return int(uniform(stream) * limit)
