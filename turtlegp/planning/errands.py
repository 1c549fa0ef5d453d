"""Placing a few blocks straight after a fixed route, which saves going home in between."""

from dataclasses import replace

import numpy as np

from turtlegp.language.tree import Op
from turtlegp.planning.growth import first_route, pose_at, steps_of
from turtlegp.planning.lifting import digging_on_the_way
from turtlegp.planning.pathfinding import way_between
from turtlegp.planning.plan import Plan
from turtlegp.planning.records import NONE, STEP_RECORD, Route, Tour
from turtlegp.planning.routes import loads_of, slots_for, trips_of, trips_of_pieces
from turtlegp.planning.tasks import stack_sizes_of
from turtlegp.planning.teardown import moved, start_teardown

_MOST_PIECES = 16  # more are worth a search, and worth sharing among turtles


def with_errand(plan: Plan, errand: Plan) -> Plan:
    """One plan after the other, which becomes part of the last trip if it is small enough."""
    both, size = plan.then(errand), sum(len(tour.task.pieces) for tour in errand.parts)
    if plan.parts and (last := plan.parts[-1]).route and size <= _MOST_PIECES:
        routed = [(tour, first_route(tour.task)) for tour in errand.parts]
        match digging_on_the_way(routed, errand.dug) or routed:
            case [(tour, route)] if tour.materials and (joined := _joined(last, tour, route)):
                return replace(both, parts=[*plan.parts[:-1], joined])
    return both


def _joined(first: Tour, tour: Tour, route: Route) -> Tour | None:
    """Both are played backwards, so the second one's steps and pieces come first."""
    task, own, count = tour.task, first.route, len(tour.task.pieces)
    steps, pieces = (moved(records, first.task, task) for records in (own.steps, first.task.pieces))
    start, end = route.owners.max(), own.owners.min()
    is_lift = (task.pieces["op"] == Op.DIG) & ~task.pieces["follows"]
    before_it = start_teardown(task, is_lift)
    if not (way := way_between(before_it, pose_at(route.steps, start), pose_at(steps, end))):
        return None
    steps = np.concatenate(
        [route.steps[:start], steps_of(way[:-1]), steps[end:]], dtype=STEP_RECORD
    )
    route = Route(steps, np.concatenate([route.owners, own.owners - end + start + len(way) - 1]))
    materials = tuple(dict.fromkeys(tour.materials + first.materials))
    numbers = np.array([*map(materials.index, first.materials), NONE])
    pieces["material"], pieces["tool"] = numbers[pieces["material"]], numbers[pieces["tool"]]
    pieces = np.concatenate([task.pieces, pieces], dtype=pieces.dtype)
    sizes, room = np.array(stack_sizes_of(materials)), min(task.slots, first.task.slots)
    task = task._replace(pieces=pieces, stack_sizes=sizes, slots=room)
    trips, trip = trips_of(route), trips_of_pieces(route)[count + own.owners.argmin()]
    slots = slots_for(task, loads_of(task, route)[trip]).sum() + is_lift.sum()
    if task.slots and (slots > task.slots or np.sum(trips == trip) > task.longest_trip):
        return None
    calls = {**tour.calls, **{count + piece: calls for piece, calls in first.calls.items()}}
    return Tour(task, materials, calls, route)
