"""Run a procedure at one size, to find which blocks it asks for and in what order.

Where the register machine would wrap a number round, this refuses the size.
"""

import operator

from turtlegp.errors import InputError
from turtlegp.game.geometry import HEADING_STEPS, Cell
from turtlegp.language.sized.procedure import LARGEST_VALUE, SIZE_REGISTER, Loop, as_loop
from turtlegp.language.tree import (
    Binary,
    BinaryOp,
    If,
    Node,
    Op,
    Register,
    Select,
    Sequence,
    Turtle,
    Value,
)

MOST_BLOCKS = 500_000
_MOST_STEPS = 10 * MOST_BLOCKS
_MOST_STEPS_AT_THE_ENDS = 20_000
_OPERATIONS = {
    BinaryOp.ADD: operator.add,
    BinaryOp.SUBTRACT: operator.sub,
    BinaryOp.MULTIPLY: operator.mul,
    BinaryOp.DIVIDE: operator.floordiv,
    BinaryOp.MODULO: operator.mod,
}


class SizeError(InputError):
    """The message completes "At size N, ..."."""


def value_of(formula: Node, registers: dict[int, int]) -> int:
    if isinstance(formula, Value):
        return formula.value
    if isinstance(formula, Register):
        value = registers[formula.register]
    else:
        assert isinstance(formula, Binary)
        left = value_of(formula.left, registers)
        if left < 0 and formula.op == BinaryOp.DIVIDE:
            raise SizeError("a count would be less than nothing")
        value = _OPERATIONS[formula.op](left, value_of(formula.right, registers))
    if abs(value) > LARGEST_VALUE:
        raise SizeError(f"it needs the number {value}, and a register holds up to {LARGEST_VALUE}")
    return value


class Drawing:
    """`blocks` has the material of each cell, in the order of placing.

    A place does nothing where a block is already, in its cell or above. With `ends_only`, loops
    make only their first and last pass, where their counts are least and greatest.
    """

    def __init__(self, body: Node, size: int, ends_only: bool = False) -> None:
        self.blocks: dict[Cell, int] = {}
        self._registers = {SIZE_REGISTER: size}
        self._ends_only = ends_only
        self._steps_left = _MOST_STEPS_AT_THE_ENDS if ends_only else _MOST_STEPS
        self._heights: dict[tuple[int, int], int] = {}
        self._x = self._y = self._z = self._heading = self._material = 0
        self._run(body)

    def _run(self, node: Node) -> None:
        self._steps_left -= 1
        if self._steps_left < 0 or len(self.blocks) > MOST_BLOCKS:
            raise SizeError(f"it passes the limit of {MOST_BLOCKS:,} blocks, or runs too long")
        if isinstance(node, Turtle):
            self._act(node.op, 1)
        elif isinstance(node, Select):
            self._material = node.material
        elif isinstance(node, If):
            if value_of(node.condition, self._registers) == 0:
                self._run(node.if_zero)
        elif loop := as_loop(node):
            self._repeat(loop)
        else:
            assert isinstance(node, Sequence)
            for step in node.steps:
                self._run(step)

    def _repeat(self, loop: Loop) -> None:
        count = value_of(loop.times, self._registers)
        if count < 0:
            raise SizeError("a count would be less than nothing")
        if len(loop.steps) == 1 and isinstance(call := loop.steps[0], Turtle):
            self._act(call.op, count)
            return
        for number in (0, count - 1) if self._ends_only and count > 1 else range(count):
            if loop.counter is not None:
                self._registers[loop.counter] = number
            for step in loop.steps:
                self._run(step)

    def _act(self, op: Op, times: int) -> None:
        if op <= Op.BACK:
            dx, _, dz = HEADING_STEPS[(self._heading + 2 * op) % 4]
            self._x += dx * times
            self._z += dz * times
        elif op <= Op.DOWN:
            self._y += times if op == Op.UP else -times
        elif op <= Op.TURN_RIGHT:
            self._heading += times if op == Op.TURN_RIGHT else -times
        elif times and not self._ends_only:
            cell, column = (self._x, self._y, self._z), (self._x, self._z)
            if min(cell) < 0:
                raise SizeError("a block would lie outside the box")
            if self._heights.get(column, 0) <= self._y:
                self._heights[column] = self._y + 1
                self.blocks[cell] = self._material
