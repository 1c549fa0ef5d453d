"""A PNG of a structure, perhaps in its landscape, or of how a build differs from it."""

from pathlib import Path

from turtlegp.files import check_writable
from turtlegp.game.geometry import HEADING_NAMES
from turtlegp.pictures import marks
from turtlegp.pictures.camera import View, turned_view
from turtlegp.pictures.landscape import DUG_COLOUR, Landscape
from turtlegp.pictures.page import FAINT_INK, MARGIN, new_page, png_bytes, save_png, write_line
from turtlegp.pictures.scene import Look, Scene, chests_at, turtles_at
from turtlegp.pictures.stage import Stage, best_view
from turtlegp.site.site import Site
from turtlegp.structures.structure import Structure

_LARGEST = (1000, 800)
_LARGEST_SIDE_ON = (1800, 600)
_THUMBNAIL = (320, 260)
_LEAST_WIDTH = 560
_LINE_HEIGHT = 26
_DUG = Look.plain(DUG_COLOUR, opacity=0.3)


def render_structure(
    structure: Structure,
    path: str | Path,
    differences: marks.Differing | None = None,
    title: str = "",
    view: View | None = None,
    site: Site | None = None,
) -> None:
    """Write a PNG. With `differences`, `structure` is either the target or what was built.

    Without them, a `site` is drawn round it, with what has to be dug.
    """
    check_writable(path)
    site = site or Site(structure.size)
    view = view or best_view(structure.size)
    side = turned_view(view, site.location.turns if site.location else 0)
    x, y, z = structure.size
    captions = [f"{x} x {y} x {z}, {structure.block_count:,} blocks, seen from the {side}"]
    largest = _LARGEST_SIDE_ON if view == "south" else _LARGEST
    in_landscape = differences is None and not site.is_default
    if differences is not None and not any(len(mark.cells(differences)) for mark in marks.MARKS):
        captions[0] += "; no differences"
        differences = None

    if in_landscape:
        landscape = Landscape(site, view)
        dug = landscape.in_the_way(structure)
        scene = landscape.scene(structure).without([home.cell for home in site.homes])
        scene += Scene.alike([cell for cell in dug if structure[cell].is_air], _DUG)
        stage = Stage(structure.size, scene.cells, view, largest, ground=False)
        scene += turtles_at(site.homes)
        captions += _site_captions(site, len(dug))
    else:
        scene = Scene.of(structure)
        if differences is not None:
            # Home tells the player which corner the coordinates count from.
            scene = marks.highlighted(scene, differences)
            scene += turtles_at(site.homes) + chests_at(site.storage)
        stage = Stage(structure.size, scene.cells, view, largest)

    picture = stage.draw(scene)
    legend = 0 if differences is None else marks.LEGEND_HEIGHT
    page = new_page(picture, _LEAST_WIDTH, _LINE_HEIGHT * (len(captions) + bool(title)) + legend)
    corner, row = ((page.width - picture.width) // 2, MARGIN), picture.height + MARGIN + 6
    if title:
        write_line(page, (MARGIN, row), title, size=19)
        row += _LINE_HEIGHT
    for caption in captions:
        write_line(page, (MARGIN, row), caption, ink=FAINT_INK)
        row += _LINE_HEIGHT
    if in_landscape:
        marks.point_at(page, stage, corner, site.homes)
    if differences is not None:
        marks.pin_symbols(page, stage, corner, differences)
        marks.write_legend(page, row + 4, differences, site.location)
    save_png(page, path)


def thumbnail(structure: Structure) -> bytes:
    """A small PNG with no lettering."""
    scene = Scene.of(structure)
    return png_bytes(Stage(structure.size, scene.cells, "south-west", _THUMBNAIL).draw(scene))


def _site_captions(site: Site, dug: int) -> list[str]:
    captions = [f"Blocks to dig: {dug:,}, in orange where the build leaves air"] if dug else []
    if site.location:
        x, y, z, heading = site.location.pose_in_world(site.home)
        who = "The turtle" if len(site.homes) == 1 else "The turtle with the chest"
        captions.append(f"{who} stands at {x} {y} {z}, facing {HEADING_NAMES[heading]}")
    return captions
