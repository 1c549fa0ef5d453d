"""Something in a schematic that a turtle cannot reproduce, told before the build."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from turtlegp.game.geometry import Cell

# not_placed: the cells stay empty. other_block: a near relative stands in. other_state: the right
# block, turned or set otherwise. no_contents: the right block without its items or text.
# lacking: left out for want of an item. in_the_way: another block is there, and may not be dug.
CaveatKind = Literal[
    "not_placed", "other_block", "other_state", "no_contents", "lacking", "in_the_way"
]
Note = tuple[CaveatKind, str]  # and the reason
HEADINGS = {
    "lacking": "Left out for want of an item",
    "in_the_way": "Something is in the way",
    "not_placed": "Not placed",
    "other_block": "Another block stands in",
    "other_state": "Placed in another state",
    "no_contents": "Placed without contents",
}


@dataclass(frozen=True)
class Caveat:
    kind: CaveatKind
    block: str  # the id that the schematic asks for
    reason: str
    cells: tuple[Cell, ...]

    def to_json(self) -> dict[str, object]:
        return {
            "kind": self.kind,
            "block": self.block,
            "reason": self.reason,
            "count": len(self.cells),
            "cells": [list(cell) for cell in self.cells],
        }


def caveat_lines(caveats: Sequence[Caveat]) -> Iterator[str]:
    for kind, heading in HEADINGS.items():
        if listed := [caveat for caveat in caveats if caveat.kind == kind]:
            yield ""
            yield heading
            for caveat in listed:
                name = caveat.block.removeprefix("minecraft:")
                yield f"{len(caveat.cells):>9,}  {name}: {caveat.reason}"
