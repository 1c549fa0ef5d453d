"""States that follow the blocks around them: each vanilla block's `updateShape`.

What the game leaves to the next tick or two (sand falling, a path turning to dirt) happens at once.
"""

from collections.abc import Callable

from bridge.virtual.world.directions import AXIS, COMPASS, LEFT, OPPOSITE, RIGHT, STEPS
from bridge.virtual.world.kinds import (
    holds_water,
    is_turtle,
    kind_of,
    renamed,
    short_name,
    slot_count,
)
from bridge.virtual.world.shapes import is_opaque
from bridge.virtual.world.support import Spot, can_cling, root_direction, scaffolding_distance
from turtlegp.structures.block import Block

_NEVER_JOINED = ("barrier", "pumpkin", "jack_o_lantern", "melon", "shulker_box")
_SIGNAL_SOURCES = ("torch", "lever", "_button", "_plate", "comparator", "redstone_block", "target")


def adapted(block: Block, spot: Spot) -> Block:
    rule = kind_of(block).follows
    return _RULES[rule](block, spot) if rule else block


def chest_partner(block: Block) -> str | None:
    """Where the other half of a double chest is."""
    turn = {"left": RIGHT, "right": LEFT}.get(block.get("type"))
    return turn[block.get("facing", "north")] if turn else None


def _flag(value: bool) -> str:
    return "true" if value else "false"


def _stairs(block: Block, spot: Spot) -> Block:
    facing = block.get("facing", "north")

    def facing_of_stairs(direction: str) -> str | None:
        other = spot[direction]
        is_alike = kind_of(other).shape == "stairs" and other.get("half") == block.get("half")
        return other.get("facing") if is_alike else None

    for corner, direction in (("outer", facing), ("inner", OPPOSITE[facing])):
        across = facing_of_stairs(direction)
        if across and AXIS[across] != AXIS[facing]:
            continued = OPPOSITE[across] if corner == "outer" else across
            if facing_of_stairs(continued) != facing:
                hand = "left" if across == LEFT[facing] else "right"
                return block.with_properties(shape=f"{corner}_{hand}")
    return block.with_properties(shape="straight")


def _joins(block: Block, spot: Spot, side: str) -> bool:
    other = spot[side]
    mine, theirs = kind_of(block).follows, kind_of(other).follows
    if theirs == "gate":
        return mine != "pane" and AXIS[other.get("facing", "north")] != AXIS[side]
    if mine == theirs == "fence":
        return ("nether_brick" in block.name) == ("nether_brick" in other.name)
    if mine != "fence" and theirs in ("wall", "pane"):
        return True
    return spot.is_sturdy(side) and not other.name.endswith(_NEVER_JOINED)


def _fence(block: Block, spot: Spot) -> Block:
    return block.with_properties(**{side: _flag(_joins(block, spot, side)) for side in COMPASS})


def _wall(block: Block, spot: Spot) -> Block:
    above = spot["up"]

    def height(side: str) -> str:
        if not _joins(block, spot, side):
            return "none"
        is_covered = spot.is_sturdy("up") or above.get(side) in ("true", "low", "tall")
        return "tall" if is_covered else "low"

    sides = {side: height(side) for side in COMPASS}
    joined = {side for side in COMPASS if sides[side] != "none"}
    is_straight = bool(joined) and joined == {OPPOSITE[side] for side in joined}
    is_flush = any(sides[side] == sides[OPPOSITE[side]] == "tall" for side in COMPASS)
    is_loaded = spot.holds_centre("up") or kind_of(above).support in ("centre_below", "solid_below")
    continues_post = kind_of(above).follows == "wall" and above.get("up") == "true"
    has_post = continues_post or not is_straight or (is_loaded and not is_flush)
    return block.with_properties(up=_flag(has_post), **sides)


def _gate(block: Block, spot: Spot) -> Block:
    facing = block.get("facing", "north")
    flanks = (kind_of(spot[turn[facing]]).follows for turn in (LEFT, RIGHT))
    return block.with_properties(in_wall=_flag("wall" in flanks))


def _chest(block: Block, spot: Spot) -> Block:
    facing = block.get("facing", "north")
    for half, side in (("left", RIGHT[facing]), ("right", LEFT[facing])):
        other = spot[side]
        is_alike = other.name == block.name and other.get("facing") == facing
        if is_alike and chest_partner(other) == OPPOSITE[side]:
            return block.with_properties(type=half)
        if is_alike and block.get("type") == half and other.get("type") == "single":
            return block  # just placed; the other half is about to follow
    return block.with_properties(type="single")


def _leaves(block: Block, spot: Spot) -> Block:
    def distance(other: Block) -> int:
        if kind_of(other).follows == "leaves":
            return int(other.get("distance", "7"))
        is_log = other.get("axis") and other.name.endswith(("_log", "_wood", "_stem", "_hyphae"))
        return 0 if is_log else 7

    return block.with_properties(distance=str(min(6, *(distance(spot[d]) for d in STEPS)) + 1))


