import json
import random
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.protocol import limits, messages
from bridge.protocol.fields import ProtocolError
from bridge.protocol.releases import warnings_about
from bridge.protocol.results import Result, format_results, parse_results
from bridge.protocol.session import Session
from turtlegp.game.geometry import Pose
from turtlegp.site.location import Location
from turtlegp.structures.block import Block

# Version 1 as a turtle sends it. These must stay readable.
HELLO = '{"type":"hello","version":1,"token":"t","key":"k","computer":7,"label":"Ada"}'
REPORT = (
    '{"type":"report","fuel":80,"fuel_limit":20000,"inventory":{"minecraft:stone":3},"leg":"ab",'
    '"attempt":2,"state":"blocked","pose":[-1,0,0,3],"cell":[-1,0,-1],"block":"minecraft:stone"}\n'
    "4 1 32\n5 1 41 minecraft:oak_log[axis=x]\n"
)
FETCH = '{"type":"fetch","leg":"ab","stage":1,"offset":0}'
STOCK = '{"type":"stock","inventory":{},"tool":false,"chest":{"minecraft:coal":5}}'
REPORT_2 = (
    '{"type":"report","slots":{"3":["a:b",5],"16":["a:b",1]},"storage":{"c:d":9},"leg":"ab",'
    '"attempt":1,"state":"running","need":"supplies","lacking":{"a:b":2},"lacking_fuel":80,'
    '"cause":"disk","dropped":{"e:f":1},"origin":[10,64,-20,1]}\n'
    "7 1 50 minecraft:dirt minecraft:water[level=1]\n"
)
MOVED = '{"type":"stock","slots":{},"tool":true,"has_chest":true,"moved":false,"reason":"No"}'
FRAMES = [HELLO, REPORT, FETCH, STOCK, REPORT_2, MOVED]


def test_version_2_messages_are_read():
    report, stock = messages.decode(REPORT_2), messages.decode(MOVED)
    assert (report.inventory, report.slots[16], report.storage) == (
        {"a:b": 6},
        ("a:b", 1),
        {"c:d": 9},
    )
    assert (report.leg.need, report.leg.items, report.leg.fuel) == ("supplies", {"a:b": 2}, 80)
    assert report.leg.location == Location((10, 64, -20), 1)
    assert report.results == [Result(7, True, 50, Block.of("dirt"), Block.of("water", level="1"))]
    assert parse_results(format_results(report.results)) == report.results
    assert (stock.has_chest, stock.chest, stock.moved, stock.reason) == (True, None, False, "No")


def test_mutated_messages_are_read_or_refused_and_what_is_read_can_be_stored():
    dice, read = random.Random(0), 0
    pieces = [*'[]{}",:=-\n 09e\\', "[" * 3000, "9" * 5000, "null", "1e999", "\\ud800", "\0"]
    for _ in range(20_000):
        frame = dice.choice(FRAMES)
        for _ in range(dice.randint(1, 3)):
            start, other = dice.randrange(len(frame) + 1), dice.choice(FRAMES)
            spliced = other[dice.randrange(len(other)) :][: dice.randrange(20)]
            piece = dice.choice(["", spliced, dice.choice(pieces)])
            frame = frame[:start] + piece + frame[start + dice.randrange(4) :]
        try:
            results = getattr(messages.decode(frame), "results", [])
        except ProtocolError:
            continue
        read += 1
        assert parse_results(format_results(results)) == results
    assert read > 1000


@pytest.mark.parametrize(
    ("release", "client", "below_zero", "words"),
    [
        ("1.113.1 (Minecraft 1.20.1)", 1, True, []),
        ("1.101.4 (Minecraft 1.19.2)", 2, False, []),
        ("1.89.2 (Minecraft 1.12.2)", 2, False, ["1.101 or later"]),
        ("1.101.0 (Minecraft 1.19.2)", 2, False, ["cannot refuel"]),
        ("1.101.4 (Minecraft 1.19.2)", 1, True, ["upside down", "install line"]),
        ("", 1, True, []),
    ],
)
def test_older_releases_are_warned_of(release, client, below_zero, words):
    warnings = warnings_about(f"ComputerCraft {release}", client, below_zero)
    assert all(word in warning for word, warning in zip(words, warnings, strict=True))


