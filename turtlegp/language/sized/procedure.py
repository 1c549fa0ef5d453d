"""A tree that builds one shape at any size, with the examples that it was evolved from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from turtlegp.language.stored_values import Malformed, items, record, whole
from turtlegp.language.target_json import target_from_json, target_to_json
from turtlegp.language.tree import (
    Binary,
    BinaryOp,
    If,
    Node,
    Null,
    Op,
    Register,
    Repeat,
    Select,
    Sequence,
    Store,
    Turtle,
    Unary,
    UnaryOp,
    Value,
)
from turtlegp.language.tree_json import TreeReader, tree_to_json
from turtlegp.structures.structure import Structure

SIZE_REGISTER = 0  # loops count their passes in the registers after it
LARGEST_VALUE = 127
MOST_EXAMPLES = 4


@dataclass(frozen=True, eq=False)
class Procedure:
    body: Node  # starts above the box's corner, facing east, and places downwards
    box: tuple[Node, ...]  # the least length, height and width of the box, for its spare air
    examples: Mapping[int, Structure]  # by size


class Loop(NamedTuple):
    times: Node
    steps: tuple[Node, ...]
    counter: int | None = None  # the register in which its passes are numbered, from 0

    def to_tree(self) -> Node:
        if self.counter is None:
            return Repeat(self.times, joined(self.steps))
        increment = Store(self.counter, Unary(UnaryOp.INCREMENT, Register(self.counter)))
        repeat = Repeat(self.times, Sequence((*self.steps, increment)))
        return Sequence((Store(self.counter, Value(0)), repeat))


def as_loop(node: Node) -> Loop | None:
    match node:
        case Repeat(count, body):
            return Loop(count, (body,))
        case Sequence((Store(counter), Repeat(count, Sequence(steps)))):
            loop = Loop(count, steps[:-1], counter)
            return loop if loop.to_tree() == node else None
    return None


def joined(steps: tuple[Node, ...]) -> Node:
    return steps[0] if len(steps) == 1 else Sequence(steps)


def procedure_to_json(procedure: Procedure) -> dict[str, Any]:
    return {
        "body": tree_to_json(procedure.body),
        "box": [tree_to_json(side) for side in procedure.box],
        "examples": [[size, target_to_json(shape)] for size, shape in procedure.examples.items()],
    }


def procedure_from_json(value: object, materials: int) -> Procedure:
    """Raises Malformed. `materials` is how many the program has."""
    stored = record(value, "the procedure", ("body", "box", "examples"))
    pairs = [items(pair, "an example", 2) for pair in items(stored["examples"], "'examples'")]
    whole(len(pairs), "the number of examples", 1, MOST_EXAMPLES)
    if not materials:
        raise Malformed("it has a procedure and no materials")
    procedure = Procedure(
        TreeReader(materials).read(stored["body"]),
        tuple(TreeReader(materials).read(side) for side in items(stored["box"], "'box'", 3)),
        {
            whole(size, "the size of an example", 1, LARGEST_VALUE): target_from_json(shape)
            for size, shape in pairs
        },
    )
    known = frozenset({SIZE_REGISTER})
    if not (_is_step(procedure.body, known) and all(_is_formula(s, known) for s in procedure.box)):
        raise Malformed("its procedure does more than loop, test, move, turn and place downwards")
    return procedure


def _is_step(node: Node, known: frozenset[int]) -> bool:
    """`known` are the registers of the size and of the enclosing loops."""
    if loop := as_loop(node):
        inside = known if loop.counter is None else known | {loop.counter}
        is_sound = loop.counter not in known and _is_formula(loop.times, known)
        return is_sound and all(_is_step(step, inside) for step in loop.steps)
    match node:
        case Sequence(steps):
            return all(_is_step(step, known) for step in steps)
        case If(test, Null(), body):
            return _is_formula(test, known) and _is_step(body, known)
        case Turtle(op):
            return node == Turtle(op) and (op < Op.PLACE or op == Op.PLACE_DOWN)
    return isinstance(node, Select)


def _is_formula(node: Node, known: frozenset[int]) -> bool:
    match node:
        case Register(register):
            return register in known
        case Binary(BinaryOp.ADD | BinaryOp.SUBTRACT | BinaryOp.MULTIPLY, left, right):
            return _is_formula(left, known) and _is_formula(right, known)
        case Binary(BinaryOp.DIVIDE | BinaryOp.MODULO, left, Value(divisor)):
            return divisor > 0 and _is_formula(left, known)
    return isinstance(node, Value)
