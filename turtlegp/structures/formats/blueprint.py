"""The .blueprint of Structurize and MineColonies, after Structurize's BlueprintUtil."""

import math
from dataclasses import replace

import numpy as np

from turtlegp.structures.block import AIR, Block
from turtlegp.structures.formats import fields
from turtlegp.structures.formats.extras import located, with_extras
from turtlegp.structures.formats.limits import check_length, checked_size
from turtlegp.structures.formats.nbt import Compound
from turtlegp.structures.releases import LAST_NUMERIC_DATA_VERSION
from turtlegp.structures.structure import Structure

# They tell a builder to leave the land as it is, or to see that there is ground or water.
_PLACEHOLDERS = {
    f"{mod}:block{kind}substitution": block
    for mod in ("structurize", "minecolonies")
    for kind, block in {
        "": AIR,
        "tag": AIR,
        "solid": Block.of("dirt"),
        "fluid": Block.of("water"),
    }.items()
}
_NOTE = "Structurize's placeholders are read as air; solid ones as dirt, and fluid ones as water."


def read_blueprint(root: Compound) -> Structure:
    size = checked_size([fields.required(root, f"size_{axis}", int) for axis in "xyz"])
    palette = fields.palette_of(fields.required(root, "palette", list))
    # Two cells to an int, the first in the high half.
    indices = fields.integers(root.get("blocks"), "blocks").astype(">i4").view(">u2")
    indices = indices[: math.prod(size)]
    check_length("its block data", len(indices), math.prod(size))
    fields.check_indices(indices, len(palette))
    structure = Structure.from_indices(
        fields.from_layers(indices.astype(np.uint16), size),
        [_PLACEHOLDERS.get(block.name, block) for block in palette],
        format="blueprint",
        data_version=fields.data_version(root, "mcversion") or LAST_NUMERIC_DATA_VERSION,
    )
    if any(block.name in _PLACEHOLDERS for block in palette):
        structure = replace(structure, notes=(_NOTE,))
    block_entities = located(fields.compounds(root, "tile_entities"))
    return with_extras(structure, block_entities, fields.compounds(root, "entities"))
