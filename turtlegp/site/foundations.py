"""Foundations under a build that overhangs its land."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from turtlegp.game.support import needs_support, stays
from turtlegp.game.traits import ALL_FACES, is_liquid, is_replaceable, neighbour_class
from turtlegp.site.bounds import Bounds, shifted
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import AIR, COBBLESTONE, Block
from turtlegp.structures.structure import Structure

# The first is for the columns. Their top is the first that holds what stands on it.
_FOOTINGS = (COBBLESTONE, *map(Block.of, ("dirt", "sand", "soul_sand")))
DEEPEST = 12  # layers


def with_foundations(site: Site, structure: Structure) -> tuple[Site, Structure]:
    """A deeper box, with a column under each block that would rest on the ground.

    The land in the added layers is part of the new structure, and so is kept.
    """
    width, _, length = site.size
    known = site.corner[1] + 2 if site.location else -DEEPEST  # the planner looks two lower
    depth = min(DEEPEST, -known)
    if depth <= 0:
        return site, structure
    land = site.cut(Bounds((0, -depth, 0), (width - 1, -1, length - 1)))
    is_gap = np.array([is_replaceable(block) and block != UNKNOWN for block in land.palette])
    footings = np.array([_footing(block) for block in structure.palette])[structure.cells[:, :1]]
    columns = np.logical_and.accumulate(is_gap[land.cells][:, ::-1], axis=1)[:, ::-1]
    columns &= footings >= 0
    depth = int(columns.any(axis=(0, 2)).sum())
    if not depth:
        return site, structure

    palette = (*structure.palette, *land.palette, *_FOOTINGS)
    built = np.full(columns.shape, len(palette) - len(_FOOTINGS))
    built[:, -1:] += footings
    below = np.where(columns, built, land.cells.astype(int) + len(structure.palette))
    cells = np.concatenate([below[:, -depth:], structure.cells], axis=1)
    up = (0, depth, 0)
    tidy = Structure.from_indices(cells, palette)
    deeper = replace(
        structure,
        cells=tidy.cells,
        palette=tidy.palette,
        contents={shifted(cell, up): what for cell, what in structure.contents.items()},
        texts={shifted(cell, up): text for cell, text in structure.texts.items()},
    )
    location = site.location
    return replace(
        site,
        size=deeper.size,
        foundations=depth,
        homes=tuple(home._replace(y=home.y + depth) for home in site.homes),
        storage=tuple(shifted(cell, up) for cell in site.storage),
        corner=shifted(site.corner, up),
        location=location and location._replace(origin=shifted(location.origin, up, -1)),
    ), deeper


def _footing(block: Block) -> int:
    """Its place in _FOOTINGS, or -1 for a block that needs none."""
    if not needs_support(block):
        return 0 if is_liquid(block) or neighbour_class(block).sturdy == ALL_FACES else -1
    for number, footing in enumerate(_FOOTINGS):
        if stays(block, (0, 0, 0), defaultdict(lambda: AIR, {(0, -1, 0): footing}).__getitem__):
            return number
    return -1
