"""Keeps one turtle's computer going, through its boots and faults, as the clock tells it to."""

import asyncio
from collections import deque
from collections.abc import Callable
from time import monotonic

from bridge.virtual.body import ANIMATION_TICKS
from bridge.virtual.computer import Case, Computer
from bridge.virtual.faults import Fault, Faults
from bridge.virtual.network import Event, Network
from bridge.virtual.timers import LONGEST_PAUSE
from turtlegp.text import TICKS_PER_SECOND

IDLE_SPEED = 20  # how much faster than in the game a waiting turtle's timers run
HASTY_SECONDS = 1.0  # of waiting on an open socket, after which they run at the game's speed
MOST_EVENTS_A_TICK = 1000  # time passes also for a program that keeps its own queue busy


class Driver:
    def __init__(self, case: Case, faults: Faults, new_network: Callable[[], Network]) -> None:
        self.case = case
        self.body = case.body
        self.computer: Computer | None = None
        self.ending_tasks: set[asyncio.Task[None]] = set()
        self.is_screen_read = False  # by the player, since the program last ran
        self.is_expected = False  # to be turned on by another
        self.call_tick: int | None = None  # as `next_tick` last found it
        self._level = case.body.level
        self._faults = faults
        self._new_network = new_network
        self._in_flight: deque[tuple[int, Event]] = deque()  # with the tick when each arrives
        self._events_in_tick = 0
        self._yields_to_reboot: int | None = None
        self._idle_since: float | None = None
        self._paced_until = 0.0  # the real time that idle timers have used up

    @property
    def has_ended(self) -> bool:
        will_start = self.body.switch or self.body.unloaded_until is not None
        return (not self.computer or self.computer.has_ended) and not (
            will_start or self.is_expected
        )

    def boot(self, entry: str = "startup", text: str | None = None) -> Computer:
        self.power_off()
        self.computer = computer = Computer(self.case, self._new_network())
        if entry == "startup" and (text := computer.mounts.startup()):
            entry = "line"
        computer.machine.start(entry, text)
        self.body.is_on, self.body.is_new, self.is_expected = True, False, False
        return computer

    def power_off(self) -> None:
        if self.computer:
            self.computer.has_ended = True
            self.ending_tasks = {task for task in self.ending_tasks if not task.done()}
            self.ending_tasks |= self.computer.network.shut_down()
        self._in_flight.clear()
        self.body.is_on, self.body.switch = False, ""
        self.body.disk.restart()

    def think(self, deadline: float) -> bool:
        """Let the program handle its events, which takes no game time.

        Gives True if that is not the whole of it: it started or ended, or the deadline has come.
        """
        body, computer = self.body, self.computer
        if body.unloaded_until is not None and body.unloaded_until <= self._level.tick:
            body.switch, body.unloaded_until = "reboot", None
        if body.switch:
            self._switch()
            return True
        if not computer or computer.has_ended:
            return False
        if computer.network.arrived or self._in_flight:
            self._receive(computer)
        computer.notice_inventory()
        while computer.has_events and self._events_in_tick < MOST_EVENTS_A_TICK:
            computer.resume()
            self._events_in_tick += 1
            self.is_screen_read = False
            if self._yields_to_reboot is not None:
                self._count_yield(computer)
            if body.disk.is_cut:
                self._crash()
            if computer.has_ended or body.switch or computer.network.arrived:
                return True
            if computer.has_events and monotonic() > deadline:
                return True
        return False

    def next_tick(self, computer: Computer) -> int | None:
        """When its next call runs or its next message arrives. None if it is idle."""
        tick = self.call_tick = computer.next_call_tick()
        if tick is not None:
            self._idle_since = None
        if self._in_flight:
            arrival = self._in_flight[0][0]
            return arrival if tick is None else min(tick, arrival)
        return tick

    def timer_tick(self, computer: Computer) -> int | None:
        timer = computer.timers.first(computer.network.is_connected)
        return computer.tick_of(timer) if timer else None

    def waits_in_game(self, computer: Computer) -> bool:
        """Whether its next timer is about something in the game, and not about the bridge."""
        timer = computer.timers.first(computer.network.is_connected)
        if not timer or not computer.network.is_used:
            return bool(timer)
        if timer.ticks < ANIMATION_TICKS and computer.tick_of(timer) < self.body.free_at:
            return True
        noticed = self.body.game.eventful_until + LONGEST_PAUSE
        return timer.ticks <= LONGEST_PAUSE and self._level.tick < noticed

    def act(self, computer: Computer) -> None:
        """Do what is due at the tick that the world has come to."""
        self._events_in_tick = 0
        if self.body.switch:
            return  # another has just dug it up
        if self.call_tick != self._level.tick:
            if self.timer_tick(computer) == self._level.tick:
                computer.fire_timer()
        elif self._faults.pending and computer.commands and not computer.tasks:
            self._run_command_with_faults(computer)
        else:
            computer.run_calls()

    def pace(self, computer: Computer, now: float) -> float | None:
        """While the world stands still: fire a timer, or give the seconds until one is due."""
        is_connected = computer.network.is_connected
        if self._idle_since is None:
            self._idle_since = self._paced_until = now
        computer.timers.first(is_connected)
        seconds = computer.timers.release(is_connected)
        timer = computer.timers.first(is_connected)
        if not timer:
            return seconds
        is_hasty = not is_connected or now - self._idle_since < HASTY_SECONDS
        ticks_a_second = TICKS_PER_SECOND * (IDLE_SPEED if is_hasty else 1)
        due = self._paced_until + (computer.tick_of(timer) - self._level.tick) / ticks_a_second
        if due <= now or (is_connected and timer.real_due <= now):
            self._paced_until, self._events_in_tick = now, 0
            computer.fire_timer()
            return 0
        return min(due - now, seconds or due - now)

    def _count_yield(self, computer: Computer) -> None:
        self._yields_to_reboot = self._yields_to_reboot - 1 if self._yields_to_reboot else None
        if self._yields_to_reboot is None and not computer.has_ended:
            self._crash()

    def _switch(self) -> None:
        body = self.body
        switch, body.switch = body.switch, ""
        if switch == "off" or not body.is_in_world:
            self.power_off()
        elif switch == "reboot" or not body.is_on:
            body.counters.reboots += switch == "reboot"
            self.boot()

    def _receive(self, computer: Computer) -> None:
        arrived, tick = computer.network.arrived, self._level.tick
        while arrived:
            self._in_flight.append((tick + self.body.game.setup.round_trip, arrived.popleft()))
        while self._in_flight and self._in_flight[0][0] <= tick:
            computer.queue(self._in_flight.popleft()[1])

    def _run_command_with_faults(self, computer: Computer) -> None:
        faults, actions = self._faults, self.body.counters.actions
        fault = faults.pending[0]
        is_reboot_coming = self._yields_to_reboot is not None or self.body.disk.is_cut_coming
        if fault.action > actions or (fault.kind == "reboot" and is_reboot_coming):
            return computer.run_calls()
        if fault.moment == "unseen":
            computer.run_calls()
            if self.body.counters.actions > actions:
                faults.pending.pop(0)
                self._crash()
            return
        if fault.kind == "disconnect" and computer.network.is_used and not computer.network.sever():
            return computer.run_calls()  # it stays due until there is something to break
        faults.pending.pop(0)
        if fault.kind == "reboot":
            self._reboot_at(fault)
        elif fault.kind != "disconnect" or computer.network.is_used:
            faults.strike(fault)

    def _reboot_at(self, fault: Fault) -> None:
        dice = self._faults.random
        if fault.moment == "queued":
            self._crash()
        elif fault.moment == "file":
            torn_share = dice.choice((0, dice.random()))
            self.body.disk.cut_power_after(dice.randrange(4), torn_share)
        else:
            self._yields_to_reboot = dice.randrange(8)

    def _crash(self) -> None:
        self.body.switch = "reboot"
        self._faults.happened.append(("reboot", self.body.counters.actions))
