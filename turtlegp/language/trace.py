"""Every step of a simulation, in about 35 bytes each."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, overload

import numpy as np

from turtlegp.game.geometry import Cell, Pose, Side
from turtlegp.language.tree import Op
from turtlegp.structures.block import Block

RESTOCK = -1  # in the column of ops
_OPS = (*Op, None)
_SIDES = tuple(Side)
_FIRST_REACH = int(Op.PLACE)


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


class Trace(Sequence[Step]):
    """Steps are made when they are asked for. `ops`, `poses` and `ticks` are for all at once."""

    def __init__(self, steps: Iterable[Step] = ()) -> None:
        self._ops, self._flags = array("b"), array("B")
        self._poses, self._ticks = array("i"), array("q")
        self._blocks, self._items = array("I"), array("I")
        self._changed_at, self._changes = array("I"), array("i")
        self._values: list[Any] = [None]
        self._numbers: dict[object, int] = {None: 0}
        for step in steps:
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
    ) -> None:
        for cell, changed in changes:
            self._changed_at.append(len(self._ops))
            self._changes.extend((*cell, self._number(changed)))
        self._ops.append(RESTOCK if op is None else op)
        self._flags.append(ok | uses << 1)
        self._poses.extend(pose)
        self._ticks.append(ticks)
        self._blocks.append(self._number(block) if block else 0)
        self._items.append(self._number(item) if item else 0)

    @property
    def ops(self) -> np.ndarray:
        return np.array(self._ops)

    @property
    def poses(self) -> np.ndarray:
        """A row of x, y, z and heading for each step."""
        return np.array(self._poses).reshape(-1, 4)

    @property
    def ticks(self) -> np.ndarray:
        return np.array(self._ticks)

    def __len__(self) -> int:
        return len(self._ops)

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
        op, flags, values = self._ops[index], self._flags[index], self._values
        pose = Pose(*self._poses[4 * index : 4 * index + 4])
        changes = []
        at = bisect_left(self._changed_at, index)
        while at < len(self._changed_at) and self._changed_at[at] == index:
            x, y, z, block = self._changes[4 * at : 4 * at + 4]
            changes.append(((x, y, z), values[block]))
            at += 1
        return Step(
            _OPS[op],
            bool(flags & 1),
            pose,
            self._ticks[index],
            pose.reach(_SIDES[op % 3]) if op >= _FIRST_REACH else None,
            values[self._blocks[index]],
            tuple(changes),
            values[self._items[index]],
            bool(flags & 2),
        )
