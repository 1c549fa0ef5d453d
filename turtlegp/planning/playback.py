"""From a route to the steps of a program. A route that places is played backwards."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from turtlegp.game.geometry import Pose
from turtlegp.game.inventory import ANIMATION_TICKS
from turtlegp.game.items import TOOLS
from turtlegp.language.tree import TURTLE, Node, Op, Restock, Select, Turtle
from turtlegp.planning.growth import way_from_home
from turtlegp.planning.poses import STEP
from turtlegp.planning.records import NONE, Route, Script, Task, Tour
from turtlegp.planning.routes import (
    loads_of,
    reaches_of,
    selections,
    trips_of,
    with_items_brought_along,
)
from turtlegp.planning.teardown import cells_of
from turtlegp.site.bounds import shifted

TURN_ROUND = (TURTLE[Op.TURN_RIGHT],) * 2
_QUARTERS = {TURTLE[Op.TURN_RIGHT]: 1, TURTLE[Op.TURN_LEFT]: 3}
_TURNS = ((), TURN_ROUND[:1], TURN_ROUND, (TURTLE[Op.TURN_LEFT],))


def estimated_ticks(task: Task, route: Route) -> int:
    """The fitness: every action, a tick for each change of material, and the work at the chest."""
    pieces = task.pieces
    ticks = looks = int(np.count_nonzero(pieces["op"] == Op.INSPECT))
    actions = len(route.steps) - 1 + int(np.maximum(pieces["items"], 1).sum()) - looks
    if len(task.stack_sizes) > 1:
        order = np.argsort(route.owners, kind="stable")
        ticks += selections(route.owners[order], pieces["material"][order])[0]
    if task.slots:
        actions += len(TURN_ROUND) + with_items_brought_along(task, loads_of(task, route))[1]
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
    """A move or a turn for each link of the route, and between them the work."""
    if not tour.materials:
        return _forwards(tour.task, route)
    return _backwards(tour, route, {item: materials.index(item) for item in tour.materials})


def play_script(script: Script, materials: Sequence[str]) -> list[Node]:
    numbers = [materials.index(item) for item in script.materials]

    def renumbered(node: Node) -> Node:
        if isinstance(node, Restock):
            return Restock(tuple((numbers[m], count) for m, count in node.load), node.fuel)
        return Select(numbers[node.material]) if isinstance(node, Select) else node

    return [*map(renumbered, script.steps)]


def calls_of(tour: Tour, piece: int, side: int) -> list[tuple[str | None, Turtle]]:
    """What a piece of a tour that places takes from one side: each call, with its item in hand."""
    if piece in tour.calls:
        return [(item, replace(call, op=Op(call.op + side))) for item, call in tour.calls[piece]]
    op, items, material = tour.task.pieces[["op", "items", "material"]][piece].tolist()
    return [(tour.materials[material] if items else None, TURTLE[op + side])] * max(items, 1)


def _backwards(tour: Tour, route: Route, by_item: dict[str, int]) -> list[Node]:
    task, numbers = tour.task, [*by_item.values()]
    steps, pieces = route.steps, task.pieces
    moves = calls_along(steps[::-1])[::-1]
    chest_steps = np.flatnonzero(steps["chest"])
    fuel = np.diff(_fuel_burnt(moves)[chest_steps], prepend=0).tolist()
    loads, trips = with_items_brought_along(task, loads_of(task, route))[0], trips_of(route)
    for piece, calls in tour.calls.items():
        for tool in TOOLS.keys() & dict(calls).keys():
            loads[trips[route.owners[piece]], tour.materials.index(tool)] = 1
    restocks = {
        step: Restock(tuple((numbers[m], int(load[m])) for m in np.flatnonzero(load)), needed)
        for step, load, needed in zip(chest_steps.tolist(), loads, fuel, strict=False)
    }
    # Within a step pieces go in rising order, so they are placed in falling order.
    order = np.argsort(route.owners, kind="stable")
    work = list(
        zip(
            route.owners[order].tolist(),
            pieces["material"][order].tolist(),
            pieces["items"][order].tolist(),
            (pieces["op"] + reaches_of(task, route) // 4)[order].tolist(),
            order.tolist(),
            selections(route.owners[order], pieces["material"][order])[1].tolist(),
            ((pieces["second_half"] == NONE) & (pieces["twin"] == NONE))[order].tolist(),
            strict=True,
        )
    )
    selects = [Select(number) for number in numbers]
    nodes: list[Node] = []
    selected = NONE
    for step in range(len(steps) - 1, -1, -1):
        if step in restocks:
            nodes.append(restocks[step])
        here = []
        while work and work[-1][0] == step:
            here.append(work.pop())
        if len(here) > 1 and all(is_free_to_reorder for *_, is_free_to_reorder in here):
            # The three cells of a pose do not touch, so their order may save selections.
            here.sort(key=lambda job: (job[1] != selected, job[5], job[1]))
        for _, material, items, op, piece, *_ in here:
            if piece in tour.calls:
                for item, call in calls_of(tour, piece, op - Op.PLACE):
                    if (material := tour.materials.index(item)) != selected:
                        nodes.append(selects[material])
                        selected = material
                    nodes.append(call)
                continue
            if items and material != selected:
                nodes.append(selects[material])
                selected = material
            nodes += [TURTLE[op]] * max(items, 1)
        if step:
            nodes.append(TURTLE[moves[step - 1]])
    return nodes


def _forwards(task: Task, route: Route) -> list[Node]:
    """At the chest it leaves what it has dug, and takes fuel for the next trip."""
    steps, pieces = route.steps, task.pieces
    moves = calls_along(steps)
    chest_steps = np.flatnonzero(steps["chest"])
    fuel = np.diff(_fuel_burnt(moves)[chest_steps], prepend=0).tolist()
    restocks = {
        step: Restock((), needed)
        for step, needed in zip(chest_steps.tolist(), [*fuel[1:], 0], strict=False)
    }
    if not pieces["items"].any():
        restocks.pop(len(steps) - 1, None)
    is_needed = np.ones(len(pieces), bool)
    if pieces["passable"].any():
        visited = np.ravel_multi_index(tuple(cells_of(steps).T), task.size)
        cells = np.ravel_multi_index(tuple(cells_of(pieces).T), task.size)
        is_needed = ~(pieces["passable"] & np.isin(cells, visited))
    order = np.argsort(route.owners, kind="stable")
    order = order[is_needed[order]][::-1]
    ops = pieces["op"] + reaches_of(task, route) // 4
    work = list(zip(route.owners[order].tolist(), ops[order].tolist(), strict=True))

    nodes: list[Node] = []
    for step in range(len(steps)):
        while work and work[-1][0] == step:
            nodes.append(TURTLE[work.pop()[1]])
        if step in restocks:
            nodes.append(restocks[step])
        if step < len(moves):
            nodes.append(TURTLE[moves[step]])
    return nodes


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


def is_work(node: Node) -> bool:
    return isinstance(node, Turtle) and node.op >= Op.PLACE


def without_way_back(steps: list[Node]) -> list[Node]:
    """Up to the last piece of work."""
    end = len(steps)
    while end and not is_work(steps[end - 1]):
        end -= 1
    return steps[:end]


def way_home(task: Task, pose: Pose) -> list[Node] | None:
    """From a pose on the site, while all pieces stand; None if the turtle is shut in."""
    steps = way_from_home(task, Pose(*shifted(pose.cell, task.corner, -1), pose.heading))
    return None if steps is None else [TURTLE[op] for op in calls_along(steps[::-1])]


def moves_before_the_chest(route: Route) -> int:
    """Or those of the whole route, if it has no chest."""
    stops = np.flatnonzero(route.steps["chest"])
    return int(_fuel_burnt(calls_along(route.steps))[stops[0] if len(stops) else -1])


def _fuel_burnt(calls: list[int]) -> np.ndarray:
    """Up to each step."""
    return np.concatenate([[0], np.cumsum(np.array(calls, np.int8) <= Op.DOWN)])


def calls_along(steps: np.ndarray) -> list[int]:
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
    return np.select(list(cases.values()), list(cases), Op.BACK).tolist()
