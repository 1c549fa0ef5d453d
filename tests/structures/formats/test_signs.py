from dataclasses import replace

import pytest

from tests.structures.writers import read, row, snbt, sponge
from turtlegp.structures.formats import schem_bytes
from turtlegp.structures.transforms import crop, mirror, rotate


@pytest.mark.parametrize(
    ("version", "tags", "text"),
    [
        (1343, "Text1:'Plain',Text2:'12',Text4:'[x'", "Plain\n12\n\n[x"),
        (2586, """Text2:'{"text":"a","extra":[{"text":"§4b"},"c"]}',Text3:'null'""", "\nabc\n\n"),
        (3465, """front_text:{messages:['"é"','""','""','"z"']}""", "é\n\n\nz"),
        (4325, """front_text:{messages:[{'':'"quoted"'},{text:'b'}]}""", '"quoted"\nb\n\n'),
        (3465, "FrontText:{Text:'a\nb\nc\nd\ne'}", "a\nb\nc\nd"),
        (3465, """back_text:{messages:['"behind"']}""", None),
    ],
)
def test_the_front_is_kept_as_plain_text(version, tags, text):
    file = sponge(row("oak_sign"))
    file.merge(snbt(f"{{DataVersion:{version},BlockEntities:[{{Pos:[I;0,0,0],{tags}}}]}}"))
    assert read(file).texts.get((0, 0, 0)) == text


@pytest.mark.parametrize("version", [2586, 3465, 4325])
def test_text_follows_its_sign_and_is_written(version):
    text = '"Hi" \\\n{é}\n\n[1]'
    signs = replace(
        row("stone", "dirt", "oak_wall_sign"), texts={(2, 0, 0): text}, data_version=version
    )
    moved = rotate(mirror(crop(signs, (1, 0, 0), (2, 0, 0)), "x"), 3)
    assert read(schem_bytes(moved)).texts == {(0, 0, 1): text}
    assert signs.with_cells(signs.cells, (*signs.palette[:3], signs.palette[1])).texts == {}
