from random import Random

import numpy as np
import pytest

from tests.designers.plant.terms import FORWARD, TWIG, system, term
from turtlegp.designers.plant import operators
from turtlegp.designers.plant.expressions import CAPSULE, subterms, term_count
from turtlegp.designers.plant.grammar import pattern_pool
from turtlegp.designers.plant.operators import MOST_TERMS, Birth, Breeder, Template
from turtlegp.designers.plant.patterns import Pattern

STACK = term("Stack", term("RL", 90), TWIG, term("PU", 20), FORWARD)
STACKS = Template((Pattern("Stack"),))


def new_pool():
    return pattern_pool(45, (1, 1), needs_stalk=True)


@pytest.fixture
def birth():
    return Birth(new_pool(), Random(0), STACKS, lambda: system([FORWARD, TWIG]), [])


def outcomes(operator, birth):
    return {operator(STACK, birth).arguments for _ in range(1500)}


def test_a_template_sees_context_but_not_into_capsules():
    genotype = system([FORWARD, STACK], ("F", term(CAPSULE, TWIG)))
    assert STACKS.places(genotype) == [((0, 1), STACK), ((0, 1, 1), TWIG)]
    assert Template(STACKS.patterns, Pattern("Axiom")).places(genotype) == [((0, 1), STACK)]


def test_crossover_takes_an_operand_of_the_same_type_from_the_mate(birth):
    assert operators.cross(STACK, birth) == TWIG
    assert operators.cross(FORWARD, birth) is None


def test_shrink_duplicate_and_permute_reach_every_variation_and_no_other(birth):
    old = STACK.arguments
    assert outcomes(operators.shrink, birth) == {old[:i] + old[i + 1 :] for i in range(4)}
    assert outcomes(operators.duplicate, birth) == {
        (*old[:i], copy, *old[i:]) for copy in old for i in range(5)
    }
    orders = outcomes(operators.permute, birth)
    assert len(orders) == 24 and {frozenset(order) for order in orders} == {frozenset(old)}


@pytest.mark.parametrize("succeeded", [True, False])
def test_an_extracted_template_joins_the_pools_only_if_it_succeeds(birth, succeeded):
    breeder = Breeder(birth.pool)
    variation = operators.extract(STACK, birth)
    assert variation != STACK
    assert [birth.extracted.matches(t) for t in (variation, STACK, TWIG)] == [True, True, False]
    breeder.credit(birth, succeeded)
    templates = [t.item for operator in breeder.operators for t in operator.item.templates]
    assert (Template((birth.extracted,)) in templates) == succeeded
    assert (birth.extracted in [entry.item for entry in birth.pool.entries]) == succeeded


def test_a_capsule_becomes_a_symbol_of_new_expressions(birth):
    capsule = operators.encapsulate(STACK, birth)
    assert any(capsule in steps for steps in outcomes(operators.mutate, birth))


def test_thousands_of_children_are_well_typed_and_use_all_seven_operators():
    breeder, types, random = Breeder(new_pool()), new_pool(), Random(0)
    population = [system([FORWARD, TWIG], ("F", FORWARD, TWIG))] * 10
    used, copies = set(), 0
    for number in range(2000):
        parent = random.choice(population)
        child, birth = breeder.child(parent, lambda: random.choice(population), random)
        if birth is None:  # every try failed
            copies += 1
            continue
        assert child != parent and term_count(child) <= MOST_TERMS
        assert all(types.allows(t) for _, t, _ in subterms(child) if t.head != CAPSULE)
        vary = birth.used[0].item.vary
        used.add(vary)
        breeder.credit(birth, succeeded=vary in (operators.permute, operators.extract))
        population[number % 10] = child
    assert len(used) == 7 and copies < 10
    changes = np.sign([operator.rank - operator.first_rank for operator in breeder.operators])
    assert changes.tolist() == [-1, -1, -1, -1, 1, 1, -1]
