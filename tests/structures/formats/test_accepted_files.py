"""What the game or a mod opens is read too, with a note where something is passed over."""

import json

import pytest

from tests.structures.writers import (
    GADGETS_2,
    NO_PALETTE,
    SNBT,
    litematic,
    mcedit,
    mcstructure,
    packed,
    read,
    region,
    row,
    shown,
    snbt,
    sponge,
    structure_nbt,
    teardown_model,
    templates,
    unpacked,
    vox,
    vox_model,
    zipped,
)
from turtlegp.structures.formats import schem_bytes
from turtlegp.structures.formats.snbt import parse_snbt

TWO = row("stone", "dirt")
EXPECTED = {(0, 0, 0): "stone", (1, 0, 0): "oak_log[axis=x]", (1, 1, 2): "stone"}
LONGS = '{Regions:{"part 0":{BlockStates:[L;%s]}}}'


@pytest.mark.parametrize(
    ("tags", "change", "blocks", "note"),
    [
        (structure_nbt(TWO), "{size:[1,1,1]}", "stone dirt", "outside the file's size"),
        (
            structure_nbt(TWO),
            "{blocks:[{pos:[-1,0,0],state:2},{pos:[0,0,0],state:1}]}",
            "dirt stone",
            "outside the file's size",
        ),
        (structure_nbt(TWO), "{palette:[{Name:'air'},{Name:'sand'}]}", "sand", "name no block"),
        (litematic(region(TWO)), LONGS % "13l", "stone", "name no block"),
        (litematic(region(TWO)), LONGS % "9l,7l,7l,7l", "stone dirt", "more block data"),
        (mcstructure(TWO), "{structure:{block_indices:[[0,9]]}}", "stone", "name no block"),
        (sponge(TWO), "{BlockData:[B;1b,2b,9b]}", "stone dirt", "more block data"),
        (mcedit((2, 1, 1), [1, 3, 3]), "{}", "stone dirt", "more block data"),
        (snbt(NO_PALETTE + "}"), "{}", "stone red_wool", "no palette"),
        (
            structure_nbt(row("carpet[color=black]", "grass")),
            "{DataVersion:1976}",
            "black_carpet grass_block",
            "before 1.13",
        ),
        (
            structure_nbt(row("carpet[color=black]", "grass", "kelp")),
            "{DataVersion:1976}",
            "black_carpet grass kelp",
            "before 1.13",
        ),
    ],
)
def test_a_flaw_is_passed_over_with_a_note(tags, change, blocks, note):
    tags.merge(snbt(change))
    structure = read(packed(tags))
    assert shown(structure) == shown(row(*blocks.split()))
    assert [note in told for told in structure.notes] == [True]


@pytest.mark.parametrize(("name", "file"), templates().items(), ids=templates())
def test_the_formats_of_mods(name, file):
    assert shown(read(unpacked(name, file))) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_text_as_an_editor_saves_it(encoding):
    template = json.dumps({"name": "Hütte", "statePosArrayList": GADGETS_2}, ensure_ascii=False)
    for text in (SNBT, template, GADGETS_2, f"// mine\n```json\n{template}\n```"):
        assert shown(read(f"\n{text}\n".replace("\n", "\r\n").encode(encoding))) == EXPECTED


def test_snbt_from_before_1_17_has_the_layout_of_nbt():
    assert shown(read(structure_nbt(TWO).snbt().encode())) == shown(TWO)


def test_snbt_values():
    tags = parse_snbt(
        r"""{a: 'it\'s \u00e9\\n', "b c": [1b, x.y, -.5e1f,], d: [L; 1L, -2L], e: [I;]}"""
    )
    assert (tags["a"], tags["b c"]) == ("it's é\\n", [1, "x.y", -5.0])
    assert (tags["d"].tolist(), tags["e"].tolist()) == ([1, -2], [])


def test_a_zip_gives_its_one_build():
    others = {"readme.txt": b"hi", "__MACOSX/._a.schem": b"junk", "old/A.schematic": b"junk"}
    structure = read(zipped(others | {"new/A.schem": schem_bytes(TWO)}))
    assert (shown(structure), structure.notes) == (
        shown(TWO),
        ("Read 'new/A.schem' from the zip.",),
    )


def test_teardowns_compressed_model_is_the_plain_one():
    plain = vox_model((2, 3, 2), [(1, 0, 0, 5), (0, 2, 0, 200), (1, 1, 1, 30)])
    compressed = teardown_model((2, 3, 2), [0, 5, 0, 0, 200, 0, 0, 0, 0, 30, 0, 0])
    assert shown(read(vox(compressed))) == shown(read(vox(plain))) != {}


def test_a_voxel_outside_its_model_is_left_out():
    structure = read(vox(vox_model((1, 1, 1), [(0, 0, 0, 1), (0, 1, 0, 1)])))
    assert structure.block_count == 1 and "outside" in structure.notes[0]
