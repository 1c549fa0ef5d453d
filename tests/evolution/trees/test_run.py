import threading

import numpy as np
import pytest

from tests.evolution.trees.targets import LINE, STEPS_IN, WALL, filled, predicted
from turtlegp.errors import InputError
from turtlegp.evolution.search import Search
from turtlegp.evolution.trees.run import TreeRun, evolve_tree
from turtlegp.evolution.trees.settings import ProgramsSettings, ThesisSettings
from turtlegp.evolution.trees.thesis.engine import LENGTH

BOTH = [
    ThesisSettings(population=600),
    ThesisSettings(population=600, selection="tournament"),
    ProgramsSettings(population=600, patience=3000),
]


def finished(settings, checkpoint=None, **search):
    run = TreeRun(WALL, Search(**search), settings, checkpoint)
    return run, list(run.improvements())


def live_state(run):
    """Without the leftovers past the end of each program."""
    state = dict(run.engine.state())
    del state["best"]
    if "trees" in state:
        rows, lengths = state.pop("trees"), state["results"][LENGTH]
    else:
        rows = state.pop("rows")
        lengths = rows[:, -1]
    templates = [row[: row[-1]] for row in state.pop("templates", [])]
    return state, templates, rows * (np.arange(rows.shape[1]) < lengths[:, None])


def assert_same_state(first, second):
    np.testing.assert_equal(live_state(first), live_state(second))
    assert first.engine.best_tree() == second.engine.best_tree()


@pytest.mark.parametrize("settings", BOTH)
def test_one_seed_gives_one_result_at_any_thread_count(settings):
    alone, history = finished(settings, generations=20, seed=3, threads=1)
    for threads in (2, 9):
        together, same_history = finished(settings, generations=20, seed=3, threads=threads)
        assert_same_state(alone, together)
        assert history == same_history
    other, _ = finished(settings, generations=20, seed=4)
    with pytest.raises(AssertionError):
        assert_same_state(alone, other)


@pytest.mark.parametrize("settings", BOTH)
def test_a_run_in_three_sittings_ends_as_one_in_one(settings, tmp_path):
    for generations, threads in ((0, 1), (9, 2), (30, 1)):
        resumed, _ = finished(settings, tmp_path / "run", generations=generations, threads=threads)
    straight, _ = finished(settings, generations=30)
    assert_same_state(straight, resumed)
    assert resumed.evaluations == straight.evaluations == 31 * 600


@pytest.mark.parametrize("settings", BOTH)
def test_a_stopped_run_resumes_to_the_same_result(settings, tmp_path):
    stop = threading.Event()
    stopped, _ = finished(
        settings, tmp_path / "run", generations=30, stop=stop, on_progress=lambda _: stop.set()
    )
    assert stopped.evaluations < 30 * 600
    resumed, _ = finished(settings, tmp_path / "run", generations=30)
    assert_same_state(finished(settings, generations=30)[0], resumed)


@pytest.mark.parametrize("settings", BOTH)
def test_the_simulator_agrees_with_what_the_engine_says_of_its_winner(settings):
    run, history = finished(settings, generations=40)
    prediction = predicted(run.engine.best_tree(), WALL)
    assert prediction.failure is None
    assert prediction.dice == pytest.approx(history[-1].dice)
    assert prediction.dice > 0
    if isinstance(settings, ThesisSettings):
        assert prediction.actions == history[-1].actions + STEPS_IN


@pytest.mark.parametrize("engine", ["programs", "thesis"])
def test_a_box_with_no_room_to_build_still_gives_a_program_and_says_why(engine):
    told, target = [], filled((1, 1, 1), 0)
    body = evolve_tree(engine, target, Search(generations=2, on_status=told.append))
    assert (predicted(body, target).failure, predicted(body, target).dice) == (None, 0)
    assert "fills its box" in told[0]


@pytest.mark.parametrize(
    ("engine", "settings", "words"),
    [("routes", None, "evolves no trees"), ("thesis", ProgramsSettings(), "use ThesisSettings")],
)
def test_an_engine_takes_only_its_own_settings(engine, settings, words):
    with pytest.raises(InputError, match=words):
        evolve_tree(engine, LINE, Search(generations=1), settings)
