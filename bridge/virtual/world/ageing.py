"""What time alone does to a block. A random tick comes here after exactly its mean wait."""

import itertools
import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from bridge.virtual.world.directions import STEPS, around
from bridge.virtual.world.kinds import holds_water, kind_of, renamed, short_name
from bridge.virtual.world.shapes import is_opaque, shape_of
from bridge.virtual.world.support import Spot
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Cell

RANDOM_TICK = 4096 // 3  # three of a chunk section's blocks get one in each tick
_GRASS_TICKS = RANDOM_TICK * 45 // 12  # three grass blocks each try 4 of 45 cells
_CORAL_TICKS = 60  # the least that the game waits
_WOODS = "(stripped_)?(oak|spruce|birch|jungle|acacia|dark_oak|mangrove|cherry|pale_oak|bamboo)"
_FLAMMABLE = re.compile(
    f"{_WOODS}_(log|wood|block|planks|mosaic|(mosaic_)?(slab|stairs)|fence(_gate)?)"
    "|.*_(leaves|wool)|(?!.*moss).*_carpet|bookshelf|lectern|tnt|bamboo|vine|beehive|bee_nest"
    "|(short_|tall_)?grass|(large_)?fern|dead_bush|composter|mangrove_roots"
)

Changes = dict[Cell, Block]


class Ageing(NamedTuple):
    ticks: int
    rule: Callable[[Spot], Changes]  # it looks again, since much may have changed by then
    is_due: Callable[[Spot], object] = lambda spot: True


@cache
def rule_for(block: Block) -> Ageing | None:
    name = short_name(block)
    if name == "dirt":
        return Ageing(_GRASS_TICKS, _grow_grass, _is_uncovered)
    if name == "farmland":
        return Ageing(RANDOM_TICK, _dry_out)
    if name == "lava":
        return Ageing(RANDOM_TICK, _burn)
    if _is_withering(block):
        return Ageing(RANDOM_TICK, _decay)
    return Ageing(_CORAL_TICKS, _bleach, _bleach) if _is_live_coral(block) else None


def is_flammable(block: Block) -> bool:
    return bool(_FLAMMABLE.fullmatch(short_name(block))) and not holds_water(block)


def _near(spot: Spot, reach: int, heights: range) -> Iterator[Spot]:
    x, y, z = spot.cell
    across = range(-reach, reach + 1)
    for dx, dy, dz in itertools.product(across, heights, across):
        yield Spot(spot.look, (x + dx, y + dy, z + dz))


def _is_uncovered(spot: Spot) -> bool:
    above = spot["up"]
    is_lid = kind_of(above).shape in ("slab", "stairs") and spot.is_sturdy("up")
    return not (is_opaque(above) or is_lid or holds_water(above))


def _grow_grass(spot: Spot) -> Changes:
    lawn = (
        near for near in _near(spot, 1, range(-1, 4)) if short_name(near.block) == "grass_block"
    )
    if short_name(spot.block) == "dirt" and _is_uncovered(spot) and any(map(_is_uncovered, lawn)):
        return {spot.cell: renamed(spot.block, "grass_block")}
    return {}


def _dry_out(spot: Spot) -> Changes:
    block = spot.block
    if short_name(block) != "farmland":
        return {}
    moisture = int(block.get("moisture", "0"))
    if any(holds_water(near.block) for near in _near(spot, 4, range(2))):
        return {} if moisture == 7 else {spot.cell: block.with_properties(moisture="7")}
    if moisture:
        return {spot.cell: block.with_properties(moisture=str(moisture - 1))}
    return {} if kind_of(spot["up"]).support == "crop" else {spot.cell: Block.of("dirt")}


def _burn(spot: Spot) -> Changes:
    """Lava lights the air in the two layers above it. What that fire touches is lost."""
    if short_name(spot.block) != "lava":
        return {}
    first = list(_near(spot, 1, range(1, 2)))
    passable = (near for near in first if not shape_of(near.block).solid)
    second = (far for near in passable for far in _near(near, 1, range(1, 2)))
    fires = {near.cell for near in (*first, *second) if near.block.is_air}
    return {cell: AIR for fire in fires for cell in around(fire) if is_flammable(spot.look(cell))}


def _is_withering(block: Block) -> bool:
    return (block.get("persistent"), block.get("distance")) == ("false", "7")


def _decay(spot: Spot) -> Changes:
    return {spot.cell: AIR} if _is_withering(spot.block) and not holds_water(spot.block) else {}


def _is_live_coral(block: Block) -> bool:
    return bool(re.match("minecraft:(tube|brain|bubble|fire|horn)_coral", block.name))


def _bleach(spot: Spot) -> Changes:
    block = spot.block
    is_wet = holds_water(block) or any(holds_water(spot[side]) for side in STEPS)
    if is_wet or not _is_live_coral(block):
        return {}
    return {spot.cell: renamed(block, f"dead_{short_name(block)}")}


HARMLESS = (_grow_grass, _decay)  # what a player would not lay at the turtle's door
