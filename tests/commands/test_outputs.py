from pathlib import Path

import pytest

from tests.structures.writers import row
from turtlegp.commands.outputs import check_outputs
from turtlegp.errors import InputError
from turtlegp.resources import example_worlds
from turtlegp.structures.formats import write_schem


@pytest.mark.parametrize(
    "command",
    [
        "train a.schem -o p.json --engine programs --checkpoint a.schem",
        "train a.schem -o p.json --engine programs --settings s.toml --checkpoint s.toml",
        "build a.schem --settings s.toml -o s.toml",
        "build a.schem --real --certificate s.toml -o ./s.toml",
    ],
)
def test_no_output_replaces_an_input(cli, command):
    write_schem(row("stone"), "a.schem")
    Path("s.toml").write_text("population = 4\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = cli(*command.split(), "--generations", 0)
    assert (outcome.code, outcome.err.count("\n")) == (2, 1)
    assert "is the input" in outcome.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_an_example_is_an_input_by_its_name():
    with pytest.raises(InputError, match="is the input"):
        check_outputs([example_worlds()["cottage"]], [Path("cottage")])


def test_a_save_keeps_its_own_files_and_may_hold_others(tmp_path):
    (tmp_path / "region").mkdir()
    check_outputs([tmp_path / "p.json"], [tmp_path])
    with pytest.raises(InputError, match="belongs to the save"):
        check_outputs([tmp_path / "region" / "r.0.0.mca"], [tmp_path])
