"""Translate a flat tree and run it: `language.translate` and `language.vm`, made fast.

The registers are the same. Labels are resolved, and instructions that always follow one another
are one. A row of code is an operation and its two operands.
"""

import numpy as np

from turtlegp.evolution.trees.arena import BUILT, FREE, Arena, as_index
from turtlegp.evolution.trees.thesis.genome import (
    BINARY,
    COMPARE,
    IF,
    REGISTER,
    REPEAT,
    STORE,
    TURTLE_CALL,
    UNARY,
    VALUE,
    WHILE,
    argument_of,
    arity_of,
    kind_of,
    level_of,
)
from turtlegp.kernels import inlined_kernel, inner_kernel, wide
from turtlegp.language.arithmetic import apply_binary, apply_unary
from turtlegp.language.linear import COMPARE_REGISTER, REGISTERS, RESULT_REGISTER, STACK_START
from turtlegp.language.tree import Op

# The operations are the kinds of node up to COMPARE, these, and _FIRST_BINARY plus a BinaryOp.
_JUMP, _JUMP_IF_ZERO, _HALT, _FIRST_BINARY = range(IF, IF + 4)
_NODE, _CHILDREN_DONE, _INTO, _FREE, _START, _OPEN_JUMP = range(6)
FRAME_SIZE = 6
_LEFT, _RIGHT = int(Op.TURN_LEFT), int(Op.TURN_RIGHT)
_DIG, _DETECT = int(Op.DIG), int(Op.DETECT)
_unary, _binary = inlined_kernel(apply_unary), inlined_kernel(apply_binary)


@inlined_kernel
def _emit(code: np.ndarray, size: int, operation: int, first: int, second: int) -> int:
    code[size, 0], code[size, 1], code[size, 2] = operation, first, second
    return size + 1


@inner_kernel
def translate(nodes: np.ndarray, length: int, code: np.ndarray, frames: np.ndarray) -> None:
    """`code` needs two rows for each node and one more, `frames` a row for each level."""
    size = 0
    for at in range(length):
        node = nodes[at]
        level, into, free = level_of(node), STACK_START, STACK_START + 1
        if level:
            parent = frames[level - 1]
            kind, into, free = kind_of(parent[_NODE]), parent[_INTO], parent[_FREE]
            if kind in (BINARY, COMPARE) if parent[_CHILDREN_DONE] else kind in (WHILE, REPEAT):
                into, free = free, free + 1
            elif kind == REPEAT:
                free += 1
        if arity_of(node):
            frame = frames[level]
            frame[_NODE], frame[_CHILDREN_DONE], frame[_START] = node, 0, size
            frame[_INTO], frame[_FREE] = into, free
            continue
        size = _emit(code, size, kind_of(node), into, argument_of(node))
        for above in range(level - 1, -1, -1):
            frame = frames[above]
            frame[_CHILDREN_DONE] += 1
            size = _after_child(frame, code, size)
            if frame[_CHILDREN_DONE] < arity_of(frame[_NODE]):
                break
    _emit(code, size, _HALT, 0, 0)


@inlined_kernel
def _after_child(frame: np.ndarray, code: np.ndarray, size: int) -> int:
    kind, argument = kind_of(frame[_NODE]), argument_of(frame[_NODE])
    done, into, free = frame[_CHILDREN_DONE], frame[_INTO], frame[_FREE]
    if kind in (UNARY, STORE):
        return _emit(code, size, kind, into, argument)
    if kind in (BINARY, COMPARE) and done == 2:
        return _emit(
            code, size, COMPARE if kind == COMPARE else _FIRST_BINARY + argument, into, free
        )
    if kind not in (IF, WHILE, REPEAT):
        return size
    jump, frame[_OPEN_JUMP] = frame[_OPEN_JUMP], size
    if done == 1:
        return _emit(code, size, _JUMP_IF_ZERO, into if kind == IF else free, 0)
    if done == 2:
        target = jump + 1 if kind == REPEAT else frame[_START]
        size = _emit(code, size, _JUMP if kind == IF else kind, free, target)
    code[jump, 2] = size
    return size


@inlined_kernel
def _are_as_noted(registers: np.ndarray) -> bool:
    differences = np.int8(0)
    for register in range(REGISTERS):
        differences |= registers[register] ^ registers[REGISTERS + register]
    return not differences


@inner_kernel
def execute(
    code: np.ndarray,
    budget: int,
    arena: Arena,
    world: np.ndarray,
    registers: np.ndarray,
    placed: np.ndarray,
) -> tuple[float, int]:
    """The Dice index, or -1 after `budget` leaves, and the actions. `world` is left as it was.

    `registers` has room for two sets. A While that comes round to a state that it has been in would
    use up any budget, so it fails at once. The state is noted at doubling intervals (Brent).
    """
    for register in range(REGISTERS):
        registers[register] = 0
    reach, cell, heading = arena.reach, arena.start, 0
    address = placements = digs = actions = passes = 0
    noted = -1, cell, heading, placements, digs
    while budget >= 0:
        row = as_index(address)
        operation, first, second = code[row, 0], code[row, 1], code[row, 2]
        address += 1
        if operation == TURTLE_CALL:
            budget -= 1
            other = as_index(cell + reach[second, heading & 3])
            if _LEFT <= second <= _RIGHT:
                heading = (heading + (3 if second == _LEFT else 1)) & 3
                actions += 1
            elif second >= _DETECT:
                registers[RESULT_REGISTER] = world[other] != FREE
            elif world[other] != (BUILT if second >= _DIG else FREE):
                registers[RESULT_REGISTER] = 0
            else:
                registers[RESULT_REGISTER] = 1
                actions += 1
                if second < _LEFT:
                    cell = wide(other)
                elif second < _DIG:
                    world[other], placed[placements] = BUILT, other
                    placements += 1
                else:
                    world[other] = FREE
                    digs += 1
            registers[first] = registers[RESULT_REGISTER]
        elif operation == VALUE:
            budget -= 1
            registers[first] = second
        elif operation == REGISTER:
            budget -= 1
            registers[first] = registers[second]
        elif operation == REPEAT:
            registers[first] -= 1
            if registers[first]:
                address = wide(second)
        elif operation == _JUMP_IF_ZERO:
            if not registers[first]:
                address = wide(second)
        elif operation == WHILE:
            state = address, cell, heading, placements, digs
            if state == noted and _are_as_noted(registers):
                budget = -1
            passes += 1
            if not passes & (passes - 1):
                noted = state
                for register in range(REGISTERS):
                    registers[REGISTERS + register] = registers[register]
            address = wide(second)
        elif operation == _JUMP:
            address = wide(second)
        elif operation == STORE:
            registers[second] = registers[first]
        elif operation == UNARY:
            old, result = wide(registers[first]), wide(registers[RESULT_REGISTER])
            registers[first], registers[RESULT_REGISTER] = _unary(second, old, result)
        elif operation == COMPARE:
            order = (registers[first] > registers[second]) - (registers[first] < registers[second])
            registers[first] = registers[COMPARE_REGISTER] = order
        elif operation == _HALT:
            break
        else:
            left, right = wide(registers[first]), wide(registers[second])
            registers[first] = _binary(operation - _FIRST_BINARY, left, right)
    built = correct = 0
    for at in range(placements):
        if world[placed[at]] == BUILT:
            world[placed[at]] = FREE
            built += 1
            correct += arena.distances[placed[at]] == 0
    return 2 * correct / (built + arena.blocks) if budget >= 0 else -1.0, actions
