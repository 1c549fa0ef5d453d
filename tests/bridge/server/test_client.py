"""The installer and the client, as a player sees them on the turtle's screen."""

import asyncio
import json
import zlib

import pytest

from bridge.protocol import messages
from bridge.virtual import Setup, VirtualTurtle
from tests.bridge.rig import connected, ended, switched_on, turtle_for, until, wall
from turtlegp.resources import LUA_FOLDER

WALL = wall()


def shown(turtle):
    return " ".join(turtle.screen.split())


def change_settings(turtle, **changes):
    settings = json.loads(turtle.disk.read("turtlegp/settings.json"))
    turtle.disk.write("turtlegp/settings.json", json.dumps(settings | changes))


@pytest.fixture
async def installed(bridge):
    """A turtle that has the client, and is switched off."""
    turtle = turtle_for(WALL)
    async with connected(bridge, turtle):
        pass
    await until(lambda: not bridge.turtles()[0]["connected"])
    return turtle


@pytest.mark.parametrize(
    ("token", "words"), [("nonsense", "Wrong token"), ("", "token is missing")]
)
async def test_the_installer_names_a_bad_token_and_writes_nothing(bridge, token, words):
    turtle = turtle_for(WALL)
    await turtle.run(f"{bridge.install_line.rpartition(' ')[0]} {token}")
    assert words in shown(turtle)
    assert turtle.disk.files() == []


@pytest.mark.parametrize(
    "names", [["startup.lua"], ["startup/zoo.lua"], ["startup", "startup.lua"]]
)
async def test_a_players_startup_file_still_runs(bridge, names):
    turtle = turtle_for(WALL)
    for name, label in zip(names, ("mine", "never run"), strict=False):
        turtle.disk.write(name, f'os.setComputerLabel("{label}")')
    async with connected(bridge, turtle):
        turtle.reboot()
        await until(lambda: bridge.turtles()[0]["label"] == "mine")


async def test_a_new_installation_is_the_same_turtle(bridge, installed):
    async with connected(bridge, installed):
        assert len(bridge.turtles()) == 1


async def test_a_changed_token_is_named(bridge, installed):
    change_settings(installed, token="old")
    await installed.run(port=bridge.port)
    assert "Wrong token" in shown(installed)


async def test_a_version_mismatch_is_named(bridge, installed, monkeypatch):
    monkeypatch.setattr(messages, "VERSION", 1)
    await installed.run(port=bridge.port)
    assert "the turtle speaks protocol 2, the bridge 1" in shown(installed)


async def test_a_blocked_address_gets_the_exact_change_on_one_screen(bridge, installed):
    block = 'http.websocketAsync = function() return false, "Domain not permitted" end'
    installed.disk.write("startup.lua", block)
    await installed.run(port=bridge.port)
    assert shown(installed).startswith("Domain not permitted.")
    assert '[[http.rules]] host = "127.0.0.1" action = "allow"' in shown(installed)


async def test_the_change_for_an_ipv6_address_keeps_its_brackets(bridge, installed):
    change_settings(installed, address="http://[::1]:8765")
    block = 'http.websocketAsync = function() return false, "Domain not permitted" end'
    installed.disk.write("startup.lua", block)
    await installed.run(port=bridge.port)
    assert 'host = "[::1]"' in shown(installed)


async def test_a_wrong_port_is_named(installed):
    async def refuse(reader, writer):
        await reader.readuntil(b"\r\n\r\n")
        writer.write(b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n")
        writer.close()

    async with await asyncio.start_server(refuse, "127.0.0.1", 0) as other:
        port = other.sockets[0].getsockname()[1]
        change_settings(installed, address=f"http://127.0.0.1:{port}")
        async with switched_on(installed, port=port):
            await until(lambda: "on that port?" in shown(installed))


async def test_attempts_to_connect_back_off(bridge, installed):
    installed.disk.write(
        "startup.lua",
        """
        local delays, start_timer, has_failed = {}, os.startTimer, false
        http.websocketAsync = function()
          has_failed = true
          return false, "Could not connect"
        end
        os.startTimer = function(seconds)
          if not has_failed then return start_timer(seconds) end
          delays[#delays + 1], has_failed = seconds, false
          if #delays == 8 then error(textutils.serialiseJSON(delays), 0) end
          return start_timer(0)
        end
        """,
    )
    ending = await installed.run(port=bridge.port)
    assert json.loads(ending.error) == pytest.approx([1, 2, 4, 8, 16, 30, 30, 30], rel=0.26)


async def test_a_damaged_chunk_is_fetched_again(bridge, monkeypatch):
    sound, damaged = messages.chunk, []

    def chunk(wanted, stage):
        frame = sound(wanted, stage)
        if wanted.stage == 1 and not damaged:
            damaged.append(frame[:-8] + "#" * 8)
            return damaged[0]
        return frame

    monkeypatch.setattr(messages, "chunk", chunk)
    monkeypatch.setattr(messages, "CHUNK_BYTES", 100)
    job = await ended(bridge, await bridge.deploy(WALL, "virtual", verify=False))
    assert damaged
    assert (job["state"], job["placed"]) == ("done", 8)


async def test_a_label_outside_ascii_arrives_as_question_marks(bridge, installed):
    installed.disk.write("startup.lua", r'os.setComputerLabel("Zo\235")')
    async with switched_on(installed, port=bridge.port):
        await until(lambda: bridge.turtles()[0]["label"] == "Zo?")


async def test_ctrl_t_ends_the_client_and_a_reboot_goes_on(bridge):
    program = wall(30)
    turtle = turtle_for(program, speed=40)
    async with connected(bridge, turtle):
        job = await bridge.deploy(program)
        await until(lambda: bridge.job(job)["placed"] > 2)
        turtle.terminate()
        await until(lambda: "turtlegp has stopped" in shown(turtle))
    turtle.speed = None
    async with switched_on(turtle, port=bridge.port):
        assert (await ended(bridge, job))["verified"]


def test_the_checksum_is_adler_32_at_the_largest_chunk():
    turtle = VirtualTurtle(Setup((1, 1, 1)))
    turtle.disk.write("wire.lua", (LUA_FOLDER / "client" / "wire.lua").read_text("ascii"))
    size = messages.CHUNK_BYTES
    sums = turtle.evaluate(f'return dofile("wire.lua").checksum(("~"):rep({size}))')
    assert sums == [zlib.adler32(b"~" * size)]
