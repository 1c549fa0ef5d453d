import numpy as np
import pytest

from turtlegp.resources import example_worlds
from turtlegp.structures.block import Block
from turtlegp.structures.formats import read_structure
from turtlegp.structures.ground_layers import suggested_offset
from turtlegp.structures.structure import Structure

PALETTE = [Block.of(name) for name in ("air", "stone", "dirt", "oak_door")]


def depth(cells):
    suggestion = suggested_offset(Structure.from_indices(cells, PALETTE))
    return suggestion and -suggestion[0][1]


def house(door):
    cells = np.zeros((7, 9, 7), int)
    cells[1:6, :, 1:6] = 1
    cells[2:5, 1:8, 2:5] = 0
    cells[1:6, max(door - 1, 0), 1:6] = 1
    cells[1, door : door + 2, 3] = 3
    return cells


def test_ground_layers_reach_up_to_the_topsoil():
    cells = house(door=1)
    assert depth(cells) is None
    cells[:, :2], cells[:, 2] = 1, 2
    assert depth(cells) == 3
    roofed = house(door=1)
    roofed[:, 7] = 2
    assert depth(roofed) is None
    assert depth(np.full((3, 3, 3), 2)) is None


def test_a_room_under_the_door_is_a_cellar_unless_steps_lead_up():
    cells = house(door=4)
    assert depth(cells) == 4
    cells[0, :3, 3] = 1
    assert depth(cells) is None


@pytest.mark.parametrize("name", example_worlds())
def test_the_examples_stand_on_the_ground(name):
    assert suggested_offset(read_structure(example_worlds()[name])) is None
