"""One turtle, the leader, takes the others of its swarm from the chest, and collects them.

Newcomers start on top of the leader, under a disk drive, and fly to their homes by themselves.
Every chore can be asked again, so the store holds only who has joined the job and who has left.
"""

import asyncio
import itertools
import time
from collections.abc import Callable

from bridge.jobs import pilot as piloting
from bridge.jobs.fleet import Fleet
from bridge.jobs.pilot import Pilot
from bridge.jobs.preflight import PICKAXE, TURTLES, Needs
from bridge.jobs.turtle import RemoteTurtle, reserved
from bridge.jobs.worker import Worker
from bridge.protocol.messages import Chore, Stock
from turtlegp.errors import InputError
from turtlegp.game.geometry import Pose, Side
from turtlegp.game.inventory import FUEL_PER_COAL
from turtlegp.game.traits import is_liquid, is_replaceable
from turtlegp.planning.collecting import cells_above_row, collecting_program
from turtlegp.site.site import Site

SECONDS_TO_CALL = 20.0  # for a newcomer to install the client, before the player is told
_LOOK_SECONDS = 0.02  # between two looks for it
_MOST_POLLS = 5  # between two tries of a chore, which may burn fuel
_FRUITLESS_LEGS = 4


def check_muster(turtles: int, supply: str) -> None:
    if turtles == 1:
        raise InputError("--from-chest is for several turtles; say how many with --turtles.")
    if supply != "chest":
        raise InputError("--from-chest needs a chest; plan without --supply manual.")


def check_room_to_fly(site: Site) -> None:
    if any(map(site.box.covers, cells_above_row(site))):
        raise InputError(
            "The build covers the air above the row, which turtles from the chest fly through; "
            "move it with --offset, or leave out --from-chest."
        )


