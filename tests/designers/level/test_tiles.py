import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from tests.designers.level.courses import course
from turtlegp.designers.level import tiles

ANY_GRID = arrays(np.uint8, (10, tiles.HEIGHT), elements=st.sampled_from(list(b"--XB?MoE|T")))


@given(ANY_GRID)
def test_repair_makes_sense_of_any_grid(grid):
    mended = tiles.repaired(grid)
    assert (tiles.repaired(mended) == mended).all()
    assert (mended[[0, 1, 2, -3, -2, -1]] == tiles.flat_course(10)[[0, 1, 2, -3, -2, -1]]).all()
    for column in (column.tobytes().decode() for column in mended[3:-3]):
        assert column[:2] in ("XX", "--")
        for below, above in zip(column, column[1:] + "-", strict=True):
            assert below != "|" or above in "|T"
            assert above not in "|T" or below in "|X"
            assert above != "E" or below in "XB"


def test_text_and_blocks_show_the_same_course():
    grid = course("?-T-", "-E|o", "XXXX", "XXXX")
    lines = tiles.as_text(grid).splitlines()
    assert lines[-4:] == ["---?-T---f", "-m--E|o--f", "-XXXXXXXXX", "XXXXXXXXXX"]
    built = tiles.as_structure(grid).blocks()
    blocks = {(x - 1, y - 1): block.name for (x, y, z), block in built if y and z == 1}
    drawn = {(x, y): tile for y, line in enumerate(lines[::-1]) for x, tile in enumerate(line)}
    assert blocks.pop((8, 2)) == "minecraft:stone_pressure_plate"
    assert set(blocks) == {cell for cell, tile in drawn.items() if tile not in "-mE"}
    assert blocks[4, 1] == "minecraft:magma_block"


@given(ANY_GRID)
def test_the_walls_cannot_be_passed_or_climbed_and_every_pit_burns(grid):
    level = tiles.as_structure(tiles.repaired(grid))
    north, lane, south = (level.cells[1:, :, z] != 0 for z in range(3))
    assert north.all() and np.argwhere(~south).tolist() == [[8, 3], [8, 4]]
    assert not lane[:, -2:].any()
    for column in np.flatnonzero(~lane[:, 1]):
        assert level[column + 1, 0, 1].name == "minecraft:magma_block"
        assert not lane[column, 2]
