"""How far each turtle of a swarm may go, and what one that has to look round may rely on.

A step is granted once all the steps that it waits for are stored, so any delay is safe. `legs` are
those of one program, in the order of its turtles.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from bridge.jobs.knowledge import around
from bridge.jobs.leg import STRETCH, Leg
from turtlegp.game.geometry import Cell
from turtlegp.language.lua.bricks import Bricks
from turtlegp.language.trace import Step
from turtlegp.site.site import Site

_CHARTED = range(-16, 17, 4)  # from a turtle that looks round, along each axis


def grantable(leg: Leg, legs: Sequence[Leg]) -> int:
    """At most two stretches ahead, so that little is in doubt if the turtle is not heard again."""
    most = min((leg.received // STRETCH + 2) * STRETCH, len(leg.trace))
    for number in range(max(leg.granted, leg.received) + 1, most + 1):
        if any(legs[turtle].received < steps for turtle, steps in leg.waits.get(number, ())):
            return number - 1
    return max(most, leg.granted)


def open_steps(leg: Leg) -> list[Step]:
    """Those that its turtle may have taken unheard, or may yet take without another grant."""
    if leg.is_over and leg.ending:
        return []
    last = min(leg.granted, leg.received + 1) if leg.wants_leave else leg.granted
    return leg.trace[leg.received : last]


def chart_for(leg: Leg, legs: Sequence[Leg], site: Site) -> dict[str, object]:
    """True for as long as nothing more is granted. See `of_leave` in lua/runtime/chart.lua."""
    turtles, barred = [], set()
    for other in legs:
        cells = {other.pose.cell, *_touched(open_steps(other))}
        if other is leg:
            own = {leg.pose.cell, *(step.pose.cell for step in open_steps(leg)[:1])}
        elif len(cells) == 1:
            turtles.append(other.pose.cell)
        else:
            barred |= cells
    offsets = np.array(np.meshgrid(*[_CHARTED] * 3)).reshape(3, -1).T
    near = np.clip(offsets + leg.pose.cell, *site.work_area)
    return Bricks(site).near(near) | {"turtles": turtles, "barred": sorted(barred - own)}


def _touched(steps: Sequence[Step]) -> Iterator[Cell]:
    for step in steps:
        yield step.pose.cell
        yield from filter(None, [step.cell])
        for cell, _ in step.changes:
            yield from (cell, *around(cell))
