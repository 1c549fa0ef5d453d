"""What came of each step of a program, a line each: `NUMBER OK TICK [BLOCK [LEFT]]`."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from bridge.protocol.fields import ProtocolError
from bridge.protocol.limits import MAX_TEXT_LENGTH
from turtlegp.errors import InputError
from turtlegp.structures.block import Block

_BLOCK = rf"(?: ([!-~]{{1,{MAX_TEXT_LENGTH}}}))?"
_LINE = re.compile(rf"([1-9]\d{{0,9}}) ([01]) (\d{{1,12}}){_BLOCK}{_BLOCK}", re.ASCII)


class Result(NamedTuple):
    number: int  # from 1 in each leg
    ok: bool
    tick: int  # on the turtle's clock, which starts again at a reboot; 0 if it had to look round
    block: Block | None = None  # what an inspection showed; for a clear, what was there first
    left: Block | None = None  # what a clear found in the cell after digging, unless air


@lru_cache(maxsize=4096)
def parse_block(text: str) -> Block:
    try:
        return Block.parse(text)
    except InputError:
        raise ProtocolError("A block must read like minecraft:oak_log[axis=y].") from None


def parse_results(lines: str) -> list[Result]:
    results = []
    for line in filter(None, lines.split("\n")):
        match = _LINE.fullmatch(line)
        if not match:
            raise ProtocolError("A step must read NUMBER OK TICK [BLOCK [LEFT]].")
        number, ok, tick, *states = match.groups()
        blocks = map(parse_block, filter(None, states))
        results.append(Result(int(number), ok == "1", int(tick), *blocks))
    return results


def format_results(results: Iterable[Result]) -> str:
    return "".join(
        f"{number} {ok:d} {tick}{''.join(f' {block}' for block in blocks if block)}\n"
        for number, ok, tick, *blocks in results
    )
