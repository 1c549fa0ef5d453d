"""States that a block's neighbours fix at the moment it is placed, and what it does to theirs."""

from turtlegp.game.families import Names, Rule, family_of
from turtlegp.game.fluids import holds_water
from turtlegp.game.geometry import Cell, neighbour
from turtlegp.game.rails import bent_towards, is_rail, laid
from turtlegp.game.support import BlockAt
from turtlegp.game.traits import DOWN, UP, can_waterlog, facing_of, is_chest, neighbour_class
from turtlegp.structures.block import Block

_BAMBOO = Names("bamboo bamboo_sapling")
_STALK, _SHOOT = Block.of("bamboo"), Block.of("bamboo_sapling")
# By a chest's type, the right turns from its front to its partner.
_TO_PARTNER = {"left": 1, "right": 3}


def joined(block: Block, cell: Cell, block_at: BlockAt) -> Block:
    """`block` as it comes out in `cell`, which does not hold it yet."""
    if family_of(block).rule is Rule.DOOR:
        block = block.with_properties(hinge=_hinge(block, cell, block_at))
    elif is_rail(block):
        block = laid(block, cell, block_at)
    elif is_chest(block):
        block = block.with_properties(type=_chest_type(block, cell, block_at))
    elif block == _STALK and block_at(neighbour(cell, DOWN)).name not in _BAMBOO:
        block = _SHOOT
    return waterlogged_by(block, block_at(cell))


def waterlogged_by(block: Block, replaced: Block) -> Block:
    is_wet = holds_water(replaced) and can_waterlog(block)
    return block.with_properties(waterlogged="true") if is_wet else block


def answers_to_placing(cell: Cell, block_at: BlockAt) -> dict[Cell, Block]:
    """The neighbours that change for the block just placed in `cell`."""
    block = block_at(cell)
    if is_rail(block):
        return bent_towards(cell, block_at)
    if block == _STALK and block_at(below := neighbour(cell, DOWN)) == _SHOOT:
        return {below: _STALK}
    if partner := chest_partner(block, cell):
        other_type = "left" if block.get("type") == "right" else "right"
        return {partner: block_at(partner).with_properties(type=other_type)}
    return {}


def chest_partner(block: Block, cell: Cell) -> Cell | None:
    turns = _TO_PARTNER.get(block.get("type")) if is_chest(block) else None
    return neighbour(cell, (facing_of(block) + turns) % 4) if turns else None


def _hinge(door: Block, cell: Cell, block_at: BlockAt) -> str:
    left, right = (neighbour(cell, (facing_of(door) + turns) % 4) for turns in (3, 1))

    def cubes(side: Cell) -> int:
        return sum("cube" in neighbour_class(block_at(c)).tags for c in (side, neighbour(side, UP)))

    def has_door(side: Cell) -> bool:
        return f"{door.name}_lower" in neighbour_class(block_at(side)).tags

    is_second_leaf = has_door(left) and not has_door(right)
    return "right" if is_second_leaf or cubes(right) > cubes(left) else "left"


def _chest_type(chest: Block, cell: Cell, block_at: BlockAt) -> str:
    single = f"{chest.name}_single_{chest.get('facing')}"
    for kind, turns in _TO_PARTNER.items():
        if (
            single
            in neighbour_class(block_at(neighbour(cell, (facing_of(chest) + turns) % 4))).tags
        ):
            return kind
    return "single"
