"""The shape of a block as a few boxes, close enough to recognise it."""

import functools
import re
from collections.abc import Callable

from turtlegp.game.geometry import HEADING_NAMES
from turtlegp.pictures.colours import short_name
from turtlegp.structures.block import Block

# (x0, y0, z0, x1, y1, z1), as fractions of the cell
Box = tuple[float, float, float, float, float, float]
CUBE: tuple[Box, ...] = ((0.0, 0.0, 0.0, 1.0, 1.0, 1.0),)

# Shapes below are in sixteenths of a cell, and face east.
_Boxes = list[Box]


@functools.lru_cache(maxsize=4096)
def boxes_of(block: Block) -> tuple[Box, ...]:
    """Boxes inside the unit cell. Air has none; a block of unknown shape is `CUBE`."""
    if block.is_air:
        return ()
    name = short_name(block)
    for pattern, shape in _SHAPES:
        if re.fullmatch(pattern, name):
            return in_cell(shape(block) if callable(shape) else shape)
    return CUBE


def in_cell(boxes: _Boxes, heading: int = 0) -> tuple[Box, ...]:
    """East-facing boxes in sixteenths, as fractions of a cell and turned to `heading`."""
    return tuple(
        (x0 / 16, y0 / 16, z0 / 16, x1 / 16, y1 / 16, z1 / 16)
        for x0, y0, z0, x1, y1, z1 in _turned(boxes, heading)
    )


def joins_neighbours(block: Block) -> bool:
    return re.fullmatch(f"{_FENCE}|{_WALL}|{_PANE}", short_name(block)) is not None


def _turned(boxes: _Boxes, right_turns: int) -> _Boxes:
    for _ in range(right_turns % 4):
        boxes = [(16 - z1, y0, x0, 16 - z0, y1, x1) for x0, y0, z0, x1, y1, z1 in boxes]
    return boxes


def _facing(block: Block, boxes: _Boxes) -> _Boxes:
    facing = block.get("facing")
    return _turned(boxes, HEADING_NAMES.index(facing) if facing in HEADING_NAMES else 3)


def _upside_down(boxes: _Boxes) -> _Boxes:
    return [(x0, 16 - y1, z0, x1, 16 - y0, z1) for x0, y0, z0, x1, y1, z1 in boxes]


def _post(width: float, bottom: float, top: float) -> Box:
    low, high = 8 - width / 2, 8 + width / 2
    return low, bottom, low, high, top, high


def _oriented(*boxes: Box) -> Callable[[Block], _Boxes]:
    return lambda block: _facing(block, list(boxes))


def _slab(block: Block) -> _Boxes:
    bottom, top = {"top": (8, 16), "double": (0, 16)}.get(block.get("type"), (0, 8))
    return [_post(16, bottom, top)]


_STAIR_STEPS: dict[str, _Boxes] = {
    "outer_left": [(8, 8, 0, 16, 16, 8)],
    "outer_right": [(8, 8, 8, 16, 16, 16)],
    "inner_left": [(8, 8, 0, 16, 16, 16), (0, 8, 0, 8, 16, 8)],
    "inner_right": [(8, 8, 0, 16, 16, 16), (0, 8, 8, 8, 16, 16)],
}


def _stairs(block: Block) -> _Boxes:
    boxes = [_post(16, 0, 8), *_STAIR_STEPS.get(block.get("shape"), [(8, 8, 0, 16, 16, 16)])]
    return _facing(block, _upside_down(boxes) if block.get("half") == "top" else boxes)


def _joined(post: _Boxes, *arm: Box) -> Callable[[Block], _Boxes]:
    def shape(block: Block) -> _Boxes:
        boxes = list(post)
        for heading, side in enumerate(HEADING_NAMES):
            if block.get(side, "false") not in ("false", "none"):
                boxes += _turned(list(arm), heading)
        return boxes

    return shape


