"""The land round a build, as pictures and the dashboard show it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from turtlegp.game.compare import compare
from turtlegp.game.geometry import Cell
from turtlegp.game.ground import flat_ground
from turtlegp.pictures.scene import Scene
from turtlegp.site.bounds import Bounds
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

DUG_COLOUR = (255, 110, 30)


@dataclass(frozen=True, eq=False)
class Landscape:
    site: Site
    bounds: Bounds
    land: Structure  # fills `bounds`

    @classmethod
    def of(cls, site: Site) -> Self:
        """Unknown cells are shown as the plan takes them: empty in the box, flat ground outside."""
        under = [(x, y - 1, z) for x, y, z in (site.home.cell, *site.storage)]
        described = Bounds.of_size(site.land.size, site.corner) if site.land else ()
        bounds = Bounds.around([*site.work_area, *site.storage, *under, *described])
        cut = site.cut(bounds)
        cells, palette = cut.cells, list(cut.palette)
        if UNKNOWN in palette:
            unknown = cells == palette.index(UNKNOWN)
            palette[palette.index(UNKNOWN)] = AIR
            unknown[site.box.slices(bounds.low)] = False
            for layer in range(site.home.y - bounds.low[1]):
                cells[:, layer][unknown[:, layer]] = len(palette)
                palette.append(flat_ground((0, bounds.low[1] + layer, 0), site.home.y))
        return cls(site, bounds, Structure.from_indices(cells, palette))

    def with_build(self, built: Structure) -> Self:
        """The same land, with this in place of all that is in the box."""
        cells = self.land.cells.astype(np.uint32)
        first = np.uint32(len(self.land.palette))
        cells[self.site.box.slices(self.bounds.low)] = built.cells + first
        palette = (*self.land.palette, *built.palette)
        return replace(self, land=Structure.from_indices(cells, palette))

    def in_the_way(self, built: Structure) -> dict[Cell, Block]:
        """What stands in the box and has to go, if `built` is to stand there."""
        inside = self.land.cells[self.site.box.slices(self.bounds.low)]
        if not inside.any():
            return {}
        standing = Structure(inside, self.land.palette)
        found = compare(built, standing)
        return {
            cell: standing[cell] for cell in found.extra + found.wrong_block + found.wrong_state
        }

    def scene(self) -> Scene:
        scene = Scene.of(self.land)
        return replace(scene, cells=scene.cells + self.bounds.low)
