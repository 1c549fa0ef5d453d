"""Trees for people: as an outline, and as Graphviz source."""

import itertools
from collections.abc import Iterator

from turtlegp.language import tree
from turtlegp.language.lua.vocabulary import CALLS
from turtlegp.language.program import Program
from turtlegp.language.tree import Node, Select, Turtle
from turtlegp.language.tree_json import children_of
from turtlegp.text import printable

_CALLS_PER_ROW = 8
_Row = tuple[int, str]  # depth and label


def tree_text(program: Program | Node) -> str:
    """A node a line, with children indented below their parent."""
    return "\n".join("  " * depth + label for depth, label in _rows(program))


def tree_dot(program: Program | Node) -> str:
    """Draw it with `dot -Tpng`."""
    lines = ["digraph program {", "  ordering=out", "  node [shape=box, style=rounded]"]
    ancestors: list[int] = []
    for number, (depth, label) in enumerate(_rows(program)):
        escaped = label.replace("\\", "\\\\").replace('"', '\\"')
        lines.append(f'  n{number} [label="{escaped}"]')
        if depth:
            lines.append(f"  n{ancestors[depth - 1]} -> n{number}")
        ancestors[depth:] = [number]
    return "\n".join([*lines, "}"])


def _rows(program: Program | Node) -> Iterator[_Row]:
    if not isinstance(program, Program):
        yield from _walk(program, 0, ())
        return
    for number, subroutine in enumerate(program.subroutines):
        yield 0, f"subroutine {number}"
        yield from _walk(subroutine, 1, program.materials)
    yield from _walk(program.body, 0, program.materials)


def _walk(root: Node, depth: int, materials: tuple[str, ...]) -> Iterator[_Row]:
    waiting: list[tuple[int, Node | str]] = [(depth, root)]
    while waiting:
        depth, node = waiting.pop()
        if isinstance(node, str):
            yield depth, node
            continue
        yield depth, _label(node, materials)
        waiting += [(depth + 1, child) for child in _shown_children(node)][::-1]


def _shown_children(node: Node) -> Iterator[Node | str]:
    """Calls that follow one another in a sequence share rows."""
    if isinstance(node, tree.Repeat) and isinstance(node.count, tree.Value):
        yield node.body
    elif isinstance(node, tree.Sequence):
        for are_calls, group in itertools.groupby(node.steps, lambda s: isinstance(s, Turtle)):
            if not are_calls:
                yield from group
                continue
            while row := list(itertools.islice(group, _CALLS_PER_ROW)):
                yield " ".join(_label(call, ()) for call in row)
    else:
        yield from children_of(node)


def _label(node: Node, materials: tuple[str, ...]) -> str:
    def name(material: int) -> str:
        return printable(materials[material]) if materials else f"material {material + 1}"

    match node:
        case Turtle(op, text, gives):
            return CALLS[op] + ("" if node.is_bare else f"({printable(gives or text)})")
        case tree.Value(value):
            return str(value)
        case tree.Unary(operator) | tree.Binary(operator):
            return operator.name.lower()
        case tree.Register(number) | tree.Store(number) | tree.Call(number):
            return f"{type(node).__name__.lower()} {number}"
        case tree.Repeat(tree.Value(count)):
            return f"repeat {count % 256}"
        case Select(material):
            return f"select {name(material)}"
        case tree.Switch(turtle):
            return f"turtle {turtle + 1}"
        case tree.Restock(load, fuel):
            needs = [f"{count} {name(material)}" for material, count in load]
            return f"restock {', '.join([*needs, f'{fuel} fuel'])}"
    return type(node).__name__.lower()
