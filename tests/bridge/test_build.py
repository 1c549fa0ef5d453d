"""`turtlegp build`, from a file to its verdict."""

import asyncio
import os
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from bridge.control.client import Client
from bridge.faults import parse_faults
from bridge.hub import Bridge
from bridge.jobs.virtual_site import VirtualSite
from bridge.settings import BridgeSettings
from tests.bridge.rig import PATIENCE, connected, switched_on, turtle_for, wall
from tests.game.scenes import structure_of
from turtlegp.errors import InputError
from turtlegp.evolution.search import Search
from turtlegp.game.compare import compare
from turtlegp.resources import example_worlds
from turtlegp.structures.block import Block
from turtlegp.structures.formats import read_structure, write_schem

QUICKLY = ("--engine", "routes", "--generations", 0)


@pytest.fixture
def schematic(tmp_path):
    write_schem(wall().target, tmp_path / "wall.schem")
    return tmp_path / "wall.schem"


def test_a_quick_check_takes_the_time_that_was_foretold(cli):
    outcome = cli("build", "cottage", *QUICKLY, "--check", "quick", "--json")
    result = outcome.json
    assert (outcome.code, result["verified"], result["check"]) == (0, True, "quick")
    assert result["total_ticks"] == pytest.approx(result["estimates"]["quick"]["ticks"], rel=0.01)
    assert result["total_ticks"] < 1.08 * result["predicted"]["ticks"]
    assert cli("build", "cottage", "--check", "full", "--surface").code == 2


def test_the_cottage_is_built_verified_and_drawn_and_nothing_else_is_left(
    cli, tmp_path, monkeypatch
):
    monkeypatch.setenv("TURTLEGP_STATE_DIR", str(tmp_path / "state"))
    outcome = cli("build", "cottage", *QUICKLY, "--json", "--save-world", "world.schem")
    result = outcome.json
    assert (outcome.code, result["verified"], result["exact"], result["dice"]) == (0, True, True, 1)
    assert [result[key] for key in ("missing", "extra", "wrong_block", "wrong_state")] == [[]] * 4
    assert result["used"] == result["predicted"]
    assert (result["used"]["actions"], result["used"]["fuel"]) == (
        result["actions"],
        result["fuel"],
    )
    cottage = read_structure(example_worlds()["cottage"])
    assert compare(cottage, read_structure(tmp_path / "world.schem")).exact
    assert {path.name for path in tmp_path.iterdir()} == {"world.schem", result["picture"]}


def test_tampering_is_named_cell_for_cell(cli, schematic):
    outcome = cli("build", schematic, *QUICKLY, "--fault", "tamper:3", "--no-repair", "--json")
    assert (outcome.code, outcome.json["verified"]) == (1, False)
    assert len(outcome.json["missing"]) == 3
    assert outcome.json["missing"] == sorted(outcome.json["tampered"])


def test_faults_are_survived_and_tampering_is_repaired(cli, schematic):
    faults = [f"--fault={kind}:2" for kind in ("reboot", "disconnect", "obstacle", "tamper")]
    outcome = cli("build", schematic, *QUICKLY, *faults, "--save-world", "world.schem")
    assert outcome.code == 0
    assert "Faults that struck: 2 reboot, 2 disconnect, 2 obstacle, 2 tamper" in outcome.out
    assert "Before repair, 2 missing: (" in outcome.out
    assert outcome.out.endswith("Picture: wall-built.png\n")
    assert compare(wall().target, read_structure("world.schem")).exact


def test_repair_does_not_finish_what_the_search_has_left_out(cli, schematic, monkeypatch):
    too_short = replace(wall(3), target=wall(4).target)
    monkeypatch.setattr("bridge.commands.build.train_from_options", lambda *asked: too_short)
    outcome = cli("build", schematic)
    assert outcome.code == 1
    assert "found no exact program" in outcome.out
    assert "missing at (3, 0, 0)" in outcome.out


def test_a_move_that_fails_is_named_with_exit_1(cli, schematic, monkeypatch):
    begin_build = VirtualSite.begin_build

    def obstruct(site, prediction):
        begin_build(site, prediction)
        cell = next(step.pose.cell for step in prediction.trace if step.pose.cell != (-1, 0, 0))
        site.turtle.set_block(cell, Block.of("obsidian"))

    monkeypatch.setattr(VirtualSite, "begin_build", obstruct)
    outcome = cli("build", schematic, *QUICKLY)
    assert outcome.code == 1
    assert "obsidian at (0, 0, 0)" in outcome.out
    assert "Verified: no" in outcome.out


def test_with_real_it_waits_for_a_turtle_and_for_its_fuel(cli, schematic, monkeypatch):
    turtle, told = turtle_for(wall(), fuel=0), []
    playing = threading.Event()

    async def play(line):
        async with switched_on(turtle, line):
            while playing.is_set():
                if "coal" in told[-1] and not turtle.counters.actions:
                    told.append("")
                    turtle.give("minecraft:coal", 10)
                await asyncio.sleep(0.01)

    def hear(line):
        told.append(line)
        if "wget run" in line:
            playing.set()
            threading.Thread(target=asyncio.run, args=[play(line.strip())]).start()

    monkeypatch.setattr("bridge.commands.whole_build.tell", hear)
    monkeypatch.setattr("bridge.commands.whole_build._RETRY_SECONDS", 0.05)
    try:
        flags = ("--supply", "manual", "--real", "--port", 0, "--state", "state")
        outcome = cli("build", schematic, *QUICKLY, *flags)
    finally:
        playing.clear()
    assert outcome.code == 0
    assert any(line.startswith("Waiting. The turtle is not ready") for line in told)
    assert compare(wall().target, turtle.structure()).exact


