"""CC:Tweaked's turtles in a save, and the storage beside them."""

import heapq
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from turtlegp.errors import InputError
from turtlegp.structures.block import Block, block_id
from turtlegp.structures.formats import fields
from turtlegp.structures.formats.limits import Damaged, TooLarge
from turtlegp.structures.formats.nbt import Compound
from turtlegp.structures.saves import region
from turtlegp.structures.saves.save import Save
from turtlegp.structures.structure import Cell

# A turtle that was just put down is in a chunk that was just saved, so a search starts with those.
SEARCHED_CHUNKS = 20_000
_TURTLE = "computercraft:turtle_"
_STORAGE = re.compile(r"(?<!ender_)chest$|barrel$|shulker_box$|crate$|item_vault$")
_STEPS = {"east": (1, 0), "south": (0, 1), "west": (-1, 0), "north": (0, -1)}


@dataclass(frozen=True)
class SavedTurtle:
    cell: Cell
    facing: str  # east, south, west or north
    dimension: str
    id: int | None  # it has none until it is first switched on
    label: str | None
    fuel: int
    is_advanced: bool
    upgrades: tuple[str, ...]  # such as minecraft:diamond_pickaxe
    items: Mapping[str, int]

    @property
    def at(self) -> str:
        """As --at takes it."""
        return ",".join(map(str, (*self.cell, self.facing)))


@dataclass(frozen=True)
class SavedStorage:
    cell: Cell
    block: Block
    items: Mapping[str, int]  # of both halves of a double chest


def find_turtles(save: Save) -> Iterator[SavedTurtle]:
    """The most recently saved first, in every dimension unless one was chosen."""
    dimensions = [save.dimension] if save.is_dimension_chosen else save.regions
    chunks = (
        (when, dimension, position)
        for dimension in dimensions
        for when, position in region.saved_chunks(save.regions[dimension])
    )
    for _, dimension, position in heapq.nlargest(SEARCHED_CHUNKS, chunks):
        if _may_hold_turtle(save, dimension, position):
            there = save.in_dimension(dimension)
            with suppress(InputError):  # a damaged chunk far from the build does no harm
                chunk = there.chunk(position)
                for cell, tags in chunk.block_entities.items() if chunk else ():
                    is_turtle = fields.optional(tags, "id", str).startswith(_TURTLE)
                    if is_turtle and (turtle := turtle_at(there, cell)):
                        yield turtle


def _may_hold_turtle(save: Save, dimension: str, position: region.ChunkPosition) -> bool:
    try:
        return _TURTLE.encode() in (region.chunk_bytes(save.regions[dimension], position) or b"")
    except (Damaged, TooLarge):
        return False


def turtle_at(save: Save, cell: Cell) -> SavedTurtle | None:
    block, tags = _look(save, cell)
    if not block.name.startswith(_TURTLE):
        return None
    number = tags.get("ComputerId")
    upgrades = (tags.get(side) for side in ("LeftUpgrade", "RightUpgrade"))
    names = (u.get("id") if isinstance(u, dict) else u for u in upgrades)  # compounds from 1.20.5
    return SavedTurtle(
        cell,
        block.get("facing") if block.get("facing") in _STEPS else "north",
        save.dimension,
        int(number) if isinstance(number, int) else None,
        str(fields.optional(tags, "Label", str)) or None,
        int(fields.optional(tags, "Fuel", int)),
        block.name.endswith("advanced"),
        tuple(str(name) for name in names if isinstance(name, str)),
        _items(tags.get("Items")),
    )


def storage_at(save: Save, cell: Cell) -> SavedStorage | None:
    block, tags = _look(save, cell)
    if not _STORAGE.search(block.name):
        return None
    items = _items(tags)
    if block.get("type") in ("left", "right") and block.get("facing") in _STEPS:
        dx, dz = _STEPS[block.get("facing")]
        side = 1 if block.get("type") == "left" else -1  # a left half has the other clockwise
        other, other_tags = _look(save, (cell[0] - side * dz, cell[1], cell[2] + side * dx))
        if other.name == block.name:
            items += _items(other_tags)
    return SavedStorage(cell, block, items)


def _look(save: Save, cell: Cell) -> tuple[Block, Compound]:
    chunk = save.chunk((cell[0] >> 4, cell[2] >> 4))
    block = save.cut(cell, cell, ungenerated=Block.of("void_air"))[0, 0, 0]
    return block, chunk.block_entities.get(cell, {}) if chunk else {}


def _items(value: Any) -> Counter[str]:
    """The stacks at any depth, since mods nest their lists, but not what a stack itself holds."""
    if isinstance(value, dict):
        name, count = value.get("id"), value.get("Count", value.get("count"))
        if isinstance(name, str) and (isinstance(count, int) or "Slot" in value):
            count = int(count) if isinstance(count, int) else 1
            return Counter({block_id(name): count}) if count > 0 else Counter()
        value = list(value.values())
    return sum(map(_items, value), Counter()) if isinstance(value, list) else Counter()
