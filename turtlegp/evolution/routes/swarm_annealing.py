"""Annealing a swarm's route, with the steps that hold the others up counted as dearer."""

import numpy as np

from turtlegp.evolution.routes.annealing import empty_editor, load_steps
from turtlegp.evolution.routes.ledger import FIRST, STAMP_SPACING, Editor
from turtlegp.evolution.routes.mutation import anneal
from turtlegp.evolution.routes.stock import Stock, without_limit
from turtlegp.kernels import kernel, wide
from turtlegp.planning.growth import steps_of
from turtlegp.planning.routes import item_counts, slots_for
from turtlegp.planning.swarm.records import SwarmRoute, SwarmTask
from turtlegp.planning.swarm.timing import Timing

_SLACK_SCALE = 150  # ticks
_LEAST_WEIGHT = 0.2
_RENT = 8  # actions for a slot, times the weight of its visit to the chest


def mutate_swarm(
    shared: SwarmTask,
    route: SwarmRoute,
    timing: Timing,
    attempts: int,
    temperature: float,
    stream: np.ndarray,
) -> SwarmRoute:
    """Steps keep their times, so a change meets the turtles that are really there by then."""
    task, count = shared.task, len(route.steps)
    # Steps that start together keep their order, and odd low bits keep new stamps from tying.
    ranks = np.arange(count) * (STAMP_SPACING // count)
    stamps = timing.starts * STAMP_SPACING + ranks + np.arange(count) ** 2 % 8191
    weights = _LEAST_WEIGHT + np.exp(-timing.slack / _SLACK_SCALE)
    order = np.argsort(route.turtles, kind="stable")
    route = route.in_order(order)
    trips = route.trips()
    is_first = np.diff(route.turtles, prepend=-1) > 0
    is_last = np.roll(is_first, -1)

    pieces = task.pieces.copy()
    pieces["owner"], pieces["movable"] = route.owners, True
    pieces["time"] = stamps[order][route.owners]
    stock = without_limit(task.stack_sizes)
    if task.slots:
        loads = item_counts(task, trips[route.owners], trips[-1] + 1, pieces)
        free = task.slots - slots_for(task, loads).sum(axis=1)
        # On its first way to the chest a turtle has no items, and next to no fuel.
        free[trips[is_last if shared.is_backwards else is_first]] = -1
        # A slot that is filled while others queue costs them all an action.
        rents, visits = np.zeros(len(free)), np.flatnonzero(route.steps["chest"])
        rents[trips[visits] - 1] = _RENT * weights[order][visits] * shared.is_backwards
        stock = Stock(loads, free, rents, task.stack_sizes)
    parking = (task.barred[:, None] == shared.homes).all(axis=2).any(axis=1)
    low, high = np.zeros(3, np.int64), np.array(task.size) - 1
    editor = empty_editor(low, high, count, pieces, task.legality, stock, task.barred[~parking])
    editor.ledger["swarm"] = True
    numbers = np.arange(count) + route.turtles  # no link leads from one turtle to the next
    load_steps(editor, route.steps, numbers, is_first | is_last | route.steps["chest"], trips)
    nodes = editor.nodes[FIRST : FIRST + count]
    nodes["stamp"], nodes["turtle"] = stamps[order], route.turtles
    nodes["weight"] = weights[order] / weights.mean()

    linked = _anneal_and_list(editor, attempts, temperature, stream.copy())
    linked = linked[np.argsort(editor.nodes["stamp"][linked], kind="stable")]
    nodes = editor.nodes.take(linked)
    steps = steps_of(np.column_stack([nodes[name] for name in ("x", "y", "z", "heading")]))
    steps["chest"][nodes["pinned"]] = route.steps["chest"][linked[nodes["pinned"]] - FIRST]
    places = np.empty(len(editor.nodes), np.int32)
    places[linked] = np.arange(len(linked))
    return SwarmRoute(steps, places[editor.pieces["owner"]], nodes["turtle"].copy())


@kernel
def _anneal_and_list(
    editor: Editor, attempts: int, temperature: float, stream: np.ndarray
) -> np.ndarray:
    """Anneal the editor's route, and return the numbers of its nodes."""
    anneal(editor, attempts, temperature, stream)
    numbers = [wide(FIRST)]
    while editor.nodes[numbers[-1]].next:
        numbers.append(wide(editor.nodes[numbers[-1]].next))
    return np.array(numbers)
