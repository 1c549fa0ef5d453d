"""Takes one turtle through legs: plans each from what is known, and deals with how it ends."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from bridge.jobs.job import Job
from bridge.jobs.leg import Leg
from bridge.jobs.scouting import presumed_site
from bridge.jobs.staging import Staged, stage
from bridge.jobs.worker import Worker
from bridge.protocol.messages import LegStatus
from turtlegp.briefing.places import block_text, cell_text
from turtlegp.errors import InputError
from turtlegp.evolution.routes.engine import evolve
from turtlegp.evolution.search import Search
from turtlegp.game.geometry import Cell, Side
from turtlegp.game.inventory import FUEL_LIMIT
from turtlegp.language.program import Program
from turtlegp.language.tree import TURTLE, Node, Op, Sequence
from turtlegp.planning.means import Means
from turtlegp.planning.plan import Plan
from turtlegp.planning.planner import Cells, Planner
from turtlegp.site.site import Site

POLL_SECONDS = 3.0  # between two looks at what a job waits for
SUPPLY_SECONDS = 20.0  # for a player to bring an item, before the job goes on without it
_FRUITLESS_LEGS = 3
_SECONDS_A_LOOK = 0.001  # of search, for a tour
_UNATTENDED_TRIES = 500
# How a turtle says that it has given up on something that may pass.
_PASSING = ("protected", "loaded world", "obstructed", "here", "no way to")

_Planned = TypeVar("_Planned", bound=Plan | None)


class Pilot:
    def __init__(self, job: Job, worker: Worker) -> None:
        self.job = job
        self.worker = worker
        self._planner = Planner()
        # Items that the turtle has waited for in vain. From then on, plans keep to what is there.
        self.missed: set[str] = set()
        self.planned_without: frozenset[str] = frozenset()  # waiting for these is all that is left

    @property
    def planner(self) -> Planner:
        """It is kept for its tables, which hold for one game."""
        if self._planner.game != (game := self.job.knowledge.lessons.game):
            self._planner = Planner(game)
        return self._planner

    def site(self, unknown: np.ndarray | None = None) -> Site:
        return replace(presumed_site(self.job.knowledge, unknown), location=self.job.site.location)

    def means(self, **more: Any) -> Means:
        program, turtle = self.job.program, self.worker.turtle
        usual = Means(
            supply=program.supply,
            has_tool=self.worker.record.has_tool,
            start=self.worker.pose,
            # The simulator, which checks each leg first, knows only the ordinary turtle's tank.
            tank=None if turtle.fuel is None else min(turtle.fuel_limit or FUEL_LIMIT, FUEL_LIMIT),
            fuel=turtle.fuel,
            borrow_ground=program.borrow_ground,
        )
        return replace(usual, **more)

    async def plan(self, make: Callable[[], _Planned]) -> _Planned:
        """If a block has walled the turtle in, wait until that has gone."""
        knowledge = self.job.knowledge
        while True:
            try:
                return await asyncio.to_thread(make)
            except InputError as walled_in:
                cell = knowledge.obstacle
                if cell is None or not self._look_beside(cell) or knowledge.sightings[cell].is_air:
                    raise
                words = f"{self.name_block(cell)} is in the way. {walled_in}"
            await self.watch(cell, words)

    async def stage(self, program: Program) -> Staged:
        named = replace(program, name=self.job.program.name)
        turtle = self.worker.turtle
        # Away from home it may have too little to get there, and then asks for more by itself.
        fuel = turtle.fuel if program.start == program.site.home else None
        return await asyncio.to_thread(stage, named, turtle.client, fuel)

    async def run(self, program: Program) -> Leg:
        self.worker.begin_leg(await self.stage(program))
        return await self.follow()

    async def follow(self) -> Leg:
        """Until the open leg is closed. It stays open on an error that the user has to mend."""
        worker, leg = self.worker, self.worker.leg
        assert leg
        while worker.leg is leg:
            worker.news.clear()
            if leg.ending:
                await self._deal_with(leg, leg.ending)
            elif leg.status and self._may_do_without(leg, leg.status):
                self.missed |= leg.status.items.keys()
                worker.withdraw()
            else:
                with suppress(TimeoutError):
                    async with asyncio.timeout(POLL_SECONDS):
                        await worker.news.wait()
        return leg

    async def go_home(self) -> None:
        def way() -> Plan | None:
            is_home = self.worker.pose == self.job.site.home
            return None if is_home else self.planner.way_home(self.site(), self.means())

        await self.work_off(way)

    async def look(self, wanted: Callable[[], Cells]) -> None:
        """At those of the cells that can be reached, which are asked for again before each leg."""
        await self.work_off(lambda: self.survey(wanted()))

    async def tour(self, wanted: Callable[[], np.ndarray]) -> None:
        """As `look`, but by way of a search, and with the way home as a part of the route."""

        def route(plan: Plan) -> Program:
            looks = sum(len(tour.task.pieces) for tour in plan.tours)
            seconds = min(self.job.record.orders.search_seconds, looks * _SECONDS_A_LOOK)
            return evolve(plan, Search(seconds=seconds)) if seconds else plan.program()

        await self.work_off(lambda: self.survey(wanted(), returns=True), route)

    def survey(self, cells: Cells, site: Site | None = None, returns: bool = False) -> Plan | None:
        if not (cells.any() if isinstance(cells, np.ndarray) else cells):
            return None
        plan = self.planner.survey(site or self.site(), cells, self.means(returns=returns))
        return None if plan.is_empty else plan

    async def work_off(
        self, make: Callable[[], Plan | None], route: Callable[[Plan], Program] = Plan.program
    ) -> None:
        """Plan and run, until there is nothing to plan."""
        sightings, fruitless = self.job.knowledge.sightings, 0
        while plan := await self.plan(make):
            before = sightings.revision
            leg = await self.run(await asyncio.to_thread(route, plan))
            fruitless = fruitless + 1 if sightings.revision == before else 0
            if fruitless > _FRUITLESS_LEGS:
                why = leg.ending.reason if leg.ending else None
                raise InputError(f"The turtle gets no further. {why or ''}".strip())

    async def watch(self, cell: Cell, words: str) -> None:
        """Stand beside a cell, which takes no fuel, until it changes or the user says to go on."""
        sightings = self.job.knowledge.sightings
        name = sightings[cell].name
        with self.job.waiting_for("obstacle", words):
            is_nudged = False
            while not is_nudged and sightings[cell].name == name:
                is_nudged = await self.job.is_nudged_within(POLL_SECONDS)
                if program := self._look_beside(cell):
                    await self.run(program)
                elif plan := await asyncio.to_thread(self.survey, {cell}):
                    await self.run(await asyncio.to_thread(plan.program))

    def name_block(self, cell: Cell) -> str:
        site, block = self.job.site, self.job.knowledge.sightings[cell]
        return f"{block_text(site, block).partition('[')[0]} at {cell_text(site, cell)}"

    def _program_of(self, steps: tuple[Node, ...]) -> Program:
        site = self.site()
        return Program(Sequence(steps), site.cut(site.box), site=site, start=self.worker.pose)

    def _look_beside(self, cell: Cell) -> Program | None:
        pose = self.worker.pose
        for turns in range(4):
            turned = pose._replace(heading=(pose.heading + turns) % 4)
            for side in Side:
                if turned.reach(side) == cell:
                    turning = [TURTLE[Op.TURN_RIGHT]] * turns
                    return self._program_of((*turning, TURTLE[Op.INSPECT + side]))
        return None

    async def _deal_with(self, leg: Leg, ending: LegStatus) -> None:
        job, knowledge = self.job, self.job.knowledge
        if job.record.homing:
            raise InputError(f"The way home failed. {ending.reason or ''}".strip())
        step, reason = leg.next_step, ending.reason or ""
        words = f"{leg.name_step(leg.received + 1, job.site)} failed. {reason}".strip()
        may_plan = job.record.exact or not leg.record.builds
        is_refused = ending.cause == "refused"
        if not (ending.pose and ending.cell):
            raise InputError(words)
        if ending.block and may_plan:
            knowledge.note_obstacle(ending.cell, ending.block)
        elif job.record.kind == "probe":
            pass
        elif is_refused and step and may_plan and not knowledge.is_claim(step):
            knowledge.note_refusal(step)
        elif ending.block or is_refused or any(word in reason for word in _PASSING):
            return await self._try_again(leg, words)
        else:
            raise InputError(words)
        job.think()
        self.worker.close_leg()

    async def _try_again(self, leg: Leg, words: str) -> None:
        """In a virtual world, time passes only while the turtle keeps trying."""
        job = self.job
        if not job.record.orders.unattended or leg.record.retries >= _UNATTENDED_TRIES:
            with job.waiting_for("obstacle", f"{words} The job goes on when that has passed."):
                await job.is_nudged_within(POLL_SECONDS)
        if leg.ending:  # else the user has resumed it meanwhile
            self.worker.retry()

    def _may_do_without(self, leg: Leg, status: LegStatus) -> bool:
        """Whether it has waited at storage for long enough, for items that a new plan can spare."""
        job = self.job
        return (
            status.need == "supplies"
            and not leg.record.withdrawn
            and job.record.state == "running"
            and job.record.exact
            and not job.record.orders.unattended
            and job.program.supply == "chest"
            and self.worker.turtle.storage is not None
            and not status.items.keys() <= self.planned_without
            and time.monotonic() - leg.progressed_at >= SUPPLY_SECONDS
        )
