"""Structures and routes in the form that the 3D view draws."""

import base64
import json
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from turtlegp.language.program import Program
from turtlegp.language.simulator import Step
from turtlegp.pictures.colours import face_colours, opacity_of
from turtlegp.pictures.shapes import boxes_of
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure


def structure_scene(structure: Structure) -> bytes:
    return _scene(structure, structure.palette, route=None)


def program_scene(program: Program, trace: Sequence[Step]) -> bytes:
    """The target, and the route: the pose after each step, and the cells that it changes."""
    numbers = {block: number for number, block in enumerate(program.target.palette)}
    changes = [
        (step_number, *cell, numbers.setdefault(block, len(numbers)))
        for step_number, step in enumerate(trace, start=1)
        for cell, block in step.changes
    ]
    poses = [program.start, *(step.pose for step in trace)]
    return _scene(program.target, numbers, {"poses": _packed(poses), "changes": _packed(changes)})


def _scene(structure: Structure, palette: Iterable[Block], route: dict[str, str] | None) -> bytes:
    where = np.nonzero(structure.cells)
    scene = {
        "size": structure.size,
        "palette": [_look(block) for block in palette],
        "blocks": _packed(np.column_stack([*where, structure.cells[where]])),
        "route": route,
    }
    return json.dumps(scene).encode()


def _look(block: Block) -> dict[str, object]:
    return {
        "name": str(block),
        "colours": face_colours(block),
        "opacity": opacity_of(block),
        "boxes": boxes_of(block),
    }


def _packed(rows: ArrayLike) -> str:
    return base64.b64encode(np.asarray(rows, "<i4").tobytes()).decode()
