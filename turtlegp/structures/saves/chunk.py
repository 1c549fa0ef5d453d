"""A chunk's blocks: sections of 16 by 16 by 16, each with its own palette."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from turtlegp.structures.block import Block
from turtlegp.structures.formats import fields
from turtlegp.structures.formats.extras import located
from turtlegp.structures.formats.limits import Damaged
from turtlegp.structures.formats.nbt import Compound
from turtlegp.structures.formats.packing import unpack_padded, unpack_tight
from turtlegp.structures.structure import Cell

_SECTION = (16, 16, 16)
_CELLS = 16**3
_FIRST_PADDED = 2527  # the data version of 20w17a, before 1.16
_FINISHED = ("full", "fullchunk", "postprocessed")  # the last two are 1.13's


@dataclass(frozen=True)
class Chunk:
    data_version: int | None
    is_finished: bool  # the game saves chunks near the edge of the explored land half generated
    sections: dict[int, tuple[list, object]]  # by height: the palette and the packed indices
    block_entities: dict[Cell, Compound]
    lowest_section: int | None  # stated from 1.18

    @classmethod
    def of(cls, root: Compound) -> Self:
        tags = fields.optional(root, "Level", dict) or root  # 1.18 dropped the Level tag
        sections = {}
        for section in fields.compounds(tags, "sections", "Sections"):
            states = section | fields.optional(section, "block_states", dict)
            palette = states.get("palette", states.get("Palette"))
            if isinstance(palette, list) and palette:
                height = int(fields.required(section, "Y", int))
                sections[height] = palette, states.get("data", states.get("BlockStates"))
        status = fields.optional(tags, "Status", str).removeprefix("minecraft:")
        lowest = tags.get("yPos")
        return cls(
            fields.data_version(root),
            not status or status in _FINISHED,
            sections,
            dict(located(fields.compounds(tags, "block_entities", "TileEntities"))),
            int(lowest) if isinstance(lowest, int) else None,
        )

    def section(self, height: int) -> tuple[np.ndarray, list[Block]]:
        """Its indices, as [x, y, z], and its palette."""
        entries, packed = self.sections[height]
        palette = fields.palette_of(entries)
        if len(palette) == 1:
            return np.zeros(_SECTION, np.uint8), palette
        longs = fields.integers(packed, "block data")
        bits = max(4, (len(palette) - 1).bit_length())
        if (self.data_version or _FIRST_PADDED) < _FIRST_PADDED:
            indices = next(unpack_tight(longs, bits, _CELLS))
        elif len(longs) > -(-_CELLS // (64 // bits)):
            raise Damaged("its block data does not fit its palette")
        else:
            indices = unpack_padded(longs, bits, _CELLS)
        fields.check_indices(indices, len(palette))
        return fields.from_layers(indices, _SECTION), palette
