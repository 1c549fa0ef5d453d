"""Takes a job's turtles through legs: plans each from what is known, and deals with how it ends."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any, TypeVar

import numpy as np

from bridge.jobs.job import Job
from bridge.jobs.leg import Leg
from bridge.jobs.scouting import has_unknown_cells, presumed_site
from bridge.jobs.staging import Staged, marked, stage
from bridge.jobs.turtle import RemoteTurtle
from bridge.jobs.worker import Worker
from turtlegp.briefing.places import block_text, cell_text
from turtlegp.errors import InputError
from turtlegp.evolution.routes.engine import evolve
from turtlegp.evolution.search import Search
from turtlegp.game.geometry import Cell, Side
from turtlegp.game.inventory import FUEL_LIMIT
from turtlegp.language.program import Program
from turtlegp.language.tree import TURTLE, Node, Op, Sequence, Switch
from turtlegp.planning.means import Means
from turtlegp.planning.plan import Plan
from turtlegp.planning.planner import Cells, Planner
from turtlegp.planning.scouting import looking_before_entering
from turtlegp.site.site import Site

POLL_SECONDS = 3.0  # between two looks at what a job waits for
SUPPLY_SECONDS = 20.0  # for a player to bring an item, before the job goes on without it
GONE_SECONDS = 300.0  # for one turtle of a swarm to come back, before the others take its work
_SWARM_POLLS = 20  # between two looks of a swarm, which goes home after each
_FRUITLESS_LEGS, _FRUITLESS_CHECKS = 3, 12
_SECONDS_A_LOOK = 0.002  # of search, for a tour
_LONGER_FOR_TOURS = 5  # a survey can take an hour
_GENERATIONS, _MANY_LOOKS = 4, 20_000
UNATTENDED_TRIES = 500
UNATTENDED_SECONDS = 60.0  # without progress; a virtual world's own delays pass in far less
# How a turtle says that it has given up on something that may pass.
_PASSING = ("protected", "loaded world", "obstructed", "here", "no way to")

_T = TypeVar("_T")


class Pilot:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.crew = job.crew
        self.suspects_claim = False  # behind the latest refusal, as no trial has ruled it out
        self._is_homeward = False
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

    def site(self, is_sure: bool = False) -> Site:
        site, record = presumed_site(self.job.knowledge, is_sure), self.job.record
        return replace(site, homes=record.homes, location=record.location)

    def means(self, **more: Any) -> Means:
        program, workers, poses = self.job.program, self.crew.workers, self.crew.poses
        turtle = workers[0].turtle
        usual = Means(
            supply=program.supply,
            has_tool=all(worker.record.has_tool for worker in workers),
            start=poses[0],
            starts=poses if self.crew.is_swarm else (),
            # The simulator, which checks each leg first, knows only the ordinary turtle's tank.
            tank=None if turtle.fuel is None else min(turtle.fuel_limit or FUEL_LIMIT, FUEL_LIMIT),
            fuel=turtle.fuel,
            borrow_ground=program.borrow_ground,
        )
        return replace(usual, **more)

    async def plan(self, make: Callable[[], _T]) -> _T:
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
        if has_unknown_cells(self.job.program.site):
            known = self.job.knowledge.sightings.__getitem__
            named = await asyncio.to_thread(looking_before_entering, named, known)
        turtles = [worker.turtle for worker in self.crew.workers]
        # Away from home it may have too little to get there, and then asks for more by itself.
        fuel = turtles[0].fuel if program.starts == (program.site.home,) else None
        client, has_chest = min(each.client for each in turtles), self.job.program.supply == "chest"
        staged = await asyncio.to_thread(stage, named, client, fuel, has_chest)
        if has_chest or self.job.record.kind in ("probe", "mark"):
            return staged
        return await asyncio.to_thread(marked, staged, turtles, self.job.worker.record.has_tool)

    async def run(self, program: Program) -> list[Leg]:
        self.crew.begin_legs(await self.stage(program), homeward=self._is_homeward)
        return await self.follow()

    async def follow(self) -> list[Leg]:
        """Until the open legs are closed. They stay open on an error that the user has to mend."""
        crew, legs = self.crew, self.crew.legs
        if any(leg.record.withdrawn for leg in legs):
            crew.withdraw()  # an earlier bridge may not have got to them all
        while crew.legs:
            crew.news.clear()
            ended = (w for w in crew.workers if w.leg and w.leg.ending and not w.leg.is_over)
            if worker := next((w for w in ended if w.leg and not w.leg.wants_leave), None):
                await self._deal_with(worker)
            elif lacking := next(filter(None, map(self._waited_for_in_vain, legs)), None):
                self.missed |= lacking
                crew.withdraw()
            else:
                if self.job.record.homing and crew.is_swarm and not legs[0].record.homeward:
                    crew.withdraw()
                await self.await_news()
        crew.part_with_the_gone()
        if self.job.record.homing and legs[0].record.shared_from and not self._is_homeward:
            await self._obey_call_home()
        return legs

    async def ask_all(self, ask: Callable[[RemoteTurtle], Awaitable[_T]]) -> dict[Worker, _T]:
        """The answers, but for those of turtles that are given up meanwhile."""
        crew = self.crew
        asked = {worker: asyncio.ensure_future(ask(worker.turtle)) for worker in crew.workers}
        try:
            for question in asked.values():
                question.add_done_callback(lambda _: crew.news.set())
            while not all(asked[worker].done() for worker in crew.workers):
                crew.news.clear()
                await self.await_news()
            return {worker: asked[worker].result() for worker in crew.workers}
        finally:
            for question in asked.values():
                question.cancel()

    async def go_home(self) -> None:
        def way() -> Plan | None:
            return None if self.crew.is_home else self.planner.way_home(self.site(), self.means())

        await self.work_off(way)

    async def _obey_call_home(self) -> None:
        self._is_homeward = True
        try:
            await self.go_home()
        finally:
            self._is_homeward = False
        if self.job.record.homing:
            self.job.fire("arrive", "The turtles have come home. Resume to go on.")

    async def await_news(self) -> None:
        crew = self.crew
        with suppress(TimeoutError):
            async with asyncio.timeout(POLL_SECONDS):
                await crew.news.wait()
        for worker in crew.workers if self.job.record.state == "running" else ():
            if worker.seconds_missed >= GONE_SECONDS:
                crew.give_up(worker)
        self._stop_if_stuck()
        crew.part_with_the_gone()
        crew.note_news()  # also a turtle that has gone away is no longer waited for

    async def look(self, wanted: Callable[[], Cells]) -> None:
        """At those of the cells that can be reached, which are asked for again before each leg."""
        await self.work_off(lambda: self.survey(wanted()))

    async def tour(self, wanted: Callable[[], np.ndarray], passing: bool) -> None:
        """As `look`, but with the way home as a part of the route.

        With `passing`, a cell of air that the turtle moves through counts as seen.
        """

        def make() -> Plan | None:
            if not (cells := wanted()).any():
                return None
            plan = self.planner.survey(self.site(), cells, self.means(), passing)
            return None if plan.is_empty else plan

        await self.work_off(make)

    def survey(self, cells: Cells) -> Plan | None:
        if not (cells.any() if isinstance(cells, np.ndarray) else cells):
            return None
        plan = self.planner.survey(self.site(), cells, self.means(returns=False))
        return None if plan.is_empty else plan

    async def work_off(
        self, make: Callable[[], Plan | None], adapt: Callable[[Program], Program] | None = None
    ) -> None:
        """Plan and run, until there is nothing to plan. `adapt` has the last word on each route."""
        sightings, fruitless = self.job.knowledge.sightings, 0
        while plan := await self.plan(make):
            before = sightings.revision
            program = await asyncio.to_thread(self._route, plan)
            legs = await self.run(await asyncio.to_thread(adapt, program) if adapt else program)
            fruitless = fruitless + 1 if sightings.revision == before else 0
            endings = [g.ending for g in legs if g.ending and g.ending.state != "done"]
            # Each reboot or mob in a check is a reason for another, which may see nothing new.
            if fruitless > (_FRUITLESS_LEGS if endings else _FRUITLESS_CHECKS):
                why = next((e.reason for e in endings if e.reason and e.state != "cancelled"), "")
                who = "turtles get" if self.crew.is_swarm else "turtle gets"
                raise InputError(f"The {who} no further. {why}".strip())

    async def watch(self, cell: Cell, words: str) -> None:
        """Stand beside a cell, which takes no fuel, until it changes or the user says to go on."""
        sightings = self.job.knowledge.sightings
        name = sightings[cell].name
        with self.job.waiting_for("obstacle", words):
            is_nudged = False
            while not is_nudged and sightings[cell].name == name:
                polls = _SWARM_POLLS if self.crew.is_swarm and not self._look_beside(cell) else 1
                is_nudged = await self.job.is_nudged_within(polls * POLL_SECONDS)
                if program := self._look_beside(cell):
                    await self.run(program)
                elif plan := await asyncio.to_thread(self.survey, {cell}):
                    await self.run(await asyncio.to_thread(plan.program))

    def name_block(self, cell: Cell) -> str:
        site, block = self.job.site, self.job.knowledge.sightings[cell]
        return f"{block_text(site, block).partition('[')[0]} at {cell_text(site, cell)}"

    def _route(self, plan: Plan) -> Program:
        if not (pieces := sum(len(tour.task.pieces) for tour in plan.tours)):
            return plan.program()
        if seconds := self.job.record.orders.search_seconds:
            seconds = min(_LONGER_FOR_TOURS * seconds, pieces * _SECONDS_A_LOOK)
            return evolve(plan, Search(seconds=seconds))
        # A job that has to repeat exactly cannot search by the clock.
        return evolve(plan, Search(generations=_GENERATIONS if pieces < _MANY_LOOKS else 0))

    def _look_beside(self, cell: Cell) -> Program | None:
        poses = self.crew.poses
        for (number, pose), turns, side in product(enumerate(poses), range(4), Side):
            if pose._replace(heading=(pose.heading + turns) % 4).reach(side) == cell:
                steps: list[Node] = [Switch(number)] if number else []
                steps += [*[TURTLE[Op.TURN_RIGHT]] * turns, TURTLE[Op.INSPECT + side]]
                site, body = self.site(), Sequence(tuple(steps))
                return Program(body, site.cut(site.box), site=site, start=poses[0], starts=poses)
        return None

    async def _deal_with(self, worker: Worker) -> None:
        job, knowledge, leg = self.job, self.job.knowledge, worker.leg
        assert leg
        ending = leg.ending
        assert ending
        if job.record.homing and not self.crew.is_swarm:
            raise InputError(f"The way home failed. {ending.reason or ''}".strip())
        if leg.leave and leg.is_lost and await self._gets_better_leave(worker, leg):
            return None
        step, reason = leg.next_step, ending.reason or ""
        words = f"{leg.name_step(leg.received + 1, job.site)} failed. {reason}".strip()
        if self.crew.is_swarm:
            words = f"Turtle {worker.record.turtle}: {words}"
        may_plan = job.record.exact or not leg.record.builds
        is_refused = ending.cause == "refused"
        is_suspect = self.suspects_claim and knowledge.refusals_in_a_row
        if not (ending.pose and ending.cell):
            raise InputError(words)
        # A plan cannot go round a home, where a turtle that was given up may still stand.
        is_at_home = job.program.turtles > 1 and ending.cell in {h.cell for h in job.record.homes}
        if ending.block and may_plan and not is_at_home:
            knowledge.note_obstacle(ending.cell, ending.block)
        elif job.record.kind == "probe" or ending.cause == "short":
            pass
        elif is_refused and step and may_plan and not (is_suspect or knowledge.is_claim(step)):
            knowledge.note_refusal(step)
        elif ending.block or is_refused or any(word in reason for word in _PASSING):
            return await self._try_again(worker, leg, words)
        else:
            raise InputError(words)
        job.think()
        self.crew.give_up_legs(leg)

    async def _gets_better_leave(self, worker: Worker, leg: Leg) -> bool:
        """For one that has found no landmark: the others may have come to rest, or back, since."""
        crew = self.crew
        while leg.is_lost and not crew.renew_leave(worker):
            others = (w for w in crew.workers if w is not worker and not w.record.gone)
            if not any(other.may_move or other.is_absent for other in others):
                return False
            crew.news.clear()
            await self.await_news()
        return True

    async def _try_again(self, worker: Worker, leg: Leg, words: str) -> None:
        """In a virtual world, time passes only while the turtle keeps trying."""
        job = self.job
        if not job.record.orders.unattended or leg.record.retries >= UNATTENDED_TRIES:
            with job.waiting_for("obstacle", f"{words} The job goes on when that has passed."):
                await job.is_nudged_within(POLL_SECONDS)
        if leg.ending:  # else the user has resumed it meanwhile
            worker.retry()

    def _stop_if_stuck(self) -> None:
        """Where nobody will come, no turtle may wait for ever."""
        job, legs = self.job, self.crew.legs
        is_due = job.record.orders.unattended and job.record.state == "running" and legs
        if is_due and time.monotonic() - max(g.progressed_at for g in legs) >= UNATTENDED_SECONDS:
            for leg in legs:
                if leg.status and leg.status.needs:
                    raise InputError(leg.status.needs)

    def _waited_for_in_vain(self, leg: Leg) -> set[str]:
        """What it has awaited at storage for long enough, if a new plan can spare that."""
        job, status = self.job, leg.status
        may_do_without = (
            status is not None
            and status.need == "supplies"
            and not leg.record.withdrawn
            and job.record.state == "running"
            and job.record.exact
            and not job.record.orders.unattended
            and job.program.supply == "chest"
            and self.crew.storage is not None
            and not status.items.keys() <= self.planned_without
            and time.monotonic() - leg.progressed_at >= SUPPLY_SECONDS
        )
        return set(status.items) if status and may_do_without else set()
