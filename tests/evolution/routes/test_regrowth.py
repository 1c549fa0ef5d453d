from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.planning.targets import (
    assert_builds,
    plan_for,
    scattered,
    seed_for,
    sizes,
    task_of,
)
from turtlegp.evolution.routes.genes import Weights, mutated, situations
from turtlegp.evolution.routes.regrowth import grow_child
from turtlegp.game.geometry import HEADING_STEPS
from turtlegp.planning.routes import reaches_of
from turtlegp.randomness import new_stream


def child_of(plan, weights, width, hurried=False):
    task = task_of(plan)
    parent = seed_for(plan, 1)
    return grow_child(
        task, situations(task), weights, parent, width, new_stream(0, 0, 0), lambda: hurried
    )


@given(sizes, st.booleans(), st.sampled_from([1, 5, 40]), st.integers(0, 99))
def test_every_child_builds_its_target_whatever_its_weights(size, from_chest, width, seed):
    plan = plan_for(scattered(seed, size, (0.2, 0.6, 1.0)[seed % 3]), from_chest)
    weights = Weights(*np.random.default_rng(seed).normal(Weights(), seed % 2))
    assert_builds(plan, child_of(plan, weights, width))


def test_a_hurried_child_builds_its_target_too():
    plan = plan_for(scattered(0, (5, 5, 5), 0.6))
    assert_builds(plan, child_of(plan, Weights(), 8, hurried=True))


def test_a_wide_beam_beats_a_seed():
    plan = plan_for(scattered(0, (9, 9, 9), 0.9))
    assert len(child_of(plan, Weights(), 100).steps) < len(seed_for(plan).steps)


def test_a_child_takes_after_its_parent():
    plan = plan_for(scattered(0, (9, 9, 9), 0.7))

    def likeness(pull, parent):
        child = child_of(plan, Weights(as_a_parent=pull), 50)
        own, theirs = (reaches_of(task_of(plan), r) for r in (child, seed_for(plan, parent)))
        return np.mean(own == theirs)

    assert likeness(1.0, parent=1) > 1.5 * likeness(0.0, parent=1)
    assert likeness(1.0, parent=1) > 1.5 * likeness(1.0, parent=2)


def test_a_child_has_its_parents_weights_with_a_few_nudged():
    nudges = np.subtract(mutated(Weights(), np.random.default_rng(0)), Weights())
    assert 0 < np.count_nonzero(nudges) < len(nudges) / 2
    assert abs(nudges).max() < 0.3


def plain_worth(standing, cell, weights):
    x, y, z = cell

    def run(step):
        return next(n for n in range(99) if (x, y + step * (n + 1), z) not in standing)

    def column(length):
        extra = {1: weights.column_of_1, 3: weights.column_of_3}.get(length, 0)
        return weights.piece * length + weights.column * (length > 0) + extra

    above, below = run(1), run(-1)
    level = [(x + dx, y, z + dz) in standing for dx, _, dz in HEADING_STEPS]
    upright = (above > 0) + (below > 0)
    return (
        column(above + below + 1) - column(above) - column(below)
        + sum(level) * (weights.beside + weights.beside_in_wall * upright)
        + weights.corner * sum(level[side] and level[side - 1] for side in range(4))
        + weights.line * sum(level[side] and level[side + 2] for side in range(2))
        + weights.alone * (sum(level) + upright == 0)
        + weights.diagonal * sum((x + i, y, z + k) in standing for i in (1, -1) for k in (1, -1))
        + weights.two_above * sum((x, y + dy, z) in standing for dy in (2, -2))
    )  # fmt: skip


def reached_from(x, y, z, heading):
    dx, _, dz = HEADING_STEPS[heading]
    return {(x + dx, y, z + dz), (x, y + 1, z), (x, y - 1, z)}


@given(st.integers(0, 999))
def test_a_beam_of_one_takes_the_step_that_plain_sums_value_most(seed):
    target = scattered(seed, (6, 5, 6), 0.8)
    unplaced = ("hard_to_share", "high", "outlying", "far_from_home", "as_a_parent")
    weights = Weights(piece=4.0, **dict.fromkeys(unplaced, 0.0))
    steps = child_of(plan_for(target), weights, 1).steps[["x", "y", "z", "heading"]].tolist()
    poses = [(x - 1, y, z - 1, heading) for x, y, z, heading in steps]
    standing = {cell for cell, _ in target.blocks()} - reached_from(*poses[0])

    def worth(pose):
        return sum(plain_worth(standing, cell, weights) for cell in reached_from(*pose) & standing)

    for (x, y, z, heading), taken in pairwise(poses[:9]):
        dx, _, dz = HEADING_STEPS[heading]
        cells = [(x + dx, y, z + dz), (x - dx, y, z - dz), (x, y + 1, z), (x, y - 1, z)]
        free = [cell for cell in cells if cell not in standing and min(cell[0], cell[2]) >= -1]
        options = [(*cell, heading) for cell in free if cell[1] >= 0]
        options += [(x, y, z, (heading + turn) % 4) for turn in (1, 3)]
        best = max(map(worth, options))
        if best == 0:
            break
        assert worth(taken) > best - 1e-3
        standing -= reached_from(*taken)
