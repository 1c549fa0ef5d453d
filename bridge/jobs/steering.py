"""The orders that a user gives to a job, and to a turtle that has none."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from bridge.jobs.amendments import amended
from bridge.jobs.fleet import Fleet
from bridge.jobs.job import Job
from bridge.jobs.registry import Registry
from bridge.jobs.row import find_row
from bridge.jobs.scouting import has_unknown_cells
from bridge.jobs.staging import pack_program
from bridge.jobs.turtle import RemoteTurtle
from bridge.protocol.messages import Move
from turtlegp.errors import InputError
from turtlegp.game.geometry import OPPOSITE_FACE, Pose, Side, neighbour
from turtlegp.language.program import Program
from turtlegp.planning.checks import Check
from turtlegp.site.site import Site

_CANCEL_SECONDS = 5  # a connected turtle stops within one step
_MOVES: dict[str, tuple[Move, Callable[[Pose], Pose]]] = {
    "forward": ("forward", lambda at: Pose(*at.reach(Side.FRONT), at.heading)),
    "back": ("back", lambda at: Pose(*neighbour(at.cell, OPPOSITE_FACE[at.heading]), at.heading)),
    "up": ("up", lambda at: at._replace(y=at.y + 1)),
    "down": ("down", lambda at: at._replace(y=at.y - 1)),
    "left": ("turnLeft", lambda at: at._replace(heading=(at.heading - 1) % 4)),
    "right": ("turnRight", lambda at: at._replace(heading=(at.heading + 1) % 4)),
}


class Steering:
    """A part of the hub. Every refusal is an InputError."""

    _registry: Registry
    _fleet: Fleet

    async def pause(self, job_id: int) -> None:
        self._registry[job_id].job.fire("pause")

    async def resume(self, job_id: int, pose: Pose | None = None) -> None:
        """`pose` answers a turtle that has stopped because it cannot tell where it is."""
        runner = self._registry[job_id]
        job = runner.job
        worker = next((each for each in job.workers if not each.record.pose), job.worker)
        if job.record.state == "running" and job.waiting and not pose:
            job.crew.give_up_the_missed()
            return job.nudge()
        job.check("resume")
        if pose and (worker.record.pose or not worker.leg):
            raise InputError(
                f"The turtle of job {job_id} knows where it is; resume without a pose."
            )
        if pose:
            worker.turtle.check_connected()
        job.fire("resume", pose=pose)
        runner.start()

    async def cancel(self, job_id: int) -> None:
        """The turtles stay where they are. One that is missed does not keep the others busy."""
        runner = self._registry[job_id]
        runner.job.fire("cancel")
        runner.stop()
        runner.job.crew.give_up_the_missed()
        runner.job.crew.part_with_the_gone()
        with suppress(TimeoutError):
            async with asyncio.timeout(_CANCEL_SECONDS):
                await runner.job.crew.legs_closed()

    async def come_home(self, job_id: int) -> None:
        """An active job is paused at home, and goes on from where it was when resumed."""
        runner = self._registry[job_id]
        job = runner.job
        if job.active and (job.worker.leg or job.record.state != "stopped"):
            job.fire("call_home")
            return runner.start()
        if job.active:
            await self.cancel(job_id)
        if not self._registry.ended(job_id).crew.is_home or job.record.has_to_collect:
            self._reopen(job, phase="home")

    async def verify(
        self, job_id: int, repair: bool = False, surface: bool = False, world: Path | None = None
    ) -> None:
        """Start a survey of a job that has ended."""
        self._registry.ended(job_id)
        job = self._build(job_id)
        if not job.record.orders.unattended:
            check_placed(world, job.site)
        job.knowledge.sightings.age()
        job.keep_knowledge()
        check: Check = "surface" if surface else "full"
        orders = replace(
            job.record.orders, verify=True, repair=repair, check=check, world=save_path(world)
        )
        self._reopen(job, phase="survey", orders=orders, verified=None)

    def own_save(self, job_id: int) -> Path | None:
        """The save that the job was last to be verified from, if it is still there."""
        world = self._build(job_id).record.orders.world
        return Path(world) if world and Path(world).is_dir() else None

    async def continue_job(
        self, job_id: int, turtle: str | None = None, *, at_home: bool = False, clear: bool = False
    ) -> None:
        """With a new plan, from what is known. Other turtles have to stand on the job's homes."""
        job = self._build(job_id)
        chosen = job.worker.turtle if turtle is None else self._fleet.choose(turtle)
        goes_on = chosen.assignment in job.workers and not at_home
        if job.record.state != "stopped":
            job.check("reopen")
        if any(chosen is worker.turtle for worker in job.workers):
            chosen.check_connected()
        else:
            if chosen.record.virtual or job.worker.turtle.record.virtual:
                raise InputError("A virtual turtle has a world of its own, and shares no job.")
            with self._registry.reserving(chosen, at_home=at_home):
                pass
        if job.active:
            await self.cancel(job_id)
        if clear:
            await self._retarget(job, lambda program: replace(program, clear=True))
        if goes_on:
            self._registry.ended(job_id)
        else:
            job = self._build(job_id)
            is_alone = job.program.turtles == 1 or (job.record.muster and not job.crew.is_swarm)
            turtles = [chosen] if is_alone else await self._row_for(job, chosen)
            for each in turtles:
                if each.assignment not in job.workers:
                    each.check_idle()
            self._registry.hand_over(job, turtles)
        phase = "scout" if has_unknown_cells(job.program.site) else "build"
        is_packed = job.record.muster == "collected" and job.crew.is_home
        muster = "setting_up" if is_packed else job.record.muster
        self._reopen(job, phase=phase, built=False, verified=None, exact=True, muster=muster)

    async def skip(self, job_id: int, item: str) -> None:
        await self._amend(job_id, item, None)

    async def swap(self, job_id: int, item: str, other: str) -> None:
        await self._amend(job_id, item, other)

    async def unmark(self, job_id: int) -> None:
        if self._registry[job_id].job.record.kind != "mark":
            raise InputError(f"Job {job_id} has set no marks; name the job that did.")
        self._reopen(self._registry.ended(job_id), phase="mark", marked=False)

    async def move(self, turtle: str | None, way: str) -> None:
        if way not in _MOVES:
            raise InputError(f"{way!r} is no move; choose from {', '.join(_MOVES)}.")
        call, moved = _MOVES[way]
        with self._registry.reserving(self._fleet.choose(turtle), at_home=True) as chosen:
            await chosen.move(call)
        job = self._registry.latest_job(chosen)
        for worker in job.workers if job else ():
            if job and worker.turtle is chosen and worker.record.pose:
                worker.record.pose = moved(worker.record.pose)
                job.update()

    async def _row_for(self, job: Job, chosen: RemoteTurtle) -> list[RemoteTurtle]:
        own = [w.turtle for w in job.workers if w.turtle.connected and w.turtle.assignment is w]
        row = await find_row(job.program, [*{*own, *self._fleet.idle()}], chosen)
        if row.homes_on(job.program.site) != job.program.site.homes:
            raise InputError(f"The row is not where job {job.record.id} had it; stand it there.")
        return row.turtles

    def _build(self, job_id: int) -> Job:
        kind = self._registry[job_id].job.record.kind
        if kind != "build":
            what = "a probe" if kind == "probe" else "for marks"
            raise InputError(f"Job {job_id} is {what}, and builds nothing.")
        return self._registry.loaded(job_id)

    def _reopen(self, job: Job, **changes: Any) -> None:
        job.fire("reopen", **changes)
        self._registry[job.record.id].start()

    async def _amend(self, job_id: int, item: str, other: str | None) -> None:
        job = self._build(job_id)
        standing = job.knowledge.sightings.structure()
        await self._retarget(job, lambda program: amended(program, standing, item, other))
        if other:
            job.update(swapped=job.record.swapped | {item: other})
        else:
            job.update(skipped=(*job.record.skipped, item))

    async def _retarget(self, job: Job, change: Callable[[Program], Program]) -> None:
        async with job.retargeting:
            program = await asyncio.to_thread(change, job.program)
            packed = await asyncio.to_thread(pack_program, program)
            if virtual := self._registry[job.record.id].virtual:
                virtual.supply(program)
            job.retarget(program, packed)


def save_path(world: Path | None) -> str | None:
    return str(world.absolute()) if world else None


def check_placed(world: Path | None, site: Site) -> None:
    if world and site.location is None:
        raise InputError(
            "The build's place in the world is not known, so the save cannot show it; "
            "train with --world, or leave the save out."
        )