def test_with_real_it_stays_up_while_the_job_waits_and_orders_reach_it(
    cli, schematic, tmp_path, monkeypatch
):
    turtle, states = turtle_for(wall()), []
    turtle.set_block((1, 0, 0), Block.of("obsidian"))

    async def play(line):
        client = Client.for_state_folder(tmp_path / "state")
        async with asyncio.timeout(PATIENCE), switched_on(turtle, line):
            try:
                while not any(job["waiting"] for job in client.get("status")["jobs"]):
                    await asyncio.sleep(0.02)
                states.append(client.post("jobs/1/pause")["state"])
                states.append(client.post("jobs/1/resume")["state"])
            finally:
                await asyncio.to_thread(client.post, "jobs/1/cancel")

    def hear(line):
        if "wget run" in line:
            threading.Thread(target=asyncio.run, args=[play(line.strip())]).start()

    monkeypatch.setattr("bridge.commands.whole_build.tell", hear)
    monkeypatch.setattr("bridge.commands.whole_build._RETRY_SECONDS", 0.05)
    flags = ("--supply", "manual", "--real", "--port", 0, "--state", "state")
    outcome = cli("build", schematic, *QUICKLY, *flags)
    assert (outcome.code, states) == (1, ["paused", "running"])
    assert "Verified: no" in outcome.out


def test_with_real_it_does_not_build_over_an_unfinished_job(cli, schematic, tmp_path):
    async def leave_a_job():
        settings = BridgeSettings(state=tmp_path / "state")
        async with Bridge(settings) as bridge, connected(bridge, turtle_for(wall())):
            await bridge.pause(await bridge.deploy(wall()))

    asyncio.run(leave_a_job())
    outcome = cli("build", schematic, "--real", "--port", 0, "--state", "state")
    assert outcome.code == 2
    assert outcome.err.startswith("Error: Job 1 (wall) is unfinished; run `turtlegp serve`")


@pytest.mark.skipif(os.name == "nt", reason="it sends SIGINT")
def test_ctrl_c_ends_a_build_without_a_traceback(tmp_path):
    flags = [*map(str, QUICKLY), "--fault", "reboot:5000"]
    command = [sys.executable, "-m", "bridge", "build", "cottage", *flags]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if "building" in line)
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130
        assert process.stderr.read().strip() == ""
    assert list(tmp_path.iterdir()) == []


def test_ctrl_c_during_the_search_does_not_start_a_real_build(cli, schematic, monkeypatch):
    monkeypatch.setattr(Search, "report", lambda search, *progress: search.stop.set())
    monkeypatch.setattr(Bridge, "deploy", lambda *asked, **how: pytest.fail("It was deployed."))
    flags = ("--real", "--port", 0, "--state", "state", "-o", "p.json")
    outcome = cli("build", schematic, "--engine", "routes", "--generations", 10**6, *flags)
    assert (outcome.code, outcome.out) == (130, "")
    assert cli("simulate", "p.json").code == 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--fault reboot", "KIND:N"),
        ("--fault flood:1", "no kind of fault"),
        ("--real --fault reboot:1", "leave out --real"),
        ("--port 9", "add --real"),
        ("--picture out.gif", ".png"),
        ("--save-world absent/world.schem", "does not exist"),
        ("-o p.json --checkpoint ./p.json", "two outputs"),
        ("--save-world wall.schem", "is the input"),
    ],
)
def test_bad_flags_get_one_line_before_any_search(cli, schematic, flags, words):
    outcome = cli("build", schematic, *flags.split())
    assert (outcome.code, outcome.out, len(outcome.err.splitlines())) == (2, "", 1)
    assert words in outcome.err


def test_faults_of_one_kind_add_up():
    assert parse_faults(["reboot:2", "Reboot: 3", "tamper:0"]) == {"reboot": 5, "tamper": 0}
    for flag in ("reboot:-1", "reboot:1.5", "reboot:99999", ":1", "reboot:" + "9" * 5000):
        with pytest.raises(InputError):
            parse_faults([flag])


def test_no_turtles_are_set_up_for_a_build_that_stands(cli, schematic):
    flags = "--site", schematic, "--turtles", 2, "--from-chest"
    outcome = cli("build", schematic, *QUICKLY, *flags)
    assert outcome.code == 2
    assert "Nothing is left to build" in outcome.err


def test_a_new_plan_still_digs_what_an_earlier_build_has_left(cli, tmp_path):
    floor = {(x, 0, 0): "stone" for x in range(3)}
    write_schem(structure_of((3, 2, 1), floor | {(2, 1, 0): "glass"}), tmp_path / "all.schem")
    write_schem(structure_of((3, 2, 1), floor | {(0, 1, 0): "cobblestone"}), tmp_path / "is.schem")
    flags = "--site", tmp_path / "is.schem", "--without", "glass", "--picture", tmp_path / "p.png"
    result = cli("build", tmp_path / "all.schem", *QUICKLY, *flags, "--json").json
    assert (result["missing"], result["extra"]) == ([[2, 1, 0]], [])