def _faces(block: Block, spot: Spot) -> Block:
    held = (face for face in STEPS if block.get(face) == "true")
    return block.with_properties(**{face: _flag(can_cling(block, spot, face)) for face in held})


def _bell(block: Block, spot: Spot) -> Block:
    facing = block.get("facing", "north")
    walls = [side for side in (facing, OPPOSITE[facing]) if spot.is_sturdy(side)]
    if not walls or not block.get("attachment").endswith("wall"):
        return block
    attachment = "double_wall" if len(walls) == 2 else "single_wall"
    return block.with_properties(attachment=attachment, facing=walls[0])


def _stalk(block: Block, spot: Spot) -> Block:
    name = short_name(block)
    if name == "bamboo_sapling":
        return renamed(block, "bamboo") if spot.name("up") == "bamboo" else block
    if name == "big_dripleaf":
        return renamed(block, "big_dripleaf_stem") if spot.name("up") == name else block
    tip = name.removesuffix("_plant")
    goes_on = spot.name(OPPOSITE[root_direction(block)]).removesuffix("_plant") == tip
    return renamed(block, f"{tip}_plant" if goes_on else tip)


def _spike(block: Block, spot: Spot) -> Block:
    pointing = block.get("vertical_direction", "up")
    ahead = spot[pointing]
    if ahead.name != block.name:
        thickness = "tip"
    elif ahead.get("vertical_direction") != pointing:
        thickness = "tip_merge"
    elif ahead.get("thickness").startswith("tip"):
        thickness = "frustum"
    else:
        thickness = "middle" if spot[OPPOSITE[pointing]].name == block.name else "base"
    return block.with_properties(thickness=thickness)


def _wire(block: Block, spot: Spot) -> Block:
    def link(side: str) -> str:
        other, there = spot[side], spot.step(side)
        if there.name("up") == "redstone_wire" and not is_opaque(spot["up"]):
            return "up" if spot.is_sturdy(side) else "side"
        feeds = other.name.endswith(("redstone_wire", *_SIGNAL_SOURCES)) or (
            short_name(other) == "repeater" and AXIS[other.get("facing", "north")] == AXIS[side]
        )
        descends = there.name("down") == "redstone_wire" and not is_opaque(other)
        return "side" if feeds or descends else "none"

    links = {side: link(side) for side in COMPASS}
    axes = {AXIS[side] for side in COMPASS if links[side] != "none"}
    stubs = {side: "side" for side in COMPASS if links[side] == "none" and axes <= {AXIS[side]}}
    return block.with_properties(**(links | stubs))


def _modem(block: Block, spot: Spot) -> Block:
    """It switches off when its last peripheral goes, and only a player can switch it on."""
    has_peripheral = any(slot_count(spot[side]) or is_turtle(spot[side]) for side in STEPS)
    return block if has_peripheral else block.with_properties(peripheral="false")


def _powder(block: Block, spot: Spot) -> Block:
    is_wet = holds_water(spot.block) or any(
        holds_water(spot[side]) and not spot.is_sturdy(side) for side in ("up", *COMPASS)
    )
    return Block(block.name.removesuffix("_powder")) if is_wet else block


def _trodden(block: Block, spot: Spot) -> Block:
    is_covered = spot.shape("up").solid and kind_of(spot["up"]).shape != "gate"
    return Block.of("dirt") if is_covered else block


def _scaffold(block: Block, spot: Spot) -> Block:
    distance = scaffolding_distance(spot)
    overhangs = distance > 0 and spot.name("down") != "scaffolding"
    return block.with_properties(distance=str(distance), bottom=_flag(overhangs))


def _chorus(block: Block, spot: Spot) -> Block:
    def joins(side: str) -> bool:
        return spot.name(side).startswith("chorus") or (side, spot.name(side)) == (
            "down",
            "end_stone",
        )

    return block.with_properties(**{side: _flag(joins(side)) for side in STEPS})


_RULES: dict[str, Callable[[Block, Spot], Block]] = {
    "bell": _bell,
    "campfire": lambda block, spot: block.with_properties(
        signal_fire=_flag(spot.name("down") == "hay_block")
    ),
    "chest": _chest,
    "chorus": _chorus,
    "faces": _faces,
    "fence": _fence,
    "gate": _gate,
    "leaves": _leaves,
    "modem": _modem,
    "mushroom": lambda block, spot: block.with_properties(
        **{side: "false" for side in STEPS if spot[side].name == block.name}
    ),
    "pane": _fence,
    "powder": _powder,
    "scaffold": _scaffold,
    "snowy": lambda block, spot: block.with_properties(
        snowy=_flag(spot.name("up") in ("snow", "snow_block", "powder_snow"))
    ),
    "spike": _spike,
    "stairs": _stairs,
    "stalk": _stalk,
    "trodden": _trodden,
    "wall": _wall,
    "wire": _wire,
}
