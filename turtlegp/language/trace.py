"""Every step of a simulation, in 16 bytes each and 16 more for each cell that changes."""

import json
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple
from typing import Any, NamedTuple, Self, overload

import numpy as np

from turtlegp.game.geometry import Cell, Pose, Side
from turtlegp.language.tree import Op
from turtlegp.structures.block import Block

RESTOCK = -1  # in the column of ops
_VERSION = 1
_SIDES = tuple(Side)
_FIRST_REACH = int(Op.PLACE)
_BITS = 20  # for each coordinate
_ZERO, _MASK = 1 << _BITS - 1, (1 << _BITS) - 1


class Step(NamedTuple):
    op: Op | None  # None for a restock
    ok: bool
    pose: Pose  # afterwards
    ticks: int  # since the start
    cell: Cell | None = None  # that a place, dig, detect, inspect or clear aims at
    block: Block | None = None  # what is in that cell afterwards
    # Every cell that the step changed, but for flowing liquid. The one aimed at comes first.
    changes: tuple[tuple[Cell, Block], ...] = ()
    item: str | None = None  # that a place had in hand
    uses: bool = False  # whether that place used the item (see `Turtle.gives`)
    turtle: int = 0  # of a swarm


class Trace(Sequence[Step]):
    """Steps are made when they are asked for. The properties give a field of all at once."""

    def __init__(self, steps: Iterable[Step] = ()) -> None:
        self._poses, self._ticks, self._outcomes = array("q"), array("I"), array("I")
        self._changed_at, self._changed, self._changed_to = array("I"), array("q"), array("I")
        # Outcomes and blocks repeat, so each is kept once and named by its number.
        self._values: list[Any] = []
        self._numbers: dict[object, int] = {}
        for step in steps:
            self.append(step)

    def append(self, step: Step) -> None:
        self.add(step.op, step.ok, step.pose, step.ticks, *step[5:])

    def add(
        self,
        op: Op | None,
        ok: bool,
        pose: tuple[int, int, int, int],
        ticks: int,
        block: Block | None = None,
        changes: Iterable[tuple[Cell, Block]] = (),
        item: str | None = None,
        uses: bool = False,
        turtle: int = 0,
    ) -> None:
        for cell, changed in changes:
            self._changed_at.append(len(self._poses))
            self._changed.append(_packed(*cell))
            self._changed_to.append(self._number(changed))
        self._poses.append(_packed(*pose))
        self._ticks.append(ticks)
        self._outcomes.append(self._number((op, ok, block, item, uses, turtle)))

    @property
    def ops(self) -> np.ndarray:
        ops = [v[0] if type(v) is tuple and v[0] is not None else RESTOCK for v in self._values]
        return np.array(ops, np.int8)[np.array(self._outcomes)]

    @property
    def turtles(self) -> np.ndarray:
        turtles = [value[5] if type(value) is tuple else 0 for value in self._values]
        return np.array(turtles, np.int8)[np.array(self._outcomes)]

    @property
    def poses(self) -> np.ndarray:
        """A row of x, y, z and heading for each step."""
        return np.stack(_unpacked(np.array(self._poses)), axis=1, dtype=np.int32)

    @property
    def ticks(self) -> np.ndarray:
        return np.array(self._ticks, np.int64)

    def changes(self) -> Iterator[tuple[int, Cell, Block]]:
        """Those of all steps, each with the index of its step."""
        for at, cell, block in zip(self._changed_at, self._changed, self._changed_to, strict=True):
            yield at, _unpacked(cell)[:3], self._values[block]

    def to_bytes(self) -> bytes:
        """A line of JSON, then the columns, little-endian."""
        columns = [np.asarray(column) for column in self._columns()]
        head = {"version": _VERSION, "lengths": [*map(len, columns)], "values": self._values}
        parts = (column.astype(column.dtype.newbyteorder("<")).tobytes() for column in columns)
        return b"".join([json.dumps(head, default=astuple).encode(), b"\n", *parts])

    @classmethod
    def from_bytes(cls, stored: bytes) -> Self:
        """Raises ValueError for what `to_bytes` did not write."""
        line, _, rest = stored.partition(b"\n")
        head, trace, offset = json.loads(line), cls(), 0
        if head["version"] != _VERSION:
            raise ValueError(f"a trace of version {head['version']}")
        for column, length in zip(trace._columns(), head["lengths"], strict=True):
            numbers = np.frombuffer(rest, "<" + column.typecode, length, offset)
            column.frombytes(numbers.astype(column.typecode).tobytes())
            offset += numbers.nbytes
        for value in head["values"]:
            trace._number(_block(value) if len(value) == 2 else _outcome(*value))
        return trace

    def _columns(self) -> tuple[array, ...]:
        changes = self._changed_at, self._changed, self._changed_to
        return self._poses, self._ticks, self._outcomes, *changes

    def __len__(self) -> int:
        return len(self._poses)

    def __iter__(self) -> Iterator[Step]:
        return map(self._step, range(len(self)))

    @overload
    def __getitem__(self, index: int) -> Step: ...

    @overload
    def __getitem__(self, index: slice) -> list[Step]: ...

    def __getitem__(self, index: int | slice) -> Step | list[Step]:
        chosen = range(len(self))[index]
        return self._step(chosen) if isinstance(chosen, int) else [*map(self._step, chosen)]

    def _number(self, value: object) -> int:
        number = self._numbers.setdefault(value, len(self._values))
        if number == len(self._values):
            self._values.append(value)
        return number

    def _step(self, index: int) -> Step:
        op, ok, block, *rest = self._values[self._outcomes[index]]
        pose = Pose(*_unpacked(self._poses[index]))
        cell = pose.reach(_SIDES[op % 3]) if op is not None and op >= _FIRST_REACH else None
        changes = []
        at = bisect_left(self._changed_at, index)
        while at < len(self._changed_at) and self._changed_at[at] == index:
            changes.append((_unpacked(self._changed[at])[:3], self._values[self._changed_to[at]]))
            at += 1
        return Step(op, ok, pose, self._ticks[index], cell, block, tuple(changes), *rest)


def _block(stored: list[Any]) -> Block:
    return Block(stored[0], tuple((key, value) for key, value in stored[1]))


def _outcome(op: int | None, ok: bool, block: Any, *rest: Any) -> tuple[Any, ...]:
    return None if op is None else Op(op), ok, block and _block(block), *rest


def _packed(x: int, y: int, z: int, heading: int = 0) -> int:
    high = (int(heading) << _BITS) + int(x) + _ZERO
    return (((high << _BITS) + int(y) + _ZERO) << _BITS) + int(z) + _ZERO


def _unpacked(n: Any) -> tuple[Any, Any, Any, Any]:
    """Of one number, or of an array."""
    x, y, z = n >> 2 * _BITS & _MASK, n >> _BITS & _MASK, n & _MASK
    return x - _ZERO, y - _ZERO, z - _ZERO, n >> 3 * _BITS
