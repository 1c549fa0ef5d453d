"""What a program from someone else may do: how many steps it has, and where they lead."""

import numpy as np

from turtlegp.game.geometry import FACE_STEPS, Cell, Pose
from turtlegp.language.tree import Node, Op, Select, Switch, Turtle
from turtlegp.site.bounds import Bounds
from turtlegp.site.site import Site

MAX_STEPS = 8_000_000  # a build takes two or three for each block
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


def first_trespass(route: tuple[Node, ...], site: Site, *starts: Pose) -> str | None:
    """As the simulator would name it, but from the geometry alone, which is far quicker."""
    poses, done, turtle = np.array(starts), 0, 0
    for first in range(0, len(route), _CHUNK):
        nodes = (node for node in route[first : first + _CHUNK] if type(node) is not Select)
        codes = np.array([turtle - len(starts), *map(_code, nodes)], np.int32)
        codes[1:][codes[1:] > _RESTOCK] -= _RESTOCK + 1 + len(starts)
        # A negative code is a switch, and holds for the steps up to the next.
        last_switch = np.maximum.accumulate(np.where(codes < 0, np.arange(len(codes)), 0))
        turtles = codes[last_switch] + len(starts)
        ops, owners, turtle = codes[codes >= 0], turtles[codes >= 0], int(turtles[-1])
        cells = np.zeros((len(ops), 3), np.int32)
        for owner in np.unique(owners):
            cells[owners == owner] = _cells_reached(ops[owners == owner], poses[owner])
        clears = (ops >= Op.CLEAR) & (ops < _RESTOCK)
        is_bound = clears | (ops <= Op.DOWN) | (ops >= Op.PLACE) & (ops < Op.DETECT)
        is_outside = is_bound & ~_within(cells, site.work_area) | clears & ~_within(cells, site.box)
        if (wrong := np.flatnonzero(is_outside)).size:
            x, y, z = cells[wrong[0]].tolist()
            return f"Step {done + wrong[0] + 1} fails: {trespass(ops[wrong[0]], (x, y, z))}."
        done += len(ops)
    return None


def _code(node: Node) -> int:
    if type(node) is Turtle:
        return node.op
    return _RESTOCK + 1 + node.turtle if type(node) is Switch else _RESTOCK


def _cells_reached(ops: np.ndarray, pose: np.ndarray) -> np.ndarray:
    """The cell that each of a turtle's steps enters or aims at. Moves `pose` past them."""
    headings = (pose[3] + np.cumsum((ops == Op.TURN_RIGHT) + 3 * (ops == Op.TURN_LEFT))) % 4
    moves = [ops == op for op in (Op.FORWARD, Op.BACK, Op.UP, Op.DOWN)]
    faces = np.select(moves, [headings, (headings + 2) % 4, 4, 5], _NOWHERE)
    positions = pose[:3] + np.cumsum(_STEPS[faces], axis=0)
    reaches = np.where(ops % 3 == 0, headings, 3 + ops % 3)
    pose[:] = *positions[-1], headings[-1]
    return np.asarray(positions + _STEPS[np.where(ops >= Op.PLACE, reaches, _NOWHERE)])


def _within(cells: np.ndarray, bounds: Bounds) -> np.ndarray:
    return np.asarray(((cells >= bounds.low) & (cells <= bounds.high)).all(axis=1))
