"""What a program from someone else may do: how many steps it has, and where they lead."""

import numpy as np

from turtlegp.game.geometry import FACE_STEPS, Cell, Pose
from turtlegp.language.tree import Node, Op, Select, Turtle
from turtlegp.site.bounds import Bounds
from turtlegp.site.site import Site

MAX_STEPS = 8_000_000  # a build of a million blocks has about three million
TOO_LONG = f"it has more than the limit of {MAX_STEPS:,} steps"
_CHUNK = 1 << 18
_RESTOCK = len(Op)
_STEPS = np.array([*FACE_STEPS, (0, 0, 0)], np.int32)
_NOWHERE = len(FACE_STEPS)


def trespass(op: int, cell: Cell) -> str:
    """Why a step that reaches a cell beyond its bounds is not allowed."""
    if op >= Op.CLEAR:
        return f"it would clear {cell}, outside the box"
    deed = "move to" if op <= Op.DOWN else "place at" if op < Op.DIG else "dig at"
    return f"it would {deed} {cell}, outside the work area"


def first_trespass(route: tuple[Node, ...], site: Site, start: Pose) -> str | None:
    """As the simulator would name it, but from the geometry alone, which is far quicker."""
    done, position, heading = 0, np.array(start.cell), start.heading
    for first in range(0, len(route), _CHUNK):
        nodes = (node for node in route[first : first + _CHUNK] if type(node) is not Select)
        ops = np.array([n.op if type(n) is Turtle else _RESTOCK for n in nodes], np.int32)
        if not len(ops):
            continue
        headings = (heading + np.cumsum((ops == Op.TURN_RIGHT) + 3 * (ops == Op.TURN_LEFT))) % 4
        moves = [ops == op for op in (Op.FORWARD, Op.BACK, Op.UP, Op.DOWN)]
        faces = np.select(moves, [headings, (headings + 2) % 4, 4, 5], _NOWHERE)
        positions = position + np.cumsum(_STEPS[faces], axis=0)
        clears = (ops >= Op.CLEAR) & (ops < _RESTOCK)
        works = clears | (ops >= Op.PLACE) & (ops < Op.DETECT)
        reaches = np.where(works, np.where(ops % 3 == 0, headings, 3 + ops % 3), _NOWHERE)
        cells = positions + _STEPS[reaches]
        is_outside = (works | (ops <= Op.DOWN)) & ~_within(cells, site.work_area)
        if (wrong := np.flatnonzero(is_outside | clears & ~_within(cells, site.box))).size:
            x, y, z = cells[wrong[0]].tolist()
            return f"Step {done + wrong[0] + 1} fails: {trespass(ops[wrong[0]], (x, y, z))}."
        done, position, heading = done + len(ops), positions[-1], headings[-1]
    return None


def _within(cells: np.ndarray, bounds: Bounds) -> np.ndarray:
    return np.asarray(((cells >= bounds.low) & (cells <= bounds.high)).all(axis=1))
