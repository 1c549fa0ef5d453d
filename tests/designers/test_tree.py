import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.designers.connected import is_one_piece
from turtlegp.designers.evolution import evolve
from turtlegp.designers.settings import TreeSettings
from turtlegp.designers.tree.designer import HIGHEST, LOWEST, Seedling, TreeDesigner
from turtlegp.designers.tree.growth import Genes, grow
from turtlegp.designers.tree.species import SPECIES
from turtlegp.evolution.search import Search

GENES = st.builds(Genes, *map(st.floats, LOWEST, HIGHEST))
SMALL = st.builds(
    Genes, *map(st.floats, Genes(0.3, 0.15, 5, 5, 0.2, 0), Genes(0.6, 1, 90, 90, 0.6, 1))
)
# As in the source, with no limit to its growth.
PLAIN = replace(SPECIES["oak"], lift=0, leader=1, stride=1, reach=99, height=99)
PARENTS = [Seedling(LOWEST, 0), Seedling(HIGHEST, 0)]


def drawn_by_a_turtle(genes, length):
    """The tufts of the rule, drawn recursively in the plane."""

    def bud(x, y, angle, share):
        step = share * genes.rate
        if step < genes.least:
            return [(x, y, 0)]
        dx, dy = (step * length * f(math.radians(angle)) for f in (math.cos, math.sin))
        return [
            *bud(x + dx, y + dy, angle + genes.left, share * genes.side),
            *bud(x + dx, y + dy, angle - genes.right, share * genes.side),
            *bud(x + 2 * dx, y + 2 * dy, angle, step),
        ]

    return bud(0, length * genes.bole, 90, 1)


def evolved(flat=False, generations=6, **settings):
    designer = TreeDesigner(TreeSettings(population=10, **settings), flat)
    champion = evolve(designer, Search(generations=generations)).champions[-1]
    return champion.genes, designer.specimen(champion).structure


@given(SMALL)
def test_flat_growth_follows_the_rule(genes):
    found = grow(genes, PLAIN, 8, None).tufts
    wanted = np.reshape(drawn_by_a_turtle(genes, 8), (-1, 3))
    assert len(found) == len(wanted)
    assert all(np.abs(found - leaf).max(1).min() < 1e-9 for leaf in wanted)


@given(GENES, st.booleans())
def test_free_growth_under_a_high_sun_scores_the_leaves_with_open_sky(genes, flat):
    designer = TreeDesigner(TreeSettings(species="acacia", cost=0), flat)
    tree = designer.specimen(Seedling(genes, 1)).structure
    highest = {(x, z): block.name for (x, y, z), block in sorted(tree.blocks()) if y >= 12}
    sunlit = list(highest.values()).count("minecraft:acacia_leaves")
    assert designer.fitness(Seedling(genes, 1)) == sunlit


def test_the_dearer_growth_is_the_smaller_the_tree():
    (_, cheap), (genes, dear) = (evolved(cost=cost, generations=10) for cost in (0.3, 1.5))
    assert dear.block_count < cheap.block_count / 1.5
    assert sum(gene in bounds for gene, *bounds in zip(genes, LOWEST, HIGHEST, strict=True)) <= 1


@pytest.mark.parametrize(
    "settings",
    [
        *({"species": species} for species in SPECIES),
        *({"length": length, "flat": flat} for length in (3, 20) for flat in (False, True)),
    ],
    ids=str,
)
def test_an_evolved_tree_is_one_piece_with_a_crown_on_a_trunk(settings):
    _, tree = evolved(generations=3, **settings)
    blocks, wood = dict(tree.blocks()), SPECIES[settings.get("species", "oak")].wood
    assert (tree.size[2] == 1) == settings.get("flat", False)
    assert is_one_piece(blocks)
    lowest, highest = (
        {block.name for cell, block in blocks.items() if cell[1] == y}
        for y in (0, tree.size[1] - 1)
    )
    assert f"minecraft:{wood}_log" in lowest and f"minecraft:{wood}_leaves" not in lowest
    assert highest == {f"minecraft:{wood}_leaves"}
    assert all(b.get("persistent") == "true" for b in tree.palette if "leaves" in b.name)


def test_without_mutation_children_only_mix_their_parents_genes():
    designer = TreeDesigner(TreeSettings(mutation=0, tournament=1))
    children = [child.genes for child in designer.breed(PARENTS, np.array([1.0, 2]), Random(0))]
    assert len(children) == 30 and children[0] == HIGHEST
    assert [set(gene) for gene in zip(*children, strict=True)] == [
        set(pair) for pair in zip(LOWEST, HIGHEST, strict=True)
    ]
    assert set(children) - {LOWEST, HIGHEST}


def test_mutation_keeps_genes_in_range():
    designer = TreeDesigner(TreeSettings(mutation=1, population=200))
    children = np.array([child.genes for child in designer.breed(PARENTS, np.ones(2), Random(0))])
    assert (children >= LOWEST).all() and (children <= HIGHEST).all()
    assert len(np.unique(children[:, 0])) > 50
