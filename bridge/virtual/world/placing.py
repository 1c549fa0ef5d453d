"""The state that a click gives: each vanilla block's `getStateForPlacement`."""

from collections.abc import Callable, Iterable

from bridge.virtual.world.clicks import Click, clicks, gives_way
from bridge.virtual.world.directions import AXIS, LEFT, OPPOSITE, RIGHT, YAW, beside
from bridge.virtual.world.fluids import fluid_of
from bridge.virtual.world.items import COUNTED, wall_variant
from bridge.virtual.world.kinds import is_source, kind_of, short_name, waterlogged
from bridge.virtual.world.level import Level
from bridge.virtual.world.neighbours import adapted
from bridge.virtual.world.rails import lay_rail
from bridge.virtual.world.shapes import fills_cell, fills_face
from bridge.virtual.world.support import Spot, can_cling, can_survive, other_half
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Cell


def placement(
    level: Level, held: Block, turtle: Cell, heading: str, side: str
) -> dict[Cell, Block]:
    """The cells that a turtle's `place` changes, the target first. Empty if it fails."""
    for click in clicks(level, held, turtle, heading, side):
        if short_name(held) == short_name(click.spot.block) == "scaffolding":
            if not (end := _end_of_scaffolding(held, click)):
                continue
            return {end.cell: _soaked(adapted(held, end), end.block)}
        block = _standing_or_wall(held, click) if wall_variant(held) else _state(held, click)
        if block:
            return _with_companions(block, click)
    return {}


def _end_of_scaffolding(held: Block, click: Click) -> Spot | None:
    """A click on its top extends it ahead of the player, and any other click upwards."""
    direction = click.heading if click.face == "up" else "up"
    spot, length = click.spot, 0
    while spot.block.name == held.name:
        spot, length = spot.step(direction), length + (direction != "up")
    return spot if length <= 7 and gives_way(spot.block, held) else None


def _state(block: Block, click: Click) -> Block | None:
    """The first of the rule's candidates that can stay."""
    for candidate in _candidates(block, click):
        if can_survive(candidate, click.spot):
            return candidate
    return None


def _standing_or_wall(block: Block, click: Click) -> Block | None:
    upright = "up" if kind_of(block).placing == "hanging_sign" else "down"
    for direction in click.looking:
        variant = block if direction == upright else wall_variant(block)
        if direction != OPPOSITE[upright] and variant and (state := _state(variant, click)):
            return state
    return None


def _with_companions(block: Block, click: Click) -> dict[Cell, Block]:
    spot = click.spot
    blocks = {spot.cell: _soaked(adapted(block, spot), spot.block)}
    if half := other_half(block):
        second = {"part": "head"} if block.get("part") else {"half": "upper"}
        blocks[beside(spot.cell, half)] = _soaked(block.with_properties(**second), spot[half])
    if kind_of(block).placing == "rail":
        return lay_rail(blocks[spot.cell], spot)
    return blocks


def _soaked(block: Block, displaced: Block) -> Block:
    if not block.get("waterlogged") or block.get("type") == "double" or not is_source(displaced):
        return block
    return waterlogged(block)


def _candidates(block: Block, click: Click) -> Iterable[Block]:
    state = block.with_properties
    heading, face, spot = click.heading, click.face, click.spot
    half = "top" if click.is_high else "bottom"
    sideways = [direction for direction in click.looking if AXIS[direction] != "y"]
    match kind_of(block).placing:
        case "plain" | "floating":
            return [block]
        case "operators_only":
            return []
        case "stairs":
            return [state(facing=heading, half=half)]
        case "slab":
            return [state(type="double" if spot.block.name == block.name else half)]
        case "trapdoor" if click.is_on_side and not click.replacing:
            return [state(facing=face, half="bottom")]
        case "trapdoor":
            return [state(facing=OPPOSITE[heading], half="bottom" if face == "up" else "top")]
        case "pillar":
            return [state(axis=AXIS[face])]
        case "toward" if block.get("facing") not in ("up", "down"):
            return [state(facing=OPPOSITE[heading])]
        case "toward" | "at_player":  # a mod's block that can face up is taken for a dispenser
            return [state(facing=OPPOSITE[click.looking[0]])]
        case "with_player":
            return [state(facing=click.looking[0])]
        case "away":
            return [state(facing=heading)]
        case "anvil":
            return [state(facing=RIGHT[heading])]
        case "clicked":
            return [state(facing=face)]
        case "end_rod":
            clicked = spot[OPPOSITE[face]]
            is_end_to_end = clicked.name == block.name and clicked.get("facing") == face
            return [state(facing=OPPOSITE[face] if is_end_to_end else face)]
        case "hopper":
            return [state(facing=OPPOSITE[face] if click.is_on_side else "down")]
        case "crafter":
            top = {"up": heading, "down": OPPOSITE[heading]}.get(face, "up")
            return [state(orientation=f"{face}_{top}")]
        case "ladder" if not click.replacing and _is_same_way(spot[OPPOSITE[face]], block, face):
            return []
        case "wall" | "ladder":
            return [state(facing=OPPOSITE[direction]) for direction in sideways]
        case "wall_skull":
            walls = (direction for direction in sideways if not gives_way(spot[direction], block))
            return [state(facing=OPPOSITE[direction]) for direction in walls]
        case "cocoa":
            return [state(facing=direction) for direction in sideways]
        case "attached":
            upright = {"up": "ceiling", "down": "floor"}
            return [
                state(face=upright[direction], facing=heading)
                if direction in upright
                else state(face="wall", facing=OPPOSITE[direction])
                for direction in click.looking
            ]
        case "lantern":
            upright = {"up": "true", "down": "false"}
            return [state(hanging=upright[d]) for d in click.looking if d in upright]
        case "dripstone":
            vertical = (direction for direction in click.looking if AXIS[direction] == "y")
            return [state(vertical_direction=OPPOSITE[direction]) for direction in vertical]
        case "sign":
            return [state(rotation=_sixteenths(OPPOSITE[heading]))]
        case "skull":
            return [state(rotation=_sixteenths(heading))]
        case "rail":
            return [state(shape="east_west" if AXIS[heading] == "x" else "north_south")]
        case "bed":
            return [state(facing=heading)] if gives_way(spot[heading], block) else []
        case "tall" if not gives_way(spot["up"], block):
            return []
        case "tall":
            return [state(facing=OPPOSITE[heading]) if block.get("facing") else block]
        case "submerged":
            fluid = fluid_of(spot.block)
            return [block] if fluid and (fluid.name, fluid.amount) == ("water", 8) else []
        case "dripleaf":
            stem = spot["down"].get("facing") if "big_dripleaf" in spot["down"].name else ""
            return [state(facing=stem or OPPOSITE[heading])]
        case "bamboo" if fluid_of(spot.block):
            return []
        case "bamboo":
            stalks = (short_name(spot["down"]), short_name(spot["up"]))
            has_stalk = "bamboo" in stalks or "bamboo_sapling" in stalks
            return [block if has_stalk else Block.of("bamboo_sapling")]
        case rule:
            return _LONGER_RULES[rule](block, click)


