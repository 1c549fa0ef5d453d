"""What a job's check has still to look at, and what its report says of that check."""

from collections.abc import Iterator

import numpy as np

from bridge.jobs.job import Job
from bridge.verification.sightings import Seen
from turtlegp.game.geometry import Cell
from turtlegp.planning.checks.estimates import cells_to_see
from turtlegp.site.land import as_array, listed
from turtlegp.text import counted

_SURFACE_ONLY = "The survey kept to the blocks, and did not tour the open air."
_QUICK = (
    "A quick check looks again only at what the build itself can have changed. It cannot find "
    "what a player, a mob or the weather has done; `turtlegp verify` can."
)


def unseen_cells(job: Job) -> np.ndarray:
    """For each cell of the box."""
    knowledge, check = job.knowledge, job.check_kind
    wanted = cells_to_see(knowledge.sightings.structure(), check)
    if check == "surface":
        wanted |= cells_to_see(job.program.target, check)
    wanted &= knowledge.sightings.when != Seen.NOW
    if check == "quick":
        wanted[*as_array(knowledge.doubts.cells).T] = True
    return wanted


def cells_in_doubt(job: Job) -> list[Cell]:
    """Those that a quick check had reason to look at, and could not reach."""
    is_quick = job.check_kind == "quick" and not job.record.orders.world
    return listed(np.argwhere(unseen_cells(job))) if is_quick else []


def check_remarks(job: Job, in_doubt: int) -> Iterator[str]:
    if job.record.orders.world:
        return
    if job.check_kind == "surface":
        yield _SURFACE_ONLY
    elif job.check_kind == "quick":
        yield _QUICK
        if in_doubt:
            yield f"It could not reach {counted(in_doubt, 'space')} that may have changed."
