"""What `place` does besides placing blocks: buckets, tools, and blocks that take a click."""

import re
from dataclasses import dataclass, field

from bridge.virtual.world.ageing import is_flammable
from bridge.virtual.world.clicks import Try, ray, tries
from bridge.virtual.world.directions import OPPOSITE, STEPS, beside
from bridge.virtual.world.fluids import Fluid, fluid_of
from bridge.virtual.world.kinds import (
    FLOWERS,
    can_be_waterlogged,
    holds_water,
    is_liquid,
    is_replaceable,
    kind_of,
    renamed,
    short_name,
    waterlogged,
)
from bridge.virtual.world.level import Level
from bridge.virtual.world.shapes import shape_of
from bridge.virtual.world.support import other_half
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Cell

_POTTABLE = re.compile(
    f"{FLOWERS}|.*_sapling|mangrove_propagule|fern|dead_bush|wither_rose|(brown|red)_mushroom"
    "|cactus|bamboo|(crimson|warped)_(roots|fungus)|(flowering_)?azalea"
)
_PATH_FROM = ("grass_block", "dirt", "podzol", "coarse_dirt", "mycelium", "rooted_dirt")
_TILLED = {"grass_block": "farmland", "dirt": "farmland", "dirt_path": "farmland"}
_TILLED |= {"coarse_dirt": "dirt", "rooted_dirt": "dirt"}
_BARKED = re.compile("(?!stripped)[a-z_]+_(log|wood|hyphae)|(crimson|warped)_stem|bamboo_block")


@dataclass
class Use:
    """A click that counted, even if it changed nothing."""

    blocks: dict[Cell, Block] = field(default_factory=dict)
    is_spent: bool = False  # one of the held item
    gained: str = ""  # an item, by its short name


def use_block(
    level: Level, item: str, turtle: Cell, heading: str, side: str, pack: bool
) -> Use | None:
    """For the blocks tagged `turtle_can_use`: cauldrons, and with the datapack many more."""
    spot, item = level.spot(beside(turtle, side)), item.removeprefix("minecraft:")
    block, name = spot.block, short_name(spot.block)
    if name.endswith("cauldron"):
        return _cauldron(spot.cell, block, item)
    if not pack or block.is_air:
        return None
    if name == "flower_pot":
        potted = Block.of(f"potted_{item.replace('azalea', 'azalea_bush')}")
        return Use({spot.cell: potted}, True) if _POTTABLE.fullmatch(item) else Use()
    if name == "cake" and item.endswith("candle") and block.get("bites", "0") == "0":
        return Use({spot.cell: renamed(block, f"{item}_cake")}, True)
    if name == "note_block" and side == "down" and item.endswith(("_head", "_skull")):
        return None
    state = _clicked_state(block, heading)
    if not state:
        return None
    cells = [spot.cell, *([beside(spot.cell, half)] if (half := other_half(block)) else [])]
    return Use({cell: level.block_at(cell).with_properties(**state) for cell in cells})


def use_item(level: Level, item: str, turtle: Cell, heading: str, side: str) -> Use | None:
    """For an item that is no block."""
    item = item.removeprefix("minecraft:")
    for attempt in tries(turtle, side):
        clicked = level.block_at(attempt.cell)
        if clicked.is_air or (is_replaceable(clicked) and not attempt.is_first):
            continue
        if item == "bucket":
            use = _scoop(level, attempt)
        elif item in ("water_bucket", "lava_bucket"):
            use = _pour(level, attempt, Fluid(item.removesuffix("_bucket"), 0))
        else:
            use = _tool(level, attempt, item)
        if use:
            return use
    return None


def plant_in(pot: Block) -> str:
    """The item, by its short name."""
    return short_name(pot).removeprefix("potted_").replace("azalea_bush", "azalea")


