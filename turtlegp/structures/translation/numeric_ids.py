"""The numeric block ids and 4-bit data values of Java 1.12 and earlier, as 1.12 block states.

minecraft-data has the ids, but not 1.12's states: those are from the game's own debug world, and
benchmarks/block_names.py checks their modern forms against minecraft-data.
"""

from collections.abc import Sequence
from pathlib import Path

from turtlegp.structures.block import Block
from turtlegp.structures.catalogue import expand, table_lines
from turtlegp.structures.translation.flattening import VARIANTS
from turtlegp.structures.translation.old_names import (
    COLOURS,
    DOOR_FACINGS,
    FOUR_FACINGS,
    MUSHROOM_PARTS,
    RAIL_SHAPES,
    SIX_FACINGS,
    STAIR_FACINGS,
    VINE_SIDES,
)

_LATER_WOODS = "{spruce,birch,jungle,acacia,dark_oak}"
_EVERY_COLOUR = "{" + ",".join(COLOURS) + "}"
NAMES_BY_ID = {
    int(number): name
    for number, name in map(str.split, table_lines(Path(__file__).with_name("old_ids.txt")))
}

# A property, the bits of the data value that hold it, and the value that each number stands for.
_Field = tuple[str, int, Sequence[str]]


def _flag(key: str, bit: int, off: str = "false", on: str = "true") -> _Field:
    return key, bit, (off, on)


def _count(key: str, bits: int = 15, first: int = 0) -> _Field:
    return key, bits, [str(first + number) for number in range(16)]


_AIMED = ("facing", 7, SIX_FACINGS)
_ON_WALL = ("facing", 7, ["north", "north", *SIX_FACINGS[2:]])
_TURNED = ("facing", 3, FOUR_FACINGS)
_ATTACHED = expand("east west south north")
_AXIS = ("axis", 12, ["y", "x", "z", "none"])
_POWERED = _flag("powered", 8)

