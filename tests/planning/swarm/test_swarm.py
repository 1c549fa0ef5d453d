import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.planning.targets import plan_for, scattered, targets
from tests.planning.test_planner import blocks_of, hills, structure
from turtlegp import InputError, RoutesSettings, Search, Site, TrainSettings, simulate, train
from turtlegp.evolution.routes.engine import evolve
from turtlegp.game.geometry import Pose
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.planning.swarm.records import SwarmTask
from turtlegp.planning.swarm.rows import rows_for
from turtlegp.planning.swarm.seeds import first_swarm_route
from turtlegp.planning.swarm.timing import timing_of

supplies = st.sampled_from(["chest", "manual"])
SMALL = RoutesSettings(population=2, first_temperature=80)


def assert_finishes(program):
    """The simulator holds the turtles as blocks, so it fails on a collision or a stolen click."""
    result = simulate(program, trace=True)
    assert result.failure is None
    assert result.exact, result.differences.by_fault()
    assert set(result.poses) == set(program.site.homes)
    return result


@given(targets, st.sampled_from([2, 3, 8]), supplies, st.integers(0, 4))
def test_every_individual_builds_its_target(target, turtles, supply, generations):
    own = TrainSettings(supply=supply, turtles=turtles, engine_settings=(SMALL,))
    assert_finishes(train(target, own, Search(generations=generations, threads=1)))


@settings(max_examples=8)
@given(st.integers(0, 999), supplies)
def test_a_swarm_clears_land_and_builds(seed, supply):
    target = scattered(seed, (5, 4, 4), 0.4)
    site = hills(seed, target.size)
    row = {(-1, y, z): "air" for y in range(7) for z in (1, 2)}
    own = TrainSettings(supply=supply, clear=True, site=site.with_blocks(blocks_of(row)), turtles=3)
    assert_finishes(train(target, own, Search(generations=2, threads=1)))


def test_turtles_that_share_one_way_to_the_chest_do_not_jam_for_ever():
    target = scattered(0, (4, 3, 4), 1.0)
    walls = [(x, y, z) for x, z in ((-1, -1), (0, 0), (-1, 1)) for y in (2, 3)]
    walls += [(-1, 1, -1), (0, 1, 0), (0, 0, 0), (-1, 0, -1)]
    site = Site(target.size).with_blocks(blocks_of(dict.fromkeys(walls, "dirt")))
    own = TrainSettings(clear=True, site=site, turtles=4)
    assert_finishes(train(target, own, Search(generations=0)))


def test_a_swarm_shares_a_survey():
    built = plan_for(scattered(0, (8, 6, 8), 0.15)).target
    site, cells = Site(built.size).with_standing(built), np.ones(built.size, bool)
    one, four = (
        assert_finishes(evolve(Planner().survey(row, cells, Means()), Search(generations=2)))
        for row in (site, site.with_row(4))
    )
    assert {step.cell for step in four.trace} == {step.cell for step in one.trace}
    assert four.ticks < 0.6 * one.ticks


@given(st.lists(st.tuples(*[st.integers(-1, 3)] * 2), min_size=4, max_size=4, unique=True))
def test_scattered_turtles_go_home_before_a_new_plan(columns):
    target = scattered(1, (3, 2, 3), 0.7)
    starts = tuple(Pose(x, 2, z, (x + z) % 4) for x, z in columns)
    plan = Planner().build(Site(target.size).with_row(4), target, Means("manual", starts=starts))
    assert_finishes(plan.program())


def test_sixty_four_turtles_share_one_chest():
    target = scattered(2, (12, 6, 12), 0.8)
    assert_finishes(train(target, TrainSettings(turtles=64), Search(generations=0)))


def test_evolution_makes_a_swarm_quicker_and_a_seed_gives_one_program():
    target, own = scattered(0, (10, 7, 10), 0.6, 0.2), TrainSettings(supply="manual", turtles=4)
    first, evolved, again = (
        train(target, own, Search(generations=generations, threads=threads))
        for generations, threads in ((0, 1), (6, 1), (6, 3))
    )
    assert evolved.body == again.body
    assert simulate(evolved).ticks < 0.96 * simulate(first).ticks
    alone = train(target, TrainSettings(supply="manual"), Search(generations=6))
    assert simulate(evolved).ticks < simulate(alone).ticks / 3


@settings(max_examples=20)
@given(targets, supplies)
def test_the_fitness_is_close_to_the_simulators_longest_path(target, supply):
    plan = Planner().build(Site(target.size).with_row(3), plan_for(target).target, Means(supply))
    if len(plan.parts) == 1:
        shared = SwarmTask.on(plan.site, plan.tours[0].task)
        route = first_swarm_route(shared)
        ticks, timing = simulate(plan.program([route])).ticks, timing_of(shared, route)
        assert abs(timing.ticks - ticks) <= 0.12 * ticks + 40
        assert timing.slack.min() == 0


def test_the_row_goes_to_the_left_where_it_would_keep_a_door_from_being_placed():
    door = "oak_door[facing=east,hinge=left,open=false,half="
    target = structure((2, 2, 3), {(0, 0, 1): door + "lower]", (0, 1, 1): door + "upper]"})
    program = train(target, TrainSettings(turtles=3), Search(generations=0))
    assert [home.z for home in program.site.homes] == [0, -1, -2]
    assert not program.caveats


def test_a_row_that_does_not_fit_is_refused():
    site = Site((2, 2, 2)).with_blocks(blocks_of({(-1, 0, 2): "stone", (-1, 0, -2): "oak_log"}))
    assert [home.z for home in rows_for(site, 3)[0].homes] == [0, 1, -1]
    with pytest.raises(InputError, match="row of 4 turtles does not fit: there is room for 3"):
        rows_for(site, 4)
    with pytest.raises(InputError, match="give 1 to 64"):
        rows_for(site, 65)
