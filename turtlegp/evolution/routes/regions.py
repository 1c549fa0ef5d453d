"""Cutting a route into regions that can be mutated apart, and joining their mutants again.

A piece may move only if it and all its neighbours lie in one region, and steps that cross a
border or remove any other piece are pinned. Nothing that one region changes can then be seen
from another, so any mix of their mutants is a legal route.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from turtlegp.evolution.routes.stock import Stock, without_limit
from turtlegp.evolution.routes.trips import NO_LEEWAY, OVERDRAFT, Leeway
from turtlegp.kernels import kernel
from turtlegp.planning.poses import STEP
from turtlegp.planning.records import NONE, Route, Task
from turtlegp.planning.routes import item_counts, loads_of, slots_for, trips_of
from turtlegp.planning.teardown import cells_of
from turtlegp.site.bounds import Bounds
from turtlegp.site.land import listed, within


class Region(NamedTuple):
    """All that mutation needs, small enough to send to another machine."""

    low: np.ndarray
    high: np.ndarray
    piece_numbers: np.ndarray  # in the whole task
    pieces: np.ndarray  # with neighbours and owners renumbered within the region
    step_numbers: np.ndarray  # in the whole route
    steps: np.ndarray
    pinned: np.ndarray
    trips: np.ndarray  # of each step, as `stock` numbers them
    stock: Stock
    legality: np.ndarray
    barred: np.ndarray  # [n, 3]


class Mutant(NamedTuple):
    """A region's changes. A *place* is a pinned step's number and how many steps after it."""

    dropped: np.ndarray  # numbers of the steps that are replaced
    steps: np.ndarray
    step_places: np.ndarray  # [steps, 2]
    piece_numbers: np.ndarray
    owner_places: np.ndarray  # [pieces, 2]


class _Box(NamedTuple):
    low: np.ndarray
    high: np.ndarray
    pieces: np.ndarray
    steps: np.ndarray


def cut_regions(
    task: Task, route: Route, count: int, random: np.random.Generator, leeway: Leeway = NO_LEEWAY
) -> Iterator[Region]:
    """Up to `count` regions of about as many pieces each, with borders in new places every time."""
    spans = _spans(task.pieces)
    site = _Box(
        np.zeros(3, np.int64),
        np.array(task.size) - 1,
        np.arange(len(task.pieces)),
        np.arange(len(route.steps)),
    )
    boxes = _split(site, count, spans, cells_of(route.steps).T.copy(), random)

    movable = np.zeros(len(task.pieces), bool)
    box_of_step = np.empty(len(route.steps), np.int32)
    for number, box in enumerate(boxes):
        clear_of_low = (box.low < spans[0][:, box.pieces].T) | (box.low == site.low)
        clear_of_high = (box.high > spans[1][:, box.pieces].T) | (box.high == site.high)
        movable[box.pieces[(clear_of_low & clear_of_high).all(axis=1)]] = True
        box_of_step[box.steps] = number
    pinned = route.steps["chest"].copy()
    crossing = np.flatnonzero(box_of_step[1:] != box_of_step[:-1])
    for steps in (crossing, crossing + 1, route.owners[~movable], [0, -1]):
        pinned[steps] = True

    trips = trips_of(route) if task.slots else np.zeros(len(route.steps), np.int32)
    stocks = _share_stock(task, route, boxes, movable, leeway, random)
    for box, (own_trips, stock) in zip(boxes, stocks, strict=True):
        if not len(box.pieces):
            continue
        steps = _with_owners(box.steps, route.owners[box.pieces], box_of_step)
        pieces = task.pieces.take(box.pieces)
        pieces["movable"] = movable[box.pieces]
        pieces["owner"] = np.searchsorted(steps, route.owners[box.pieces])
        _renumber_neighbours(pieces, box.pieces, route.owners)
        rows = np.searchsorted(own_trips, trips[steps]).clip(max=max(len(own_trips) - 1, 0))
        yield Region(
            box.low,
            box.high,
            box.pieces,
            pieces,
            steps,
            route.steps.take(steps),
            pinned[steps],
            rows,
            stock,
            task.legality,
            task.barred[within(task.barred, Bounds.around(listed(np.array(box[:2]))))],
        )


def _spans(pieces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """[axis, piece]: the lowest and the highest of its cells."""
    cells, halves = cells_of(pieces), pieces["second_half"]
    others = cells + STEP.astype(np.int8)[halves] * (halves != NONE)[:, None]
    return np.minimum(cells, others).T.copy(), np.maximum(cells, others).T.copy()


def _split(
    box: _Box,
    count: int,
    spans: tuple[np.ndarray, np.ndarray],
    step_cells: np.ndarray,
    random: np.random.Generator,
) -> list[_Box]:
    if count == 1 or len(box.pieces) < 2:
        return [box]
    sample = spans[0][:, random.choice(box.pieces, 256)]
    axis = int(np.argmax((sample.std(axis=1) + 1e-9) * random.uniform(0.5, 1, 3)))
    share = (count // 2 + random.uniform(-0.25, 0.25)) / count
    border = int(np.sort(sample[axis])[int(256 * share)]) + int(random.integers(2))
    if not box.low[axis] < border <= box.high[axis]:
        return [box]
    lower_high, upper_low = box.high.copy(), box.low.copy()
    lower_high[axis], upper_low[axis] = border - 1, border
    below = step_cells[axis, box.steps] < border
    lower_pieces = box.pieces[spans[0][axis, box.pieces] < border]
    upper_pieces = box.pieces[spans[1][axis, box.pieces] >= border]
    lower = _Box(box.low, lower_high, lower_pieces, box.steps[below])
    upper = _Box(upper_low, box.high, upper_pieces, box.steps[~below])
    return [
        *_split(lower, count // 2, spans, step_cells, random),
        *_split(upper, count - count // 2, spans, step_cells, random),
    ]


def _with_owners(steps: np.ndarray, owners: np.ndarray, box_of_step: np.ndarray) -> np.ndarray:
    """A box's steps, and those outside it that remove its pieces and so give them their times."""
    if len(steps):
        owners = owners[box_of_step[owners] != box_of_step[steps[0]]]
    return np.sort(np.concatenate([steps, np.unique(owners)]), kind="stable")


