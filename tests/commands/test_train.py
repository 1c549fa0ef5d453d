import os
import signal
import threading
from pathlib import Path

import pytest

from turtlegp.evolution.search import Search


def test_train_writes_what_simulate_then_reports(cli):
    trained = cli("train", "cottage", "-o", "p.json", "--generations", 1, "--json")
    simulated = cli("simulate", "p.json", "--json")
    assert trained.code == simulated.code == 0
    assert trained.json["exact"]
    assert trained.json["floor"] < trained.json["actions"]
    for key in ("exact", "dice", "actions", "ticks", "fuel"):
        assert trained.json[key] == simulated.json[key]


def test_a_name_without_its_ending_gets_a_suggestion(cli):
    assert cli("convert", "ring", "My House.schem").code == 0
    assert "did you mean My House.schem?" in cli("train", "my house", "-o", "p.json").err
    assert "check the name" in cli("train", "castle", "-o", "p.json").err


def test_a_player_reads_sentences_and_is_told_if_the_program_falls_short(cli):
    exact = cli("train", "ring", "-o", "p.lua", "--generations", 0).out.splitlines()
    assert exact[1].startswith("Building takes 0:00:") and exact[2].endswith("coal in the chest.")
    assert "not Lua" in exact[-1]
    short = cli("train", "pyramid", "-o", "p.json", "--engine", "thesis", "--generations", 0)
    assert short.code == 1
    assert "The program does not build its plan: " in short.out


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl+C to one process")
def test_ctrl_c_saves_an_exact_program(cli, monkeypatch):
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("only the main thread gets signals")
    monkeypatch.setattr(Search, "report", lambda *_: os.kill(os.getpid(), signal.SIGINT))
    result = cli("train", "cottage", "-o", "p.json", "--generations", 10**6)
    assert result.code == 0
    assert cli("simulate", "p.json", "--json").json["exact"]


def test_auto_hands_each_setting_to_the_engine_that_has_it(cli):
    Path("s.toml").write_text("beam-width = 4\nshrink = 0\n[routes]\npopulation = 2\n")
    arguments = ("--settings", "s.toml", "--set", "crossover=false", "--generations", 0)
    assert cli("train", "cottage", "-o", "p.json", *arguments).code == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--seconds", "-1"], "--seconds is -1"),
        (["--seconds", "nan"], "--seconds is nan"),
        (["--generations", "-1"], "--generations is -1"),
        (["--seed", "-1"], "--seed is -1"),
        (["--threads", "0"], "--threads is 0"),
        (["--set", "populaton=2"], "did you mean population?"),
        (["--set", "population=-2"], "population is -2"),
        (["--engine", "thesis"], "add --shape-only"),
        (["--checkpoint", "c.bin"], "--checkpoint needs"),
        (["--engine", "programs", "--checkpoint", "p.json"], "would be lost"),
        (["-o", "nowhere/p.json"], "does not exist"),
    ],
)
def test_bad_options_get_one_line(cli, arguments, cause):
    result = cli("train", "cottage", "-o", "p.json", *arguments)
    assert result.code == 2
    assert cause in result.err
    assert len(result.err.splitlines()) == 1
    assert not Path("p.json").exists()
