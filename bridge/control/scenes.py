"""Structures, land and routes in the form that the 3D view draws."""

import base64
from array import array
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from turtlegp.game.geometry import HEADING_NAMES, Cell
from turtlegp.language.program import Program
from turtlegp.language.trace import Step
from turtlegp.pictures.colours import face_colours, opacity_of
from turtlegp.pictures.landscape import Landscape
from turtlegp.pictures.shapes import boxes_of
from turtlegp.site.location import Location
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

Json = dict[str, object]


def structure_scene(structure: Structure, landscape: Landscape, dug: Iterable[Cell] = ()) -> Json:
    return _scene(structure, landscape, dug, _numbers(structure), [])


def program_scene(
    program: Program, trace: Sequence[Step], landscape: Landscape, dug: Iterable[Cell] = ()
) -> Json:
    """The target, and each turtle's route: the pose and time after a step, and what it changes."""
    numbers = _numbers(program.target)
    routes = [
        {"poses": array("i", start), "ticks": array("i", [0]), "changes": array("i")}
        for start in program.starts
    ]
    for step in trace:
        route = routes[step.turtle]
        for cell, block in step.changes:
            number = numbers.setdefault(block, len(numbers))
            route["changes"].extend((len(route["ticks"]), *cell, number))
        route["poses"].extend(step.pose)
        route["ticks"].append(step.ticks)
    packed = [{name: _packed(table) for name, table in route.items()} for route in routes]
    return _scene(program.target, landscape, dug, numbers, packed)


def location_json(location: Location | None) -> Json | None:
    if location is None:
        return None
    origin, turns, dimension = location
    return {"origin": origin, "east": HEADING_NAMES[turns], "dimension": dimension}


def _numbers(structure: Structure) -> dict[Block, int]:
    return {block: number for number, block in enumerate(structure.palette)}


def _scene(
    structure: Structure,
    landscape: Landscape,
    dug: Iterable[Cell],
    numbers: dict[Block, int],
    routes: list[dict[str, str]],
) -> Json:
    site = landscape.site
    land = None if site.is_default else _rows(landscape.land, landscape.bounds.low, numbers)
    return {
        "size": structure.size,
        "blocks": _rows(structure, (0, 0, 0), numbers),
        "land": land,
        "dug": _packed([cell for cell in dug if structure[cell].is_air]),
        "palette": [_look(block) for block in numbers],
        "homes": site.homes,
        "storage": site.storage,
        "location": location_json(site.location),
        "route": routes[0] if routes else None,
        "other_routes": routes[1:],
    }


def _rows(structure: Structure, corner: Cell, numbers: dict[Block, int]) -> str:
    """Adds its blocks to `numbers`."""
    table = np.array([numbers.setdefault(block, len(numbers)) for block in structure.palette])
    where = np.nonzero(structure.cells)
    cells = (axis + start for axis, start in zip(where, corner, strict=True))
    return _packed(np.column_stack([*cells, table[structure.cells[where]]]))


def _look(block: Block) -> Json:
    return {
        "name": str(block),
        "colours": face_colours(block),
        "opacity": opacity_of(block),
        "boxes": boxes_of(block),
    }


def _packed(rows: ArrayLike) -> str:
    return base64.b64encode(np.asarray(rows, "<i4").tobytes()).decode()
