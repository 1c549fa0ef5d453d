"""Trees as JSON: 8 is a value, "forward" a turtle call, ["repeat", 8, "forward"] any other node.

Inside a sequence, ["steps", "ffD 2uP", ...] stands for a long run of calls at a letter each,
where a number selects that material, counted from 1, and @2 switches to the second turtle.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from turtlegp.game.inventory import SLOTS
from turtlegp.language import tree
from turtlegp.language.limits import MAX_STEPS, TOO_LONG
from turtlegp.language.linear import REGISTERS
from turtlegp.language.lua.vocabulary import CALLS, LETTERS
from turtlegp.language.stored_values import Malformed, items, one_of, text, whole
from turtlegp.language.target_json import block_from_json, block_to_json
from turtlegp.language.translate import MAX_DEPTH
from turtlegp.language.tree import TURTLE, BinaryOp, Node, Op, Select, Switch, Turtle, UnaryOp

_SHORTEST_RUN = 12
_STEPS_PER_LINE = 80
_LONGEST_TEXT = 4 * 16
_MOST_FUEL = 10**9
_BY_CALL = dict(zip(CALLS, TURTLE, strict=True))
_BY_LETTER = dict(zip(LETTERS, TURTLE, strict=True))
_STEP = re.compile(r"@?[0-9]{1,9}|[^ ]")
_OPERATORS: dict[str, UnaryOp | BinaryOp] = {op.name.lower(): op for op in (*UnaryOp, *BinaryOp)}
# The nodes whose fields are all children.
_PARENTS: dict[str, Any] = {
    "null": tree.Null,
    "then": tree.Then,
    "print": tree.Print,
    "if": tree.If,
    "while": tree.While,
    "repeat": tree.Repeat,
    "compare": tree.Compare,
    "arena": tree.Arena,
}


def tree_to_json(node: Node) -> Any:
    match node:
        case tree.Value(value):
            return value
        case Turtle(op, words, gives):
            if gives:
                return ["use", CALLS[op], block_to_json(gives)]
            return ["write", CALLS[op], words] if words else CALLS[op]
        case tree.Sequence(steps):
            return ["sequence", *_sequence_to_json(steps)]
        case tree.Unary(operator) | tree.Binary(operator):
            head: list[Any] = [operator.name.lower()]
        case tree.Register(number) | tree.Store(number) | tree.Call(number):
            head = [type(node).__name__.lower(), number]
        case Select(material):
            head = ["select", material + 1]
        case Switch(turtle):
            head = ["switch", turtle + 1]
        case tree.Restock(load, fuel):
            head = ["restock", fuel, [[material + 1, count] for material, count in load]]
        case _:
            head = [type(node).__name__.lower()]
    return head + [tree_to_json(child) for child in children_of(node)]


def children_of(node: Node) -> tuple[Node, ...]:
    if isinstance(node, tree.Sequence):
        return node.steps
    parts = (getattr(node, field.name) for field in fields(node))
    return tuple(part for part in parts if isinstance(part, Node))


def _has_letter(step: Node) -> bool:
    return step.is_bare if type(step) is Turtle else type(step) in (Select, Switch)


def _numbered(step: Select | Switch) -> str:
    return f" {step.material + 1}" if isinstance(step, Select) else f"@{step.turtle + 1}"


def _sequence_to_json(steps: tuple[Node, ...]) -> Iterator[Any]:
    for is_simple, group in itertools.groupby(steps, _has_letter):
        run: list[Any] = list(group)
        if not is_simple or len(run) < _SHORTEST_RUN:
            yield from map(tree_to_json, run)
            continue
        pieces = [LETTERS[s.op] if type(s) is Turtle else _numbered(s) for s in run]
        starts = range(0, len(pieces), _STEPS_PER_LINE)
        yield ["steps", *("".join(pieces[at : at + _STEPS_PER_LINE]) for at in starts)]


class TooLong(Malformed):
    """There are more steps than any program may have."""


class TreeReader:
    """Reads a program's subroutines in order, then its body. Raises Malformed."""

    def __init__(self, materials: int, turtles: int = 1) -> None:
        self._materials, self._turtles = materials, turtles
        self._steps: dict[str, Node] = dict(_BY_LETTER)
        self._steps |= {str(number + 1): Select(number) for number in range(materials)}
        self._steps |= {f"@{number + 1}": Switch(number) for number in range(turtles)}
        self._has_arena: list[bool] = []  # for each tree so far
        self._steps_left = MAX_STEPS

    def read(self, stored: object) -> Node:
        self._has_arena.append(False)
        return self._node(stored, 1, in_arena=False)

    def _node(self, stored: object, depth: int, in_arena: bool) -> Node:
        if depth > MAX_DEPTH:
            raise Malformed(f"its tree is nested deeper than the limit of {MAX_DEPTH}")
        if isinstance(stored, str):
            self._count(1)
            if stored not in _BY_CALL:
                raise Malformed(f"{stored[:40]!r} is not a turtle call")
            return _BY_CALL[stored]
        if not isinstance(stored, list):
            return tree.Value(whole(stored, "a value in the tree", -128, 127))
        name = text(stored[0] if stored else None, "the name of a node")

        def arguments(count: int) -> list[Any]:
            return items(stored, f"a {name!r} node", count + 1)[1:]

        def child(part: object) -> Node:
            return self._node(part, depth + 1, in_arena or name == "arena")

        if name == "arena":
            self._note_arena(in_arena)
        if kind := _PARENTS.get(name):
            return kind(*map(child, arguments(len(fields(kind)))))
        match name, _OPERATORS.get(name):
            case _, UnaryOp() as unary:
                return tree.Unary(unary, *map(child, arguments(1)))
            case _, BinaryOp() as binary:
                return tree.Binary(binary, *map(child, arguments(2)))
            case "register", _:
                return tree.Register(_register(*arguments(1)))
            case "store", _:
                register, value = arguments(2)
                return tree.Store(_register(register), child(value))
            case "call", _:
                return self._call(arguments(1)[0], in_arena)
            case "select", _:
                return Select(self._material(*arguments(1)))
            case "use", _ if not in_arena:
                call, gives = arguments(2)
                return Turtle(_place(call), gives=block_from_json(gives))
            case "write", _ if not in_arena:
                call, words = arguments(2)
                return Turtle(_place(call), text(words, "a sign's text")[:_LONGEST_TEXT])
            case "switch", _:
                return Switch(whole(arguments(1)[0], "a turtle's number", 1, self._turtles) - 1)
            case "restock", _:
                return self._restock(*arguments(2))
            case "sequence", _:
                runs = (self._run(part) if _is_run(part) else [child(part)] for part in stored[1:])
                return tree.Sequence(tuple(itertools.chain.from_iterable(runs)))
        raise Malformed(f"{name[:40]!r} is not a kind of node")

    def _note_arena(self, in_arena: bool) -> None:
        if in_arena:
            raise Malformed("it has an arena inside an arena")
        self._has_arena[-1] = True

    def _call(self, number: object, in_arena: bool) -> Node:
        if type(number) is not int or not 0 <= number < len(self._has_arena) - 1:
            raise Malformed("it calls a subroutine that is not defined before the call")
        if self._has_arena[number]:
            self._note_arena(in_arena)
        return tree.Call(number)

    def _material(self, number: object) -> int:
        return whole(number, "a material's number", 1, self._materials) - 1

    def _restock(self, fuel: object, stored_load: object) -> Node:
        pairs = (items(pair, "an entry of a load", 2) for pair in items(stored_load, "a load"))
        load = tuple(
            (self._material(material), whole(count, "a count in a load", 0, SLOTS * 64))
            for material, count in pairs
        )
        return tree.Restock(load, whole(fuel, "the fuel of a restock", 0, _MOST_FUEL))

    def _run(self, stored: list[Any]) -> Iterator[Node]:
        lines = [text(line, "a line of steps") for line in stored[1:]]
        # Counted first, so that too many are refused before they take any memory.
        for line in lines:
            # A selection is no step, but takes as much memory.
            others = sum(map(line.count, " @0123456789"))
            self._count(max(len(line) - others, others // 4))
        try:
            for line in lines:
                yield from (self._steps[step[0]] for step in _STEP.finditer(line))
        except KeyError as error:
            raise Malformed(f"{error} is neither a step's letter nor a material's number") from None

    def _count(self, steps: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise TooLong(TOO_LONG)


def _is_run(stored: object) -> bool:
    return isinstance(stored, list) and stored[:1] == ["steps"]


def _place(call: object) -> Op:
    return _BY_CALL[one_of(call, "the call of a use or a sign", CALLS[Op.PLACE : Op.DIG])].op


def _register(number: object) -> int:
    return whole(number, "a register", 0, REGISTERS - 1)
