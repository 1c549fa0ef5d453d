"""Fresh virtual turtles, set up for one program as a player would set up real ones."""

import json
import math
import random
import secrets
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from bridge.jobs.fleet import Fleet
from bridge.jobs.preflight import DRIVE, FLOPPY, Needs, needs_of
from bridge.jobs.turtle import RemoteTurtle
from bridge.verification.probe import PROBE_KIT
from bridge.virtual import Setup, VirtualTurtle
from bridge.virtual.container import stacks_of
from bridge.virtual.layout import SPARE_SLOTS
from turtlegp.game.geometry import Cell, Pose
from turtlegp.game.inventory import COAL, FUEL_LIMIT, FUEL_PER_COAL
from turtlegp.game.items import shopping_list, stack_size
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program
from turtlegp.language.trace import RESTOCK, Trace
from turtlegp.language.tree import Op
from turtlegp.site.site import Site
from turtlegp.structures.block import COBBLESTONE

_PLENTY = 10**9
_COUNTED = ("actions", "ticks", "fuel")
PROBE_SETUP = Setup((3, 3, 3), chest=None, inventory=PROBE_KIT, fuel=500)


@dataclass(frozen=True)
class VirtualRun:
    faults: Mapping[str, int] = field(default_factory=dict)
    seed: int = 0
    speed: float | None = None
    label: str | None = None
    land: Site | None = None  # the true site, where the program's is not
    wrong_rules: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    datapack: bool = False
    storage: str | None = None  # one of the virtual world's STORAGES


def reserve_for(program: Program) -> dict[str, int]:
    """What the player has besides, for new plans, surveys and repairs."""
    listed = (purchase.item for purchase in shopping_list(program.target))
    return dict.fromkeys([*program.materials, *listed, COBBLESTONE.name, COAL], _PLENTY)


def setup_for(program: Program, prediction: Prediction, run: VirtualRun | None = None) -> Setup:
    """Storage holds just what was predicted."""
    run, needs = run or VirtualRun(), needs_of(program, prediction)
    setup = Setup(
        program.target.size,
        site=run.land or program.site,
        storage=run.storage,
        player=reserve_for(program),
        without=run.without,
        datapack=run.datapack or program.game.datapack,
        wrong_rules=run.wrong_rules,
        palette=program.target.palette,
    )
    if program.supply == "chest":
        return replace(setup, chest=dict(prediction.supplies))
    first = {needs.first_item: stack_size(needs.first_item)} if needs.first_item else {}
    return replace(setup, chest=None, inventory=first, fuel=FUEL_LIMIT)


def row_for(program: Program, prediction: Prediction, first: Setup) -> list[Setup]:
    """With a chest, the others have whole lumps of coal in their tanks to get there."""
    coal = max(math.ceil(max(prediction.first_fuel) / FUEL_PER_COAL), 1)
    other = replace(first, fuel=coal * FUEL_PER_COAL) if first.fuel == 0 else first
    return [first, *[other] * (program.turtles - 1)]


def led_row(setups: Sequence[Setup], needs: Needs) -> list[Setup]:
    """All but the first lie in the chest with empty tanks, beside what it takes to start them."""
    first, *others = setups
    chest = Counter(first.chest) + Counter(
        {DRIVE: 1, FLOPPY: 1, COAL: len(setups) * needs.coal_each}
    )
    slots = None if first.storage else len(stacks_of(chest.items())) + SPARE_SLOTS + len(others)
    first = replace(first, chest=chest, chest_slots=slots)
    return [first, *(replace(other, stowed=True, fuel=other.fuel and 0) for other in others)]


def turtles_of(setups: Iterable[Setup]) -> list[VirtualTurtle]:
    """In one world."""
    turtles: list[VirtualTurtle] = []
    for setup in setups:
        turtles.append(VirtualTurtle(setup, turtles[0].world if turtles else None))
    return turtles


def share_faults(
    turtles: Sequence[VirtualTurtle], faults: Mapping[str, int], trace: Trace, seed: int
) -> None:
    """Each strikes one turtle, within the actions that the trace has for it."""
    ops, dice = trace.ops, random.Random(seed)
    is_action = (ops != RESTOCK) & (ops < Op.DETECT)
    actions = np.bincount(trace.turtles[is_action], minlength=len(turtles)).tolist()
    numbers = range(len(turtles))
    for kind, count in faults.items():
        if kind == "lose":
            struck = sorted(dice.sample(numbers, len(numbers)), key=lambda n: not actions[n])
        else:
            struck = dice.choices(numbers, [each + 1 for each in actions], k=count)
        for number, times in Counter(struck[:count]).items():
            turtles[number].inject(kind, times, within=actions[number])


