"""Giving a turtle with no chest something to go by, if it has the means to take that away again."""

import asyncio
from dataclasses import replace

from bridge.jobs.pilot import Pilot
from bridge.jobs.staging import Staged, stage
from bridge.jobs.turtle import RemoteTurtle
from turtlegp.planning.landmark import lasting_landmark, with_landmark


def marked(staged: Staged, turtle: RemoteTurtle, has_tool: bool) -> Staged:
    """A landmark never makes the turtle wait for fuel that it would not have needed."""
    plain, fuel = staged.prediction, turtle.fuel
    if not has_tool:
        return staged
    program = with_landmark(staged.program, plain.supplies, turtle.inventory, fuel is not None)
    if program is staged.program:
        return staged
    longer = stage(program, turtle.client)
    return staged if fuel is not None and plain.fuel <= fuel < longer.prediction.fuel else longer


async def set_landmark(pilot: Pilot) -> None:
    """For scouting. The first plan of the build takes it back, as it does any stray block."""
    job = pilot.job
    if job.worker.record.has_tool and job.crew.is_home and not job.knowledge.sightings.strays():
        presumed = replace(job.program, site=pilot.site(), game=job.knowledge.lessons.game)
        if program := await asyncio.to_thread(lasting_landmark, presumed, job.crew.aboard):
            await pilot.run(program)
