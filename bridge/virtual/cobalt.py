"""What Lua 5.2 compiles but the game's Cobalt does not, found in the compiled chunk.

Cobalt keeps one list of the local variables in scope, so those of enclosing functions count
towards its limit of 200. It also allows fewer upvalues.
"""

import struct
from dataclasses import dataclass

MOST_LOCALS = 200
MOST_UPVALUES = 61
_HEADER_BYTES = 18
_CLOSURE = 37  # the opcode
_CONSTANT_BYTES = {0: 0, 1: 1, 3: 8}  # by type: nil, boolean, number


@dataclass
class _Function:
    line: int
    code: bytes
    children: list["_Function"]
    scopes: list[tuple[int, int]]  # where each local variable starts and ends
    upvalues: int

    def locals_at(self, position: int) -> int:
        return sum(start <= position <= end for start, end in self.scopes)


def refusal(dump: bytes) -> str | None:
    """`dump` is what string.dump gave."""
    chunk = _Reader(dump).function()
    if crowded := _first_crowded(chunk, 0):
        return f"function at line {crowded.line} has more than {MOST_LOCALS} local variables"
    functions = [chunk]
    for function in functions:
        if function.upvalues > MOST_UPVALUES:
            return f"function at line {function.line} has too many upvalues"
        functions += function.children
    return None


def _first_crowded(function: _Function, enclosing: int) -> _Function | None:
    if enclosing + _upper_bound(function) <= MOST_LOCALS:
        return None
    if any(enclosing + function.locals_at(start) > MOST_LOCALS for start, _ in function.scopes):
        return function
    for position, (word,) in enumerate(struct.iter_unpack("I", function.code)):
        if word & 0x3F == _CLOSURE:
            around = sum(start <= position < end for start, end in function.scopes)
            if crowded := _first_crowded(function.children[word >> 14], enclosing + around):
                return crowded
    return None


def _upper_bound(function: _Function) -> int:
    return len(function.scopes) + max(map(_upper_bound, function.children), default=0)


class _Reader:
    """Lua 5.2's format for chunks, in this machine's byte order and sizes."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._position = _HEADER_BYTES

    def function(self) -> _Function:
        line = self._number("i")
        self._take(4 + 3)  # its last line, and three counts of one byte
        code = self._take(4 * self._number("i"))
        for _ in range(self._number("i")):
            size = _CONSTANT_BYTES.get(self._number("B"))
            self._take(self._number("N") if size is None else size)
        children = [self.function() for _ in range(self._number("i"))]
        upvalues = len(self._take(2 * self._number("i"))) // 2
        self._skip_string()  # the source's name
        self._take(4 * self._number("i"))  # line numbers
        scopes = []
        for _ in range(self._number("i")):
            self._skip_string()
            scopes.append((self._number("i"), self._number("i")))
        for _ in range(self._number("i")):
            self._skip_string()  # an upvalue's name
        return _Function(line, code, children, scopes, upvalues)

    def _take(self, size: int) -> bytes:
        self._position += size
        return self._data[self._position - size : self._position]

    def _number(self, code: str) -> int:
        return int(struct.unpack(code, self._take(struct.calcsize(code)))[0])

    def _skip_string(self) -> None:
        self._take(self._number("N"))
