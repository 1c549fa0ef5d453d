from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from turtlegp.errors import InputError
from turtlegp.game.geometry import EAST, NORTH, SOUTH, Pose, Side
from turtlegp.language.program import Program
from turtlegp.language.program_file import parse_program, program_bytes
from turtlegp.language.tree import Sequence
from turtlegp.site.bounds import Bounds, shifted
from turtlegp.site.location import Location
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

STONE = Block.of("stone")
cells = st.tuples(*[st.integers(-3, 4)] * 3)
changes = st.dictionaries(cells, st.sampled_from([AIR, STONE, UNKNOWN]), max_size=6)


def test_the_default_site_is_flat_ground_with_a_chest_behind_home():
    site = Site((2, 3, 4))
    names = [site[cell].name for cell in ((0, 0, 0), (9, -1, 9), (0, -2, 0), (-2, 0, 0))]
    assert names == [f"minecraft:{name}" for name in ("air", "grass_block", "dirt", "chest")]
    assert site.work_area == Bounds((-1, -1, -1), (2, 3, 4))


def test_an_offset_moves_the_box_and_leaves_home_on_the_ground():
    site = Site.flat((2, 3, 4), (1, -2, 3))
    assert (site.home, site.storage) == (Pose(-2, 2, -3, EAST), ((-3, 2, -3),))
    assert (site[0, 1, 0].name, site[0, 2, 0]) == ("minecraft:grass_block", AIR)
    assert site.offset == (1, -2, 3)
    assert site.work_area.covers(site.home.cell)


@pytest.mark.parametrize("offset", [(-1, 0, 0), (-3, 0, -1), (0, 0, 65)])
def test_home_is_neither_inside_the_box_nor_far_from_it(offset):
    with pytest.raises(InputError, match="turtle"):
        Site.flat((2, 3, 4), offset)


def test_a_site_of_another_size_is_refused():
    with pytest.raises(InputError, match="site is 1 x 1 x 1 blocks and the build is 2 x 3 x 4"):
        Site((2, 3, 4)).with_standing(Structure.from_blocks((1, 1, 1), {}))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(changes, changes)
def test_changes_show_in_single_cells_and_in_cuts_alike(first, second):
    flat = Site.flat((2, 2, 2), (0, -1, 0))
    site = flat.with_blocks(first).with_blocks(second)
    bounds = Bounds((-4, -4, -4), (3, 5, 3))
    cut = site.cut(bounds)
    for inner in np.ndindex(bounds.size):
        cell = shifted(inner, bounds.low)
        assert site[cell] == cut[inner] == (first | second).get(cell, flat[cell])


def test_an_unexplored_site_knows_only_home_and_its_chest():
    site = Site((2, 2, 2)).unexplored()
    assert (site[0, 0, 0], site[-1, 1, 0], site[-1, 0, 0]) == (UNKNOWN, UNKNOWN, AIR)
    assert site[-2, 0, 0].name == "minecraft:chest"


def test_a_turtle_that_faces_south_has_the_box_ahead_and_to_the_west():
    location = Location.of_home(Site((1, 1, 1)).home, Pose(10, 64, 20, SOUTH))
    assert location.to_world((0, 0, 0)) == Pose(10, 64, 20, SOUTH).reach(Side.FRONT)
    assert location.to_world((2, 1, 3)) == (7, 65, 23)
    assert location.to_site((7, 65, 23)) == (2, 1, 3)
    assert location.bounds_in_world(Bounds.of_size((3, 2, 4))) == Bounds((7, 64, 21), (10, 65, 23))


def test_the_program_file_keeps_the_site():
    site = Site.flat((1, 1, 1), (2, -1, 0)).with_blocks({(1, 0, 1): STONE, (0, 0, 0): UNKNOWN})
    site = replace(site, margin=3, location=Location((5, -60, 7), NORTH, "mod:moon"))
    target = Structure.from_blocks((1, 1, 1), {(0, 0, 0): STONE})
    program = Program(Sequence(()), target, start=site.home, site=site)
    read = parse_program(program_bytes(program), "it").site
    assert (read.homes, read.storage, read.margin) == (site.homes, site.storage, 3)
    assert (read.location, read[1, 0, 1], read[0, 0, 0]) == (site.location, STONE, UNKNOWN)
