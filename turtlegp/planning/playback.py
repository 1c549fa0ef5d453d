"""From a route to the steps of a program. A route that places is played backwards."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, groupby

import numpy as np

from turtlegp.game.geometry import Pose
from turtlegp.game.inventory import ANIMATION_TICKS
from turtlegp.game.items import TOOLS
from turtlegp.language.tree import TURTLE, Node, Op, Restock, Select, Turtle
from turtlegp.planning.growth import way_from_home
from turtlegp.planning.poses import STEP
from turtlegp.planning.records import NONE, Route, Task, Tour
from turtlegp.planning.routes import (
    item_counts,
    loads_of,
    reaches_of,
    selections,
    trips_of_pieces,
    with_items_brought_along,
)
from turtlegp.planning.teardown import cells_of
from turtlegp.site.bounds import shifted

TURN_ROUND = (TURTLE[Op.TURN_RIGHT],) * 2
_CALLS = np.array(TURTLE)
_QUARTERS = {TURTLE[Op.TURN_RIGHT]: 1, TURTLE[Op.TURN_LEFT]: 3}
_TURNS = ((), TURN_ROUND[:1], TURN_ROUND, (TURTLE[Op.TURN_LEFT],))

_Load = tuple[tuple[int, int], ...]


def estimated_ticks(task: Task, route: Route) -> int:
    """The fitness: every action, a tick for each change of material, and the work at the chest."""
    pieces = task.pieces
    ticks = looks = int(np.count_nonzero(pieces["op"] == Op.INSPECT))
    actions = len(route.steps) - 1 + int(np.maximum(pieces["items"], 1).sum()) - looks
    if len(task.stack_sizes) > 1:
        order = np.argsort(route.owners, kind="stable")
        ticks += selections(route.owners[order], pieces["material"][order])[0]
    if task.slots:
        stacks = with_items_brought_along(task, loads_of(task, route))[1]
        actions += len(TURN_ROUND) + int(stacks.sum())
    return ANIMATION_TICKS * actions + ticks


def play(tour: Tour, route: Route, materials: Sequence[str]) -> list[Node]:
    """From home facing east to the same. `materials` are those of the whole program."""
    steps, task = along(tour, route, materials), tour.task
    if not task.slots:
        return steps
    if tour.materials:
        return [*TURN_ROUND, *steps]
    if task.start is None:
        first_visit = Restock((), moves_before_the_chest(route))
        steps = joined([*TURN_ROUND, first_visit, *TURN_ROUND], steps)
    return joined(steps, list(TURN_ROUND))


def along(tour: Tour, route: Route, materials: Sequence[str]) -> list[Node]:
    """A move or a turn for each link of the route, and between them the work and the restocks."""
    way = -1 if tour.materials else 1
    steps = route.steps[::way]
    calls, visits = _calls_along(steps), np.flatnonzero(steps["chest"])
    fuel = np.diff(_fuel_burnt(calls)[[*visits, -1]]).tolist()
    restocks = [*map(Restock, _loads(tour, route, materials)[::way], fuel)]
    if steps["chest"][-1] and not tour.task.pieces["items"].any():
        visits, restocks = visits[:-1], restocks[:-1]
    path = np.insert(_CALLS[calls], visits, np.array(restocks, object)).tolist()
    # A load is taken before the work of its step, and what is dug is left after it.
    owners = len(steps) - 1 - route.owners if tour.materials else route.owners
    places = owners + np.searchsorted(visits, owners, "right" if tour.materials else "left")
    return [*_with_work(path, places, tour, route, materials)]


def _loads(tour: Tour, route: Route, materials: Sequence[str]) -> list[_Load]:
    """For each visit to the chest. A tour that places nothing only takes fuel."""
    task, pieces = tour.task, tour.task.pieces
    loads = with_items_brought_along(task, loads_of(task, route))[0]
    drops = (pieces["op"] == Op.DIG) & (pieces["items"] > 0)
    loads -= item_counts(task, trips_of_pieces(route)[drops], len(loads), pieces[drops])
    tools = [number for number, item in enumerate(tour.materials) if item in TOOLS]
    loads[:, tools] = loads[:, tools] > 0
    numbers = [*map(materials.index, tour.materials)]
    return [tuple(compress(zip(numbers, row, strict=False), row)) for row in loads[:-1].tolist()]


def _with_work(
    path: list[Node], places: np.ndarray, tour: Tour, route: Route, materials: Sequence[str]
) -> Iterator[Node]:
    """Each piece's calls go in before the node at its place, with their items in hand."""
    pieces, order = tour.task.pieces, np.argsort(route.owners, kind="stable")
    is_handy = selections(route.owners[order], pieces["material"][order])[1][order.argsort()]
    is_free = (pieces["second_half"] == NONE) & (pieces["twin"] == NONE) & (tour.route is None)
    kinds, counts, ops = (pieces[name].tolist() for name in ("material", "items", "op"))
    sides = (reaches_of(tour.task, route) // 4).tolist()
    selects, held, done = {item: Select(materials.index(item)) for item in tour.materials}, "", 0
    order = order[::-1] if tour.materials else order[_needs_a_call(tour.task, route)[order]]
    for place, group in groupby(order.data, places.data.__getitem__):
        yield from path[done:place]
        here, done = [*group], place
        if len(here) > 1 and len(selects) > 1 and all(is_free[piece] for piece in here):
            # The three cells of a pose do not touch, so their order may save selections.
            here.sort(key=lambda p: (tour.materials[kinds[p]] != held, is_handy[p], kinds[p]))
        for piece in here:
            if piece in tour.calls:
                calls = [(i, replace(c, op=Op(c.op + sides[piece]))) for i, c in tour.calls[piece]]
            else:
                item = tour.materials[kinds[piece]] if selects and counts[piece] else ""
                calls = [(item, TURTLE[ops[piece] + sides[piece]])] * max(counts[piece], 1)
            for item, call in calls:
                if item and item != held:
                    yield selects[held := item]
                yield call
    yield from path[done:]


def _needs_a_call(task: Task, route: Route) -> np.ndarray:
    """By piece. Moving through a plant, or through air that is to be seen, does the work."""
    visited = np.ravel_multi_index(tuple(cells_of(route.steps).T), task.size)
    cells = np.ravel_multi_index(tuple(cells_of(task.pieces).T), task.size)
    return ~(task.pieces["passable"] & np.isin(cells, visited))


def joined(first: list[Node], second: list[Node]) -> list[Node]:
    """One after the other, without turns that undo each other or two visits to the chest."""
    end, start, quarters = len(first), 0, 0
    while end and first[end - 1] in _QUARTERS:
        end -= 1
        quarters += _QUARTERS[first[end]]  # type: ignore[index]
    while start < len(second) and second[start] in _QUARTERS:
        quarters += _QUARTERS[second[start]]  # type: ignore[index]
        start += 1
    meeting = [*first[end - 1 : end], *second[start : start + 1]]
    if quarters % 4 == 0 and [*map(type, meeting)] == [Restock, Restock]:
        end -= 1
    return [*first[:end], *_TURNS[quarters % 4], *second[start:]]


def without_way_back(steps: list[Node]) -> list[Node]:
    """Up to the last piece of work."""
    end = len(steps)
    while end and not (type(last := steps[end - 1]) is Turtle and last.op >= Op.PLACE):
        end -= 1
    return steps[:end]


def way_home(task: Task, pose: Pose) -> list[Node] | None:
    """From a pose on the site, while all pieces stand; None if the turtle is shut in."""
    steps = way_from_home(task, Pose(*shifted(pose.cell, task.corner, -1), pose.heading))
    return None if steps is None else _CALLS[_calls_along(steps[::-1])].tolist()


def moves_before_the_chest(route: Route) -> int:
    """Or those of the whole route, if it has no chest."""
    stops = np.flatnonzero(route.steps["chest"])
    return int(_fuel_burnt(_calls_along(route.steps))[stops[0] if len(stops) else -1])


def _fuel_burnt(calls: np.ndarray) -> np.ndarray:
    """Up to each step."""
    return np.concatenate([[0], np.cumsum(calls <= Op.DOWN)])


def _calls_along(steps: np.ndarray) -> np.ndarray:
    """For each link, the call that leads from its first step to its second."""
    offsets = np.diff(cells_of(steps), axis=0)
    turns = np.diff(steps["heading"]) & 3
    ahead = (offsets * STEP[steps["heading"][1:]]).sum(axis=1)
    cases = {
        Op.TURN_RIGHT: turns == 1,
        Op.TURN_LEFT: turns == 3,
        Op.UP: offsets[:, 1] > 0,
        Op.DOWN: offsets[:, 1] < 0,
        Op.FORWARD: ahead > 0,
    }
    return np.select(list(cases.values()), list(cases), Op.BACK)
