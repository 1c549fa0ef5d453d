import pytest

from tests.game.scenes import structure_of
from turtlegp.game.buildable import buildable
from turtlegp.game.states import same_state
from turtlegp.game.traits import is_liquid
from turtlegp.structures.block import Block
from turtlegp.structures.formats import read_structure


def amended(*column, **details):
    """A column of blocks from the ground up: what is left of it, and the caveats by height."""
    blocks = {(0, y, 0): text for y, text in enumerate(column)}
    target, caveats = buildable(structure_of((1, len(column), 1), blocks, **details))
    kinds = {cell[1]: caveat.kind for caveat in caveats for cell in caveat.cells}
    return [str(target[cell]).removeprefix("minecraft:") for cell in blocks], kinds


@pytest.mark.parametrize(
    ("block", "result", "kind"),
    [
        ("water[level=0]", "air", "not_placed"),
        ("fire", "air", "not_placed"),
        ("nether_portal[axis=x]", "air", "not_placed"),
        ("jigsaw", "air", "not_placed"),
        ("legacy:id_1979", "air", "not_placed"),
        ("oak_door[half=upper]", "air", "not_placed"),
        ("wall_torch[facing=east]", "air", "not_placed"),
        ("potted_poppy", "flower_pot", "other_block"),
        ("tube_coral_block", "dead_tube_coral_block", "other_block"),
        ("tall_grass[half=lower]", "grass", "other_block"),
        ("snow[layers=5]", "snow[layers=5]", None),
        ("mod:石", "air", "not_placed"),
        ("create:belt[part=start]", "air", "not_placed"),
        ("red_banner[rotation=15]", "red_banner[rotation=0]", "other_state"),
        ("iron_bars[waterlogged=true]", "iron_bars[waterlogged=false]", "other_state"),
        (
            "oak_fence_gate[facing=east,open=true]",
            "oak_fence_gate[facing=east,open=false]",
            "other_state",
        ),
        ("mod:pipe[colour=red,east=true]", "mod:pipe[east=true]", "other_state"),
        ("mod:fan[facing=up]", "mod:fan", "other_state"),
        ("oak_log", "oak_log[axis=y]", None),
        ("poppy", "poppy", None),
        ("furnace[facing=east,lit=true]", "furnace[facing=east,lit=true]", None),
    ],
)
def test_one_block_on_the_ground(block, result, kind):
    assert amended(block) == ([result], {0: kind} if kind else {})


def test_the_short_grass_that_stands_in_has_the_name_of_the_files_version():
    assert amended("tall_grass[half=lower]", data_version=3700)[0] == ["short_grass"]


def test_floating_sand_gets_a_firm_base_and_the_rest_stays_sand():
    assert amended("air", "sand", "sand") == (["air", "sandstone", "sand"], {1: "other_block"})


def test_what_rested_on_a_dropped_block_goes_too():
    blocks, kinds = amended("water", "white_carpet", "white_carpet")
    assert blocks == ["air"] * 3
    assert kinds == dict.fromkeys(range(3), "not_placed")


def test_a_path_under_a_block_is_dirt():
    assert amended("dirt_path", "stone") == (["dirt", "stone"], {0: "other_block"})
    assert amended("farmland", "wheat[age=7]")[1] == {}


def test_signs_that_hold_only_each_other_are_dropped():
    signs = {(0, 1, 0): "oak_wall_sign[facing=west]", (1, 1, 0): "oak_wall_sign[facing=east]"}
    assert buildable(structure_of((2, 2, 1), signs))[0].block_count == 0


def test_a_hanging_vine_keeps_the_face_that_the_vine_above_has():
    both = "vine[east=true,south=true]"
    blocks = {(0, 2, 1): "stone", (0, 2, 0): both, (0, 1, 0): both}
    target, _ = buildable(structure_of((2, 3, 2), blocks))
    assert same_state(Block.parse("vine[east=false,south=true]"), target[0, 1, 0])


def test_contents_are_listed_only_for_blocks_that_are_placed():
    contents = {(0, 0, 0): "chest contents", (0, 1, 0): "command"}
    kinds = amended("chest", "command_block", contents=contents)[1]
    assert kinds == {0: "no_contents", 1: "not_placed"}


def test_real_builds_keep_98_percent_and_list_every_change(shared):
    for path in (shared / "schematics/builds").iterdir():
        schematic = read_structure(path)
        target, caveats = buildable(schematic)
        changed = {
            cell for cell, block in schematic.blocks() if not same_state(block, target[cell])
        }
        assert changed <= {cell for caveat in caveats for cell in caveat.cells}
        dry = [cell for cell, block in schematic.blocks() if not is_liquid(block)]
        assert sum(schematic[cell].name == target[cell].name for cell in dry) >= 0.98 * len(dry)
        assert buildable(target)[1] == ()
