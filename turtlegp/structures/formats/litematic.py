"""Litematica .litematic: regions, each with its own palette and tightly packed indices."""

import math
from dataclasses import dataclass

import numpy as np

from turtlegp.structures.block import AIR, Block
from turtlegp.structures.formats import fields
from turtlegp.structures.formats.extras import located, with_extras
from turtlegp.structures.formats.limits import (
    MAX_CELLS,
    Damaged,
    TooLarge,
    check_palette_length,
    checked_size,
)
from turtlegp.structures.formats.nbt import Compound
from turtlegp.structures.formats.packing import unpack_tight
from turtlegp.structures.releases import LAST_NUMERIC_DATA_VERSION
from turtlegp.structures.structure import Cell, Structure

_FIRST_VERSION_AFTER_1_12 = 5


@dataclass(frozen=True)
class _Region:
    tags: Compound
    corner: Cell  # the lowest, from which its cells and block entities count
    size: Cell
    palette: list[Block]


def read_litematic(root: Compound) -> Structure:
    regions = _regions(fields.required(root, "Regions", dict))
    low = [min(region.corner[axis] for region in regions) for axis in range(3)]
    high = [max(region.corner[axis] + region.size[axis] for region in regions) for axis in range(3)]
    size = checked_size([end - start for start, end in zip(low, high, strict=True)])
    if sum(math.prod(region.size) for region in regions) > MAX_CELLS:
        raise TooLarge(f"its regions together are over the limit of {MAX_CELLS:,} cells")

    numbers = {AIR: 0}
    for region in regions:
        for block in region.palette:
            numbers.setdefault(block, 0 if block.is_air else len(numbers))
    check_palette_length(len(numbers))
    cells = np.zeros(size, fields.index_type(len(numbers)))
    block_entities, entities = [], []
    notes: dict[str, None] = {}
    for region in regions:
        x, y, z = (corner - start for corner, start in zip(region.corner, low, strict=True))
        table = np.array([numbers[block] for block in region.palette], cells.dtype)
        blocks, remarks = _unpack(region, table)
        blocks = fields.from_layers(blocks, region.size)
        notes |= dict.fromkeys(remarks)
        # Where regions overlap, the later one wins, but its air erases nothing.
        window = cells[x : x + region.size[0], y : y + region.size[1], z : z + region.size[2]]
        np.copyto(window, blocks, where=blocks != 0)
        del blocks
        for (dx, dy, dz), tags in located(fields.compounds(region.tags, "TileEntities")):
            block_entities.append(((x + dx, y + dy, z + dz), tags))
        entities += fields.compounds(region.tags, "Entities")

    version = fields.data_version(root, "MinecraftDataVersion")
    if version is None and 0 < fields.optional(root, "Version", int) < _FIRST_VERSION_AFTER_1_12:
        version = LAST_NUMERIC_DATA_VERSION
    structure = Structure.from_indices(
        cells, list(numbers), format="litematic", data_version=version, notes=tuple(notes)
    )
    return with_extras(structure, block_entities, entities)


def _regions(named: Compound) -> list[_Region]:
    regions = []
    for tags in named.values():
        if not isinstance(tags, dict):
            continue
        position, reach = fields.triple(tags, "Position"), fields.triple(tags, "Size")
        if 0 in reach:
            continue
        # A negative size reaches back from the position, which it includes.
        x, y, z = (at + min(side + 1, 0) for at, side in zip(position, reach, strict=True))
        size = checked_size([abs(side) for side in reach])
        palette = fields.palette_of(fields.required(tags, "BlockStatePalette", list))
        regions.append(_Region(tags, (x, y, z), size, palette))
        if not palette:
            raise Damaged("a region's palette is empty")
    if not regions:
        raise Damaged("it has no regions")
    return regions


def _unpack(region: _Region, table: np.ndarray) -> tuple[np.ndarray, tuple[str, ...]]:
    """`table` at each of the region's indices, and notes on what Litematica too passes over."""
    count = math.prod(region.size)
    bits = max(2, (len(table) - 1).bit_length())
    longs = fields.integers(region.tags.get("BlockStates"), "BlockStates")
    padded = np.pad(table, (0, (1 << bits) - len(table)))
    unpacked, done, strays = np.empty(count, table.dtype), 0, 0
    for indices in unpack_tight(longs, bits, count):
        strays += int(np.count_nonzero(indices >= len(table)))
        unpacked[done : done + len(indices)] = padded[indices]
        done += len(indices)
    return unpacked, fields.strays_note(strays) + fields.spare_note(
        len(longs), -(-count * bits // 64)
    )
