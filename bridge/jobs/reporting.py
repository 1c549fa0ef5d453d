"""A job's report: the verdict on what it knows, with what happened on the way."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from bridge.jobs.checking import cells_in_doubt, check_remarks
from bridge.jobs.job import Job
from bridge.jobs.knowledge import Knowledge
from bridge.jobs.scouting import has_unknown_cells
from bridge.jobs.supplies import items_text
from bridge.verification.report import Report
from turtlegp.briefing.digging import UNSEEN_LOSSES, lost_text
from turtlegp.briefing.places import cell_text
from turtlegp.game.caveat import Caveat
from turtlegp.game.geometry import Cell
from turtlegp.game.support import needs_support
from turtlegp.planning.changes import may_decay
from turtlegp.site.land import Land, listed
from turtlegp.site.world import is_loss
from turtlegp.structures.block import Block
from turtlegp.text import counted

NOT_SURVEYED = "The build has not been surveyed."


def described_report(
    job: Job,
    problem: str | None = None,
    before_repair: dict[str, Any] | None = None,
    left_out: Sequence[Caveat] = (),
) -> dict[str, Any]:
    """`left_out` is what the last plan of a repair could not do."""
    program = replace(job.program, site=job.site)
    in_doubt = [] if problem else cells_in_doubt(job)
    remarks = *(() if problem else check_remarks(job, len(in_doubt))), *_remarks(job, left_out)
    if threatened := job.knowledge.doubts.still_to_wash_away():
        remarks += (f"Running water or lava can still reach {counted(len(threatened), 'block')}.",)
    report = Report(program, job.knowledge.sightings, problem, remarks)
    return {
        **report.to_json(),
        "check": None if problem else "save" if job.record.orders.world else job.check_kind,
        "in_doubt": [*map(list, sorted({*in_doubt, *threatened}))],
        "lacking": job.record.lacking,
        "learned": list(job.record.learned),
        "before_repair": before_repair,
        "lines": report.lines(),
    }


def _lost_outside(knowledge: Knowledge) -> dict[Cell, Block]:
    """What was known to be there, and was last seen gone. Leaves decay by themselves."""
    sightings, site = knowledge.sightings, knowledge.sightings.site
    first = {cell: site[cell] for cell in listed(Land(site).find(needs_support))} | knowledge.land
    return {
        cell: block
        for cell, block in first.items()
        if is_loss(block, sightings[cell]) and not (site.box.covers(cell) or may_decay(block))
    }


def _scouts_remarks(job: Job) -> Iterator[str]:
    yield f"The land round the box was not checked. {UNSEEN_LOSSES}"
    if slide := job.knowledge.slide:
        where = cell_text(job.site, slide)
        yield f"Sand or gravel at {where} seems to have come from above the box."
    if wet := job.knowledge.streams | job.knowledge.breaches:
        where = cell_text(job.site, min(wet))
        yield f"Water or lava ran at {where}. Outside the box, that may have spread or dried up."


def _remarks(job: Job, left_out: Sequence[Caveat]) -> Iterator[str]:
    record = job.record
    if record.lacking:
        yield f"Still lacking: {items_text(record.lacking, len(record.lacking))}."
    reasons: Counter[str] = Counter()
    for caveat in left_out:
        if caveat.kind != "lacking":
            reasons[caveat.reason] += len(caveat.cells)
    yield from (f"{count:,} not repaired, because {why}." for why, count in reasons.items())
    if refused := sum(job.knowledge.sightings[cell].is_air for cell in +job.knowledge.refusals):
        yield f"{refused:,} not placed, because the game refused it."
    if lost := _lost_outside(job.knowledge):
        yield f"Gone outside the box: {lost_text(job.site, lost)}."
    if job.program.clear and has_unknown_cells(job.program.site):
        yield from _scouts_remarks(job)
    yield from record.losses
    if record.dropped:
        yield f"For want of room, the turtle dropped {items_text(record.dropped)}."
    yield from record.learned
