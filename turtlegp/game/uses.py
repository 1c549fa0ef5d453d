"""What `place` does with an item that is used on a block: a bucket, a tool, a second candle."""

from collections.abc import Iterator

from turtlegp.game.families import VANILLA, Names, Rule, family_of
from turtlegp.game.fluids import LAVA, WATER, fluid_in, holds_water
from turtlegp.game.game import Game
from turtlegp.game.geometry import FACE_NAMES, OPPOSITE_FACE, Cell, Side, neighbour
from turtlegp.game.items import BUCKET, FLINT, HOE, SHOVEL, block_of, pile_of, potted
from turtlegp.game.placement import more_faces
from turtlegp.game.states import by_hand
from turtlegp.game.support import BlockAt
from turtlegp.game.traits import (
    DOWN,
    UP,
    can_waterlog,
    facing_of,
    is_liquid,
    is_replaceable,
    neighbour_class,
    other_half,
    shape,
)
from turtlegp.structures.block import AIR, Block

Changes = dict[Cell, Block]

_WORKED = {
    HOE: (Names("dirt grass_block dirt_path"), Block.of("farmland")),
    SHOVEL: (
        Names("dirt grass_block coarse_dirt podzol mycelium rooted_dirt"),
        Block.of("dirt_path"),
    ),
}
_POURED = {f"{VANILLA}water_bucket": WATER, f"{VANILLA}lava_bucket": LAVA}
_CAULDRONS = {
    f"{VANILLA}water_bucket": Block.of("water_cauldron", level="3"),
    f"{VANILLA}lava_bucket": Block.of("lava_cauldron"),
    f"{VANILLA}powder_snow_bucket": Block.of("powder_snow_cauldron", level="3"),
}
_GAZE = 5  # cells; CC:Tweaked cut that to 2 in 1.106
FLOATS = Names("lily_pad frogspawn")
_CAN_BE_LIT = Names("*candle *candle_cake *campfire")
_SOUL = Names("soul_sand soul_soil")


def use(
    item: str, side: Side, heading: int, cell: Cell, block_at: BlockAt, game: Game
) -> Changes | None:
    """The cells that change, or None if nothing does. `cell` is next to the turtle."""
    towards = side.face(heading)
    block = block_at(cell)
    if game.datapack and (clicked := _clicked(block, item, heading, towards)):
        changes = {cell: clicked}
        if (face := other_half(block)) is not None:
            other = neighbour(cell, face)
            changes[other] = block_at(other).with_properties(open=clicked.get("open"))
        return changes
    if item in _WORKED:
        return _work(item, towards, cell, block_at)
    if item in FLOATS:
        # The click starts inside the water, and the plant goes on top of that.
        top = neighbour(cell, UP)
        fits = block == WATER and side is not Side.DOWN and block_at(top).is_air
        return {top: block_of(item)} if fits else None
    if family_of(block).rule is Rule.VINE and block.name == item:
        after = more_faces(block, side, heading, cell, block_at)
    elif item in _CAULDRONS and block.name.endswith("cauldron"):
        after = _CAULDRONS[item]
    elif item == BUCKET:
        # A turtle that is in water scoops that first.
        is_afloat = holds_water(block_at(neighbour(cell, OPPOSITE_FACE[towards])))
        after = AIR if block in (WATER, LAVA) and not is_afloat else None
    elif item in _POURED:
        after = _poured(_POURED[item], towards, cell, block_at)
    else:
        after = _with_item(block, item, block_at(neighbour(cell, DOWN)))
    return {cell: after} if after else None


def _clicked(block: Block, item: str, heading: int, towards: int) -> Block | None:
    """What a right click does to a block in the tag `turtle_can_use`."""
    if block.name == f"{VANILLA}flower_pot":
        return potted(item)
    if block.name == f"{VANILLA}cake" and item.endswith("candle"):
        return Block(f"{item}_cake")
    if not (setting := by_hand(block)):
        return None
    key, values = setting
    now = block.get(key) if block.get(key) in values else values[0]
    after = block.with_properties(**{key: values[(values.index(now) + 1) % len(values)]})
    if block.name.endswith("_gate") and now == "false" and facing_of(block) == (heading + 2) % 4:
        return after.with_properties(facing=FACE_NAMES[heading])  # it swings away from the click
    return after


