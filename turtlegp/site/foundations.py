"""Foundations under a build that overhangs its land."""

from dataclasses import replace

import numpy as np

from turtlegp.game.traits import ALL_FACES, is_replaceable, neighbour_class
from turtlegp.site.bounds import Bounds, shifted
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import COBBLESTONE
from turtlegp.structures.structure import Structure

FOUNDATION = COBBLESTONE
DEEPEST = 12  # layers


def with_foundations(site: Site, structure: Structure) -> tuple[Site, Structure]:
    """A box that reaches further down, with a column under each whole block of the lowest layer.

    The land in the added layers is part of the new structure, and so is kept.
    """
    width, _, length = site.size
    known = site.corner[1] + 2 if site.location else -DEEPEST  # the planner looks two lower
    depth = min(DEEPEST, -known)
    if depth <= 0:
        return site, structure
    land = site.cut(Bounds((0, -depth, 0), (width - 1, -1, length - 1)))
    is_gap = np.array([is_replaceable(block) and block != UNKNOWN for block in land.palette])
    bears = np.array([neighbour_class(b).sturdy == ALL_FACES for b in structure.palette])
    columns = np.logical_and.accumulate(is_gap[land.cells][:, ::-1], axis=1)[:, ::-1]
    columns &= bears[structure.cells[:, :1]]
    depth = int(columns.any(axis=(0, 2)).sum())
    if not depth:
        return site, structure

    palette = (*structure.palette, *land.palette, FOUNDATION)
    below = np.where(columns, len(palette) - 1, land.cells.astype(int) + len(structure.palette))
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
        homes=tuple(home._replace(y=home.y + depth) for home in site.homes),
        storage=tuple(shifted(cell, up) for cell in site.storage),
        corner=shifted(site.corner, up),
        location=location and location._replace(origin=shifted(location.origin, up, -1)),
    ), deeper
