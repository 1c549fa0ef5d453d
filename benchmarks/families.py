"""Shapes at any size, for measuring `generalise`. A cell is 0 for air, or a material from 1."""

import numpy as np


def _grid(long, high, wide, material_at):
    return (
        np.zeros((long, high, wide), int) + material_at(*np.indices((long, high, wide)))
    ).astype(np.uint8)


def _inset(n, x, z):
    return np.minimum.reduce([x, z, n - 1 - x, n - 1 - z])


SIX = {
    "floor": lambda n: _grid(n, 1, n, lambda x, y, z: 1),
    "wall": lambda n: _grid(n, n, 1, lambda x, y, z: 1),
    "tower": lambda n: _grid(n, n, n, lambda x, y, z: _inset(n, x, z) == 0),
    "box": lambda n: _grid(n, n, n, lambda x, y, z: (_inset(n, x, z) == 0) | (y % (n - 1) == 0)),
    "stairs": lambda n: _grid(n, n, 3, lambda x, y, z: y <= x),
    "pyramid": lambda n: _grid(n, (n + 1) // 2, n, lambda x, y, z: _inset(n, x, z) >= y),
}
# The search was tuned on these too.
TUNING = {
    "long-box": lambda n: _grid(
        2 * n, 4, n, lambda x, y, z: (x % (2 * n - 1) == 0) | (y % 3 == 0) | (z % (n - 1) == 0)
    ),
    "tall-pyramid": lambda n: _grid(
        2 * n - 1, n, 2 * n - 1, lambda x, y, z: _inset(2 * n - 1, x, z) >= y
    ),
    "hollow-pyramid": lambda n: _grid(n, (n + 1) // 2, n, lambda x, y, z: _inset(n, x, z) == y),
    "funnel": lambda n: TUNING["hollow-pyramid"](n)[:, ::-1],
    "chequers": lambda n: _grid(n, 1, n, lambda x, y, z: 1 + (x + z) % 2),
    "hut": lambda n: _grid(
        n, n, n, lambda x, y, z: np.select([y == 0, y == n - 1, _inset(n, x, z) == 0], [1, 2, 3])
    ),
    "frame": lambda n: _grid(n, n, n, lambda *cell: sum(a % (n - 1) == 0 for a in cell) >= 2),
    "battlement": lambda n: _grid(2 * n + 1, 4, 1, lambda x, y, z: (y < 3) | (x % 2 == 0)),
    "diamond": lambda n: _grid(
        2 * n - 1, 1, 2 * n - 1, lambda x, y, z: abs(x - n + 1) + abs(z - n + 1) < n
    ),
    "table": lambda n: _grid(
        n, n, n, lambda x, y, z: (y == n - 1) | ((x % (n - 1) == 0) & (z % (n - 1) == 0))
    ),
}
# These played no part in tuning: they were first run once the search was final.
FURTHER = {
    "pool": lambda n: _grid(n, 3, n, lambda x, y, z: np.where(y, _inset(n, x, z) == 0, 2)),
    "roof": lambda n: _grid(2 * n, n, 2 * n - 1, lambda x, y, z: abs(z - n + 1) == n - 1 - y),
    "tunnel": lambda n: _grid(2 * n, n, n, lambda x, y, z: (z % (n - 1) == 0) | (y == n - 1)),
    "cross": lambda n: _grid(2 * n + 1, 2, 2 * n + 1, lambda x, y, z: (x == n) | (z == n)),
    "corner-posts": lambda n: _grid(
        n, n, n, lambda x, y, z: 1 * (x % (n - 1) == 0) + (z % (n - 1) == 0)
    ),
    "terraces": lambda n: _grid(
        2 * n - 1, 2 * n, 2 * n - 1, lambda x, y, z: _inset(2 * n - 1, x, z) >= y // 2
    ),
}
