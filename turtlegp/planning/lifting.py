"""Digging a block just before it is in the way, in place of a tour that digs before all placing."""

from collections.abc import Mapping

import numpy as np

from turtlegp.game.geometry import OPPOSITE_FACE, Cell, Pose, Side, neighbour, neighbours
from turtlegp.game.items import drop_of
from turtlegp.language.tree import Op
from turtlegp.planning.growth import pose_at, steps_of
from turtlegp.planning.pathfinding import way_between
from turtlegp.planning.poses import REACH_FACE, STEP
from turtlegp.planning.records import NONE, PLAIN, Route, Routed, Task, Tour
from turtlegp.planning.routes import trips_of
from turtlegp.planning.teardown import MARGIN, Teardown, cells_of, moved, start_teardown
from turtlegp.site.bounds import shifted
from turtlegp.site.land import as_array, listed
from turtlegp.structures.block import Block

_DETOUR_POSES = 300


def digging_on_the_way(routed: list[Routed], dug: Mapping[Cell, Block]) -> list[Routed] | None:
    """With one tour for the first two, if that is shorter and places a block wherever it digs."""
    match routed:
        case [(Tour(digs, ()), Route() as first), (Tour(route=None) as tour, route), *rest]:
            if tour.materials and (digs.pieces["op"] == Op.DIG).all():
                both = _as_one(digs, first, tour, route, dug)
                return both and [both, *rest]
    return None


def _as_one(
    digging: Task, first: Route, tour: Tour, route: Route, dug: Mapping[Cell, Block]
) -> Routed | None:
    """`route` is played backwards, so a higher step is an earlier one."""
    task, teardown = tour.task, start_teardown(tour.task)
    order = np.argsort(first.owners, kind="stable")
    digs = moved(digging.pieces[order], digging, task)
    cells = listed(cells_of(digs))
    digs["twin"] = teardown.grid[*(cells_of(digs) + MARGIN).T] - 1  # what then fills its cell
    if (digs["twin"] == NONE).any():
        return None
    halves = zip(cells, digs["second_half"].tolist(), strict=True)
    filled = [[cell] if face == NONE else [cell, neighbour(cell, face)] for cell, face in halves]
    due = _deadlines(teardown, route, filled)

    trips = trips_of(route)
    for number, piece in enumerate(order.tolist()):
        block, new = dug.get(digging.cell_of(piece)), task.pieces[twin := digs["twin"][number]]
        drop = block and drop_of(block)
        is_reused = drop == tour.materials[new["material"]]
        if drop in tour.materials and not is_reused:
            return None  # it has to be in the chest for the block that needs it
        is_carried = is_reused and trips[due[number]] == trips[route.owners[twin]]
        # What it digs, it need not bring.
        digs[["material", "items"]][number] = new["material"], -new["items"] * is_carried

    undug = [tuple((as_array(own) + MARGIN).T) for own in filled]
    was_barred = [teardown.barred[where] for where in undug]
    for where in undug:
        teardown.barred[where] = True
    poses: list[Pose] = []
    turns, places, dug_at = np.argsort(-due, kind="stable"), [], []
    for number in turns:
        teardown.standing[:] = route.owners > due[number]
        if (way := _way_to(teardown, pose_at(route.steps, due[number]), cells[number])) is None:
            return None
        teardown.barred[undug[number]] = was_barred[number]
        dug_at.append(len(poses) + len(way) - 1)
        poses += [*way[1:], *way[-2::-1]]
        places += [due[number]] * (2 * len(way) - 2)
    if len(poses) >= len(first.steps):
        return None

    steps = np.insert(route.steps, places[::-1], steps_of(poses[::-1]))
    owners = route.owners + np.searchsorted(places[::-1], route.owners)
    owners = np.concatenate([owners, (due[turns] + len(poses) - dug_at)[::-1]])
    pieces = np.concatenate([task.pieces, digs[turns[::-1]]], dtype=digs.dtype)
    return tour._replace(task=task._replace(pieces=pieces)), Route(steps, owners)


def _deadlines(teardown: Teardown, route: Route, filled: list[list[Cell]]) -> np.ndarray:
    """For each dig, a step before the route enters its cells or places what they bear on.

    That is the last of its trip that reaches the block, or else the last of all.
    """
    faces = REACH_FACE[route.steps["heading"][:, None] + [0, 4, 8]]
    reached, trips = cells_of(route.steps)[:, None] + STEP[faces], trips_of(route)
    entered = {cell: step for step, cell in enumerate(listed(cells_of(route.steps)))}
    due: dict[Cell, int] = {}
    # Digs that touch keep their order, as one block may hold the other or hide it.
    for own in reversed(filled):
        steps = [entered.get(cell, NONE) + 1 for cell in own]
        for near in {near for cell in own for near in (cell, *neighbours(cell))}:
            piece = teardown.grid[shifted(near, (MARGIN,) * 3)] - 1
            if piece != NONE and (near in own or teardown.pieces["table"][piece] != PLAIN):
                steps.append(route.owners[piece])
            steps.append(due.get(near, 0))
        trip = slice(last := max(steps), np.searchsorted(trips, trips[last], "right"))
        due |= dict.fromkeys(own, last + (reached[trip] == own[0]).all(axis=2).any(axis=1).argmax())
    return np.array([due[own[0]] for own in filled])


def _way_to(teardown: Teardown, start: Pose, cell: Cell) -> list[Pose] | None:
    """The shortest to a pose that reaches the cell."""
    goals = (
        Pose(*neighbour(cell, OPPOSITE_FACE[side.face(heading)]), heading)
        for side in Side
        for heading in range(4)
    )
    ways = filter(None, (way_between(teardown, start, goal, _DETOUR_POSES) for goal in goals))
    return min(ways, key=len, default=None)
