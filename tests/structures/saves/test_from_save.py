import json
import time
from collections import Counter
from pathlib import Path

import pytest

from tests.structures.saves.writer import V1_21_1, chest, meadow, turtle, write_level, write_save
from turtlegp.errors import InputError
from turtlegp.game.geometry import NORTH, Pose
from turtlegp.site.from_save import find_home, parse_at, read_box, site_at, wait_for_save
from turtlegp.site.site import SUPPLY_CHEST, UNKNOWN
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

SAVES = Path(__file__).parents[4] / "shared" / "saves"
SIZE = (5, 4, 3)


def test_home_is_the_turtle_of_the_save_with_its_storage(tmp_path):
    blocks = {
        (20, 64, 20): turtle("north", 7, "Bob", 500, [("minecraft:coal", 3)]),
        (20, 64, 21): chest([("minecraft:stone", 64)] * 2, "chest[facing=south,type=left]"),
        (19, 64, 21): chest([("minecraft:stone", 5)], "chest[facing=south,type=right]"),
        (21, 64, 20): chest([("minecraft:glass", 9)], "barrel"),
    }
    home = find_home(write_save(tmp_path, blocks=blocks))
    assert (home.pose, home.game_version, home.notes) == (Pose(20, 64, 20, NORTH), "1.20.1", ())
    found = home.turtle
    assert (found.id, found.label, found.fuel) == (7, "Bob", 500)
    assert (found.items, found.upgrades) == ({"minecraft:coal": 3}, ("minecraft:diamond_pickaxe",))
    assert [s.items for s in home.storage] == [{"minecraft:stone": 133}, {"minecraft:glass": 9}]
    site = site_at(home, SIZE)
    assert site.storage == ((-2, 0, 0), (-1, 0, 1))
    assert site[site.home.cell] == AIR
    assert site[-2, 0, 0] == Block.parse("chest[facing=west,type=left]")


@pytest.mark.parametrize(
    ("facing", "cell"),
    [
        ("east", (23, 63, 21)),
        ("south", (19, 63, 23)),
        ("west", (17, 63, 19)),
        ("north", (21, 63, 17)),
    ],
)
def test_the_land_is_turned_so_that_the_turtle_faces_east(tmp_path, facing, cell):
    """The stairs are three ahead of the turtle, one down and one to its right."""
    write_save(tmp_path, blocks={cell: Block.of("oak_stairs", facing=facing)})
    home = find_home(tmp_path, f"20,64,20,{facing}")
    site = site_at(home, SIZE, offset=(1, -2, 0))
    assert site[1, 1, 1] == Block.of("oak_stairs", facing="east")
    assert site.location.to_world((1, 1, 1)) == cell
    assert site[site.storage[0]] == SUPPLY_CHEST and len(home.notes) == 2
    assert read_box(tmp_path, site, meadow())[1, 1, 1] == site[1, 1, 1]


def test_one_of_several_turtles_has_to_be_chosen(tmp_path):
    write_save(tmp_path, blocks={(9, 64, 9): turtle(id=1)})
    write_save(tmp_path, blocks={(5, 64, 5): turtle("west", id=2)}, dimension="DIM-1")
    with pytest.raises(InputError, match=r"2 turtles.*DIM-1 --at 5,64,5,west"):
        find_home(tmp_path)
    assert site_at(find_home(tmp_path, turtle_id=2), SIZE).location.dimension.endswith("nether")
    assert find_home(tmp_path / "DIM-1").turtle.id == 2
    assert find_home(tmp_path, "9,64,9").turtle.id == 1
    with pytest.raises(InputError, match="no turtle with id 3"):
        find_home(tmp_path, turtle_id=3)


def test_only_the_box_has_to_be_generated_and_inside_the_world(tmp_path):
    write_save(tmp_path)
    assert site_at(find_home(tmp_path, "5,64,0,east"), SIZE)[0, 0, -1] == UNKNOWN
    with pytest.raises(InputError, match=r"x 56, z 8 .* is not in"):
        site_at(find_home(tmp_path, "45,64,5,east"), SIZE)
    top = site_at(find_home(tmp_path, "20,316,20,east"), SIZE)
    assert (top[0, 3, 0], top[0, 4, 0].name) == (AIR, "minecraft:barrier")
    with pytest.raises(InputError, match=r"y 320.*-64 to 319"):
        site_at(find_home(tmp_path, "20,317,20,east"), SIZE)


def test_a_place_may_be_copied_from_f3():
    assert parse_at(" -0.5 / 64.00000 / 12.7 N") == ((-1, 64, 12), "north")
    for text in ("1,2", "1,2,3,up", "a,b,c,east", ""):
        with pytest.raises(InputError, match="not a place"):
            parse_at(text)


def test_the_box_is_read_back_under_the_targets_names(tmp_path):
    saved = ["short_grass", "dirt_path", "water_cauldron[level=2]", "smooth_stone_slab"]
    drawn = ["grass", "grass_path", "cauldron[level=2]", "stone_slab"]
    blocks = {(21 + x, 64, 20): Block.parse(text) for x, text in enumerate(saved)}
    site = site_at(
        find_home(write_save(tmp_path, blocks=blocks, version=V1_21_1), "20,64,20,e"), SIZE
    )

    def read(names, version):
        cells = {(x, 0, 0): Block.parse(text) for x, text in enumerate(names)}
        target = Structure.from_blocks(SIZE, cells, data_version=version)
        return [block for _, block in read_box(tmp_path, site, target).blocks()]

    assert read(drawn, 1631) == list(map(Block.parse, drawn))
    assert read(["cauldron", "stone_slab"], V1_21_1) == list(map(Block.parse, saved))


def test_a_chunk_saved_before_the_build_ended_is_not_judged(tmp_path):
    ended = int(time.time()) - 100.5
    site = site_at(find_home(write_save(tmp_path), "13,64,5,east"), SIZE)

    def waits(near, far, whole_world):
        write_save(tmp_path, saved_at=lambda x, z: ended + (far if x else near))
        write_level(tmp_path, last_played=ended + whole_world)
        return wait_for_save(tmp_path, site, ended)

    assert "/save-all" in waits(-50, -50, -50)
    assert waits(2, 0.2, -50)
    assert waits(-50, -50, 20), "saving is switched off"
    assert waits(2, -3, 2), "the game skips a chunk that it has just saved"
    assert not waits(2, 2, -50)
    assert not waits(20, -50, 20), "the game saved all that had changed"


@pytest.mark.skipif(not SAVES.exists(), reason="needs ../shared")
def test_real_sites_hold_what_their_manifest_says():
    for entry in json.loads((SAVES / "manifest.json").read_text())["sites"]:
        home = find_home(SAVES / entry["save"], entry["at"])
        site = site_at(home, (13, 12, 11))
        assert Counter(site.cut(site.box).materials()) == entry["in_cottage_box"]
        assert home.game_version == entry["save"]


def test_snow_goes_with_the_block_that_the_chest_replaces(tmp_path):
    snow = Block.of("snow", layers="1")
    bank = {(x, 64, 21): Block.of("dirt") for x in (20, 21)}
    write_save(tmp_path, blocks=bank | {(20, 65, 21): snow, (21, 65, 21): snow})
    site = site_at(find_home(tmp_path, "20,64,20,north"), (1, 1, 1))
    assert (site[-2, 1, 0].is_air, site[-2, 1, 1]) == (True, snow)
