"""One clock for all the turtles of a world.

Commands never take real time. When every turtle waits for something outside the world, which is
the bridge, the world stands still and only their timers run: see docs/virtual-turtle.md.
"""

import asyncio
import contextlib
import math
from collections.abc import Callable
from time import monotonic

from bridge.virtual.computer import Computer
from bridge.virtual.driver import Driver
from bridge.virtual.game import Game
from bridge.virtual.network import Network
from bridge.virtual.player import Player
from turtlegp.text import TICKS_PER_SECOND

SLICE_SECONDS = 0.004  # of work, before the event loop gets a turn
OFFLINE_PATIENCE = 10 * 60 * TICKS_PER_SECOND  # without an action
ANSWER_TURNS = 24  # of the event loop, in which a bridge in this process has answered
STILL_SECONDS = 1.0  # of standing still, after which the world skips to the end of what is awaited

Running = list[tuple[Driver, Computer]]


class Clock:
    def __init__(self, game: Game, player: Player) -> None:
        self.drivers: list[Driver] = []
        self.speed = game.setup.speed
        self.news = asyncio.Event()
        self.paused_until = 0.0  # in real time. Programs still get events, but no tick passes
        self._game = game
        self._level = game.level
        self._player = player
        self._port: int | None = None
        self._turn = asyncio.Lock()
        self._awaited: set[Driver] = set()
        self._needs_answer = False
        self._still_since: float | None = None

    def new_network(self) -> Network:
        return Network(self._port, self.news, version=self._game.setup.version)

    def run_offline(self, is_over: Callable[[], bool]) -> bool:
        """Until that, or until all seem to wait for good. Gives whether it is over."""
        level, actions, since = self._level, -1, 0
        while self._advance(is_over):
            if actions != (done := sum(driver.body.counters.actions for driver in self.drivers)):
                actions, since = done, level.tick
            if level.tick > max(since, self._game.eventful_until) + OFFLINE_PATIENCE:
                break
        if all(driver.has_ended for driver in self.drivers):
            level.let_flow()
        return is_over()

    async def run(self, driver: Driver, port: int | None, entry: str, text: str | None) -> None:
        """Until its program ends. It is switched off afterwards, also if this is cancelled.

        The tasks that await turtles take turns at moving the whole world on.
        """
        if not self._awaited:
            self._port, self.news, self._turn = None, asyncio.Event(), asyncio.Lock()
        self._port = port or self._port
        self._awaited.add(driver)
        if driver.body.is_in_world:
            driver.boot(entry, text)
        else:
            driver.is_expected = True
        self.news.set()
        try:
            while not driver.has_ended:
                async with self._turn:
                    await self._take_turn()
            await asyncio.sleep(0)  # lets its last messages out
        finally:
            self._awaited.discard(driver)
            # With the last go those that it has switched on.
            stopped = [driver] if self._awaited else self.drivers
            for each in stopped:
                each.power_off()
            self._port = self._port if self._awaited else None
            ending = [task for each in stopped for task in each.ending_tasks]
            await asyncio.gather(*ending, return_exceptions=True)

    def _has_one_ended(self) -> bool:
        return any(driver.has_ended for driver in self._awaited)

    async def _take_turn(self) -> None:
        self.news.clear()
        tick = self._level.tick
        is_busy = not self._has_one_ended() and self._advance(self._has_one_ended)
        ticks = self._level.tick - tick
        await asyncio.sleep(ticks / TICKS_PER_SECOND / self.speed if self.speed else 0)
        if self._needs_answer:
            self._needs_answer = False
            for _ in range(ANSWER_TURNS):
                await asyncio.sleep(0)
        elif not is_busy and not self._has_one_ended():
            await self._wait()

    def _running(self) -> Running:
        return [(d, d.computer) for d in self.drivers if d.computer and not d.computer.has_ended]

    def _advance(self, is_over: Callable[[], bool]) -> bool:
        """Do a slice of what takes no real time. Gives whether there is more of it."""
        level, deadline = self._level, monotonic() + SLICE_SECONDS
        running = self._running()
        for _, computer in running:
            computer.timers.release(computer.network.is_connected)
        last_tick = level.tick + max(self.speed, 1) if self.speed and self._port else math.inf
        while (now := monotonic()) < deadline and level.tick < last_tick:
            is_unsettled = False
            for driver in self.drivers:
                is_unsettled |= driver.think(deadline)
            if is_unsettled:
                running = self._running()
                if is_over():
                    return False
            elif (self._port and now < self.paused_until) or not self._pass_time(running):
                return any(driver.body.switch for driver in self.drivers)
        return True

    def _pass_time(self, running: Running) -> bool:
        """Go on to the next call or timer, unless that means waiting for the real world."""
        ticks, is_one_idle = [], False
        if len(running) < len(self.drivers):
            loads = (driver.body.unloaded_until for driver in self.drivers)
            ticks = [int(tick) for tick in loads if tick and tick < math.inf]
        for driver, computer in running:
            if computer.network.connecting:
                return False
            if (tick := driver.next_tick(computer)) is not None:
                ticks.append(tick)
            elif self._serve(driver, computer):
                return True
            else:
                is_one_idle = True
        if not ticks and not any(driver.waits_in_game(computer) for driver, computer in running):
            return False
        # No tick may pass while an answer is on its way that would set a turtle going.
        is_answer_urgent = self._game.setup.round_trip or (is_one_idle and len(running) > 1)
        if is_answer_urgent and any(computer.has_sent for _, computer in running):
            for _, computer in running:
                computer.has_sent = False
            self._needs_answer = True
            return False
        for driver, computer in running:
            if (tick := driver.timer_tick(computer)) is not None:
                ticks.append(tick)
        self._still_since = None
        self._level.advance(min(ticks))
        for driver, computer in running:
            driver.act(computer)
        return True

    def _serve(self, driver: Driver, computer: Computer) -> bool:
        if driver.is_screen_read:
            return False
        driver.is_screen_read = True
        return self._player.serve(computer.machine.screen, driver.body.inventory)

    async def _wait(self) -> None:
        """For the network, or for the next timer at its pace. The world stands still meanwhile."""
        running, now = self._running(), monotonic()
        waits: list[float | None] = []
        if now < self.paused_until:
            waits.append(min(self.paused_until - now, STILL_SECONDS))
        elif not any(computer.network.connecting for _, computer in running):
            if any(computer.next_call_tick() is not None for _, computer in running):
                return
            self._level.let_flow()  # it would not wait for the bridge
            waits += [driver.pace(computer, now) for driver, computer in running]
            waits.append(self._skip_ahead(now))
        seconds = min((wait for wait in waits if wait is not None), default=None)
        if seconds != 0:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    await self.news.wait()

    def _skip_ahead(self, now: float) -> float | None:
        """A mob leaves, and a late item comes, also if it is the bridge that waits for it."""
        until = max(self._game.eventful_until, self._player.next_delivery)
        if until <= self._level.tick or not any(d.case.first_call for d in self.drivers):
            return None
        self._still_since = self._still_since or now
        if (seconds := self._still_since + STILL_SECONDS - now) > 0:
            return seconds
        self._still_since = None
        self._level.advance(until)
        return 0