def _with_item(block: Block, item: str, below: Block) -> Block | None:
    if item == FLINT and block.is_air and neighbour_class(below).sturdy >> UP & 1:
        return Block.of("soul_fire" if below.name in _SOUL else "fire")
    if item == FLINT:
        can_light = block.name in _CAN_BE_LIT and not fluid_in(block)
        return block.with_properties(lit="true") if can_light else None
    if item == f"{VANILLA}ender_eye" and block.name == f"{VANILLA}end_portal_frame":
        return block.with_properties(eye="true")
    if item == f"{VANILLA}powder_snow_bucket" and is_replaceable(block):
        return Block.of("powder_snow")
    if block.name == item and (pile := pile_of(block)) and pile.size < pile.most:
        return block.with_properties(**{pile.key: str(pile.size + 1)})
    return None


def _clicked_cells(towards: int, cell: Cell, block_at: BlockAt) -> Iterator[tuple[Cell, int]]:
    """The blocks that the turtle clicks before it clicks itself, each with the face."""
    if not block_at(cell).is_air:
        yield cell, OPPOSITE_FACE[towards]
    for look in (towards, DOWN) if towards < UP else (towards,):
        if not is_replaceable(block_at(there := neighbour(cell, look))):
            yield there, OPPOSITE_FACE[look]


def _work(tool: str, towards: int, cell: Cell, block_at: BlockAt) -> Changes | None:
    soils, worked = _WORKED[tool]
    turtle = neighbour(cell, OPPOSITE_FACE[towards])
    for there, face in _clicked_cells(towards, cell, block_at):
        block, above = block_at(there), neighbour(there, UP)
        if face == DOWN:
            continue
        if block.name in soils and above != turtle and block_at(above).is_air:
            return {there: worked}
        if tool == SHOVEL and block.name.endswith("campfire") and block.get("lit") != "false":
            return {there: block.with_properties(lit="false")}
    return None


def _poured(liquid: Block, towards: int, cell: Cell, block_at: BlockAt) -> Block | None:
    """None also where the water would go into another block than that in `cell`."""
    block = block_at(cell)
    if not (block.is_air or is_liquid(block)):
        is_mods = not block.name.startswith(VANILLA)
        if liquid != WATER or holds_water(block) or not (can_waterlog(block) or is_mods):
            return None
        if not (_meets_gaze(block, towards) or _sheds_water(block_at(neighbour(cell, towards)))):
            return None
        wet = block.with_properties(waterlogged="true")
        return wet.with_properties(lit="false") if block.name in _CAN_BE_LIT else wet
    if is_liquid(block) and is_replaceable(block_at(further := neighbour(cell, towards))):
        # The bucket looks through liquid, and empties before the first block that it sees.
        for _ in range(_GAZE):
            if not (block_at(further).is_air or is_liquid(block_at(further))):
                return None
            further = neighbour(further, towards)
    anchors = (there for there, _ in _clicked_cells(towards, cell, block_at) if there != cell)
    anchor = block_at(next(anchors, cell))
    is_in_mid_air = liquid == LAVA and is_replaceable(anchor)
    return liquid if is_in_mid_air or _sheds_water(anchor) else None


def _sheds_water(block: Block) -> bool:
    """Whether a bucket aimed at it, from any side, is emptied in front of it."""
    return (
        shape(block).is_bulky
        and shape(block).whole != 0
        and not can_waterlog(block)
        and (family_of(block).rule is not Rule.DOOR)
    )


def _meets_gaze(block: Block, towards: int) -> bool:
    """Whether it is sure to cross the line through the middle of its cell."""
    form, ends = shape(block), 1 << towards | 1 << OPPOSITE_FACE[towards]
    is_post = form.centre >> UP == 0b11
    is_half = family_of(block).rule in (Rule.SLAB, Rule.STAIRS) or block.name.endswith("chest")
    return bool(form.centre & ends) or is_post or is_half or block.name.endswith(("chain", "_rod"))
