"""Giving a turtle with no chest something to go by, if it has the means to take that away again."""

import asyncio
from dataclasses import replace

from bridge.jobs.pilot import Pilot
from turtlegp.planning.landmark import lasting_landmark


async def set_landmark(pilot: Pilot) -> None:
    """For scouting. The first plan of the build takes it back, as it does any stray block."""
    job = pilot.job
    if job.worker.record.has_tool and job.crew.is_home and not job.knowledge.sightings.strays():
        presumed = replace(job.program, site=pilot.site(), game=job.knowledge.lessons.game)
        if program := await asyncio.to_thread(lasting_landmark, presumed, job.crew.aboard):
            await pilot.run(program)
