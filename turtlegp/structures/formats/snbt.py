"""NBT written as text, and JSON, which is nearly part of it. It gives what `parse_nbt` gives.

nbtlib's parser sets no limits, and refuses the mixed lists and escapes of Minecraft 1.21.5.
"""

import re
from collections.abc import Iterator
from typing import Any

import nbtlib
import numpy as np

from turtlegp.structures.formats.limits import MAX_NESTING, MAX_TAGS, Damaged, TooLarge
from turtlegp.structures.formats.nbt import Compound

_TOKEN = re.compile(
    r"""\s*+(\[[BIL];[^\]]*+\]?|"(?:[^"\\]++|\\.)*+"?|'(?:[^'\\]++|\\.)*+'?|[\w.+-]++|\S)""",
    re.DOTALL,
)
_WHOLE = re.compile(r"([-+]?[0-9]{1,19})([bsl]?)", re.IGNORECASE)
_FRACTION = re.compile(
    r"([-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:e[-+]?[0-9]++)?)[fd]?", re.IGNORECASE
)
_WHOLE_NUMBERS = re.compile(r"(?:\s*+[-+]?[0-9]{1,19}+[bBlL]?\s*+(?:,|$))*+\s*+", re.ASCII)
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|.)", re.DOTALL)
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "f": "\f", "s": " "}
_WHOLE_TAGS = {"b": nbtlib.Byte, "s": nbtlib.Short, "": nbtlib.Int, "l": nbtlib.Long}
_ARRAY_TYPES = {"B": np.int8, "I": np.int32, "L": np.int64}
_NO_SUFFIXES = str.maketrans(",bBlL", "     ")


def parse_snbt(text: str) -> Compound:
    """The compound with which the text starts."""
    parser = _Parser(text)
    if parser.take() != "{":
        raise parser.unexpected()
    return parser.compound(depth=1)


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._start = self._end = 0  # of the last token
        self._tags_left = MAX_TAGS

    def take(self) -> str:
        if not (match := _TOKEN.match(self._text, self._end)):
            raise Damaged("it is cut off")
        self._start, self._end = match.span(1)
        return match[1]

    def unexpected(self) -> Damaged:
        line = self._text.count("\n", 0, self._start) + 1
        return Damaged(
            f"{self._text[self._start : self._start + 20]!r} in line {line} is out of place"
        )

    def compound(self, depth: int) -> Compound:
        tags = {}
        for token in self._entries("}", depth):
            name = self._string(token)
            if self.take() != ":":
                raise self.unexpected()
            tags[name] = self._value(self.take(), depth)
        return tags

    def _entries(self, end: str, depth: int) -> Iterator[str]:
        """The first token of each; the caller takes the rest."""
        if depth > MAX_NESTING:
            raise TooLarge(f"its tags are nested deeper than the limit of {MAX_NESTING}")
        while (token := self.take()) != end:
            self._tags_left -= 1
            if self._tags_left < 0:
                raise TooLarge(f"it has over the limit of {MAX_TAGS:,} tags")
            yield token
            if (token := self.take()) == end:
                return
            if token != ",":
                raise self.unexpected()

    def _value(self, token: str, depth: int) -> Any:
        if token == "{":
            return self.compound(depth + 1)
        if token == "[":
            items = [self._value(first, depth + 1) for first in self._entries("]", depth + 1)]
            is_whole = items and all(isinstance(item, int) for item in items)
            return np.array(items, np.int64) if is_whole else items
        if token[0] == "[":
            return self._array(token)
        if whole := _WHOLE.fullmatch(token):
            tag = _WHOLE_TAGS[whole[2].lower()]
            return tag(int(whole[1])) if int(whole[1]) in tag.range else token
        if fraction := _FRACTION.fullmatch(token):
            return float(fraction[1])
        return self._string(token)

    def _array(self, token: str) -> np.ndarray:
        if not token.endswith("]"):
            raise Damaged("it is cut off")
        if not _WHOLE_NUMBERS.fullmatch(numbers := token[3:-1].replace("\xa0", " ")):
            raise self.unexpected()
        numbers = numbers.translate(_NO_SUFFIXES).strip()
        return np.fromstring(numbers, np.int64, sep=" ").astype(_ARRAY_TYPES[token[1]])

    def _string(self, token: str) -> str:
        if token[0] in "\"'":
            return _ESCAPE.sub(_unescaped, token[1:-1])  # if it is not closed, the text ends here
        if token[0].isalnum() or token[0] in "_.+-":
            return token
        raise self.unexpected()


def _unescaped(escape: re.Match[str]) -> str:
    code = escape[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPED.get(code, code)
