from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.designers.plant.terms import FORWARD, TWIG, system, term
from turtlegp.designers.plant.designer import PlantDesigner
from turtlegp.designers.plant.growth import MOST_MODULES, LSystem, Skeleton, interpret
from turtlegp.designers.settings import PlantSettings


def test_all_symbols_are_rewritten_at_once_and_lengths_are_inherited():
    rules = LSystem.decode(system([term("F", 4)], ("F", FORWARD, TWIG)))
    once = [("F", 4), ("[", 0), ("YL", 30), ("F", 2), ("]", 0)]
    assert rules.word(1) == once
    branch = [("F", 2), ("[", 0), ("YL", 30), ("F", 1), ("]", 0)]
    assert rules.word(2) == [*once, ("[", 0), ("YL", 30), *branch, ("]", 0)]


def test_only_the_first_rule_for_a_symbol_counts_and_a_capsule_is_opened():
    genotype = system([FORWARD], ("F", term("Capsule", TWIG)), ("F", FORWARD))
    assert str(LSystem.decode(genotype)) == "axiom: F(1)\nF -> [ YL(30) F(0.5) ]\nleaf size: 1"


def test_a_whorl_spreads_its_branches_evenly_round_the_stem():
    whorl = term("Whorl", term("Count", 4), term("YL", 90), FORWARD)
    skeleton = interpret(LSystem.decode(system([FORWARD, whorl])).word(1), step=1)
    tips = {tuple(tip) for tip in skeleton.points[skeleton.is_tip].round(6).tolist()}
    assert tips == {(1, 1, 0), (-1, 1, 0), (0, 1, 1), (0, 1, -1)}


def test_growth_stops_at_the_last_whole_iteration_that_fits():
    assert len(LSystem.decode(system([FORWARD], ("F", *[FORWARD] * 5))).word(8)) == 5**4


@given(st.integers(0, 10**6))
def test_random_systems_stay_bounded_and_balanced(seed):
    word = LSystem.decode(PlantDesigner(PlantSettings()).random_genome(Random(seed))).word(8)
    depths = np.cumsum([(symbol == "[") - (symbol == "]") for symbol, _ in word])
    assert len(word) <= MOST_MODULES and depths.min() >= 0 and depths[-1] == 0


@pytest.mark.parametrize(
    ("turns", "end"),
    [
        ("", (0, 2, 0)),
        ("YL", (-2, 0, 0)),
        ("YR", (2, 0, 0)),
        ("PU", (0, 0, 2)),
        ("PD", (0, 0, -2)),
        ("RL", (0, 2, 0)),
        ("RR YL", (0, 0, 2)),
        ("RL YL", (0, 0, -2)),
        ("YL YL", (0, -2, 0)),
    ],
)
@pytest.mark.parametrize(("move", "sign"), [("F", 1), ("B", -1)])
def test_the_turtle_turns_about_its_own_axes(turns, end, move, sign):
    word = [*((turn, 90) for turn in turns.split()), (move, 1)]
    assert np.allclose(interpret(word, step=2).points[-1], sign * np.array(end))


def test_a_bracket_restores_place_and_heading():
    skeleton = interpret([("F", 1), ("[", 0), ("YR", 90), ("F", 1), ("]", 0), ("F", 1)], step=1)
    assert np.allclose(skeleton.points, [(0, 0, 0), (0, 1, 0), (1, 1, 0), (0, 2, 0)])
    assert skeleton.parents.tolist() == [0, 0, 1, 1]
    assert skeleton.is_tip.tolist() == [False, False, True, True]


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 9)), max_size=40))
def test_a_point_is_attached_if_all_its_ancestors_survive(points):
    parents, survives, wanted = [0], [True], [True]
    for back, luck in points:
        parents.append(max(0, len(parents) - 1 - back))
        survives.append(luck < 9)
        wanted.append(survives[-1] and wanted[parents[-1]])
    skeleton = Skeleton(np.zeros((len(parents), 3)), np.array(parents))
    assert skeleton.attached(np.array(survives)).tolist() == wanted
