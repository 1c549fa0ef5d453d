import random

import nbtlib
from hypothesis import given
from hypothesis import strategies as st

from tests.structures.writers import (
    random_structure,
    read,
    row,
    shown,
    snbt,
    structure_nbt,
    structures,
)
from turtlegp.structures.formats import nbt


@given(structures, st.integers(0, 99))
def test_blocks_in_any_layout_and_order(structure, seed):
    chance = random.Random(seed)
    tags = structure_nbt(structure)
    chance.shuffle(tags["blocks"])
    for block in tags["blocks"]:
        if chance.random() < 0.3:
            block["pos"] = block.pop("pos")
        if chance.random() < 0.2:
            block["pos"] = nbtlib.IntArray(block["pos"])
        if chance.random() < 0.1:
            block["state"] = nbtlib.Short(block["state"])
        if chance.random() < 0.1:
            block["nbt"] = snbt("{id:'mod:thing'}")
    found = read(tags)
    assert (found.format, found.size) == ("structure", structure.size)
    assert shown(found) == shown(structure)


def test_plain_blocks_do_not_count_towards_the_limit_on_tags(monkeypatch):
    monkeypatch.setattr(nbt, "MAX_TAGS", 50)
    structure = random_structure((20, 20, 20), 2)
    assert structure.block_count > 4096
    assert shown(read(structure_nbt(structure))) == shown(structure)


def test_the_first_of_several_palettes_is_used_and_that_is_told():
    tags = structure_nbt(row("oak_planks"))
    tags["palettes"] = nbtlib.List([tags.pop("palette"), structure_nbt(row("stone"))["palette"]])
    found = read(tags)
    assert shown(found) == {(0, 0, 0): "oak_planks"}
    assert "2 palettes" in found.notes[0]


def test_contents_and_entities_are_told():
    tags = structure_nbt(row("create:belt", "create:shaft"))
    tags["blocks"][0]["nbt"] = snbt("{id:'create:belt',Casing:'BRASS'}")
    tags["blocks"][1]["nbt"] = snbt("{id:'create:shaft',Speed:0f}")
    tags["entities"] = snbt("[{},{}]")
    found = read(tags)
    assert found.contents == {(0, 0, 0): "mod data"}
    assert "entities" in found.notes[0] and "(2)" in found.notes[0]


def test_a_structure_of_nothing():
    assert read(snbt("{size:[1,2,3],palette:[],blocks:[]}")).size == (1, 2, 3)


def test_a_palette_as_minecraft_26_3_writes_it():
    tags = structure_nbt(row("dirt", "sand"))
    tags["palette"] = snbt(
        '[{"":"minecraft:stone"},{"":"minecraft:glass"},'
        '{id:"minecraft:oak_log",properties:{axis:"x"}}]'
    )
    assert shown(read(tags)) == {(0, 0, 0): "glass", (1, 0, 0): "oak_log[axis=x]"}


def test_a_bare_name_is_the_default_state():
    tags = structure_nbt(row("dirt", "sand"))
    tags["palette"] = snbt('["minecraft:air","minecraft:oak_slab","minecraft:red_banner"]')
    expected = ["oak_slab[type=bottom,waterlogged=false]", "red_banner[rotation=8]"]
    assert list(shown(read(tags)).values()) == expected
