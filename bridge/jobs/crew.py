"""A job's turtles as one: their legs of a program begin together, are granted, and close together.

So what the store has of the job's knowledge never holds a part of a leg that is still open.
"""

import asyncio
import secrets
import time
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import msgspec

from bridge.jobs.grants import grantable, leave_for, may_touch, open_steps, zone_for
from bridge.jobs.knowledge import Knowledge
from bridge.jobs.leg import Leg
from bridge.jobs.migration import trace_of_version_1
from bridge.jobs.records import LegRecord, WorkerRecord
from bridge.jobs.row import shortened_row
from bridge.jobs.scouting import presumed_site
from bridge.jobs.staging import Staged, read_waits
from bridge.jobs.store import Store, pack
from bridge.jobs.turtle import RemoteTurtle
from bridge.jobs.worker import Worker
from bridge.protocol.messages import Leave
from bridge.protocol.results import parse_results
from turtlegp.briefing.places import cell_text
from turtlegp.game.geometry import Pose
from turtlegp.language.program import Program
from turtlegp.language.trace import Trace
from turtlegp.site.bounds import Bounds
from turtlegp.site.site import UNKNOWN

if TYPE_CHECKING:
    from bridge.jobs.job import Job


class Crew:
    def __init__(self, job: "Job", turtles: Mapping[str, RemoteTurtle], store: Store) -> None:
        self.workers = [Worker(job, w, turtles[w.turtle], store) for w in job.record.workers]
        self.program: Program | None = None  # of the open legs, unless an earlier bridge's
        self.news = asyncio.Event()  # set whenever a leg has been heard of
        self._job = job
        self._store = store

    @property
    def legs(self) -> list[Leg]:
        return [worker.leg for worker in self.workers if worker.leg]

    @property
    def poses(self) -> tuple[Pose, ...]:
        return tuple(worker.pose for worker in self.workers)

    @property
    def is_swarm(self) -> bool:
        return len(self.workers) > 1

    @property
    def is_home(self) -> bool:
        return set(self.poses) == set(self._job.record.homes)

    @property
    def storage(self) -> dict[str, int] | None:
        """As it was last listed."""
        return max((w.turtle for w in self.workers), key=lambda t: t.storage_listed_at).storage

    @property
    def aboard(self) -> Counter[str]:
        return sum((Counter(worker.turtle.inventory) for worker in self.workers), Counter())

    def begin_legs(self, staged: Staged, builds: bool = False, homeward: bool = False) -> None:
        """Each share goes to the turtle that stands at its start."""
        job, starts = self._job, staged.program.starts
        workers = self.workers
        if self.is_swarm:
            workers = sorted(workers, key=lambda worker: starts.index(worker.pose))
        legs = []
        for worker, share in zip(workers, staged.shares, strict=True):
            record = LegRecord(
                secrets.token_hex(8),
                job.record.id,
                worker.record.turtle,
                job.record.phase,
                share.stages,
                builds,
                shared_from=worker.pose if self.is_swarm else None,
                homeward=homeward,
            )
            legs.append(Leg(record, share.trace, job.knowledge, share.waits))
        steps = job.record.built_steps + len(staged.prediction.trace)
        with job.updating(
            steps=steps if builds else job.record.steps,
            revision=job.record.revision + 1,
            workers=[worker.record for worker in workers],
        ):
            for leg, share in zip(legs, staged.shares, strict=True):
                self._store.save(leg.record)
                for name, packed in share.documents.items():
                    self._store.put(leg.record, name, packed)
        self.workers, self.program = workers, staged.program
        for worker, leg in zip(workers, legs, strict=True):
            worker.leg, leg.granted = leg, grantable(leg, legs)
            worker.turtle.send_order()

    def hear_again(self, records: list[LegRecord], knowledge: Knowledge) -> None:
        """Take up legs from the store. Their steps count in the order in which they came."""
        legs = {record.id: self._stored_leg(record, knowledge) for record in records}
        for name, steps in self._store.observations(records):
            legs[name].absorb(parse_results(steps))
        knowledge.think()
        open_legs = {leg.record.turtle: leg for leg in legs.values() if not leg.record.closed}
        for worker in self.workers:
            worker.leg = open_legs.get(worker.record.turtle)
            if worker.leg:
                worker.leg.is_over = worker.record.gone
        # No less than an earlier bridge has granted, since a turtle may still hold that.
        for leg in self.legs:
            if not leg.leave:
                leg.granted = grantable(leg, self.legs, self._zones())

    def withdraw(self) -> None:
        """Have all stop, as there is to be a new plan. The legs close when they have."""
        for worker in self.workers:
            worker.withdraw()

    def give_up_legs(self, stuck: Leg) -> None:
        """That one has ended for good. Among others it must still be told so, lest it reboot."""
        if all(leg.is_over for leg in self.legs if leg is not stuck):
            self.close_legs()
        else:
            self.withdraw()

    def note_news(self) -> None:
        """Whatever follows from the latest that was heard of a leg."""
        legs = self.legs
        if legs and all(leg.is_over for leg in legs):
            self.close_legs()
            self.part_with_the_gone()
        elif self.is_swarm and legs:
            self._grant(legs)

    def close_legs(self) -> None:
        job, legs = self._job, self.legs
        if not legs:
            return
        for worker in self.workers:
            if worker.record.gone and worker.leg:
                job.knowledge.note_loss(worker.leg.pose.cell, open_steps(worker.leg))
        dropped = sum((Counter(leg.status.dropped) for leg in legs if leg.status), Counter())
        has_changed_site = any(leg.has_changed_site for leg in legs)
        with job.updating_knowledge(
            difference=job.difference,
            built_steps=job.built_steps,
            changed_at=time.time() if has_changed_site else job.record.changed_at,
            dropped=dict(Counter(job.record.dropped) + dropped),
        ):
            self._store.delete(*(leg.record for leg in legs))
        self.program = None
        for worker in self.workers:
            worker.leg = None
            worker.turtle.send_order()
        self.news.set()

    async def legs_closed(self) -> None:
        """Or until a turtle is not there to close its own."""
        while self.legs and all(worker.turtle.connected for worker in self.workers):
            self.news.clear()
            await self.news.wait()

    def renew_leave(self, worker: Worker) -> bool:
        """Gives whether that shows more than any that it has. If it is lost, it tries again."""
        assert worker.leg
        leg, legs, knowledge = worker.leg, self.legs, self._job.knowledge
        site = presumed_site(knowledge).with_blocks(dict.fromkeys(knowledge.unsure, UNKNOWN))
        absent = [each.leg for each in self.workers if each.leg and each.is_absent]
        leave = leave_for(leg, legs, absent, site)
        if leave == leg.leave:
            return False
        records = {each: replace(each.record, granted=each.granted) for each in legs}
        retries = leg.record.retries + leg.is_lost
        records[leg] = replace(records[leg], has_leave=True, retries=retries)
        with self._store.transaction():
            self._store.put(leg.record, "leave", pack(msgspec.json.encode(leave)))
            self._store.save(*records.values())
        for each, record in records.items():
            each.record = record
        leg.leave = leave
        worker.repeat_order(leg.is_lost)
        return True

    def take_on(self, turtle: RemoteTurtle, home: Pose, has_tool: bool) -> Worker:
        job = self._job
        worker = Worker(job, WorkerRecord(turtle.record.id, home, has_tool), turtle, self._store)
        workers, homes = [*job.record.workers, worker.record], (*job.record.other_homes, home)
        with job.updating(workers=workers, other_homes=homes):
            self._store.save(replace(turtle.record, job=job.record.id))
        turtle.record.job, turtle.assignment = job.record.id, worker
        self.workers = [*self.workers, worker]
        return worker

    def dismiss(self, worker: Worker) -> None:
        """For collecting. The others stand on homes, which are then all that the job has."""
        job, turtle = self._job, worker.turtle
        staying = [each for each in self.workers if each is not worker]
        with job.updating(
            workers=[each.record for each in staying],
            other_homes=tuple(each.pose for each in staying if each.pose != job.record.home),
            collected=(*job.record.collected, turtle.record.id),
        ):
            self._store.save(replace(turtle.record, job=None))
        turtle.record.job = turtle.assignment = None
        self.workers = staying

    def give_up(self, worker: Worker) -> None:
        """Go on without it, unless it is the last. It gets no order from now on."""
        job = self._job
        if worker.record.gone or sum(not each.record.gone for each in self.workers) == 1:
            return
        pose = worker.record.pose
        where = f", last at {cell_text(job.site, pose.cell)}," if pose else ""
        told = f"Turtle {worker.record.turtle}{where} is gone; the others took over its work."
        worker.record.gone = True
        job.update(losses=(*job.record.losses, told))
        worker.turtle.send_order()
        self.news.set()

    def give_up_the_missed(self) -> None:
        for worker in self.workers:
            if worker.is_missed:
                self.give_up(worker)

    def part_with_the_gone(self) -> None:
        """First the legs have to close."""
        gone = [worker for worker in self.workers if worker.record.gone]
        if gone and self.legs:
            self.withdraw()
            for worker in gone:
                assert worker.leg
                worker.leg.is_over = True
            self.note_news()
        elif gone:
            self._remove(gone)

    def _remove(self, gone: list[Worker]) -> None:
        job, homes = self._job, self._job.record.homes
        staying = [worker for worker in self.workers if worker not in gone]
        cells = [worker.record.pose.cell for worker in staying if worker.record.pose]
        for worker in gone:
            homes = shortened_row(replace(job.program.site, homes=homes), cells, worker.record.pose)
        job.update(workers=[w.record for w in staying], home=homes[0], other_homes=homes[1:])
        self.workers = staying
        for worker in gone:
            if worker.turtle.assignment is worker:
                worker.turtle.assignment = None

    def _zones(self) -> list[Bounds]:
        return [leg.leave.zone for leg in self.legs if leg.leave and not leg.is_over]

    def _grant(self, legs: list[Leg]) -> None:
        present = {w: w.leg for w in self.workers if w.leg and not w.record.gone}
        seekers = {worker: leg for worker, leg in present.items() if leg.wants_leave}
        for leg in seekers.values():  # it moves only on a new order, which says so
            leg.granted = min(leg.granted, leg.received + 1)
        wanted = {w: zone_for(leg) for w, leg in seekers.items() if w.turtle.connected}
        for seeker, zone in wanted.items():
            if not any(self._is_in_way(w, seeker, zone) for w in present if w is not seeker):
                self.renew_leave(seeker)
        zones = [*wanted.values(), *self._zones()]
        for worker, leg in present.items():
            if leg.leave or leg.wants_leave:
                continue
            if (steps := grantable(leg, legs, zones)) > leg.granted:
                worker.grant(steps)

    @staticmethod
    def _is_in_way(other: Worker, seeker: Worker, zone: Bounds) -> bool:
        """A second leave reaches round the small zones of others."""
        assert other.leg and seeker.leg
        if leave := other.leg.leave:
            return bool(leave.zone.overlap(zone)) and not (seeker.leg.leave and leave.is_partial)
        return other.is_under_way and may_touch(other.leg, zone)

    def _stored_leg(self, record: LegRecord, knowledge: Knowledge) -> Leg:
        def document(name: str) -> bytes:
            return self._store.document(record, name)

        read = trace_of_version_1 if record.trace_version == 1 else Trace.from_bytes
        waits = read_waits(document("waits")) if record.shared_from else {}
        leg = Leg(record, read(document("prediction")), knowledge, waits)
        leg.leave = msgspec.json.decode(document("leave"), type=Leave) if record.has_leave else None
        return leg
