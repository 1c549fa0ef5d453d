"""Scouting: tours of the unknown cells that matter, each planned from what the last has found."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from bridge.jobs.pilot import Pilot
from bridge.jobs.scouting import Outlook, has_unknown_cells
from bridge.verification.sightings import Seen, Sightings
from turtlegp.errors import InputError
from turtlegp.game.fluids import is_flowing
from turtlegp.game.geometry import Cell
from turtlegp.game.inventory import SLOTS
from turtlegp.language.program import Program
from turtlegp.planning.digging import SLOTS_FOR_CHANCE
from turtlegp.planning.plan import Plan
from turtlegp.planning.scouting import STACK, looking_all_round, scouting_tour
from turtlegp.planning.tasks import longest_trip
from turtlegp.site.land import listed
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.structure import Structure

_MOST_SWEEPS = 4  # of the box, that a scout takes fuel for at once
_STREAM = (
    "There is running {}, and clearing the box could turn it onto other land; the turtle's passing "
    "may have set it spreading. Stop it at its source and resume, or build elsewhere."
)
_SLIDE = (
    "The {} has fallen, it seems from above the box, which no look could foresee. See to the land "
    "up there, and resume to dig it out and go on."
)


async def explore(
    pilot: Pilot, has_seen_enough: Callable[[], bool], relied_on: Collection[Cell] = ()
) -> None:
    """With leave to clear, the scout digs what it finds. The build will need `relied_on`."""
    job = pilot.job
    knowledge, program = job.knowledge, job.program
    _doubt_currents(knowledge.sightings, program.target)
    if not has_unknown_cells(program.site):
        return

    def outlook() -> Outlook:
        return Outlook(knowledge, program.target)

    def lids(seen: Outlook) -> set[Cell]:
        return seen.lids() if program.clear else set()

    def stream() -> Cell | None:
        return outlook().stream_to_leave() if program.clear and knowledge.streams else None

    def slide() -> Cell | None:
        is_due = program.clear and knowledge.fallen and not knowledge.slide
        return outlook().slide() if is_due else None

    def looking(site: Site, cells: np.ndarray) -> Plan | None:
        means = pilot.means(returns=False)
        tour = scouting_tour(site, cells, means) if len(cells) else None
        return pilot.planner.errand(site, means, tour) if tour else None

    def next_plan(takes_leaves: bool = program.clear) -> Plan | None:
        if has_seen_enough() or stream() or slide():
            return None
        seen, presumed = outlook(), pilot.site()
        # Nothing more is dug until a current's ends are known.
        is_wet = program.clear and knowledge.streams
        if is_wet and (plan := looking(*seen.along_streams(presumed))):
            return plan
        site, cells = seen.next_tour(presumed, takes_leaves, relied_on)
        means = pilot.means(clear=program.clear, returns=False)
        if not (len(cells) and (tour := scouting_tour(site, cells, means, lids(seen)))):
            seen.presume_what_is_shut_in(presumed)
            return looking(*outlook().over_lids(pilot.site())) if program.clear else None
        stacks = [*job.crew.aboard.values(), int(tour.task.pieces["items"].sum())]
        is_full = sum(-(-count // STACK) for count in stacks) > SLOTS - SLOTS_FOR_CHANCE
        if is_full and seen.expects_spoil():
            means = replace(means, fuel=0)  # so that it goes by the chest
        plan = pilot.planner.errand(site, means, tour)
        # A way to the chest would take leaves that are down to be cleared for a cell to try.
        return next_plan(False) if plan.lead_in and takes_leaves else plan

    def with_looks(leg: Program) -> Program:
        # No more than the program as trained would have burnt, which passes by every cell.
        length, height, width = program.target.size
        fuel = min(length * width * min(height // 3, _MOST_SWEEPS), longest_trip(pilot.means()))
        known = leg.site.with_land(knowledge.sightings.land(), knowledge.sightings.bounds.low)
        seen, takes_fuel = outlook(), program.clear and leg.turtles == 1
        leg = looking_all_round(leg, known, fuel if takes_fuel else 0, lids(seen))
        return replace(leg, target=seen.spared())

    await pilot.work_off(next_plan, with_looks)
    if cell := stream():
        words = _STREAM.format(pilot.name_block(cell))
        await pilot.go_home()  # standing in the stream, it would be a dam itself
        while knowledge.streams:  # so that it looks again when it is resumed
            knowledge.sightings.record(knowledge.streams.pop(), UNKNOWN, Seen.NEVER)
        raise InputError(words)
    if cell := slide():
        words = _SLIDE.format(pilot.name_block(cell))
        await pilot.go_home()
        knowledge.slide = cell
        raise InputError(words)


async def look_at_the_rest(pilot: Pilot) -> None:
    """After a survey, which shuns unknown cells near land and so can take itself for shut in."""

    def next_plan() -> Plan | None:
        site, cells = Outlook(pilot.job.knowledge).hopefully()
        site = replace(pilot.site(), land=site.land, corner=site.corner)
        plan = pilot.planner.survey(site, listed(cells), pilot.means(returns=False))
        return None if plan.is_empty else plan

    if has_unknown_cells(pilot.job.program.site):
        await pilot.work_off(next_plan)


def _doubt_currents(sightings: Sightings, target: Structure) -> None:
    """No step reports that water has dried up behind a dam, so the next check looks again."""
    found = sightings.structure()
    if any(flows := [is_flowing(block) for block in found.palette]):
        cells = listed(np.argwhere(np.array(flows)[found.cells]))
        sightings.age(cell for cell in cells if not is_flowing(target[cell]))
