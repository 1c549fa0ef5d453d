"""A turtle's `place` as the game does it: a fake player tries up to four right clicks.

This follows CC:Tweaked's TurtlePlaceCommand and TurtlePlayer, and vanilla's BlockPlaceContext.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from bridge.virtual.world.directions import AXIS, OPPOSITE, STEPS, YAW, beside
from bridge.virtual.world.fluids import fluid_of
from bridge.virtual.world.items import COUNTED
from bridge.virtual.world.kinds import is_liquid, is_replaceable, kind_of, short_name
from bridge.virtual.world.level import Level
from bridge.virtual.world.shapes import stops_gaze
from bridge.virtual.world.support import Spot
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Cell

_REACH = 2  # FakePlayerConstants.MAX_REACH


@dataclass(slots=True)
class Click:
    """A click on the middle of a face; on a side face, at 0.45 of its height."""

    spot: Spot  # where the block would go
    face: str  # of the clicked block; the player looks straight at it
    replacing: bool  # the clicked block itself gives way
    heading: str  # the player's, which is the turtle's only when looking up or down

    @property
    def is_on_side(self) -> bool:
        return AXIS[self.face] != "y"

    @property
    def is_high(self) -> bool:
        """Whether it puts stairs and slabs in the top half. A click on a side is too low to."""
        return self.face == "down"

    @property
    def looking(self) -> tuple[str, ...]:
        """All six directions, the nearest to the player's gaze first."""
        return _by_nearness(YAW[self.heading], {"up": 90, "down": 270}.get(self.face, 0))


class Try(NamedTuple):
    """The fake player stands before this face of this cell, and looks straight at it."""

    cell: Cell
    face: str
    is_first: bool = False  # the target itself, seen from the edge of the turtle's cell


def tries(turtle: Cell, side: str) -> list[Try]:
    target = beside(turtle, side)
    floor = [Try(beside(target, "down"), "up")] if AXIS[side] != "y" else []
    far = Try(beside(target, side), OPPOSITE[side])
    return [Try(target, OPPOSITE[side], True), far, *floor, Try(turtle, side)]


def clicks(level: Level, held: Block, turtle: Cell, heading: str, side: str) -> Iterator[Click]:
    """The clicks that have a block to land on and room for the result, in the order tried."""
    target = beside(turtle, side)
    for attempt in tries(turtle, side):
        cell, face, is_first = attempt
        clicked = level.block_at(cell)
        if clicked.is_air or is_liquid(clicked):
            continue
        if not is_first and _is_no_anchor(clicked, held, face):
            continue
        gaze = heading if AXIS[face] == "y" else OPPOSITE[face]
        if kind_of(held).placing == "floating":  # it goes on top of whatever the gaze meets
            if hit := ray(level, attempt, stops_at_sources=True):
                above = level.spot(beside(hit, "up"))
                spot = above if gives_way(above.block, held) else above.step(face)
                if gives_way(spot.block, held):
                    yield Click(spot, face, True, gaze)
        # A target that does not give way to the first click would put the block into the turtle.
        elif gives_way(level.block_at(target), held, face if is_first else None):
            yield Click(level.spot(target), face, is_first, gaze)


def ray(level: Level, attempt: Try, stops_at_sources: bool) -> Cell | None:
    """The first cell within reach whose block the player's gaze meets."""
    cell, direction = beside(attempt.cell, attempt.face), OPPOSITE[attempt.face]
    for distance in range(_REACH + 1):
        block = level.block_at(cell)
        is_behind = attempt.is_first and not distance  # the turtle's body, but not its water
        if stops_at_sources and (fluid := fluid_of(block)) and not fluid.level:
            is_above_surface = (
                is_behind and direction == "up" and not fluid_of(level.spot(cell)["up"])
            )
            if not is_above_surface:
                return cell
        if not is_behind and stops_gaze(block, AXIS[direction]):
            return cell
        cell = beside(cell, direction)
    return None


def gives_way(block: Block, held: Block, clicked_face: str | None = None) -> bool:
    """`canBeReplaced`: for the clicked block if a face is given, else for the one before it."""
    if block.name != held.name:
        return is_replaceable(block) and block.get("layers", "1") == "1"
    match kind_of(block).placing:
        case "slab":
            half = block.get("type")
            if half == "double" or clicked_face is None:
                return half != "double"
            return (clicked_face == "up") == (half == "bottom")
        case "pile":
            key = next(key for key in COUNTED if block.get(key))
            is_snow_side = key == "layers" and clicked_face not in (None, "up")
            return int(block.get(key)) < COUNTED[key] and not is_snow_side
        case "faces":
            return any(block.get(face) == "false" for face in STEPS)
    return short_name(block) == "scaffolding"


def _is_no_anchor(block: Block, held: Block, face: str) -> bool:
    return gives_way(block, held, face) or gives_way(block, held)


@cache
def _by_nearness(yaw: int, pitch: int) -> tuple[str, ...]:
    """Vanilla's `Direction.orderedByNearest`. Rounding in its sine table settles the ties."""
    sin_pitch, cos_pitch = _sine_and_cosine(pitch)
    sin_yaw, cos_yaw = _sine_and_cosine(-yaw)
    x = "east" if sin_yaw > 0 else "west"
    y = "up" if sin_pitch < 0 else "down"
    z = "south" if cos_yaw > 0 else "north"
    major, minor = (x, z) if abs(sin_yaw) > abs(cos_yaw) else (z, x)
    small, large = sorted((abs(sin_yaw), abs(cos_yaw)))
    if abs(sin_pitch) > large * cos_pitch:
        nearest = (y, major, minor)
    elif small * cos_pitch > abs(sin_pitch):
        nearest = (major, minor, y)
    else:
        nearest = (major, y, minor)
    return (*nearest, *(OPPOSITE[direction] for direction in reversed(nearest)))


def _sine_and_cosine(degrees: int) -> tuple[float, float]:
    """From a table of 65,536 entries, indexed in single precision."""
    single = np.float32
    index = single(degrees) * (single(math.pi) / single(180)) * single(10430.378)
    sine, cosine = (
        math.sin(int(entry) % 65536 * math.tau / 65536) for entry in (index, index + single(16384))
    )
    return sine, cosine
