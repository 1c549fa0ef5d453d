from random import Random

import numpy as np
import pytest

from tests.designers.level.courses import course
from turtlegp.designers.level import grid as encoding
from turtlegp.designers.level import tiles
from turtlegp.designers.level.grid import GridEncoding


def test_random_courses_are_weighted_and_repaired():
    random = Random(0)
    grids = np.array([GridEncoding(64, 1).random_genome(random) for _ in range(60)])
    assert all((tiles.repaired(grid) == grid).all() for grid in grids)
    middle = grids[:, tiles.FRAME : -tiles.FRAME]
    assert (middle[:, :, 5:9] == tiles.SOLID).mean() == pytest.approx(0.04, abs=0.006)
    assert (middle[:, :, 5:9] == tiles.QUESTION).mean() == pytest.approx(0.02, abs=0.004)
    assert not np.isin(middle[:, :, [2, 3, 4, 9, 10, 11]], tiles.QUESTION).any()
    assert (middle[:, :, 0] == tiles.EMPTY).any() and (middle == tiles.ENEMY).any()


def test_children_swap_tails_at_one_cut():
    first, second = np.zeros((16, 12), np.uint8), np.ones((16, 12), np.uint8)
    cuts = set()
    for seed in range(100):
        a, b = GridEncoding(16, 1).crossed(first, second, Random(seed))
        assert (a + b == 1).all() and (np.sort(a, axis=0) == a).all() and (a == a[:, :1]).all()
        cuts.add(int(b[:, 0].sum()))
    assert cuts == set(range(4, 13))


def test_a_tenth_of_mutations_are_random_and_four_tenths_of_the_rest_beneficial(monkeypatch):
    beneficial = []
    monkeypatch.setattr(encoding, "_improvements", lambda *arguments: [])
    monkeypatch.setattr(encoding, "_improve", lambda *arguments: beneficial.append(1))
    monkeypatch.setattr(tiles, "repaired", lambda grid: grid)
    blank, random = np.zeros((16, 12), np.uint8), Random(0)
    changed = sum(GridEncoding(16, 1).mutated(blank, random).any() for _ in range(5000))
    assert (changed, len(beneficial)) == pytest.approx((500, 1800), rel=0.1)


def test_beneficial_mutation_widens_lone_blocks_and_drops_unreachable_questions(monkeypatch):
    monkeypatch.setattr(encoding, "RANDOM_MUTATION", 0)
    grid = course("---?", *["----"] * 5, "X---", "XXXX", "XXXX")
    before, random = grid.copy(), Random(0)
    children = np.array([GridEncoding(10, 1).mutated(grid, random) for _ in range(100)])
    assert (children[:, 6, 8] == tiles.EMPTY).any() and (children[:, 4, 2] == tiles.SOLID).any()
    assert (grid == before).all()
