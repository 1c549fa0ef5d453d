"""Shapes and stack sizes of the game's own blocks. benchmarks/tables writes the table."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from turtlegp.structures.block import Block

ALL_FACES = 0b111111


class Shape(NamedTuple):
    """Of the boxes that things collide with. `whole` and `centre` hold one bit per face."""

    whole: int = ALL_FACES
    centre: int = ALL_FACES
    has_rim: bool = True  # all round its top
    is_bulky: bool = True
    is_cube: bool = True


@cache
def _facts() -> dict[str, dict[str, str]]:
    """By an id without its namespace, and then by state or "stack"."""
    text = Path(__file__).with_name("block_facts.txt").read_text(encoding="utf-8")
    facts: dict[str, dict[str, str]] = {}
    for paragraph in text.split("\n\n")[1:]:
        words = [word.partition(":") for word in paragraph.split()]
        table = {key: value for key, _, value in words if value}
        facts |= {name: facts.get(name, {}) | table for name, _, value in words if not value}
    return facts


def stack_of(name: str) -> int:
    """Of the item `name`, without its namespace."""
    return int(_facts().get(name, {}).get("stack", 64))


def shape_of(name: str, state: Block) -> Shape:
    """Of the block `name`, without its namespace, with the properties of `state`."""
    table = _facts().get(name, {})
    if (default := next(iter(table), "stack")) == "stack":
        return Shape()
    pairs = (pair.split("=") for pair in default.split(",") if pair)
    row = table.get(",".join(f"{k}={state.get(k, value)}" for k, value in pairs), table[default])
    whole, centre, *flags = map(int, row.split(","))
    return Shape(whole, centre | whole, *map(bool, flags))
