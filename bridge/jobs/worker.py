"""One turtle in a job: what it is ordered, what is heard from it, and what is stored of both."""

import asyncio
import secrets
import time
from collections import Counter
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bridge.jobs.leg import Leg
from bridge.jobs.records import LegRecord, WorkerRecord
from bridge.jobs.staging import Staged
from bridge.jobs.store import NotStored, Store
from bridge.jobs.turtle import RemoteTurtle
from bridge.protocol import messages
from bridge.protocol.fields import ProtocolError
from bridge.protocol.messages import Fetch, LegStatus, Mode, Report
from bridge.protocol.results import format_results
from turtlegp.errors import InputError
from turtlegp.game.geometry import Pose

if TYPE_CHECKING:
    from bridge.jobs.job import Job

SECONDS_UNTIL_MISSED = 15  # a reboot or a dropped socket takes less
SECONDS_UNTIL_STALLED = 60
_WAITS = {"supplies": "supplies", "room": "supplies", "bridge": "turtle"}


class Worker:
    def __init__(
        self, job: "Job", record: WorkerRecord, turtle: RemoteTurtle, store: Store
    ) -> None:
        self.record = record
        self.turtle = turtle
        self.leg: Leg | None = None  # the open one
        self.news = asyncio.Event()  # set whenever the leg has been heard of
        self._job = job
        self._store = store

    @property
    def busy(self) -> bool:
        """A cancelled job keeps its turtle until that has said where it stopped."""
        return self._job.active or self.leg is not None

    @property
    def pose(self) -> Pose:
        if self.record.pose is None:
            raise InputError("The turtle does not know where it is; put it at home by hand.")
        return self.record.pose

    @property
    def waiting(self) -> tuple[str, str] | None:
        """For what, and in which words."""
        leg, name = self.leg, f"Turtle {self.record.turtle}"
        idle = time.monotonic() - leg.progressed_at if leg else SECONDS_UNTIL_MISSED
        is_due = self._job.record.state == "running"
        if is_due and not self.turtle.connected and idle >= SECONDS_UNTIL_MISSED:
            return "turtle", f"{name} is not connected. Is it on, and is its chunk loaded?"
        if leg and leg.status and (needs := leg.status.needs):
            need = leg.status.need or ("supplies" if needs.startswith("Need") else "obstacle")
            return _WAITS.get(need, "obstacle"), needs
        if is_due and idle >= SECONDS_UNTIL_STALLED:
            return "turtle", f"{name} makes no progress. Is the game paused, or nobody near it?"
        return None

    def begin_leg(self, staged: Staged, builds: bool = False) -> Leg:
        job, trace = self._job, staged.prediction.trace
        record = LegRecord(
            secrets.token_hex(8),
            job.record.id,
            self.record.turtle,
            job.record.phase,
            staged.stages,
            builds,
        )
        steps = job.record.built_steps + len(trace) if builds else job.record.steps
        with job.updating(steps=steps, revision=job.record.revision + 1):
            self._store.save(record)
            for name, packed in staged.documents.items():
                self._store.put(record, name, packed)
        self.leg = Leg(record, trace, job.knowledge, staged.program)
        self.turtle.send_order()
        return self.leg

    def retry(self) -> None:
        """Have the turtle try the step that ended its leg again."""
        if self.leg:
            self._amend(self.leg, retries=self.leg.record.retries + 1)

    def withdraw(self) -> None:
        """Have it stop, as there is to be a new plan. The leg closes when it has."""
        if self.leg and not self.leg.record.withdrawn:
            self._amend(self.leg, retries=self.leg.record.retries + 1, withdrawn=True)

    def close_leg(self) -> None:
        if not (leg := self.leg):
            return
        job = self._job
        dropped = Counter(job.record.dropped) + Counter(leg.status.dropped if leg.status else None)
        changes = {
            "difference": job.difference,
            "built_steps": job.built_steps,
            "changed_at": time.time() if leg.has_changed_site else job.record.changed_at,
            "dropped": dict(dropped),
        }
        with job.updating_knowledge(**changes):
            self._store.delete(leg.record)
        self.leg = None
        self.turtle.send_order()
        self.news.set()

    async def leg_closed(self) -> None:
        """Or until the turtle is not there to close it."""
        while self.leg and self.turtle.connected:
            self.news.clear()
            await self.news.wait()

    def repeat_order(self, is_new_attempt: bool, pose: Pose | None = None) -> None:
        if self.leg and is_new_attempt:
            self.leg.ending, self.leg.progressed_at = None, time.monotonic()
        self.turtle.send_order(pose)

    def order(self, pose: Pose | None = None) -> str:
        if not (leg := self.leg):
            job = self._job.record
            if job.state == "done" and job.verdict:
                return messages.stand_down(f"{job.name}: {job.verdict}")
            return messages.STAND_DOWN
        record = leg.record
        return messages.order(
            record.id, record.stages, leg.received, self._attempt(leg), self._mode(leg), pose
        )

    def chunk(self, wanted: Fetch) -> str | None:
        if self.leg is None or wanted.leg != self.leg.record.id:
            return None
        if wanted.stage > self.leg.record.stages:
            raise ProtocolError("A fetch names a stage that its leg does not have.")
        try:
            stage = self._store.document(self.leg.record, f"stage {wanted.stage}")
        except InputError as damage:
            # The turtle cannot get past this stage, but a new plan can take its place.
            self.withdraw()
            raise ProtocolError(_ascii(damage), "busy") from None
        return messages.chunk(wanted, stage.decode())

    def hear(self, report: Report) -> None:
        leg, status = self.leg, report.leg
        if leg is None or status is None or status.id != leg.record.id:
            return
        try:
            if fresh := leg.unheard(report.results):
                self._store.add_observations(leg.record, format_results(fresh))
                self._job.wanted.subtract(leg.absorb(fresh))
                self._job.store_trouble = None
            self._hear_status(leg, status)
        except NotStored as trouble:
            # Unacknowledged, the steps stay with the turtle, which calls again.
            self._job.store_trouble = str(trouble)
            raise ProtocolError(_ascii(trouble), "busy") from None
        self.news.set()

    def _hear_status(self, leg: Leg, status: LegStatus) -> None:
        job = self._job
        leg.status, self.record.pose = status, status.pose or self.record.pose
        job.think(status.location)
        if status.state == "running" or status.attempt != self._attempt(leg):
            if job.knowledge.lessons.game != leg.game and job.record.orders.repair and leg.places:
                self.withdraw()
            return
        if status.state == "done" and leg.received < len(leg.trace):
            raise ProtocolError("A leg is not done before its last step.")
        if status.pose is None and (leg.received or status.state != "failed"):
            self.record.pose = None
        if status.state == "home":
            if job.record.homing:
                job.fire("arrive", "The turtle has come home. Resume to go on.")
            return
        leg.ending = status
        if status.state == "done" or self._mode(leg) == "stop":
            self.close_leg()

    def _amend(self, leg: Leg, **changes: Any) -> None:
        record = replace(leg.record, **changes)
        self._store.save(record)
        leg.record = record
        self.repeat_order(True)

    def _attempt(self, leg: Leg) -> int:
        return self._job.record.attempt + leg.record.retries

    def _mode(self, leg: Leg) -> Mode:
        job = self._job.record
        if leg.record.withdrawn or job.state == "cancelled":
            return "stop"
        return "home" if job.homing else "run" if job.state == "running" else "pause"


def _ascii(error: Exception) -> str:
    return str(error).encode("ascii", "replace").decode()
