"""The bridge as `build` and the control API see it. Every refusal is an InputError."""

import asyncio
from collections.abc import Collection, Mapping
from contextlib import AsyncExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from bridge.faults import check_faults
from bridge.jobs import deployment
from bridge.jobs.fleet import Fleet
from bridge.jobs.games import Games
from bridge.jobs.job import Job
from bridge.jobs.marking import marking_program
from bridge.jobs.muster import check_muster, check_room_to_fly
from bridge.jobs.preflight import needs_of
from bridge.jobs.records import JobRecord, Orders, WorkerRecord
from bridge.jobs.registry import Registry
from bridge.jobs.reporting import NOT_SURVEYED, described_report
from bridge.jobs.row import Row, find_row
from bridge.jobs.scouting import presumed_site
from bridge.jobs.staging import pack_program
from bridge.jobs.steering import Steering, check_placed, save_path
from bridge.jobs.store import Store
from bridge.jobs.virtual_port import VirtualPort
from bridge.jobs.virtual_site import (
    PROBE_SETUP,
    VirtualRun,
    VirtualSite,
    led_row,
    row_for,
    setup_for,
)
from bridge.server import advice
from bridge.server.listener import Listener
from bridge.settings import BridgeSettings
from bridge.verification.probe import PROBE_PROGRAM
from turtlegp.errors import InputError
from turtlegp.game.game import Game
from turtlegp.game.geometry import HOME
from turtlegp.language.program import Program
from turtlegp.planning.checks import Check, chosen_check
from turtlegp.site.site import Site
from turtlegp.structures.block import block_id

VIRTUAL = "virtual"
SEARCH_SECONDS = 2.0


