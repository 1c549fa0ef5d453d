"""A turtle that has connected at some time, and the messages that pass while it is."""

import asyncio
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from bridge.jobs.records import TurtleRecord
from bridge.protocol import messages
from bridge.protocol.fields import Slots
from bridge.protocol.limits import VERSION
from bridge.protocol.messages import Chore, Fetch, Move, Report, Stock
from bridge.protocol.releases import warnings_about
from bridge.server.listener import Channel
from turtlegp.errors import InputError
from turtlegp.game.geometry import Pose

_ANSWER_SECONDS = 60
_GAME_VERSION = re.compile(r"Minecraft ([\w.-]+)", re.ASCII)


class Assignment(Protocol):
    """The turtle's part in its latest job."""

    @property
    def busy(self) -> bool: ...

    def order(self, pose: Pose | None = None) -> str: ...

    def hear(self, report: Report) -> None: ...

    def chunk(self, wanted: Fetch) -> str | None: ...


@contextmanager
def reserved(*turtles: "RemoteTurtle") -> Iterator[None]:
    """Meanwhile they count as busy, though they are of no job."""
    try:
        for turtle in turtles:
            turtle.reserved = True
        yield
    finally:
        for turtle in turtles:
            turtle.reserved = False


class RemoteTurtle:
    def __init__(self, record: TurtleRecord) -> None:
        self.record = record
        self.assignment: Assignment | None = None
        self.reserved = False  # while a job is being made ready for it
        self.host = ""
        self.client = VERSION
        self.fuel: int | None = 0
        self.fuel_limit: int | None = 0
        self.inventory: dict[str, int] = {}
        self.slots: Slots | None = None
        self.storage: dict[str, int] | None = None  # as it last listed it
        self.storage_listed_at = 0.0
        self.changed_at = time.monotonic()  # when it last connected or went away
        self.has_reported = asyncio.Event()  # until then its fuel and items are unknown
        self._channel: Channel | None = None
        self._asking = asyncio.Lock()
        self._answer: asyncio.Future[Stock] | None = None
        self._question: str | None = None  # to repeat on a new connection
        self._chore: str | None = None  # its id, if the question is one

    @property
    def connected(self) -> bool:
        return self._channel is not None

    @property
    def busy(self) -> bool:
        return self.reserved or (self.assignment is not None and self.assignment.busy)

    def check_connected(self) -> None:
        if not self.connected:
            raise InputError(
                f"Turtle {self.record.id} is not connected; see that it is on and its chunk loaded."
            )

    def check_idle(self) -> None:
        self.check_connected()
        if self.busy:
            raise InputError(f"Turtle {self.record.id} is busy; wait for its job, or cancel it.")

    def snapshot(self) -> dict[str, object]:
        game_version = _GAME_VERSION.search(self.host)
        return {
            "id": self.record.id,
            "label": self.record.label,
            "host": self.host,
            "game_version": game_version and game_version[1],
            "warning": " ".join(warnings_about(self.host, self.client)) or None,
            "connected": self.connected,
            "virtual": self.record.virtual,
            "fuel": self.fuel,
            "fuel_limit": self.fuel_limit,
            "inventory": self.inventory,
            "slots": self.slots and {str(slot): [*stack] for slot, stack in self.slots.items()},
            "storage": self.storage,
        }

    def attach(self, channel: Channel) -> None:
        # After a reboot the old socket can linger, as nothing tells the bridge that it is dead.
        if self._channel:
            self._channel.drop()
        self._channel, self.changed_at = channel, time.monotonic()
        channel.push(messages.welcome(self.record.id))
        self.send_order()
        if self._question:
            channel.push(self._question)

    def detach(self, channel: Channel) -> None:
        if self._channel is channel:
            self._channel, self.changed_at = None, time.monotonic()

    def send(self, message: str) -> None:
        if self._channel:
            self._channel.push(message)

    def send_order(self, pose: Pose | None = None) -> None:
        self.send(self.assignment.order(pose) if self.assignment else messages.STAND_DOWN)

    def answer(self, message: Report | Fetch | Stock) -> str | None:
        if isinstance(message, Fetch):
            # A leg that has just closed has no chunks, and the order that says so is on its way.
            return (self.assignment and self.assignment.chunk(message)) or messages.ACK
        self.fuel, self.fuel_limit = message.fuel, message.fuel_limit
        self.inventory, self.slots = message.inventory, message.slots
        self.has_reported.set()
        if isinstance(message, Stock):
            self.storage = message.chest
            self.storage_listed_at = 0 if message.chest is None else time.monotonic()
            if self._answer and not self._answer.done() and message.chore == self._chore:
                self._answer.set_result(message)
            return None
        if message.storage is not None:
            self.storage, self.storage_listed_at = message.storage, time.monotonic()
        if self.assignment:
            self.assignment.hear(message)
        return messages.ACK

    async def check_stock(self, behind: bool = False, patient: bool = False) -> Stock:
        """With `behind` it may turn round, to see a chest that it cannot list."""
        question = messages.CHECK_BEHIND if behind else messages.CHECK
        return await self._ask(question, True, None if patient else _ANSWER_SECONDS)

    async def move(self, call: Move) -> None:
        if self.client < VERSION:
            raise InputError(
                f"The client of turtle {self.record.id} is too old; run the install line again."
            )
        stock = await self._ask(messages.move(call), False, _ANSWER_SECONDS)
        if not stock.moved:
            raise InputError(f"Turtle {self.record.id} could not move: {stock.reason}.")

    async def do(self, chore: Chore, **details: object) -> Stock:
        """See lua/client/chores.lua. It waits for as long as the turtle is away."""
        chore_id = secrets.token_hex(8)
        return await self._ask(messages.chore(chore_id, chore, details), True, None, chore_id)

    async def _ask(
        self, question: str, may_repeat: bool, seconds: float | None, chore_id: str | None = None
    ) -> Stock:
        async with self._asking:
            self._chore = chore_id
            self._answer = asyncio.get_running_loop().create_future()
            self._question = question if may_repeat else None
            self.send(question)
            try:
                async with asyncio.timeout(seconds):
                    return await self._answer
            except TimeoutError:
                raise InputError(
                    f"Turtle {self.record.id} does not answer; "
                    "see that it is on and its chunk loaded."
                ) from None
            finally:
                self._answer = self._question = None