@kernel
def _renumber_neighbours(pieces: np.ndarray, numbers: np.ndarray, owners: np.ndarray) -> None:
    """Point `neighbours` and `twin` into `pieces`, and note in `outside` those that are not."""
    for index in range(len(pieces)):
        piece, number = pieces[index], numbers[index]
        piece.outside = 0
        if not piece.watched:
            continue
        if piece.twin != NONE:
            piece.twin = np.searchsorted(numbers, piece.twin)
        for face in range(12):
            other = piece.neighbours[face]
            if other == NONE:
                continue
            local = np.searchsorted(numbers, other)
            if local == len(numbers) or numbers[local] != other:
                local = NONE
                if face < 6 and owners[other] + int(other > number) > owners[number]:
                    piece.outside |= 1 << face
            piece.neighbours[face] = local


def _share_stock(
    task: Task,
    route: Route,
    boxes: list[_Box],
    movable: np.ndarray,
    leeway: Leeway,
    random: np.random.Generator,
) -> list[tuple[np.ndarray, Stock]]:
    """Each box's trips and stock. A trip's room is shared out; leeway is for a single box."""
    if not task.slots:
        return [(np.empty(0, np.int32), without_limit(task.stack_sizes))] * len(boxes)
    trips, total, stacks = trips_of(route), loads_of(task, route), task.stack_sizes
    slots = slots_for(task, total)
    spare_items, free = slots * stacks - total, task.slots - slots.sum(axis=1)
    visited = [np.unique(trips[box.steps]) for box in boxes]
    if leeway.fine:
        (own,), rents = visited, leeway.rent + leeway.rent_for_excess * (-free).clip(0)
        return [(own, Stock(total[own], free[own], rents[own], stacks, leeway.fine, OVERDRAFT))]

    alone = []
    for box, own_trips in zip(boxes, visited, strict=True):
        pieces = box.pieces[movable[box.pieces]]
        rows = np.searchsorted(own_trips, trips[route.owners[pieces]])
        own = item_counts(task, rows, len(own_trips), task.pieces.take(pieces))
        # A box that holds all of a trip's items of one kind may free their slots.
        alone.append(own * (own == total[own_trips]))
        spare_items[own_trips] *= alone[-1] == 0
    sharers = np.bincount(np.concatenate(visited), minlength=len(total))
    turns, stocks = random.integers(1 << 16, size=len(total)), []
    for own_trips, items in zip(visited, alone, strict=True):
        among = sharers[own_trips]
        turn = turns[own_trips] % among
        turns[own_trips] += 1
        items -= (spare_items[own_trips] + turn[:, None]) // among[:, None]
        own_free = (free[own_trips] + turn) // among
        stocks.append((own_trips, Stock(items, own_free, np.zeros(len(among)), stacks)))
    return stocks


def join_mutants(route: Route, mutants: list[Mutant]) -> Route:
    """The route with the changes of mutants that each come from another of its regions."""
    kept = np.ones(len(route.steps), bool)
    for mutant in mutants:
        kept[mutant.dropped] = False
    anchors = np.concatenate([mutant.step_places[:, 0] for mutant in mutants])
    widths = kept + np.bincount(anchors, minlength=len(kept))
    starts = np.cumsum(widths) - widths
    steps = np.empty(widths.sum(), route.steps.dtype)
    steps[starts[kept]] = route.steps[kept]
    owners = starts[route.owners].astype(np.int32)
    for mutant in mutants:
        steps[starts[mutant.step_places[:, 0]] + mutant.step_places[:, 1]] = mutant.steps
        owners[mutant.piece_numbers] = starts[mutant.owner_places[:, 0]] + mutant.owner_places[:, 1]
    return Route(steps, owners)
