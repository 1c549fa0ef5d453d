"""The commands that steer a running bridge, and `serve` itself."""

import asyncio
import errno
import json
import queue
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

import bridge
from bridge.commands import job_display
from bridge.commands.remote import verifying
from bridge.control.address import Address, save_address
from bridge.control.client import Client
from bridge.control.server import control_port
from bridge.jobs.games import Games
from bridge.jobs.virtual_site import VirtualSite
from tests.bridge.control.running import PATIENCE, eventually, row_program, running_bridge
from tests.bridge.rig import STONE, wall
from tests.structures.saves.writer import write_save
from turtlegp.commands.terminal import tell
from turtlegp.errors import InputError
from turtlegp.game.game import Correction
from turtlegp.game.geometry import HOME
from turtlegp.language.program_file import load_program, save_program
from turtlegp.structures.block import COBBLESTONE, Block
from turtlegp.structures.formats import write_schem
from turtlegp.structures.structure import Structure


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.setenv("TURTLEGP_STATE_DIR", str(tmp_path / "state"))
    monkeypatch.delenv("TURTLEGP_LINK", raising=False)
    save_program(row_program(3), tmp_path / "row.json")
    save_program(row_program(40), tmp_path / "long.json")
    write_schem(row_program(3).target, tmp_path / "right.schem")
    gapped = Structure.from_blocks((3, 1, 1), {(0, 0, 0): COBBLESTONE, (2, 0, 0): COBBLESTONE})
    write_schem(gapped, tmp_path / "gapped.schem")


