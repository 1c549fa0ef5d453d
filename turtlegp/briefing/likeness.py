"""How much of the schematic stands as drawn. A plan may be met exactly and still be far from it."""

from collections import Counter
from collections.abc import Callable, Mapping, Sized
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from turtlegp.game.compare import Differences, compare
from turtlegp.game.geometry import Cell
from turtlegp.language.program import Program
from turtlegp.structures.structure import Structure

_WORDS = {
    "left_out": "left out",
    "swapped": "swapped for another block",
    "other_state": "turned or set otherwise",
    "faulty": "missing or wrong",
    "not_built": "not built",
}
_BY_CAVEAT = {"other_block": "swapped", "other_state": "other_state"}
_BY_FAULT = {"wrong_block": "swapped", "wrong_state": "other_state"}


@dataclass(frozen=True)
class Likeness:
    """Each of the schematic's blocks is right, or counts under one of the five that follow."""

    blocks: int
    left_out: int = 0
    swapped: int = 0
    other_state: int = 0
    faulty: int = 0  # not as planned
    not_built: int = 0  # neither placed nor seen
    extra: int = 0  # blocks in the box where the schematic has air

    @property
    def right(self) -> int:
        return self.blocks - sum(getattr(self, reason) for reason in _WORDS)

    @property
    def as_drawn(self) -> float:
        return (
            max(self.right - self.extra, 0) / self.blocks if self.blocks else 1.0 - bool(self.extra)
        )

    def to_json(self) -> dict[str, object]:
        return {"as_drawn": self.as_drawn, "drawn": {"right": self.right, **asdict(self)}}

    def sentence(self, foretold: bool = False) -> str:
        def stand(count: int) -> str:
            return "will stand" if foretold else "stands" if count == 1 else "stand"

        if self.right == self.blocks:
            subject = "The one block" if self.blocks == 1 else f"All {self.blocks:,} blocks"
            text = f"{subject} {stand(self.blocks)} as drawn"
        else:
            share = 1000 * self.right // self.blocks / 10  # never rounded up to 100
            counts = ((getattr(self, reason), words) for reason, words in _WORDS.items())
            rest = ", ".join(f"{count:,} {words}" for count, words in counts if count)
            text = (
                f"{self.right:,} of {self.blocks:,} blocks {stand(self.right)} as drawn "
                f"({share:g}%): {rest}"
            )
        if self.extra:
            text += f"; {self.extra:,} more {stand(self.extra)} where the schematic has air"
        return f"{text}."


def likeness_of(
    program: Program,
    built: Structure,
    from_plan: Differences,
    was_seen: Callable[[Cell], bool] = lambda cell: True,
) -> Likeness:
    """`from_plan` is how `built` differs from the program's target. Foundations do not count."""
    lowest = program.site.foundations
    target, drawn = program.target, program.drawn or program.target
    from_drawing = compare(drawn, built) if program.drawn else from_plan
    reasons = {
        cell: _BY_FAULT.get(fault, "left_out")
        for fault, cells in from_drawing.by_fault().items()
        for cell in cells
        if fault != "extra"
    }
    for cells in from_plan.by_fault().values():
        for cell in reasons.keys() & cells:
            reasons[cell] = "faulty" if was_seen(cell) else "not_built"
    for caveat in program.caveats:
        if caveat.kind == "no_contents":
            continue
        for cell in filter(drawn.covers, caveat.cells):
            # What was skipped or swapped before planning is known from its caveat alone.
            is_lost = drawn[cell] == target[cell] and caveat.kind != "in_the_way"
            if (is_lost or cell in reasons) and reasons.get(cell) not in ("faulty", "not_built"):
                reasons[cell] = _BY_CAVEAT.get(caveat.kind, "left_out")
    reasons = {cell: reason for cell, reason in reasons.items() if cell[1] >= lowest}
    extra = (cell for cell in from_drawing.extra if cell[1] >= lowest and drawn.covers(cell))
    below = int(np.count_nonzero(drawn.cells[:, :lowest]))
    return Likeness(
        blocks=drawn.block_count - below + sum(drawn[cell].is_air for cell in reasons),
        extra=sum(cell not in reasons for cell in extra),
        **Counter(reasons.values()),
    )


def fault_counts(faults: Mapping[Any, Sized]) -> str:
    """Such as "2 missing, 1 wrong state"."""
    return ", ".join(f"{len(at):,} {kind.replace('_', ' ')}" for kind, at in faults.items() if at)
