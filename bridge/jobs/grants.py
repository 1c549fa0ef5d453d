"""How far each turtle of a swarm may go, and what one that has to look round may rely on.

A step is granted once all the steps that it waits for are stored, so any delay is safe. A turtle
goes off its route only with leave for a zone, and meanwhile no step that touches the zone is
granted. `legs` are those of one program, in the order of its turtles.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np

from bridge.jobs.leg import STRETCH, Leg
from bridge.protocol.messages import Leave
from turtlegp.game.geometry import Cell, neighbours
from turtlegp.language.lua.bricks import Bricks
from turtlegp.language.trace import Step
from turtlegp.site.bounds import Bounds
from turtlegp.site.site import Site

_NEAR = 3  # cells, within which there is nearly always a landmark
_FAR = 16  # cells that are charted for one that has found none so near
_ANYWHERE = 1 << 20


def grantable(leg: Leg, legs: Sequence[Leg], zones: Collection[Bounds] = ()) -> int:
    """At most two stretches ahead, so that little is in doubt if the turtle is not heard again."""
    most = min((leg.received // STRETCH + 2) * STRETCH, len(leg.trace))
    for number in range(max(leg.granted, leg.received) + 1, most + 1):
        if any(legs[turtle].received < steps for turtle, steps in leg.waits.get(number, ())):
            return number - 1
        if zones and _meets(zones, [leg.pose_after(number - 1).cell], [leg.trace[number - 1]]):
            return number - 1
    return max(most, leg.granted)


def open_steps(leg: Leg) -> list[Step]:
    """Those that its turtle may have taken unheard, or may yet take without another grant."""
    return [] if leg.is_over and leg.ending else leg.trace[leg.received : leg.granted]


def may_touch(leg: Leg, zone: Bounds) -> bool:
    return _meets([zone], [leg.pose.cell], open_steps(leg))


def zone_for(leg: Leg) -> Bounds:
    """Near it at first, and with a second leave everywhere."""
    return Bounds(leg.pose.cell, leg.pose.cell).grown(_ANYWHERE if leg.leave else _NEAR)


def leave_for(leg: Leg, legs: Sequence[Leg], absent: Collection[Leg], site: Site) -> Leave:
    """A turtle that is `absent` may have been taken away, and so is no landmark."""
    turtles, barred = [], set()
    for other in legs:
        cells = {other.pose.cell, *_touched(open_steps(other))}
        if other is leg:
            own = {leg.pose.cell, *(step.pose.cell for step in open_steps(leg))}
        elif len(cells) == 1 and other not in absent and not other.leave:
            turtles.append(other.pose.cell)
        else:
            barred |= cells
    zone, reach = zone_for(leg), _FAR if leg.leave else _NEAR + 1
    land = Bricks(site).near(np.array([leg.pose.cell]), reach)
    return Leave(
        step=leg.received + 1,
        zone=zone,
        is_partial=not leg.leave,
        shut=[o.leave.zone for o in legs if o.leave and o is not leg and not o.is_over],
        turtles=[*filter(zone.covers, turtles)],
        barred=sorted(filter(zone.covers, barred - own)),
        land=land,
    )


def _meets(zones: Collection[Bounds], cells: Iterable[Cell], steps: Sequence[Step]) -> bool:
    return any(zone.covers(cell) for cell in (*cells, *_touched(steps)) for zone in zones)


def _touched(steps: Sequence[Step]) -> Iterator[Cell]:
    for step in steps:
        yield step.pose.cell
        yield from filter(None, [step.cell])
        for cell, _ in step.changes:
            yield from (cell, *neighbours(cell))
