"""GIFs: a program at work, a structure layer by layer, and a series of structures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image

from turtlegp.files import check_writable
from turtlegp.game.geometry import Cell, Pose
from turtlegp.language.program import Program
from turtlegp.pictures.camera import View
from turtlegp.pictures.landscape import Landscape
from turtlegp.pictures.marks import point_at
from turtlegp.pictures.page import MARGIN, new_page, save_gif, write_line
from turtlegp.pictures.scene import Scene, chests_at, turtles_at
from turtlegp.pictures.stage import Stage, best_view
from turtlegp.site.bounds import Bounds, shifted
from turtlegp.structures.structure import Structure
from turtlegp.text import game_time

if TYPE_CHECKING:
    from turtlegp.language.trace import Step

MOST_FRAMES = 80
_LARGEST = (480, 400)
_LARGEST_SIDE_ON = (900, 400)
_LEAST_WIDTH = 400
_FOOTER = 28
_BAR_COLOURS = ((210, 217, 226), (64, 132, 84))
_SERIES_MILLISECONDS = 350


def render_program(program: Program, path: str | Path, view: View | None = None) -> None:
    """Write a GIF of the simulated turtles at work, in at most `MOST_FRAMES` frames."""
    # Still pictures should not wait for the simulator to load.
    from turtlegp.language.prediction import simulate

    check_writable(path)
    steps = sorted(simulate(program, trace=True).trace, key=lambda step: step.ticks)
    site, target = program.site, program.target
    changed = {cell for step in steps for cell, _ in step.changes}
    visited = {pose.cell for pose in (*program.starts, *(step.pose for step in steps))}
    touched = np.array([*site.storage, *visited, *changed])
    if site.is_default:
        bounds = Bounds(tuple(touched.min(0).tolist()), tuple(touched.max(0).tolist()))
        land = Structure.from_blocks(bounds.size, {})
        stage = _stage(target.size, touched, view)
        chests = chests_at(site.storage if program.supply == "chest" else [])
    else:
        landscape = Landscape(site, view or best_view(site.size))
        bounds = Bounds.around([*landscape.bounds, *changed])
        land = site.with_land(landscape.land, landscape.bounds.low).cut(bounds)
        shown = np.concatenate([touched, landscape.scene().cells])
        stage = _stage(target.size, shown, view, ground=False)
        chests = chests_at([])

    pages = []
    for done, standing, poses in _moments(steps, program.starts, land, bounds.low):
        ticks = steps[done - 1].ticks if done else 0
        scene = Scene.of(standing)
        scene = replace(scene, cells=scene.cells + bounds.low)
        picture = stage.draw(scene + turtles_at(poses) + chests)
        caption = f"{_in_place(target, standing, bounds):,} of {target.block_count:,} blocks"
        share = done / len(steps) if steps else 1
        page = _captioned(picture, f"{caption}, {game_time(ticks)} in the game", share)
        point_at(page, stage, ((page.width - picture.width) // 2, MARGIN), poses)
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


def _stage(size: Cell, cells: np.ndarray, view: View | None, ground: bool = True) -> Stage:
    view = view or best_view(size)
    return Stage(size, cells, view, _LARGEST_SIDE_ON if view == "south" else _LARGEST, ground)


def _moments(
    steps: "Sequence[Step]", starts: Sequence[Pose], land: Structure, corner: Cell
) -> Iterator[tuple[int, Structure, list[Pose]]]:
    """For each frame: how many steps are done, the land by then, and where the turtles are."""
    poses = list(starts)
    indices = land.cells.astype(np.uint32)
    palette = {block: number for number, block in enumerate(land.palette)}
    replayed = 0
    for done in frame_numbers(len(steps) + 1):
        for step in steps[replayed:done]:
            poses[step.turtle] = step.pose
            for cell, block in step.changes:
                indices[shifted(cell, corner, -1)] = palette.setdefault(block, len(palette))
        replayed = done
        yield done, Structure(indices, tuple(palette)), poses


def _in_place(target: Structure, standing: Structure, bounds: Bounds) -> int:
    """How many of the target's blocks stand, in any state. `standing` fills `bounds`."""
    both = bounds.overlap(Bounds.of_size(target.size))
    if both is None:
        return 0
    numbers = {block.name: number for number, block in enumerate(target.palette)}
    wanted, found = (
        np.array([numbers.get(block.name, 0) for block in each.palette])[
            each.cells[both.slices(at)]
        ]
        for each, at in ((target, (0, 0, 0)), (standing, bounds.low))
    )
    return int(np.count_nonzero(wanted[wanted == found]))


def _captioned(picture: Image.Image, caption: str, share: float) -> Image.Image:
    page = new_page(picture, _LEAST_WIDTH, _FOOTER)
    top, length = page.height - MARGIN - _FOOTER + 8, page.width - 2 * MARGIN
    for colour, part in zip(_BAR_COLOURS, (1, share), strict=True):
        page.paste(colour, (MARGIN, top, MARGIN + round(length * part), top + 4))
    write_line(page, (MARGIN, top + 9), caption, size=14)
    return page
