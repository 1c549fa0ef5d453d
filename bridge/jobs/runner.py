"""Takes a job through its phases. It can start in any of them, as all that it needs is stored."""

import asyncio
import json
import logging
from collections.abc import Awaitable, Callable, Mapping
from typing import Any

from bridge.jobs import pilot as piloting
from bridge.jobs.builder import Builder
from bridge.jobs.checking import unseen_cells
from bridge.jobs.exploring import look_at_the_rest
from bridge.jobs.fleet import Fleet
from bridge.jobs.games import Games
from bridge.jobs.job import Job
from bridge.jobs.marking import set_marks
from bridge.jobs.muster import Muster
from bridge.jobs.pilot import Pilot
from bridge.jobs.preflight import needs_of
from bridge.jobs.probing import ProbedTurtle
from bridge.jobs.reporting import described_report
from bridge.jobs.staging import Staged, stage_as_ordered
from bridge.jobs.states import NEXT_PHASE, Event, Phase
from bridge.jobs.store import NotStored, Store, pack
from bridge.jobs.turtle import RemoteTurtle
from bridge.jobs.virtual_site import VirtualSite
from bridge.protocol.limits import VERSION
from bridge.verification.probe import probe
from bridge.verification.sightings import Seen
from turtlegp.errors import InputError
from turtlegp.game.compare import FAULTS
from turtlegp.game.geometry import Cell
from turtlegp.language.prediction import Prediction
from turtlegp.site.from_save import read_box, wait_for_save

_LOG = logging.getLogger(__name__)
_REPAIR_ROUNDS = 3  # a repair can bring faults to light that were hidden


class Runner:
    def __init__(
        self, job: Job, store: Store, games: Games, fleet: Fleet, virtual: VirtualSite | None = None
    ) -> None:
        self.job = job
        self.virtual = virtual
        self._store = store
        self._games = games
        self._fleet = fleet
        self._task: asyncio.Task[None] | None = None

    def report(self) -> dict[str, Any] | None:
        record = self.job.record
        return json.loads(self._store.document(record, "report")) if record.surveys else None

    def begin_build(self, staged: Staged) -> None:
        """With the program as it was deployed, unless a new plan would do better."""
        job, record = self.job, self.job.record
        has_learned = job.knowledge.lessons.game != staged.program.game
        if not (record.exact and (record.phase == "scout" or record.orders.without or has_learned)):
            if self.virtual:
                self.virtual.begin_build(staged.prediction)
            job.crew.begin_legs(staged, builds=True)

    def start(self) -> None:
        """Unless it is under way."""
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._run())

    def stop(self) -> None:
        if self._task:
            self._task.cancel()
        self._task = None

    def fail(self, reason: str) -> None:
        if self.job.active:
            self.stop()
            self.job.fire("stop", reason)

    def go_on_without(self, turtle: RemoteTurtle) -> None:
        for worker in self.job.workers:
            if worker.turtle is turtle:
                self.job.crew.give_up(worker)

    async def close(self) -> None:
        task = self._task
        self.stop()
        if task:
            await asyncio.wait([task])

    async def _run(self) -> None:
        while True:
            try:
                return self.job.fire(*await self._outcome())
            except NotStored as trouble:
                self.job.store_trouble = str(trouble)
                await asyncio.sleep(piloting.POLL_SECONDS)

    async def _outcome(self) -> tuple[Event, str | None]:
        job = self.job
        try:
            await _Phases(self, self._store, self._games, self._fleet).run()
        except NotStored:
            raise
        except InputError as error:
            return "stop", str(error)
        except Exception as error:
            _LOG.exception("Job %d has stopped on a fault in turtlegp.", job.record.id)
            return "stop", f"A fault in turtlegp: {error!r}"
        is_unfinished = job.record.phase in ("home", "collect") and not job.record.built
        return "cancel" if is_unfinished else "finish", None


