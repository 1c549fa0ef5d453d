from pathlib import Path

import pytest

from tests.structures.saves.writer import write_save
from tests.structures.writers import mcedit, packed, shown, snbt
from turtlegp.structures.block import Block
from turtlegp.structures.formats import read_structure


def test_an_old_file_is_turned_renamed_and_told_about(cli):
    tags = mcedit((4, 1, 1), [0, 53, 31, 54], [0, 0, 1, 2])
    tags["TileEntities"] = snbt("[{x:3,y:0,z:0,Items:[{id:'dirt'}]}]")
    Path("old.schematic").write_bytes(packed(tags))
    flags = [
        "--trim",
        "--rotate",
        "90",
        "--game-version",
        "1.21",
        "--replace",
        "oak_stairs=tuff_stairs",
    ]
    outcome = cli("convert", "old.schematic", "new.schem", *flags, "--json")
    assert outcome.json["size"] == [1, 1, 3]
    assert "Not copied: chest contents (1)" in outcome.err
    assert list(shown(read_structure("new.schem")).values()) == [
        "tuff_stairs[facing=south,half=bottom]",
        "short_grass",
        "chest[facing=east]",
    ]


def test_without_a_game_version_names_stay_and_advice_is_given(cli):
    Path("old").write_bytes(packed(mcedit((1, 1, 1), [31], [1])))
    assert "--game-version: grass is short_grass" in cli("convert", "old", "new.schem").err
    assert shown(read_structure("new.schem")) == {(0, 0, 0): "grass"}


@pytest.mark.parametrize("command", [("convert", "a.schem"), ("info", "a.schem", "--csv")])
def test_the_input_is_never_overwritten(cli, command):
    cli("convert", "pyramid", "a.schem")
    before = Path("a.schem").read_bytes()
    outcome = cli(*command, "./a.schem", "--rotate", "90")
    assert (outcome.code, Path("a.schem").read_bytes()) == (2, before)
    assert "is the input" in outcome.err


@pytest.mark.parametrize("output", ["a.litematic", "nowhere/a.schem", "."])
def test_a_bad_output_is_refused(cli, tmp_path, output):
    assert cli("convert", "pyramid", output).code == 2
    assert not list(tmp_path.iterdir())


def test_a_house_is_cut_out_of_a_save_that_stays_as_it_was(cli):
    save = write_save("save", corner=(-16, 60, 0), blocks={(-3, 64, 5): Block.of("bricks")})
    before = {path: path.read_bytes() for path in save.rglob("*.*")}
    assert "--crop 120,64,-35" in cli("convert", "save", "house.schem").err
    cli("convert", "save", "house.schem", "--crop", "-3,66,5:-4,63,5")
    assert shown(read_structure("house.schem")) == {
        (0, 0, 0): "grass_block",
        (1, 0, 0): "grass_block",
        (1, 1, 0): "bricks",
    }
    assert cli("convert", "save", "save/level.dat", "--crop", "0,63,0:1,63,1").code == 2
    assert {path: path.read_bytes() for path in save.rglob("*.*")} == before
