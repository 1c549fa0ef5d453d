"""The placement rules, asked once per kind of spot and kept as tables for the kernels."""

from collections.abc import Iterator
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

import numpy as np

from turtlegp.game.families import Need, Rule, family_of, remembered
from turtlegp.game.game import NOTHING_ALONE, USUAL, Game
from turtlegp.game.geometry import FACE_STEPS, OPPOSITE_FACE, Cell, Side
from turtlegp.game.items import recipe_of
from turtlegp.game.joins import chest_partner
from turtlegp.game.placement import is_certain, place, stays
from turtlegp.game.states import same_state
from turtlegp.game.support import holding_faces, needs_support
from turtlegp.game.traits import DOWN, UP, facing_of, is_chest, neighbour_class, other_half
from turtlegp.game.uses import use
from turtlegp.planning.poses import REACH_FACE
from turtlegp.site.land import PARKING, may_pass
from turtlegp.site.site import UNKNOWN
from turtlegp.structures.block import AIR, COBBLESTONE, Block

SCAFFOLD = COBBLESTONE  # what temporary blocks are made of
_ORIGIN: Cell = (0, 0, 0)
_TOWARDS: list[int] = REACH_FACE.tolist()


class Special(Enum):
    TEMPORARY = auto()  # can be clicked, but holds nothing for good
    UNKNOWN = auto()  # may be empty or solid, and the block must come out right either way


Neighbour = Block | Special
# The first kinds of neighbour.
EMPTY, TEMPORARY, UNSEEN, _SOLID = range(4)


class Spot(NamedTuple):
    """A block and the six neighbours that it will have, as `Legality.kind` numbers them."""

    block: Block
    around: tuple[int, ...]
    fixed: int = 0  # a bit for each neighbour that is there from the start
    trusting: bool = False  # whether to rely on points of the rules that are in doubt


class Legality:
    """Remembers the rules' answers, which are most of the cost of a first plan."""

    def __init__(self, game: Game = USUAL) -> None:
        self.game = game
        # That rule is about all six neighbours, so asking it with the others would be slow.
        self._rules = game.without(NOTHING_ALONE)
        self._kinds: dict[object, int] = {}
        self._stand_ins: list[Neighbour] = []
        self.table, self._answer = cache(self._table), cache(self._ask)
        for first in (AIR, Special.TEMPORARY, UNKNOWN, SCAFFOLD):
            self.kind(first)

    def kind(self, other: Neighbour) -> int:
        """One number for all that the rules cannot tell apart as neighbours."""
        other = Special.UNKNOWN if other in (UNKNOWN, PARKING) else other
        key = other if isinstance(other, Special) else (neighbour_class(other), may_pass(other))
        if key not in self._kinds:
            self._kinds[key] = len(self._stand_ins)
            self._stand_ins.append(other)
        return self._kinds[key]

    def _table(self, spot: Spot) -> np.ndarray:
        """For each set of standing neighbours, a bit per reach that gives the block."""
        block, table = spot.block, np.zeros(64, np.uint16)
        present = sum(1 << face for face, kind in enumerate(spot.around) if kind)
        holding = _holding_faces(block, self._rules)
        for reach, deciding in enumerate(_deciding_faces(block, self._rules)):
            faces, fixed = deciding & present & ~spot.fixed, deciding & spot.fixed
            for standing in () if self._is_shut(spot, reach) else subsets(faces):
                is_held = not holding or holding & (standing | fixed)
                if is_held and self._among(spot, reach, standing | fixed) == block:
                    table[_masks_like(faces, standing)] |= 1 << reach
            if self._rules != self.game:
                table[self._is_alone(spot, reach, np.arange(64))] &= ~np.uint16(1 << reach)
        return table

    def result(self, spot: Spot, reach: int, standing: int) -> Block | None:
        """The block that appears and stays for good, with its second half in the wanted cell."""
        is_refused = self._rules != self.game and self._is_alone(spot, reach, np.array(standing))
        if is_refused or self._is_shut(spot, reach):
            return None
        deciding = _deciding_faces(spot.block, self._rules)[reach]
        return self._among(spot, reach, (standing | spot.fixed) & deciding)

    def _is_alone(self, spot: Spot, reach: int, standing: np.ndarray) -> np.ndarray:
        sure = sum(1 << f for f, kind in enumerate(spot.around) if kind not in (EMPTY, UNSEEN))
        return (standing | spot.fixed) & sure & ~(1 << OPPOSITE_FACE[_TOWARDS[reach]]) == 0

    def _is_shut(self, spot: Spot, reach: int) -> bool:
        behind = OPPOSITE_FACE[_TOWARDS[reach]]
        other = self._stand_ins[spot.around[behind]]
        return bool(spot.fixed >> behind & 1) and not (isinstance(other, Block) and may_pass(other))

    def _among(self, spot: Spot, reach: int, there: int) -> Block | None:
        kinds = [kind if there >> face & 1 else EMPTY for face, kind in enumerate(spot.around)]
        return self._answer(spot.block, spot.trusting, reach, *kinds)

    def _ask(self, block: Block, trusting: bool, reach: int, *kinds: int) -> Block | None:
        if UNSEEN in kinds:
            face = kinds.index(UNSEEN)
            guesses = ((*kinds[:face], kind, *kinds[face + 1 :]) for kind in (EMPTY, _SOLID))
            empty, solid = (self._answer(block, trusting, reach, *guess) for guess in guesses)
            return empty if empty == solid else None
        neighbours = tuple(self._stand_ins[kind] for kind in kinds)
        result = ask_the_rules(block, neighbours, reach, trusting, self._rules)
        return block if result is not None and same_state(block, result) else result


