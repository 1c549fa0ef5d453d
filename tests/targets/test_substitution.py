import pytest

from tests.structures.writers import row, shown
from turtlegp.errors import InputError
from turtlegp.game.items import shopping_list
from turtlegp.targets.substitution import substitute


def after(blocks, **asked):
    return " ".join(shown(substitute(row(*blocks.split()), **asked)[0]).values())


@pytest.mark.parametrize(
    ("skip", "blocks", "left"),
    [
        ("flower_pot", "potted_poppy flower_pot poppy", "poppy"),
        (
            "redstone",
            "redstone_wire redstone_block redstone_torch",
            "redstone_block redstone_torch",
        ),
        ("poppy", "potted_poppy poppy", "flower_pot"),
        ("water_bucket", "water kelp oak_slab[waterlogged=true]", "oak_slab[waterlogged=false]"),
        ("diamond_hoe", "farmland", "dirt"),
        ("Wheat Seeds", "wheat stone", "stone"),
        ("*_leaves", "oak_leaves mod:fir_leaves oak_log", "oak_log"),
        ("create:*", "create:belt mod:belt", "mod:belt"),
        ("oak", "oak_log stripped_oak_wood dark_oak_log", "dark_oak_log"),
        ("red", "red_wool red_sand redstone_block", "red_sand redstone_block"),
        ("stone", "stone stone_stairs", "stone_stairs"),
    ],
)
def test_a_skip_takes_items_wildcards_and_families(skip, blocks, left):
    assert after(blocks, skip=[skip]) == left


@pytest.mark.parametrize(
    ("entry", "blocks", "expected"),
    [
        (
            "spruce=birch",
            "spruce_stairs[half=top] stripped_spruce_log spruce_wall_sign potted_spruce_sapling",
            "birch_stairs[half=top] stripped_birch_log birch_wall_sign potted_birch_sapling",
        ),
        ("oak=crimson", "oak_log[axis=x] oak_wood", "crimson_stem[axis=x] crimson_hyphae"),
        ("oak=bamboo", "oak_planks oak_log", "bamboo_planks bamboo_block"),
        ("bamboo=oak", "bamboo_planks bamboo_slab", "oak_planks oak_slab"),
        (
            "oak=stone_brick",
            "oak_planks oak_slab oak_door",
            "stone_bricks stone_brick_slab oak_door",
        ),
        ("oak=cobblestone", "oak_planks oak_stairs", "cobblestone cobblestone_stairs"),
        ("blue=red", "blue_wool light_blue_wool blue_ice", "red_wool light_blue_wool blue_ice"),
        ("mod:fir=oak", "mod:fir_slab[type=top] mod:fire", "oak_slab[type=top] mod:fire"),
        ("oak=mod:fir", "oak_planks oak_slab[type=top]", "mod:fir_planks mod:fir_slab[type=top]"),
        ("*_wool=*_concrete", "red_wool lime_wool", "red_concrete lime_concrete"),
        ("*_stained_glass=glass", "red_stained_glass", "glass"),
        ("stone=andesite", "stone stone_slab", "andesite stone_slab"),
        ("stone*=andesite*", "stone stone_slab", "andesite andesite_slab"),
        ("poppy=allium", "poppy potted_poppy", "allium potted_allium"),
        ("lava_bucket=water_bucket", "lava", "water"),
        ("string=redstone", "tripwire", "redstone_wire"),
        ("torch=glowstone", "wall_torch[facing=east]", "glowstone"),
        ("spruce=birch,spruce_log=basalt", "spruce_log spruce_slab", "basalt birch_slab"),
    ],
)
def test_a_replacement_takes_them_too(entry, blocks, expected):
    assert after(blocks, replace=[entry]) == expected


def test_every_line_of_the_list_can_be_skipped():
    blocks = row(
        *("potted_fern", "water_cauldron", "lava", "dirt_path", "wheat", "red_candle_cake", "fire"),
        *("campfire[lit=false]", "oak_trapdoor[open=true,waterlogged=true]", "oak_wall_sign"),
        *("end_portal_frame[eye=true]", "seagrass", "attached_melon_stem", "candle[lit=true]"),
    )
    for purchase in shopping_list(blocks):
        rest = shopping_list(substitute(blocks, skip=[purchase.item])[0])
        assert purchase.item not in dict(rest)


def test_what_has_no_counterpart_is_kept_and_told():
    target, caveats = substitute(row("oak_leaves", "red_bed", "lime_bed"), ["oak=warped"], ["bed"])
    assert caveats == ()
    assert target.notes == (
        '--skip minecraft:bed matches no block. Did you mean "*_bed"?',
        "1 x minecraft:oak_leaves kept: warped has no such block.",
    )


@pytest.mark.parametrize("entry", ["stone=*_wool", "*a*a*a*a=stone", "spruce=brich"])
def test_bad_entries(entry):
    with pytest.raises(InputError):
        substitute(row("spruce_log"), [entry])
