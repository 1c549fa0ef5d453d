"""The datapack that lets a turtle right-click doors, pots and redstone parts."""

import json

WORKS_IN = (
    "The datapack works with CC:Tweaked 1.104 or later on Minecraft 1.19.4 to 1.20.6, and with "
    "1.101.4 on 1.19.2. On Minecraft 1.21 use 1.115.1 or later; it is broken in 1.114.0."
)
_USABLE = (
    *("#minecraft:doors", "#minecraft:trapdoors", "#minecraft:fence_gates"),
    *("minecraft:flower_pot", "minecraft:cake", "minecraft:lever", "minecraft:repeater"),
    *("minecraft:comparator", "minecraft:note_block", "minecraft:daylight_detector"),
)
_FIRST_FORMAT, _FORMAT, _LAST_FORMAT = 10, 15, 999  # those of 1.19.2 and 1.20.1, and any later


def datapack_files() -> dict[str, str]:
    """The text of each file, by its path in the datapack's folder."""
    pack = {
        "description": "turtlegp: turtles can open doors, fill pots and set redstone",
        "pack_format": _FORMAT,
        "supported_formats": [_FIRST_FORMAT, _LAST_FORMAT],
        "min_format": _FIRST_FORMAT,
        "max_format": _LAST_FORMAT,
    }
    tag = json.dumps({"replace": False, "values": _USABLE}, indent=2) + "\n"
    return {
        "pack.mcmeta": json.dumps({"pack": pack}, indent=2) + "\n",
        # Minecraft 1.21 renamed the folder.
        "data/computercraft/tags/blocks/turtle_can_use.json": tag,
        "data/computercraft/tags/block/turtle_can_use.json": tag,
    }
