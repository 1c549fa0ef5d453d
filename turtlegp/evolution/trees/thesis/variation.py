"""Random trees, crossover and mutation (sections 3.4.1, 3.4.4 and 3.4.5).

Each writes a row of nodes and returns its length. A row's size is the most nodes allowed.
"""

import numpy as np

from turtlegp.evolution.trees.thesis.genome import (
    BINARY,
    IF,
    ONE_LEVEL,
    REGISTER,
    STORE,
    TURTLE_CALL,
    UNARY,
    VALUE,
    arity_of,
    deepest_level,
    level_of,
    packed,
    subtree_end,
)
from turtlegp.kernels import inner_kernel, wide
from turtlegp.language.tree import BinaryOp, Op, UnaryOp
from turtlegp.randomness import below, uniform

# Move, turn, place, dig and detect are equally likely, and so are the directions of each.
_FIRST_CALLS = np.array([Op.FORWARD, Op.TURN_LEFT, Op.PLACE, Op.DIG, Op.DETECT, Op.INSPECT])
_UNARY_OPS, _BINARY_OPS = len(UnaryOp), len(BinaryOp)
_FIRST_KINDS = np.array([VALUE, UNARY, BINARY, IF, IF + 1])  # by arity


@inner_kernel
def _random_leaf(level: int, stream: np.ndarray) -> int:
    draw = uniform(stream)
    if draw < 0.5:
        return packed(VALUE if draw < 0.25 else REGISTER, below(stream, 256), level)
    family = below(stream, len(_FIRST_CALLS) - 1)
    first = _FIRST_CALLS[family]
    return packed(TURTLE_CALL, first + below(stream, _FIRST_CALLS[family + 1] - first), level)


@inner_kernel
def _random_parent(first_kind: int, end_kind: int, level: int, stream: np.ndarray) -> int:
    kind = first_kind + below(stream, end_kind - first_kind)
    choices = 256 if kind == STORE else _UNARY_OPS if kind == UNARY else _BINARY_OPS
    return packed(kind, below(stream, choices) if kind <= BINARY else 0, level)


@inner_kernel
def generate(out: np.ndarray, levels: int, leaf_chance: float, stream: np.ndarray) -> int:
    """A tree with `levels` levels below its root: full if `leaf_chance` is 0, else grown."""
    # The levels of the nodes still to be made are stacked at the far end of the row.
    length, top = 0, len(out) - 1
    out[top] = 0
    while top < len(out):
        level = wide(out[top])
        top += 1
        if level == levels or top - length < 4 or uniform(stream) < leaf_chance:
            out[length] = _random_leaf(level, stream)
        else:
            out[length] = _random_parent(UNARY, IF + 1, level, stream)
        for _ in range(arity_of(out[length])):
            top -= 1
            out[top] = level + 1
        length += 1
    return length


@inner_kernel
def weighted_node(nodes: np.ndarray, start: int, end: int, weight: int, stream: np.ndarray) -> int:
    """One of `nodes[start:end]`, where a parent is `weight` times as likely as a leaf."""
    while True:
        at = start + below(stream, end - start)
        if end - start == 1 or arity_of(nodes[at]) or below(stream, weight) == 0:
            return at


@inner_kernel
def _graft(stock: np.ndarray, length: int, cut: int, scion: np.ndarray, root: int) -> int:
    """Put the subtree of `scion` at `root` in place of that of `stock` at `cut`, if it fits."""
    size, end = subtree_end(scion, root) - root, subtree_end(stock, cut)
    growth = size - (end - cut)
    if length + growth > len(stock):
        return length
    shift = (level_of(stock[cut]) - level_of(scion[root])) * ONE_LEVEL
    for step in range(length - end):
        at = length - 1 - step if growth > 0 else end + step
        stock[at + growth] = stock[at]
    for offset in range(size):
        stock[cut + offset] = scion[root + offset] + shift
    return length + growth


@inner_kernel
def cross(
    stock: np.ndarray, length: int, scion: np.ndarray, weight: int, stream: np.ndarray
) -> int:
    cut = weighted_node(stock, 0, length, weight, stream)
    root = 0
    for _ in range(level_of(stock[cut])):
        children = arity_of(scion[root])
        if not children:
            break
        root += 1
        for _ in range(below(stream, children)):
            root = subtree_end(scion, root)
    root = weighted_node(scion, root, subtree_end(scion, root), weight, stream)
    return _graft(stock, length, cut, scion, root)


@inner_kernel
def mutate_nodes(nodes: np.ndarray, length: int, chance: float, stream: np.ndarray) -> None:
    for at in range(length):
        if uniform(stream) < chance:
            arity, level = arity_of(nodes[at]), level_of(nodes[at])
            if arity:
                nodes[at] = _random_parent(
                    _FIRST_KINDS[arity], _FIRST_KINDS[arity + 1], level, stream
                )
            else:
                nodes[at] = _random_leaf(level, stream)


@inner_kernel
def mutate_subtree(
    nodes: np.ndarray,
    length: int,
    spare: np.ndarray,
    weight: int,
    leaf_chance: float,
    stream: np.ndarray,
) -> int:
    cut = weighted_node(nodes, 0, length, weight, stream)
    levels = deepest_level(nodes, cut, subtree_end(nodes, cut)) - level_of(nodes[cut])
    generate(spare, levels, leaf_chance, stream)
    return _graft(nodes, length, cut, spare, 0)
