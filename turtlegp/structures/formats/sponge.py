"""Sponge .schem, versions 1 to 3, after SpongePowered's Schematic-Specification."""

import gzip
import io
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbtlib
import numpy as np

from turtlegp.errors import InputError
from turtlegp.files import write_atomically
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.catalogue import release_for
from turtlegp.structures.formats import fields
from turtlegp.structures.formats.extras import located, with_extras
from turtlegp.structures.formats.limits import (
    MAX_SIDE,
    Damaged,
    Unsupported,
    check_length,
    check_palette_length,
    checked_size,
)
from turtlegp.structures.formats.mcedit import from_codes
from turtlegp.structures.formats.nbt import Compound
from turtlegp.structures.formats.signs import sign_tags
from turtlegp.structures.formats.varints import decode_varints, encode_varints
from turtlegp.structures.releases import FLATTENING_DATA_VERSION, data_version_of
from turtlegp.structures.structure import Cell, Structure
from turtlegp.structures.translation.flattening import flattened
from turtlegp.structures.translation.modernising import translated


def is_sponge(root: Compound) -> bool:
    # Version 3 may leave out Blocks altogether.
    has_blocks = "BlockData" in root or "Palette" in root or isinstance(root.get("Blocks"), dict)
    return has_blocks or ("Version" in root and "Width" in root and "Blocks" not in root)


def read_sponge(root: Compound) -> Structure:
    """The layout decides how the file is read, because the Version tag can be absent or wrong."""
    size = checked_size(fields.width_height_length(root))
    container = fields.optional(root, "Blocks", dict)
    tags = root | container
    version, data_version = fields.optional(root, "Version", int), fields.data_version(root)
    details: dict[str, Any] = {"format": "sponge", "data_version": data_version}
    is_numeric = not container and "Palette" not in root and version < 3
    if is_numeric:
        if (data_version or 0) >= FLATTENING_DATA_VERSION:
            raise Unsupported(
                "a .schem without a palette, whose numbers only its own game knows; "
                "save it again with WorldEdit"
            )
        codes, notes = _indices(fields.unsigned_bytes(tags, "BlockData"), np.arange(1 << 16), size)
        notes += ("The file has no palette; its numbers are read as those of Minecraft 1.12.",)
        structure = from_codes(codes, {}, notes=notes, **details)
    elif not container and "Palette" not in root:
        structure = Structure.from_indices(np.zeros(size, np.uint8), [AIR], **details)
    else:
        numbers, palette = _palette(fields.required(tags, "Palette", dict))
        data = fields.unsigned_bytes(tags, "Data" if "Data" in container else "BlockData")
        indices, notes = _indices(data, numbers, size)
        structure = Structure.from_indices(indices, palette, notes=notes, **details)
    block_entities = [
        entity
        for holder in (root, container)
        for entity in fields.compounds(holder, "BlockEntities", "TileEntities")
    ]
    structure = with_extras(structure, located(block_entities), fields.compounds(tags, "Entities"))
    return translated(structure, flattened) if is_numeric else structure


def _palette(tags: Compound) -> tuple[np.ndarray, list[Block]]:
    """The numbers that the data uses, ascending but perhaps with gaps, and their blocks."""
    check_palette_length(len(tags))
    if not tags or not all(isinstance(number, int) for number in tags.values()):
        raise Damaged("its palette does not give a number to each block")
    blocks = {int(number): fields.block_from_text(text) for text, number in tags.items()}
    numbers = sorted(blocks)
    return np.array(numbers, np.int64), [blocks[number] for number in numbers]


def _indices(
    data: np.ndarray, numbers: np.ndarray, size: Cell
) -> tuple[np.ndarray, tuple[str, ...]]:
    """The cells, and notes. WorldEdit ignores spare data, but not an index beyond the palette."""
    cell_count, found = math.prod(size), int(np.count_nonzero(data < 0x80))
    check_length("its block data", min(found, cell_count), cell_count)
    has_gaps = numbers[0] != 0 or numbers[-1] != len(numbers) - 1
    indices = np.empty(cell_count, fields.index_type(len(numbers)))
    done = 0
    for values in decode_varints(data):
        values = values[: cell_count - done]
        if has_gaps:
            places = np.searchsorted(numbers, values).clip(max=len(numbers) - 1)
            if (strays := values[numbers[places] != values]).size:
                raise Damaged(f"palette index {strays[0]} is out of range")
            values = places
        fields.check_indices(values, len(numbers))
        indices[done : done + len(values)] = values
        done += len(values)
    return fields.from_layers(indices, size), fields.spare_note(found, cell_count)


def write_schem(structure: Structure, path: str | Path) -> None:
    write_atomically(path, schem_bytes(structure))


def schem_bytes(structure: Structure) -> bytes:
    """Version 2, which old and new editors all open. Equal structures give equal files."""
    if max(structure.size) > MAX_SIDE:
        raise InputError(f"A .schem holds at most {MAX_SIDE:,} blocks a side; crop the structure.")
    width, height, length = (nbtlib.Short.from_unsigned(side) for side in structure.size)
    data = encode_varints(structure.cells.transpose(1, 2, 0).ravel())
    palette = {str(block): nbtlib.Int(index) for index, block in enumerate(structure.palette)}
    version = structure.data_version or data_version_of(release_for(structure.palette))
    tags = {
        "Version": nbtlib.Int(2),
        "DataVersion": nbtlib.Int(version),
        "Metadata": nbtlib.Compound({f"WEOffset{axis}": nbtlib.Int(0) for axis in "XYZ"}),
        "Width": width,
        "Height": height,
        "Length": length,
        "Offset": nbtlib.IntArray([0, 0, 0]),
        "PaletteMax": nbtlib.Int(len(palette)),
        "Palette": nbtlib.Compound(palette),
        "BlockData": nbtlib.ByteArray(np.frombuffer(data, np.int8)),
        "BlockEntities": nbtlib.List[nbtlib.Compound](_signs(structure, version)),
        "Entities": nbtlib.List[nbtlib.Compound](),
    }
    unpacked = io.BytesIO()
    nbtlib.File(tags, root_name="Schematic").write(unpacked)
    return gzip.compress(unpacked.getbuffer(), compresslevel=6, mtime=0)


def _signs(structure: Structure, data_version: int) -> Iterator[nbtlib.Compound]:
    for cell, text in sorted(structure.texts.items()):
        kind = "hanging_sign" if structure[cell].name.endswith("hanging_sign") else "sign"
        place = {"Id": nbtlib.String(f"minecraft:{kind}"), "Pos": nbtlib.IntArray(cell)}
        yield nbtlib.Compound(place | sign_tags(text.split("\n"), data_version))