class Bridge(Steering):
    """An async context manager. All its methods belong on the loop that entered it."""

    def __init__(self, settings: BridgeSettings) -> None:
        self.settings = settings
        self._exits = AsyncExitStack()

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as exits:
            self._store = Store(self.settings.state)
            exits.callback(self._store.close)
            self._games = Games(self.settings.state)
            self._fleet = Fleet(self._store)
            self._registry = Registry(self._store, self._fleet, self._games)
            self.notices = [*dict.fromkeys(self._store.notices), *self._games.notices]
            if self.settings.new_token:
                self._store.change_token()
                self.notices.append("The token is new; run the install line on each turtle again.")
            await self._listen(self.settings.port)
            exits.push_async_callback(lambda: self._listener.close())
            self._virtual = VirtualPort(self._fleet, self._registry.release)
            exits.push_async_callback(self._virtual.close)
            exits.push_async_callback(self._registry.close)
            self._registry.start()
            self._exits = exits.pop_all()
        return self

    async def __aexit__(self, *raised: object) -> None:
        await self._exits.aclose()

    # Looking.

    @property
    def url(self) -> str:
        return advice.bridge_url(self.settings, self.port)

    @property
    def install_line(self) -> str:
        return advice.install_line(self.url, self._store.token)

    @property
    def install_help(self) -> list[str]:
        return advice.install_help(self.url, self._store.token)

    def turtles(self) -> list[dict[str, Any]]:
        listed = []
        for turtle in self._fleet.turtles.values():
            if turtle.connected or not turtle.record.virtual:
                pose = self._registry.pose_of(turtle)
                job = turtle.record.job if turtle.assignment and turtle.assignment.busy else None
                at_home = self._registry.why_not_at_home(turtle) is None
                more = {"pose": pose and [*pose], "at_home": at_home, "job": job}
                listed.append(turtle.snapshot() | more)
        return listed

    def jobs(self) -> list[dict[str, Any]]:
        return [job.snapshot() for job in self._registry.jobs()]

    def job(self, job_id: int) -> dict[str, Any]:
        return self._registry[job_id].job.snapshot()

    def report(self, job_id: int) -> dict[str, Any] | None:
        """The latest survey's, or a probe's."""
        return self._registry[job_id].report()

    async def report_so_far(self, job_id: int) -> dict[str, Any]:
        """From what was seen while building, and so never verified."""
        return await asyncio.to_thread(described_report, self._build(job_id), NOT_SURVEYED)

    async def program(self, job_id: int) -> Program:
        """With the target as it stands, after skips and swaps."""
        return self._build(job_id).program

    async def current_program(self, job_id: int) -> Program | None:
        """That of the open legs, unless an earlier bridge has planned it."""
        return self._registry[job_id].job.crew.program

    async def site(self, job_id: int) -> Site:
        job = self._registry.loaded(job_id)
        record = job.record
        return replace(presumed_site(job.knowledge), homes=record.homes, location=record.location)

    def virtual_site(self, job_id: int) -> VirtualSite:
        site = self._registry[job_id].virtual
        if site is None:
            raise InputError(f"Job {job_id} is not on a running virtual turtle.")
        return site

    def learned(self) -> list[dict[str, Any]]:
        return self._games.listed()

    def learned_game(self) -> Game:
        """What has been learned of the game that the connected turtles are in."""
        turtles = (turtle for turtle in self._fleet.turtles.values() if not turtle.record.virtual)
        return self._games.in_use(turtle.host for turtle in turtles if turtle.connected)

    async def wait(self, job_id: int) -> dict[str, Any]:
        """Until the job is done, stopped or cancelled."""
        job = self._registry[job_id].job
        await job.settled.wait()
        return job.snapshot()

    # Beginning jobs.

    async def deploy(
        self,
        program: Program,
        turtle: str | None = None,
        verify: bool = True,
        repair: bool = True,
        *,
        check: Check | None = None,
        surface: bool = False,
        at_home: bool = False,
        from_chest: bool = False,
        world: Path | None = None,
        search_seconds: float = SEARCH_SECONDS,
        faults: Mapping[str, int] | None = None,
        seed: int = 0,
        speed: float | None = None,
        label: str | None = None,
        land: Site | None = None,
        wrong_rules: Collection[str] = (),
        without: Collection[str] = (),
        datapack: bool = False,
        storage: str | None = None,
    ) -> int:
        """Check the turtle and set it going. From `faults` on, all is for `turtle="virtual"`.

        A swarm's program takes the whole row in which `turtle` stands, unless that is to take
        the others `from_chest`.
        `at_home` is the user's word that a turtle last seen elsewhere was put back by hand.
        `world` is a save that takes the place of surveys; the virtual world stands for it.
        """
        check_faults(faults or {}, program.turtles)
        if from_chest:
            check_muster(program.turtles, program.supply)
            check_room_to_fly(program.site)
        check = chosen_check(check, surface, verify)
        orders = Orders(verify, repair, check, save_path(world), search_seconds)
        if turtle != VIRTUAL:
            if faults or land or wrong_rules or without:
                raise InputError("Faults can be injected into a virtual turtle only.")
            check_placed(world, program.site)
            return await self._deploy_in_the_game(program, orders, turtle, at_home, from_chest)
        items, location = tuple(map(block_id, without)), (land or program.site).location
        turns = location.turns if location else 0
        orders = replace(orders, without=items, turns=turns, unattended=True)
        prepared = await deployment.prepare(program, orders)
        run = VirtualRun(
            faults or {}, seed, speed, label, land, tuple(wrong_rules), items, datapack, storage
        )
        prediction = prepared.staged.prediction
        setups = row_for(program, prediction, setup_for(program, prediction, run))
        if from_chest:
            setups = led_row(setups, needs_of(program, prediction))
        site = await self._virtual.start(setups, run)
        return await deployment.begin(self._registry, prepared, site.standing, site)

    async def _deploy_in_the_game(
        self, program: Program, orders: Orders, turtle: str | None, at_home: bool, is_led: bool
    ) -> int:
        if is_led:
            with self._registry.reserving(self._fleet.choose(turtle), at_home=at_home) as leader:
                prepared = await deployment.prepare(program, orders, leader.client)
                return await deployment.begin(self._registry, prepared, [leader])
        if program.turtles == 1:
            row = Row([self._fleet.choose(turtle)], 0)
        else:
            named = None if turtle is None else self._fleet.choose(turtle)
            if named:
                named.check_idle()
            row = await find_row(program, self._fleet.idle(), named)
        with self._registry.reserving(*row.turtles, at_home=at_home) as first:
            if set(homes := row.homes_on(program.site)) != set(program.site.homes):
                fit, seconds = deployment.fitted_to_row, orders.search_seconds
                program = await asyncio.to_thread(fit, program, homes, seconds)
            by_home = dict(zip(homes, row.turtles, strict=True))
            prepared = await deployment.prepare(program, orders, first.client)
            turtles = [by_home[home] for home in program.site.homes]
            return await deployment.begin(self._registry, prepared, turtles)

    async def probe(self, turtle: str | None = None, *, at_home: bool = False) -> dict[str, Any]:
        site = await self._virtual.start([PROBE_SETUP], VirtualRun()) if turtle == VIRTUAL else None
        chosen = site.remotes[0] if site else self._fleet.choose(turtle)
        with self._registry.reserving(chosen, at_home=at_home):
            worker = WorkerRecord(chosen.record.id, HOME, (await chosen.check_stock()).has_tool)
            record = JobRecord("probe", "probe", "probe", [worker])
            runner = self._registry.add(record, PROBE_PROGRAM, None, site)
        runner.start()
        ended = await self.wait(runner.job.record.id)
        report = runner.report()
        if report is None:
            if runner.job.active:
                await self.cancel(ended["id"])
            raise InputError(ended["reason"] or "The probe was cancelled.")
        return report

    async def mark(self, site: Site, turtle: str | None = None, *, at_home: bool = False) -> int:
        """Start a job that puts a block at each corner of the site's box."""
        with self._registry.reserving(self._fleet.choose(turtle), at_home=at_home) as chosen:
            program = marking_program(site, await chosen.check_stock())
            worker = WorkerRecord(chosen.record.id, site.home, has_tool=True)
            record = JobRecord(program.name, "mark", "mark", [worker], home=site.home, marked=True)
            packed = await asyncio.to_thread(pack_program, program)
            runner = self._registry.add(replace(record, location=site.location), program, packed)
        runner.start()
        return runner.job.record.id

    async def read_stock(self, turtle: str | None) -> dict[str, Any]:
        chosen = self._fleet.choose(turtle)
        chosen.check_idle()
        await chosen.check_stock()
        return next(listed for listed in self.turtles() if listed["id"] == chosen.record.id)

    # Housekeeping.

    def forget_job(self, job_id: int) -> None:
        job = self._registry[job_id].job
        if job.active:
            raise InputError(f"Job {job_id} is {job.record.state}; cancel it first.")
        self._forget([job])

    def forget_ended_jobs(self) -> int:
        ended = [job for job in self._registry.jobs() if not job.busy]
        self._forget(ended)
        return len(ended)

    def forget_turtle(self, name: str) -> None:
        """With its jobs. It is a stranger if it connects again."""
        turtle = self._fleet.choose(name)
        jobs = [j for j in self._registry.jobs() if any(w.turtle is turtle for w in j.workers)]
        if turtle.connected:
            raise InputError(f"Turtle {turtle.record.id} is connected; switch it off first.")
        if job := next((job for job in jobs if job.active), None):
            raise InputError(f"Turtle {turtle.record.id} has job {job.record.id}; cancel it first.")
        self._registry.forget(jobs)
        self._fleet.forget(turtle)

    def forget_learned(self, game: str | None = None) -> None:
        self._games.forget(game)

    async def change_token(self) -> None:
        """Jobs stay. Each goes on once its turtle has run the new install line."""
        self._store.change_token()
        await self._listener.close()
        await self._listen(self.port)

    async def _listen(self, port: int) -> None:
        settings = replace(self.settings, port=port)
        self._listener = Listener(settings, self._store.token, self._fleet.admit)
        self.port = await self._listener.open()

    def _forget(self, jobs: list[Job]) -> None:
        virtual = {w.turtle for job in jobs for w in job.workers if w.turtle.record.virtual}
        self._registry.forget(jobs)
        for turtle in virtual:
            if turtle.record.job is None and turtle.record.id in self._fleet.turtles:
                self._virtual.switch_off(turtle)
                self._fleet.forget(turtle)
