"""Which neighbour holds a block, and whether that neighbour will do."""

from collections.abc import Callable, Sequence

from turtlegp.game.families import Family, Names, Need, Rule, family_of, remembered
from turtlegp.game.geometry import FACE_NAMES, OPPOSITE_FACE, Cell, neighbour, neighbours
from turtlegp.game.states import same_block
from turtlegp.game.traits import (
    DOWN,
    UP,
    Body,
    Surface,
    facing_of,
    is_second_half,
    neighbour_class,
    other_half,
)
from turtlegp.structures.block import Block

BlockAt = Callable[[Cell], Block]
Around = Sequence[Surface]  # a cell's six neighbours, by face

_HANGING = Names("spore_blossom hanging_roots weeping_vines* cave_vines* pale_hanging_moss")
SEAWEED = Names("kelp* *seagrass")
_DISTANCES = tuple("0123456")
_ONLY_WHILE_PLACED = (Need.BACKING, Need.BRACKET)


def surfaces_around(cell: Cell, block_at: BlockAt) -> list[Surface]:
    return [neighbour_class(block_at(near)) for near in neighbours(cell)]


@remembered
def needs_support(block: Block) -> bool:
    """Whether it pops or falls without a neighbour. A second half rests on its first."""
    need = family_of(block).need
    return need is not Need.NOTHING and need not in _ONLY_WHILE_PLACED and not is_second_half(block)


def falls(block: Block) -> bool:
    return family_of(block).need is Need.FALLS


def stays(block: Block, cell: Cell, block_at: BlockAt) -> bool:
    """Whether `block` survives in `cell` with the turtle gone."""
    return not needs_support(block) or is_held(block, surfaces_around(cell, block_at))


def is_sound(cell: Cell, block_at: BlockAt) -> bool:
    """A file can hold half a door, or a lantern that hangs from nothing."""
    face = other_half(block := block_at(cell))
    is_whole = face is None or same_block(block, block_at(neighbour(cell, face)))
    return is_whole and stays(block, cell, block_at)


def is_held(block: Block, around: Around, family: Family | None = None) -> bool:
    """`family` is for a block that has another in this game."""
    family = family or family_of(block)
    if family.need is Need.NOTHING:
        return True
    if family.need is Need.BRACKET:
        sides = ((facing_of(block) + turn) % 4 for turn in (1, 3))
        return any(_offers(around[side], side, Need.STURDY) for side in sides)
    if block.name == "minecraft:snow" and "sheds_snow" in around[DOWN].tags:
        return False
    if family.rule is Rule.SCAFFOLDING:
        return _holds_scaffolding(block, around)
    if block.name in SEAWEED and "magma" in around[DOWN].tags:
        return False
    if block.name == "minecraft:cactus" and any(s.solid or "lava" in s.tags for s in around[:UP]):
        return False
    return any(_is_held_at(block, family, face, around) for face in holding_faces(block))


@remembered
def holding_faces(block: Block) -> tuple[int, ...]:
    """Where the neighbour that holds it is. Only vines and their like can have several."""
    family = family_of(block)
    behind = OPPOSITE_FACE[facing_of(block)]
    if family.on_wall or family.rule in (Rule.LADDER, Rule.POINTS_OUT):
        return (behind,)
    match family.rule:
        case Rule.VINE:
            return tuple(f for f, name in enumerate(FACE_NAMES) if block.get(name) == "true")
        case Rule.SWITCH:
            return ({"floor": DOWN, "ceiling": UP}.get(block.get("face"), behind),)
        case Rule.BELL:
            attachment = block.get("attachment", "floor")
            return ({"floor": DOWN, "ceiling": UP}.get(attachment, facing_of(block)),)
        case Rule.COCOA:
            return (facing_of(block),)
    hangs = (
        family.rule is Rule.HANGING_SIGN
        or block.name in _HANGING
        or block.get("hanging") == "true"
        or block.get("vertical_direction") == "down"
    )
    return (UP if hangs else DOWN,)


def _holds_scaffolding(block: Block, around: Around) -> bool:
    """Its distance counts the steps sideways to a column that stands on something."""
    distance = int(block.get("distance")) if block.get("distance") in _DISTANCES else 6

    def is_within(face: int, steps: int) -> bool:
        return any(f"scaffolding_{n}" in around[face].tags for n in range(steps + 1))

    if is_within(DOWN, 7):
        is_on_column = is_within(DOWN, distance)
    else:
        is_on_column = _offers(around[DOWN], DOWN, Need.STURDY)
    return is_on_column or any(is_within(side, distance - 1) for side in range(UP))


def _is_held_at(block: Block, family: Family, face: int, around: Around) -> bool:
    holder = around[face]
    need = Need.CENTRE if family.rule is Rule.BELL and face == UP else family.need
    if _offers(holder, face, need) or family.rests_on & holder.tags:
        return True
    if family.rule is Rule.DRIPSTONE:
        return f"dripstone_{FACE_NAMES[OPPOSITE_FACE[face]]}" in holder.tags
    return block.name == "minecraft:vine" and f"vine_{FACE_NAMES[face]}" in around[UP].tags


def _offers(holder: Surface, face: int, need: Need) -> bool:
    """Whether the neighbour beyond `face` meets the need with the face that it turns back."""
    bit = 1 << OPPOSITE_FACE[face]
    match need:
        case Need.STURDY:
            return bool(holder.sturdy & bit)
        case Need.CENTRE:
            return bool(holder.centre & bit)
        case Need.RIM:
            return bool(holder.sturdy & bit) or "rim" in holder.tags
        case Need.CENTRE_OR_RIM:
            return bool(holder.centre & bit) or "rim" in holder.tags
        case Need.FULL:
            return bool(holder.sturdy & bit) or "leaves" in holder.tags
        case Need.SOLID:
            return holder.solid
        case Need.ANYTHING:
            return holder.body is not Body.AIR
        case Need.FALLS | Need.BACKING:
            return holder.body > Body.REPLACEABLE
    return False
