"""The placement rules, asked once per kind of spot and kept as tables for the kernels."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from turtlegp.evolution.routes.poses import EVERY_REACH, REACH_FACE, REACHES
from turtlegp.game.families import Need, Rule, family_of
from turtlegp.game.geometry import FACE_STEPS, OPPOSITE_FACE, Cell, Side
from turtlegp.game.ground import GROUND
from turtlegp.game.items import item_for, placements_for
from turtlegp.game.placement import is_certain, place, stays
from turtlegp.game.states import same_state
from turtlegp.game.traits import DOWN, neighbour_class, other_half
from turtlegp.structures.block import AIR, COBBLESTONE, Block

SCAFFOLD = COBBLESTONE  # what temporary blocks are made of
MASKS = np.arange(64)
_ORIGIN: Cell = (0, 0, 0)


class Special(Enum):
    GROUND = auto()  # is there from the start
    TEMPORARY = auto()  # can be clicked, but holds nothing for good


Neighbour = Block | Special


class Spot(NamedTuple):
    """A block and the six neighbours that it will have."""

    block: Block
    around: tuple[Neighbour, ...]
    trusting: bool = False  # whether to rely on points of the rules that are in doubt


class Rules:
    """Remembers the answers for one target."""

    def __init__(self) -> None:
        self._stand_ins: dict[object, Block] = {}
        self._results: dict[tuple[Spot, int], Block | None] = {}
        self._tables: dict[Spot, np.ndarray] = {}

    def stand_in(self, block: Block) -> Block:
        """One block for all that the rules cannot tell apart as neighbours."""
        return self._stand_ins.setdefault(neighbour_class(block), AIR if block.is_air else block)

    def table(self, spot: Spot) -> np.ndarray:
        """For each set of standing neighbours, a bit per reach that gives the block."""
        if spot not in self._tables:
            table = np.zeros(64, np.uint16)
            for reach in range(REACHES):
                faces = _deciding_faces(spot, reach)
                legal = np.zeros(64, np.uint16)
                for standing in subsets(faces):
                    result = self.result(spot, reach, standing)
                    legal[standing] = result is not None and same_state(spot.block, result)
                table |= legal[MASKS & faces] << reach
            self._tables[spot] = table
        return self._tables[spot]

    def result(self, spot: Spot, reach: int, standing: int) -> Block | None:
        """The block that appears and stays for good, with its second half in the wanted cell."""
        if spot.around[OPPOSITE_FACE[REACH_FACE[reach]]] is Special.GROUND:
            return None
        standing &= _deciding_faces(spot, reach)
        around = tuple(
            other if standing >> face & 1 or other is Special.GROUND else AIR
            for face, other in enumerate(spot.around)
        )
        key = Spot(spot.block, around, spot.trusting), reach
        if key not in self._results:
            self._results[key] = ask_the_rules(*key)
        return self._results[key]


def _deciding_faces(spot: Spot, reach: int) -> int:
    """The neighbours that can matter. For a block that needs no hold, those that get clicked."""
    towards = int(REACH_FACE[reach])
    family = family_of(spot.block)
    # A skull needs no hold, but a wall beside it may win the click.
    needs_nothing = (
        family.need is Need.NOTHING
        and family.rule is not Rule.SKULL
        and other_half(spot.block) is None
    )
    faces = 0
    for face in (towards, DOWN) if needs_nothing else range(6):
        if spot.around[face] is not AIR and spot.around[face] is not Special.GROUND:
            faces |= 1 << face
    return faces & ~(1 << OPPOSITE_FACE[towards])


def ask_the_rules(spot: Spot, reach: int) -> Block | None:
    """What placing gives when all of `spot.around` stands, but for the turtle's own cell."""
    turtle = FACE_STEPS[OPPOSITE_FACE[REACH_FACE[reach]]]
    lasting = {
        step: GROUND if other is Special.GROUND else other
        for step, other in zip(FACE_STEPS, spot.around, strict=True)
        if other is not Special.TEMPORARY and step != turtle
    }
    temporary = {
        step: SCAFFOLD
        for step, other in zip(FACE_STEPS, spot.around, strict=True)
        if other is Special.TEMPORARY
    }

    def for_good(cell: Cell) -> Block:
        return lasting.get(cell, AIR)

    def for_now(cell: Cell) -> Block:
        return temporary.get(cell) or for_good(cell)

    call = (item_for(spot.block), Side(reach >> 2), reach & 3, _ORIGIN, for_now, spot.block)
    times = placements_for(spot.block)
    for _ in range(times):
        placed = place(*call)
        if placed is None or turtle in placed:
            return None
        lasting |= placed
    block = lasting[_ORIGIN]
    if other_half(block) != other_half(spot.block) or not stays(block, _ORIGIN, for_good):
        return None
    if times > 1 or spot.trusting:
        return block
    for cell in placed or ():
        del lasting[cell]
    return block if is_certain(*call) else None


def digging_table(sensitive_faces: int) -> np.ndarray:
    """A temporary block is dug once all the neighbours that it could affect are placed."""
    return np.where(MASKS & sensitive_faces == sensitive_faces, EVERY_REACH, 0).astype(np.uint16)


def subsets(faces: int) -> Iterator[int]:
    """Every subset of a set of faces, each after all of its own subsets."""
    subset = 0
    while True:
        yield subset
        subset = (subset - faces) & faces
        if subset == 0:
            return
