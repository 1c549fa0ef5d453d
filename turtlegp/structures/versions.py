"""Bring a structure's block names and states to one release of Java Edition."""

from dataclasses import replace
from functools import lru_cache

from turtlegp.structures.block import Block, block_id
from turtlegp.structures.catalogue import (
    NEWEST_LISTED,
    OLDEST_LISTED,
    is_vanilla_id,
    release_for,
    vanilla_blocks,
)
from turtlegp.structures.releases import (
    DEFAULT_RELEASE,
    Release,
    data_version_of,
    parse_release,
    release_name,
)
from turtlegp.structures.structure import Structure

_NEW_NAMES = {
    block_id(old): block_id(new)
    for old, new in {
        "sign": "oak_sign",
        "wall_sign": "oak_wall_sign",
        "grass_path": "dirt_path",
        "grass": "short_grass",
        "chain": "iron_chain",
    }.items()
}
_OLD_NAMES = {new: old for old, new in _NEW_NAMES.items()}

# 1.14 gave the name stone_slab to a new block, and called the old one smooth_stone_slab.
_STONE_SLAB, _SMOOTH_STONE_SLAB = block_id("stone_slab"), block_id("smooth_stone_slab")
_STONE_SLAB_RENAMED: Release = (1, 14, 0)
_STONE_SLAB_RENAMED_DATA_VERSION = 1802
_WALL_HEIGHTS: Release = (1, 16, 0)
_CAULDRONS_SPLIT: Release = (1, 17, 0)
_CAULDRON = block_id("cauldron")
_SIDES = ("north", "south", "west", "east")


def to_game_version(structure: Structure, version: str) -> Structure:
    """Blocks that the release lacks stay as they are: `why_absent` tells which."""
    release = parse_release(version)
    palette = list(structure.palette)
    if release >= _STONE_SLAB_RENAMED and _has_old_stone_slabs(structure):
        palette = [
            replace(b, name=_SMOOTH_STONE_SLAB) if b.name == _STONE_SLAB else b for b in palette
        ]
    palette = [block_in(block, release) for block in palette]
    notes = tuple(
        dict.fromkeys(
            f"{old.name} is {new.name} in {release_name(release)}."
            for old, new in zip(structure.palette, palette, strict=True)
            if old.name != new.name
        )
    )
    converted = structure.with_cells(structure.cells, palette)
    return replace(converted, data_version=data_version_of(release), notes=structure.notes + notes)


def block_in(block: Block, release: Release) -> Block:
    """The same block as `release` writes it."""
    known = vanilla_blocks()
    if block.name not in known:
        return block
    name, properties = newest_name(block.name), dict(block.properties)
    if name in _OLD_NAMES and release < known[name].since:
        name = _OLD_NAMES[name]
    elif name == _SMOOTH_STONE_SLAB and release < _STONE_SLAB_RENAMED:
        name = _STONE_SLAB
    elif name.endswith("_wall"):
        heights = {"true": "low", "false": "none"}
        if release < _WALL_HEIGHTS:
            heights = {"low": "true", "tall": "true", "none": "false"}
        properties |= {k: heights.get(v, v) for k, v in properties.items() if k in _SIDES}
    elif name == "minecraft:water_cauldron" and release < _CAULDRONS_SPLIT:
        name, properties = _CAULDRON, {"level": "1"} | properties
    elif name == _CAULDRON and release >= _CAULDRONS_SPLIT:
        if properties.get("level", "0") == "0":
            properties = {}
        else:
            name = "minecraft:water_cauldron"
    too_new = {key for key, added in known[name].properties.items() if added.since > release}
    return Block.of(name, **{k: v for k, v in properties.items() if k not in too_new})


def named_as_in(structure: Structure, model: Structure) -> Structure:
    """The structure with each block that `model` has under another release's name renamed."""
    names = {block.name for block in model.palette}
    if not _has_old_stone_slabs(model):
        names.discard(_STONE_SLAB)
    if not any(block.name == _CAULDRON and block.get("level") for block in model.palette):
        names.discard(_CAULDRON)  # from 1.17 that is only an empty one

    def renamed(block: Block) -> Block:
        if block.name in names:
            return block
        spellings = (block_in(block, release) for release in (OLDEST_LISTED, NEWEST_LISTED))
        return next((other for other in spellings if other.name in names), block)

    return structure.with_cells(structure.cells, [renamed(block) for block in structure.palette])


@lru_cache(4096)
def default_state(name: str) -> Block | None:
    """As the newest game has it; None for a block that is not the game's own."""
    if not (known := vanilla_blocks().get(name)):
        return None
    state = {key: added.values[0] for key, added in known.properties.items()}
    if "rotation" in state and name.endswith(("sign", "banner")):
        state["rotation"] = "8"  # the table has the default of 1.20.1
    return Block(name) if name == _CAULDRON else Block.of(name, **state)


def newest_name(name: str) -> str:
    return _NEW_NAMES.get(name, name)


def why_absent(name: str, release: Release) -> str | None:
    """Why `release` lacks this block; None if it has it, or if a mod may."""
    if not is_vanilla_id(name):
        return None
    if known := vanilla_blocks().get(name):
        if known.since <= release:
            return None
        return f"Minecraft {release_name(release)} lacks it: it came in {release_name(known.since)}"
    if release > NEWEST_LISTED:
        return None
    return f"Minecraft {release_name(release)} has no such block"


def version_advice(structure: Structure) -> list[str]:
    """What a player who names no release should know about the structure's block names."""
    known = vanilla_blocks()
    changes = []
    for name in dict.fromkeys(block.name for block in structure.palette):
        if newest_name(name) in _OLD_NAMES:
            new = newest_name(name)
            since, other = release_name(known[new].since), _OLD_NAMES.get(name, new)
            changes.append(f"{name} is {other} {'before' if name == new else 'from'} {since}")
        elif name == _STONE_SLAB and _has_old_stone_slabs(structure):
            changes.append(f"{name} is {_SMOOTH_STONE_SLAB} from 1.14")
    newest = release_for(block for block in structure.palette if block.name not in _OLD_NAMES)
    if newest > DEFAULT_RELEASE:
        changes.append(f"some blocks need {release_name(newest)} or later")
    if not changes:
        return []
    listed = "; ".join(changes).replace("minecraft:", "")
    return [f"For a real turtle, name your Minecraft with --game-version: {listed}."]


def _has_old_stone_slabs(structure: Structure) -> bool:
    version = structure.data_version
    return version is not None and version < _STONE_SLAB_RENAMED_DATA_VERSION
