import json
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.protocol import limits, messages
from bridge.protocol.fields import ProtocolError
from bridge.protocol.results import Result, format_results, parse_results
from bridge.protocol.session import Session
from turtlegp.game.geometry import Pose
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


@pytest.mark.parametrize("frame", [HELLO, REPORT, FETCH, STOCK], ids=["h", "r", "f", "s"])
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
