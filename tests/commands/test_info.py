from pathlib import Path

from tests.structures.writers import built, mcstructure, packed, row
from turtlegp.structures.formats import write_schem


def shed():
    blocks = {(x, 0, z): "oak_planks" for x in range(10) for z in range(7)}
    blocks |= {(0, 1, 0): "water", (1, 1, 0): "oak_slab[type=double]"}
    blocks |= {(2, 1, 0): "wall_torch[facing=east]"}
    write_schem(built((10, 3, 7), blocks), "my shed é.schem")
    return "my shed é.schem"


def test_json(cli):
    result = cli("info", shed(), "--json").json
    assert (result["format"], result["size"], result["blocks"]) == ("sponge", [10, 3, 7], 73)
    assert result["materials"]["minecraft:wall_torch"] == 1
    assert [(p["item"], p["count"], p["stacks"]) for p in result["shopping_list"]] == [
        ("minecraft:oak_planks", 70, 2),
        ("minecraft:oak_slab", 2, 1),
        ("minecraft:torch", 1, 1),
    ]
    assert result["chest_slots"] == 4
    assert [(c["block"], c["count"]) for c in result["caveats"]] == [("minecraft:water", 1)]


def test_text_and_csv(cli):
    outcome = cli("info", shed(), "--csv", "list.csv", "--skip", "Torch")
    assert outcome.code == 0
    for expected in (
        "10 x 3 x 7",
        "1 x 64 + 6",
        "one chest",
        "water: it would run out",
        "wall_torch: skipped",
    ):
        assert expected in outcome.out
    assert Path("list.csv").read_text(encoding="utf-8").splitlines()[1:] == [
        "minecraft:oak_planks,70,64,2",
        "minecraft:oak_slab,2,64,1",
    ]


def test_the_list_for_survival_has_chests_raw_materials_and_what_is_hard_to_get(cli):
    blocks = {(x, y, 0): "oak_planks" for x in range(100) for y in range(40)}
    write_schem(built((100, 41, 1), blocks | {(0, 40, 0): "sea_lantern"}), "wall.schem")
    said, result = cli("info", "wall.schem").out, cli("info", "wall.schem", "--json").json
    assert "(2 double chests)" in said
    assert "sea_lantern  (from an ocean monument)" in said
    raw = {entry["item"]: entry["count"] for entry in result["raw_materials"]}
    assert (raw["minecraft:oak_log"], result["chests"]) == (1000, 3)


def test_materials_are_as_written_and_the_shopping_list_is_for_java(cli):
    Path("a").write_bytes(packed(mcstructure(row("grass", "element_1")), False, "little"))
    result = cli("info", "a", "--json").json
    assert result["materials"] == {"minecraft:grass": 1, "minecraft:element_1": 1}
    assert [p["item"] for p in result["shopping_list"]] == ["minecraft:grass_block"]
    assert [c["block"] for c in result["caveats"]] == ["bedrock:element_1"]


def test_a_block_name_cannot_steer_the_terminal(cli):
    write_schem(row("mod:a\x1bc\nb"), "a.schem")
    assert "mod:a\\x1bc\\nb" in cli("info", "a.schem").out


def test_an_example_is_found_by_name_and_a_missing_file_is_one_line(cli):
    assert cli("info", "pyramid", "--json").json["materials"] == {"minecraft:cobblestone": 84}
    missing = cli("info", "nothing.schem", "--json")
    assert (missing.code, missing.out, missing.err.count("\n")) == (2, "", 1)
