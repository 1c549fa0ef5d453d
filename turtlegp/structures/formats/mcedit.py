"""The .schematic of MCEdit, old WorldEdit and Schematica: numeric ids from before Java 1.13."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from turtlegp.structures.block import AIR, Block
from turtlegp.structures.catalogue import expand, is_vanilla_id
from turtlegp.structures.formats import fields
from turtlegp.structures.formats.extras import located, with_extras
from turtlegp.structures.formats.limits import check_length, checked_size
from turtlegp.structures.formats.nbt import Compound
from turtlegp.structures.structure import Cell, Structure
from turtlegp.structures.translation.flattening import flattened
from turtlegp.structures.translation.modernising import translated
from turtlegp.structures.translation.numeric_ids import NAMES_BY_ID, state_of

_ID_COUNT = 1 << 12
_ENDINGS_WITH_BLOCK_ENTITIES = tuple(
    expand(
        "chest furnace sign banner shulker_box command_block dispenser dropper hopper noteblock "
        "jukebox bed beacon skull flower_pot mob_spawner piston_extension brewing_stand "
        "enchanting_table end_portal end_gateway comparator detector inverted structure_block"
    )
)


def read_mcedit(root: Compound) -> Structure:
    size = checked_size(fields.width_height_length(root))
    block_entities = list(located(fields.compounds(root, "TileEntities")))
    names = _names_in_file(root)
    codes = _ids(root, size, names, [cell for cell, _ in block_entities])
    codes <<= 4
    if "Data" in root:
        codes |= _per_cell(root, "Data", size) & 15
    notes = fields.spare_note(len(root["Blocks"]), len(codes))
    if (materials := fields.optional(root, "Materials", str) or "Alpha") != "Alpha":
        notes += (
            f"Its ids are those of {materials[:20]}, read as Java's; some blocks may be wrong.",
        )
    structure = from_codes(fields.from_layers(codes, size), names, format="mcedit", notes=notes)
    structure = with_extras(structure, block_entities, fields.compounds(root, "Entities"))
    return translated(structure, flattened)


def from_codes(codes: np.ndarray, names: Mapping[int, str], **details: Any) -> Structure:
    """With the names of 1.12. A cell's code is its id and then its four bits of data."""
    palette = [AIR] * (_ID_COUNT << 4)
    for code in _used(codes):
        palette[code] = _block(code >> 4, code & 15, names)
    return Structure.from_indices(codes, palette, **details)


def _names_in_file(root: Compound) -> dict[int, str]:
    """Mods get their ids anew in each world, so Schematica and MCEdit list the names."""
    listed = [
        *fields.optional(root, "SchematicaMapping", dict).items(),
        *(
            (name, int(number))
            for number, name in fields.optional(root, "BlockIDs", dict).items()
            if number.isdecimal() and len(number) < 6
        ),
    ]
    return {
        int(number): fields.block_from_text(name).name
        for name, number in listed
        if isinstance(name, str) and isinstance(number, int)
    }


def _block(number: int, data: int, names: Mapping[int, str]) -> Block:
    name = names.get(number)
    if name is not None and not is_vanilla_id(name):
        return Block(name)
    if name := name or NAMES_BY_ID.get(number):
        return state_of(name.removeprefix("minecraft:"), data)
    return Block.of(f"legacy:id_{number}", **({"data": str(data)} if data else {}))


def _per_cell(root: Compound, name: str, size: Cell) -> np.ndarray:
    values = fields.unsigned_bytes(root, name)[: math.prod(size)]
    check_length(f"its {name} tag", len(values), math.prod(size))
    return values


def _used(values: np.ndarray) -> list[int]:
    is_used = np.zeros(1 << 16, bool)
    is_used[values] = True
    return np.flatnonzero(is_used).tolist()


def _ids(
    root: Compound, size: Cell, names: Mapping[int, str], entity_cells: Sequence[Cell]
) -> np.ndarray:
    """AddBlocks gives ids four more bits, two cells to a byte, in an order that it does not state.

    WorldEdit puts the first cell in the low half, Schematica and MCEdit in the high half.
    """
    ids = _per_cell(root, "Blocks", size).astype(np.uint16)
    if "AddBlocks" not in root:
        if "Add" in root:  # early Schematica: a byte for each cell
            ids |= (_per_cell(root, "Add", size) & 15).astype(np.uint16) << 8
        return ids
    added = fields.unsigned_bytes(root, "AddBlocks")
    if len(added) == len(ids) > 2:
        return ids | (added & 15).astype(np.uint16) << 8

    def widened(high_first: bool) -> np.ndarray:
        wide = ids.copy()
        for parity in (0, 1):
            cells = wide[parity::2][: len(added)]
            shift = 4 if high_first != parity else 0
            cells |= (added[: len(cells)] >> shift & 15).astype(np.uint16) << 8
        return wide

    def doubts(high_first: bool) -> tuple[int, ...]:
        """Evidence against this order, the strongest first."""
        wide = widened(high_first)
        used, grid = _used(wide), fields.from_layers(wide, size)
        inside = [c for c in entity_cells if all(0 <= c[axis] < size[axis] for axis in range(3))]
        by_world_edit = any(key.startswith("WE") for key in root)
        return (
            sum(number not in names for number in used) if names else 0,
            sum(not _may_have_block_entity(int(grid[cell])) for cell in inside),
            by_world_edit if high_first else bool(names) or "Icon" in root,
            # The wrong order lends a mod's high bits to its neighbours, air among them.
            len(used) + sum(number > 0 and number % 256 == 0 for number in used),
        )

    return widened(min((False, True), key=doubts))


def _may_have_block_entity(number: int) -> bool:
    if number in NAMES_BY_ID:
        return NAMES_BY_ID[number].endswith(_ENDINGS_WITH_BLOCK_ENTITIES)
    return True
