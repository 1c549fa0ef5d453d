"""Blocks that no turtle can place, and what stands in for them."""

import re
from typing import NamedTuple

from turtlegp.game.caveat import Note
from turtlegp.game.families import VANILLA, Names, remembered
from turtlegp.game.traits import DIRT
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.catalogue import UNMAPPED


class Substitute(NamedTuple):
    block: Block  # air if nothing stands in
    reason: str

    @property
    def note(self) -> Note:
        return "not_placed" if self.block.is_air else "other_block", self.reason


WITH_DATAPACK = "only with --datapack"
_LEFT_OUT = tuple(
    (Names(patterns), reason)
    for patterns, reason in (
        ("nether_portal end_portal end_gateway", "portals have no item"),
        ("piston_head moving_piston", "it appears only when a piston extends"),
        (
            "*command_block structure_block jigsaw light test_block test_instance_block",
            "it is an operator's tool",
        ),
        ("chorus_plant chorus_flower", "a chorus plant has to grow"),
    )
)
_STAND_INS = tuple(
    (Names(patterns), Block.of(name), reason)
    for patterns, name, reason in (
        ("potted_*", "flower_pot", f"a turtle can fill a pot {WITH_DATAPACK}"),
        ("*candle_cake", "cake", f"a turtle can put a candle on a cake {WITH_DATAPACK}"),
        ("frosted_ice", "ice", "frosted ice has no item"),
        ("attached_melon_stem", "melon_stem", "a stem bends only once it bears fruit"),
        ("attached_pumpkin_stem", "pumpkin_stem", "a stem bends only once it bears fruit"),
    )
)
_ID = re.compile(r"[a-z0-9_.-]+:[a-z0-9_./-]+")
# No file says which of a mod's blocks have no item. These are parts that something else makes.
_NO_ITEM = re.compile(
    r"create:(belt|.*piston_head|water_wheel_structure|powered_shaft|fake_track|minecart_anchor"
    r"|(glass|encased)_fluid_pipe|lit_blaze_burner|.*_bogey|steam_whistle_extension"
    r"|crushing_wheel_controller|.*_belt_funnel|metal_girder_encased_shaft)"
    r"|.*:(potted_.*|.*_potted_.*|.*candle_cake.*)"
)
SMOTHERED_PATH = Substitute(DIRT, "it turns to dirt under the block above it")
_SHORT_GRASS_DATA_VERSION = 3698  # 1.20.3
_FIRM_RELATIVES = {
    "sand": "sandstone",
    "suspicious_sand": "sandstone",
    "red_sand": "red_sandstone",
    "gravel": "andesite",
    "suspicious_gravel": "andesite",
}


@remembered
def substitute_for(block: Block, datapack: bool = False) -> Substitute | None:
    """None if the block itself can be placed."""
    if reason := UNMAPPED.get(block.name.partition(":")[0]):
        return Substitute(AIR, reason)
    if not _ID.fullmatch(block.name):
        return Substitute(AIR, "no game has a block of that id")
    if not block.name.startswith(VANILLA):
        is_liquid = [key for key, _ in block.properties] == ["level"]
        has_no_item = is_liquid or _NO_ITEM.fullmatch(block.name)
        return Substitute(AIR, "no item places it") if has_no_item else None
    for names, reason in _LEFT_OUT:
        if block.name in names:
            return Substitute(AIR, reason)
    for names, stand_in, reason in _STAND_INS:
        if block.name in names and not (datapack and WITH_DATAPACK in reason):
            return standing_in(stand_in, reason)
    if block.name == "minecraft:tall_seagrass":
        short = "water" if block.get("half") == "upper" else "seagrass"
        return standing_in(Block.of(short), "tall seagrass has to grow")
    if block.name == "minecraft:mangrove_propagule" and block.get("hanging") == "true":
        return Substitute(AIR, "a hanging propagule has to grow")
    return None


def substitute_in_mid_air(block: Block) -> Substitute | None:
    """For sand and its like with nothing beneath: a block that looks alike and does not fall."""
    name = block.name.removeprefix(VANILLA)
    relative = _FIRM_RELATIVES.get(name, name.removesuffix("_powder"))
    return standing_in(Block.of(relative), "it would fall") if relative != name else None


def substitute_for_lone_half(block: Block, data_version: int | None) -> Substitute:
    reason = "its other half is missing"
    is_renamed = (data_version or 0) >= _SHORT_GRASS_DATA_VERSION
    short_forms = {"tall_grass": "short_grass" if is_renamed else "grass", "large_fern": "fern"}
    short = short_forms.get(block.name.removeprefix(VANILLA))
    if short and block.get("half") == "lower":
        return standing_in(Block.of(short), reason)
    return Substitute(AIR, reason)


def standing_in(block: Block, reason: str) -> Substitute:
    return Substitute(block, f"{reason}; {block.name.removeprefix(VANILLA)} stands in")
