import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.planning.targets import (
    assert_builds,
    plan_for,
    scattered,
    seed_for,
    sizes,
    targets,
    task_of,
)
from turtlegp.evolution.routes.annealing import mutate_region
from turtlegp.evolution.routes.regions import cut_regions, join_mutants
from turtlegp.planning.playback import estimated_ticks
from turtlegp.randomness import new_stream


def mutants_of(plan, route, count, temperature, seed=0):
    regions = [*cut_regions(task_of(plan), route, count, np.random.default_rng(seed))]
    return [
        mutate_region(region, 500, temperature, new_stream(seed, 0, number), lambda: False)
        for number, region in enumerate(regions)
    ]


@given(targets, st.booleans(), st.integers(1, 4), st.sampled_from([0.3, 8.0]))
def test_any_mix_of_mutants_builds_the_target(target, from_chest, count, temperature):
    plan = plan_for(target, from_chest)
    route = seed_for(plan)
    for seed in range(3):
        mutants = mutants_of(plan, route, count, temperature, seed)
        assert_builds(plan, join_mutants(route, mutants[::2]))
        route = join_mutants(route, mutants)
        assert_builds(plan, route)


@given(sizes, st.integers(0, 999))
def test_without_heat_a_route_never_gets_slower_by_even_a_selection(size, seed):
    plan = plan_for(scattered(seed, size, 0.8))
    task, route = task_of(plan), seed_for(plan)
    for turn in range(6):
        before = estimated_ticks(task, route)
        route = join_mutants(route, mutants_of(plan, route, 1, 0.0, turn))
        assert estimated_ticks(task, route) <= before


def test_every_region_shortens_a_seed():
    plan = plan_for(scattered(0, (12, 8, 12), 0.5, 0.2))
    route = seed_for(plan)
    for mutant in mutants_of(plan, route, 2, 0.1):
        assert len(join_mutants(route, [mutant]).steps) < len(route.steps)
