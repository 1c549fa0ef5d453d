"""Temporary blocks under sand or gravel that hangs in the box, and would fall as a turtle nears."""

from dataclasses import replace

from turtlegp.game.geometry import neighbour
from turtlegp.game.support import falls
from turtlegp.game.traits import DOWN, is_replaceable
from turtlegp.planning.draft import Draft
from turtlegp.planning.lead_in import lead_in_for
from turtlegp.planning.legality import SCAFFOLD, Legality
from turtlegp.planning.means import Means
from turtlegp.planning.plan import Plan
from turtlegp.planning.rounds import Builder
from turtlegp.site.land import Land, as_array
from turtlegp.site.site import Site
from turtlegp.site.ways import Ways
from turtlegp.structures.structure import Structure


def underpinned(
    legality: Legality, build: Builder, site: Site, target: Structure, means: Means
) -> Plan:
    """They go in from the lowest up, as each would wake what hangs beside it, and are dug again."""
    sand = (cell for cell in site.unsettled if site.box.covers(cell) and falls(site[cell]))
    gaps = sorted(gap for cell in sand if is_replaceable(site[gap := neighbour(cell, DOWN)]))
    if not (gaps and means.clear and means.has_tool) or SCAFFOLD.name in means.lacking:
        return build(site, target, means)
    held, tours = site, []
    for height in sorted({y for _, y, _ in gaps}):
        layer = [cell for cell in gaps if cell[1] == height]
        ways = Ways(land := Land(held))
        if ways.cost_into(ways.approaches(as_array(layer))).any():
            return build(site, target, means)
        planned = land.copy()
        planned.put(as_array(layer), planned.number(SCAFFOLD))
        tours.append(Draft(land, planned, legality, means).tour())
        held = held.with_blocks(dict.fromkeys(layer, SCAFFOLD))
    plan = build(held, target, replace(means, start=None, starts=(), own=means.own.union(gaps)))
    parts, lead_in = [*tours, *plan.parts], lead_in_for(site, means)
    return replace(plan, site=site, means=means, lead_in=lead_in, parts=parts)
