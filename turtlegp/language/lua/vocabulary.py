"""The words of lua/runtime/words.lua, and how statements that only act are spelled in them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from turtlegp.language.lua.literals import literal
from turtlegp.language.tree import Restock, Select, Turtle

INDENT = "  "
LINE_WIDTH = 100

_VERBS = ("place", "dig", "detect", "inspect", "clear")
# Both by Op.
CALLS = (
    *("forward", "back", "up", "down", "turnLeft", "turnRight"),
    *(verb + side for verb in _VERBS for side in ("", "Up", "Down")),
)
LETTERS = "fbudlrPUDXYZstvijkcgh"

_WORDS = (
    *CALLS,
    *("use", "restock", "steps", "arena", "begin", "show", "breathe", "r"),
    *("add", "subtract", "multiply", "divide", "modulo", "bitAnd", "bitOr", "bitNot", "compare"),
    *("shiftLeft", "shiftRight", "rotateLeft", "rotateRight"),
)
_USED_WORD = re.compile(r"\b(\w+)(?: ?[({\"]|\[)")


def spell(node: Turtle | Select | Restock, materials: Sequence[str]) -> str:
    if isinstance(node, Turtle):
        if node.is_bare:
            return f"{CALLS[node.op]}()"
        # The game reads a byte of Lua as a character.
        text = node.text.encode("latin-1", "replace")
        how = {"gives": str(node.gives)} if node.gives else {"text": text}
        return f"{CALLS[node.op]}({literal(how)})"
    if isinstance(node, Select):
        return f"use {literal(_short(materials[node.material]))}"
    load: Counter[str] = Counter()
    for material, count in node.load:
        load[_short(materials[material])] += count
    return f"restock({node.fuel}, {literal([part for pair in load.items() for part in pair])})"


def _short(item: str) -> str:
    name = item.removeprefix("minecraft:")
    return item if ":" in name else name


def declarations(lines: Iterable[str]) -> list[str]:
    """Locals for the words that `lines` use, taken from the table `t`."""
    used = set(_USED_WORD.findall("\n".join(lines)))
    words = [word for word in _WORDS if word in used]
    rows = [words[first : first + 3] for first in range(0, len(words), 3)]
    return [f"local {', '.join(row)} = {', '.join(f't.{word}' for word in row)}" for row in rows]


def indented(lines: Iterable[str]) -> Iterator[str]:
    return (INDENT + line if line else line for line in lines)


def filled(pieces: Iterable[str], separator: str, width: int = LINE_WIDTH - 20) -> Iterator[str]:
    """The pieces, as many to a line as fit."""
    line = ""
    for piece in pieces:
        if line and len(line) + len(piece) >= width:
            yield line
            line = ""
        line += separator + piece if line else piece
    if line:
        yield line
