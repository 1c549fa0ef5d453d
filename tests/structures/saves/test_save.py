import shutil

import pytest

from tests.structures.saves.writer import (
    COMPRESSIONS,
    V1_15,
    V1_16,
    V1_21_1,
    chest,
    write_level,
    write_save,
)
from tests.structures.writers import random_structure, shown
from turtlegp.errors import InputError
from turtlegp.structures.block import Block
from turtlegp.structures.saves import OVERWORLD, open_save, region

CELL = (5, 63, 5)
GRASS = Block.of("grass_block")


def at(folder, cell=CELL):
    return open_save(folder).cut(cell, cell)[0, 0, 0]


@pytest.mark.parametrize(
    "how",
    [
        *({"compression": name} for name in COMPRESSIONS),
        {"compression": "lz4", "oversize": True},
        {"version": V1_15},
        {"version": V1_16},
        {"dimension": "dimensions/minecraft/overworld", "level": False},
    ],
)
def test_a_box_across_chunks_and_regions(tmp_path, how):
    land = random_structure((20, 19, 18), 40)
    write_save(tmp_path, land, (-7, -3, 503), **how)
    assert shown(open_save(tmp_path).cut((-7, -3, 503), (12, 15, 520))) == shown(land)


def test_every_way_to_name_a_dimension(tmp_path):
    save = tmp_path / "server" / "world"
    folders = {"": OVERWORLD, "DIM-1": "minecraft:the_nether", "dimensions/mod/a/b": "mod:a/b"}
    for folder in folders:
        write_save(save, blocks={CELL: Block.of("mod:ore", of=str(len(folder)))}, dimension=folder)
    for folder, dimension in folders.items():
        for path in (folder, f"{folder}/region", f"{folder}/region/r.0.0.mca"):
            named = save / path.lstrip("/")
            assert (open_save(named).folder, open_save(named).dimension) == (save, dimension)
            assert at(named).get("of") == str(len(folder))
    (save.parent / "server.properties").write_text("motd=hi\n")
    assert open_save(save.parent, "nether").dimension == "minecraft:the_nether"
    with pytest.raises(InputError, match="choose from minecraft:overworld"):
        open_save(save, "end")


def test_after_an_upgrade_the_new_layout_and_names_count(tmp_path):
    write_save(tmp_path)
    new = "dimensions/minecraft/overworld"
    write_save(tmp_path, blocks={CELL: Block.of("grass")}, version=V1_16, dimension=new)
    write_level(tmp_path, V1_21_1)
    assert at(tmp_path) == Block.of("short_grass")


def test_the_surface_is_under_the_trees(tmp_path):
    blocks = {(5, 64, 5): Block.of("oak_log"), (5, 66, 5): Block.of("oak_leaves")}
    assert open_save(write_save(tmp_path, blocks=blocks)).surface(5, 5) == 64


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ([], "not a Minecraft world"),
        (["level.dat", "db/CURRENT"], "Bedrock"),
        (["level.dat"], "no land saved yet"),
        (["saves/Home/level.dat"], "name one of them, such as .*Home"),
        (["level.dat", "region/r.0.0.mcr"], "before Minecraft 1.2"),
        (["region/r.0.0.mca"], "x 8, z 8 .* is not in"),
    ],
)
def test_a_wrong_folder(tmp_path, files, cause):
    for name in files:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    with pytest.raises(InputError, match=cause):
        at(tmp_path)


def test_a_half_generated_chunk_is_not_land(tmp_path):
    with pytest.raises(InputError, match="go there in the game"):
        at(write_save(tmp_path, status="minecraft:carvers"))


def test_a_region_that_is_being_written_is_read_again(tmp_path, monkeypatch):
    path = write_save(tmp_path) / "region/r.0.0.mca"
    whole = path.read_bytes()
    path.write_bytes(whole[:8200])
    monkeypatch.setattr(region.time, "sleep", lambda seconds: None)
    with pytest.raises(InputError, match="if the game is saving, try again"):
        at(tmp_path)
    monkeypatch.setattr(region.time, "sleep", lambda seconds: path.write_bytes(whole))
    assert at(tmp_path) == GRASS


def test_a_chunk_whose_sectors_went_to_another_is_not_mistaken_for_it(tmp_path, monkeypatch):
    write_save(tmp_path / "a")
    write_save(tmp_path / "b", blocks={(5, 63, 21): Block.of("tnt")})
    moved = bytearray((tmp_path / "b/region/r.0.0.mca").read_bytes())
    moved[0:4], moved[128:132] = moved[128:132], moved[0:4]
    (tmp_path / "b/region/r.0.0.mca").write_bytes(moved)
    read = region._read

    def read_then_save(*arguments):
        data = read(*arguments)
        shutil.copy(tmp_path / "b/region/r.0.0.mca", tmp_path / "a/region")
        return data

    monkeypatch.setattr(region, "_read", read_then_save)
    assert at(tmp_path / "a") == Block.of("tnt")


def test_what_blocks_hold_is_noted(tmp_path):
    save = open_save(write_save(tmp_path, blocks={CELL: chest([("minecraft:stone", 1)])}))
    assert save.cut((4, 60, 5), CELL).contents == {(1, 3, 0): "chest contents"}