def _door(block: Block) -> _Boxes:
    swing = (1 if block.get("hinge") != "right" else -1) if block.get("open") == "true" else 0
    return _facing(block, _turned([(0, 0, 0, 3, 16, 16)], swing))


def _trapdoor(block: Block) -> _Boxes:
    if block.get("open") == "true":
        return _facing(block, [(0, 0, 0, 3, 16, 16)])
    return [_post(16, 13, 16) if block.get("half") == "top" else _post(16, 0, 3)]


def _switch(block: Block) -> _Boxes:
    on_floor: _Boxes = [(6, 0, 5, 10, 2, 11)]
    mounts = {"floor": on_floor, "ceiling": _upside_down(on_floor)}
    return _facing(block, mounts.get(block.get("face"), [(0, 6, 5, 2, 10, 11)]))


def _rod(block: Block) -> _Boxes:
    axis = block.get("axis") or _AXIS_OF_FACING.get(block.get("facing"), "y")
    if axis == "y":
        return [_post(3, 0, 16)]
    return _turned([(0, 6.5, 6.5, 16, 9.5, 9.5)], axis == "z")


def _lantern(block: Block) -> _Boxes:
    if block.get("hanging") == "true":
        return [_post(6, 1, 8), _post(4, 8, 10), _post(1, 10, 16)]
    return [_post(6, 0, 7), _post(4, 7, 9)]


def _liquid(block: Block) -> _Boxes:
    """Levels 1 to 7 flow, ever shallower. Sources and falls fill their cell."""
    level = block.get("level")
    return [_post(16, 0, 16 - 2 * int(level) if level in set("1234567") else 16)]


def _snow(block: Block) -> _Boxes:
    layers = block.get("layers")
    return [_post(16, 0, 2 * int(layers) if layers in tuple("12345678") else 2)]


def _creeper(block: Block) -> _Boxes:
    return _joined([], (15, 0, 0, 16, 16, 16))(block) or [_post(16, 15, 16)]


def _standing_sign(block: Block) -> _Boxes:
    across = block.get("rotation") in ("3", "4", "5", "11", "12", "13")
    return _turned([_post(2, 0, 8), (7, 8, 0, 9, 16, 16)], not across)


_AXIS_OF_FACING = {"east": "x", "west": "x", "north": "z", "south": "z"}
_FENCE, _WALL, _PANE = r".*_fence", r".*_wall", r".*_pane|.*_bars"
_TUFT: _Boxes = [(3, 0, 4, 5, 9, 6), (7, 0, 10, 9, 13, 12), (11, 0, 5, 13, 10, 7)]
_TALL_TUFT: _Boxes = [(x0, 0, z0, x1, 16, z1) for x0, _, z0, x1, _, z1 in _TUFT]

