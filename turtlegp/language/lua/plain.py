"""Lua for programs that compute nothing: routes, and loops with constant counts.

They come spelled out (`forward() placeDown()`) or dense, at a letter a step (`steps "fD"`).
"""

import itertools
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeGuard

from turtlegp.language.lua.folding import Loop, fold
from turtlegp.language.lua.vocabulary import LETTERS, filled, indented, spell
from turtlegp.language.program import Program
from turtlegp.language.tree import (
    Arena,
    Call,
    Node,
    Null,
    Repeat,
    Restock,
    Select,
    Sequence,
    Then,
    Turtle,
    Value,
)

_SPELLED_LOOP_SIZE = len("for _ = 1, 10 do  end\n\n")
_DENSE_LOOP_SIZE = _SPELLED_LOOP_SIZE + 2 * len('steps ""')
_ONE_LINE = 50  # the longest body that stays on the line of its `for`


@dataclass(frozen=True, slots=True)
class _InArena:
    body: tuple[Hashable, ...]


def _has_letter(statement: Hashable) -> TypeGuard[Turtle | Select]:
    return statement.is_bare if isinstance(statement, Turtle) else isinstance(statement, Select)


def is_plain(program: Program) -> bool:
    waiting = [program.body, *program.subroutines]
    while waiting:
        match node := waiting.pop():
            case Turtle() | Select() | Restock() | Call() | Null() | Value():
                pass
            case Sequence():
                waiting += node.steps
            case Then():
                waiting += [node.first, node.second]
            case Repeat(count=Value()) | Arena():
                waiting.append(node.body)
            case _:
                return False
    return True


class PlainWriter:
    def __init__(self, materials: tuple[str, ...], dense: bool) -> None:
        self._materials = materials
        self._dense = dense
        self._loop_size = _DENSE_LOOP_SIZE if dense else _SPELLED_LOOP_SIZE

    def program(self, program: Program) -> list[str]:
        lines = ["local routines = {}"] if program.subroutines else []
        for number, routine in enumerate(program.subroutines, 1):
            lines += [f"routines[{number}] = function()", *indented(self.lines([routine])), "end"]
        return lines + self.lines([program.body])

    def lines(self, nodes: Iterable[Node]) -> list[str]:
        return list(self._block(self._folded(nodes)))

    def _folded(self, nodes: Iterable[Node]) -> tuple[Hashable, ...]:
        statements: list[Hashable] = []
        waiting = list(nodes)[::-1]
        while waiting:
            match node := waiting.pop():
                case Turtle() | Select() | Restock() | Call():
                    statements.append(node)
                case Sequence():
                    waiting += reversed(node.steps)
                case Then():
                    waiting += [node.second, node.first]
                case Repeat(count=Value(value=count)):
                    if count % 256 and (body := self._folded([node.body])):
                        statements += [Loop(count % 256, body)] if count != 1 else body
                case Arena():
                    statements.append(_InArena(self._folded([node.body])))
        return tuple(fold(statements, self._size_of, self._loop_size))

    def _size_of(self, statement: Hashable) -> int:
        if _has_letter(statement):
            return len(self._piece(statement)) + (not self._dense)
        return sum(len(line) + 1 for line in self._statement(statement))

    def _piece(self, node: Turtle | Select) -> str:
        if not self._dense:
            return spell(node, self._materials)
        # The space keeps two numbers apart.
        return LETTERS[node.op] if isinstance(node, Turtle) else f" {node.material + 1}"

    def _block(self, statements: tuple[Hashable, ...]) -> Iterator[str]:
        for is_simple, group in itertools.groupby(statements, _has_letter):
            if not is_simple:
                yield from itertools.chain.from_iterable(map(self._statement, group))
                continue
            pieces = (self._piece(node) for node in group if _has_letter(node))
            if self._dense:
                yield from (f'steps "{line.lstrip()}"' for line in filled(pieces, ""))
            else:
                yield from filled(pieces, " ")

    def _statement(self, statement: Hashable) -> list[str]:
        match statement:
            case Loop():
                head, body = f"for _ = 1, {statement.times} do", list(self._block(statement.body))
                if len(body) == 1 and len(body[0]) <= _ONE_LINE:
                    return [f"{head} {body[0]} end"]
                return [head, *indented(body), "end"]
            case _InArena():
                return ["arena(function()", *indented(self._block(statement.body)), "end)"]
            case Call():
                return [f"routines[{statement.subroutine + 1}]()"]
        assert isinstance(statement, Restock | Turtle)
        return [spell(statement, self._materials)]
