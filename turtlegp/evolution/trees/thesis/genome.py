"""A tree as a row of int32 nodes in prefix order. A node packs its kind, argument and level."""

from collections.abc import Callable, Iterator

import numpy as np

from turtlegp.kernels import inlined_kernel, inner_kernel
from turtlegp.language import tree
from turtlegp.language.tree import TURTLE, BinaryOp, Node, UnaryOp

# In order of arity, so that the kinds of one arity are a range.
VALUE, REGISTER, TURTLE_CALL, UNARY, STORE, BINARY, THEN, WHILE, REPEAT, COMPARE, IF = range(11)
ONE_LEVEL = 1 << 16
_PARENTS: dict[int, Callable[[Node, Node], Node]] = {
    THEN: tree.Then,
    WHILE: tree.While,
    REPEAT: tree.Repeat,
    COMPARE: tree.Compare,
}


@inlined_kernel
def packed(kind: int, argument: int, level: int) -> int:
    return kind | argument << 8 | level << 16


@inlined_kernel
def kind_of(node: int) -> int:
    return node & 255


@inlined_kernel
def argument_of(node: int) -> int:
    return node >> 8 & 255


@inlined_kernel
def level_of(node: int) -> int:
    """0 at the root."""
    return node >> 16


@inlined_kernel
def arity_of(node: int) -> int:
    kind = kind_of(node)
    return (kind >= UNARY) + (kind >= BINARY) + (kind >= IF)


@inner_kernel
def subtree_end(nodes: np.ndarray, root: int) -> int:
    end, lacking = root, 1
    while lacking:
        lacking += arity_of(nodes[end]) - 1
        end += 1
    return end


@inner_kernel
def deepest_level(nodes: np.ndarray, start: int, end: int) -> int:
    deepest = 0
    for at in range(start, end):
        deepest = max(deepest, level_of(nodes[at]))
    return deepest


def to_tree(nodes: np.ndarray) -> Node:
    return _read(iter(nodes.tolist()))


def _read(nodes: Iterator[int]) -> Node:
    node = next(nodes)
    kind, argument = kind_of.py_func(node), argument_of.py_func(node)
    if kind == VALUE:
        return tree.Value((argument ^ 128) - 128)
    if kind == REGISTER:
        return tree.Register(argument)
    if kind == TURTLE_CALL:
        return TURTLE[argument]
    if kind == UNARY:
        return tree.Unary(UnaryOp(argument), _read(nodes))
    if kind == STORE:
        return tree.Store(argument, _read(nodes))
    if kind == BINARY:
        return tree.Binary(BinaryOp(argument), _read(nodes), _read(nodes))
    if kind == IF:
        return tree.If(_read(nodes), _read(nodes), _read(nodes))
    return _PARENTS[kind](_read(nodes), _read(nodes))
