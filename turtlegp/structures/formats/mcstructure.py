"""Bedrock Edition's .mcstructure. The blocks keep their Bedrock names here."""

import math
from collections.abc import Iterator

import numpy as np

from turtlegp.structures.block import AIR
from turtlegp.structures.formats import fields
from turtlegp.structures.formats.extras import with_extras
from turtlegp.structures.formats.limits import Damaged, check_length, checked_size
from turtlegp.structures.formats.nbt import Compound
from turtlegp.structures.structure import Cell, Structure

_WATERS = ("minecraft:water", "minecraft:flowing_water")


def read_mcstructure(root: Compound) -> Structure:
    size = checked_size(fields.triple(root, "size"))
    tags = fields.required(root, "structure", dict)
    palettes = fields.optional(tags, "palette", dict)
    default = fields.optional(palettes, "default", dict)
    entries = fields.optional(default, "block_palette", list)
    palette = [AIR, *fields.palette_of(entries)]
    layers = fields.required(tags, "block_indices", list)
    if not layers:
        raise Damaged("it has no block data")
    cells, strays = _layer(layers[0], size, len(palette))

    # The second layer holds the water in waterlogged blocks.
    is_water = np.array([block.name in _WATERS for block in palette])
    if len(layers) > 1 and isinstance(layers[1], np.ndarray) and layers[1].size and is_water.any():
        is_wet = is_water[_layer(layers[1], size, len(palette))[0]]
        np.add(cells, len(palette), out=cells, where=is_wet)
        palette += [block.with_properties(waterlogged="true") for block in palette]
    structure = Structure.from_indices(
        cells, palette, format="mcstructure", notes=fields.strays_note(strays)
    )
    return with_extras(
        structure, _block_entities(default, size), fields.compounds(tags, "entities")
    )


def _layer(tag: object, size: Cell, palette_length: int) -> tuple[np.ndarray, int]:
    """Indices into the palette with air put first, and how many were beyond it. -1 is empty."""
    indices = fields.integers(tag, "block_indices")
    check_length("its block data", len(indices), math.prod(size))
    cells = indices.astype(fields.index_type(2 * palette_length))
    cells += 1  # -1 wraps round to 0
    is_stray = (indices < -1) | (indices >= palette_length - 1)
    cells[is_stray] = 0
    return cells.reshape(size), int(np.count_nonzero(is_stray))


def _block_entities(palette: Compound, size: Cell) -> Iterator[tuple[Cell, Compound]]:
    for index, tags in fields.optional(palette, "block_position_data", dict).items():
        if index.isdecimal() and len(index) < 10 and isinstance(tags, dict):
            rest, z = divmod(int(index), size[2])
            x, y = divmod(rest, size[1])
            yield (x, y, z), fields.optional(tags, "block_entity_data", dict)
