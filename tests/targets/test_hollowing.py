import itertools

import pytest

from tests.structures.writers import built, row, shown
from turtlegp.targets.hollowing import hollow


def cube(side, block="stone", changes=()):
    blocks = dict.fromkeys(itertools.product(range(side), repeat=3), block)
    return built((side,) * 3, blocks | dict(changes))


@pytest.mark.parametrize("block", ["stone", "glass", "mod:marble"])
def test_a_solid_cube_keeps_its_six_faces(block):
    assert hollow(cube(5, block)).block_count == 5**3 - 3**3


@pytest.mark.parametrize("window", ["air", "glass", "oak_stairs", "oak_leaves", "wall_torch"])
def test_a_block_that_can_be_seen_stays(window):
    assert (1, 1, 1) in shown(hollow(cube(3, changes={(0, 1, 1): window})))


def test_a_room_keeps_its_walls():
    shell = shown(hollow(cube(7, changes={(3, 3, 3): "air"})))
    assert (3, 3, 2) in shell and (3, 3, 1) not in shell


def test_what_holds_up_sand_stays():
    shell = shown(hollow(cube(5, changes={(2, 4, 2): "sand", (2, 3, 2): "gravel"})))
    assert [y for y in range(5) if (2, y, 2) in shell] == [0, 2, 3, 4]


def test_a_thin_structure_has_no_inside():
    assert hollow(row("stone", "stone", "stone")).block_count == 3
