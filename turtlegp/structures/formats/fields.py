"""Typed access to parsed NBT. Writers disagree on the types of numbers, so any will do."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from turtlegp.errors import InputError
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.formats.limits import Damaged, check_palette_length
from turtlegp.structures.formats.nbt import Compound
from turtlegp.structures.structure import Cell
from turtlegp.structures.versions import default_state

_MAX_STATE_TEXT = 1000
# FastAsyncWorldEdit's name for a cell that the selection left out.
_UNSET = "minecraft:__reserved__"
# Of a block's name and its properties: in Java Edition, in Java from 26.3, and in Bedrock.
_STATE_KEYS = (("Name", "Properties"), ("id", "properties"), ("name", "states"))


def required(tags: Compound, name: str, kind: type) -> Any:
    value = tags.get(name)
    if not isinstance(value, kind):
        raise Damaged(f"its {name} tag is {'missing' if value is None else 'of the wrong type'}")
    return value


def optional(tags: Compound, name: str, kind: type) -> Any:
    """The tag if it is there and of that kind, else the kind's empty value."""
    value = tags.get(name)
    return value if isinstance(value, kind) else kind()


def compounds(tags: Compound, *names: str) -> list[Compound]:
    """The compounds in whichever of these optional lists are there."""
    return [item for name in names for item in optional(tags, name, list) if isinstance(item, dict)]


def integers(value: Any, name: str) -> np.ndarray:
    """An array tag or a list of whole numbers as a plain array."""
    if not isinstance(value, np.ndarray) or value.dtype.kind != "i":
        raise Damaged(f"its {name} tag is {'missing' if value is None else 'of the wrong type'}")
    return np.asarray(value)


def unsigned_bytes(tags: Compound, name: str) -> np.ndarray:
    values = integers(tags.get(name), name)
    if values.itemsize != 1:
        raise Damaged(f"its {name} tag is of the wrong type")
    return values.view(np.uint8)


def as_triple(value: Any) -> Cell | None:
    """Three numbers, given as a list, an array or a compound with x, y and z."""
    if isinstance(value, dict):
        value = [value.get(axis) for axis in "xyz"]
    elif isinstance(value, np.ndarray) and len(value) == 3:
        value = value.tolist()
    if isinstance(value, list) and len(value) == 3 and all(isinstance(n, int) for n in value):
        return int(value[0]), int(value[1]), int(value[2])
    return None


def triple(tags: Compound, name: str) -> Cell:
    if (value := as_triple(tags.get(name))) is None:
        raise Damaged(f"its {name} tag is missing or not three whole numbers")
    return value


def width_height_length(tags: Compound) -> list[int]:
    """The size of a Sponge or MCEdit file, whose shorts are unsigned."""
    sides = [required(tags, name, int) for name in ("Width", "Height", "Length")]
    return [side.as_unsigned if side.bits <= 16 else side for side in sides]


def data_version(tags: Compound, name: str = "DataVersion") -> int | None:
    version = int(optional(tags, name, int))
    return version if 0 < version < 1 << 31 else None


@lru_cache(4096)  # the sections of a save repeat a few states
def block_from_text(text: str) -> Block:
    # Some scripts leave the block entity's data, in braces, on the end of the state.
    state = text.partition("{")[0]
    try:
        block = Block.parse(state)
    except InputError:
        block = None
    if block is None or len(state) > _MAX_STATE_TEXT:
        raise Damaged(f"{text[:60]!r} in its palette is not a block")
    return AIR if block.name == _UNSET else block.with_properties()


def palette_of(entries: Sequence[Any]) -> list[Block]:
    """The blocks of a list of compounds, each with a name and optional properties."""
    check_palette_length(len(entries))
    return [block_from_text(_state_text(entry)) for entry in entries]


def _state_text(entry: Any) -> str:
    # A list that mixes bare names with compounds wraps each name under an empty key.
    entry = entry.get("", entry) if isinstance(entry, dict) else entry
    if isinstance(entry, str):  # from 26.3, a block in its default state
        return str(default_state(entry) or entry)
    if not isinstance(entry, dict):
        raise Damaged("its palette holds something other than blocks")
    name, state = next((keys for keys in _STATE_KEYS if keys[0] in entry), _STATE_KEYS[0])
    text = required(entry, name, str)
    pairs = [
        f"{key}={int(value) if isinstance(value, int) else value}"
        for key, value in optional(entry, state, dict).items()
        if isinstance(value, int | str)
    ]
    return f"{text.partition('[')[0]}[{','.join(pairs)}]" if pairs else str(text)


def check_indices(indices: np.ndarray, palette_length: int) -> None:
    if indices.size:
        for index in (int(indices.min()), int(indices.max())):
            if not 0 <= index < palette_length:
                raise Damaged(f"palette index {index} is out of range")


def strays_note(count: int) -> tuple[str, ...]:
    """For the formats whose own programs take an index beyond the palette for air."""
    return (f"Cells that name no block of the file's palette are empty ({count:,}).",) * bool(count)


def spare_note(found: int, needed: int) -> tuple[str, ...]:
    return ("The file has more block data than its size needs; the rest is ignored.",) * bool(
        found > needed
    )


def index_type(palette_length: int) -> type[np.unsignedinteger]:
    return np.uint16 if palette_length <= 1 << 16 else np.uint32


def from_layers(indices: np.ndarray, size: Cell) -> np.ndarray:
    """Cells stored x first, then z, then y, as an [x, y, z] view."""
    x, y, z = size
    return indices.reshape(y, z, x).transpose(2, 0, 1)
