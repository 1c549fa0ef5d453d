"""All the jobs of a bridge: adding them, giving them turtles, and forgetting them."""

import asyncio
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

from bridge.jobs.crew import Crew
from bridge.jobs.fleet import Fleet
from bridge.jobs.games import Games
from bridge.jobs.job import Job
from bridge.jobs.knowledge import Knowledge
from bridge.jobs.records import JobRecord, LegRecord, TurtleRecord, WorkerRecord
from bridge.jobs.runner import Runner
from bridge.jobs.store import NotStored, Store, pack
from bridge.jobs.turtle import RemoteTurtle, reserved
from bridge.jobs.virtual_site import VirtualSite
from turtlegp.errors import InputError
from turtlegp.game.geometry import HOME, Pose
from turtlegp.language.program import Program


class Registry:
    def __init__(self, store: Store, fleet: Fleet, games: Games) -> None:
        """Takes up the jobs that an earlier bridge has left in the store."""
        self._store, self._fleet, self._games = store, fleet, games
        self._runners: dict[int, Runner] = {}
        with_open_legs = {leg.job for leg in store.load(LegRecord) if not leg.closed}
        for record in store.load(JobRecord):
            for worker in record.workers:
                # Damage may have taken the turtle's record, and the job can go on with another.
                lost = TurtleRecord(worker.turtle, "", 0, "", job=record.id)
                fleet.turtles.setdefault(worker.turtle, RemoteTurtle(lost))
            job = self._register(record).job
            with suppress(NotStored):  # on a full disk it stays as it was
                self._take_up(job, record.id in with_open_legs)

    def __getitem__(self, job_id: int) -> Runner:
        if job_id not in self._runners:
            raise InputError(f"There is no job {job_id}; `turtlegp jobs` lists them.")
        return self._runners[job_id]

    def jobs(self) -> list[Job]:
        """Oldest first."""
        return [runner.job for runner in self._runners.values()]

    def loaded(self, job_id: int) -> Job:
        """With its program and its knowledge. Only one job that no turtle is on stays so."""
        job = self[job_id].job
        for other in self.jobs():
            if other is not job and other.is_loaded and not self._is_latest(other):
                other.release()
        job.load()
        return job

    def start(self) -> None:
        for runner in self._runners.values():
            if runner.job.active and runner.job.is_loaded:
                runner.start()

    async def close(self) -> None:
        await asyncio.gather(*(runner.close() for runner in self._runners.values()))

    def add(
        self,
        record: JobRecord,
        program: Program,
        packed_program: bytes | None,
        virtual: VirtualSite | None = None,
    ) -> Runner:
        """The job begins with what was learned before of its turtles' game."""
        turtles = [self._fleet.turtles[worker.turtle] for worker in record.workers]
        learned = () if virtual else self._games.of(turtles[0].host).corrections
        corrections = tuple(dict.fromkeys((*program.game.corrections, *learned)))
        game = replace(program.game, corrections=corrections)
        knowledge = Knowledge(replace(program, game=game), record.turns)
        with self._store.transaction():
            record = replace(record, id=self._store.next_job_id(), learned=knowledge.learned)
            self._store.save(record, *(replace(turtle.record, job=record.id) for turtle in turtles))
            self._store.put(record, "knowledge", pack(knowledge.to_bytes()))
            if packed_program:
                self._store.put(record, "program", packed_program)
        for turtle in turtles:
            self.release(turtle)
            turtle.record.job = record.id
        runner = self._register(record, virtual)
        runner.job.begin(program, knowledge)
        if virtual:
            virtual.on_failure, virtual.on_loss = runner.fail, runner.go_on_without
        return runner

    def hand_over(self, job: Job, turtles: Sequence[RemoteTurtle]) -> None:
        """To turtles that stand on the job's homes. Legs that are still open are given up."""
        job.crew.close_legs()
        homes = job.program.site.homes[: len(turtles)]
        records = [WorkerRecord(t.record.id, home) for t, home in zip(turtles, homes, strict=True)]
        leader = turtles[0].record.id if len(turtles) < job.program.turtles else None
        led = {"leader": leader, "muster": leader and "setting_up", "collected": ()}
        with job.updating(workers=records, home=homes[0], other_homes=homes[1:], **led):
            self._store.save(*(replace(turtle.record, job=job.record.id) for turtle in turtles))
        for worker in job.workers:
            if worker.turtle.assignment is worker:
                worker.turtle.assignment = None
        job.crew = Crew(job, self._fleet.turtles, self._store)
        for worker in job.workers:
            if worker.turtle.record.job != job.record.id:
                self.release(worker.turtle)
            worker.turtle.record.job, worker.turtle.assignment = job.record.id, worker

    def release(self, turtle: RemoteTurtle) -> None:
        """Free what its latest job holds, as the turtle will not go back to it."""
        if (runner := self._runners.get(turtle.record.job or 0)) and not runner.job.busy:
            runner.virtual = None
            runner.job.release()

    def latest_job(self, turtle: RemoteTurtle) -> Job | None:
        runner = self._runners.get(turtle.record.job or 0)
        return runner.job if runner else None

    def pose_of(self, turtle: RemoteTurtle) -> Pose | None:
        """On the site of its latest job."""
        if not (job := self.latest_job(turtle)):
            return HOME
        return next((w.record.pose for w in job.workers if w.turtle is turtle), None)

    def why_not_at_home(self, turtle: RemoteTurtle) -> str | None:
        """What keeps it from a new job, unless the user says that all is well."""
        latest = self.latest_job(turtle)
        if latest and self.pose_of(turtle) not in latest.record.homes:
            return (
                f"Turtle {turtle.record.id} ended job {latest.record.id} away from home; "
                "call it home, or put it there by hand and give --at-home."
            )
        if latest and latest.record.kind == "mark" and latest.record.placed:
            return (
                f"The marks of job {latest.record.id} still stand; have the turtle take them "
                "away, or do that by hand and give --at-home."
            )
        return None

    @contextmanager
    def reserving(self, *turtles: RemoteTurtle, at_home: bool) -> Iterator[RemoteTurtle]:
        """Keeps a second deployment off them while the first is being prepared. Gives the first."""
        for turtle in turtles:
            turtle.check_idle()
            if not at_home and (doubt := self.why_not_at_home(turtle)):
                raise InputError(doubt)
        with reserved(*turtles):
            yield turtles[0]

    def ended(self, job_id: int) -> Job:
        """One whose turtles are free, and still know their way about that site."""
        job = self[job_id].job
        job.check("reopen")
        if job.record.kind == "probe":
            raise InputError(f"Job {job_id} is a probe, and builds nothing.")
        for worker in job.workers:
            worker.turtle.check_idle()
            if worker.turtle.assignment is not worker:
                raise InputError(
                    f"Turtle {worker.record.turtle} has had another job since job {job_id}; "
                    "name its latest."
                )
            if worker.record.pose is None:
                raise InputError(f"The turtle of job {job_id} has lost its way; fetch it by hand.")
        return self.loaded(job_id)

    def forget(self, jobs: list[Job]) -> None:
        """With all that is stored of them."""
        ids = {job.record.id for job in jobs}
        turtles = [turtle for turtle in self._fleet.turtles.values() if turtle.record.job in ids]
        legs = [leg for leg in self._store.load(LegRecord) if leg.job in ids]
        with self._store.transaction():
            self._store.delete(*(job.record for job in jobs), *legs)
            self._store.save(*(replace(turtle.record, job=None) for turtle in turtles))
        for turtle in turtles:
            turtle.record.job = turtle.assignment = None
            turtle.send_order()
        for job_id in ids:
            del self._runners[job_id]
        self._store.shrink()

    def _register(self, record: JobRecord, virtual: VirtualSite | None = None) -> Runner:
        job = Job(record, self._fleet.turtles, self._store, self._games)
        for worker in job.workers:
            if worker.turtle.record.job == record.id:
                worker.turtle.assignment = worker
        runner = Runner(job, self._store, self._games, self._fleet, virtual)
        self._runners[record.id] = runner
        return runner

    def _take_up(self, job: Job, has_open_leg: bool) -> None:
        if job.worker.turtle.record.virtual:
            if job.active:
                job.fire("cancel", "Its virtual turtle ended with the bridge.")
            return
        reason = None
        try:
            if job.active or has_open_leg:
                job.load()
        except InputError as damage:
            self._store.notices.append(reason := str(damage))
            for worker in job.workers:
                worker.record.pose = None
        if job.active and (reason or job.record.kind == "probe"):
            job.fire("cancel", reason)

    @staticmethod
    def _is_latest(job: Job) -> bool:
        return all(worker.turtle.assignment is worker for worker in job.workers)
