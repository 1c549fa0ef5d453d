"""One program from deployment to verdict, with its progress on the terminal."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from bridge.commands.build_result import BuildResult
from bridge.commands.job_display import showing_job
from bridge.hub import VIRTUAL, Bridge
from bridge.jobs.conductor import describe_report
from bridge.settings import BridgeSettings
from bridge.verification import report_from_placements
from turtlegp.commands.terminal import announcing_compilation, tell
from turtlegp.errors import InputError
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program

_RETRY_SECONDS = 2
_REDRAW_SECONDS = 0.2


@dataclass(frozen=True)
class BuildOrder:
    real: bool = False
    turtle: str | None = None
    at_home: bool = False
    repair: bool = True
    surface: bool = False
    faults: Mapping[str, int] = field(default_factory=dict)
    seed: int = 0


async def try_settings(settings: BridgeSettings) -> None:
    """Fail now, not after the search, if the port, the state folder or the site is taken."""
    async with Bridge(settings) as bridge:
        # It would go on unwatched, and the new job would then begin on top of what it has built.
        if job := next((job for job in bridge.jobs() if job["active"]), None):
            raise InputError(
                f"Job {job['id']} ({job['name']}) is unfinished; run `turtlegp serve` to take it "
                f"up again, and `turtlegp cancel {job['id']}` beside that to end it."
            )


async def build(program: Program, settings: BridgeSettings, order: BuildOrder) -> BuildResult:
    trained = simulate(program)
    # Repair would build what the search has left out, and pass that off as the program's work.
    order = replace(order, repair=order.repair and trained.exact)
    async with Bridge(settings) as bridge:
        if order.real:
            job_id = await _deploy_when_ready(bridge, program, order)
        else:
            job_id = await bridge.deploy(
                program,
                VIRTUAL,
                repair=order.repair,
                surface=order.surface,
                faults=order.faults,
                seed=order.seed,
            )
        try:
            with announcing_compilation():
                job = await _watch(bridge, job_id, order.real)
        finally:
            if order.real and bridge.job(job_id)["active"]:
                tell(f"Job {job_id} is kept; `turtlegp serve` takes it up again.")
        report = bridge.report(job_id) or describe_report(
            report_from_placements(program, bridge.placed(job_id))
        )
        site = None if order.real else bridge.virtual_site(job_id)
    return BuildResult(program, trained, job, report, site)


async def _deploy_when_ready(bridge: Bridge, program: Program, order: BuildOrder) -> int:
    """What stands in the way is for the player to mend, so wait, and do not lose the search."""
    for line in bridge.install_help:
        tell(line)
    told = None
    while True:
        try:
            job_id = await bridge.deploy(
                program,
                order.turtle,
                repair=order.repair,
                surface=order.surface,
                at_home=order.at_home,
            )
        except InputError as refusal:
            if str(refusal) != told:
                told = str(refusal)
                tell(f"Waiting. {told}")
            await asyncio.sleep(_RETRY_SECONDS)
        else:
            for warning in bridge.job(job_id)["warnings"]:
                tell(warning)
            return job_id


async def _watch(bridge: Bridge, job_id: int, with_needs: bool) -> dict[str, Any]:
    ended = asyncio.create_task(bridge.wait(job_id))
    with showing_job(with_needs) as show:
        while not ended.done():
            show(bridge.job(job_id))
            await asyncio.wait([ended], timeout=_REDRAW_SECONDS)
    return ended.result()
