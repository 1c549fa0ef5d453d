"""The kernels against the tree that a row stands for, run by the thesis's register machine."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from turtlegp.evolution.trees.programs.genome import LENGTH
from turtlegp.evolution.trees.sized.decoding import to_tree
from turtlegp.evolution.trees.sized.engine import POPULATION, SizedEngine, examples_of
from turtlegp.evolution.trees.sized.evaluation import (
    CORRECT,
    FAULTS,
    OUTCOME_SIZE,
    WRONG,
    judge,
    new_world,
)
from turtlegp.evolution.trees.threads import Threads
from turtlegp.game.geometry import Pose, neighbour
from turtlegp.language.sized.drawing import Drawing
from turtlegp.language.translate import translate
from turtlegp.language.tree import If, Op, Store
from turtlegp.language.tree_json import children_of
from turtlegp.language.vm import Machine

# Noise keeps the search from settling, so that its archive holds programs of every kind.
SHAPES = {n: np.random.default_rng(n).integers(0, 4, (n, n, n)).astype(np.uint8) for n in (3, 4)}


class Ghost:
    """A turtle that passes through blocks."""

    def __init__(self):
        self.pose, self.material, self.blocks = Pose(0, 0, 0, 0), 0, {}

    def select(self, material):
        self.material = material

    def perform(self, op, *_):
        (x, y, z), heading = self.pose.cell, self.pose.heading
        if op == Op.PLACE_DOWN:
            if not any((x, above, z) in self.blocks for above in range(y, 256)):
                self.blocks[x, y, z] = self.material
        elif op >= Op.TURN_LEFT:
            self.pose = Pose(x, y, z, (heading + (1 if op == Op.TURN_RIGHT else 3)) % 4)
        else:
            face = (heading, (heading + 2) % 4, 4, 5)[op]
            self.pose = Pose(*neighbour((x, y, z), face), heading)
        return True


def kinds_in(node):
    return {type(node)}.union(*map(kinds_in, children_of(node)))


@pytest.fixture(scope="module")
def judged():
    engine, threads = SizedEngine(SHAPES, 0), Threads(ThreadPoolExecutor(1), 1, 2000, new_world())
    for generation in range(12):
        engine.advance(generation, threads)
    rows, outcomes = engine._rows.copy(), np.zeros((POPULATION, OUTCOME_SIZE), np.int64)
    judge(0, POPULATION, examples_of(SHAPES), new_world(), rows, outcomes)
    sound = (outcomes[:, CORRECT] > 0) & (outcomes[:, FAULTS] == 0) & (rows[:, LENGTH] > 8)
    trees = [to_tree(row, 3) for row in rows[sound][:250]]
    return list(zip(trees, outcomes[sound], strict=False))


def test_kernel_drawing_and_machine_agree(judged):
    assert len(judged) > 100
    assert {If, Store} <= set().union(*(kinds_in(tree) for tree, _ in judged))
    for tree, outcome in judged:
        correct = wrong = 0
        for size, shape in SHAPES.items():
            ghost = Ghost()
            machine = Machine(translate(tree), ghost)
            machine.registers[0] = size
            machine.run()
            assert list(Drawing(tree, size).blocks.items()) == list(ghost.blocks.items())
            for cell, material in ghost.blocks.items():
                wanted = int(shape[cell]) if max(cell) < size else 0
                correct += (wanted > 0) + (wanted == material + 1)
                wrong += wanted == 0
        assert (outcome[CORRECT], outcome[WRONG]) == (correct, wrong)
