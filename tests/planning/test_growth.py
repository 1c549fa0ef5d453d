import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.game.scenes import structure_of
from tests.planning.targets import (
    assert_builds,
    plan_for,
    scattered,
    seed_for,
    targets,
    task_of,
)
from turtlegp import Search, Site, TrainSettings, simulate, train
from turtlegp.game.geometry import Pose
from turtlegp.planning.growth import Growth, way_from_home
from turtlegp.randomness import new_stream
from turtlegp.structures.block import AIR, COBBLESTONE
from turtlegp.structures.structure import Structure


@given(targets, st.booleans(), st.integers(0, 99))
def test_every_seed_builds_its_target(target, from_chest, seed):
    plan = plan_for(target, from_chest)
    assert_builds(plan, seed_for(plan, seed))


def test_more_materials_than_slots_take_several_loads():
    plan = plan_for(scattered(1, (6, 4, 6), 1.0), from_chest=True)
    route = seed_for(plan)
    assert len(plan.tours[0].materials) > 16
    assert route.steps["chest"].sum() > 1
    assert_builds(plan, route)


@pytest.mark.parametrize("turtles", [1, 2])
def test_a_block_above_home_is_placed_while_the_turtle_faces_the_chest(turtles):
    target = structure_of((3, 1, 1), {(0, 0, 0): "furnace[facing=east]", (2, 0, 0): "stone"})
    settings = TrainSettings("routes", site=Site.flat(target.size, (-1, 1, 0)), turtles=turtles)
    assert simulate(train(target, settings, Search(generations=0))).exact


def test_a_given_way_is_followed_only_as_far_as_it_is_free():
    plan = plan_for(scattered(0, (3, 1, 3), 1.0))
    growth = Growth(task_of(plan), new_stream(0, 0, 0))
    backing_into_a_block = [(1, 0, 1, 0), (1, 0, 1, 3), (1, 0, 2, 3), (1, 0, 3, 3)]
    growth.extend(np.array(backing_into_a_block), hops=0)
    assert growth.pose.tolist() == [1, 0, 1, 3]
    assert_builds(plan, growth.finish())


def test_there_is_a_way_from_home_only_to_an_open_pose():
    shell = dict.fromkeys(np.ndindex(3, 3, 3), COBBLESTONE) | {(1, 1, 1): AIR}
    for roof, is_open in ((COBBLESTONE, False), (AIR, True)):
        task = task_of(plan_for(Structure.from_blocks((3, 3, 3), shell | {(1, 2, 1): roof})))
        assert (way_from_home(task, Pose(2, 1, 2, 0)) is not None) == is_open
