"""Which faces of a block can hold another: the game's three kinds of sturdiness, and "solid"."""

from dataclasses import dataclass
from functools import cache

from bridge.virtual.world.directions import AXIS, LEFT, OPPOSITE, RIGHT, STEPS
from bridge.virtual.world.kinds import is_liquid, kind_of, short_name
from turtlegp.structures.block import Block


@dataclass(frozen=True, slots=True)
class Shape:
    full: tuple[str, ...] = ()  # faces that are covered entirely
    centre: tuple[str, ...] = ()  # further faces that are covered in the middle
    rim: tuple[str, ...] = ()  # further faces that are covered round the edge
    solid: bool = True  # the game's old, rough test, which signs and cakes still use
    collides: bool = True

    def holds_centre(self, face: str) -> bool:
        return face in self.full or face in self.centre

    def holds_rim(self, face: str) -> bool:
        return face in self.full or face in self.rim


_ALL = tuple(STEPS)
_FIXED = {
    "cube": Shape(_ALL),
    "bare": Shape(solid=False),
    "leaves": Shape(),
    "raised": Shape(),
    "none": Shape(solid=False, collides=False),
    "sign": Shape(collides=False),
    "board": Shape(centre=("down",), collides=False),
    "post": Shape(centre=("up", "down")),
    "base": Shape(("down",)),
    "mat": Shape(("down",), solid=False),
    "lump": Shape(centre=("down",)),
    "knob": Shape(solid=False),
    "table": Shape(("up",), solid=False),
    "bush": Shape(("up",), solid=False),
    "cauldron": Shape(rim=("up",)),
    "composter": Shape(tuple(face for face in _ALL if face != "up"), rim=("up",)),
}


@cache
def shape_of(block: Block) -> Shape:
    name = kind_of(block).shape
    facing = block.get("facing", "north")
    is_open = block.get("open") == "true"
    flat_side = "up" if "top" in (block.get("half"), block.get("type")) else "down"
    match name:
        case "slab":
            return Shape(_ALL if block.get("type") == "double" else (flat_side,))
        case "stairs":
            corner = block.get("shape", "straight")
            second = {"inner_left": LEFT, "inner_right": RIGHT}.get(corner, {}).get(facing, facing)
            return Shape((flat_side,) if "outer" in corner else (flat_side, facing, second))
        case "trapdoor":
            return Shape((OPPOSITE[facing] if is_open else flat_side,))
        case "door":
            swung = RIGHT if block.get("hinge") == "right" else LEFT
            return Shape((swung[facing] if is_open else OPPOSITE[facing],))
        case "ladder":
            return Shape((OPPOSITE[facing],), solid=False)
        case "gate":
            return Shape(collides=False) if is_open else Shape(centre=("up",))
        case "rod":
            axis = block.get("axis") or AXIS[facing]
            ends = tuple(face for face in _ALL if AXIS[face] == axis)
            return Shape(centre=ends, solid=short_name(block) != "end_rod")
        case "snow":
            return Shape(_ALL if block.get("layers") == "8" else ("down",), solid=False)
        case "hopper":
            return Shape(centre=("down",) if facing == "down" else (), rim=("up",))
        case "grindstone":
            wheel = {"floor": "up", "ceiling": "down"}.get(block.get("face"))
            return Shape(centre=(wheel,) if wheel else ())
    return _FIXED[name]


def fills_face(block: Block, face: str) -> bool:
    """Whether something bumps into the whole face. Leaves count here, though they hold nothing."""
    return face in shape_of(block).full or kind_of(block).shape in ("leaves", "bare")


def fills_cell(block: Block) -> bool:
    return short_name(block) not in ("soul_sand", "mud", "snow") and all(
        fills_face(block, face) for face in _ALL
    )


@cache
def stops_gaze(block: Block, axis: str) -> bool:
    """Whether a line through the middle of its cell meets the block's outline."""
    kind, name = kind_of(block), short_name(block)
    if block.is_air or is_liquid(block):
        return False
    is_open = block.get("open") == "true"
    across = AXIS.get(block.get("facing"))
    if kind.placing == "faces":
        return any(block.get(face) == "true" and AXIS[face] == axis for face in _ALL)
    if kind.shape == "door":
        return axis != "y" and (axis == across) != is_open
    hugs_wall = kind.placing in ("ladder", "wall") or block.get("face") == "wall"
    if (hugs_wall and kind.shape != "grindstone") or (kind.shape == "trapdoor" and is_open):
        return axis == across
    is_low = (
        kind.shape in ("mat", "trapdoor")
        or kind.support in ("plate", "rail", "wire", "afloat", "attached", "candle", "pickle")
        or name.endswith(("campfire", "flower_pot", "daylight_detector", "turtle_egg", "_fan"))
        or name.startswith("potted_")
        or block.get("layers") in ("1", "2", "3")
    )
    return axis == "y" or not is_low


@cache
def is_opaque(block: Block) -> bool:
    see_through = ("glass", "ice", "beacon", "spawner", "slime_block", "barrier", "roots", "grate")
    name = short_name(block)
    is_clear = name.endswith(see_through) and name not in ("packed_ice", "blue_ice")
    return shape_of(block).full == _ALL and not is_clear
