"""What the game has left hanging in the air or half flowed. It stays so until a neighbour changes.

A turtle that passes is such a change.
"""

from dataclasses import replace

import numpy as np

from turtlegp.game.families import VANILLA
from turtlegp.game.fluids import fluid_in, is_flowing, washes_away
from turtlegp.game.geometry import FACE_STEPS, Cell, neighbours
from turtlegp.game.support import falls, needs_support, stays
from turtlegp.game.traits import UP, is_liquid
from turtlegp.site.land import Land, listed, within
from turtlegp.site.site import UNKNOWN, Site


def with_unsettled(site: Site) -> Site:
    """With its `unsettled` cells marked. Currents outside the box count, as a turtle dams them."""
    if not (site.land and any(needs_support(b) or is_liquid(b) for b in site.land.palette)):
        return site
    land = Land(replace(site, margin=site.margin + 1))
    cells = frozenset([*_loose(land), *_unheld_liquid(land)])
    return replace(site, unsettled=cells) if cells else site


def _loose(land: Land) -> list[Cell]:
    """A plant in the box harms nothing, and a mod's blocks may have rules of their own."""
    cells = land.find(needs_support, land.site.work_area)
    cells = cells[~within(cells, land.site.box) | land.test(cells, falls)]
    around = np.column_stack([land.numbers_at(cells + step) for step in ((0, 0, 0), *FACE_STEPS)])
    _, firsts, kinds = np.unique(around, axis=0, return_index=True, return_inverse=True)

    def is_loose(cell: Cell) -> bool:
        is_vanilla = all(land[c].name.startswith(VANILLA) for c in (cell, *neighbours(cell)))
        return is_vanilla and not stays(land[cell], cell, land.__getitem__)

    return listed(cells[np.array([*map(is_loose, listed(cells[firsts]))], bool)[kinds.ravel()]])


def _unheld_liquid(land: Land) -> list[Cell]:
    site = land.site
    cells = land.find(is_liquid, site.work_area)
    is_unheld = land.test(cells, is_flowing) & ~within(cells, site.box)
    for step in (step for face, step in enumerate(FACE_STEPS) if face != UP):
        beside = cells + step
        has_room = land.test(beside, lambda b: b != UNKNOWN and washes_away(b) and not fluid_in(b))
        is_unheld |= has_room & (beside != site.home.cell).any(axis=1)
    return listed(cells[is_unheld])
