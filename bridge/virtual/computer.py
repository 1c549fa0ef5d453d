"""One boot of the turtle's computer: what Lua may call, and the order in which things happen."""

import random
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from bridge.virtual.body import Body
from bridge.virtual.machine import Machine
from bridge.virtual.mounts import Mounts
from bridge.virtual.network import Event, Network
from bridge.virtual.peripherals import Peripherals, item_details
from bridge.virtual.timers import Timer, Timers
from bridge.virtual.world.items import name_of, stack_limit

MOST_COMMANDS = 17


class Case:
    """What outlasts a boot."""

    def __init__(self, body: Body) -> None:
        self.body = body
        self.random = random.Random(body.setup.seed)
        self.log: list[tuple[str, bool]] | None = None
        self.first_call: int | None = None  # its tick


class Computer:
    def __init__(self, case: Case, network: Network) -> None:
        self.network = network
        self.timers = Timers()
        self.commands: deque[tuple[Any, ...]] = deque()  # for the turtle, which does one at a time
        self.tasks: deque[tuple[Any, ...]] = deque()  # for peripherals, all done in the next tick
        self.has_events = True
        self.has_ended = False
        self.has_sent = False  # something that the bridge may yet answer
        self._case = case
        self._body = case.body
        self._level = case.body.level
        self._peripherals = Peripherals(case.body)
        self.mounts = Mounts(case.body.disk, self._peripherals.mounted_disk)
        self._clock_lead = -self._level.tick  # of os.clock over the world's tick
        self._last_call = 0
        self._inventory_changes = case.body.inventory.changes
        self.machine = Machine(self._host())

    @property
    def clock(self) -> int:
        return self._level.tick + self._clock_lead

    def queue(self, event: Event) -> None:
        self.machine.queue(event)
        self.has_events = True

    def notice_inventory(self) -> None:
        if self._inventory_changes != self._body.inventory.changes:
            self._inventory_changes = self._body.inventory.changes
            self.queue(("turtle_inventory",))

    def resume(self) -> None:
        left = self.machine.resume()
        self.has_events, self.has_ended = left > 0, self.has_ended or left < 0

    def next_call_tick(self) -> int | None:
        soonest = self._level.tick + 1
        if self.tasks or self.has_events:
            return soonest
        return max(soonest, self._body.free_at) if self.commands else None

    def tick_of(self, timer: Timer) -> int:
        return max(timer.due - self._clock_lead, self._level.tick)

    def fire_timer(self) -> None:
        """The first one. If the world has not come that far, only the computer's clock moves on."""
        timer = self.timers.pop()
        self._clock_lead += self.tick_of(timer) - self._level.tick
        self.queue(("timer", timer.number))

    def run_calls(self) -> None:
        case, body, tick = self._case, self._body, self._level.tick
        calls = body.counters.calls
        while self.tasks:
            number, name, *arguments = self.tasks.popleft()
            self.queue(("task_complete", number, *self._run_task(name, *arguments)))
            body.counters.calls += 1
        if self.commands and tick >= body.free_at:
            number, title, name, *arguments = self.commands.popleft()
            reply = getattr(body, name)(*arguments)
            self.queue(("turtle_response", number, *reply))
            if case.log is not None:
                case.log.append((title, reply[0]))
            body.counters.calls += 1
        if body.counters.calls > calls:
            case.first_call = case.first_call or tick
            body.counters.ticks = max(body.free_at, tick + 1) - case.first_call

    def _run_task(self, name: str, *arguments: Any) -> tuple[Any, ...]:
        if name == "item":
            return True, item_details(self._body.inventory.slots[arguments[0]])
        return self._peripherals.call_inventory(*arguments)

    def _issue(self, calls: deque[tuple[Any, ...]], call: tuple[Any, ...]) -> int | None:
        if len(self.commands) >= MOST_COMMANDS and calls is self.commands:
            return None
        self._last_call += 1
        calls.append((self._last_call, *call))
        return self._last_call

    def _slot(self, slot: int) -> tuple[str | None, int, int]:
        """The item, the count and the room left."""
        if stack := self._body.inventory.slots[slot]:
            return name_of(stack[0]), stack[1], stack_limit(stack[0]) - stack[1]
        return None, 0, 64

    def _send(self, *message: Any) -> str | None:
        if self._body.disk.is_cut:
            return None  # Lua runs on to its next yield, but the power has failed
        self.has_sent = True
        return self.network.send(*message)

    def _power_off(self, is_reboot: bool) -> None:
        self._body.switch, self.has_ended = "reboot" if is_reboot else "off", True

    def _host(self) -> dict[str, Callable[..., Any]]:
        case, body, network, peripherals = self._case, self._body, self.network, self._peripherals
        return self.mounts.functions() | {
            "command": lambda *call: self._issue(self.commands, call),
            "task": lambda *call: self._issue(self.tasks, call),
            "slot": self._slot,
            "selected": lambda: body.selected + 1,
            "fuel": lambda: (body.fuel, body.setup.fuel_limit),
            "peripheral_types": peripherals.types,
            "remote_names": peripherals.remote_names,
            "local_name": peripherals.local_name,
            "can_reach": peripherals.can_reach,
            "is_container": peripherals.is_container,
            "call_turtle": peripherals.call_turtle,
            "has_disk": lambda name: peripherals.disk_in(name) is not None,
            "position": lambda: body.cell if body.setup.gps else None,
            "start_timer": lambda ticks: self.timers.start(self.clock, int(ticks)),
            "cancel_timer": self.timers.cancel,
            "clock": lambda: (self.clock, self._level.tick),
            "real_time": time.time,
            "random": case.random.random,
            "seed": case.random.seed,
            "is_before": lambda minor: body.game.setup.version < (1, minor, 0),
            "version": lambda: ".".join(map(str, body.game.setup.version)),
            "id": lambda: body.setup.id,
            "label": lambda: body.label,
            "set_label": lambda label: setattr(body, "label", label),
            "power_off": self._power_off,
            "refusal": network.refusal,
            "request": network.request,
            "open_socket": network.open,
            "is_socket_open": network.is_open,
            "send": self._send,
            "close_socket": network.close,
        }
