"""The bridge's side of a training: it starts the process and keeps what that reports."""

import asyncio
import multiprocessing
import signal
import sys
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import suppress
from multiprocessing import resource_tracker
from typing import Any

from bridge.control.cache import new_id
from bridge.control.resources import ProgramResource
from bridge.control.trainer import SearchOrder, Task, run_training

Event = dict[str, Any]

_DIED = "Training ended with no result, perhaps for lack of memory; see the bridge's window."


class Training:
    def __init__(
        self, order: SearchOrder, task: Task, keep: Callable[[ProgramResource], Awaitable[None]]
    ) -> None:
        self.id = new_id()
        self._keep = keep
        self._events: list[Event] = []
        self._news = asyncio.Event()
        self._stopping = False
        context = multiprocessing.get_context("spawn")
        self._pipe, self._far_end = context.Pipe()
        self._process = context.Process(target=run_training, args=(self._far_end, order, task))
        # Starting waits until the new process has read the structure.
        self._starting = asyncio.create_task(asyncio.to_thread(self._start))
        self._listening = asyncio.create_task(self._listen())

    @property
    def running(self) -> bool:
        return not self._events or self._events[-1]["type"] not in ("done", "failed")

    def summary(self) -> dict[str, object]:
        last = self._events[-1] if self._events else None
        return {"id": self.id, "running": self.running, "last": last}

    async def events(self) -> AsyncIterator[Event]:
        """All events from the first, waiting for new ones until the training ends."""
        told = 0
        while told < len(self._events) or self.running:
            if told == len(self._events):
                await self._news.wait()
            yield self._events[told]
            told += 1

    def stop(self) -> None:
        """End the search early. Its best program so far is the result."""
        if self.running and not self._stopping:
            self._stopping = True
            with suppress(OSError):  # it has just ended by itself
                self._pipe.send("stop")

    async def abandon(self) -> None:
        with suppress(OSError):
            await self._starting
            self._process.kill()
        await self._listening

    def _start(self) -> None:
        try:
            if sys.platform != "win32":
                # The process inherits this thread's mask, so Ctrl+C cannot break into its imports.
                # Starting the tracker, which a first process would do, lifts the mask.
                resource_tracker.ensure_running()
                signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            self._process.start()
        finally:
            self._far_end.close()  # or the pipe would outlive a process that dies

    async def _listen(self) -> None:
        try:
            await self._starting
            while self.running:
                message = await asyncio.to_thread(self._pipe.recv)
                if isinstance(message, ProgramResource):
                    await self._keep(message)
                else:
                    self._tell(message)
        except (EOFError, OSError):
            self._tell({"type": "failed", "text": _DIED})
        if self._process.pid is not None:
            await asyncio.to_thread(self._process.join)
        self._pipe.close()

    def _tell(self, event: Event) -> None:
        self._events.append(event)
        self._news.set()
        self._news = asyncio.Event()
