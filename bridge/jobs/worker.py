"""One turtle in a job: what it is ordered, what is heard from it, and what is stored of both."""

import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bridge.jobs.leg import Leg
from bridge.jobs.records import WorkerRecord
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
        self.trouble: tuple[str, str] | None = None  # with a chore, as `waiting` gives it
        self._job = job
        self._store = store

    @property
    def busy(self) -> bool:
        """A cancelled job keeps its turtle until that has said where it stopped."""
        return self._job.active or self.leg is not None

    @property
    def pose(self) -> Pose:
        if self.record.pose is None:
            name = f"Turtle {self.record.turtle}" if self._job.crew.is_swarm else "The turtle"
            raise InputError(f"{name} does not know where it is; put it at home by hand.")
        return self.record.pose

    @property
    def waiting(self) -> tuple[str, str] | None:
        """For what, and in which words."""
        leg, name = self.leg, f"Turtle {self.record.turtle}"
        idle = time.monotonic() - leg.progressed_at if leg else SECONDS_UNTIL_MISSED
        is_due = self._job.record.state == "running"
        absent = f"{name} is not connected. Is it on, and is its chunk loaded?"
        if self.record.gone:
            return None
        if is_due and self.is_missed:
            return "turtle", f"{absent} If it is gone for good, resume to go on without it."
        is_alone = not any(worker.turtle.connected for worker in self._job.workers)
        if is_due and is_alone and idle >= SECONDS_UNTIL_MISSED:
            return "turtle", absent
        if self.trouble:
            return self.trouble
        if leg and (leg.is_over or (leg.status and leg.status.need == "leave") or leg.wants_leave):
            return None  # for the others
        if leg and leg.status and (needs := leg.status.needs):
            need = leg.status.need or ("supplies" if needs.startswith("Need") else "obstacle")
            words = f"{name}: {needs}" if self._job.crew.is_swarm else needs
            return _WAITS.get(need, "obstacle"), words
        if is_due and idle >= SECONDS_UNTIL_STALLED and not (leg and leg.is_held):
            return "turtle", f"{name} makes no progress. Is the game paused, or nobody near it?"
        return None

    @property
    def may_move(self) -> bool:
        """In a swarm, without another word from the bridge."""
        leg = self.leg
        if not leg or self.record.gone:
            return False
        return not (leg.is_held or leg.is_over or leg.ending or leg.wants_leave)

    @property
    def is_absent(self) -> bool:
        return self.record.gone or not self.turtle.connected

    @property
    def is_under_way(self) -> bool:
        is_waiting = self.leg and self.leg.status and self.leg.status.need
        return self.may_move and self.turtle.connected and not is_waiting

    @property
    def seconds_missed(self) -> float:
        """Since it was last there while another of the job was. A game that is off loses none."""
        others = [w.turtle.changed_at for w in self._job.workers if w.turtle.connected]
        if self.turtle.connected or not others:
            return 0
        return time.monotonic() - max(self.turtle.changed_at, min(others))

    @property
    def is_missed(self) -> bool:
        return self.seconds_missed >= SECONDS_UNTIL_MISSED

    def snapshot(self) -> dict[str, object]:
        return {
            "turtle": self.record.turtle,
            "connected": self.turtle.connected,
            "pose": self.record.pose and list(self.record.pose),
            "fuel": self.turtle.fuel,
            "step": self.leg.received if self.leg else 0,
        }

    def grant(self, steps: int) -> None:
        assert self.leg
        if self.leg.is_held:
            self.leg.progressed_at = time.monotonic()
        self.leg.granted = steps
        self.turtle.send(messages.grant(self.leg.record.id, steps))

    def retry(self) -> None:
        """Have the turtle try the step that ended its leg again."""
        if self.leg:
            self._amend(self.leg, retries=self.leg.record.retries + 1)

    def withdraw(self) -> None:
        if self.leg and not (self.leg.record.withdrawn or self.leg.is_over):
            self._amend(self.leg, retries=self.leg.record.retries + 1, withdrawn=True)

    def repeat_order(self, is_new_attempt: bool, pose: Pose | None = None) -> None:
        if self.leg and is_new_attempt and not self.leg.is_over:
            self.leg.ending, self.leg.progressed_at = None, time.monotonic()
        self.turtle.send_order(pose)

    def order(self, pose: Pose | None = None) -> str:
        if self.record.gone:
            return messages.stand_down("The others have gone on without me. Pick me up.")
        if not (leg := self.leg):
            job = self._job.record
            if job.state == "done" and job.verdict:
                return messages.stand_down(f"{job.name}: {job.verdict}")
            return messages.STAND_DOWN
        record, attempt, mode = leg.record, self._attempt(leg), self._mode(leg)
        granted = leg.granted if record.shared_from else None
        return messages.order(
            record.id, record.stages, leg.received, attempt, mode, pose, granted, leg.leave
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
            self._job.crew.withdraw()
            raise ProtocolError(_ascii(damage), "busy") from None
        return messages.chunk(wanted, stage.decode())

    def hear(self, report: Report) -> None:
        leg, status = self.leg, report.leg
        if leg is None or status is None or status.id != leg.record.id or self.record.gone:
            return
        try:
            if fresh := leg.unheard(report.results):
                self._store.add_observations(leg.record, format_results(fresh))
                self._job.wanted.subtract(leg.absorb(fresh))
                self._job.store_trouble = None
            # A power cut can undo the store's last writes, for which others may be waiting.
            leg.received = max(leg.received, min(status.acknowledged, len(leg.trace)))
            self._hear_status(leg, status)
            self._job.crew.note_news()
            self._job.crew.news.set()
        except NotStored as trouble:
            # Unacknowledged, the steps stay with the turtle, which calls again.
            self._job.store_trouble = str(trouble)
            raise ProtocolError(_ascii(trouble), "busy") from None

    def _hear_status(self, leg: Leg, status: LegStatus) -> None:
        job = self._job
        leg.status, self.record.pose = status, status.pose or self.record.pose
        job.think(status.location)
        self._take_back_leave(leg, status)
        if status.state == "running" or status.attempt != self._attempt(leg):
            if job.knowledge.lessons.game != leg.game and job.record.orders.repair and leg.places:
                job.crew.withdraw()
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
        may_find_itself = leg.leave and not status.pose and job.active
        if status.state == "done" or (self._mode(leg) == "stop" and not may_find_itself):
            leg.is_over = True

    def _take_back_leave(self, leg: Leg, status: LegStatus) -> None:
        stopped_at = status.pose if status.state == "cancelled" else None
        is_back = status.is_on_route or status.state == "done"
        if leg.leave and (is_back or stopped_at or leg.received >= leg.leave.step):
            self._store.save(record := replace(leg.record, has_leave=False, stopped_at=stopped_at))
            leg.record, leg.leave = record, None
            self.turtle.send_order()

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
        if job.homing and leg.record.shared_from:  # the bridge plans a swarm's way
            return "run" if leg.record.homeward else "pause"
        return "home" if job.homing else "run" if job.state == "running" else "pause"


def _ascii(error: Exception) -> str:
    return str(error).encode("ascii", "replace").decode()
