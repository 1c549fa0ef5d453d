"""The two ways to pick parents (section 3.4.3 of the thesis). A higher score is better."""

import numpy as np

from turtlegp.kernels import kernel
from turtlegp.randomness import below, uniform


@kernel
def tournament(scores: np.ndarray, size: int, chance: float, stream: np.ndarray) -> int:
    """Of `size` random entrants the best wins with `chance`, else the second, and so on."""
    entrants = np.empty(size, np.int64)
    for place in range(size):
        entrants[place] = below(stream, len(scores))
    for remaining in range(size, 1, -1):
        best = 0
        for place in range(1, remaining):
            if scores[entrants[place]] > scores[entrants[best]]:
                best = place
        if uniform(stream) < chance:
            return entrants[best]
        entrants[best] = entrants[remaining - 1]
    return entrants[0]


@kernel
def fitness_wheel(scores: np.ndarray, pressure: float) -> np.ndarray:
    """Running totals of each score's fitness, for `spin`. Minus infinity has none.

    Where the thesis's formula leaves everyone without fitness, the best share it equally.
    """
    worst, best = np.inf, -np.inf
    for score in scores:
        if score > -np.inf:
            worst, best = min(worst, score), max(best, score)
    wheel = np.empty(len(scores))
    total = 0.0
    for index, score in enumerate(scores):
        if score == best:
            total += 1.0
        elif score > -np.inf:
            total += ((score - worst) / (best - worst)) ** pressure
        wheel[index] = total
    return wheel


@kernel
def spin(wheel: np.ndarray, stream: np.ndarray) -> int:
    """An index, drawn in proportion to the weights whose running totals `wheel` holds."""
    mark = uniform(stream) * wheel[-1]
    low, high = 0, len(wheel) - 1
    while low < high:
        middle = (low + high) // 2
        if wheel[middle] > mark:
            high = middle
        else:
            low = middle + 1
    return low
