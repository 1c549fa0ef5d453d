"""The land round a build, as pictures and the dashboard show it."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from turtlegp.game.compare import compare
from turtlegp.game.geometry import Cell
from turtlegp.game.ground import flat_ground
from turtlegp.pictures.camera import Camera, View
from turtlegp.pictures.scene import Scene
from turtlegp.site.bounds import Bounds
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

DUG_COLOUR = (255, 110, 30)
_OF_TREES = ("_leaves", "_log", "_stem", "bamboo")
_UNSEEN = (UNKNOWN.name, "minecraft:barrier")


class Landscape:
    """With a `view`, the trees that would hide the build from there are left out."""

    def __init__(self, site: Site, view: View | None = None) -> None:
        self.site = site
        self._view = view
        under = [(x, y - 1, z) for x, y, z in (site.home.cell, *site.storage)]
        described = Bounds.of_size(site.land.size, site.corner) if site.land else ()
        self.bounds = Bounds.around([*site.work_area, *site.storage, *under, *described])
        self._box = site.box.slices(self.bounds.low)

    @cached_property
    def land(self) -> Structure:
        """Fills `bounds`. What is unknown is shown empty in the box, and as flat ground outside."""
        cut, lowest, level = self.site.cut(self.bounds), self.bounds.low[1], self.site.home.y
        cells = cut.cells
        palette = [AIR if block.name in _UNSEEN else block for block in cut.palette]
        if UNKNOWN in cut.palette:
            unknown = cells == cut.palette.index(UNKNOWN)
            unknown[self._box] = False
            for layer in range(level - lowest):
                cells[:, layer][unknown[:, layer]] = len(palette)
                palette.append(flat_ground((0, lowest + layer, 0), level))
        if self._view:
            self._fell_trees(cells, palette, Camera.looking(self._view, 1).toward)
        return Structure.from_indices(cells, palette)

    def _fell_trees(self, cells: np.ndarray, palette: list[Block], toward: Cell) -> None:
        """Beyond the box's near sides, empty each column from its first gap or tree upwards."""
        is_ground = np.array([not (b.is_air or b.name.endswith(_OF_TREES)) for b in palette])
        above_home = slice(self.site.home.y + 1 - self.bounds.low[1], None)
        xs, zs = (
            slice(self._box[axis].stop, None) if toward[axis] > 0 else slice(self._box[axis].start)
            for axis in (0, 2)
        )
        for side in (cells[xs, above_home], cells[:, above_home, zs]):
            side *= np.logical_and.accumulate(is_ground[side], axis=1)

    def in_the_way(self, built: Structure) -> dict[Cell, Block]:
        """What stands in the box and has to go, if `built` is to stand there."""
        if self.site.is_default:
            return {}
        standing = Structure(self.land.cells[self._box], self.land.palette)
        found = compare(built, standing)
        return {c: standing[c] for c in (*found.extra, *found.wrong_block, *found.wrong_state)}

    def scene(self, built: Structure | None = None) -> Scene:
        """With `built` in place of all that is in the box."""
        land = self.land
        if built is not None:
            cells = land.cells.astype(np.uint32)
            cells[self._box] = built.cells + np.uint32(len(land.palette))
            land = Structure.from_indices(cells, (*land.palette, *built.palette))
        scene = Scene.of(land)
        return replace(scene, cells=scene.cells + self.bounds.low)
