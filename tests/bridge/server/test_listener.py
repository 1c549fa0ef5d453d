import asyncio
import json
import shutil
import socket
import ssl
import subprocess

import pytest
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed

from bridge.hub import Bridge
from bridge.protocol import limits
from bridge.server.advice import bridge_url, install_help
from bridge.server.strangers import Strangers
from bridge.settings import BridgeSettings
from tests.bridge.rig import connected, ended, turtle_for, wall
from turtlegp.errors import InputError

REPORT = '{"type":"report","inventory":{}}'


def hello(bridge, computer=99, **changes):
    token = bridge.install_line.split()[-1]
    fields = {"type": "hello", "version": 1, "token": token, "key": "k", "computer": computer}
    return json.dumps(fields | changes)


def dial(bridge):
    return connect(f"ws://127.0.0.1:{bridge.port}/socket", proxy=None)


async def greet(connection, frame):
    await connection.send(frame)
    assert json.loads(await connection.recv())["type"] == "welcome"
    return json.loads(await connection.recv())


async def last_words(connection):
    words = None
    with pytest.raises(ConnectionClosed):
        while True:
            words = json.loads(await asyncio.wait_for(connection.recv(), 30))
    return words


async def get(bridge, path, *headers):
    reader, writer = await asyncio.open_connection("127.0.0.1", bridge.port)
    writer.write("\r\n".join([f"GET {path} HTTP/1.1", *headers, "", ""]).encode())
    head, _, body = (await reader.read()).decode().partition("\r\n\r\n")
    writer.close()
    return int(head.split()[1]), body


async def test_nothing_is_told_without_the_token(bridge):
    token = bridge.install_line.split()[-1]
    for path in ("/", "/install", "/client", "/../jobs.sqlite"):
        status, body = await get(bridge, path, "Host: 127.0.0.1", "Authorization: Bearer wrong")
        assert token not in body
        assert status == {"/install": 200, "/client": 403}.get(path, 404)
    async with dial(bridge) as connection:
        await connection.send(hello(bridge, token="wrong"))
        assert (await last_words(connection))["cause"] == "token"
    assert bridge.turtles() == []


async def test_the_installer_knows_the_address_that_it_came_from(bridge):
    _, body = await get(bridge, "/install", "Host: tunnel.test", "X-Forwarded-Proto: https")
    assert '"https://tunnel.test"' in body
    status, _ = await get(bridge, "/install", 'Host: x" os.shutdown() --')
    assert status == 400


async def test_compression_is_declined(bridge):
    async with dial(bridge) as connection:
        assert "permessage-deflate" in connection.request.headers["Sec-WebSocket-Extensions"]
        assert connection.protocol.extensions == []


@pytest.mark.parametrize(
    "frame", ["{", b"binary", "x" * (limits.MAX_MESSAGE_BYTES + 1)], ids=["cut", "binary", "long"]
)
async def test_a_malformed_message_closes_only_its_own_connection(bridge, frame):
    async with dial(bridge) as good, dial(bridge) as bad:
        await greet(good, hello(bridge, 1))
        await greet(bad, hello(bridge, 2))
        await bad.send(frame)
        await last_words(bad)
        await good.send(REPORT)
        assert json.loads(await good.recv()) == {"type": "ack"}


@pytest.mark.parametrize(
    ("fields", "body"),
    [
        ({"state": "done"}, "1 1 0\n"),
        ({}, "1 1 0\n3 1 0\n"),
        ({}, "9999 1 0\n"),
        ({"type": "fetch", "stage": 9, "offset": 0}, ""),
    ],
)
async def test_a_message_that_does_not_fit_its_leg_is_refused(bridge, fields, body):
    async with dial(bridge) as connection:
        await greet(connection, hello(bridge))
        deploying = asyncio.create_task(bridge.deploy(wall()))
        assert json.loads(await connection.recv()) == {"type": "check"}
        await connection.send('{"type":"stock","tool":true,"inventory":{"minecraft:stone":9}}')
        order = json.loads(await connection.recv())
        status = {"leg": order["leg"], "attempt": order["attempt"], "state": "running"}
        await connection.send(json.dumps(json.loads(REPORT) | status | fields) + "\n" + body)
        assert (await last_words(connection))["cause"] == "malformed"
        assert bridge.job(await deploying)["state"] == "running"


