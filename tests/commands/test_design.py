from pathlib import Path

import pytest

from tests.designers.level.player import can_finish, read_course
from tests.game.scenes import structure_of
from tests.pictures.looking import frames_of
from turtlegp.structures.formats import read_structure, write_schem

pytestmark = pytest.mark.usefixtures("unpolished")
SMALL = {
    "plant": "plant --set outer=13 --set inner=5",
    "like": "plant --like pyramid",
    "tree": "tree --set length=4 --no-gif",
    "flat": "tree --flat --no-gif",
    "grid": "level --set width=20",
    "elements": "level --encoding elements --set width=20",
}


def design(cli, words):
    return cli("design", *words.split(), "--generations", 4, "--set", "population=10")


@pytest.mark.parametrize("kind", SMALL)
def test_a_design_is_written_with_its_history_and_a_turtle_builds_it(cli, tmp_path, kind):
    outcome = design(cli, f"{SMALL[kind]} -o a.schem --seed 1 --json")
    result = outcome.json
    assert outcome.code == 0 and len(result["history"]) == 4
    assert {path.name for path in tmp_path.iterdir()} == {"a.schem", "a.png", "a.csv", "a.txt"}
    rows = [row.split(",") for row in Path("a.csv").read_text().splitlines()[1:]]
    assert [(int(n), float(best)) for n, best in rows] == list(enumerate(result["history"], 1))
    assert Path("a.txt").read_text() == result["text"] + "\n"
    assert read_structure("a.schem").block_count == result["blocks"] > 20
    if SMALL[kind].startswith("level"):
        assert can_finish(read_course("a.schem"))
    flags = ["--engine", "routes", "--generations", "0", "--surface", "--json"]
    assert cli("build", "a.schem", *flags).json["verified"]


def test_a_tree_comes_with_a_frame_for_each_generation(cli):
    assert "a.gif" in design(cli, "tree --flat -o a.schem").out
    assert len(frames_of("a.gif")) == 4


def test_several_trees_of_a_species_come_from_one_run(cli):
    result = design(cli, "tree --species birch --count 3 --no-gif -o a.schem --json").json
    trees = [read_structure(name) for name in ("a.schem", "a-2.schem", "a-3.schem")]
    assert len({frozenset(tree.blocks()) for tree in trees}) == 3
    assert all("birch" in name for tree in trees for name in tree.materials())
    assert result["others"][1]["files"]["picture"] == "a-3.png" and Path("a-3.png").exists()


def test_a_plant_is_made_of_the_blocks_asked_for(cli):
    design(cli, "plant --stem moss_block --leaves birch_leaves --flowers none -o a.schem")
    wanted = {"minecraft:moss_block", "minecraft:birch_leaves"}
    assert set(read_structure("a.schem").materials()) == wanted


def test_a_settings_file_from_windows_serves_several_designers(cli):
    Path("s.toml").write_text("[tree]\r\nlength = 5\r\n[level]\r\nwidth = 17\r\n", "utf-16")
    assert design(cli, "level -o a.schem --settings s.toml --json").json["size"][0] == 18


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("tree -o a.nbt", "not a .schem"),
        ("tree -o nowhere/a.schem", "does not exist"),
        ("tree -o a.schem --seed -1", "--seed"),
        ("tree -o a.schem --seconds nan", "--seconds"),
        ("tree -o a.schem --set lenght=4", "did you mean length"),
        ("tree -o s.schem --settings s.txt", "would be lost"),
        ("level -o a.schem --set width=3", "from 16 to 400"),
        ("level -o a.schem --difficulty 6", "from 1 to 5"),
        ("tree -o a.schem --species elm", "oak or birch"),
        ("tree -o a.schem --count 0", "--count"),
        ("plant -o a.schem --flowers red_wol", "did you mean minecraft:red_wool"),
        ("plant -o a.schem --flowers poppy", "cannot hang in mid-air"),
        ("plant -o a.schem --set inner=25", "no room"),
        ("plant -o a.schem --like none.schem", "does not exist"),
        ("plant -o a.schem --like empty.schem", "no blocks"),
        ("plant -o one.schem --like one.schem", "would be lost"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cli, tmp_path, words, message):
    write_schem(structure_of((2, 2, 2), {}), "empty.schem")
    write_schem(structure_of((2, 2, 2), {(0, 0, 0): "stone"}), "one.schem")
    Path("s.txt").write_text("length = 4")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    outcome = design(cli, words)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