def _is_same_way(other: Block, block: Block, facing: str) -> bool:
    return other.name == block.name and other.get("facing") == facing


def _sixteenths(direction: str) -> str:
    return str(YAW[direction] * 16 // 360)


def _door(block: Block, click: Click) -> list[Block]:
    spot, heading = click.spot, click.heading
    if not gives_way(spot["up"], block):
        return []

    def flank(side: str) -> tuple[int, bool]:
        has_door = spot[side].name == block.name and spot[side].get("half") == "lower"
        return fills_cell(spot[side]) + fills_cell(spot.step("up")[side]), has_door

    (left_blocks, left_door), (right_blocks, right_door) = (
        flank(LEFT[heading]),
        flank(RIGHT[heading]),
    )
    is_right = (left_door and not right_door) or right_blocks > left_blocks
    # With nothing to decide it, a click on the far edge of the door's cell is on the middle line.
    return [block.with_properties(facing=heading, hinge="right" if is_right else "left")]


def _chest(block: Block, click: Click) -> list[Block]:
    facing = OPPOSITE[click.heading]
    for half, side in (("left", RIGHT[facing]), ("right", LEFT[facing])):
        other = click.spot[side]
        if _is_same_way(other, block, facing) and other.get("type") == "single":
            return [block.with_properties(facing=facing, type=half)]
    return [block.with_properties(facing=facing)]


def _bell(block: Block, click: Click) -> list[Block]:
    if not click.is_on_side:
        attachment = "floor" if click.face == "up" else "ceiling"
        return [block.with_properties(attachment=attachment, facing=click.heading)]
    upright = "floor" if click.spot.is_sturdy("down") else "ceiling"
    return [
        block.with_properties(attachment=attachment, facing=OPPOSITE[click.face])
        for attachment in ("single_wall", upright)
    ]


def _pile(block: Block, click: Click) -> list[Block]:
    there = click.spot.block
    if short_name(block).endswith("candle") and not click.spot.holds_centre("down"):
        return []
    if there.name == block.name:
        key = next(key for key in COUNTED if there.get(key))
        return [there.with_properties(**{key: str(int(there.get(key)) + 1)})]
    return [block.with_properties(facing=OPPOSITE[click.heading]) if block.get("facing") else block]


def _faces(block: Block, click: Click) -> list[Block]:
    grown = click.spot.block if click.spot.block.name == block.name else block
    return [
        grown.with_properties(**{face: "true"})
        for face in click.looking
        if grown.get(face) == "false" and can_cling(block, click.spot, face)
    ]


def _hanging_sign(block: Block, click: Click) -> list[Block]:
    above = click.spot["up"]
    rotation = _sixteenths(OPPOSITE[click.heading])
    in_line = (rotation, _sixteenths(click.heading), click.heading, OPPOSITE[click.heading])
    is_chained = (
        above.name.endswith("hanging_sign")
        and (above.get("rotation") or above.get("facing")) in in_line
    )
    attached = "false" if is_chained or fills_face(above, "down") else "true"
    return [block.with_properties(rotation=rotation, attached=attached)]


def _bracket(block: Block, click: Click) -> list[Block]:
    """A hanging sign on a wall: it sticks out, held at one end of its bar."""

    def holds(side: str) -> bool:
        other = click.spot[side]
        if kind_of(other).placing == "bracket":
            return AXIS[other.get("facing", "north")] != AXIS[side]
        return click.spot.is_sturdy(side)

    return [
        block.with_properties(facing=OPPOSITE[direction])
        for direction in click.looking
        if AXIS[direction] not in ("y", AXIS[click.face])
        and (holds(LEFT[direction]) or holds(RIGHT[direction]))
    ]


_LONGER_RULES: dict[str, Callable[[Block, Click], list[Block]]] = {
    "bell": _bell,
    "bracket": _bracket,
    "chest": _chest,
    "door": _door,
    "faces": _faces,
    "hanging_sign": _hanging_sign,
    "pile": _pile,
}
