import subprocess
import sys

import pytest

from turtlegp import __version__
from turtlegp.commands import info, terminal


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["bild"], "bild"),
        (["train", "cottage"], "--output"),
        (["train", "cottage", "-o", "p.json", "--engine", "best"], "--engine"),
        (["info", "cottage", "--colour"], "--colour"),
        (["design", "level", "-o", "l.schem", "--seed", "one"], "--seed"),
    ],
)
def test_a_mistyped_command_gets_one_line_that_points_to_help(cli, arguments, cause):
    result = cli(*arguments)
    assert (result.code, result.out) == (2, "")
    [line] = result.err.splitlines()
    assert cause in line
    assert line.endswith("--help`.")


def test_no_arguments_list_the_commands(cli):
    result = cli()
    assert result.code == 0
    assert "build" in result.out


def test_version(cli):
    assert cli("--version").out == f"turtlegp {__version__}\n"


def test_running_out_of_memory_is_one_line(cli, monkeypatch):
    def exhausted(*arguments):
        raise MemoryError

    monkeypatch.setattr(info, "show_result", exhausted)
    result = cli("info", "cottage")
    assert result.code == 2
    assert "Not enough memory" in result.err


def test_help_loads_nothing_heavy():
    script = "import sys, bridge.cli; bridge.cli.make_app(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "typer" in loaded.split()
    assert not {"numpy", "numba", "aiohttp", "matplotlib"} & set(loaded.split())


@pytest.mark.parametrize("arguments", [["-h"], ["design", "-h"], ["build", "-h"]])
def test_no_line_of_help_is_cut_short(cli, monkeypatch, arguments):
    monkeypatch.setenv("COLUMNS", "80")
    result = cli(*arguments)
    assert result.code == 0
    assert not [line for line in result.out.splitlines()[1:] if line.endswith("...")]


def test_every_command_and_the_flags_of_build_are_under_short_headings(cli):
    assert "More:" not in cli("--help").out
    sections = cli("build", "--help").out.split("\n\n")
    assert max(section.count("\n  -") for section in sections) <= 14


def test_python_runs_the_package():
    command = [sys.executable, "-m", "turtlegp", "--version"]
    assert subprocess.check_output(command, text=True) == f"turtlegp {__version__}\n"


def test_compiling_is_said_once_however_many_stages_compile(capsys):
    import numba

    terminal._tell_once.cache_clear()
    for _ in range(2):
        with terminal.announcing_compilation():
            numba.njit(lambda: 1)()
    assert capsys.readouterr().err.count("Compiling") == 1
