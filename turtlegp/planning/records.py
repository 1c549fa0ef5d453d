"""The arrays that the route kernels share."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from turtlegp.game.geometry import Cell, Pose
from turtlegp.language.tree import Turtle

NONE = -1
PLAIN = 0  # the legality table that allows every reach among any neighbours

# One thing to do to one cell: place a block (with its second half, or twice for a double slab),
# dig it, or look at it.
PIECE = np.dtype(
    [
        ("time", np.int64),  # scratch: when it is removed
        ("owner", np.int32),  # scratch: the step or node that removes it
        ("x", np.int32),
        ("y", np.int32),
        ("z", np.int32),
        ("table", np.int32),  # legality[table, standing neighbours] is a bit per legal reach
        ("material", np.int32),
        ("tool", np.int32),  # a further material that it needs a slot for but does not spend
        ("twin", np.int32),  # links a placing and the piece that follows it up
        ("neighbours", np.int32, 12),  # by face: of its cell, then of its second half's cell
        ("kin", np.int32, 2),  # scratch: the pieces of its material before and after it, in a ring
        ("watchers", np.uint16),  # scratch: a bit for each neighbour whose legality depends on it
        ("reaches", np.uint16),  # scratch: those that are legal among some neighbours
        ("freedom", np.uint8),  # scratch: how many they are
        ("minds", np.uint8),  # scratch: the faces that its legality depends on
        ("op", np.int8),  # the turtle's call, as it is for the cell in front
        ("items", np.int8),  # how many it takes from the slots, or a dig puts into them
        ("follows", np.bool_),  # whether it comes after its twin, as a temporary block's dig does
        ("second_half", np.int8),  # the face toward it
        # A turtle must keep off it. The cell above counts as its second half, but may hold a
        # piece of its own.
        ("trampled", np.bool_),
        ("passable", np.bool_),  # whether moving into its cell does the work, as for a plant
        ("watched", np.bool_),  # whether any legality depends on when it is removed
        ("holds", np.uint8),  # faces whose pieces a seed route must leave until this one is gone
        ("movable", np.bool_),  # within a region: whether its removal may change
        ("outside", np.uint8),  # within a region: faces with a standing piece beyond the border
    ],
    align=True,
)

# A pose of a route. Consecutive steps are one move or turn apart.
STEP_RECORD = np.dtype(
    [("x", np.int32), ("y", np.int32), ("z", np.int32), ("heading", np.int8), ("chest", np.bool_)],
    align=True,
)


class Task(NamedTuple):
    """A tour's work as the kernels see it. Cells count from the corner of the work area."""

    pieces: np.ndarray  # PIECE
    legality: np.ndarray  # uint16 [tables, 64]
    stack_sizes: np.ndarray  # int64 [materials]
    barred: np.ndarray  # [n, 3]: cells that the turtle may never enter
    size: Cell  # of the work area
    corner: Cell  # of the work area, on the site
    home: Cell
    slots: int  # that one load from the chest may fill; 0 when a player supplies the turtle
    longest_trip: int  # actions between visits to the chest
    start: Pose | None = None  # of a tour that sets out without a visit to the chest

    def cell_of(self, piece: int) -> Cell:
        """On the site."""
        record, (x, y, z) = self.pieces[piece], self.corner
        return int(record["x"]) + x, int(record["y"]) + y, int(record["z"]) + z


class Tour(NamedTuple):
    """Work that is done in one go, from home back to home."""

    task: Task
    materials: tuple[str, ...] = ()  # the items that it places; a tour with none is played forwards
    # By piece, where it is more than a bare call for each item: each call ahead, with its item.
    calls: Mapping[int, tuple[tuple[str, Turtle], ...]] = MappingProxyType({})
    route: Any = None  # a Route or SwarmRoute that no search may change, nor the order of its work


class Route(NamedTuple):
    """An individual: poses that end at home, and the step that removes each piece.

    Pieces that share a step go in the order of their numbers.
    """

    steps: np.ndarray  # STEP_RECORD
    owners: np.ndarray  # int32 [pieces]


Routed = tuple[Tour, Any]  # with its Route or SwarmRoute
