from pathlib import Path

import pytest
from PIL import Image

from tests.evolution.trees.targets import LINE, WALL, filled
from turtlegp.evolution.experiments.results_file import read_results
from turtlegp.structures.formats import write_schem


@pytest.fixture(autouse=True)
def targets(tmp_path):
    write_schem(LINE, tmp_path / "line.schem")
    write_schem(filled((2, 2, 2), slice(0)), tmp_path / "air.schem")
    (tmp_path / "other").mkdir()
    write_schem(WALL, tmp_path / "other" / "line.schem")
    (tmp_path / "notes.csv").write_text("a,b\n1,2\n")


def test_seeds_by_settings_by_targets_give_a_table_a_file_and_a_plot(cli):
    flags = "--engine programs --engine thesis --vary selection=weighted,tournament --seeds 2"
    command = ["experiment", "line.schem", "other/line.schem", *flags.split(), "--generations", 5]
    outcome = cli(*command, "--json")
    assert outcome.code == 0
    assert [(row["target"], row["variant"], row["runs"]) for row in outcome.json["summary"]] == [
        (target, variant, 2)
        for target in ("line.schem", "other/line.schem")
        for variant in ("programs", "thesis", "thesis selection=tournament")
    ]
    assert outcome.json["summary"][0]["exact"] == 2
    assert len(read_results(Path("experiment.csv"))) == 12
    with Image.open("experiment.png") as plot:
        colours = {colour for _, colour in plot.convert("RGB").getcolors(1 << 20)}
    assert {(31, 119, 180), (255, 127, 14), (44, 160, 44)} <= colours  # one for each variant
    before = Path("experiment.csv").read_bytes()
    assert "| line.schem       | programs " in cli(*command).out
    assert Path("experiment.csv").read_bytes() == before


def test_a_name_stays_text_in_the_plot_and_the_file(cli):
    Path("line.schem").rename("=$^$塔.schem")
    outcome = cli("experiment", "=$^$塔.schem", "--seeds", 1, "--generations", 0, "--plot", "p.svg")
    assert outcome.code == 0
    assert "\n1,'=$^$塔," in Path("experiment.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("air.schem", "air.schem: The target has no blocks"),
        ("absent.schem", "does not exist"),
        ("--seeds 0", "--seeds is 0"),
        ("--seeds 999999", "over 100,000 runs"),
        ("--seed -1", "--seed is -1"),
        ("--evaluations 0", "--evaluations is 0"),
        ("--seconds nan", "--seconds is nan"),
        ("--threads 0", "--threads is 0"),
        ("--also shrnk=0", "did you mean shrink"),
        ("-o notes.csv", "does not hold an experiment"),
        ("-o line.schem", "is the input"),
        ("-o r.png", "two outputs"),
        ("--plot p.gif", ".png or .svg"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cli, flags, words):
    before = {path: path.read_bytes() for path in Path().glob("*.*")}
    outcome = cli("experiment", "line.schem", *flags.split())
    assert (outcome.code, outcome.out, len(outcome.err.splitlines())) == (2, "", 1)
    assert words in outcome.err
    assert {path: path.read_bytes() for path in Path().glob("*.*")} == before