def test_version_1_messages_are_read():
    assert messages.decode(HELLO) == messages.Hello("t", "k", 7, "Ada", "")
    assert messages.decode(FETCH) == messages.Fetch("ab", 1, 0)
    assert messages.decode(STOCK) == messages.Stock(
        None, None, {}, False, {"minecraft:coal": 5}, True
    )
    report = messages.decode(REPORT)
    assert (report.fuel, report.inventory) == (80, {"minecraft:stone": 3})
    assert report.leg == messages.LegStatus(
        "ab", 2, "blocked", Pose(-1, 0, 0, 3), cell=(-1, 0, -1), block=Block.of("stone")
    )
    assert report.results == [
        Result(4, True, 32),
        Result(5, True, 41, Block.of("oak_log", axis="x")),
    ]


@pytest.mark.parametrize(
    "frame",
    [
        "",
        "[]",
        "[" * 50_000,
        HELLO.encode(),
        HELLO.replace("Ada", "Zoë"),
        HELLO.replace("Ada", "\\u00eb"),
        HELLO.replace("Ada", "a" * 501),
        HELLO.replace(":7", ":true"),
        HELLO.replace(":7", ":1" + "0" * 5000),
        FETCH.replace(":0", ":-1"),
        FETCH.replace(":0", ":NaN"),
        REPORT.replace("0,3]", "0,4]"),
        REPORT.replace("4 1 32", "0 1 32"),
        REPORT.replace("[axis=x]", "[axis"),
        REPORT + "6 1 50\n" * 10_000,
    ],
    ids=lambda frame: str(zlib.crc32(repr(frame).encode())),
)
def test_malformed_messages_are_refused(frame):
    with pytest.raises(ProtocolError):
        messages.decode(frame)


JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=5,
)


@pytest.mark.parametrize("frame", FRAMES, ids=range(len(FRAMES)))
@given(value=JSON_VALUES)
def test_any_value_in_any_field_is_read_or_refused_and_nothing_else(frame, value):
    head, _, body = frame.partition("\n")
    for key in json.loads(head):
        try:
            message = messages.decode(json.dumps(json.loads(head) | {key: value}) + "\n" + body)
        except ProtocolError as error:
            assert str(error).endswith(".")
        else:
            assert type(message) is type(messages.decode(frame))


@given(
    st.lists(
        st.builds(
            Result,
            st.integers(1, 10**9),
            st.booleans(),
            st.integers(0, 10**11),
            st.sampled_from([None, Block.of("air"), Block.of("mod:a", b="c", d="1")]),
            st.none(),
        )
    )
)
def test_results_survive_being_stored(results):
    assert parse_results(format_results(results)) == results


def test_chunks_fit_a_frame_and_add_up_to_their_stage():
    stage = "forward()\n" * 9000
    received = ""
    while len(received) < len(stage):
        frame = messages.chunk(messages.Fetch("ab", 1, len(received)), stage)
        head, _, data = frame.partition("\n")
        assert len(frame) < 131_072
        assert json.loads(head)["checksum"] == zlib.adler32(data.encode())
        received += data
    assert received == stage
    with pytest.raises(ProtocolError):
        messages.chunk(messages.Fetch("ab", 1, len(stage)), stage)


@pytest.mark.parametrize(
    ("frame", "cause", "words"),
    [
        (HELLO.replace('"t"', '"u"'), "token", "Wrong token"),
        ('{"type":"hello","version":0}', "version", "install line again"),
        ('{"type":"hello","version":3}', "version", "Upgrade turtlegp"),
        (FETCH, "malformed", "must be hello"),
    ],
)
def test_a_session_opens_only_with_the_token_and_the_version(frame, cause, words):
    with pytest.raises(ProtocolError, match=words) as raised:
        Session("t").receive_hello(frame)
    assert raised.value.cause == cause


def test_a_flood_is_slowed_to_the_stated_rate():
    session, now, count = Session("t"), 0.0, 0
    while now < 10:
        now += session.delay(now)
        count += 1
    assert count == pytest.approx(limits.MESSAGE_BURST + 10 * limits.MESSAGES_PER_SECOND, abs=2)
