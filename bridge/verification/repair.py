"""Mending the faults of a report: plan, fetch supplies, dig, place, and look again."""

import asyncio
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bridge.jobs.link import TurtleLink
from bridge.verification.crew import Crew
from bridge.verification.legs import longest_trip
from bridge.verification.report import Report
from bridge.verification.survey import go_home, look_again
from bridge.verification.teardown import Removal, Teardown, cells_of
from turtlegp.game.families import Names, Need, family_of
from turtlegp.game.geometry import Cell
from turtlegp.game.ground import flat_ground
from turtlegp.game.states import same_block, same_state
from turtlegp.game.support import stays
from turtlegp.game.traits import DIRT, is_liquid, is_replaceable, is_trampled
from turtlegp.language.program import Program
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

_ROUNDS = 3  # a repair can bring faults to light that were hidden
# A player may have filled or written on these, which digging would lose.
_MAY_HOLD_THINGS = Names(
    "chest *_chest barrel *shulker_box *furnace smoker hopper dispenser dropper brewing_stand "
    "lectern jukebox chiseled_bookshelf *_shelf decorated_pot crafter beehive bee_nest spawner "
    "bedrock barrier end_portal_frame reinforced_deepslate"
)


class Means(NamedTuple):
    """What a repair has to work with."""

    placed: Mapping[Cell, Block]
    has_tool: bool = True
    longest_trip: int | None = None


async def repair(link: TurtleLink, program: Program, report: Report) -> Report:
    """Mend what can be reached and report again. Foreign blocks go only if `program.clear`."""
    report = replace(report, program=program)
    if not await go_home(link, report.as_seen):
        return report
    for _ in range(_ROUNDS):
        means = Means(link.placed, link.has_tool, longest_trip(link))
        leg = await asyncio.to_thread(plan_repair, report, means)
        if leg is None:
            break
        # Run as a survey, so that something unforeseen in the way leads to a new plan.
        outcome = await link.run(leg, report.as_seen, survey=True)
        before = report.differences
        report = await look_again(link, report, outcome)
        if outcome.finished and report.differences == before:
            break
    return replace(report, remarks=report.remarks + _why_not(report, link))


def plan_repair(report: Report, means: Means) -> Program | None:
    """One program from home to home; None if nothing can be mended."""
    crew = Crew(report, means.longest_trip)
    faults = report.differences
    crew.dig_what_is_in_reach([cell for cell in faults.extra if _may_dig(report, means, cell)])
    removals = _removals(report, means, crew.world.to_structure())
    # The order of the teardown is one in which each cell can be reached.
    for removal in removals:
        for cell in cells_of(removal.cell, removal.block):
            crew.dig(cell)
    # What was dug goes into the chest, and comes out again if it is needed.
    crew.end_trip()
    for removal in reversed(removals):
        crew.place(removal)
    crew.end_trip()
    return crew.program()


def _may_dig(report: Report, means: Means, cell: Cell) -> bool:
    found, wanted = report.block_at(cell), report.program.target[cell]
    if not report.sightings.covers(cell):
        return False
    if found.is_air or is_liquid(found):
        return not wanted.is_air
    is_own = same_block(means.placed.get(cell, AIR), found) or same_block(wanted, found)
    is_own = is_own or (is_trampled(wanted) and found.name == DIRT.name)
    has_fallen = family_of(found).need is Need.FALLS and found.name in report.program.materials
    is_harmless = (
        is_own or has_fallen or is_replaceable(found)
    ) and found.name not in _MAY_HOLD_THINGS
    return means.has_tool and (is_harmless or report.program.clear)


def _removals(report: Report, means: Means, standing: Structure) -> list[Removal]:
    target, faults = report.program.target, report.differences
    pieces = {
        cells_of(cell, target[cell])
        for cell in (*faults.missing, *faults.wrong_block, *faults.wrong_state)
    }
    faulty = {
        cell for piece in pieces if all(_may_dig(report, means, c) for c in piece) for cell in piece
    }

    def may_lift(cell: Cell) -> bool:
        block = standing[cell]
        return same_state(target[cell], block) and block.name not in _MAY_HOLD_THINGS

    obstacles = report.sightings.obstacles()
    # Each block that cannot be mended changes what the others stand among, so start again.
    while faulty:
        mended = _with_target_in(standing, target, faulty)
        left = _unsupported(mended, faulty)
        if not left:
            teardown = Teardown(mended, faulty, obstacles, may_lift if means.has_tool else None)
            left = teardown.run()
            if not left:
                return teardown.removals
        faulty -= {half for cell in left for half in cells_of(cell, target[cell])}
    return []


def _with_target_in(standing: Structure, target: Structure, cells: set[Cell]) -> Structure:
    indices = standing.cells.astype(np.uint32)
    where = tuple(np.transpose(list(cells)))
    indices[where] = target.cells[where].astype(np.uint32) + len(standing.palette)
    return Structure.from_indices(indices, (*standing.palette, *target.palette))


def _unsupported(mended: Structure, cells: set[Cell]) -> set[Cell]:
    def block_at(cell: Cell) -> Block:
        return mended[cell] if mended.covers(cell) else flat_ground(cell)

    return {cell for cell in cells if not stays(mended[cell], cell, block_at)}


def _why_not(report: Report, link: TurtleLink) -> tuple[str, ...]:
    def reason(cell: Cell) -> str:
        found = report.block_at(cell)
        if _may_dig(report, Means(link.placed, link.has_tool), cell):
            return "the turtle found no way to put them right"
        if not report.sightings.covers(cell):
            return "they lie outside the box"
        if is_liquid(found):
            return "a turtle cannot drain them"
        if not link.has_tool:
            return "the turtle has no tool to dig with"
        return "they hold blocks that may be a player's, which only --clear allows it to dig"

    faults = report.differences.by_fault().values()
    reasons = Counter(reason(cell) for cells in faults for cell in cells)
    return tuple(f"Cells not repaired, because {why}: {count:,}" for why, count in reasons.items())
