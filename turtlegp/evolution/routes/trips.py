"""Loads that overfill the turtle: what they cost while a route is hot, and how they are mended."""

from typing import NamedTuple

import numpy as np

from turtlegp.game.geometry import NORTH, WEST, Pose
from turtlegp.planning.growth import pose_at, steps_of
from turtlegp.planning.pathfinding import way_between
from turtlegp.planning.playback import estimated_ticks
from turtlegp.planning.records import Route, Task
from turtlegp.planning.routes import item_counts, loads_of, slots_for, trips_of_pieces
from turtlegp.planning.teardown import cells_of, start_teardown

OVERDRAFT = 3  # slots; with no limit, trips would merge into one that cannot be taken apart
_WITH_LEEWAY = 0.65  # of the annealing
_FIRST_FINE, _LAST_FINE = 7, 16
_RENT, _LAST_RENT_FOR_EXCESS = 3, 35


class Leeway(NamedTuple):
    """While a route is hot its loads may be too large, or full trips could trade no pieces."""

    fine: float = 0.0  # in actions, for each slot too many; with 0 there may be none
    rent: float = 0.0  # of each slot
    rent_for_excess: float = 0.0  # added to that for each slot too many


NO_LEEWAY = Leeway()


def leeway_at(progress: float) -> Leeway:
    """It gets dearer and dearer, and then ends."""
    if (share := progress / _WITH_LEEWAY) >= 1:
        return NO_LEEWAY
    fine = _FIRST_FINE + share * (_LAST_FINE - _FIRST_FINE)
    return Leeway(fine, _RENT, share * _LAST_RENT_FOR_EXCESS)


def fits(task: Task, route: Route) -> bool:
    return not task.slots or bool(_excess_slots(task, route).max() <= 0)


def longest_trip_of(route: Route) -> int:
    return int(np.diff(np.flatnonzero(route.steps["chest"]), prepend=0).max(initial=0))


def _excess_slots(task: Task, route: Route) -> np.ndarray:
    """For each trip; below zero if it has room."""
    return slots_for(task, loads_of(task, route)).sum(axis=1) - task.slots


def within_slots(task: Task, route: Route, most_ticks: float = np.inf) -> Route | None:
    """With a further visit to the chest wherever a load does not fit; None if that is too slow."""
    while not fits(task, route):
        fullest = int(_excess_slots(task, route).argmax())
        route = _with_visit(task, route, _best_break(task, route, fullest))
        if estimated_ticks(task, route) > most_ticks:
            return None
    return route


def _best_break(task: Task, route: Route, trip: int) -> int:
    """The step after which going home costs least, and leaves two loads that fit if any does."""
    numbers = np.flatnonzero(trips_of_pieces(route) == trip)
    numbers = numbers[np.argsort(route.owners[numbers], kind="stable")]
    pieces, steps = task.pieces[numbers], route.owners[numbers]
    before, after = _slots_so_far(task, pieces)[:-1], _slots_so_far(task, pieces[::-1])[-2::-1]
    way = np.abs(cells_of(route.steps[steps[:-1]]) - task.home).sum(axis=1)
    places = np.flatnonzero((np.diff(steps) > 0) & (before <= task.slots))
    best = np.lexsort([(2 * way + before + after)[places], after[places].clip(task.slots)])[0]
    return int(steps[places[best]])


def _slots_so_far(task: Task, pieces: np.ndarray) -> np.ndarray:
    items = item_counts(task, np.arange(len(pieces)), len(pieces), pieces)
    return slots_for(task, items.cumsum(axis=0)).sum(axis=1)


def _with_visit(task: Task, route: Route, step: int) -> Route:
    pose, home = pose_at(route.steps, step), Pose(*task.home, WEST)
    way = way_between(start_teardown(task, route.owners > step), pose, home)
    # A turtle that is at the chest already turns away and back, so that the visit is a step.
    way = way if len(way) > 1 else [pose, pose._replace(heading=NORTH), pose]
    visit = steps_of([*way[1:], *way[-2::-1]])
    visit["chest"][len(way) - 2] = True
    owners = route.owners + np.int32(len(visit)) * (route.owners > step)
    return Route(np.insert(route.steps, step + 1, visit), owners)
