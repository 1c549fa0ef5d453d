"""What appears when a turtle places an item, after CC:Tweaked's TurtlePlaceCommand.

The turtle tries up to four clicks, and the first that gives a block wins: a plant in the cell,
the block beyond the cell, the block under it (`place` only), and the turtle itself.

`like` is any state of the item's block. It matters only for blocks that the tables lack, whose
rule follows from their properties.
"""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from turtlegp.game.families import CUBE, VANILLA, Family, Need, Rule, family_of, remembered
from turtlegp.game.fluids import WATER, fluid_in
from turtlegp.game.game import USUAL, Anchor, Correction, Game
from turtlegp.game.geometry import EAST, FACE_NAMES, NORTH, OPPOSITE_FACE, Cell, Side, neighbour
from turtlegp.game.items import block_of
from turtlegp.game.joins import joined, waterlogged_by
from turtlegp.game.orientation import OFFERS, Click
from turtlegp.game.support import SEAWEED, BlockAt, holding_faces, is_held, stays, surfaces_around
from turtlegp.game.traits import (
    ALL_FACES,
    DIRT,
    DOWN,
    TURTLE,
    UP,
    Body,
    Surface,
    neighbour_class,
    other_half,
    second_half_of,
    smothers,
)
from turtlegp.structures.block import Block

__all__ = ["depends_on_click", "has_its_water", "is_certain", "place", "plain_block", "stays"]

# These search the neighbours for a hold as torches do, but their fallbacks are less well attested.
_OTHER_SEARCHES = (Rule.SIGN, Rule.SKULL, Rule.BELL, Rule.VINE, Rule.COCOA, Rule.DRIPSTONE)


class _Reading(Enum):
    """The game as its source reads, and ways in which a version or a mod might differ."""

    SOURCE = auto()
    ONLY_FIRM_ANCHORS = auto()
    EVERYTHING_ANCHORS = auto()
    EVERYTHING_HOLDS = auto()
    OTHER_SIDE_FIRST = auto()


class _Kind(NamedTuple):
    block: Block  # an item's block, without a state
    family: Family
    corrections: tuple[Correction, ...]


class _Situation(NamedTuple):
    block: Block  # the item's block, without a state
    family: Family
    towards: int  # the face of the turtle that the cell touches
    heading: int
    on_plant: bool
    around: tuple[Surface, ...]
    corrections: tuple[Correction, ...]


def place(
    item: str,
    side: Side,
    heading: int,
    cell: Cell,
    block_at: BlockAt,
    like: Block | None = None,
    game: Game = USUAL,
) -> dict[Cell, Block] | None:
    """The blocks that appear when the turtle next to `cell` places, or None if it fails."""
    block, family, corrections = kind = _item(item, like, game)
    present = block_at(cell)
    if neighbour_class(present).body > Body.REPLACEABLE:
        doubles = block.name in neighbour_class(present).tags
        return {cell: present.with_properties(type="double")} if doubles else None
    if present.name == block.name:
        return None
    if not has_its_water(block, cell, block_at):
        return None
    if family == CUBE and not corrections:
        return {cell: waterlogged_by(block, present)}
    situation = _situation(kind, side, heading, cell, block_at)
    if family.rule is Rule.PATH and smothers(situation.around[UP]):
        return {cell: DIRT}
    if not (outcome := _outcome(situation, _Reading.SOURCE)):
        return None
    placed = joined(outcome[0], cell, block_at)
    for correction in corrections:
        if correction.value.startswith("hinge"):
            placed = correction.applied_to(placed)
    if (face := other_half(placed)) is None:
        return {cell: placed}
    return {cell: placed, neighbour(cell, face): second_half_of(placed)}


def is_certain(
    item: str,
    side: Side,
    heading: int,
    cell: Cell,
    block_at: BlockAt,
    like: Block | None = None,
    game: Game = USUAL,
) -> bool:
    """False if what `place` gives hangs on a doubtful point, such as a torch for an anchor."""
    _, family, corrections = kind = _item(item, like, game)
    if (
        (family == CUBE and not corrections)
        or family.rule is Rule.PATH
        or neighbour_class(block_at(cell)).body > Body.REPLACEABLE
    ):
        return True
    return _is_certain(_situation(kind, side, heading, cell, block_at))


def more_faces(
    vine: Block, side: Side, heading: int, cell: Cell, block_at: BlockAt
) -> Block | None:
    """A second vine in a cell takes the nearest face that is bare and can hold it."""
    situation = _situation(_Kind(vine, family_of(vine), ()), side, heading, cell, block_at)
    _, click = next(_clicks(situation._replace(on_plant=True), _Reading.SOURCE))
    for offer in OFFERS[Rule.VINE](vine, click):
        name = FACE_NAMES[holding_faces(offer)[0]]
        if vine.get(name) != "true" and is_held(offer, situation.around):
            return vine.with_properties(**{name: "true"})
    return None


def has_its_water(block: Block, cell: Cell, block_at: BlockAt) -> bool:
    """Seaweed is planted in a source, and sugar cane on soil beside water."""
    if block.name in SEAWEED:
        return block_at(cell) == WATER
    below = neighbour(cell, DOWN)
    if block.name != "minecraft:sugar_cane" or block_at(below).name == block.name:
        return True
    fluids = (fluid_in(block_at(neighbour(below, side))) for side in range(UP))
    return any(fluid and fluid.name == WATER.name for fluid in fluids)


def depends_on_click(item: str, like: Block | None = None) -> bool:
    """Whether grass in the cell, which takes the first click, could change the result."""
    return _item(item, like, USUAL).family.rule not in (
        Rule.FIXED,
        Rule.PATH,
        Rule.DOOR,
        Rule.TALL_PLANT,
        Rule.SCAFFOLDING,
        Rule.RAIL,
    )


