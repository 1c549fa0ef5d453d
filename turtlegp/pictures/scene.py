"""What is to be drawn: a list of cells, each with a look."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from turtlegp.game.geometry import HEADING_NAMES, HEADING_STEPS, Cell, Pose
from turtlegp.pictures.colours import Colour, face_colours, opacity_of
from turtlegp.pictures.grain import SMOOTH, grain_of
from turtlegp.pictures.shapes import CUBE, Box, boxes_of, in_cell, joins_neighbours
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

TURTLE_COLOUR = (250, 204, 48)


@dataclass(frozen=True)
class Look:
    boxes: tuple[Box, ...]
    colours: tuple[Colour, Colour, Colour]  # of the faces across x, y and z
    opacity: float = 1.0
    grain: int = SMOOTH

    @classmethod
    def plain(cls, colour: Colour, boxes: tuple[Box, ...] = CUBE, opacity: float = 1.0) -> Self:
        return cls(boxes, (colour, colour, colour), opacity)

    @property
    def is_solid(self) -> bool:
        return self.boxes == CUBE and self.opacity == 1


@functools.lru_cache(maxsize=4096)
def look_of(block: Block) -> Look:
    return Look(boxes_of(block), face_colours(block), opacity_of(block), grain_of(block))


@dataclass(frozen=True, eq=False)
class Scene:
    cells: np.ndarray  # (n, 3); a cell may be listed once for each of several parts
    kinds: np.ndarray  # (n,), indices into `looks`
    looks: tuple[Look, ...]

    @classmethod
    def of(cls, structure: Structure) -> "Scene":
        where = np.nonzero(structure.cells)
        cells, kinds = np.stack(where, 1).astype(np.int32), structure.cells[where].astype(np.int32)
        palette = _with_joins(structure, cells, kinds)
        return cls(cells, kinds, tuple(look_of(block) for block in palette))

    @classmethod
    def alike(cls, cells: np.ndarray | Sequence[Cell], look: Look) -> "Scene":
        listed = np.array(cells, np.int32).reshape(-1, 3)
        return cls(listed, np.zeros(len(listed), np.int32), (look,))

    def __add__(self, other: "Scene") -> "Scene":
        return Scene(
            np.concatenate([self.cells, other.cells]),
            np.concatenate([self.kinds, other.kinds + len(self.looks)]),
            self.looks + other.looks,
        )

    def only(self, chosen: np.ndarray) -> "Scene":
        return Scene(self.cells[chosen], self.kinds[chosen], self.looks)

    def without(self, cells: np.ndarray | Sequence[Cell]) -> "Scene":
        both = np.concatenate([self.cells, np.array(cells, np.int32).reshape(-1, 3)])
        numbers = np.ravel_multi_index(tuple((both - both.min(0)).T), np.ptp(both, axis=0) + 1)
        return self.only(~np.isin(numbers[: len(self.cells)], numbers[len(self.cells) :]))

    def each(self, attribute: str) -> np.ndarray:
        """An attribute of `Look` for every cell."""
        return np.array([getattr(look, attribute) for look in self.looks])[self.kinds]


def _with_joins(structure: Structure, cells: np.ndarray, kinds: np.ndarray) -> list[Block]:
    """Join fences, walls and panes whose state does not say how. Changes `kinds` to match."""
    palette = list(structure.palette)
    joins = np.array([joins_neighbours(block) for block in palette])
    unsaid = joins & np.array([not block.get("north") for block in palette])
    loose = np.flatnonzero(unsaid[kinds])
    if loose.size == 0:
        return palette
    holds = joins | np.array([boxes_of(block) == CUBE for block in palette])
    variants = kinds[loose] * 16
    for heading, step in enumerate(HEADING_STEPS):
        beside = cells[loose] + step
        inside = ((beside >= 0) & (beside < structure.size)).all(1)
        variants[inside] += holds[structure.cells[tuple(beside[inside].T)]] << heading
    distinct, numbers = np.unique(variants, return_inverse=True)
    kinds[loose] = len(palette) + numbers
    for variant in distinct.tolist():
        sides = {side: "true" for bit, side in enumerate(HEADING_NAMES) if variant >> bit & 1}
        palette.append(palette[variant // 16].with_properties(**sides))
    return palette


def turtles_at(poses: Sequence[Pose]) -> Scene:
    body = Look.plain(TURTLE_COLOUR, in_cell([(2, 2, 2, 14, 14, 14)]))
    scene = Scene.alike([pose.cell for pose in poses], body)
    for pose in poses:
        screen = Look.plain((30, 30, 34), in_cell([(10, 8, 4, 15, 14.5, 12)], pose.heading))
        scene += Scene.alike([pose.cell], screen)
    return scene


def chests_at(cells: Sequence[Cell]) -> Scene:
    return Scene.alike(cells, look_of(Block.of("chest")))
