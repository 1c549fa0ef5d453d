"""Which cells can have changed since a turtle last saw them. A quick check looks at just these.

The look after a placement comes when its animation is over, so it has seen whatever happens at
once. That leaves what a later step sets off, and what takes time.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from turtlegp.game.families import Names, Rule, family_of, remembered
from turtlegp.game.flooding import is_flammable
from turtlegp.game.fluids import fluid_in, is_flowing, washes_away
from turtlegp.game.geometry import OPPOSITE_FACE, Cell, neighbour, neighbours
from turtlegp.game.support import BlockAt, falls, holding_faces, needs_support
from turtlegp.game.traits import DOWN, UP, is_chest, is_liquid, is_replaceable, is_second_half
from turtlegp.language.trace import Step
from turtlegp.language.tree import Op
from turtlegp.site.bounds import Bounds
from turtlegp.site.site import UNKNOWN
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

_AGES = Names("farmland *_coral *_coral_block *_coral*_fan ice snow *_sapling *fire sponge")
# At any change beside them, these check their light, water or room.
_FUSSY = Names(
    "wheat carrots potatoes beetroots *melon_stem *pumpkin_stem *_crop *_mushroom cactus "
    "sugar_cane scaffolding vine"
)
_FLOW_REACH = 7
_HOT = Names("lava fire")
_POWERS = Names("redstone_block redstone_*torch redstone_wire lever daylight_detector")
_WORKED = Names("*_door *_trapdoor *_fence_gate *piston tnt")


class Doubts:
    """Follows the steps of any number of turtles. `block_at` gives the site after the latest."""

    def __init__(self, box: Bounds, block_at: BlockAt) -> None:
        self.cells: dict[Cell, int] = {}  # each with the count of steps at its latest cause
        self.steps = 0
        self._surprises: set[Cell] = set()
        self._flooded: set[Cell] = set()  # where an unforeseen current can run
        self._box = box
        self._block_at = block_at
        self._touched: dict[int, list[Cell]] = {}  # by turtle, what may change when it leaves

    def note(self, step: Step) -> None:
        self.steps += 1
        if step.op is None or Op.DOWN < step.op < Op.PLACE:
            return
        if step.cell is None:
            self.add(self._touched.pop(step.turtle, ()))
        elif step.op < Op.DIG or step.op >= Op.INSPECT:
            self.cells.pop(step.cell, None)
        elif step.op < Op.DETECT and step.ok:
            self.add([step.cell])  # no look follows a plain dig, and anything may have run in
        # These are foreseen, not seen. But the game places both halves of a door, or neither.
        self.add(c for c, block in step.changes if c != step.cell and not is_second_half(block))
        if step.cell and step.ok and not Op.DETECT <= step.op < Op.CLEAR:
            self._note_change(step, step.cell)

    def note_mishap(self, cell: Cell) -> None:
        """Something unforeseen has happened there. What has gone may have fallen."""
        self.add([cell, *neighbours(cell)])
        while self._box.covers(below := neighbour(cell, DOWN)):
            if not is_replaceable(self._block_at(below)):
                break
            cell = below
        self.add([cell])

    def note_surprise(self, cell: Cell, found: Block) -> None:
        """A look has shown another block than was thought. Only a cell's first surprise counts.

        Else a check might never end, as flowing water comes and goes with the turtle.
        """
        if cell not in self._surprises:
            self._surprises.add(cell)
            self.note_mishap(cell)
            if is_flowing(found):
                self.add(reached := self._in_reach_of_flow(cell))
                self._flooded |= reached

    def add(self, cells: Iterable[Cell]) -> None:
        for cell in filter(self._box.covers, cells):
            self.cells[cell] = self.steps

    def still_to_wash_away(self) -> list[Cell]:
        """The blocks that an unforeseen current can reach, for as long as it runs."""
        blocks = {cell: self._block_at(cell) for cell in self._flooded if self._box.covers(cell)}
        runs = any(map(is_flowing, blocks.values()))
        return sorted(
            c for c, block in blocks.items() if runs and _gives_way(block) and not block.is_air
        )

    def to_json(self) -> dict[str, list[Cell]]:
        """What waits for a turtle to leave is stored as if it had."""
        touched = (cell for cells in self._touched.values() for cell in cells)
        return {"cells": [*self.cells, *touched], "flooded": [*self._flooded]}

    def restore(self, stored: Any) -> None:
        stored = stored if isinstance(stored, dict) else {"cells": stored, "flooded": ()}
        self.add((x, y, z) for x, y, z in stored["cells"])
        self._flooded = {(x, y, z) for x, y, z in stored["flooded"]}

    def _note_change(self, step: Step, cell: Cell) -> None:
        cells = neighbours(cell)
        block, near = self._block_at(cell), [*map(self._block_at, cells)]
        has_gone = is_replaceable(block)
        for face, found in enumerate(near):
            faces = _weak_faces(found)
            if (faces and (has_gone or OPPOSITE_FACE[face] in faces)) or _join(block, found):
                self.add([cells[face]])
        # A turtle holds up sand and signs, and holds back water, until it leaves.
        is_held = needs_support(block) and cells.index(step.pose.cell) in holding_faces(block)
        may_wash_away = cell in self._flooded and _gives_way(block)
        if is_held or may_wash_away or (has_gone and self._may_fill(cells, near)):
            self._touched.setdefault(step.turtle, []).append(cell)

    def _in_reach_of_flow(self, start: Cell) -> set[Cell]:
        """On its level and below, but for where other liquid has been seen."""
        reached, front = {start}, {start}
        for _ in range(_FLOW_REACH):
            near = {neighbour(cell, face) for cell in front for face in (*range(UP), DOWN)}
            front = {c for c in near - reached if _gives_way(self._block_at(c))}
            reached |= front
        return reached

    def _may_fill(self, cells: list[Cell], near: list[Block]) -> bool:
        """Whether an empty cell among these neighbours can get sand or liquid."""
        return falls(near[UP]) or any(
            fluid_in(block) or (block == UNKNOWN and not self._box.covers(cell))
            for cell, block in zip(cells[:DOWN], near, strict=False)
        )


def unsettled(box: Structure) -> np.ndarray:
    """For each cell, whether time alone can change it, so that only a late look will do."""

    def where(test: Callable[[Block], object]) -> np.ndarray:
        return np.array([bool(test(block)) for block in box.palette])[box.cells]

    found = where(ages)
    for is_cause, reach, is_harmed in _INFLUENCES:
        if any(map(is_cause, box.palette)):
            found |= grown(where(is_cause), reach) & where(is_harmed)
    return found


def _gives_power(block: Block) -> bool:
    return block.name in _POWERS and block.get("powered") != "false"


def _gives_way(block: Block) -> bool:
    is_dry = block.is_air or (washes_away(block) and not is_liquid(block))
    return is_dry or block.name.endswith("_concrete_powder")


# What acts on other cells, over how many steps, and on which.
_INFLUENCES: tuple[tuple[Callable[[Block], object], int, Callable[[Block], object]], ...] = (
    (fluid_in, 1, _gives_way),
    (lambda block: block.name in _HOT, 5, lambda block: is_flammable(block.name)),
    (_gives_power, 2, lambda block: block.name in _WORKED),
)


def ages(block: Block) -> bool:
    return is_liquid(block) or (block.name in _AGES and ":dead_" not in block.name)


@remembered
def _weak_faces(block: Block) -> Sequence[int]:
    """The sides on which a new neighbour can break or alter it."""
    if block.name in _FUSSY:
        return range(6)
    if family_of(block).rule is Rule.PATH:
        return (UP,)
    return holding_faces(block) if needs_support(block) else ()


def _join(one: Block, other: Block) -> bool:
    if family_of(one).rule is Rule.RAIL:
        return family_of(other).rule is Rule.RAIL
    return is_chest(one) and one.name == other.name


def grown(mask: np.ndarray, steps: int) -> np.ndarray:
    for _ in range(steps):
        before, mask = mask, mask.copy()
        for axis in range(3):
            wider, narrower = np.moveaxis(mask, axis, 0), np.moveaxis(before, axis, 0)
            wider[1:] |= narrower[:-1]
            wider[:-1] |= narrower[1:]
    return mask