class _Phases:
    """Each gives whether the next is to follow."""

    def __init__(self, runner: Runner, store: Store, games: Games, fleet: Fleet) -> None:
        self._runner, self._job, self._virtual = runner, runner.job, runner.virtual
        self._store, self._games = store, games
        self._pilot = Pilot(self._job)
        self._builder = Builder(self._pilot, self._before_building)
        self._muster = Muster(self._pilot, fleet)

    async def run(self) -> None:
        job = self._job
        phases: Mapping[Phase, Callable[[], Awaitable[bool | None]]] = {
            "scout": self._scout,
            "build": self._build,
            "survey": self._survey,
            "repair": self._repair,
            "home": self._pilot.go_home,
            "collect": self._muster.collect,
            "mark": lambda: set_marks(self._pilot),
            "probe": self._probe,
        }
        if job.crew.legs:
            await self._pilot.follow()
        job.crew.part_with_the_gone()
        await self._pilot.ask_all(lambda turtle: turtle.has_reported.wait())
        if job.record.muster == "setting_up":
            await self._set_up()
        await self._muster.dig_the_dismissed()
        while await phases[job.record.phase]():
            following = NEXT_PHASE[job.record.phase]
            if following == "survey":
                job.knowledge.sightings.age()
            job.keep_knowledge(phase=following)
        if job.record.has_to_collect:
            job.keep_knowledge(phase="collect")
            if self._virtual:
                self._virtual.begin_collecting()
            await self._muster.collect()

    async def _set_up(self) -> None:
        """A job that was cancelled meanwhile, and then called home, only finishes what it began."""
        job, program = self._job, self._job.program
        staged = await asyncio.to_thread(stage_as_ordered, program, job.record.orders, VERSION)
        is_to_build = job.record.phase in ("scout", "build")
        await self._muster.set_up(needs_of(program, staged.prediction), is_to_build)
        if is_to_build and not job.record.revision:
            if self._virtual:
                self._virtual.begin_job()
            if set(job.crew.poses) == set(program.starts):
                self._runner.begin_build(staged)
            if job.crew.legs:
                await self._pilot.follow()

    def _before_building(self, prediction: Prediction) -> None:
        if self._virtual:
            self._virtual.begin_build(prediction)

    async def _scout(self) -> bool:
        await self._builder.scout()
        return True

    async def _build(self) -> bool:
        job, orders = self._job, self._job.record.orders
        if job.record.exact:
            await self._builder.build()
        if self._virtual:
            self._virtual.end_build()
        job.update(built=True)
        return orders.verify

    async def _survey(self) -> bool:
        await self._look()
        await self._publish_report()
        return self._job.record.orders.repair and not self._job.record.verified

    async def _repair(self) -> None:
        first = self._runner.report() or {}
        # After a restart, the last mending may not have been looked at yet.
        await self._look()
        for _ in range(_REPAIR_ROUNDS):
            if not await self._builder.build():
                break
            await self._look()
        await self._publish_report(first.get("before_repair") or {f: first[f] for f in FAULTS})

    async def _look(self) -> None:
        job, sightings = self._job, self._job.knowledge.sightings

        def unseen_strays() -> set[Cell]:
            return {cell for cell in sightings.strays() if sightings.seen(cell) != Seen.NOW}

        if job.record.orders.world:
            await self._pilot.go_home()
            await self._read_save(job.record.orders.world)
        else:
            await self._pilot.tour(lambda: unseen_cells(job), job.check_kind == "full")
            if job.check_kind == "full":
                await look_at_the_rest(self._pilot)
        await self._pilot.look(unseen_strays)
        await self._pilot.go_home()

    async def _read_save(self, world: str) -> None:
        job, site = self._job, self._job.site
        if self._virtual:
            found = self._virtual.turtle.structure()
        else:
            while words := await asyncio.to_thread(
                wait_for_save, world, site, job.record.changed_at
            ):
                with job.waiting_for("save", words):
                    await job.is_nudged_within(piloting.POLL_SECONDS)
            found = await asyncio.to_thread(read_box, world, site, job.program.target)
        job.knowledge.sightings.record_box(found)

    async def _publish_report(self, before_repair: dict[str, Any] | None = None) -> None:
        left_out = self._builder.left_out if before_repair else ()
        report = await asyncio.to_thread(described_report, self._job, None, before_repair, left_out)
        self._publish(report, verified=report["verified"], verdict=report["summary"])

    async def _probe(self) -> None:
        turtle = self._job.worker.turtle
        findings = await probe(ProbedTurtle(self._pilot))
        if findings.datapack is not None and not turtle.record.virtual:
            self._games.keep(turtle.host, datapack=findings.datapack)
        findings.learned = list(self._job.record.learned)
        findings.quarter_turns = self._job.knowledge.lessons.turns
        await self._pilot.go_home()
        self._publish(findings.to_json())

    def _publish(self, report: dict[str, Any], **changes: Any) -> None:
        job = self._job
        with job.updating_knowledge(surveys=job.record.surveys + 1, **changes):
            self._store.put(job.record, "report", pack(json.dumps(report)))