async def test_a_second_connection_of_a_turtle_replaces_the_first(bridge):
    async with dial(bridge) as first, dial(bridge) as second:
        await greet(first, hello(bridge))
        await greet(second, hello(bridge))
        await last_words(first)
        assert [turtle["connected"] for turtle in bridge.turtles()] == [True]


async def test_a_full_bridge_says_so(bridge, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TURTLES", 1)
    async with dial(bridge) as first, dial(bridge) as second:
        await greet(first, hello(bridge, 1))
        await second.send(hello(bridge, 2))
        assert (await last_words(second))["cause"] == "busy"


async def test_silent_connections_time_out_and_cannot_keep_a_turtle_out(bridge, monkeypatch):
    monkeypatch.setattr(limits, "MAX_STRANGERS", 3)
    idle = [await asyncio.open_connection("127.0.0.1", bridge.port) for _ in range(5)]
    assert await idle[0][0].read() == b""
    async with connected(bridge, turtle_for(wall())):
        assert (await ended(bridge, await bridge.deploy(wall(), verify=False)))["state"] == "done"
    for _, writer in idle:
        writer.close()

    monkeypatch.setattr(limits, "HELLO_SECONDS", 0.01)
    async with dial(bridge) as silent:
        assert "No hello" in (await last_words(silent))["reason"]


async def test_idle_connections_do_not_evict_a_turtle_that_is_about_to_greet(bridge, monkeypatch):
    monkeypatch.setattr(limits, "MAX_STRANGERS", 4)
    async with dial(bridge) as turtle:
        idle = [await asyncio.open_connection("127.0.0.1", bridge.port) for _ in range(9)]
        assert await idle[5][0].read() == b""
        await greet(turtle, hello(bridge))
    for _, writer in idle:
        writer.close()


def test_a_crowd_from_one_address_displaces_only_its_own(monkeypatch):
    monkeypatch.setattr(limits, "MAX_STRANGERS", 4)
    strangers = Strangers()
    strangers.add("turtle", "here")
    assert [strangers.add(number, "there") for number in range(1, 7)] == [None] * 3 + [1, 2, 3]


async def test_a_port_in_use_is_named_and_leaves_the_state_folder_free(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"Port {port} is in use"):
            await Bridge(BridgeSettings(port=port, state=tmp_path)).__aenter__()
    async with Bridge(BridgeSettings(state=tmp_path)) as bridge:
        assert bridge.port


async def test_a_port_that_the_system_keeps_is_named(monkeypatch):
    def refuse(*arguments, **options):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("bridge.server.listener.serve", refuse)
    with pytest.raises(InputError, match="keeps port 80 for itself"):
        await Bridge(BridgeSettings(port=80)).__aenter__()


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is absent")
async def test_tls_for_real_turtles_leaves_virtual_ones_working(tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    request = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1"
    names = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    files = ["-out", certificate, "-keyout", key]
    subprocess.run([*request.split(), *names.split(), *files], check=True, capture_output=True)
    with pytest.raises(InputError, match="PEM"):
        await Bridge(BridgeSettings(certificate=key)).__aenter__()

    async with Bridge(BridgeSettings(certificate=certificate, key=key)) as bridge:
        assert bridge.install_line.startswith("wget run https://127.0.0.1:")
        trust = ssl.create_default_context(cafile=certificate)
        async with connect(f"wss://127.0.0.1:{bridge.port}/socket", ssl=trust, proxy=None) as link:
            assert await greet(link, hello(bridge)) == {"type": "order"}
        job = await bridge.deploy(wall(), "virtual", verify=False)
        assert (await ended(bridge, job))["state"] == "done"


@pytest.mark.parametrize(
    "changes",
    [
        {"port": 70_000},
        {"host": ""},
        {"key": "key.pem"},
        {"public_url": "tunnel.test"},
        {"public_url": 'https://a"b'},
        {"public_url": "https://a b"},
    ],
)
def test_settings_that_make_no_sense_are_refused(changes):
    with pytest.raises(InputError):
        BridgeSettings(**changes)


def test_the_advice_names_the_host_to_allow():
    assert bridge_url(BridgeSettings(host="::1"), 80) == "http://[::1]:80"
    assert '        host = "[::1]"' in install_help("http://[::1]:80", "token")
    lines = install_help(bridge_url(BridgeSettings(public_url="https://a.test/t/"), 80), "token")
    assert "    wget run https://a.test/t/install token" in lines
    assert '        host = "a.test"' in lines
