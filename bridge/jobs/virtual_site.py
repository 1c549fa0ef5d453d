"""A fresh virtual turtle, set up for one program as a player would set up a real one."""

import json
import secrets
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from bridge.jobs.fleet import Fleet
from bridge.jobs.preflight import needs_of
from bridge.verification.probe import PROBE_KIT
from bridge.virtual import Setup, VirtualTurtle
from turtlegp.game.geometry import Cell
from turtlegp.game.inventory import COAL, FUEL_LIMIT
from turtlegp.game.items import shopping_list, stack_size
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program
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


class VirtualSite:
    def __init__(self, setup: Setup, run: VirtualRun, fleet: Fleet) -> None:
        key = secrets.token_hex(8)
        self.remote = fleet.add_virtual(key)
        number = self.remote.record.computer
        self.turtle = VirtualTurtle(
            replace(setup, id=number, seed=run.seed, speed=run.speed, label=run.label)
        )
        # The installer keeps a key that it finds, which is how the bridge knows this turtle.
        self.turtle.disk.write("/turtlegp/settings.json", json.dumps({"key": key}))
        self.on_failure: Callable[[str], None] = lambda reason: None
        self.predicted: dict[str, Any] = {}  # for the build, with its inspections
        self.tampered: list[Cell] = []
        self._faults = Counter(run.faults)
        self._before = self._counters()
        self._used: dict[str, Any] | None = None

    async def run(self, install_line: str) -> str:
        """Returns only if the client ends, which it never should."""
        ending = await self.turtle.run(install_line)
        reason = f"The virtual turtle has stopped: {ending.error or self.turtle.screen}"
        reason = " ".join(reason.split())
        self.on_failure(reason)
        return reason

    def begin_job(self) -> None:
        self._before = self._counters()

    def begin_build(self, prediction: Prediction) -> None:
        """Only the first plan counts."""
        if self.predicted:
            return
        self.predicted = {name: getattr(prediction, name) for name in _COUNTED}
        self.predicted["items"] = dict(prediction.items)
        for kind, count in self._faults.items():
            if kind != "tamper":
                self.turtle.inject(kind, count, within=prediction.actions)

    def supply(self, program: Program) -> None:
        """Give the player the items of a target that has changed."""
        self.turtle.player.pack.update(reserve_for(program))

    def end_build(self) -> None:
        if self._used is None:
            self._used = self.used
            self.tampered = self.turtle.tamper(self._faults["tamper"])

    @property
    def used(self) -> dict[str, Any]:
        """By scouting and building, without surveys and repairs."""
        spent = {name: count - self._before[name] for name, count in self._counters().items()}
        return self._used or {**spent, "items": dict(self.turtle.counters.items)}

    @property
    def total_ticks(self) -> int:
        """From the first call to the last, with scouting, surveys and repairs."""
        return self.turtle.world.ticks

    @property
    def struck(self) -> dict[str, int]:
        """How many of each kind of fault that was asked for have happened."""
        happened = Counter(kind for kind, _ in self.turtle.faults.happened)
        return {kind: happened[kind] for kind in self._faults}

    def _counters(self) -> dict[str, int]:
        return {name: getattr(self.turtle.counters, name) for name in _COUNTED}
