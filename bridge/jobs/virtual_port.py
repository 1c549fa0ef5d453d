"""A plain loopback port for virtual turtles, as the real ones' may have TLS or a tunnel."""

import asyncio
import secrets
from collections.abc import Callable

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

    async def start(self, setup: Setup, run: VirtualRun) -> VirtualSite:
        """A turtle that has installed the client and connected."""
        self._opening = self._opening or asyncio.create_task(self._listener.open())
        url = advice.bridge_url(self._settings, await asyncio.shield(self._opening))
        self._make_room()
        site = VirtualSite(setup, run, self._fleet)
        running = asyncio.create_task(site.run(advice.install_line(url, self._token)))
        self._running[site.remote] = running
        reported = asyncio.create_task(site.remote.has_reported.wait())
        try:
            await asyncio.wait([running, reported], return_when=asyncio.FIRST_COMPLETED)
        finally:
            reported.cancel()
        if running.done():
            raise InputError(running.result())
        return site

    def switch_off(self, turtle: RemoteTurtle) -> None:
        if running := self._running.pop(turtle, None):
            running.cancel()
            self._on_retired(turtle)

    async def close(self) -> None:
        for running in self._running.values():
            running.cancel()
        await asyncio.gather(*self._running.values(), return_exceptions=True)
        await self._listener.close()

    def _make_room(self) -> None:
        if len(self._running) < MAX_VIRTUAL_TURTLES:
            return
        idle = [turtle for turtle in self._running if turtle.record.job and not turtle.busy]
        if not idle:
            raise InputError(
                f"{MAX_VIRTUAL_TURTLES} virtual turtles are at work; wait for one, or cancel a job."
            )
        self.switch_off(idle[0])