_FIELDS_BY_NAMES: dict[str, list[_Field]] = {
    "wool carpet concrete{,_powder} stained_{glass,glass_pane,hardened_clay}": [
        ("color", 15, COLOURS)
    ],
    "{oak,stone,brick,stone_brick,nether_brick,quartz,purpur,{,red_}sandstone}_stairs "
    f"{_LATER_WOODS}_stairs": [("facing", 3, STAIR_FACINGS), _flag("half", 4, "bottom", "top")],
    "{stone,wooden,purpur}_slab stone_slab2": [_flag("half", 8, "bottom", "top")],
    "double_stone_slab{,2}": [_flag("seamless", 8)],
    "log log2 hay_block bone_block purpur_pillar": [_AXIS],
    "leaves leaves2": [_flag("decayable", 4, "true", "false")],
    "sapling": [_count("stage", 8)],
    "{,iron_}trapdoor": [
        ("facing", 3, SIX_FACINGS[2:]),
        _flag("open", 4),
        _flag("half", 8, "bottom", "top"),
    ],
    f"fence_gate {_LATER_WOODS}_fence_gate": [_TURNED, _flag("open", 4), _POWERED],
    "bed": [_TURNED, _flag("occupied", 4), _flag("part", 8, "foot", "head")],
    "double_plant": [_flag("half", 8, "lower", "upper")],
    "{,trapped_,ender_}chest {,lit_}furnace ladder wall_{sign,banner}": [_ON_WALL],
    "standing_{sign,banner}": [_count("rotation")],
    f"{{,lit_}}pumpkin anvil {_EVERY_COLOUR}_glazed_terracotta": [_TURNED],
    f"skull end_rod {_EVERY_COLOUR}_shulker_box": [_AIMED],
    "torch {,unlit_}redstone_torch": [("facing", 7, ["up", *_ATTACHED, "up"])],
    "{stone,wooden}_button": [("facing", 7, ["down", *_ATTACHED, "up", "up", "up"]), _POWERED],
    "lever": [("facing", 7, ["down_x", *_ATTACHED, "up_z", "up_x", "down_z"]), _POWERED],
    "{stone,wooden}_pressure_plate": [_flag("powered", 1)],
    "rail": [("shape", 15, RAIL_SHAPES)],
    "{golden,detector,activator}_rail": [("shape", 7, RAIL_SHAPES), _POWERED],
    "dispenser dropper": [_AIMED, _flag("triggered", 8)],
    "{,sticky_}piston": [_AIMED, _flag("extended", 8)],
    "piston_{head,extension}": [_AIMED, _flag("type", 8, "normal", "sticky")],
    "{,repeating_,chain_}command_block": [_AIMED, _flag("conditional", 8)],
    "observer": [_AIMED, _POWERED],
    "hopper": [_AIMED, _flag("enabled", 8, "true", "false")],
    "{un,}powered_repeater": [_TURNED, _count("delay", 12, first=1)],
    "{un,}powered_comparator": [_TURNED, _flag("mode", 4, "compare", "subtract"), _POWERED],
    "tripwire_hook": [_TURNED, _flag("attached", 4), _POWERED],
    "tripwire": [_flag("powered", 1), _flag("attached", 4), _flag("disarmed", 8)],
    "redstone_wire {light,heavy}_weighted_pressure_plate daylight_detector{,_inverted}": [
        _count("power")
    ],
    "{flowing_,}{water,lava} cauldron": [_count("level")],
    "fire wheat carrots potatoes beetroots cactus reeds nether_wart {pumpkin,melon}_stem "
    "chorus_flower frosted_ice": [_count("age")],
    "cocoa": [_TURNED, _count("age", 12)],
    "farmland": [_count("moisture", 7)],
    "snow_layer": [_count("layers", 7, first=1)],
    "cake": [_count("bites")],
    "jukebox": [_flag("has_record", 1)],
    "portal": [("axis", 3, ["x", "x", "z"])],
    "end_portal_frame": [_TURNED, _flag("eye", 4)],
    "vine": [_flag(side, 1 << bit) for bit, side in enumerate(VINE_SIDES)],
    "brewing_stand": [_flag(f"has_bottle_{slot}", 1 << slot) for slot in range(3)],
    "{brown,red}_mushroom_block": [("variant", 15, MUSHROOM_PARTS)],
    "structure_block": [("mode", 3, expand("save load corner data"))],
    "flower_pot": [
        (
            "contents",
            15,
            expand(
                "empty rose dandelion {oak,spruce,birch,jungle}_sapling mushroom_{red,brown} "
                "cactus dead_bush fern {acacia,dark_oak}_sapling"
            ),
        )
    ],
}
_FIELDS = {name: fields for names, fields in _FIELDS_BY_NAMES.items() for name in expand(names)}
_VARIANT_BITS = {"red_flower": 15, "anvil": 12} | dict.fromkeys(expand("{log,leaves}{,2}"), 3)
# WorldEdit's table also reads a lying quartz pillar that is numbered like a log.
_ALIASES = {("quartz_block", 6): 3, ("quartz_block", 10): 4}
# A door spreads its state over both halves.
_LOWER_DOOR: list[_Field] = [("facing", 3, DOOR_FACINGS), _flag("open", 4)]
_UPPER_DOOR = [_flag("hinge", 1, "left", "right"), _flag("powered", 2)]


def state_of(name: str, data: int) -> Block:
    """The 1.12 block `name` with this data value. As in the game, unused values mean the first."""
    data = _ALIASES.get((name, data), data)
    fields = list(_FIELDS.get(name, ()))
    if name.endswith("_door"):
        fields = [*(_UPPER_DOOR if data & 8 else _LOWER_DOOR), _flag("half", 8, "lower", "upper")]
    if variants := VARIANTS.get(name.removeprefix("double_") if "slab" in name else name):
        fields.append((variants[0], _VARIANT_BITS.get(name, 7), list(variants[1])))
    state = {}
    for key, bits, values in fields:
        number = (data & bits) // (bits & -bits)
        state[key] = values[number if number < len(values) else 0]
    return Block.of(name, **state)
