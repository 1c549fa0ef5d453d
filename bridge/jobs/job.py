"""A job: its state, its target and what it knows. Each change is stored before it counts."""

import asyncio
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from bridge.jobs import states
from bridge.jobs.crew import Crew
from bridge.jobs.games import Games
from bridge.jobs.knowledge import Knowledge
from bridge.jobs.records import JobRecord, LegRecord
from bridge.jobs.staging import read_program
from bridge.jobs.states import Event
from bridge.jobs.store import Store, pack
from bridge.jobs.supplies import items_to_place
from bridge.jobs.turtle import RemoteTurtle
from bridge.jobs.worker import Worker
from bridge.protocol.fields import ProtocolError
from bridge.verification.probe import PROBE_PROGRAM
from turtlegp.errors import InputError
from turtlegp.game.geometry import HEADING_NAMES, Pose
from turtlegp.language.program import Program
from turtlegp.planning.checks import Check
from turtlegp.planning.checks.estimates import usual_check
from turtlegp.site.location import Location
from turtlegp.site.site import Site


class Job:
    def __init__(
        self, record: JobRecord, turtles: Mapping[str, RemoteTurtle], store: Store, games: Games
    ) -> None:
        self.record = record
        self.crew = Crew(self, turtles, store)
        self.wanted: Counter[str] = Counter()  # the items that are still to be placed
        self.store_trouble: str | None = None
        self.settled = asyncio.Event()  # set while it needs the user, or is over
        self.retargeting = asyncio.Lock()
        self._store = store
        self._games = games
        self._program: Program | None = None
        self._knowledge: Knowledge | None = None
        self._old_legs: list[LegRecord] = []  # closed by version 1, and not yet in the knowledge
        self._waiting: tuple[str, str] | None = None
        self._nudged = asyncio.Event()
        self._show_state()

    @property
    def workers(self) -> list[Worker]:
        return self.crew.workers

    @property
    def worker(self) -> Worker:
        """The first, which speaks for the job where only one can."""
        return self.workers[0]

    @property
    def active(self) -> bool:
        return self.record.state in states.ACTIVE

    @property
    def busy(self) -> bool:
        return any(worker.busy for worker in self.workers)

    @property
    def is_loaded(self) -> bool:
        return self._knowledge is not None

    @property
    def program(self) -> Program:
        """As deployed, but for a target and an order to clear that the user has changed since."""
        assert self._program, "the job is loaded"
        return self._program

    @property
    def knowledge(self) -> Knowledge:
        assert self._knowledge, "the job is loaded"
        return self._knowledge

    @property
    def site(self) -> Site:
        """As it was at the start, with its place in the world if that is known by now."""
        return replace(self.program.site, location=self.record.location)

    @property
    def check_kind(self) -> Check:
        return self.record.orders.check or usual_check(self.program.target)

    @property
    def difference(self) -> str | None:
        found = (leg.difference(self.site) for leg in self.crew.legs)
        return self.record.difference or next(filter(None, found), None)

    @property
    def built_steps(self) -> int:
        return self.record.built_steps + sum(g.received for g in self.crew.legs if g.record.builds)

    def begin(self, program: Program, knowledge: Knowledge) -> None:
        self._program, self._knowledge = program, knowledge
        self.count_wanted()

    def load(self) -> None:
        """Take up what the store has, and hear the open legs again."""
        if self.is_loaded:
            return
        try:
            self._load()
        except (ValueError, KeyError, IndexError, TypeError, EOFError, ProtocolError):
            raise self._store.damage(f"job {self.record.id}") from None

    def release(self) -> None:
        """Free the memory of a job that has ended."""
        if not self.busy:
            self._program = self._knowledge = None
            self.wanted = Counter()

    @contextmanager
    def updating(self, **changes: Any) -> Iterator[None]:
        """Change the record, together with what else is stored inside."""
        record = replace(self.record, **changes)
        with self._store.transaction():
            self._store.save(record)
            yield
        self.record, self.store_trouble = record, None

    @contextmanager
    def updating_knowledge(self, **changes: Any) -> Iterator[None]:
        with self.updating(placed=self.knowledge.sightings.own_count, **changes):
            self._store.put(self.record, "knowledge", pack(self.knowledge.to_bytes()))
            self._store.delete(*self._old_legs)
            yield
        self._old_legs = []

    def update(self, **changes: Any) -> None:
        with self.updating(**changes):
            pass

    def keep_knowledge(self, **changes: Any) -> None:
        with self.updating_knowledge(**changes):
            pass

    def check(self, event: Event) -> None:
        state = self.record.state
        if state not in states.TRANSITIONS[event]:
            deed = states.PAST_TENSE.get(event, "given more to do until it ends")
            if state == deed:
                raise InputError(f"Job {self.record.id} is already {state}.")
            raise InputError(f"Job {self.record.id} is {state}, so it cannot be {deed}.")

    def fire(
        self, event: Event, reason: str | None = None, pose: Pose | None = None, **changes: Any
    ) -> None:
        """The one way to another state. It is stored first, so that a new bridge repeats it."""
        self.check(event)
        is_new_attempt = event in states.NEW_ATTEMPT
        self.update(
            state=states.TRANSITIONS[event][self.record.state],
            reason=reason,
            homing=event == "call_home",
            attempt=self.record.attempt + is_new_attempt,
            **changes,
        )
        self._show_state()
        for worker in self.workers:
            if worker.turtle.assignment is worker:
                worker.repeat_order(is_new_attempt, None if worker.record.pose else pose)
        self.crew.news.set()

    def retarget(self, program: Program, packed: bytes) -> None:
        revision, blocks = self.record.revision + 1, program.target.block_count
        with self.updating(revision=revision, blocks=blocks, exact=True):
            self._store.put(self.record, "program", packed)
        self._program = program
        self.count_wanted()
        if any(leg.places for leg in self.crew.legs):
            self.crew.withdraw()
        self.nudge()

    def count_wanted(self) -> None:
        self.wanted = items_to_place(self.program.target, self.knowledge.sightings.structure())

    def think(self, location: Location | None = None) -> None:
        """Draw the lessons of what was just heard, and keep them for other jobs in that game."""
        lessons, turtle = self.knowledge.lessons, self.worker.turtle
        if location and not self.record.location:
            self.update(location=location)
            lessons.settle_turns(location.turns)
        self.knowledge.think()
        learned = self.knowledge.learned
        if learned != self.record.learned:
            self.update(learned=learned)
            if not turtle.record.virtual:
                self._games.keep(turtle.host, corrections=lessons.game.corrections)

    @contextmanager
    def waiting_for(self, kind: str, words: str) -> Iterator[None]:
        """The job goes on by itself afterwards. Where nobody will come, it stops instead."""
        if self.record.orders.unattended:
            raise InputError(words)
        self._nudged.clear()
        self._waiting = kind, words
        try:
            yield
        finally:
            self._waiting = None

    def nudge(self) -> None:
        self._nudged.set()

    async def is_nudged_within(self, seconds: float) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._nudged.wait()
        return self._nudged.is_set()

    @property
    def waiting(self) -> tuple[str, str] | None:
        if not self.active:
            return None
        if self.store_trouble:
            return "disk", self.store_trouble
        of_turtles = [worker.waiting for worker in self.workers]
        return next(filter(None, [*of_turtles, self._waiting]), None)

    def snapshot(self) -> dict[str, object]:
        record, worker, location = self.record, self.worker, self.record.location
        legs, built_steps = self.crew.legs, self.built_steps
        waiting, needs = self.waiting or (None, None)
        share = built_steps / record.steps if record.steps else 0.0
        ticks_left = max((each.ticks_left for each in legs), default=0)
        return {
            "id": record.id,
            "name": record.name,
            "turtle": worker.record.turtle,
            "turtles": [each.record.turtle for each in self.workers],
            "workers": [each.snapshot() for each in self.workers],
            "connected": all(each.turtle.connected for each in self.workers),
            "state": record.state,
            "phase": "set_up" if record.muster == "setting_up" else record.phase,
            "muster": record.muster,
            "collected": list(record.collected),
            "active": self.active,
            "revision": record.revision,
            "step": sum(leg.received for leg in legs),
            "steps": sum(len(leg.trace) for leg in legs),
            "built_steps": built_steps,
            "fraction": 1.0 if record.built else share,
            "placed": self.knowledge.sightings.own_count if legs else record.placed,
            "blocks": record.blocks,
            "ticks_left": ticks_left,
            "total_ticks_left": ticks_left + (0 if record.built else record.check_ticks),
            "pose": worker.record.pose and list(worker.record.pose),
            "location": location
            and {
                "origin": list(location.origin),
                "east": HEADING_NAMES[location.turns],
                "dimension": location.dimension,
            },
            "fuel": worker.turtle.fuel,
            "waiting": waiting,
            "needs": needs,
            "wanted": dict(+self.wanted),
            "lacking": self._lacking(),
            "skipped": list(record.skipped),
            "swapped": record.swapped,
            "learned": list(record.learned),
            "reason": record.reason,
            "difference": self.difference,
            "warnings": [*record.warnings, *record.losses],
            "ended": record.changed_at or None,
            "marked": record.kind == "mark" and record.placed > 0,
            "surveys": record.surveys,
            "verified": record.verified,
        }

    def _lacking(self) -> dict[str, int]:
        storage = self.crew.storage
        if not self.active or storage is None or self.record.orders.unattended:
            return self.record.lacking
        return dict(+self.wanted - Counter(storage) - self.crew.aboard)

    def _show_state(self) -> None:
        if self.record.state in ("running", "paused"):
            self.settled.clear()
        else:
            self.settled.set()

    def _load(self) -> None:
        store, record = self._store, self.record
        is_probe = record.kind == "probe"
        program = PROBE_PROGRAM if is_probe else read_program(store.document(record, "program"))
        knowledge = Knowledge(program, record.turns)
        if store.has_document(record, "knowledge"):
            knowledge.restore(store.document(record, "knowledge"))
        legs = [leg for leg in store.load(LegRecord) if leg.job == record.id]
        self._old_legs = [leg for leg in legs if leg.closed]
        self.crew.hear_again(legs, knowledge)
        self.begin(program, knowledge)
