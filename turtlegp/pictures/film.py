"""GIFs: a program at work, a structure layer by layer, and a series of structures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image, ImageDraw

from turtlegp.files import check_writable
from turtlegp.game.geometry import CHEST, Pose
from turtlegp.language.program import Program
from turtlegp.pictures.camera import View
from turtlegp.pictures.page import INK, MARGIN, new_page, save_gif, write_line
from turtlegp.pictures.scene import TURTLE_COLOUR, Scene, supply_chest, turtle_at
from turtlegp.pictures.stage import Stage, best_view
from turtlegp.structures.block import AIR
from turtlegp.structures.structure import Structure
from turtlegp.text import game_time

if TYPE_CHECKING:
    from turtlegp.language.simulator import Step

MOST_FRAMES = 80
_LARGEST = (480, 400)
_LARGEST_SIDE_ON = (900, 400)
_LEAST_WIDTH = 400
_FOOTER = 28
_BAR_COLOURS = ((210, 217, 226), (64, 132, 84))
_SERIES_MILLISECONDS = 350


def render_program(program: Program, path: str | Path, view: View | None = None) -> None:
    """Write a GIF of the simulated turtle at work, in at most `MOST_FRAMES` frames."""
    # Still pictures should not wait for the simulator to load.
    from turtlegp.language.prediction import simulate

    check_writable(path)
    steps = simulate(program, trace=True).trace
    visited = {program.start.cell, CHEST, *(step.pose.cell for step in steps)}
    touched = np.array([*visited, *{cell for step in steps for cell, _ in step.changes}])
    stage = _stage(program.target.size, touched, view)
    chest = supply_chest() if program.supply == "chest" else None

    pages = []
    for done, scene in _moments(steps, touched):
        pose, ticks = (steps[done - 1].pose, steps[done - 1].ticks) if done else (program.start, 0)
        caption = f"{len(scene.cells):,} of {program.target.block_count:,} blocks"
        scene += turtle_at(pose)
        picture = stage.draw(scene + chest if chest else scene)
        share = done / len(steps) if steps else 1
        page = _captioned(picture, f"{caption}, {game_time(ticks)} in the game", share)
        _point_at(page, stage, pose, (page.width - picture.width) // 2)
        pages.append(page)
    save_gif(pages, path)


def render_series(series: Sequence[tuple[Structure, str]], path: str | Path) -> None:
    """Write a GIF of captioned structures, each centred on the same ground."""
    x, y, z = np.max([structure.size for structure, _ in series], axis=0).tolist()
    scenes = []
    for structure, _ in series:
        scene = Scene.of(structure)
        shift = ((x - structure.size[0]) // 2, 0, (z - structure.size[2]) // 2)
        scenes.append(replace(scene, cells=scene.cells + shift))
    stage = _stage((x, y, z), np.concatenate([scene.cells for scene in scenes]), None)
    pages = [
        _captioned(stage.draw(scene), caption, (number + 1) / len(series))
        for number, (scene, (_, caption)) in enumerate(zip(scenes, series, strict=True))
    ]
    save_gif(pages, path, _SERIES_MILLISECONDS)


def render_layers(structure: Structure, path: str | Path, view: View | None = None) -> None:
    """Write a GIF in which a structure rises layer by layer, which shows what is inside it."""
    scene = Scene.of(structure)
    stage = _stage(structure.size, scene.cells, view)
    heights = scene.cells[:, 1]
    layers = int(heights.max(initial=0)) + 1
    pages = [
        _captioned(
            stage.draw(scene.only(heights <= y)), f"Layer {y + 1} of {layers}", (y + 1) / layers
        )
        for y in frame_numbers(layers)
    ]
    save_gif(pages, path, _SERIES_MILLISECONDS)


def frame_numbers(count: int) -> list[int]:
    """At most `MOST_FRAMES` of range(count), evenly spread, with the first and the last."""
    return np.linspace(0, count - 1, min(count, MOST_FRAMES)).round().astype(int).tolist()


def _stage(size: tuple[int, int, int], cells: np.ndarray, view: View | None) -> Stage:
    view = view or best_view(size)
    return Stage(size, cells, view, _LARGEST_SIDE_ON if view == "south" else _LARGEST)


def _moments(steps: "Sequence[Step]", touched: np.ndarray) -> Iterator[tuple[int, Scene]]:
    """How many steps are done, and what stands by then, for each frame."""
    low = touched.min(0)
    x0, y0, z0 = low.tolist()
    indices = np.zeros(np.ptp(touched, axis=0) + 1, np.uint16)
    palette = {AIR: 0}
    replayed = 0
    for done in frame_numbers(len(steps) + 1):
        for step in steps[replayed:done]:
            for (x, y, z), block in step.changes:
                indices[x - x0, y - y0, z - z0] = palette.setdefault(block, len(palette))
        replayed = done
        scene = Scene.of(Structure(indices, tuple(palette)))
        yield done, replace(scene, cells=scene.cells + low)


def _captioned(picture: Image.Image, caption: str, share: float) -> Image.Image:
    page = new_page(picture, _LEAST_WIDTH, _FOOTER)
    top, length = page.height - MARGIN - _FOOTER + 8, page.width - 2 * MARGIN
    for colour, part in zip(_BAR_COLOURS, (1, share), strict=True):
        page.paste(colour, (MARGIN, top, MARGIN + round(length * part), top + 4))
    write_line(page, (MARGIN, top + 9), caption, size=14)
    return page


def _point_at(page: Image.Image, stage: Stage, pose: Pose, left: int) -> None:
    """A pointer that finds the turtle when it is tiny or behind a wall."""
    above = np.array([pose.cell]) + np.array((0.5, 1.2, 0.5))
    column, row = (stage.locate(above)[0] + (left, MARGIN)).round().tolist()
    corners = [(column, row), (column - 6, row - 11), (column + 6, row - 11)]
    ImageDraw.Draw(page).polygon(corners, TURTLE_COLOUR, INK)
