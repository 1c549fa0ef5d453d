"""When two blocks count as the same. What the game derives or changes by itself does not count."""

from turtlegp.game.families import Names, Rule, family_of, remembered
from turtlegp.game.geometry import FACE_NAMES
from turtlegp.structures.block import Block

_FROM_NEIGHBOURS = (
    "shape in_wall distance persistent snowy instrument attached thickness "
    "bottom signal_fire drag tip side_chain"
)
_FROM_REDSTONE = "powered power lit triggered enabled locked extended disarmed crafting"
_FROM_TIME = (
    "age stage moisture hatch leaves berries tilt occupied sculk_sensor_phase shrieking bloom "
    "hydration creaking_heart_state trial_spawner_state vault_state potent_sulfur_state"
)
_DERIVED = frozenset((*f"{_FROM_NEIGHBOURS} {_FROM_REDSTONE} {_FROM_TIME}".split(), *FACE_NAMES))
_ALSO_DERIVED = {"open": Names("barrel")}
_NOT_DERIVED = {
    "powered": Names("lever"),
    "lit": Names("*candle *candle_cake *campfire"),
    "shape": Names("rail *_rail"),
}

_VALUES_WHEN_PLACED = {
    **dict.fromkeys(("layers", "candles", "eggs", "pickles", "delay"), "1"),
    **dict.fromkeys(("flower_amount", "segment_amount"), "1"),
    **dict.fromkeys(("open", "lit", "powered", "inverted", "eye", "cracked"), "false"),
    **{"waterlogged": "false", "hinge": "left"},
}
_BLANK_VALUES = ("false", "0", "none", "single")

# These turn into each other as neighbours come and go.
_GROWTH_FORMS = {
    f"minecraft:{form}": f"minecraft:{plant}"
    for form, plant in {
        "weeping_vines_plant": "weeping_vines",
        "twisting_vines_plant": "twisting_vines",
        "cave_vines_plant": "cave_vines",
        "big_dripleaf_stem": "big_dripleaf",
        "bamboo_sapling": "bamboo",
        "kelp_plant": "kelp",
        "bubble_column": "water",
    }.items()
}


_LIQUIDS = Names("water lava")
_SPREADS_TO_DIRT = Names("grass_block mycelium")
_SETTINGS = {
    "minecraft:lever": ("powered", ("false", "true")),
    "minecraft:repeater": ("delay", tuple("1234")),
    "minecraft:comparator": ("mode", ("compare", "subtract")),
    "minecraft:daylight_detector": ("inverted", ("false", "true")),
    "minecraft:note_block": ("note", tuple(map(str, range(25)))),
}


def by_hand(block: Block) -> tuple[str, tuple[str, ...]] | None:
    """The property that a right click steps through, and its values from the first on."""
    opens = block.name.endswith(("_door", "_trapdoor", "_fence_gate"))
    if opens and not block.name.startswith("minecraft:iron_"):
        return "open", ("false", "true")
    return _SETTINGS.get(block.name)


def without(block: Block, *keys: str) -> Block:
    """As a target, a block is right with any value of a property that it does not name."""
    return Block(block.name, tuple(pair for pair in block.properties if pair[0] not in keys))


def grown_from(name: str) -> str:
    """The id of the plant that this block is a part of; most often the id itself."""
    return _GROWTH_FORMS.get(name, name)


def is_derived(block: Block, key: str) -> bool:
    if key in FACE_NAMES and family_of(block).rule is Rule.VINE:
        return False
    if block.name in _NOT_DERIVED.get(key, ()):
        return False
    return key in _DERIVED or block.name in _ALSO_DERIVED.get(key, ())


def value_when_placed(block: Block, key: str) -> str | None:
    """The value of a property that no click decides, or None if that is not known."""
    if key == "lit" and block.name.endswith("campfire"):
        return "true"
    if key == "mode" and block.name == "minecraft:comparator":
        return "compare"
    value = block.get(key)
    return _VALUES_WHEN_PLACED.get(key, value if value in _BLANK_VALUES else None)


def same_block(wanted: Block, found: Block) -> bool:
    """Whether the ids agree, whatever the states."""
    if wanted.name == "minecraft:dirt" and found.name in _SPREADS_TO_DIRT:
        return True
    return grown_from(wanted.name) == grown_from(found.name) or (wanted.is_air and found.is_air)


@remembered
def same_state(wanted: Block, found: Block) -> bool:
    """Whether `found` is the wanted block, with every property that `wanted` names."""
    if wanted.name == found.name and wanted.name in _LIQUIDS:
        # How deep it runs follows from where the sources are.
        return (wanted.get("level", "0") == "0") == (found.get("level", "0") == "0")
    return same_block(wanted, found) and all(
        is_derived(wanted, key)
        or _plainly(value) == _plainly(found.get(key) or value_when_placed(wanted, key))
        for key, value in wanted.properties
    )


def _plainly(value: str | None) -> str | None:
    # A bell reaches for a second wall by itself.
    return "single_wall" if value == "double_wall" else value
