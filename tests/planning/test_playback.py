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
from turtlegp.planning.routes import without_empty_trips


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
