"""The operators, seen through the children that each makes alone."""

import random
import re
from collections import Counter

import numpy as np
import pytest

from tests.evolution.trees.programs.rows import row_of, text_of
from turtlegp.evolution.trees.programs.breeding import OPERATOR, Nursery, breed
from turtlegp.evolution.trees.programs.genome import LENGTH
from turtlegp.evolution.trees.programs.templates import (
    STARTING_TEMPLATES,
    extract_template,
    template_pool,
)
from turtlegp.evolution.trees.settings import OPERATORS
from turtlegp.randomness import new_stream

PARENT = "up 3[ placeDown forward*2 ] turnRight dig"


def children(operators, parents=(PARENT,), count=400, max_genes=96, again=0.0, pool=None, seed=0):
    elites = np.array([row_of(text, max_genes) for text in parents])
    pool = template_pool(STARTING_TEMPLATES) if pool is None else pool
    nursery = Nursery(
        elites,
        np.arange(len(elites), dtype=np.int64),
        np.ones(len(elites)).cumsum(),
        np.array([float(name in operators) for name in OPERATORS]).cumsum(),
        pool,
        (pool[:, LENGTH] > 0).cumsum(dtype=float),
        span=8,
        another_operator=again,
        seed=seed,
        generation=1,
    )
    rows, origins = np.zeros((count, max_genes + 2), np.int16), np.zeros((3, count), np.int64)
    breed(0, count, nursery, rows, origins)
    assert {OPERATORS[number] for number in origins[OPERATOR]} == set(operators)
    return [text_of(row) for row in rows]


def words(text):
    return Counter(text.split())


@pytest.mark.parametrize("max_genes", [8, 20, 96])
def test_every_child_of_many_generations_is_a_program_within_its_row(max_genes):
    texts, longest = [PARENT, ""], 0
    for seed in range(12):
        parents = random.Random(seed).choices(texts, k=30)
        texts = children(OPERATORS, parents, 300, max_genes, again=0.7, seed=seed)
        longest = max(longest, *(len(text.split()) for text in texts))
    assert longest == max_genes


@pytest.mark.parametrize(
    ("operator", "child"),
    [
        ("mutation", "up 3[ placeUp forward*2 ] turnRight dig"),
        ("recount", "up 4[ placeDown forward*3 ] turnRight dig"),
        ("reroute", "up*2 3[ placeDown forward*2 ] turnRight dig"),
        ("shrink", "up placeDown forward*2 turnRight dig"),
        ("shrink", "up 3[ placeDown forward*2 ] dig"),
        ("duplication", "up 3[ placeDown forward*2 ] turnRight dig turnLeft dig"),
        ("permutation", "up 3[ forward*2 placeDown ] turnRight dig"),
        ("permutation", "up dig turnRight 3[ placeDown forward*2 ]"),
        ("encapsulation", "{ dig } up 3[ placeDown forward*2 ] turnRight { dig }"),
    ],
)
def test_each_operator_makes_its_kind_of_child(operator, child):
    assert child in children([operator], count=3000)


def test_shrink_only_deletes_duplication_only_adds_and_permutation_does_neither():
    assert all(words(child) <= words(PARENT) for child in children(["shrink"]))
    assert all(words(child) >= words(PARENT) for child in children(["duplication"]))
    assert all(words(child) == words(PARENT) for child in children(["permutation"]))


def test_crossover_brings_in_stretches_of_another_elite_and_nothing_else():
    parents = "up 3[ place back ]", "down 5[ dig forward ]"
    mixed = children(["crossover"], parents)
    assert "up 5[ dig forward ]" in mixed
    assert set(words(" ".join(mixed))) == set(words(" ".join(parents)))


def test_a_capsule_is_never_cut_open():
    cutting = set(OPERATORS) - {"recount", "shrink"}
    for child in children(cutting, ["up { placeUp digDown placeUp } back"], 1000):
        assert child.count("{ placeUp") <= child.count("{ placeUp digDown placeUp }") + (
            "{ placeUp }" in child
        )


def test_the_return_template_makes_a_floor_of_a_row():
    pool = template_pool(("[ hole return ]",))
    made = children(["template"], ["4[ placeUp forward ]"], 1000, pool=pool)
    sweep = r"\d\[ 4\[ placeUp forward \] back\*4 turnRight forward turnLeft \]"
    assert any(re.fullmatch(sweep, child) for child in made)


def test_an_extracted_template_wraps_other_code():
    pool = template_pool(())
    for slot, template in enumerate(pool):
        source = row_of("2[ 5[ place back ] digUp ]")
        if not extract_template(source, template, new_stream(0, 0, slot)):
            template[LENGTH] = 0
    assert "2[ placeDown digUp ]" in children(["template"], ["placeDown"], pool=pool)
