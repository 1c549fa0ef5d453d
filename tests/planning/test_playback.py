from itertools import permutations, product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.planning.targets import (
    assert_builds,
    outcome,
    plan_for,
    scattered,
    seed_for,
    targets,
    task_of,
)
from turtlegp.planning.playback import estimated_ticks
from turtlegp.planning.records import Route
from turtlegp.planning.routes import selections, with_items_brought_along, without_empty_trips


@given(targets, st.booleans())
def test_the_fitness_is_close_to_the_simulated_ticks(target, from_chest):
    plan = plan_for(target, from_chest)
    route = seed_for(plan)
    ticks = outcome(plan, route).ticks
    assert abs(estimated_ticks(task_of(plan), route) - ticks) <= 0.06 * ticks + 60 * from_chest


def test_a_trip_that_carries_nothing_is_cut_out():
    plan = plan_for(scattered(1, (6, 4, 6), 1.0), from_chest=True)
    route = seed_for(plan)
    visit = np.flatnonzero(route.steps["chest"])[0]
    errand = route.steps[[visit, visit]]
    errand[0]["heading"], errand[0]["chest"] = 1, False
    padded = Route(
        np.insert(route.steps, visit + 1, errand), route.owners + 2 * (route.owners > visit)
    )
    assert_builds(plan, padded)
    cut = without_empty_trips(padded)
    assert cut.steps.tolist() == route.steps.tolist()
    assert cut.owners.tolist() == route.owners.tolist()


@given(st.lists(st.lists(st.integers(0, 3), min_size=1, max_size=3), min_size=1, max_size=5))
def test_no_order_within_the_steps_has_fewer_selections(steps):
    orders = (sum(order, ()) for order in product(*(set(permutations(step)) for step in steps)))
    fewest = min(np.count_nonzero(np.diff(order)) for order in orders)
    owners = np.repeat(np.arange(len(steps), dtype=np.int32), [*map(len, steps)])
    assert selections(owners, np.concatenate(steps, dtype=np.int32))[0] == fewest


def test_a_program_selects_no_more_often_than_its_route_needs():
    plan = plan_for(scattered(4, (6, 5, 6), 1.0))
    route = seed_for(plan)
    assert outcome(plan, route).ticks == estimated_ticks(task_of(plan), route)


def test_a_stack_with_room_brings_along_what_the_next_trip_uses():
    task = task_of(plan_for(scattered(0, (1, 1, 1), 0)))._replace(stack_sizes=np.array([64, 16]))
    used = np.array([[10, 9], [20, 9], [40, 0], [60, 3]])  # the last is played first
    loads, stacks = with_items_brought_along(task, used)
    assert loads.tolist() == [[10, 9], [30, 9], [40, 0], [60, 3]]
    assert stacks.tolist() == [1, 2, 1, 2]
