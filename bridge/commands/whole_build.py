"""One program from deployment to verdict, with its progress on the terminal.

An `order` holds the keyword arguments of `Bridge.deploy`.
"""

import asyncio
from collections.abc import Mapping
from typing import Any

from bridge.commands.build_result import BuildResult
from bridge.commands.job_display import showing_job
from bridge.control.server import control_port
from bridge.hub import VIRTUAL, Bridge
from bridge.settings import BridgeSettings
from turtlegp.commands.terminal import announcing_compilation, tell
from turtlegp.errors import InputError
from turtlegp.language.program import Program

_RETRY_SECONDS = 2
_REDRAW_SECONDS = 0.2


async def try_settings(settings: BridgeSettings) -> None:
    """Fail now, not after the search, if the port, the state folder or the site is taken."""
    async with Bridge(settings) as bridge:
        for notice in bridge.notices:
            tell(notice)
        # It would go on unwatched, and the new job would then begin on top of what it has built.
        if job := next((job for job in bridge.jobs() if job["active"]), None):
            raise InputError(
                f"Job {job['id']} ({job['name']}) is unfinished; run `turtlegp serve` to take it "
                f"up again, and `turtlegp cancel {job['id']}` beside that to end it."
            )


async def virtually(program: Program, order: Mapping[str, Any]) -> BuildResult:
    async with Bridge(BridgeSettings()) as bridge:
        with announcing_compilation(), showing_job(for_player=False) as show:
            job_id = await bridge.deploy(program, VIRTUAL, **order)
            ended = asyncio.create_task(bridge.wait(job_id))
            while not ended.done():
                show(bridge.job(job_id))
                await asyncio.wait([ended], timeout=_REDRAW_SECONDS)
        return await BuildResult.of(bridge, job_id, bridge.virtual_site(job_id))


async def in_the_game(
    program: Program, settings: BridgeSettings, turtle: str | None, order: Mapping[str, Any]
) -> BuildResult:
    """It stays up, with the control API, until the job is done or cancelled."""
    assert settings.state
    async with (
        Bridge(settings) as bridge,
        control_port(bridge, settings.state, "127.0.0.1", 0) as at,
    ):
        tell(f"Watch at {at.link}")
        tell("In another terminal, `turtlegp pause`, `resume` and `cancel` steer the job.")
        with announcing_compilation():
            job_id = await _deploy_when_ready(bridge, program, turtle, order)
            try:
                with showing_job() as show:
                    while (job := bridge.job(job_id))["active"]:
                        show(job)
                        await asyncio.sleep(_REDRAW_SECONDS)
            finally:
                if bridge.job(job_id)["active"]:
                    tell(f"Job {job_id} is kept; `turtlegp serve` takes it up again.")
        return await BuildResult.of(bridge, job_id)


async def _deploy_when_ready(
    bridge: Bridge, program: Program, turtle: str | None, order: Mapping[str, Any]
) -> int:
    """What stands in the way is for the player to mend, so wait, and do not lose the search."""
    for line in bridge.install_help:
        tell(line)
    told = None
    while True:
        try:
            job_id = await bridge.deploy(program, turtle, **order)
        except InputError as refusal:
            if str(refusal) != told:
                told = str(refusal)
                tell(f"Waiting. {told}")
            await asyncio.sleep(_RETRY_SECONDS)
        else:
            for warning in bridge.job(job_id)["warnings"]:
                tell(warning)
            return job_id
