import numpy as np
import pytest

from tests.planning.targets import COLOURS, CUBES, assert_builds, plan_for, scattered, task_of
from turtlegp import RoutesSettings, Search, Site, Structure, TrainSettings, simulate, train
from turtlegp.evolution.routes.engine import evolve
from turtlegp.evolution.routes.trips import fits, within_slots
from turtlegp.language.tree import Restock
from turtlegp.planning.growth import first_route
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.structures.block import Block


@pytest.fixture(scope="module")
def plan():
    """Of more materials than a turtle has slots."""
    return plan_for(scattered(3, (7, 5, 7), 0.7, 0.3), from_chest=True)


@pytest.mark.parametrize("further_slots", [2, 9, 99])
def test_a_load_that_is_too_large_is_split(plan, further_slots):
    task = task_of(plan)
    greedy = first_route(task._replace(slots=task.slots + further_slots))
    assert not fits(task, greedy)
    assert_builds(plan, within_slots(task, greedy))


def evolved(plan, threads=1, **own):
    own = RoutesSettings(**{"population": 1, "mutations": 4} | own)
    return evolve(plan, Search(generations=24, threads=threads), own)


def test_a_seed_gives_one_program_on_any_number_of_threads(plan):
    own = {"population": 2, "mutations": 1}
    assert evolved(plan, 1, **own).body == evolved(plan, 3, **own).body


def test_materials_that_are_mixed_throughout_come_to_no_harm_by_melting(plan):
    melted, cold = simulate(evolved(plan)), simulate(evolved(plan, first_temperature=0.3))
    assert melted.exact
    assert melted.ticks < 1.02 * cold.ticks


@pytest.mark.parametrize("last_generation", [0, 7])
def test_a_search_that_is_stopped_while_hot_still_cools_down(plan, last_generation):
    def watch(progress):
        if progress.generation >= last_generation:
            search.stop.set()

    search, own = Search(generations=12, on_progress=watch), RoutesSettings(population=1)
    result = simulate(evolve(plan, search, own))
    assert result.exact
    assert result.ticks < 0.98 * simulate(evolve(plan, Search(generations=0), own)).ticks


def test_a_search_keeps_trips_within_a_small_tank():
    size, means = (12, 5, 12), Means(tank=160)
    plan = Planner().survey(Site(size), np.ones(size, bool), means)
    visits = [node for node in evolved(plan, mutations=2).body.steps if isinstance(node, Restock)]
    assert len(visits) > 1
    assert max(visit.fuel for visit in visits) <= means.tank


@pytest.mark.parametrize("seed", range(4))
def test_a_block_over_home_is_placed_from_the_right_load(seed):
    target = scattered(seed, (5, 2, 5), 1.0)
    own = RoutesSettings(population=1, mutations=2)
    settings = TrainSettings(site=Site.flat(target.size, (-2, 1, -1)), engine_settings=(own,))
    result = simulate(train(target, settings, Search(generations=12)))
    assert result.failure is None
    assert result.exact


def loads_for(blocks, size):
    plan = plan_for(Structure.from_blocks(size, blocks), from_chest=True)
    program = evolved(plan, mutations=2)
    result = simulate(program)
    assert result.exact
    assert not result.spilled
    visits = (node for node in program.body.steps if isinstance(node, Restock))
    return [{program.materials[m][10:]: n for m, n in visit.load} for visit in visits]


def test_a_tool_takes_a_slot_only_on_the_trip_that_uses_it():
    names = ["dirt_path", *CUBES, *(f"{c}_terracotta" for c in COLOURS)]
    blocks = {(n % 6, 0, n // 6): Block.parse(name) for n, name in enumerate(names)}
    loads = loads_for(blocks, (6, 1, 6))
    assert [len(load) for load in loads] == [16, 16]
    assert sorted(load.get("diamond_shovel", 0) for load in loads) == [0, 1]


def test_one_tool_serves_any_number_of_blocks():
    blocks = {(x, 0, z): Block.parse("dirt_path") for x in range(14) for z in range(14)}
    assert loads_for(blocks, (14, 1, 14)) == [{"diamond_shovel": 1, "dirt": 196}]