@pytest.fixture
def own_port():
    """A port that this test holds, and on which nothing listens until it says so."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield holder


@pytest.mark.parametrize(
    "command", ["deploy row.json", "verify", "jobs", "turtles", "pause", "home 1", "probe"]
)
def test_with_no_bridge_each_command_says_how_to_start_one(cli, command):
    outcome = cli(*command.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert "start one with `turtlegp serve`" in outcome.err


def test_a_killed_bridges_address_reads_as_no_bridge(cli, tmp_path, own_port):
    address = Address(f"http://127.0.0.1:{own_port.getsockname()[1]}", "a" * 32)
    save_address(tmp_path / "state", address, running=True)
    assert "No bridge is running" in cli("jobs").err


def test_deploy_follows_a_virtual_turtle_to_its_verdict(cli, served):
    outcome = cli("deploy", "row.json", "--turtle", "virtual", "--json")
    assert outcome.code == 0
    assert (outcome.json["verified"], outcome.json["missing"]) == (True, [])
    assert cli("jobs").out.splitlines()[1].split() == ["1", "row", "virtual-1", "verified", "3/3"]


def test_deploy_takes_the_only_idle_turtle_and_never_guesses(cli, served):
    assert "--turtle virtual" in cli("deploy", "row.json").err
    first = served.connect_turtle()
    assert cli("deploy", "row.json", "--no-verify").code == 0
    assert served.call(first.structure).block_count == 3
    second = served.connect_turtle(label="Molly")
    assert "choose one with --turtle: 7, 8" in cli("deploy", "row.json").err
    assert cli("deploy", "row.json", "--turtle", "Molly", "--no-verify").code == 0
    assert served.call(second.structure).block_count == 3


def test_verify_flags_tampering_and_repairs_it(cli, served):
    turtle = served.connect_turtle()
    assert "Verified: yes" in cli("deploy", "row.json").out
    served.call(turtle.remove_block, (1, 0, 0))
    outcome = cli("verify", "--json")
    assert (outcome.code, outcome.json["missing"]) == (1, [[1, 0, 0]])
    assert cli("verify", "1", "--repair").code == 0
    assert served.call(turtle.block_at, (1, 0, 0)) == COBBLESTONE
    assert cli("verify", "--against", "gapped.schem", "--json").json["missing"] == [[1, 0, 0]]


def test_verify_against_a_saved_region_needs_no_bridge(cli):
    assert cli("verify", "row.json", "--against", "right.schem").code == 0
    outcome = cli("verify", "row.json", "--against", "gapped.schem", "--json")
    assert (outcome.code, outcome.json["missing"]) == (1, [[1, 0, 0]])
    assert "add --against" in cli("verify", "row.json").err
    assert cli("verify", "row.json", "--against", "right.schem", "--repair").code == 2


def test_a_job_is_paused_called_home_and_resumed(cli, served):
    turtle = served.connect_turtle(speed=4)
    assert cli("deploy", "long.json", "--no-verify", "--detach", "--json").json["job"]["id"] == 1
    eventually(lambda: served.api.get("jobs/1")["placed"])
    assert cli("pause").out == "Job 1 on turtle 7: paused\n"
    turtle.speed = None
    assert cli("home").code == 0
    eventually(lambda: served.api.get("jobs/1")["reason"])
    assert turtle.pose == HOME
    assert served.call(turtle.structure).block_count < 40
    assert cli("resume", "--at", "1,2").code == 2
    assert cli("resume").code == 0
    served.job_when(1, state="done", placed=40)


def test_a_cancelled_job_ends_deploy_with_1(cli, served):
    served.connect_turtle(speed=1)

    def cancel_it():
        eventually(lambda: served.api.get("status")["jobs"])
        served.api.post("jobs/1/cancel")

    with ThreadPoolExecutor() as pool:
        pool.submit(cancel_it)
        outcome = cli("deploy", "long.json", "--json")
    assert (outcome.code, outcome.json["verified"]) == (1, False)
    assert outcome.json["job"]["state"] == "cancelled"


def test_an_inexact_program_ends_deploy_with_1_even_unsurveyed(cli, served, tmp_path):
    save_program(replace(row_program(2), target=row_program(3).target), tmp_path / "short.json")
    outcome = cli("deploy", "short.json", "--turtle", "virtual", "--no-verify")
    assert outcome.code == 1
    assert "does not build its schematic exactly" in outcome.err


def test_deploy_and_orders_say_that_the_turtle_is_offline(cli, served, monkeypatch):
    served.connect_turtle(speed=1)
    job = served.bridge.job
    offline = {"connected": False, "workers": [{"turtle": "7", "connected": False}]}
    monkeypatch.setattr(served.bridge, "job", lambda number: job(number) | offline)

    def interrupt_when_offline(line):
        tell(line)
        if "offline" in line:
            raise KeyboardInterrupt

    monkeypatch.setattr(job_display, "tell", interrupt_when_offline)
    outcome = cli("deploy", "long.json")
    assert outcome.code == 130
    assert "Turtle 7 is offline" in outcome.err
    assert "Job 1 goes on" in outcome.err
    assert "Turtle 7 is offline" in cli("pause").err


def test_deploy_says_when_the_bridge_stops_under_it(cli, tmp_path):
    with ThreadPoolExecutor() as pool:
        with running_bridge(tmp_path / "state") as served:
            deploying = pool.submit(cli, "deploy", "long.json", "--turtle=virtual", "--speed=1")
            eventually(lambda: any(job["placed"] for job in served.api.get("status")["jobs"]))
        outcome = deploying.result(PATIENCE)
    assert outcome.code == 2
    assert "The bridge stopped during job 1" in outcome.err


def test_a_stopped_job_ends_deploy_with_its_reason(cli, served, monkeypatch):
    def obstruct(site, prediction):
        site.turtle.set_block((1, 0, 0), Block.of("obsidian"))

    monkeypatch.setattr(VirtualSite, "begin_build", obstruct)
    outcome = cli("deploy", "row.json", "--turtle", "virtual")
    assert (outcome.code, "stopped" in outcome.out, "obsidian" in outcome.out) == (1, True, True)
    assert cli("cancel").out.startswith("Job 1 on turtle virtual-1: cancelled")


def test_another_turtle_continues_a_cancelled_job(cli, served):
    served.connect_turtle(speed=1)
    assert cli("deploy", "row.json", "--detach").code == cli("cancel").code == 0
    second = served.connect_turtle()
    assert cli("continue", "--turtle", 8).code == 0
    assert served.call(second.structure).materials() == {COBBLESTONE.name: 3}


@pytest.mark.parametrize(
    ("order", "top", "as_drawn"),
    [("skip oak_stairs", "air", 0.5), ("swap oak_stairs=birch_stairs", "birch_stairs", 0.5)],
)
def test_an_item_is_skipped_or_swapped_during_a_job(cli, served, order, top, as_drawn):
    save_program(wall(2), "wall.json")
    turtle = served.connect_turtle(inventory={STONE: 64, "minecraft:birch_stairs": 64})
    assert cli("deploy", "wall.json", "--detach").code == 0
    eventually(lambda: served.api.get("jobs/1")["waiting"])
    assert cli(*order.split()).out.startswith("Job 1 goes on with")
    served.job_when(1, state="done")
    assert served.call(turtle.block_at, (0, 1, 0)).name == f"minecraft:{top}"
    assert served.api.get("jobs/1/report")["as_drawn"] == as_drawn


def test_corners_are_marked_and_cleared_and_the_job_is_forgotten(cli, served):
    turtle = served.connect_turtle()
    assert cli("mark", "row.json").code == 0
    assert served.call(turtle.structure).block_count == 2
    assert cli("mark", "--remove").code == 0
    assert served.call(turtle.structure).block_count == 0
    assert cli("forget").code == 2
    assert cli("forget", "--ended").out == "The bridge has forgotten 1 job.\n"
    assert cli("jobs", "--json").json == {"jobs": []}


def test_a_learned_rule_is_listed_used_by_train_and_forgotten(cli, served):
    turtle = served.connect_turtle(inventory={COBBLESTONE.name: 4, "minecraft:oak_slab": 2})
    served.call(turtle.break_rule, "slab_half")
    assert cli("probe").code == 1
    [game] = cli("learned", "--json").json["learned"]
    cli("train", "right.schem", "-o", "p.json", "--generations", 0, "--rules", game["file"])
    assert load_program("p.json").game.corrections
    assert cli("forget", "--rules").code == 0
    assert cli("learned", "--json").json == {"learned": []}


def test_learned_rules_are_listed_and_forgotten_with_no_bridge_running(cli, tmp_path):
    Games(tmp_path).keep("a game", corrections=(Correction("#stairs", "turn", "2"),))
    assert "stairs kind comes out reversed" in cli("learned", "--state", tmp_path).out
    assert cli("forget", "--rules", "--state", tmp_path).code == 0
    assert cli("learned", "--state", tmp_path, "--json").json == {"learned": []}


def test_verify_waits_for_a_save_that_is_newer_than_the_build(cli, served, tmp_path, monkeypatch):
    served.connect_turtle()
    assert cli("deploy", "row.json", "--no-verify").code == 0
    write_save(tmp_path / "w", saved_at=1000)

    def save_the_game(line):
        tell(line)
        blocks = {(21 + x, 64, 20): COBBLESTONE for x in range(3)}
        write_save(tmp_path / "w", blocks=blocks, saved_at=time.time() + 2)

    monkeypatch.setattr(verifying, "tell", save_the_game)
    monkeypatch.setattr(verifying, "_RETRY_SECONDS", 0)
    outcome = cli("verify", "--world", "w", "--at", "20,64,20,east")
    assert (outcome.code, "/save-all" in outcome.err) == (0, True)


def test_start_opens_the_browser_on_a_bridge_that_runs_already(cli, served, monkeypatch):
    opened = []
    monkeypatch.setattr("webbrowser.open", opened.append)
    assert (cli("start").code, opened) == (0, [served.address.link])


def test_start_opens_the_browser_and_warms_up_meanwhile(cli, monkeypatch):
    opened = queue.Queue()

    async def warm_up():
        link = await asyncio.to_thread(opened.get, timeout=PATIENCE)
        status = await asyncio.to_thread(Client(Address.from_link(link)).get, "status")
        tell(f"Jobs: {status['jobs']}")
        raise asyncio.CancelledError

    monkeypatch.setattr("webbrowser.open", opened.put)
    monkeypatch.setattr("bridge.commands.warm_up.warm_up", warm_up)
    outcome = cli("start", "--port", 0, "--dashboard-port", 0)
    assert (outcome.code, "Jobs: []" in outcome.err) == (0, True)


def test_a_label_cannot_steer_the_terminal(cli, served, monkeypatch):
    served.connect_turtle()
    (listed,) = served.api.get("status")["turtles"]
    monkeypatch.setattr(served.bridge, "turtles", lambda: [{**listed, "label": "\x1b[2J\nx"}])
    heads, row = cli("turtles", "--link", served.address.link).out.splitlines()
    assert row.split() == ["7", r"\x1b[2J\nx", "connected", "20,000", "-1,0,0,east"]
    assert row.index("connected") == heads.index("Link")


def test_probe_exits_with_1_when_the_game_differs(cli, served):
    turtle = served.connect_turtle(inventory={COBBLESTONE.name: 64})
    assert cli("probe").code == 0
    served.call(turtle.break_rule, "move_fuel")
    outcome = cli("probe", "--json")
    assert outcome.code == 1
    assert "fuel" in outcome.json["differences"][0]


@pytest.mark.parametrize("flag", ["--port", "--dashboard-port"])
def test_serve_names_the_port_that_is_in_use(cli, own_port, flag):
    own_port.listen()
    port = own_port.getsockname()[1]
    outcome = cli("serve", "--port", 0, "--dashboard-port", 0, flag, port)
    assert outcome.code == 2
    assert f"Port {port} is in use" in outcome.err
    assert outcome.err.endswith(f"another {flag}.\n")


def test_serve_names_a_port_that_the_system_keeps(tmp_path, monkeypatch):
    async def refuse(*arguments):
        raise PermissionError(errno.EACCES, "forbidden by its access permissions")

    with running_bridge(tmp_path) as served:
        monkeypatch.setattr(served._loop, "create_server", refuse)
        with pytest.raises(InputError, match=r"keeps port 8766 .* another --dashboard-port"):
            served.call(control_port(served.bridge, tmp_path, "127.0.0.1", 8766).__aenter__)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl+C to one process")
def test_serve_prints_its_lines_and_ends_cleanly_on_ctrl_c(cli):
    command = [sys.executable, "-m", "bridge", "serve", "--port=0", "--dashboard-port=0", "--json"]
    with subprocess.Popen(
        command,
        cwd=Path(bridge.__file__).parents[1],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A shell starts background jobs with Ctrl+C ignored, and children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            printed = json.loads(process.stdout.readline())
            assert printed["install_line"].startswith("wget run http://127.0.0.1:")
            assert cli("jobs", "--json").json == {"jobs": []}
            assert cli("jobs", "--link", printed["dashboard"]).out == "No jobs yet.\n"
            assert cli("serve", "--port", 0, "--dashboard-port", 0).code == 2
            process.send_signal(signal.SIGINT)
            _, said = process.communicate(timeout=PATIENCE)
        finally:
            process.kill()
    assert process.returncode == 0
    assert said.decode().splitlines() == [
        "The bridge has stopped. Real turtles' jobs go on when you start it again."
    ]
    assert "No bridge is running" in cli("jobs").err
