"""Flags that would build more of a schematic, or seat it better."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from turtlegp.game.buildable import buildable
from turtlegp.game.caveat import Caveat
from turtlegp.game.families import Names
from turtlegp.structures.structure import Structure
from turtlegp.structures.transforms import occupied_bounds, trim

_SOIL = Names(
    "grass_block dirt coarse_dirt rooted_dirt podzol mycelium dirt_path grass_path farmland mud "
    "moss_block sand red_sand gravel netherrack *_nylium soul_sand soul_soil"
)
_SOIL_SHARE = 0.3  # of the box's footprint, in the ground's top layer
_FILLED_SHARE = 0.5  # in each layer up to that one; a cellar takes the rest


def with_trim_advice(structure: Structure, caveats: Sequence[Caveat]) -> tuple[Caveat, ...]:
    """Empty layers at the bottom of a file leave its lowest blocks with nothing to rest on."""

    def left_out(listed: Sequence[Caveat], block: str) -> int:
        return sum(len(c.cells) for c in listed if (c.kind, c.block) == ("not_placed", block))

    if not (caveats and structure.block_count and occupied_bounds(structure)[0][1]):
        return tuple(caveats)
    before, after = buildable(structure)[1], buildable(trim(structure))[1]

    def advised(caveat: Caveat) -> Caveat:
        left = left_out(after, caveat.block)
        gained = left_out(before, caveat.block) - left
        if caveat.kind != "not_placed" or gained <= 0:
            return caveat
        how_many = f"{gained:,} of them" if left else "them all"
        return replace(caveat, reason=f"{caveat.reason}; --trim builds {how_many}")

    return tuple(map(advised, caveats))


def ground_layers(structure: Structure) -> int:
    """How many of the lowest layers are the land that the build was saved with."""
    is_soil = np.array([block.name in _SOIL for block in structure.palette])
    layers = 0
    for y in range(structure.size[1] - 1):
        layer = structure.cells[:, y]
        if np.count_nonzero(layer) < _FILLED_SHARE * layer.size:
            return layers
        if is_soil[layer].mean() >= _SOIL_SHARE:
            layers = y + 1
    # Soil up to the top is a build of soil, and not one on it.
    return 0 if is_soil[structure.cells[:, -1]].mean() >= _SOIL_SHARE else layers


def offset_advice(structure: Structure) -> list[str]:
    layers = ground_layers(structure)
    if not layers:
        return []
    lowest = "layer of this file is" if layers == 1 else f"{layers} layers of this file are"
    return [f"The lowest {lowest} ground; --offset 0,-{layers},0 --clear sinks that into the land."]
