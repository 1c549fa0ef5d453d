"""From a row of genes to a tree of the language."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from turtlegp.evolution.trees.programs.genome import END, LENGTH, LOOP, PLACE
from turtlegp.evolution.trees.sized import genome
from turtlegp.evolution.trees.sized.genome import BRANCH, CONDITION, REPEAT, TURN
from turtlegp.language.sized.procedure import SIZE_REGISTER, Loop, joined
from turtlegp.language.tree import (
    TURTLE,
    Binary,
    BinaryOp,
    If,
    Node,
    Null,
    Op,
    Register,
    Repeat,
    Select,
    Value,
)
from turtlegp.language.tree_json import children_of

_LEFT, _RIGHT = TURTLE[Op.TURN_LEFT], TURTLE[Op.TURN_RIGHT]
_TURNS: tuple[list[Node], ...] = ([], [_RIGHT], [_RIGHT, _RIGHT], [_LEFT])
_MOVES = (Op.FORWARD, Op.FORWARD, Op.BACK, Op.BACK, Op.UP, Op.DOWN)  # by kind
_OPPOSITES = (genome.BEHIND, genome.LEFT, genome.AHEAD, genome.RIGHT, genome.DOWN, genome.UP)
_Counters = tuple[Node, ...]  # of the enclosing loops, the innermost first


@dataclass(frozen=True)
class _Item:
    """The fields of a gene, and what it encloses."""

    kind: int
    form: int
    factors: tuple[int, ...]  # of the size, then of the counters
    constant: int
    divisor: int
    inside: tuple["_Item", ...]


def to_tree(row: np.ndarray, materials: int, corner: Sequence[Node] = (Value(0),) * 3) -> Node:
    """The program in `row`, begun `corner` ahead, up and to the right of the box's corner."""
    items = _read(iter(row[: row[LENGTH]].astype("<i8").view(np.int8).reshape(-1, 8).tolist()))
    steps: list[Node] = []
    for kind, count in zip((genome.AHEAD, genome.UP, genome.RIGHT), corner, strict=True):
        steps += _move(kind, count) if count != Value(0) else []
    steps += _Decoder(selects=materials > 1).forwards(items, ())
    while not _holds(steps[-1], TURTLE[Op.PLACE_DOWN]):
        steps.pop()
    return _joined(steps)


def _read(genes: Iterator[list[int]]) -> tuple[_Item, ...]:
    items = []
    for kind, form, *factors, constant, divisor in genes:
        if kind == END:
            break
        inside = _read(genes) if kind == LOOP else ()
        items.append(_Item(kind, form, tuple(factors), constant, divisor, inside))
    return tuple(items)


def formula(terms: list[tuple[int, Node]], constant: int, divisor: int = 1) -> Node:
    """The sum of factor x variable and `constant`, over `divisor`, rounded down."""
    if not any(factor for factor, _ in terms):
        return Value(constant // divisor)
    parts: list[tuple[int, Node]] = [
        (factor, node if abs(factor) == 1 else Binary(BinaryOp.MULTIPLY, Value(abs(factor)), node))
        for factor, node in terms
    ]
    parts = [part for part in (*parts, (constant, Value(abs(constant)))) if part[0]]
    parts.sort(key=lambda part: part[0] < 0)
    total = parts.pop(0)[1] if parts[0][0] > 0 else Value(0)
    for sign, node in parts:
        total = Binary(BinaryOp.ADD if sign > 0 else BinaryOp.SUBTRACT, total, node)
    return total if divisor == 1 else Binary(BinaryOp.DIVIDE, total, Value(divisor))


def _count(item: _Item, counters: _Counters) -> Node:
    terms = list(zip(item.factors, (Register(SIZE_REGISTER), *counters), strict=False))
    if item.form != CONDITION:
        return formula(terms, item.constant + item.divisor - 1, item.divisor)
    total = formula(terms, item.constant)
    return total if item.divisor == 1 else Binary(BinaryOp.MODULO, total, Value(item.divisor))


@dataclass(frozen=True)
class _Decoder:
    selects: bool

    def forwards(self, items: tuple[_Item, ...], counters: _Counters) -> list[Node]:
        steps: list[Node] = []
        for item in items:
            count = _count(item, counters) if item.divisor else Null()
            if item.kind < PLACE:
                steps += _move(item.kind, count)
            elif item.kind < TURN:
                steps += [Select(item.kind - PLACE)] * self.selects + [TURTLE[Op.PLACE_DOWN]]
            elif item.kind == TURN:
                steps += _TURNS[item.constant % 4]
            elif item.form == BRANCH:
                steps += self.forwards(item.inside, counters)
                steps += self.backwards(item.inside, counters)
            elif item.form == CONDITION:
                steps.append(If(count, Null(), _joined(self.forwards(item.inside, counters))))
            else:
                counter = _next_counter(counters)
                steps += _loop(count, counter, self.forwards(item.inside, (counter, *counters)))
        return steps

    def backwards(self, items: tuple[_Item, ...], counters: _Counters) -> list[Node]:
        """The moves and turns that lead from where `items` end to where they began."""
        steps: list[Node] = []
        for item in reversed(items):
            count = _count(item, counters) if item.divisor else Null()
            if item.kind < PLACE:
                steps += _move(_OPPOSITES[item.kind], count)
            elif item.kind == TURN:
                steps += _TURNS[-item.constant % 4]
            elif item.kind == LOOP and item.form == CONDITION:
                if body := self.backwards(item.inside, counters):
                    steps.append(If(count, Null(), _joined(body)))
            elif item.kind == LOOP and item.form == REPEAT:
                counter = _next_counter(counters)
                # Moves add up in any order, but not if there are turns between them.
                countdown = formula([(1, count), (-1, counter)], -1)
                inner = (countdown if _turns(item) else counter, *counters)
                if body := self.backwards(item.inside, inner):
                    steps += _loop(count, counter, body)
        return steps


def _turns(item: _Item) -> bool:
    return item.kind == TURN or (item.form != BRANCH and any(map(_turns, item.inside)))


def _next_counter(counters: _Counters) -> Register:
    return Register(SIZE_REGISTER + 1 + len(counters))


def _move(kind: int, count: Node) -> list[Node]:
    call = TURTLE[_MOVES[kind]]
    move = call if count == Value(1) else Repeat(count, call)
    return [_RIGHT, move, _LEFT] if kind in (genome.RIGHT, genome.LEFT) else [move]


def _loop(count: Node, counter: Register, body: list[Node]) -> list[Node]:
    body = _fewest_turns(body)
    if len(body) > 2 and (body[0], body[-1]) == (_RIGHT, _LEFT):
        return [_RIGHT, *_loop(count, counter, body[1:-1]), _LEFT]
    is_read = any(_holds(step, counter) for step in body)
    return [Loop(count, tuple(body), counter.register if is_read else None).to_tree()]


def _holds(node: Node, part: Node) -> bool:
    return node == part or any(_holds(child, part) for child in children_of(node))


def _fewest_turns(steps: list[Node]) -> list[Node]:
    def join(done: list[Node], step: Node) -> list[Node]:
        return done[:-1] if {*done[-1:], step} == {_LEFT, _RIGHT} else [*done, step]

    return functools.reduce(join, steps, [])


def _joined(steps: list[Node]) -> Node:
    return joined(tuple(_fewest_turns(steps)))
