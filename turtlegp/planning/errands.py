"""Doing a small tour straight after a script, which saves going home in between."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from turtlegp.game.geometry import EAST, Cell, Pose, neighbour
from turtlegp.game.inventory import SLOTS
from turtlegp.game.items import TOOLS, Purchase, drop_of
from turtlegp.language.tree import TURTLE, Node, Op, Restock, Select, Turtle
from turtlegp.planning.growth import first_route, steps_of
from turtlegp.planning.pathfinding import way_between
from turtlegp.planning.playback import calls_along, is_work, play, without_way_back
from turtlegp.planning.records import Script, Task, Tour
from turtlegp.planning.teardown import start_teardown
from turtlegp.structures.block import Block

_MOST_PIECES = 16  # more are worth a search, and worth sharing among turtles
_SPARE_SLOTS = 4  # for what it digs


def with_errands_joined(
    parts: Sequence[Tour | Script], dug: Mapping[Cell, Block]
) -> list[Tour | Script]:
    joined: list[Tour | Script] = []
    drops: Counter[str] = Counter()  # that the turtle has with it
    for part in parts:
        both = None
        if joined and isinstance(joined[-1], Script) and isinstance(part, Tour):
            both = _with_errand(joined[-1], part, drops)
        drops = Counter()
        if both and isinstance(part, Tour) and not part.materials:
            blocks = (dug.get(part.task.cell_of(piece)) for piece in range(len(part.task.pieces)))
            drops = Counter(filter(None, map(drop_of, filter(None, blocks))))
        joined[len(joined) - bool(both) :] = [both or part]
    return joined


def _with_errand(script: Script, tour: Tour, drops: Counter[str]) -> Script | None:
    task, pieces = tour.task, tour.task.pieces
    is_simple = np.isin(pieces["op"], (Op.PLACE, Op.DIG)) & ~pieces["passable"]
    if len(pieces) > (_MOST_PIECES if tour.materials else _SPARE_SLOTS // 2) or not is_simple.all():
        return None
    materials = tuple(dict.fromkeys((*script.materials, *tour.materials)))
    before, own = without_way_back([*script.steps]), play(tour, first_route(task), materials)
    start = next(n for n, node in enumerate(own) if is_work(node) or isinstance(node, Select))
    ends = _pose_after(task, before), _pose_after(task, own[:start])
    teardown = start_teardown(task)
    teardown.standing[:] = not tour.materials
    is_inside = all(0 <= at < size for at, size in zip(ends[0].cell, task.size, strict=True))
    if not (way := is_inside and way_between(teardown, *ends)):
        return None
    steps = [*before, *(TURTLE[op] for op in calls_along(steps_of(np.array(way)))), *own[start:]]
    if task.slots:
        visit = max(n for n, node in enumerate(before) if isinstance(node, Restock))
        more = _load_of(own[:start], materials)
        load = _load_of(before[visit:], materials) + (more - drops)
        load = Counter({item: 1 if item in TOOLS else count for item, count in load.items()})
        stacks = sum(Purchase(item, count).stacks for item, count in load.items())
        if drops - more or stacks > SLOTS - _SPARE_SLOTS or len(steps) - visit > task.longest_trip:
            return None
        moves = sum(type(node) is Turtle and node.op <= Op.DOWN for node in steps[visit:])
        steps[visit] = Restock(tuple((materials.index(i), n) for i, n in load.items()), moves)
    return Script(steps, materials)


def _load_of(steps: Sequence[Node], materials: Sequence[str]) -> Counter[str]:
    loads = (node.load for node in steps if isinstance(node, Restock))
    return Counter({materials[material]: count for load in loads for material, count in load})


def _pose_after(task: Task, steps: Sequence[Node]) -> Pose:
    cell, heading = task.home, EAST
    for op in (node.op for node in steps if isinstance(node, Turtle)):
        if op <= Op.DOWN:
            cell = neighbour(cell, (heading, heading ^ 2, 4, 5)[op])
        heading = (heading + (op == Op.TURN_RIGHT) - (op == Op.TURN_LEFT)) % 4
    return Pose(*cell, heading)
