"""A file of one kind, given where another is wanted."""

from tests.structures.saves.writer import write_save

QUICK = ("--generations", "0", "--engine", "routes")


def test_a_program_is_not_taken_for_a_damaged_schematic(cli):
    cli("train", "ring", "-o", "ring.json", *QUICK)
    outcome = cli("build", "ring.json")
    assert outcome.code == 2
    assert "is a program" in outcome.err and "turtlegp deploy" in outcome.err


def test_an_example_has_to_be_trained_before_it_is_exported(cli):
    outcome = cli("export", "cottage")
    assert outcome.code == 2
    assert "turtlegp train" in outcome.err


def test_a_swarms_program_is_not_exported_for_one_turtle(cli, tmp_path):
    assert cli("train", "ring", "-o", "ring.json", "--turtles", "2", *QUICK).code == 0
    outcome = cli("export", "ring.json")
    assert outcome.code == 2
    assert "for 2 turtles" in outcome.err
    assert not (tmp_path / "ring.lua").exists()


def test_a_folder_of_regions_is_known_for_a_world(cli):
    write_save("save", level=False)
    assert "is a world" in cli("convert", "save", "house.schem").err
    assert "is a world" in cli("info", "save").err
    assert cli("info", "save", "--crop", "0,63,0:1,64,2", "--json").json["blocks"] == 6
