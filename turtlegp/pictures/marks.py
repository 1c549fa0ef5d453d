"""How the differences that a verification found are shown: by colour, by symbol and in words."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from PIL import Image, ImageDraw

from turtlegp.game.geometry import Cell, Pose
from turtlegp.pictures.colours import Colour
from turtlegp.pictures.page import FAINT_INK, INK, MARGIN, write_line
from turtlegp.pictures.scene import TURTLE_COLOUR, Look, Scene
from turtlegp.pictures.stage import Stage
from turtlegp.site.location import Location

LEGEND_HEIGHT = 108
_LISTED_CELLS = 4
_DRAWN_SIZE = 96  # symbols are drawn large and then shrunk, which smooths them


class Differing(Protocol):
    @property
    def missing(self) -> Sequence[Cell]: ...
    @property
    def extra(self) -> Sequence[Cell]: ...
    @property
    def wrong_block(self) -> Sequence[Cell]: ...
    @property
    def wrong_state(self) -> Sequence[Cell]: ...


def _ring(pen: ImageDraw.ImageDraw, colour: Colour, spread: int) -> None:
    low, high = 16 - spread, 80 + spread
    pen.ellipse((low, low, high, high), outline=colour, width=14 + 2 * spread)


def _plus(pen: ImageDraw.ImageDraw, colour: Colour, spread: int) -> None:
    pen.rectangle((12 - spread, 39 - spread, 84 + spread, 57 + spread), colour)
    pen.rectangle((39 - spread, 12 - spread, 57 + spread, 84 + spread), colour)


def _cross(pen: ImageDraw.ImageDraw, colour: Colour, spread: int) -> None:
    low, high = 21 - 0.7 * spread, 75 + 0.7 * spread
    pen.line((low, low, high, high), colour, 17 + 2 * spread)
    pen.line((low, high, high, low), colour, 17 + 2 * spread)


def _triangle(pen: ImageDraw.ImageDraw, colour: Colour, spread: int) -> None:
    pen.regular_polygon((48, 58, 34 + 2 * spread), 3, fill=colour)


@dataclass(frozen=True)
class Mark:
    kind: str  # the attribute of `Differing`
    colour: Colour
    symbol: Callable[[ImageDraw.ImageDraw, Colour, int], None]
    opacity: float = 1.0

    def cells(self, differences: Differing) -> np.ndarray:
        return np.array(getattr(differences, self.kind), np.int32).reshape(-1, 3)

    def badge(self, size: int) -> Image.Image:
        badge = Image.new("RGBA", (_DRAWN_SIZE, _DRAWN_SIZE))
        for colour, spread in (((255, 255, 255), 10), (INK, 5), (self.colour, 0)):
            self.symbol(ImageDraw.Draw(badge), colour, spread)
        return badge.resize((size, size), Image.Resampling.LANCZOS)


MARKS = (
    Mark("missing", (40, 140, 240), _ring, opacity=0.5),
    Mark("extra", (245, 140, 20), _plus),
    Mark("wrong_block", (228, 44, 60), _cross),
    Mark("wrong_state", (250, 222, 40), _triangle),
)


def highlighted(scene: Scene, differences: Differing) -> Scene:
    """The scene turned pale, with a coloured cube in every cell that differs."""
    cubes = [
        Scene.alike(mark.cells(differences), Look.plain(mark.colour, opacity=mark.opacity))
        for mark in MARKS
    ]
    marked = sum(cubes[1:], cubes[0])
    agreeing = scene.without(marked.cells)
    return replace(agreeing, looks=tuple(_pale(look) for look in scene.looks)) + marked


def _pale(look: Look) -> Look:
    x, y, z = ((r // 3 + 150, g // 3 + 150, b // 3 + 150) for r, g, b in look.colours)
    return replace(look, colours=(x, y, z))


def pin_symbols(
    page: Image.Image, stage: Stage, corner: tuple[int, int], differences: Differing
) -> None:
    """Put a symbol on each difference, even a hidden one. `corner` is where the stage begins."""
    size = round(min(max(stage.block_pixels * 0.6, 15), 30))
    # The rarest kind comes last, so that it lies on top.
    for mark in sorted(MARKS, key=lambda mark: -len(getattr(differences, mark.kind))):
        centres = stage.locate(mark.cells(differences) + 0.5) + corner
        badge = mark.badge(size)
        # A crowd is thinned, or its symbols would merge into a blot.
        spacing = size * (2.0 if len(centres) > 100 else 0.4)
        _, kept = np.unique(centres // spacing @ (1, 1 << 16), return_index=True)
        for column, row in np.rint(centres[kept] - size / 2).astype(int).tolist():
            page.paste(badge, (column, row), badge)


def point_at(
    page: Image.Image, stage: Stage, corner: tuple[int, int], poses: Sequence[Pose]
) -> None:
    """Pointers that find turtles which are tiny or behind a wall."""
    above = np.array([pose.cell for pose in poses]) + np.array((0.5, 1.2, 0.5))
    for column, row in (stage.locate(above) + corner).round().tolist():
        corners = [(column, row), (column - 6, row - 11), (column + 6, row - 11)]
        ImageDraw.Draw(page).polygon(corners, TURTLE_COLOUR, INK)


def write_legend(
    page: Image.Image, top: int, differences: Differing, location: Location | None
) -> None:
    for number, mark in enumerate(MARKS):
        cells, row = getattr(differences, mark.kind), top + number * LEGEND_HEIGHT // len(MARKS)
        badge = mark.badge(24)
        page.paste(badge, (MARGIN, row - 2), badge)
        write_line(page, (MARGIN + 32, row), f"{len(cells):,} {mark.kind.replace('_', ' ')}")
        first = [location.to_world(cell) if location else cell for cell in cells[:_LISTED_CELLS]]
        listed = "   ".join(f"({x}, {y}, {z})" for x, y, z in first)
        more = "   ..." if len(cells) > _LISTED_CELLS else ""
        write_line(page, (MARGIN + 190, row), listed + more, ink=FAINT_INK)
