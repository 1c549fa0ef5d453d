import numpy as np
import pytest

from turtlegp.evolution.selection import fitness_wheel, spin, tournament
from turtlegp.randomness import new_stream


def shares(pick, count):
    stream = new_stream(1, 0, 0)
    return np.bincount([pick(stream) for _ in range(10_000)], minlength=count) / 10_000


def test_the_better_of_two_wins_with_the_given_chance():
    scores = np.array([-np.inf, 0.5])
    won = shares(lambda stream: tournament(scores, 2, 0.8, stream), 2)
    assert won[1] == pytest.approx(0.25 + 0.5 * 0.8, abs=0.015)


def test_the_worst_wins_when_nobody_else_is_chosen():
    scores = np.array([0.0, 1.0])
    won = shares(lambda stream: tournament(scores, 3, 0.0, stream), 2)
    assert won[1] == pytest.approx(1 / 8, abs=0.015)


@pytest.mark.parametrize(
    ("scores", "pressure", "weights"),
    [
        ([0.2, -np.inf, 0.4, 0.6], 1.0, [0, 0, 0.5, 1]),
        ([0.2, 0.4, 0.6], 2.0, [0, 0.25, 1]),
        ([0.3, -np.inf, 0.3], 1.0, [1, 0, 1]),
        ([-np.inf, -np.inf], 1.0, [1, 1]),
    ],
)
def test_draws_follow_the_fitness_formula(scores, pressure, weights):
    wheel = fitness_wheel(np.array(scores), pressure)
    assert wheel == pytest.approx(np.cumsum(weights))
    drawn = shares(lambda stream: spin(wheel, stream), len(scores))
    assert drawn == pytest.approx(np.array(weights) / sum(weights), abs=0.015)