def plain_block(item: str, like: Block | None = None, game: Game = USUAL) -> Block | None:
    """The block that the item gives in any empty cell, if there is one such."""
    block, family, corrections = _item(item, like, game)
    return block if family == CUBE and not corrections else None


@remembered
def _item(item: str, like: Block | None, game: Game) -> _Kind:
    block = block_of(item)
    tells_more = family_of(block) == CUBE and like is not None and like.name == block.name
    sample = like if like and tells_more else block
    return _Kind(block, game.family_of(sample), game.corrections_for(sample))


def _situation(kind: _Kind, side: Side, heading: int, cell: Cell, block_at: BlockAt) -> _Situation:
    towards = Side.face(side, heading)
    around = surfaces_around(cell, block_at)
    around[OPPOSITE_FACE[towards]] = TURTLE
    on_plant = neighbour_class(block_at(cell)).body is Body.REPLACEABLE
    return _Situation(
        kind.block, kind.family, towards, heading, on_plant, tuple(around), kind.corrections
    )


@remembered
def _is_certain(situation: _Situation) -> bool:
    outcome = _outcome(situation, _Reading.SOURCE)
    placed = outcome and outcome[0]
    for reading in _Reading:
        other = _outcome(situation, reading)
        if (other and other[0]) != placed:
            return False
    if outcome is None:
        return True
    block, click = outcome
    is_guessed = not block.name.startswith(VANILLA) and not situation.corrections
    if situation.family.rule is Rule.FACES_PLAYER and is_guessed:
        # A mod's block may also face up and down. A level look turns both kinds alike.
        return click.look < UP
    clicked_turtle = click.look == OPPOSITE_FACE[situation.towards]
    if situation.family.rule in _OTHER_SEARCHES:
        return not clicked_turtle and holding_faces(block) == (click.look,)
    return not (clicked_turtle and block.get("face") == "ceiling")


@remembered
def _outcome(situation: _Situation, reading: _Reading) -> tuple[Block, Click] | None:
    around = situation.around
    if reading is _Reading.EVERYTHING_HOLDS:
        turtle = OPPOSITE_FACE[situation.towards]
        around = tuple(
            surface._replace(sturdy=ALL_FACES, centre=ALL_FACES, solid=True)
            if surface.body > Body.LIQUID and face != turtle
            else surface
            for face, surface in enumerate(around)
        )
    side = Side(max(0, situation.towards - 3))
    for anchor, click in _clicks(situation, reading):
        corrections = [c for c in situation.corrections if c.covers(side, anchor)]
        refused = {correction.value for correction in corrections if correction.effect == "refuse"}
        if "" in refused or ("alone" in refused and _is_alone(situation)):
            continue
        # On the tip of its own kind, a ladder gives up the click and an end rod turns round.
        on_tip = f"{situation.block.name}_{FACE_NAMES[click.face]}" in around[click.look].tags
        if on_tip and not click.replacing and situation.family.rule is Rule.LADDER:
            continue
        for block in OFFERS[situation.family.rule](situation.block, click):
            if "wall" in refused and family_of(block).on_wall:
                continue
            for correction in corrections:
                block = correction.applied_to(block)
            if _fits(block, around, situation):
                turns_round = on_tip and situation.family.rule is Rule.POINTS_OUT
                facing = {"facing": FACE_NAMES[click.look]} if turns_round else {}
                return block.with_properties(**facing), click
    return None


def _is_alone(situation: _Situation) -> bool:
    turtle = OPPOSITE_FACE[situation.towards]
    return not any(each.body for face, each in enumerate(situation.around) if face != turtle)


def _fits(block: Block, around: tuple[Surface, ...], situation: _Situation) -> bool:
    face = other_half(block)
    if face is not None and around[face].body > Body.REPLACEABLE:
        return False
    family = situation.family if block.name == situation.block.name else family_of(block)
    return family.need is Need.FALLS or is_held(block, around, family)


def _clicks(situation: _Situation, reading: _Reading) -> Iterator[tuple[Anchor, Click]]:
    def click(look: int, replacing: bool = False) -> Click:
        yaw = look if look < UP else situation.heading
        return Click(look, yaw, _looking_order(look, yaw, reading), replacing)

    if situation.on_plant:
        yield "plant", click(situation.towards, replacing=True)
    for look in (situation.towards, DOWN) if situation.towards < UP else (situation.towards,):
        if _is_anchor(situation.around[look], situation.block, reading):
            yield "beyond" if look == situation.towards else "under", click(look)
    yield "turtle", click(OPPOSITE_FACE[situation.towards])


def _is_anchor(surface: Surface, block: Block, reading: _Reading) -> bool:
    if reading is _Reading.EVERYTHING_ANCHORS:
        return surface.body > Body.LIQUID
    least = Body.FIRM if reading is _Reading.ONLY_FIRM_ANCHORS else Body.SLIGHT
    return surface.body >= least and block.name not in surface.tags


def _looking_order(look: int, yaw: int, reading: _Reading) -> tuple[int, ...]:
    """The game sorts the faces by angle, and its table of sines breaks the ties this way."""
    right = (yaw + 1) % 4
    if look >= UP:
        nearest = [look, yaw, right]
    else:
        nearest = [look, right, DOWN] if look in (NORTH, EAST) else [look, DOWN, right]
    order = nearest + [OPPOSITE_FACE[face] for face in reversed(nearest)]
    if reading is _Reading.OTHER_SIDE_FIRST:
        sideways = [right, OPPOSITE_FACE[right]] + ([UP] if look < UP else [])
        slots = sorted(order.index(face) for face in sideways)
        for slot, face in zip(slots, [order[slot] for slot in reversed(slots)], strict=True):
            order[slot] = face
    return tuple(order)
