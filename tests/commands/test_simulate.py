from dataclasses import replace

import pytest

from tests.language.lua.bare_turtle import run_bare
from tests.language.routes import printed, program_of
from turtlegp.game.compare import compare
from turtlegp.language import vm
from turtlegp.language.program_file import save_program
from turtlegp.language.tree import Null, Value, While
from turtlegp.structures.formats import read_structure

LINE = {(x, 0, 0): "cobblestone" for x in range(3)}


def test_simulate_prints_the_contract_and_saves_what_is_built(cli, tmp_path):
    program = printed(LINE)
    save_program(program, tmp_path / "p.json")
    outcome = cli("simulate", "p.json", "-o", "built.schem", "--json")
    assert outcome.code == 0
    costs = {"exact": True, "dice": 1.0, "actions": 15, "ticks": 144, "fuel": 8}
    assert costs.items() <= outcome.json.items()
    assert compare(program.target, read_structure(tmp_path / "built.schem")).exact


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        (["Pf"], "Step 2 fails"),
        ([While(Value(1), Null())], "has not ended"),
        (["P"], "2 missing"),
        (["ufDfDfDfD"], "1 outside the box"),
    ],
)
def test_simulate_exits_1_and_says_why(cli, tmp_path, monkeypatch, steps, message):
    monkeypatch.setattr(vm, "SPARE_STEPS", 100)
    save_program(replace(program_of(*steps), target=printed(LINE).target), tmp_path / "p.json")
    outcome = cli("simulate", "p.json")
    assert outcome.code == 1
    assert message in outcome.out


def test_export_writes_a_file_that_builds(cli, tmp_path):
    save_program(printed(LINE, "manual"), tmp_path / "p.json")
    outcome = cli("export", "p.json", "--clear", "--json")
    source = (tmp_path / "p.lua").read_text()
    assert (outcome.code, outcome.json["bytes"]) == (0, len(source))
    assert "clear = true" in source
    assert run_bare(source).cells == set(LINE)


@pytest.mark.parametrize(("supply", "digs"), [("manual", True), ("chest", False)])
def test_export_offers_a_landmark_where_one_is_needed(cli, tmp_path, supply, digs):
    save_program(printed(LINE, supply), tmp_path / "p.json")
    plain, marked = cli("export", "p.json"), cli("export", "p.json", "--landmark")
    assert ("--landmark" in plain.err, "pickaxe" in plain.out) == (digs, False)
    assert ("pickaxe" in marked.out, "reboot" in marked.err) == (digs, False)


@pytest.mark.parametrize("command", ["simulate", "export"])
@pytest.mark.parametrize(
    "arguments", [["none.json"], ["p.json", "-o", "p.json"], ["p.json", "-o", "no/out"]]
)
def test_bad_files_get_one_line(cli, tmp_path, command, arguments):
    save_program(printed(LINE), tmp_path / "p.json")
    before = (tmp_path / "p.json").read_bytes()
    outcome = cli(command, *arguments)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert (tmp_path / "p.json").read_bytes() == before


@pytest.mark.parametrize("command", ["simulate", "export"])
def test_a_program_that_may_dig_says_so_and_where(cli, tmp_path, command):
    save_program(printed(LINE), tmp_path / "p.json")
    assert " dig" not in cli(command, "p.json").err
    save_program(replace(printed(LINE), clear=True), tmp_path / "p.json")
    assert "may dig anything in its way in a box 3 long" in cli(command, "p.json").err
