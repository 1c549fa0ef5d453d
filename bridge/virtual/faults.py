"""Seeded mishaps, each due at some action of the turtle's."""

import bisect
import random
from collections.abc import Callable
from dataclasses import dataclass

from bridge.faults import FAULT_KINDS
from bridge.virtual.body import Body
from bridge.virtual.game import Claim
from turtlegp.errors import InputError
from turtlegp.site.bounds import Bounds

KINDS = tuple(kind for kind in FAULT_KINDS if kind != "tamper")  # that one is due at no action
# When a reboot strikes: before a queued command runs, after an action but before its reply,
# between or inside file operations, or at whatever the program waits for.
MOMENTS = ("queued", "unseen", "file", "yield")
_MOB_TICKS = (20, 400)
_LASTING_TICKS = (2400, 12_000)
_UNLOADED_TICKS = (200, 2400)
_PAUSE_SECONDS = (0.2, 1.0)
_SLOW_ACTIONS = 100
_CLAIM_REACH = 16


@dataclass(frozen=True, order=True)
class Fault:
    action: int  # how many are done when it comes due
    kind: str
    moment: str = ""


class Faults:
    def __init__(self, body: Body, pause: Callable[[float], None]) -> None:
        self.random = random.Random(f"faults {body.setup.seed}")
        self.pending: list[Fault] = []  # the earliest first
        self.happened: list[tuple[str, int]] = []  # the kind, and the actions done by then
        self._body = body
        self._pause = pause

    def add(self, fault: Fault) -> None:
        bisect.insort(self.pending, fault)

    def spread(self, kind: str, count: int, first: int, actions: int) -> None:
        if kind not in KINDS:
            raise InputError(f"{kind!r} is no fault; choose from {', '.join(KINDS)}.")
        for _ in range(count):
            moment = self.random.choice(MOMENTS) if kind == "reboot" else ""
            self.add(Fault(first + self.random.randrange(max(actions, 1)), kind, moment))

    def strike(self, fault: Fault) -> None:
        """What it does in the world. The driver sees to the computer's power and its socket."""
        body, dice = self._body, self.random
        self.happened.append((fault.kind, body.counters.actions))
        match fault.kind:
            case "obstacle":
                body.mishaps.ambushes.append(dice.randint(*_MOB_TICKS))
            case "blockage":
                body.mishaps.ambushes.append(dice.randint(*_LASTING_TICKS))
            case "swallow":
                body.mishaps.swallowed += dice.randint(1, 3)
            case "misreport":
                body.mishaps.misreported += 1
            case "claim":
                bounds = Bounds(body.cell, body.cell).grown(_CLAIM_REACH)
                until = body.game.end_after(dice.randint(*_LASTING_TICKS))
                body.game.claims.append(Claim(bounds, until, by_mod=dice.random() < 0.5))
            case "pause":
                self._pause(dice.uniform(*_PAUSE_SECONDS))
            case "slow":
                body.mishaps.slow += _SLOW_ACTIONS
            case "unload":
                body.unload(dice.randint(*_UNLOADED_TICKS))
            case "lose":
                body.take_up()
