"""What can be read off a route."""

import numpy as np

from turtlegp.planning.records import Route, Task


def reaches_of(task: Task, route: Route) -> np.ndarray:
    """The reach by which a route removes each piece."""
    heights = task.pieces["y"] - route.steps["y"][route.owners]
    sides = np.select([heights > 0, heights < 0], [1, 2], 0)
    return (4 * sides + route.steps["heading"][route.owners]).astype(np.int8)


def trips_of(route: Route) -> np.ndarray:
    """For each step, which load from the chest its onward link uses."""
    return np.cumsum(route.steps["chest"], dtype=np.int32)


def item_counts(task: Task, trips: np.ndarray, rows: int, pieces: np.ndarray) -> np.ndarray:
    """[trip, material]: the items of `pieces`, given the trip of each."""
    materials = len(task.stack_sizes)
    cells = trips.astype(np.int64) * materials + pieces["material"]
    counts = np.bincount(cells, pieces["items"], rows * materials)
    return counts.astype(np.int64).reshape(rows, materials)


def without_empty_trips(route: Route) -> Route:
    """Mutation can take all the pieces out of a trip, but not its visit to the chest."""
    # A trip's steps run from the one after a visit to the chest, up to and with the next visit.
    trips = trips_of(route) - route.steps["chest"]
    has_work = np.bincount(trips[route.owners], minlength=trips[-1] + 1) > 0
    kept = has_work[trips] | (trips == 0)
    return Route(route.steps[kept], (np.cumsum(kept, dtype=np.int32) - 1)[route.owners])
