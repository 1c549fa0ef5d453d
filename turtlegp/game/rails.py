"""How a new rail and its neighbours bend towards each other, after the game's RailState."""

from turtlegp.game.families import Rule, family_of
from turtlegp.game.geometry import EAST, HEADING_NAMES, NORTH, SOUTH, WEST, Cell, neighbour
from turtlegp.game.support import BlockAt
from turtlegp.game.traits import DOWN, UP
from turtlegp.structures.block import Block

# At a junction without power, the first of these that fits.
_CURVES = ((SOUTH, EAST), (SOUTH, WEST), (NORTH, EAST), (NORTH, WEST))
_ALONG_X, _ALONG_Z = (EAST, WEST), (NORTH, SOUTH)


def is_rail(block: Block) -> bool:
    return family_of(block).rule is Rule.RAIL


def ends_of(rail: Block) -> tuple[int, ...]:
    """The two headings in which it leads."""
    words = rail.get("shape").split("_")
    ends = [HEADING_NAMES.index(word) for word in words if word in HEADING_NAMES] or [NORTH]
    return (ends[0], ends[1] if len(ends) > 1 else (ends[0] + 2) % 4)


def rail_beside(cell: Cell, heading: int, block_at: BlockAt) -> Cell | None:
    """The rail that way: level with the cell, or else one up or one down."""
    beside = neighbour(cell, heading)
    options = (beside, neighbour(beside, UP), neighbour(beside, DOWN))
    return next((option for option in options if is_rail(block_at(option))), None)


def joined_ends(cell: Cell, block_at: BlockAt) -> set[int]:
    """The ends of a rail at which another leads back to it."""
    return {
        end
        for end in ends_of(block_at(cell))
        if (other := rail_beside(cell, end, block_at)) and (end + 2) % 4 in ends_of(block_at(other))
    }


def laid(rail: Block, cell: Cell, block_at: BlockAt) -> Block:
    """The shape that a new rail takes. `rail` lies along the turtle's heading."""

    def with_it(where: Cell) -> Block:
        return rail if where == cell else block_at(where)

    willing = {end for end in range(4) if _willing_rail(cell, end, with_it)}
    curves = [curve for curve in _CURVES if willing >= {*curve}] if _can_curve(rail) else []
    axes = [axis for axis in (_ALONG_X, _ALONG_Z) if willing & {*axis}]
    if not axes:
        return rail
    ends = curves[0] if curves else axes[0] if len(axes) == 1 else ends_of(rail)
    return _shaped(rail, ends, cell, block_at)


def bent_towards(cell: Cell, block_at: BlockAt) -> dict[Cell, Block]:
    """What the rail just laid in `cell` makes of the rails at its ends."""
    bent = {}
    for end in ends_of(block_at(cell)):
        if other := _willing_rail(cell, end, block_at):
            rail, ends = block_at(other), joined_ends(other, block_at) | {(end + 2) % 4}
            curves = [curve for curve in _CURVES if ends == {*curve}] if _can_curve(rail) else []
            straight = _ALONG_X if ends & {*_ALONG_X} else _ALONG_Z
            bent[other] = _shaped(rail, curves[0] if curves else straight, other, block_at)
    return bent


def _willing_rail(cell: Cell, end: int, block_at: BlockAt) -> Cell | None:
    """The rail that way, unless both its ends are joined to others."""
    if other := rail_beside(cell, end, block_at):
        joined = joined_ends(other, block_at)
        if len(joined) < 2 or (end + 2) % 4 in joined:
            return other
    return None


def _can_curve(rail: Block) -> bool:
    return rail.name == "minecraft:rail"


def _shaped(rail: Block, ends: tuple[int, ...], cell: Cell, block_at: BlockAt) -> Block:
    ordered = sorted(ends, key=(NORTH, SOUTH, EAST, WEST).index)
    name = "_".join(HEADING_NAMES[end] for end in ordered)
    if (ends[0] - ends[1]) % 2 == 0:
        for end in ordered:
            if is_rail(block_at(neighbour(neighbour(cell, end), UP))):
                name = f"ascending_{HEADING_NAMES[end]}"
    return rail.with_properties(shape=name)
