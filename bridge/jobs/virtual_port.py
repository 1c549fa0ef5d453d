"""A plain loopback port for virtual turtles, as the real ones' may have TLS or a tunnel."""

import asyncio
import secrets
from collections.abc import Callable, Sequence
from typing import Any

from bridge.jobs.fleet import Fleet
from bridge.jobs.turtle import RemoteTurtle
from bridge.jobs.virtual_site import VirtualRun, VirtualSite
from bridge.server import advice
from bridge.server.listener import Listener
from bridge.settings import BridgeSettings
from bridge.virtual import Setup
from turtlegp.errors import InputError

MAX_VIRTUAL_TURTLES = 64


class VirtualPort:
    def __init__(self, fleet: Fleet, on_retired: Callable[[RemoteTurtle], None]) -> None:
        self._on_retired = on_retired
        self._token = secrets.token_hex(10)
        self._fleet = fleet
        self._settings = BridgeSettings()
        self._listener = Listener(self._settings, self._token, fleet.admit)
        self._opening: asyncio.Task[int] | None = None
        self._running: dict[RemoteTurtle, asyncio.Task[str]] = {}  # oldest first

    async def start(self, setups: Sequence[Setup], run: VirtualRun) -> VirtualSite:
        """A row of turtles that have installed the client and connected."""
        self._opening = self._opening or asyncio.create_task(self._listener.open())
        url = advice.bridge_url(self._settings, await asyncio.shield(self._opening))
        self._make_room(len(setups))
        site, line = VirtualSite(setups, run, self._fleet), advice.install_line(url, self._token)
        running = {remote: asyncio.create_task(site.run(remote, line)) for remote in site.remotes}
        self._running |= running
        reported = asyncio.gather(*(remote.has_reported.wait() for remote in site.standing))
        awaited: list[asyncio.Future[Any]] = [*running.values(), reported]
        try:
            await asyncio.wait(awaited, return_when=asyncio.FIRST_COMPLETED)
        finally:
            reported.cancel()
        if ended := next((task for task in running.values() if task.done()), None):
            raise InputError(ended.result())
        return site

    def switch_off(self, turtle: RemoteTurtle) -> None:
        """With the others of its world."""
        for each in [other for other in self._running if other.record.key == turtle.record.key]:
            self._running.pop(each).cancel()
            self._on_retired(each)

    async def close(self) -> None:
        for running in self._running.values():
            running.cancel()
        await asyncio.gather(*self._running.values(), return_exceptions=True)
        await self._listener.close()

    def _make_room(self, count: int) -> None:
        too_many = max(len(self._running) + count - MAX_VIRTUAL_TURTLES, 0)
        # Those of one world share a key, and a leader's others may be in its chest.
        begun = {turtle.record.key for turtle in self._running if turtle.record.job}
        over = begun - {turtle.record.key for turtle in self._running if turtle.busy}
        idle = [turtle for turtle in self._running if turtle.record.key in over]
        if len(idle) < too_many:
            at_work = len(self._running) - len(idle)
            raise InputError(
                f"{at_work} virtual turtles are at work; wait for one, or cancel a job."
            )
        for turtle in idle[:too_many]:
            self.switch_off(turtle)
