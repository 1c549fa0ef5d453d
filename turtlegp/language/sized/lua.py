"""A procedure as one short Lua file, which takes the size as its argument."""

import itertools
from collections.abc import Iterator, Sequence

from turtlegp import __version__
from turtlegp.errors import InputError
from turtlegp.language import tree
from turtlegp.language.lua.literals import literal
from turtlegp.language.lua.vocabulary import CALLS, indented
from turtlegp.language.program import Program
from turtlegp.language.sized.procedure import SIZE_REGISTER, as_loop
from turtlegp.language.sized.sizing import procedure_of, sizes_of
from turtlegp.language.tree import Binary, BinaryOp, Node, Op
from turtlegp.resources import LUA_FOLDER

_NAMES = dict(enumerate("nijk", SIZE_REGISTER))
_SIGNS = {BinaryOp.ADD: "+", BinaryOp.SUBTRACT: "-", BinaryOp.MULTIPLY: "*", BinaryOp.MODULO: "%"}
_ONE_LINE = 50  # the longest body that stays on the line of its `for` or `if`


def procedure_lua(program: Program) -> str:
    if program.clear:
        raise InputError("The Lua for any size does not dig; add --size N, or leave out --clear.")
    sizes = sizes_of(program)
    lines = [
        f"-- Written by turtlegp {__version__} for a CC:Tweaked turtle. Run it with a size.",
        "-- It builds ahead of the turtle and to its right, and says what it needs: put that in",
        "-- the turtle, or in a chest behind it. It does not go on after a reboot.",
        f"local materials = {literal(program.materials)}",
        f"local smallest, largest = {sizes.start}, {sizes.stop - 1}",
        "local forward, back, up, down, turnLeft, turnRight, use, placeDown",
        "",
        *shape_lines(program),
        "",
    ]
    return "\n".join([*lines, (LUA_FOLDER / "sized.lua").read_text(encoding="ascii")])


def shape_lines(program: Program) -> list[str]:
    """The evolved part, as a Lua function."""
    return ["local function shape(n)", *indented(_block([procedure_of(program).body])), "end"]


def _block(steps: Sequence[Node]) -> list[str]:
    """Calls that follow one another share a line."""
    lines = []
    parts = (part for step in steps for part in _parts(step))
    for are_calls, group in itertools.groupby(parts, lambda part: isinstance(part, str)):
        if are_calls:
            lines.append(" ".join(map(str, group)))
        else:
            lines += itertools.chain.from_iterable(group)
    return lines


def _parts(node: Node) -> Iterator[str | list[str]]:
    """A call, or the lines of a loop or a test."""
    if loop := as_loop(node):
        match loop.steps, loop.counter:
            case [tree.Turtle(op)], None if op <= Op.DOWN:
                yield f"{CALLS[op]}({_formula(loop.times)})"
            case steps, None:
                yield _statement(f"for _ = 1, {_formula(loop.times)} do", steps)
            case steps, int(counter):
                last = _formula(_less_one(loop.times))
                yield _statement(f"for {_name(counter)} = 0, {last} do", steps)
    elif isinstance(node, tree.Sequence):
        for step in node.steps:
            yield from _parts(step)
    elif isinstance(node, tree.If):
        yield _statement(f"if {_formula(node.condition)} == 0 then", [node.if_zero])
    elif isinstance(node, tree.Select):
        yield f"use({node.material + 1})"
    else:
        assert isinstance(node, tree.Turtle)
        yield f"{CALLS[node.op]}()"


def _statement(head: str, steps: Sequence[Node]) -> list[str]:
    body = _block(steps)
    if len(body) == 1 and len(body[0]) <= _ONE_LINE and not body[0].endswith("end"):
        return [f"{head} {body[0]} end"]
    return [head, *indented(body), "end"]


def _less_one(count: Node) -> Node:
    match count:
        case tree.Value(value):
            return tree.Value(value - 1)
        case Binary(BinaryOp.SUBTRACT, left, tree.Value(value)):
            return Binary(BinaryOp.SUBTRACT, left, tree.Value(value + 1))
    return Binary(BinaryOp.SUBTRACT, count, tree.Value(1))


def _name(register: int) -> str:
    return _NAMES.get(register, f"i{register}")


def _formula(node: Node) -> str:
    if isinstance(node, tree.Value):
        return str(node.value)
    if isinstance(node, tree.Register):
        return _name(node.register)
    assert isinstance(node, Binary)
    left, right = _formula(node.left), _formula(node.right)
    left = f"({left})" if _binding(node.left) < _binding(node) else left
    right = f"({right})" if _binding(node.right) <= _binding(node) else right
    if node.op == BinaryOp.DIVIDE:
        return f"math.floor({left} / {right})"
    return f"{left} {_SIGNS[node.op]} {right}"


def _binding(node: Node) -> int:
    """How tightly its text holds together, without brackets."""
    if not isinstance(node, Binary):
        return 2
    return node.op not in (BinaryOp.ADD, BinaryOp.SUBTRACT)
