import numpy as np
import pytest

from tests.language.sized.procedures import names
from turtlegp.errors import InputError
from turtlegp.evolution.search import Search
from turtlegp.evolution.trees.sized.generalise import generalise
from turtlegp.language.prediction import simulate
from turtlegp.language.sized.sizing import at_size
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

PALETTE = (AIR, *map(Block.of, ("stone", "bricks", "glass", "dirt", "torch")))


def solid(*size, material=1):
    return Structure.from_indices(np.full(size, material), PALETTE)


def stripes(n):
    """n x 2n, with a row of brick and a row of stone in turn."""
    return Structure.from_indices(1 + np.indices((n, 1, 2 * n))[0] % 2, PALETTE)


def centred_wall(n):
    """Two high, in the middle of a box that is always the same."""
    cells = np.zeros((16, 5, 3), int)
    cells[(16 - n) // 2 :][:n, :2, 1] = 1
    return Structure.from_indices(cells, PALETTE)


@pytest.mark.parametrize("family", [stripes, centred_wall])
def test_the_rule_holds_at_sizes_that_it_has_not_seen(family):
    result = generalise({n: family(n) for n in (3, 6, 7)}, Search(generations=40))
    assert result.exact and result.builds_held_out
    for size in (9, 14):
        built = simulate(at_size(result.program, size)).world.to_structure()
        assert (built.size, names(built)) == (family(size).size, names(family(size)))


def test_the_held_out_example_is_really_held_out():
    rows = {2: solid(2, 1, 1), 3: solid(3, 1, 1), 4: solid(4, 2, 1)}
    assert generalise(rows, Search(generations=10)).builds_held_out is False
    del rows[4]
    assert generalise(rows, Search(generations=10)).builds_held_out is None


def test_one_seed_gives_one_program_on_any_number_of_threads():
    examples = {n: stripes(n) for n in (3, 4)}
    first, second = (generalise(examples, Search(generations=4, threads=t)) for t in (1, 3))
    assert first.program.procedure.body == second.program.procedure.body


def test_the_search_ends_by_itself_once_starts_agree():
    result = generalise({n: solid(n, 1, 1) for n in (2, 3)}, Search(generations=10_000))
    assert result.exact and result.evaluations < 300_000


def test_a_search_of_no_length_still_gives_a_program():
    result = generalise({n: stripes(n) for n in (3, 4, 5)}, Search(generations=0))
    assert not result.exact and simulate(result.program).failure is None


@pytest.mark.parametrize(
    ("examples", "words"),
    [
        ({3: solid(3, 1, 1)}, "2 to 4 examples"),
        ({0: solid(1, 1, 1), 3: solid(3, 1, 1)}, "sizes from 1"),
        ({2: solid(2, 1, 1, material=0), 3: solid(3, 1, 1)}, "no blocks"),
        ({2: solid(2, 1, 1), 3: solid(65, 1, 1)}, "smaller examples"),
        ({2: solid(2, 1, 1, material=5), 3: solid(3, 1, 1)}, "torch, which is no plain cube"),
        ({n: solid(n, 1, 1, material=n) for n in (1, 2, 3, 4)}, "4 materials"),
    ],
)
def test_unfit_examples_are_refused(examples, words):
    with pytest.raises(InputError, match=words):
        generalise(examples)