class Muster:
    def __init__(self, pilot: Pilot, fleet: Fleet) -> None:
        self._pilot, self._job, self._crew = pilot, pilot.job, pilot.crew
        self._fleet = fleet

    async def set_up(self, needs: Needs, fills_row: bool) -> None:
        """Unless it `fills_row`, only those that have been placed go to their homes."""
        job, crew = self._job, self._crew
        leader = self._leader()
        try:
            async with asyncio.TaskGroup() as flights:
                for worker in crew.workers:
                    if worker is not leader:
                        flights.create_task(self._line_up(worker))
                if leader and fills_row and not crew.is_swarm:
                    await self._order(leader, "set_drive")
                while leader and (newcomer := await self._bring(leader, needs, fills_row)):
                    flights.create_task(self._line_up(newcomer))
        except ExceptionGroup as troubles:
            raise troubles.exceptions[0] from None
        if not (leader and await self._order(leader, "take_drive")):
            self._warn("The disk drive, or a turtle under it, may be left above home; remove it.")
        # A newcomer drops into the first gap, which is another than planned if one has vanished.
        _, *others = sorted(crew.poses, key=lambda pose: abs(pose.z - job.record.home.z))
        job.update(muster="out", other_homes=tuple(others), collected=())

    async def collect(self) -> None:
        job, crew, pilot = self._job, self._crew, self._pilot
        fruitless = 0
        while (leader := self._leader() or self._new_leader()) and crew.is_swarm:
            if worker := self._on_top_of(leader):
                crew.dismiss(worker)
                await self.dig_the_dismissed()
                fruitless = 0
            elif (fruitless := fruitless + 1) > _FRUITLESS_LEGS:
                raise InputError("The turtles get no further in being collected.")
            else:
                await self._clear_the_way()
                if leader in crew.workers and crew.is_swarm:
                    number = crew.workers.index(leader)
                    route = collecting_program, pilot.site(), crew.poses, number
                    await pilot.run(await asyncio.to_thread(*route))
        await pilot.go_home()
        if leader is None:
            self._warn("No turtle with a pickaxe is left to collect the others; pick them up.")
        elif (stock := await self._order(leader, "put_away")) and stock.inventory.keys() & TURTLES:
            self._warn(f"The chest is full, so turtle {leader.record.turtle} carries the others.")
        job.update(muster="collected")

    async def dig_the_dismissed(self) -> None:
        """The last one, if it still stands on the leader."""
        record, leader = self._job.record, self._leader()
        last = record.collected[-1] if record.collected and record.muster == "out" else ""
        turtle = self._fleet.turtles.get(last)
        if not (turtle and leader) or turtle.busy:
            return
        with reserved(turtle):
            is_dug = await self._order(leader, "collect", computer=turtle.record.computer)
        if is_dug and not turtle.record.virtual:
            self._fleet.forget(turtle)

    # Setting up.

    async def _bring(self, leader: Worker, needs: Needs, fills_row: bool) -> Worker | None:
        """The next newcomer, ready to fly, if there is to be one."""
        job, crew = self._job, self._crew
        while True:
            taken = set(job.record.homes)
            home = next((h for h in job.program.site.homes if h not in taken), None)
            coal = 0 if leader.turtle.fuel is None else needs.coal_each
            asked = {"side": self._side(home), "coal": coal} if home and fills_row else {}
            stock = await self._order(leader, "bring", crew=self._numbers(), **asked)
            if not (home and stock and stock.result is not None):
                return None
            if turtle := await self._called(leader, stock.result):
                with reserved(turtle):
                    has_tool = await self._equip(leader, turtle, needs)
                if has_tool is not None:
                    return crew.take_on(turtle, home, has_tool)

    async def _called(self, leader: Worker, number: int) -> RemoteTurtle | None:
        """The newcomer, if it connects soon. It has the leader's key."""
        for _ in range(round(SECONDS_TO_CALL / _LOOK_SECONDS)):
            turtle = self._fleet.known(leader.turtle.record.key, number)
            if turtle and turtle.connected and not turtle.busy:
                return turtle
            await asyncio.sleep(_LOOK_SECONDS)
        words = f"The turtle on top of turtle {leader.record.turtle} does not call; see its screen."
        with self._job.waiting_for("turtle", words):
            await self._job.is_nudged_within(piloting.POLL_SECONDS)
        return None

    async def _equip(self, leader: Worker, turtle: RemoteTurtle, needs: Needs) -> bool | None:
        """Gives whether it has a tool, or None if either has gone away."""
        fuel, number = needs.coal_each * FUEL_PER_COAL, turtle.record.computer
        while stock := await self._see_to(turtle, leader, "equip", fuel=fuel):
            coal = 0 if stock.fuel is None else needs.coal_each - stock.fuel // FUEL_PER_COAL
            takes_tool = needs.tool or PICKAXE in (leader.turtle.storage or ())
            if coal <= 0 and (stock.result or not takes_tool):
                return bool(stock.result)
            item, count = ("coal", coal) if coal > 0 else ("pickaxe", 1)
            if not await self._order(leader, "hand", computer=number, item=item, count=count):
                break
        return None

    async def _line_up(self, worker: Worker) -> None:
        home, side = self._job.record.home, self._side(worker.pose)
        if stock := await self._order(worker, "line_up", crew=self._numbers(), side=side):
            distance = stock.result or 0
            worker.record.pose = home._replace(z=home.z + distance * (-1 if side == "left" else 1))

    def _side(self, home: Pose) -> str:
        return "left" if home.z < self._job.record.home.z else "right"

    def _numbers(self) -> list[int]:
        return [worker.turtle.record.computer for worker in self._crew.workers]

    # Collecting.

    def _new_leader(self) -> Worker | None:
        able = next((worker for worker in self._crew.workers if worker.record.has_tool), None)
        if able:
            self._job.update(leader=able.record.turtle)
        return able

    def _on_top_of(self, leader: Worker) -> Worker | None:
        home, homes = self._job.record.home, self._job.record.homes
        away = [worker for worker in self._crew.workers if worker.pose not in homes]
        is_there = len(away) == 1 and away[0].pose.cell == home.reach(Side.UP)
        return away[0] if is_there and leader.pose == home else None

    async def _clear_the_way(self) -> None:
        pilot = self._pilot
        for cell in cells_above_row(site := await asyncio.to_thread(pilot.site)):
            if not (is_replaceable(site[cell]) or is_liquid(site[cell])):
                await pilot.watch(cell, f"Remove {pilot.name_block(cell)}, above the row.")
        await pilot.go_home()

    # Chores.

    def _leader(self) -> Worker | None:
        """Unless it was given up."""
        workers = self._crew.workers
        return next((w for w in workers if w.record.turtle == self._job.record.leader), None)

    async def _order(self, worker: Worker, chore: Chore, **details: object) -> Stock | None:
        return await self._see_to(worker.turtle, worker, chore, **details)

    async def _see_to(
        self, turtle: RemoteTurtle, worker: Worker, chore: Chore, **details: object
    ) -> Stock | None:
        """Until the chore is done. `worker` speaks for a turtle that is not of the job yet.

        Gives None if the worker is given up, or such a turtle goes away.
        """
        job, began = self._job, time.monotonic()

        def is_there() -> bool:
            return worker in self._crew.workers and (turtle is worker.turtle or turtle.connected)

        try:
            for tries in itertools.count(1):
                await self._until(lambda: job.record.state == "running")
                asking = asyncio.ensure_future(turtle.do(chore, **details))
                asking.add_done_callback(lambda _: self._crew.news.set())
                try:
                    await self._until(lambda: asking.done() or not is_there())  # noqa: B023
                finally:
                    is_answered = not asking.cancel()
                if not is_answered:
                    return None
                if not (stock := asking.result()).need:
                    return stock
                await self._bear(worker, turtle, stock, tries, time.monotonic() - began)
        finally:
            worker.trouble = None
        return None

    async def _bear(
        self, worker: Worker, turtle: RemoteTurtle, stock: Stock, tries: int, seconds: float
    ) -> None:
        """A turtle that waits for another gives no reason, and must not hide that one's."""
        words = f"Turtle {turtle.record.id}: {stock.reason or 'Another turtle is in its way.'}"
        if self._job.record.orders.unattended:
            if stock.need != "time" or seconds >= piloting.UNATTENDED_SECONDS:
                raise InputError(words)
            return
        kind = "supplies" if stock.need == "supplies" else "obstacle"
        others = (other for other in self._crew.workers if other is not worker)
        is_queueing = not stock.reason and any(other.trouble or other.is_absent for other in others)
        worker.trouble = None if is_queueing else (kind, words)
        await asyncio.sleep(min(tries, _MOST_POLLS) * piloting.POLL_SECONDS)

    async def _until(self, condition: Callable[[], bool]) -> None:
        while not condition():
            if self._job.record.homing:
                self._job.fire("arrive", "The turtles are at home. Resume to go on.")
            self._crew.news.clear()
            await self._pilot.await_news()

    def _warn(self, words: str) -> None:
        self._job.update(losses=(*self._job.record.losses, words))
