import gzip
import socket
import zlib
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from bridge.control import limits
from bridge.control.guards import RateLimit, is_own_host
from bridge.control.planning_routes import PlanningRoutes
from bridge.control.server import api_routes
from bridge.control.workspace import Workspace
from tests.bridge.control.running import PATIENCE, row_program
from turtlegp.language.program_file import program_bytes

STATUS = "/api/v1/status"


def test_every_api_route_needs_the_secret(served):
    workspace = Workspace(served.state)
    routes = api_routes(
        served.bridge, workspace, PlanningRoutes(workspace, served.bridge.learned_game)
    )
    paths = [(route.method, route.path.replace("{id:[0-9]{1,18}}", "1")) for route in routes]
    assert len(paths) > 50
    for method, path in paths:
        assert served.request(method, path, Authorization=None).status == 401, path


@pytest.mark.parametrize("given", ["Bearer ", "Bearer wrong", "Bearer \xe9", "Basic {secret}"])
def test_a_wrong_secret_is_refused(served, given):
    answer = served.request("GET", STATUS, Authorization=given.format(secret=served.address.secret))
    assert answer.status == 401
    assert "use the link" in answer.json["error"]


def test_the_turtles_token_is_not_the_secret(served):
    token = served.bridge.install_line.split()[-1]
    assert served.request("GET", STATUS, Authorization=f"Bearer {token}").status == 401


def test_the_page_needs_no_secret_and_holds_none(served):
    page = served.request("GET", "/", Authorization=None)
    assert page.status == 200
    assert served.address.secret.encode() not in page.body
    policy = page.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy
    assert served.request("GET", "/main.js").headers["Content-Type"].startswith("text/javascript")


@pytest.mark.parametrize("path", ["/../cli.py", "/%2e%2e/cli.py", "/view/", "/api/v2/status"])
def test_nothing_but_the_routes_is_served(served, path):
    answer = served.request("GET", path)
    assert (answer.status, list(answer.json)) == (404, ["error"])


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "stranger.example"},
        {"Origin": "http://stranger.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"},
    ],
)
def test_foreign_hosts_and_origins_are_refused_even_with_the_secret(served, headers):
    for path in (STATUS, "/"):
        answer = served.request("GET", path, **headers)
        assert answer.status == 403
        assert "Access-Control-Allow-Origin" not in answer.headers


def test_its_own_origin_and_links_from_elsewhere_are_let_in(served):
    assert served.request("GET", STATUS, Origin=served.address.url).status == 200
    followed = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert served.request("GET", "/", **followed).status == 200


@pytest.mark.parametrize(
    ("header", "listening_on", "own"),
    [
        ("localhost:9000", "127.0.0.1", True),
        ("[::1]:8766", "127.0.0.1", True),
        ("127.0.0.1.stranger.example", "127.0.0.1", False),
        ("stranger.example@localhost", "127.0.0.1", False),
        ("", "127.0.0.1", False),
        ("192.0.2.7", "127.0.0.1", False),
        ("192.0.2.7:8766", "0.0.0.0", True),
        ("stranger.example", "0.0.0.0", False),
        ("Den.example", "den.example", True),
    ],
)
def test_which_host_names_are_its_own(header, listening_on, own):
    assert is_own_host(header, listening_on) is own


def test_a_turtle_on_the_wrong_port_is_told_so(served):
    answer = served.request("GET", "/install", Authorization=None, Host="den.example")
    assert answer.body.startswith(b"printError(\"This is the dashboard's port.")


def test_a_rate_limit_gives_a_burst_and_then_a_steady_rate():
    now = [0.0]
    rate = RateLimit(lambda: now[0])
    assert sum(rate.take() for _ in range(1000)) == limits.REQUEST_BURST
    now[0] += 1
    assert sum(rate.take() for _ in range(1000)) == limits.REQUESTS_PER_SECOND
    now[0] += 3600
    assert sum(rate.take() for _ in range(1000)) == limits.REQUEST_BURST


def test_strangers_cannot_use_up_the_owners_requests(served, monkeypatch):
    monkeypatch.setattr(limits, "REQUEST_BURST", 3)
    monkeypatch.setattr(limits, "REQUESTS_PER_SECOND", 0)
    statuses = [served.request("GET", STATUS, Authorization=None).status for _ in range(4)]
    assert statuses == [401, 401, 401, 429]
    assert [served.request("GET", STATUS).status for _ in range(4)] == [200, 200, 200, 429]


def test_large_bodies_are_refused_however_they_are_sent(served):
    large = b" " * (limits.MAX_JSON_BYTES + 1)
    assert served.request("POST", "/api/v1/jobs", large).status == 413
    assert served.request("POST", "/api/v1/jobs", iter([large])).status == 413
    packed = served.request("POST", "/api/v1/jobs", gzip.compress(large), Content_Encoding="gzip")
    assert packed.status == 413
    assert served.request("POST", "/api/v1/structures", Content_Length=str(2**40)).status == 413


def test_idle_connections_give_way_to_new_ones(served, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CONNECTIONS", 3)
    url = urlsplit(served.address.url)
    with ExitStack() as stack:

        def connect():
            return stack.enter_context(socket.create_connection((url.hostname, url.port)))

        # On the bridge's own loop, so that it finds all four waiting at once.
        idle = served.call(lambda: [connect() for _ in range(4)])
        idle[0].settimeout(PATIENCE)
        assert idle[0].recv(1) == b""


def test_a_bug_is_one_sentence_and_gives_nothing_away(served, monkeypatch):
    monkeypatch.setattr(served.bridge, "jobs", lambda: {}["private"])
    answer = served.request("GET", STATUS)
    assert answer.status == 500
    assert b"private" not in answer.body


def test_idle_strangers_do_not_cut_off_the_owners_request(served, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CONNECTIONS", 3)
    url = urlsplit(served.address.url)
    content = program_bytes(row_program())
    head = (
        f"POST /api/v1/programs HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(content)}\r\n"
        f"Authorization: Bearer {served.address.secret}\r\n\r\n"
    )
    with ExitStack() as stack:

        def connect():
            return stack.enter_context(socket.create_connection((url.hostname, url.port), PATIENCE))

        owner = connect()
        owner.sendall(head.encode())
        served.api.get("status")  # by when the bridge has read the head
        idle = [connect() for _ in range(5)]
        assert idle[0].recv(1) == b""
        owner.sendall(content)
        assert owner.recv(12) == b"HTTP/1.1 201"


def test_a_packed_body_is_unpacked_only_for_the_owner(served, monkeypatch):
    unpackers = []
    make = zlib.decompressobj
    monkeypatch.setattr(zlib, "decompressobj", lambda *a, **k: unpackers.append(1) or make(*a, **k))
    packed = gzip.compress(program_bytes(row_program()))

    def send(body, **headers):
        return served.request("POST", "/api/v1/programs", body, Content_Encoding="gzip", **headers)

    assert (send(packed, Authorization=None).status, unpackers) == (401, [])
    assert send(packed).status == 201 and unpackers
    for garbled in (packed[:-20], b"not packed"):
        assert "garbled" in send(garbled).json["error"]
