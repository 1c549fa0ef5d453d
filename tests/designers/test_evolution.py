import itertools

import numpy as np
import pytest

from turtlegp.designers.evolution import elites, evolve, likeness, varied
from turtlegp.designers.level.designer import LevelDesigner
from turtlegp.designers.plant.designer import PlantDesigner
from turtlegp.designers.settings import LevelSettings, PlantSettings, TreeSettings
from turtlegp.designers.tree.designer import TreeDesigner
from turtlegp.evolution.search import Search

SMALL = {
    "plant": lambda: PlantDesigner(PlantSettings(population=12)),
    "tree": lambda: TreeDesigner(TreeSettings(population=12)),
    "flat tree": lambda: TreeDesigner(TreeSettings(population=12), flat=True),
    "grid": lambda: LevelDesigner(LevelSettings(population=12, width=24), "grid"),
    "elements": lambda: LevelDesigner(LevelSettings(population=12, width=24), "elements"),
}


def run(kind, seed):
    designer = SMALL[kind]()
    lineage = evolve(designer, Search(generations=8, seed=seed))
    return designer, lineage, designer.specimen(lineage.champions[-1]).text


@pytest.mark.parametrize("kind", SMALL)
def test_history_is_the_champions_fitness_and_only_rises(kind):
    designer, lineage, _ = run(kind, seed=1)
    assert lineage.history == [designer.fitness(genome) for genome in lineage.champions]
    assert lineage.history == sorted(lineage.history)
    assert lineage.history[-1] > lineage.history[0]


@pytest.mark.parametrize("kind", SMALL)
def test_the_seed_decides_the_design(kind):
    assert run(kind, 2)[2] == run(kind, 2)[2] != run(kind, 3)[2]


@pytest.mark.parametrize("kind", SMALL)
def test_every_evaluation_is_counted_and_every_child_is_scored(kind):
    designer, calls, broods = SMALL[kind](), [], []
    breed = designer.breed
    designer.breed = lambda *arguments: broods.append(1) or breed(*arguments)
    designer.fitness = lambda genome: calls.append(genome) or len(calls) % 5
    assert evolve(designer, Search(generations=3)).evaluations == len(calls) == 36
    assert len(broods) == 2


def test_one_run_gives_several_good_trees_less_alike_than_its_best_few():
    designer, lineage, _ = run("tree", seed=1)
    chosen, fittest = varied(designer, lineage, 3), list(lineage.fittest.values())[:3]

    def most_alike(genomes):
        trees = [designer.specimen(genome).structure for genome in genomes]
        return max(likeness(*pair) for pair in itertools.combinations(trees, 2))

    assert len(chosen) == 3 and chosen[0] == lineage.champions[-1]
    assert min(map(designer.fitness, chosen)) >= 0.85 * lineage.history[-1]
    assert most_alike(chosen) < most_alike(fittest)


def test_a_stopped_search_still_has_a_champion():
    search = Search(generations=1000)
    search.stop.set()
    assert len(evolve(SMALL["tree"](), search).champions) == 1


def test_elites_are_the_best_and_of_equals_the_earliest():
    assert elites("abcd", np.array([1.0, 3, 2, 3]), 3) == ["b", "d", "c"]