@cache
def _masks_like(faces: int, standing: int) -> np.ndarray:
    return np.flatnonzero(np.arange(64) & faces == standing)


def context_of(block: Block) -> tuple[Cell, ...]:
    """The steps to the six neighbours of a spot.

    For a door, the two beside its upper half take the places of those above and beyond it.
    """
    if family_of(block).rule is not Rule.DOOR:
        return FACE_STEPS
    steps, facing = list(FACE_STEPS), facing_of(block)
    for face, turns in ((UP, 3), (facing, 1)):
        x, _, z = FACE_STEPS[(facing + turns) % 4]
        steps[face] = x, 1, z
    return tuple(steps)


def _holding_faces(block: Block, game: Game) -> int:
    """One of these must stand, if the block needs a hold. A vine also hangs from a vine."""
    if (
        game.corrections_for(block)
        or not needs_support(block)
        or family_of(block).rule in (Rule.VINE, Rule.SCAFFOLDING)
    ):
        return 0
    return sum(1 << face for face in holding_faces(block))


def _deciding_faces(block: Block, game: Game) -> list[int]:
    """By reach, the neighbours that can matter. If it needs no hold, those that get clicked."""
    family = game.family_of(block)
    # A skull needs no hold, but a wall beside it may win the click. A path needs air above.
    is_simple = family.rule not in (Rule.SKULL, Rule.PATH) and other_half(block) is None
    is_simple = is_simple and not is_chest(block)
    if is_simple and family.rule is Rule.FIXED and _holding_faces(block, game):
        always, is_clicked = _holding_faces(block, game), False
    else:
        always, is_clicked = 1 << DOWN if is_simple and family.need is Need.NOTHING else 63, True
    return [(always | is_clicked << face) & ~(1 << OPPOSITE_FACE[face]) for face in _TOWARDS]


@remembered
def ask_the_rules(
    wanted: Block,
    around: tuple[Neighbour, ...],
    reach: int,
    trusting: bool = False,
    game: Game = USUAL,
) -> Block | None:
    """What placing gives when all of `around` stands, but for the turtle's own cell."""
    turtle = FACE_STEPS[OPPOSITE_FACE[_TOWARDS[reach]]]
    others = dict(zip(context_of(wanted), around, strict=True))
    others.pop(turtle, None)
    lasting = {step: other for step, other in others.items() if isinstance(other, Block)}
    temporary = {step: SCAFFOLD for step, other in others.items() if other is Special.TEMPORARY}

    def for_good(cell: Cell) -> Block:
        return lasting.get(cell, AIR)

    def for_now(cell: Cell) -> Block:
        return temporary.get(cell) or lasting.get(cell, AIR)

    side, heading, is_sure = Side(reach >> 2), reach & 3, True
    recipe = recipe_of(wanted)
    for number, (item, gives) in enumerate(recipe):
        call = (item, side, heading, _ORIGIN, for_now)
        changes = use(*call, game) if gives else place(*call, wanted, game)
        if changes is None or _ORIGIN not in changes or turtle in changes:
            return None
        # A second slab makes a double one whatever the first was.
        if not (number or trusting or wanted.get("type") == "double"):
            is_sure = is_certain(*call, wanted, game)
        lasting |= changes
    if not (recipe and is_sure):
        return None
    block = lasting[_ORIGIN]
    if other_half(block) != other_half(wanted) or not stays(block, _ORIGIN, for_good):
        return None
    if family_of(block).rule is Rule.SCAFFOLDING and not stays(wanted, _ORIGIN, for_good):
        return None  # what leans on it counts on its being this near to a column
    # The right half of a double chest goes first, or a row of them could join up wrongly.
    partner = chest_partner(wanted, _ORIGIN) if wanted.get("type") == "right" else None
    if partner and block.get("type") == "single" and for_good(partner).is_air:
        return block.with_properties(type="right")
    return block


def subsets(faces: int) -> Iterator[int]:
    """Every subset of a set of faces, each after all of its own subsets."""
    subset = 0
    while True:
        yield subset
        subset = (subset - faces) & faces
        if subset == 0:
            return
