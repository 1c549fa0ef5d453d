import json
from dataclasses import replace
from pathlib import Path

import pytest

from tests.language.routes import printed, program_of
from tests.pictures.looking import frames_of, mostly
from tests.structures.saves.writer import write_save
from turtlegp.language.program_file import save_program
from turtlegp.structures.block import Block

RED = printed({(0, 0, 0): "red_wool"})
NO_FAULTS = {"missing": [], "extra": [], "wrong_block": [], "wrong_state": []}


@pytest.mark.parametrize(("output", "frames"), [("a.png", 1), ("a.GIF", 4)])
def test_a_schematic_is_a_picture_or_a_film_of_its_layers(cli, output, frames):
    assert cli("render", "pyramid", "-o", output, "--json").json == {"picture": output}
    assert len(frames_of(output)) == frames


def test_a_program_saved_by_powershell_is_filmed(cli):
    save_program(RED, "p.json")
    Path("p.json").write_text(Path("p.json").read_text(), "utf-16")
    assert cli("render", "p.json", "-o", "a.gif", "--view", "North_East").code == 0
    first, *_, last = frames_of("a.gif")
    assert mostly(last, 0).sum() > mostly(first, 0).sum() + 500


def test_the_picture_of_a_program_is_what_it_builds_and_not_its_target(cli):
    save_program(replace(program_of("u"), target=RED.target), "p.json")
    assert "does not build its target" in cli("render", "p.json", "-o", "a.png").err
    assert not mostly(frames_of("a.png")[0], 0).any()


def test_the_report_of_a_build_is_drawn_as_build_draws_it(cli):
    flags = "--engine routes --generations 1 --fault tamper:2 --no-repair --picture b.png --json"
    Path("report.json").write_text(cli("build", "pyramid", *flags.split()).out, "utf-16")
    assert cli("render", "pyramid", "--report", "report.json", "-o", "a.png").code == 0
    (drawn,), (built,) = frames_of("a.png"), frames_of("b.png")
    assert (drawn[:-180] == built[:-180]).all() and (drawn[-120:] == built[-120:]).all()


def test_a_schematic_is_shown_on_the_land_of_a_save(cli, tmp_path):
    write_save(tmp_path / "world", blocks={(26, 66, 11): Block.of("blue_wool")})
    told = cli("render", "pyramid", "--world", "world", "--at", "20,64,20,north", "-o", "a.png").out
    assert "20 64 20, facing north" in told and "/forceload add 17 10 29 22" in told
    assert mostly(frames_of("a.png")[0], 2).any()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("pyramid -o a.jpg", "neither a .png nor a .gif"),
        ("pyramid -o no/a.png", "does not exist"),
        ("none.schem -o a.png", "does not exist"),
        ("pyrmid -o a.png", "pyrmid does not exist; did you mean pyramid?"),
        ("far.json -o a.png", "not a schematic"),
        ("p.png -o p.png", "would be lost"),
        ("p.png -o a.png --rotate 90", "only to a schematic"),
        ("p.png -o a.png --offset 1,0,0", "only to a schematic"),
        ("pyramid -o a.gif --offset 1,0,0", "still picture"),
        ("pyramid -o a.png --view up", "south-west"),
        ("pyramid -o a.gif --report far.json", "still picture"),
        ("pyramid -o a.png --report far.json", "outside this 7 x 4 x 7"),
        ("pyramid -o a.png --report odd.json", "not a verification's report"),
        ("pyramid -o a.png --report p.png", "not a verification's report"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cli, tmp_path, words, message):
    save_program(RED, "p.png")
    Path("far.json").write_text(json.dumps(NO_FAULTS | {"extra": [[10**30, 0, 0]]}))
    Path("odd.json").write_text(json.dumps(NO_FAULTS | {"extra": [[0.5, 0, 0]]}))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    outcome = cli("render", *words.split())
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
