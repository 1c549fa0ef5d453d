from random import Random

import numpy as np
import pytest

from tests.designers.level.courses import is_playable
from turtlegp.designers.evolution import evolve
from turtlegp.designers.level.designer import LevelDesigner, pairwise_winners
from turtlegp.designers.level.paths import explore
from turtlegp.designers.settings import LevelSettings
from turtlegp.evolution.search import Search


@pytest.mark.parametrize("seed", range(10))
def test_half_win_the_tournament_among_them_the_best_and_never_the_worst(seed):
    winners = pairwise_winners(np.arange(10.0), Random(seed))
    assert len(set(winners)) == 5 and 9 in winners and 0 not in winners


def test_five_elites_survive_unchanged():
    designer, random = LevelDesigner(LevelSettings(population=12, width=20), "grid"), Random(0)
    parents = [designer.random_genome(random) for _ in range(12)]
    children = designer.breed(parents, -np.arange(12.0), random)
    assert [any(child is parent for parent in parents) for child in children].count(True) == 5
    assert np.array_equal(children[:5], parents[:5]) and len(children) == 12


@pytest.mark.parametrize("encoding", ["grid", "elements"])
def test_evolved_levels_can_be_played_and_harder_ones_take_more_jumps(encoding):
    """Evolution would find and exploit any jump that the search wrongly allows."""
    jumps = []
    for difficulty in (1, 5):
        settings = LevelSettings(population=24, width=32, difficulty=difficulty)
        designer = LevelDesigner(settings, encoding)
        lineage = evolve(designer, Search(generations=30))
        specimen = designer.specimen(lineage.champions[-1])
        assert lineage.history[-1] > 12 and is_playable(specimen.structure)
        rows = [list(row.encode()) for row in specimen.text.splitlines()[::-1]]
        jumps.append(explore(np.array(rows, np.uint8).T).jumps)
    assert jumps[1] >= 2 * jumps[0] > 0
