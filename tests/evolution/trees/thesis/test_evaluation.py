"""The kernels against the translator, the VM and the simulator."""

import numpy as np
import pytest

from tests.evolution.trees.targets import STEPS_IN, filled
from tests.evolution.trees.thesis.rows import UNCHANGED, Breeder, leaf_depths
from turtlegp.evolution.search import Search
from turtlegp.evolution.trees.run import TreeRun
from turtlegp.evolution.trees.settings import ThesisSettings
from turtlegp.evolution.trees.thesis.engine import LENGTH
from turtlegp.evolution.trees.thesis.genome import to_tree
from turtlegp.game.compare import compare
from turtlegp.language import tree
from turtlegp.language.simulator import Simulator
from turtlegp.language.translate import translate
from turtlegp.language.tree import TURTLE, BinaryOp, Op, Register, Repeat, Then, UnaryOp, Value
from turtlegp.language.vm import Machine, MachineError
from turtlegp.site.site import Site

TARGET = filled((4, 3, 3), np.s_[:3, :2, :2])
PLACE_UP, TURN = TURTLE[Op.PLACE_UP], TURTLE[Op.TURN_LEFT]


def scored(node, **changes):
    """The score, the Dice index and the actions."""
    breeder = Breeder(TARGET, population=2, max_nodes=512, **UNCHANGED, **changes)
    assert breeder.children_of(node) == [node, node]
    first, second = breeder.engine.state()["results"][:LENGTH].T.tolist()
    assert first == second  # so the first left the world as it was
    return tuple(first)


def on_the_vm(node, instructions):
    simulator = Simulator(Site(TARGET.size))
    Machine(translate(tree.Arena(node)), simulator).run(instructions)
    return compare(TARGET, simulator.world.to_structure()).dice, simulator.actions - STEPS_IN


def random_trees(count):
    settings = ThesisSettings(population=count, max_initial_depth=5, max_nodes=400)
    run = TreeRun(TARGET, Search(generations=0), settings)
    list(run.improvements())
    return [to_tree(row) for row in run.engine.state()["trees"]]


def test_random_trees_build_and_score_as_on_the_vm():
    ends = builders = 0
    for node in random_trees(500):
        # As many turns as its value, so that a wrong value shows too.
        node = Repeat(node, TURN)
        fitness, dice, actions = scored(node, step_budget=1500)
        if dice < 0:
            assert fitness == -np.inf
            with pytest.raises(MachineError):
                on_the_vm(node, 1500)  # a leaf is at least one instruction
            continue
        assert (dice, actions) == pytest.approx(on_the_vm(node, 100_000))
        assert fitness == pytest.approx(dice * (10 + 12 - max(leaf_depths(node))) / (10 + 12))
        ends, builders = ends + 1, builders + (dice > 0)
    assert 200 < ends < 500
    assert builders > 30


@pytest.mark.parametrize("register", [0, 100, 101, 102, 103, 200, 201])
def test_a_tree_sees_the_stack_result_and_compare_registers_as_the_vm_does(register):
    busy = tree.Binary(BinaryOp.ADD, tree.Compare(Value(3), Value(9)), Repeat(Value(2), PLACE_UP))
    spoilt = tree.Binary(BinaryOp.ADD, Value(5), tree.Store(register, Value(7)))
    for node in (Then(busy, Register(register)), spoilt):
        node = Repeat(node, TURN)
        assert scored(node)[1:] == pytest.approx(on_the_vm(node, 10_000))


def test_too_deep_and_too_long_score_minus_infinity():
    node = Then(PLACE_UP, Repeat(Value(8), TURN))  # 3 deep, 10 leaves
    assert scored(node, max_depth=3, step_budget=10)[0] > 0
    assert scored(node, step_budget=9)[0] == -np.inf
    assert scored(Then(node, TURN), max_depth=3)[0] == -np.inf


def test_a_loop_that_comes_back_to_its_place_is_endless_only_if_nothing_else_changed():
    counted = tree.While(tree.Store(7, tree.Unary(UnaryOp.INCREMENT, Register(7))), TURN)
    assert scored(counted)[1:] == (0, 255)
    assert scored(tree.While(Value(1), TURN), step_budget=100_000)[0] == -np.inf
    assert scored(tree.While(PLACE_UP, TURTLE[Op.DIG_UP]))[0] == -np.inf
