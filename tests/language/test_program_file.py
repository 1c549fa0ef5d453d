import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.language.trees import thesis_trees
from turtlegp.errors import InputError
from turtlegp.game.game import Correction, Game
from turtlegp.game.geometry import Pose, Side
from turtlegp.language.program_file import (
    load_program,
    parse_program,
    program_bytes,
    program_from_json,
    program_to_json,
    save_program,
)
from turtlegp.language.tree import TURTLE, Arena, Call, Op, Restock, Select, Sequence, Turtle
from turtlegp.language.tree_json import TreeReader, tree_to_json
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

FROZEN = Path(__file__).with_name("program_v1.json")
TEXT = FROZEN.read_text(encoding="utf-8")
PROGRAM = load_program(FROZEN)


def again(program):
    return parse_program(program_bytes(program), "p.json")


def refusal(content):
    with pytest.raises(InputError) as raised:
        parse_program(content, "p.json")
    assert "\n" not in str(raised.value)
    return str(raised.value)


def test_version_1_is_still_read():
    steps = PROGRAM.body.steps
    assert steps[2] == Restock(((0, 3), (1, 1)), 10)
    assert steps[5:9] == (TURTLE[Op.UP], TURTLE[Op.FORWARD], Select(0), TURTLE[Op.PLACE_DOWN])
    assert steps[-2] == Call(0)
    assert PROGRAM.target[1, 0, 0] == Block.parse("oak_log[axis=y]")
    assert PROGRAM.target.block_count == 4
    assert PROGRAM.caveats[0].cells == ((0, 1, 0),)


@given(thesis_trees)
def test_any_tree_comes_back(tree):
    assert again(replace(PROGRAM, body=Arena(tree))).body == Arena(tree)


SIGN = Turtle(Op.PLACE_DOWN, 'a"\n\n木\n')
USE = Turtle(Op.PLACE, gives=Block.parse("candle[candles=2]"))
OTHERS = [Select(0), Select(11), Restock((), 5), SIGN, USE]


@given(st.lists(st.sampled_from([*TURTLE, *OTHERS]), max_size=300))
def test_any_route_comes_back(steps):
    route = Sequence(tuple(steps) * 9)
    assert TreeReader(12).read(json.loads(json.dumps(tree_to_json(route)))) == route


def test_everything_else_comes_back(tmp_path):
    blocks = {(n, 1, 0): Block(f"mod:é{n}", (("Key", "a,b]"),)) for n in range(300)}
    target = Structure.from_blocks(
        (300, 2, 1), blocks, contents={(4, 1, 0): "sign text"}, texts={(4, 1, 0): "a\n\n\n"}
    )
    game = Game(True, (Correction("#stairs", "turn", "2", Side.FRONT, "under"),))
    program = replace(PROGRAM, target=target, clear=True, start=Pose(3, 2, -1, 3), name="木")
    program = replace(program, body=SIGN, game=game, borrow_ground=True)
    save_program(program, tmp_path / "p.json")
    loaded = load_program(tmp_path / "p.json")
    assert np.array_equal(loaded.target.cells, target.cells)
    assert (loaded.target.palette, loaded.target.contents) == (target.palette, target.contents)
    assert loaded.site.is_default and loaded.target.texts == target.texts
    compared = {"target": None, "site": None}
    assert vars(loaded) | compared == vars(program) | compared


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_windows_encodings(encoding):
    assert parse_program(TEXT.replace("\n", "\r\n").encode(encoding), "p").body == PROGRAM.body


def test_every_cut_is_refused():
    messages = [refusal(TEXT[:length].encode()) for length in range(len(TEXT) - 1)]
    assert all("cut off" in message for message in messages[40:])


@pytest.mark.parametrize("content", [b"\x1f\x8b\x08\xff", b"[]", b'{"a": 1}', b"[" * 100_000])
def test_foreign_files(content):
    assert "not a turtlegp program" in refusal(content)


def nested(depth):
    return ["not", nested(depth - 1)] if depth > 1 else 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"version": 3}, "upgrade"),
        ({"claer": True}, "unknown key"),
        ({"clear": 1}, "'clear'"),
        ({"body": 128}, "-128 to 127"),
        ({"body": nested(41)}, "deeper"),
        ({"body": ["select", 3]}, "from 1 to 2"),
        ({"body": ["sequence", ["steps", "ff3"]]}, "'3' is neither"),
        ({"body": ["repeat", 2]}, "needs 3"),
        ({"body": ["arena", ["arena", 0]]}, "inside an arena"),
        ({"body": ["arena", ["call", 0]], "subroutines": [["arena", 0]]}, "inside an arena"),
        ({"subroutines": [["call", 0]]}, "not defined before"),
        ({"target": json.loads(TEXT)["target"] | {"size": [9, 9, 9]}}, "match its size"),
        ({"target": json.loads(TEXT)["target"] | {"size": [9999] * 3}}, "limit"),
    ],
)
def test_faults_are_named(changes, words):
    assert words in refusal(json.dumps(json.loads(TEXT) | changes).encode())


def mangled(value):
    """`value` with one part replaced or left out, in every way."""
    yield from (None, True, -1, 2**70, 1.5, "", "x\n\ud800", [], [[]], {})
    if isinstance(value, dict):
        for key, part in value.items():
            yield {other: value[other] for other in value if other != key}
            yield from (value | {key: wrong} for wrong in mangled(part))
    elif isinstance(value, list):
        for at, part in enumerate(value):
            yield value[:at] + value[at + 1 :]
            yield from ([*value[:at], wrong, *value[at + 1 :]] for wrong in mangled(part))


def test_a_mangled_file_is_refused_in_one_line_or_is_a_program():
    refused = 0
    for stored in mangled(json.loads(TEXT)):
        try:
            program = program_from_json(stored)
        except InputError as error:
            assert "\n" not in str(error)
            refused += 1
        else:
            assert program_to_json(again(program)) == program_to_json(program)
    assert refused > 800