class VirtualSite:
    def __init__(self, setups: Sequence[Setup], run: VirtualRun, fleet: Fleet) -> None:
        key = secrets.token_hex(8)  # one for all, as a leader hands its own on
        self.remotes = [fleet.add_virtual(key) for _ in setups]
        self.standing = [
            r for r, setup in zip(self.remotes, setups, strict=True) if not setup.stowed
        ]
        self.turtles = turtles_of(
            replace(
                setup, id=remote.record.computer, seed=run.seed, speed=run.speed, label=run.label
            )
            for setup, remote in zip(setups, self.remotes, strict=True)
        )
        for turtle in self.turtles[: len(self.standing)]:
            # The installer keeps a key that it finds, which is how the bridge knows this turtle.
            turtle.disk.write("/turtlegp/settings.json", json.dumps({"key": key}))
        self.turtle = self.turtles[0]  # any of them shows the world
        self.on_failure: Callable[[str], None] = lambda reason: None
        self.on_loss: Callable[[RemoteTurtle], None] = lambda turtle: None
        self.predicted: dict[str, Any] = {}  # for the build, with its inspections
        self.tampered: list[Cell] = []
        self._faults, self._seed = Counter(run.faults), run.seed
        self._before = self._counters()
        self._used: dict[str, Any] | None = None
        self._verdict_at: int | None = None  # if the turtles have gone on after it

    async def run(self, remote: RemoteTurtle, install_line: str) -> str:
        """Returns only if the turtle vanishes, or if the client ends, which it never should."""
        turtle = self.turtles[self.remotes.index(remote)]
        ending = await turtle.run(install_line)
        reason = f"The virtual turtle has stopped: {ending.error or turtle.screen}"
        reason = " ".join(reason.split())
        if turtle.is_in_world:
            self.on_failure(reason)
        else:
            self.on_loss(remote)
        return reason

    def begin_job(self) -> None:
        self._before = self._counters()
        for turtle in self.turtles:
            turtle.counters.items.clear()

    def begin_build(self, prediction: Prediction) -> None:
        """Only the first plan counts."""
        if self.predicted:
            return
        self.predicted = {name: getattr(prediction, name) for name in _COUNTED}
        self.predicted["items"] = dict(prediction.items)
        faults = {kind: count for kind, count in self._faults.items() if kind != "tamper"}
        if len(self.turtles) > 1:
            homes = {home: number for number, home in enumerate(self.turtle.world.site.homes)}
            in_order = sorted(self.turtles, key=lambda turtle: homes.get(Pose(*turtle.pose), 0))
            return share_faults(in_order, faults, prediction.trace, self._seed)
        for kind, count in faults.items():
            self.turtle.inject(kind, count, within=prediction.actions)

    def supply(self, program: Program) -> None:
        """Give the player the items of a target that has changed."""
        self.turtle.player.pack.update(reserve_for(program))

    def end_build(self) -> None:
        if self._used is None:
            self._used = self.used
            self.tampered = self.turtle.tamper(self._faults["tamper"])

    def begin_collecting(self) -> None:
        self._verdict_at = self.turtle.world.ticks

    @property
    def used(self) -> dict[str, Any]:
        """By scouting and building, without setting up, surveys and repairs."""
        spent = {name: count - self._before[name] for name, count in self._counters().items()}
        items = sum((turtle.counters.items for turtle in self.turtles), Counter[str]())
        return self._used or {**spent, "items": dict(items)}

    @property
    def total_ticks(self) -> int:
        """From the first call to the verdict, with setting up, scouting, surveys and repairs."""
        return self._verdict_at or self.turtle.world.ticks

    @property
    def struck(self) -> dict[str, int]:
        """How many of each kind of fault that was asked for have happened."""
        happened = Counter(kind for turtle in self.turtles for kind, _ in turtle.faults.happened)
        return {kind: happened[kind] for kind in self._faults}

    def _counters(self) -> dict[str, int]:
        sums = {name: sum(getattr(t.counters, name) for t in self.turtles) for name in _COUNTED}
        return sums | {"ticks": self.turtle.world.ticks}
