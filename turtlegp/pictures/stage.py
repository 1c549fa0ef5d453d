"""A fixed view of a site, with its ground, on which any number of scenes can be drawn."""

import numpy as np
from PIL import Image

from turtlegp.game.geometry import Cell
from turtlegp.pictures.camera import Camera, View
from turtlegp.pictures.raster import EMPTY, Window
from turtlegp.pictures.scene import Look, Scene
from turtlegp.pictures.shading import Lighting
from turtlegp.pictures.shapes import CUBE

BACKGROUND = (238, 243, 248)
_GROUND = Look(CUBE, ((176, 166, 148), (186, 198, 170), (176, 166, 148)))
_OVERSAMPLING = 2
_LARGEST_ZOOM = 36
_PIXELS_AT_ONCE = 1 << 17  # few enough to stay in the processor's cache
_MOST_CELLS = 1 << 27  # in the box around a scene


def best_view(size: Cell) -> View:
    """Side-on for something flat, such as a level; otherwise from the side that shows home."""
    x, y, z = size
    return "south" if z <= 3 and min(x, y) >= 8 else "south-west"


class Stage:
    """Shows a box of `size`, and all of `cells`, in at most `largest` pixels.

    `ground` lays a plain floor under the box, for scenes that bring no land.
    """

    def __init__(
        self,
        size: Cell,
        cells: np.ndarray,
        view: View,
        largest: tuple[int, int],
        ground: bool = True,
    ) -> None:
        rim = 1 if view == "south" else 2
        ends = np.array([(-rim, -1, -rim), (size[0] + rim - 1, -1, size[2] + rim - 1)])
        corners = [(x, -1, z) for x in ends[:, 0] for z in ends[:, 2]]
        shown = np.concatenate([cells.astype(np.int64), corners])
        room = np.array(largest) * _OVERSAMPLING

        # Where blocks would be smaller than a pixel, one stands for a cube of its neighbours.
        low, high = Camera.looking(view, 1).bounds(shown)
        crowding = (np.prod(np.ptp(shown, axis=0) + 1.0) / _MOST_CELLS) ** (1 / 3)
        self._merged = int(np.ceil(max(*((high - low) / room), crowding)))
        shown //= self._merged
        ends //= self._merged

        low, high = Camera.looking(view, _LARGEST_ZOOM).bounds(shown)
        self._zoom = max(1, int(_LARGEST_ZOOM * min(1, *(room / (high - low)))))
        self._window = Window.around(Camera.looking(view, self._zoom), shown)
        while self._zoom > 1 and (self._window.width > room[0] or self._window.height > room[1]):
            self._zoom -= 1
            self._window = Window.around(Camera.looking(view, self._zoom), shown)
        floor = np.mgrid[ends[0, 0] : ends[1, 0] + 1, -1:0, ends[0, 2] : ends[1, 2] + 1]
        self._ground = Scene.alike(floor.reshape(3, -1).T if ground else [], _GROUND)

    @property
    def block_pixels(self) -> float:
        """About how wide a block is in the picture."""
        return 4 * self._zoom / _OVERSAMPLING / self._merged

    def locate(self, points: np.ndarray) -> np.ndarray:
        """Where (n, 3) points of the world are in the picture, as (n, 2) columns and rows."""
        seen = self._window.camera.project(points / self._merged)[:2].T
        return (seen - self._window.corner) / _OVERSAMPLING

    def draw(self, scene: Scene) -> Image.Image:
        window = self._window
        scene = self._ground + self._coarse(scene)
        lighting = Lighting(scene, window.camera, self._zoom)
        opacity = scene.each("opacity").astype(np.float32)
        image = np.empty((window.height * window.width, 3), np.uint8)
        image[:] = BACKGROUND

        solid = window.rasterise(scene, lighting.exposed & (opacity == 1))
        for pixels in _batches(solid != EMPTY):
            image[pixels] = lighting.colours(window.hits(solid, pixels))
        if (opacity < 1).any():
            glass = window.rasterise(scene, lighting.exposed & (opacity < 1))
            for pixels in _batches(glass > solid):
                hits = window.hits(glass, pixels)
                share = opacity[hits.numbers, None]
                image[pixels] = lighting.colours(hits) * share + image[pixels] * (1 - share)
        picture = Image.fromarray(image.reshape(window.height, window.width, 3))
        return picture.reduce(_OVERSAMPLING)

    def _coarse(self, scene: Scene) -> Scene:
        if self._merged == 1:
            return scene
        cubes = tuple(Look(CUBE, look.colours, look.opacity) for look in scene.looks)
        return Scene(scene.cells // self._merged, scene.kinds, cubes)


def _batches(chosen: np.ndarray) -> list[np.ndarray]:
    pixels = np.flatnonzero(chosen)
    return np.array_split(pixels, pixels.size // _PIXELS_AT_ONCE + 1)
