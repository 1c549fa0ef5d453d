import pytest

from tests.game.scenes import structure_of
from turtlegp.game.items import (
    Purchase,
    drop_of,
    item_for,
    placements_for,
    shopping_csv,
    shopping_list,
    stack_size,
)
from turtlegp.structures.block import Block, block_id


@pytest.mark.parametrize(
    ("block", "item", "count", "stack"),
    [
        ("soul_wall_torch[facing=east]", "soul_torch", 1, 64),
        ("oak_wall_hanging_sign", "oak_hanging_sign", 1, 16),
        ("red_wall_banner", "red_banner", 1, 16),
        ("cobblestone_wall", "cobblestone_wall", 1, 64),
        ("oak_slab[type=double]", "oak_slab", 2, 64),
        ("oak_door[half=upper]", "oak_door", 0, 64),
        ("red_bed[part=foot]", "red_bed", 1, 1),
        ("red_bed[part=head]", "red_bed", 0, 1),
        ("redstone_wire", "redstone", 1, 64),
        ("cave_vines_plant", "glow_berries", 1, 64),
        ("potted_fern", "flower_pot", 1, 64),
        ("mod:fir_wall_sign", "mod:fir_sign", 1, 16),
        ("mod:casing", "mod:casing", 1, 64),
    ],
)
def test_items_of_blocks(block, item, count, stack):
    block = Block.parse(block)
    assert item_for(block) == block_id(item)
    assert (placements_for(block), stack_size(item_for(block))) == (count, stack)


@pytest.mark.parametrize(
    ("block", "drop"),
    [
        ("stone", "cobblestone"),
        ("deepslate_coal_ore", "coal"),
        ("wall_torch", "torch"),
        ("glass", None),
        ("water", None),
    ],
)
def test_drops(block, drop):
    assert drop_of(Block.parse(block)) == (drop and block_id(drop))


def test_the_shopping_list_counts_items_not_blocks():
    blocks = [
        "torch",
        "wall_torch",
        "oak_slab[type=double]",
        "oak_slab",
        "water",
        "oak_door[half=upper]",
        "oak_door[half=lower]",
    ]
    structure = structure_of((7, 1, 1), {(x, 0, 0): text for x, text in enumerate(blocks)})
    wanted = [("minecraft:oak_slab", 3), ("minecraft:torch", 2), ("minecraft:oak_door", 1)]
    assert shopping_list(structure) == [*wanted, ("minecraft:water_bucket", 1)]


@pytest.mark.parametrize(
    ("item", "amount", "stacks", "words"),
    [("stone", 133, 3, "2 x 64 + 5"), ("oak_sign", 32, 2, "2 x 16"), ("red_bed", 3, 3, "3")],
)
def test_stacks(item, amount, stacks, words):
    purchase = Purchase(block_id(item), amount)
    assert (purchase.stacks, purchase.in_stacks) == (stacks, words)


def test_a_name_stays_text_in_the_csv():
    lines = shopping_csv([Purchase("minecraft:stone", 65), Purchase('=a:"b",\nc', 1)]).splitlines()
    assert lines == [
        "item,count,stack_size,stacks",
        "minecraft:stone,65,64,2",
        '"\'=a:""b"",\\nc",1,64,1',
    ]
