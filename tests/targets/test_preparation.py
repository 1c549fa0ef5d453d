import numpy as np
import pytest

from tests.structures.writers import built, row, shown
from turtlegp.errors import InputError
from turtlegp.targets.preparation import Preparation, prepare


def prepared(structure, **asked):
    return prepare(structure, Preparation(**asked))


@pytest.mark.parametrize(
    ("block", "rule", "expected"),
    [
        (
            "oak_stairs[facing=east,half=top]",
            "OAK_STAIRS=Minecraft:Brick_Stairs",
            "brick_stairs[facing=east,half=top]",
        ),
        ("oak_log[axis=x]", "oak_log=stone", "stone"),
        ("oak_log[axis=x]", "Oak Log = Bone Block", "bone_block[axis=x]"),
        ("oak_log[axis=x]", "oak_log=basalt", "basalt[axis=x]"),
        ("oak_log[axis=x]", "oak_log=basalt[axis=y]", "basalt[axis=y]"),
        ("barrel[facing=up,open=false]", "barrel=furnace", "furnace"),
        ("chest[facing=east,type=left]", "chest=oak_slab", "oak_slab"),
        ("oak_slab[type=double]", "oak_slab[type=double]=oak_planks", "oak_planks"),
        ("oak_slab[type=top]", "oak_slab[type=double]=oak_planks", "oak_slab[type=top]"),
        ("wall_torch[facing=east]", "torch=soul_torch", "soul_wall_torch[facing=east]"),
        ("sea_lantern", "lantern=stone", "sea_lantern"),
        ("grass", "short_grass=fern", "fern"),
        (
            "mod:fir_stairs[half=top,mossy=true]",
            "mod:fir_stairs=oak_stairs",
            "oak_stairs[half=top]",
        ),
        ("oak_stairs[half=top]", "oak_stairs=mod:fir_stairs", "mod:fir_stairs[half=top]"),
        ("oak_stairs[half=top]", "oak_stairs=mod:marble", "mod:marble"),
    ],
)
def test_a_replacement_keeps_the_properties_that_still_apply(block, rule, expected):
    target, caveats = prepared(row(block), replace=[rule])
    assert shown(target) == {(0, 0, 0): expected}
    is_renamed = target[0, 0, 0].name != row(block)[0, 0, 0].name
    assert [caveat.kind for caveat in caveats] == ["other_block"] * is_renamed


def test_replacements_happen_at_once():
    target, _ = prepared(row("stone", "dirt"), replace=["stone=dirt,dirt=stone"])
    assert list(shown(target).values()) == ["dirt", "stone"]


def test_skipped_blocks_become_caveats_in_the_final_cells():
    structure = built((4, 1, 1), {(1, 0, 0): "stone", (2, 0, 0): "TNT", (3, 0, 0): "dirt"})
    for how in ({"skip": ["tnt"]}, {"replace": ["tnt=air"]}):
        target, (caveat,) = prepared(structure, rotate=90, trim=True, **how)
        assert shown(target) == {(0, 0, 0): "stone", (0, 0, 2): "dirt"}
        assert (caveat.kind, caveat.block, caveat.cells) == (
            "not_placed",
            "minecraft:tnt",
            ((0, 0, 1),),
        )


def test_replaced_blocks_are_listed_unless_they_are_hollowed_out():
    cube = built((3, 3, 3), dict.fromkeys(np.ndindex(3, 3, 3), "stone"))
    _, (caveat,) = prepared(cube, replace=["stone=bricks"], hollow=True, mirror="x")
    assert (caveat.reason, len(caveat.cells)) == ("replaced by bricks on request", 26)


def test_skipping_the_ground_and_trimming_sets_the_house_down():
    structure = built((1, 2, 1), {(0, 0, 0): "dirt", (0, 1, 0): "stone"})
    target, caveats = prepared(structure, skip=["dirt"], trim=True)
    assert (shown(target), caveats) == ({(0, 0, 0): "stone"}, ())
    assert "1 x minecraft:dirt left out" in target.notes[0]


def test_a_name_that_matches_nothing_is_told():
    target, _ = prepared(row("stone"), skip=["stoen"], replace=["tnt=dirt"])
    assert target.notes == (
        "--skip minecraft:stoen matches no block. Did you mean minecraft:stone?",
        "--replace minecraft:tnt matches no block.",
    )


def test_what_the_release_lacks_is_listed_unless_it_is_replaced():
    structure = row("tuff_bricks", "short_grass")
    target, (caveat,) = prepared(structure, game_version="1.20.1")
    assert shown(target) == {(1, 0, 0): "grass"}
    assert caveat.block == "minecraft:tuff_bricks" and "came in 1.21" in caveat.reason
    target, caveats = prepared(
        structure, game_version="1.20.1", replace=["tuff_bricks=short_grass"]
    )
    assert list(shown(target).values()) == ["grass", "grass"]
    assert [caveat.kind for caveat in caveats] == ["other_block"]


def test_the_crop_is_in_the_files_own_cells():
    structure = row("stone", "dirt", "sand")
    for corners in ("1,0,0:2,0,0", "2,0,0,1,0,0", "1 0 0 2 0 0"):
        target, _ = prepared(structure, crop=corners, mirror="X")
        assert list(shown(target).values()) == ["sand", "dirt"]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"rotate": 45}, "90, 180 or 270"),
        ({"mirror": "y"}, "choose x"),
        ({"crop": "1,2,3"}, "two corners"),
        ({"replace": ["stone"]}, "OLD=NEW"),
        ({"replace": ["stone="]}, "OLD=NEW"),
        ({"skip": [""]}, "not a block"),
        ({"replace": ["stone=oak_plank"]}, "Did you mean minecraft:oak_planks"),
        ({"replace": ["stone=oak_log[axis=w]"]}, "choose from y, x, z"),
        ({"replace": ["stone=tuff_bricks"], "game_version": "1.20.1"}, "came in 1.21"),
    ],
)
def test_bad_requests(asked, message):
    with pytest.raises(InputError, match=message):
        prepared(row("stone"), **asked)
