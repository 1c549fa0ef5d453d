"""The .nbt files of structure blocks, which Create's schematics also are, and their .snbt."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from turtlegp.structures.block import AIR, Block
from turtlegp.structures.formats import fields
from turtlegp.structures.formats.extras import with_extras
from turtlegp.structures.formats.limits import Damaged, checked_size
from turtlegp.structures.formats.nbt import BlockList, Compound
from turtlegp.structures.structure import Structure

_AS_STATE = str.maketrans("{:}", "[=]")


def read_structure_nbt(root: Compound) -> Structure:
    size = checked_size(fields.triple(root, "size"))
    if isinstance(root.get("data"), list):
        root = _from_text_layout(root)
    variants = fields.optional(root, "palettes", list)
    entries = root.get("palette") if isinstance(root.get("palette"), list) else None
    notes: tuple[str, ...] = ()
    if not entries and variants and isinstance(variants[0], list):
        entries = variants[0]
        if len(variants) > 1:
            notes = (f"The file has {len(variants)} palettes to choose from; the first is used.",)

    listed = root.get("blocks")
    if not isinstance(listed, BlockList):
        listed = BlockList(np.empty((0, 4), np.int32), fields.compounds(root, "blocks"))
        if len(fields.required(root, "blocks", list)) != len(listed.others):
            raise Damaged("its blocks tag is of the wrong type")
    rows = listed.plain
    if listed.others:
        others = [
            (*fields.triple(t, "pos"), fields.required(t, "state", int)) for t in listed.others
        ]
        rows = np.concatenate([rows, np.clip(others, -(1 << 30), 1 << 30).astype(np.int32)])
    if len(rows) and not entries:
        raise Damaged("its palette tag is missing")

    # The game places every block that is listed, whatever the size says.
    low = rows[:, :3].min(axis=0, initial=0).astype(np.int64)
    whole = checked_size(
        np.maximum(rows[:, :3].max(axis=0, initial=0), np.subtract(size, 1)) + 1 - low
    )
    if whole != size:
        notes += ("Some blocks lie outside the file's size; the box has grown to hold them.",)
    cells = rows[:, :3] - low if low.any() else rows[:, :3]
    structure = from_listed(whole, cells, rows[:, 3], fields.palette_of(entries or []))
    version = fields.data_version(root)
    structure = replace(structure, data_version=version, notes=notes + structure.notes)
    block_entities = [
        (tuple(cell), fields.optional(tags, "nbt", dict))
        for cell, tags in zip(cells[len(listed.plain) :].tolist(), listed.others, strict=True)
        if "nbt" in tags
    ]
    return with_extras(structure, block_entities, fields.compounds(root, "entities"))


def from_listed(
    size: Sequence[int], cells: np.ndarray, indices: np.ndarray, palette: Sequence[Block]
) -> Structure:
    """Cells that are not listed are empty."""
    grid = np.zeros(checked_size(size), fields.index_type(len(palette) + 1))
    is_known = (indices >= 0) & (indices < len(palette))
    grid[tuple(cells.T)] = (indices + 1) * is_known
    notes = fields.strays_note(int(np.count_nonzero(~is_known)))
    return Structure.from_indices(grid, [AIR, *palette], format="structure", notes=notes)


def _from_text_layout(root: Compound) -> Compound:
    """From 1.17 the game's .snbt names each block's state, as in oak_log{axis:y}."""
    numbers: dict[str, int] = {}
    blocks = [
        tags | {"state": numbers.setdefault(fields.required(tags, "state", str), len(numbers))}
        for tags in fields.compounds(root, "data")
    ]
    parts = (text.partition("{") for text in numbers)
    palette = [name + (brace + state).translate(_AS_STATE) for name, brace, state in parts]
    return root | {"blocks": blocks, "palette": palette, "palettes": []}
