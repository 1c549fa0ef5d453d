"""The verdict on a build: what differs from the target, and how well each cell is known."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bridge.verification.sightings import Seen, Sightings
from turtlegp.briefing.likeness import Likeness, fault_counts, likeness_of
from turtlegp.briefing.places import block_text, cell_text, contrast_text
from turtlegp.game.caveat import caveat_lines
from turtlegp.game.compare import Differences, Fault, compare
from turtlegp.game.geometry import Cell
from turtlegp.language.handiwork import with_handiwork
from turtlegp.language.program import Program
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure
from turtlegp.text import printable

_CELLS_SHOWN = 10  # of each fault; the JSON has them all


@dataclass(frozen=True, eq=False)
class Report:
    program: Program
    sightings: Sightings
    problem: str | None = None  # why the look is not complete
    remarks: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        finished = with_handiwork(self.program, self.sightings.__getitem__)
        object.__setattr__(self, "program", finished)

    @cached_property
    def as_seen(self) -> Structure:
        return self.sightings.structure()

    @cached_property
    def differences(self) -> Differences:
        inside = compare(self.program.target, self.as_seen)
        return replace(inside, extra=sorted([*inside.extra, *self.sightings.strays()]))

    @cached_property
    def likeness(self) -> Likeness:
        when = self.sightings.when
        return likeness_of(
            self.program, self.as_seen, self.differences, lambda cell: when[cell] != Seen.NEVER
        )

    @property
    def verified(self) -> bool:
        return self.problem is None and self.differences.exact

    def block_at(self, cell: Cell) -> Block:
        return self.sightings.outside.get(cell) or self.as_seen[cell]

    def to_json(self) -> dict[str, object]:
        faults = self.differences.by_fault()
        return {
            "verified": self.verified,
            "summary": self._summary(),
            **self.likeness.to_json(),
            "problem": self.problem,
            "dice": self.differences.dice,
            **{fault: [list(cell) for cell in cells] for fault, cells in faults.items()},
            "details": [self._detail(cell) for cells in faults.values() for cell in cells],
            "seen": {when.name.lower(): self._coverage(when) for when in reversed(Seen)},
            "caveats": [caveat.to_json() for caveat in self.program.caveats],
            "remarks": list(self.remarks),
        }

    def lines(self) -> list[str]:
        faults = {fault: cells for fault, cells in self.differences.by_fault().items() if cells}
        verdict = "yes, the build matches its plan" if self.verified else "no"
        if faults:
            verdict += f" ({fault_counts(faults)})"
        lines = [self._summary(), f"Verified: {verdict}.", *filter(None, [self.problem])]
        for fault, cells in faults.items():
            lines += self._fault_lines(fault, cells)
        if faults and self.program.site.location is None:
            lines.append("Places count ahead, up and right from the build's first corner.")
        is_air = self.program.target.cells == 0
        unseen = np.count_nonzero(is_air & (self.sightings.when == Seen.NEVER))
        if 0 < unseen < is_air.sum():  # a check that leaves out all of the air says so itself
            count = f"{unseen:,} {'was' if unseen == 1 else 'were'}"
            lines.append(f"Of {is_air.sum():,} spaces that should be empty, {count} not seen.")
        lines += [*self.remarks, *caveat_lines(self.program.caveats)]
        return [printable(line.replace("minecraft:", "")) for line in lines]

    def _summary(self) -> str:
        is_block = self.program.target.cells != 0
        when = self.sightings.when[is_block]
        presumed = np.count_nonzero(self.as_seen.cells[is_block][when == Seen.NEVER])
        doubts = {
            "last seen when placed": np.count_nonzero(when == Seen.WHEN_PLACED),
            "seen along the way, but not at the end": np.count_nonzero(when == Seen.EARLIER),
            "there before, but not seen": presumed,
        }
        said = (f" {n:,} {'was' if n == 1 else 'were'} {how}." for how, n in doubts.items() if n)
        return self.likeness.sentence() + "".join(said)

    def _fault_lines(self, fault: Fault, cells: list[Cell]) -> Iterator[str]:
        site = self.program.site
        for cell in cells[:_CELLS_SHOWN]:
            wanted, found = self.program.target[cell], self.block_at(cell)
            what = {
                "missing": block_text(site, wanted),
                "extra": block_text(site, found),
            }.get(fault) or contrast_text(site, found, wanted)
            yield f"  {fault.replace('_', ' ')} at {cell_text(site, cell)}: {what}"
        if len(cells) > _CELLS_SHOWN:
            yield f"  and {len(cells) - _CELLS_SHOWN:,} more"

    def _detail(self, cell: Cell) -> dict[str, object]:
        location = self.program.site.location
        return {
            "cell": list(cell),
            "position": list(location.to_world(cell)) if location else None,
            "wanted": str(self.program.target[cell]),
            "found": str(self.block_at(cell)),
        }

    def _coverage(self, when: Seen) -> dict[str, object]:
        chosen = self.sightings.when == when
        return {
            "cells": int(chosen.sum()),
            "blocks": int(np.count_nonzero(self.program.target.cells[chosen])),
            "rows": _rows(chosen),
        }


def _rows(chosen: np.ndarray) -> list[list[int]]:
    """The chosen cells as [x, y, first z, last z], which keeps a large box small."""
    edges = np.diff(np.pad(chosen, ((0, 0), (0, 0), (1, 1))).astype(np.int8), axis=2)
    starts, ends = np.argwhere(edges == 1), np.argwhere(edges == -1)
    return np.column_stack([starts, ends[:, 2] - 1]).tolist()