# The first pattern that matches the whole name decides.
_SHAPES: tuple[tuple[str, _Boxes | Callable[[Block], _Boxes]], ...] = (
    (r".*_slab", _slab),
    (r".*_stairs", _stairs),
    (_FENCE, _joined([_post(4, 0, 16)], (10, 6, 7, 16, 9, 9), (10, 12, 7, 16, 15, 9))),
    (_WALL, _joined([_post(8, 0, 16)], (12, 0, 5, 16, 14, 11))),
    (_PANE, _joined([_post(2, 0, 16)], (9, 0, 7, 16, 16, 9))),
    (r".*_fence_gate", _oriented((7, 6, 0, 9, 9, 16), (7, 12, 0, 9, 15, 16), _post(2, 6, 15))),
    (r".*_door", _door),
    (r".*_trapdoor", _trapdoor),
    (r".*_button|lever|tripwire_hook", _switch),
    (r".*wall_torch", _oriented((0, 3, 7, 2, 8, 9), (1.5, 7, 6.5, 4.5, 13, 9.5))),
    (r"(.*_)?torch", [_post(2, 0, 8), _post(3, 8, 11)]),
    (r"(soul_|.*copper_)?lantern", _lantern),
    (r"(.*_)?chain|.*_rod|bamboo|pointed_dripstone", _rod),
    (r"ladder", _oriented(*((0, y, 2, 2, y + 2, 14) for y in (1, 5, 9, 13)))),
    (r".*_wall_sign", _oriented((0, 4, 0, 2, 12, 16))),
    (r".*_wall_banner", _oriented((0, 0, 1, 2, 16, 15))),
    (r".*_hanging_sign", _oriented((7, 0, 1, 9, 10, 15), _post(2, 10, 16))),
    (r".*_sign|.*_banner", _standing_sign),
    (r".*_bed", [_post(16, 3, 9), _post(12, 0, 3)]),
    (r".*_carpet|lily_pad|.*_petals|leaf_litter|wildflowers|frogspawn", [_post(16, 0, 1)]),
    (r".*_pressure_plate|(.*_)?rail", [_post(14, 0, 1)]),
    (r"redstone_wire|tripwire", _joined([_post(4, 0, 1)], (10, 0, 7, 16, 1, 9))),
    (r"repeater|comparator", [_post(16, 0, 2), _post(2, 2, 7)]),
    (r"snow", _snow),
    (r"water|lava", _liquid),
    (r"vine|glow_lichen|sculk_vein|resin_clump", _creeper),
    (r"farmland|dirt_path", [_post(16, 0, 15)]),
    (r"(.*_)?chest", [_post(14, 0, 14)]),
    (r"cactus", [_post(14, 0, 16)]),
    (r"(.*_)?cake|(.*_)?campfire|daylight_detector|stonecutter|.*_sensor", [_post(14, 0, 7)]),
    (r"enchanting_table|end_portal_frame", [_post(16, 0, 12)]),
    (r"(.*_)?anvil", _oriented(_post(12, 0, 4), _post(5, 4, 10), (3, 10, 0, 13, 16, 16))),
    (r"hopper", [_post(16, 10, 16), _post(8, 4, 10), _post(4, 0, 4)]),
    (r"lectern|brewing_stand", [_post(14, 0, 2), _post(6, 2, 12), _post(12, 12, 14)]),
    (r"flower_pot", [_post(6, 0, 6)]),
    (r"potted_.*", [_post(6, 0, 6), _post(2, 6, 10), _post(5, 10, 14)]),
    (r"(?!piston).*_head|.*_skull|.*_egg|conduit|bell|grindstone|cocoa", [_post(8, 0, 8)]),
    (r"(.*_)?candle|sea_pickle|.*_bud|.*_cluster", [_post(4, 0, 7)]),
    (r"(brown|red)_mushroom|.*_fungus", [_post(2, 0, 4), _post(7, 4, 7)]),
    (r".*_sapling|.*_propagule|(.*_)?azalea|.*_dripleaf", [_post(2, 0, 7), _post(9, 7, 14)]),
    (
        r"dandelion|poppy|.*_orchid|allium|.*_bluet|.*_tulip|.*_daisy|cornflower|torchflower"
        r"|lily_of_the_valley|wither_rose|.*blossom|cactus_flower",
        [_post(1.5, 0, 7), _post(5, 7, 11)],
    ),
    (
        r"tall_.*grass|large_fern|sunflower|lilac|rose_bush|peony|pitcher_plant|sugar_cane"
        r"|kelp(_plant)?|.*_vines(_plant)?|cobweb|.*_dripleaf_stem|pale_hanging_moss",
        _TALL_TUFT,
    ),
    (
        r"(short_.*|sea)?grass|fern|(.*_)?bush|wheat|carrots|potatoes|beetroots|nether_wart"
        r"|.*_crop|.*(melon|pumpkin)_stem|(crimson|warped|hanging)_roots|nether_sprouts"
        r"|.*_coral|.*_fan|(soul_)?fire",
        _TUFT,
    ),
)
