from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.designers.connected import is_one_piece
from turtlegp.designers.plant.designer import PlantDesigner
from turtlegp.designers.plant.growth import Skeleton
from turtlegp.designers.plant.habitats import Cubes
from turtlegp.designers.settings import PlantSettings
from turtlegp.structures.block import COBBLESTONE
from turtlegp.structures.structure import Structure

SEEDS = st.integers(0, 10**6)


def fitness(*leaves):
    skeleton = Skeleton(np.array([(0, 0, 0), *leaves], float), np.zeros(len(leaves) + 1, int))
    return Cubes(11, 27).fitness(skeleton, 1)


PAIR = (6, 3, 0), (-6, 3, 0)


@pytest.mark.parametrize(
    ("leaves", "wanted"),
    [
        (PAIR, 2),
        ([*PAIR, (0, 3, 6), (0, 3, -6)], 4),
        ([(5, 10, -5), (-5, 10, 5)], 0),
        ([(14, 3, 0), (-14, 3, 0)], 0),
        ([(6, -1, 0), (-6, -1, 0)], 0),
        ([*PAIR, (0, 1, 0)], 2 * 2 / 3),
        ([*PAIR, *PAIR], 1),
    ],
)
def test_separate_leaves_between_the_cubes_count_and_others_cost(leaves, wanted):
    assert fitness(*leaves) == pytest.approx(wanted)


def test_a_regular_plant_beats_an_irregular_one_and_that_a_lopsided_one():
    assert fitness(*PAIR) > fitness((6, 3, 0), (-6, 5, 0)) > fitness((6, 3, 0), (6, 3, 4))


@given(SEEDS, st.integers(5, 30))
def test_a_plant_is_one_piece_inside_the_outer_cube(seed, outer):
    designer = PlantDesigner(PlantSettings(inner=1, outer=outer))
    plant = designer.specimen(designer.random_genome(Random(seed))).structure
    assert max(plant.size) <= outer
    assert is_one_piece(cell for cell, _ in plant.blocks())


@given(SEEDS, st.sets(st.tuples(*[st.integers(0, 8)] * 3), min_size=1, max_size=200))
def test_likeness_is_the_dice_of_what_is_written(seed, wanted):
    target = Structure.from_blocks((9, 10, 11), dict.fromkeys(wanted, COBBLESTONE))
    designer = PlantDesigner(PlantSettings(), target)
    genome = designer.random_genome(Random(seed))
    plant = designer.specimen(genome).structure
    grown = {cell for cell, _ in plant.blocks()}
    assert plant.size == target.size
    assert designer.fitness(genome) == 2 * len(grown & wanted) / (len(grown) + len(wanted)) > 0
