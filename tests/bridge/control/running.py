"""A real bridge with its control port, on a loop in another thread."""

import asyncio
import http.client
import inspect
import json
import threading
import time
from contextlib import AsyncExitStack, contextmanager
from dataclasses import dataclass, replace
from urllib.parse import urlsplit

from bridge.control.client import Client
from bridge.control.server import control_port
from bridge.hub import Bridge
from bridge.settings import BridgeSettings
from tests.bridge.rig import connected, turtle_for, wall
from turtlegp.language.program_file import program_to_json
from turtlegp.structures.block import COBBLESTONE

PATIENCE = 300  # seconds; a first run compiles kernels


def row_program(length=3):
    """Lays a row of cobblestone from above, and comes home."""
    return replace(wall(length, 1, top=COBBLESTONE.name), name="row")


def eventually(look):
    deadline = time.monotonic() + PATIENCE
    while not (seen := look()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.03)
    return seen


@dataclass
class Answer:
    status: int
    headers: dict
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class RunningBridge:
    def __init__(self, state):
        self.state = state
        self._loop = asyncio.new_event_loop()
        self._exits = AsyncExitStack()
        self._computers = 6

    def call(self, function, *arguments, **keywords):
        """Run a function or a coroutine function on the bridge's loop."""

        async def there():
            result = function(*arguments, **keywords)
            return await result if inspect.isawaitable(result) else result

        return asyncio.run_coroutine_threadsafe(there(), self._loop).result(PATIENCE)

    def request(self, method, path, body=None, **headers):
        """With the secret, unless `Authorization` says otherwise. A header of None is left out."""
        headers = {"Authorization": f"Bearer {self.address.secret}", **headers}
        headers = {name.replace("_", "-"): value for name, value in headers.items() if value}
        connection = http.client.HTTPConnection(urlsplit(self.address.url).netloc, timeout=PATIENCE)
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return Answer(response.status, dict(response.headers), response.read())
        finally:
            connection.close()

    def upload(self, program):
        return self.api.post("programs", program_to_json(program))["id"]

    def job_when(self, job_id, **wanted):
        def matching():
            # A page's order to start it may still be on its way.
            jobs = (job for job in self.api.get("status")["jobs"] if job["id"] == job_id)
            return next((job for job in jobs if wanted.items() <= job.items()), None)

        return eventually(matching)

    def connect_turtle(self, **setup):
        """A turtle that a player installs, and that the bridge therefore takes for a real one."""
        self._computers += 1
        turtle = self.call(turtle_for, row_program(40), id=self._computers, player={}, **setup)
        self.call(self._exits.enter_async_context, connected(self.bridge, turtle))
        eventually(lambda: self.api.get("status")["turtles"][-1]["fuel"])
        return turtle

    async def _open(self, port):
        enter = self._exits.enter_async_context
        self.bridge = await enter(Bridge(BridgeSettings(state=self.state)))
        self.address = await enter(control_port(self.bridge, self.state, "127.0.0.1", port))
        self.api = Client(self.address)

    async def _close(self):
        await self._exits.aclose()
        await self._loop.shutdown_default_executor()


@contextmanager
def running_bridge(state, port=0):
    running = RunningBridge(state)
    thread = threading.Thread(target=running._loop.run_forever, daemon=True)
    thread.start()
    try:
        running.call(running._open, port)
        yield running
    finally:
        running.call(running._close)
        running._loop.call_soon_threadsafe(running._loop.stop)
        thread.join()
        running._loop.close()
