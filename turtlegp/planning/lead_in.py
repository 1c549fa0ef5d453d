"""Getting from where the turtles are to where a plan's first tour starts."""

import numpy as np

from turtlegp.errors import InputError
from turtlegp.game.geometry import Pose
from turtlegp.game.inventory import SPARE_FUEL
from turtlegp.language.tree import Op
from turtlegp.planning.changes import toll_outside
from turtlegp.planning.growth import first_route, way_from_home
from turtlegp.planning.means import Means
from turtlegp.planning.playback import moves_before_the_chest, way_home
from turtlegp.planning.records import Route, Tour
from turtlegp.planning.swarm.records import SwarmTask
from turtlegp.planning.swarm.seeds import first_swarm_route
from turtlegp.planning.tasks import new_pieces, new_task
from turtlegp.planning.teardown import cells_of
from turtlegp.site.bounds import shifted
from turtlegp.site.land import PARKING, Land, as_array, listed
from turtlegp.site.site import Site
from turtlegp.site.ways import NO_WAY, Ways
from turtlegp.structures.block import AIR


def lead_in_for(site: Site, means: Means) -> Tour | None:
    """A tour with no work in it, and its route from the turtles to their homes."""
    starts = means.starts or (means.start or site.home, *site.homes[1:])
    if set(starts) == set(site.homes):
        return None
    land = Land(site)
    for start in starts:
        if not site.work_area.covers(start.cell):
            raise _walled_in(start)
        if land[start.cell] != PARKING:
            land[start.cell] = AIR
    ways = Ways(land, toll_outside, toll_outside)
    # A turtle may be where no plan would have put it, such as on a path.
    stands = ways.approaches(as_array(start.cell for start in starts))
    for start, stand, cost in zip(starts, listed(stands), ways.cost_into(stands), strict=True):
        if cost == NO_WAY:
            raise _walled_in(start)
        land.put(as_array(ways.blocks_before(stand)), 0)
    task = new_task(land, new_pieces(as_array([]), Op.INSPECT), means)
    poses = np.array(starts, np.int64) - (*task.corner, 0)
    if len(starts) > 1:
        return Tour(task, route=first_swarm_route(SwarmTask.on(site, task), poses))
    if (way := way_from_home(task, Pose(*poses[0].tolist()))) is None:
        raise _walled_in(starts[0])
    return Tour(task._replace(slots=0), route=Route(way[::-1], np.empty(0, np.int32)))


def _walled_in(start: Pose) -> InputError:
    return InputError(f"The turtle at {start.cell} is walled in; dig it a way out.")


def from_where_it_is(tour: Tour, site: Site, means: Means) -> Tour | None:
    """One turtle's tour with no first visit to the chest, if the fuel aboard allows that."""
    task, start = tour.task, means.start or site.home
    if len(site.homes) > 1 or (task.slots and means.fuel == 0):
        return None
    cell = shifted(start.cell, task.corner, -1)
    if (task.pieces["op"] == Op.INSPECT).all():
        task = task._replace(slots=0)
    # The tour was proved from home, so the start has to lie in the same open space.
    taken = np.concatenate([task.barred, cells_of(task.pieces)])
    if (taken == cell).all(axis=1).any() or way_home(task, start) is None:
        return None
    task = task._replace(start=Pose(*cell, start.heading))
    needs_fuel = tour.task.slots and means.fuel is not None
    if needs_fuel and moves_before_the_chest(first_route(task)) + SPARE_FUEL > (means.fuel or 0):
        return None
    return tour._replace(task=task)
