import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.game.scenes import structure_of
from turtlegp.game.compare import FAULTS, compare, fault_of
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure


@pytest.mark.parametrize(
    ("wanted", "found", "fault"),
    [
        ("stone", "air", "missing"),
        ("air", "water", "extra"),
        ("air", "cave_air", None),
        ("torch", "wall_torch[facing=east]", "wrong_block"),
        (
            "oak_stairs[facing=east,shape=inner_left]",
            "oak_stairs[facing=east,shape=straight]",
            None,
        ),
        ("oak_stairs[facing=east]", "oak_stairs[facing=west]", "wrong_state"),
        ("oak_stairs[facing=east]", "oak_stairs", "wrong_state"),
        ("oak_fence[east=true]", "oak_fence[east=false]", None),
        ("oak_leaves[distance=2,persistent=false]", "oak_leaves[distance=7,persistent=true]", None),
        ("vine[east=true]", "vine[east=false]", "wrong_state"),
        ("chest[type=left]", "chest[type=single]", "wrong_state"),
        ("oak_door[hinge=right]", "oak_door[hinge=left]", "wrong_state"),
        ("rail[shape=east_west]", "rail[shape=north_south]", "wrong_state"),
        ("oak_slab[waterlogged=true]", "oak_slab", "wrong_state"),
        ("oak_slab[waterlogged=false]", "oak_slab[waterlogged=true]", "wrong_state"),
        ("water[level=0]", "water[level=1]", "wrong_state"),
        ("water[level=3]", "water[level=8]", None),
        ("dirt", "grass_block", None),
        ("grass_block", "dirt", "wrong_block"),
        ("oak_slab[type=top]", "oak_slab[type=double]", "wrong_state"),
        ("oak_door[open=false]", "oak_door", None),
        ("oak_door[open=false]", "oak_door[open=true]", "wrong_state"),
        ("furnace[lit=false]", "furnace[lit=true]", None),
        ("campfire[lit=true]", "campfire[lit=false]", "wrong_state"),
        ("weeping_vines_plant", "weeping_vines[age=3]", None),
    ],
)
def test_what_counts_as_a_difference(wanted, found, fault):
    assert fault_of(Block.parse(wanted), Block.parse(found)) == fault


def test_dice_counts_only_blocks_that_are_wholly_right():
    target = structure_of((2, 1, 1), {(0, 0, 0): "stone", (1, 0, 0): "stone"})
    built = structure_of((3, 1, 1), {(0, 0, 0): "stone", (1, 0, 0): "dirt", (2, 0, 0): "dirt"})
    differences = compare(target, built)
    assert (differences.dice, differences.exact) == (0.4, False)
    assert (differences.wrong_block, differences.extra) == ([(1, 0, 0)], [(2, 0, 0)])


def test_two_empty_boxes_agree():
    empty = structure_of((1, 1, 1), {})
    assert (compare(empty, empty).dice, compare(empty, empty).exact) == (1, True)


PALETTE = [Block.parse(text) for text in ("air", "stone", "oak_log[axis=x]", "oak_log[axis=y]")]
STRUCTURES = st.lists(st.integers(0, 3), min_size=12, max_size=12).map(
    lambda cells: Structure.from_indices(np.reshape(cells, (2, 3, 2)), PALETTE)
)


@given(STRUCTURES, STRUCTURES)
def test_it_agrees_with_a_comparison_cell_by_cell(target, built):
    faults = {cell: fault_of(target[cell], built[cell]) for cell in np.ndindex(2, 3, 2)}
    wanted = {kind: [cell for cell, fault in faults.items() if fault == kind] for kind in FAULTS}
    assert compare(target, built).by_fault() == wanted
