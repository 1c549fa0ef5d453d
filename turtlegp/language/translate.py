"""Trees into linear code (section 3.3.3 of the thesis).

A node leaves its value in the register `into`, and keeps its temporaries from `free` up. The
thesis has one stack pointer for both, which lets a loop's body overwrite the loop's counter.
"""

import functools

from turtlegp.language import linear, tree
from turtlegp.language.linear import (
    COMPARE_REGISTER,
    REGISTERS,
    RESULT_REGISTER,
    STACK_START,
    Condition,
    Instruction,
    Jump,
    Label,
)
from turtlegp.language.program import Program
from turtlegp.language.tree import BinaryOp, Node, Register, UnaryOp

# The deepest tree that a program may hold. Each level takes at most one stack register, and
# one `for` loop in Lua, of which Cobalt nests fewer than 50.
MAX_DEPTH = 40


def subroutine_stack(subroutine: int) -> int:
    """Where its stack starts: beyond the registers that trees name, and apart from the others."""
    return REGISTERS + subroutine * (MAX_DEPTH + 1)


def translate(program: Program | Node) -> list[Instruction]:
    body, subroutines = (
        (program.body, program.subroutines) if isinstance(program, Program) else (program, ())
    )
    translator = _Translator(first_label=len(subroutines))
    translator.add(body, STACK_START)
    if subroutines:
        translator.code.append(linear.Return())
    for number, subroutine in enumerate(subroutines):
        translator.code.append(Label(number))
        translator.add(subroutine, subroutine_stack(number))
        translator.code.append(linear.Return())
    return translator.code


@functools.cache
def _copy(into: int, source: int) -> linear.Binary:
    return linear.Binary(into, Register(source), BinaryOp.SET)


_Subtree = tuple[Node, int, int]  # with `into` and `free`
_Part = Instruction | _Subtree


class _Translator:
    def __init__(self, first_label: int) -> None:
        self.code: list[Instruction] = []
        self._next_label = first_label

    def add(self, root: Node, stack_start: int) -> None:
        waiting: list[_Part] = [(root, stack_start, stack_start + 1)]
        while waiting:
            part = waiting.pop()
            if isinstance(part, tuple):
                waiting += reversed(self._parts(*part))
            else:
                self.code.append(part)

    def _two_labels(self) -> tuple[int, int]:
        self._next_label += 2
        return self._next_label - 2, self._next_label - 1

    def _parts(self, node: Node, into: int, free: int) -> list[_Part]:
        match node:
            case tree.Null():
                return [linear.Pass()]
            case tree.Value() | tree.Register():
                return [linear.Binary(into, node, BinaryOp.SET)]
            case tree.Turtle():
                return [node, _copy(into, RESULT_REGISTER)]
            case tree.Unary(op, child):
                return [(child, into, free), linear.Unary(into, op)]
            case tree.Binary(op, left, right):
                operation = linear.Binary(into, Register(free), op)
                return [(left, into, free), (right, free, free + 1), operation]
            case tree.Compare(left, right):
                comparison = linear.Compare(into, Register(free)), _copy(into, COMPARE_REGISTER)
                return [(left, into, free), (right, free, free + 1), *comparison]
            case tree.Then(first, second):
                return [(first, into, free), (second, into, free)]
            case tree.Print(child):
                return [(child, into, free), linear.Print(Register(into))]
            case tree.Store(register, child):
                return [(child, into, free), _copy(register, into)]
            case tree.If(condition, if_not_zero, if_zero):
                otherwise, end = self._two_labels()
                return [
                    (condition, into, free),
                    Jump(otherwise, Condition.ZERO, into),
                    (if_not_zero, into, free),
                    Jump(end),
                    Label(otherwise),
                    (if_zero, into, free),
                    Label(end),
                ]
            case tree.While(condition, body):
                start, end = self._two_labels()
                return [
                    Label(start),
                    (condition, free, free + 1),
                    Jump(end, Condition.ZERO, free),
                    (body, into, free),
                    Jump(start),
                    Label(end),
                ]
            case tree.Repeat(count, body):
                start, end = self._two_labels()
                return [
                    (count, free, free + 1),
                    Label(start),
                    Jump(end, Condition.ZERO, free),
                    (body, into, free + 1),
                    linear.Unary(free, UnaryOp.DECREMENT),
                    Jump(start),
                    Label(end),
                ]
            case tree.Sequence(steps):
                return _sequence_parts(steps, into, free)
            case tree.Call(subroutine):
                return [linear.Call(subroutine), _copy(into, subroutine_stack(subroutine))]
            case tree.Select() | tree.Restock():
                return [node]
            case tree.Switch():
                return []  # only a route has more than one turtle
            case tree.Arena(body):
                return [linear.EnterArena(), (body, into, free), linear.LeaveArena()]


def _sequence_parts(steps: tuple[Node, ...], into: int, free: int) -> list[_Part]:
    """Turtle calls are translated on the spot, since a route holds millions."""
    parts: list[_Part] = []
    take_result = _copy(into, RESULT_REGISTER)
    for step in steps:
        if isinstance(step, tree.Turtle):
            parts += (step, take_result)
        else:
            parts.append((step, into, free))
    return parts
