"""Placing a few blocks straight after a fixed route, which saves going home in between."""

from dataclasses import replace

import numpy as np

from turtlegp.game.items import stack_size
from turtlegp.language.tree import Op
from turtlegp.planning.growth import first_route, pose_at, steps_of
from turtlegp.planning.lifting import digging_on_the_way
from turtlegp.planning.pathfinding import way_between
from turtlegp.planning.plan import Plan
from turtlegp.planning.records import Route, Tour
from turtlegp.planning.routes import loads_of, slots_for, trips_of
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
    start, end, is_dig = route.owners.max(), own.owners.min(), task.pieces["op"] == Op.DIG
    before_it = start_teardown(task, is_dig & ~task.pieces["follows"])
    if not (way := way_between(before_it, pose_at(route.steps, start), pose_at(steps, end))):
        return None
    steps = np.concatenate(
        [route.steps[:start], steps_of(way), steps[end + 1 :]], dtype=steps.dtype
    )
    route = Route(steps, np.concatenate([route.owners, own.owners - end + start + len(way) - 1]))
    materials = tuple(dict.fromkeys(tour.materials + first.materials))
    pieces["material"] = np.array([*map(materials.index, first.materials)])[pieces["material"]]
    pieces = np.concatenate([task.pieces, pieces], dtype=pieces.dtype)
    task = task._replace(pieces=pieces, stack_sizes=np.array([*map(stack_size, materials)]))
    trips = trips_of(route)
    slots = slots_for(task, loads_of(task, route)[trips[start]]).sum() + is_dig.sum()
    if task.slots and (slots > task.slots or sum(trips == trips[start]) > task.longest_trip):
        return None
    calls = {**tour.calls, **{count + piece: calls for piece, calls in first.calls.items()}}
    return Tour(task, materials, calls, route)