def _clicked_state(block: Block, heading: str) -> dict[str, str]:
    def cycled(key: str, *values: str) -> dict[str, str]:
        now = values.index(block.get(key)) if block.get(key) in values else 0
        return {key: values[(now + 1) % len(values)]}

    name, shape = short_name(block), kind_of(block).shape
    if shape in ("door", "trapdoor", "gate") and name not in ("iron_door", "iron_trapdoor"):
        state = cycled("open", "false", "true")
        is_met_from_behind = shape == "gate" and block.get("facing") == OPPOSITE[heading]
        return state | (
            {"facing": heading} if is_met_from_behind and state["open"] == "true" else {}
        )
    match name:
        case "lever":
            return cycled("powered", "false", "true")
        case "repeater":
            return cycled("delay", *"1234")
        case "comparator":
            return cycled("mode", "compare", "subtract")
        case "daylight_detector":
            return cycled("inverted", "false", "true")
        case "note_block":
            return cycled("note", *map(str, range(25)))
    return {}


def _cauldron(cell: Cell, cauldron: Block, item: str) -> Use | None:
    if item in ("water_bucket", "lava_bucket", "powder_snow_bucket"):
        depth = {} if item == "lava_bucket" else {"level": "3"}
        return Use({cell: Block.of(item.replace("bucket", "cauldron"), **depth)}, True, "bucket")
    name = short_name(cauldron)
    if item == "bucket" and name != "cauldron" and cauldron.get("level", "3") == "3":
        return Use({cell: Block.of("cauldron")}, True, name.replace("cauldron", "bucket"))
    return None


def _scoop(level: Level, attempt: Try) -> Use | None:
    cell = ray(level, attempt, stops_at_sources=True)
    block = level.block_at(cell) if cell else AIR
    if cell and block.get("waterlogged") == "true":
        return Use({cell: block.with_properties(waterlogged="false")}, True, "water_bucket")
    if cell and is_liquid(block) and (fluid := fluid_of(block)):
        return Use({cell: AIR}, True, f"{fluid.name}_bucket")
    return None


def _pour(level: Level, attempt: Try, fluid: Fluid) -> Use | None:
    """Water goes into the block that the gaze meets if that can hold it, else in front of it."""
    hit = ray(level, attempt, stops_at_sources=False)
    if not hit:
        return None
    is_water = fluid.name == "water"
    is_vessel = is_water and can_be_waterlogged(level.block_at(hit))
    cell = hit if is_vessel else beside(hit, attempt.face)
    block = level.block_at(cell)
    if is_water and can_be_waterlogged(block):
        filled = waterlogged(block)
    elif is_replaceable(block) or not shape_of(block).solid:
        filled = block if is_water and holds_water(block) and not is_liquid(block) else fluid.block
    else:
        return None
    return Use({} if is_water and level.is_nether else {cell: filled}, True, "bucket")


def _tool(level: Level, attempt: Try, item: str) -> Use | None:
    spot = level.spot(attempt.cell)
    block, name = spot.block, short_name(spot.block)
    is_bare = attempt.face != "down" and spot["up"].is_air
    is_lit = block.get("lit") == "true"
    if item.endswith("_shovel") and is_bare and name in _PATH_FROM:
        return Use({spot.cell: Block.of("dirt_path")})
    if item.endswith("_shovel") and attempt.face != "down" and name.endswith("campfire") and is_lit:
        return Use({spot.cell: block.with_properties(lit="false")})
    if item.endswith("_hoe") and name in _TILLED and (is_bare or name == "rooted_dirt"):
        return Use({spot.cell: renamed(block, _TILLED[name])})
    if item.endswith("_axe") and _BARKED.fullmatch(name):
        return Use({spot.cell: renamed(block, f"stripped_{name}")})
    if item == "ender_eye" and name == "end_portal_frame" and block.get("eye") != "true":
        return Use({spot.cell: block.with_properties(eye="true")}, True)
    if item != "flint_and_steel":
        return None
    if name.endswith(("campfire", "candle", "candle_cake")) and not (is_lit or holds_water(block)):
        return Use({spot.cell: block.with_properties(lit="true")})
    fire = spot.step(attempt.face)
    is_fed = fire.is_sturdy("down") or any(is_flammable(fire[side]) for side in STEPS)
    is_soul = fire["down"].name in ("minecraft:soul_sand", "minecraft:soul_soil")
    flame = Block.of("soul_fire" if is_soul else "fire")
    return Use({fire.cell: flame}) if fire.block.is_air and (is_fed or is_soul) else None
