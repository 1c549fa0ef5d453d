"""What can be read off a route."""

import numpy as np

from turtlegp.kernels import kernel, wide
from turtlegp.language.tree import Op
from turtlegp.planning.records import NONE, Route, Task


def reaches_of(task: Task, route: Route) -> np.ndarray:
    """The reach by which a route removes each piece."""
    heights = task.pieces["y"] - route.steps["y"][route.owners]
    sides = np.select([heights > 0, heights < 0], [1, 2], 0)
    return (4 * sides + route.steps["heading"][route.owners]).astype(np.int8)


def trips_of(route: Route) -> np.ndarray:
    """For each step, which load from the chest its onward link uses."""
    return np.cumsum(route.steps["chest"], dtype=np.int32)


def _trips_arriving(route: Route) -> np.ndarray:
    """For each step, the load of the link that leads to it. A visit to the chest ends a trip."""
    return trips_of(route) - route.steps["chest"]


def trips_of_pieces(route: Route) -> np.ndarray:
    """One that is removed at the chest, as a block above home can be, is placed from that load."""
    return _trips_arriving(route)[route.owners]


def item_counts(task: Task, trips: np.ndarray, rows: int, pieces: np.ndarray) -> np.ndarray:
    """[trip, material]: the items of `pieces` and their uses of tools, given the trip of each."""
    materials = len(task.stack_sizes)
    firsts = trips.astype(np.int64) * materials
    counts = np.bincount(firsts + pieces["material"], pieces["items"], rows * materials)
    np.add.at(counts, (firsts + pieces["tool"])[pieces["tool"] != NONE], 1)
    return counts.astype(np.int64).reshape(rows, materials)


def loads_of(task: Task, route: Route) -> np.ndarray:
    """[trip, material]: the items that each trip needs room for."""
    return item_counts(task, trips_of_pieces(route), route.steps["chest"].sum() + 1, task.pieces)


def slots_for(task: Task, loads: np.ndarray) -> np.ndarray:
    return -(-loads // task.stack_sizes)


def with_items_brought_along(task: Task, loads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The loads to set out with, and how many stacks are taken from the chest for each.

    Taking one is an action, so a stack with room also brings what the next trip played uses.
    """
    loads, slots = loads.copy(), slots_for(task, loads)
    stacks, has_room = slots.sum(axis=1), np.ones(len(task.stack_sizes), bool)
    has_room[task.pieces["material"][task.pieces["op"] == Op.DIG]] = False  # that is for its drops
    for trip in range(1, len(loads)):
        both = loads[trip] + loads[trip - 1]
        fits = has_room & (slots_for(task, both) == slots[trip]) & (loads[trip - 1] > 0)
        loads[trip, fits] = both[fits]
        stacks[trip - 1] -= fits.sum()
    return loads, stacks


def without_empty_trips(route: Route) -> Route:
    """Mutation can take all the pieces out of a trip, but not its visit to the chest."""
    trips = _trips_arriving(route)
    has_work = np.bincount(trips[route.owners], minlength=trips[-1] + 1) > 0
    kept = has_work[trips] | (trips == 0)
    return Route(route.steps[kept], (np.cumsum(kept, dtype=np.int32) - 1)[route.owners])


@kernel
def selections(steps: np.ndarray, materials: np.ndarray) -> tuple[int, np.ndarray]:
    """The fewest changes of material for pieces in the order of their steps.

    Also whether each piece's material is among those best held between its step and the one before.
    """
    is_handy = np.zeros(len(steps), np.bool_)
    handy, changes, first = [NONE], -1, 0
    while first < len(steps):
        kinds, shared, last = handy[:0], handy[:0], first
        while last < len(steps) and steps[last] == steps[first]:
            material = wide(materials[last])
            is_handy[last] = material in handy
            if material not in kinds:
                kinds.append(material)
                if is_handy[last]:
                    shared.append(material)
            last += 1
        changes += len(kinds) - min(len(shared), 1)
        if len(shared) == 1 < len(kinds):
            kinds.remove(shared[0])  # what is used first cannot be used last as well
        handy, first = kinds, last
    return max(changes, 0), is_handy
