import numpy as np
import pytest

from bridge.verification.saved_region import compare_saved
from tests.bridge.rig import hut, program_for
from turtlegp.errors import InputError
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure
from turtlegp.structures.transforms import crop, rotate, trim

HUT = hut()
PROGRAM = program_for(HUT)


def changed(cell, text):
    return Structure.from_blocks(HUT.size, {**dict(HUT.blocks()), cell: Block.parse(text)})


def in_a_landscape(structure):
    cells = np.pad(structure.cells, ((3, 1), (2, 4), (0, 5)))
    cells[:, :2] = len(structure.palette)
    return Structure.from_indices(cells, (*structure.palette, Block.of("dirt")))


@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("selection", [lambda saved: saved, in_a_landscape, trim])
def test_any_turn_and_any_selection_that_holds_the_build(turns, selection):
    assert compare_saved(PROGRAM, rotate(selection(HUT), turns)).verified
    spoilt = changed((2, 3, 4), "oak_stairs[facing=north,half=bottom]")
    report = compare_saved(PROGRAM, rotate(selection(spoilt), turns))
    assert not report.verified and report.differences.wrong_state == [(2, 3, 4)]


def test_turned_cells_with_unturned_states_are_not_verified():
    saved = Structure(np.rot90(HUT.cells, 2, axes=(0, 2)), HUT.palette)
    assert not compare_saved(PROGRAM, saved).verified


def test_cells_that_the_region_leaves_out_were_never_seen():
    seen = compare_saved(PROGRAM, trim(HUT)).to_json()["seen"]
    assert seen["now"]["cells"] == trim(HUT).cells.size
    assert (seen["never"]["blocks"], seen["when_placed"]["cells"]) == (0, 0)


def test_a_region_that_cuts_the_build_is_refused():
    with pytest.raises(InputError, match="4x4x4, too small for a build of 7x4x5"):
        compare_saved(PROGRAM, crop(HUT, (0, 0, 0), (3, 3, 3)))
