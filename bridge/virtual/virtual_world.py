"""The virtual world as its users see it: one land, one clock, and any number of turtles."""

import math
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from time import monotonic
from typing import TYPE_CHECKING

import numpy as np

from bridge.virtual.body import Body
from bridge.virtual.clock import Clock
from bridge.virtual.game import Claim, Collision, Game
from bridge.virtual.layout import Layout
from bridge.virtual.player import Player
from bridge.virtual.setup import Setup
from bridge.virtual.world.directions import around, turned_block
from bridge.virtual.world.kinds import TURTLE, is_replaceable
from bridge.virtual.world.level import Level, left_behind
from bridge.virtual.wrong_rules import WRONG_RULES
from turtlegp.errors import InputError
from turtlegp.site.bounds import Bounds
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Cell, Structure

if TYPE_CHECKING:
    from bridge.virtual.turtle import VirtualTurtle


class VirtualWorld:
    """Cells and block states are the site's; only Lua sees where in the world it really lies."""

    def __init__(self, setup: Setup, new_turtle: "Callable[[Setup], VirtualTurtle]") -> None:
        layout = Layout(setup)
        self.site, self.location = layout.site, layout.location
        self.turtles: list[VirtualTurtle] = []
        self.game = Game(setup, layout, self._new_body)
        self.player = Player(self.game, [self.location.to_world(c) for c in layout.storage])
        self.clock = Clock(self.game, self.player)
        self._level = layout.level
        self._new_turtle = new_turtle
        for name in setup.wrong_rules:
            self.break_rule(name)

    def run_offline(self) -> bool:
        """Until all programs have ended, or wait for good. Gives whether they ended."""
        return self.clock.run_offline(lambda: all(d.has_ended for d in self.clock.drivers))

    # Looking at it.

    @property
    def tick(self) -> int:
        return self._level.tick

    @property
    def ticks(self) -> int:
        """From the first call of any turtle to the end of the last, with all waiting in between."""
        spans = [
            (driver.case.first_call, driver.case.first_call + driver.body.counters.ticks)
            for driver in self.clock.drivers
            if driver.case.first_call
        ]
        return max(end for _, end in spans) - min(spans)[0] if spans else 0

    @property
    def collisions(self) -> list[Collision]:
        """Moves that another turtle stopped, and placements that one stopped or turned."""
        to_site = self.location.to_site
        return [each._replace(cell=to_site(each.cell)) for each in self.game.collisions]

    @property
    def spilled(self) -> Counter[str]:
        """What turtles have dropped on the ground, or had no room for."""
        return self.game.spilled

    def block_at(self, cell: Cell) -> Block:
        """A turtle's cell shows what the turtle will leave there."""
        block = self._level.block_at(self.location.to_world(cell))
        if block.name == TURTLE.name and self.location.to_world(cell) in self.game.bodies:
            return left_behind(block)
        return turned_block(block, -self.location.turns)

    def structure(self) -> Structure:
        """What stands in the box."""
        box = self.site.cut(self.site.box)
        written = list(filter(box.covers, map(self.location.to_site, self._level.before)))
        numbers = {block: number for number, block in enumerate(box.palette)}
        cells = box.cells.astype(np.uint32)
        for cell in written:
            cells[cell] = numbers.setdefault(self.block_at(cell), len(numbers))
        texts = {self.location.to_site(real): text for real, text in self._level.texts.items()}
        texts = {cell: text for cell, text in texts.items() if box.covers(cell) and text.strip()}
        return Structure.from_indices(cells, list(numbers), texts=texts)

    def changes_outside(self) -> dict[Cell, tuple[Block, Block]]:
        """What cells outside the box held and hold, but for grown grass and fallen leaves."""
        changes = {}
        for real, before in self._level.before.items():
            cell = self.location.to_site(real)
            if self.site.box.covers(cell) or real in self._level.aged:
                continue
            if (now := self.block_at(cell)).name != before.name:
                changes[cell] = turned_block(before, -self.location.turns), now
        return dict(sorted(changes.items()))

    # Interfering.

    def set_block(self, cell: Cell, block: Block) -> None:
        real = self.location.to_world(cell)
        if real in self.game.bodies:
            raise ValueError(f"a turtle is in {cell}")
        if block.name != self._level.block_at(real).name:
            self.game.empty_out(real)
        self._level.set({real: turned_block(block, self.location.turns)})

    def tamper(self, count: int, dice: random.Random) -> list[Cell]:
        """Remove blocks that can be seen from outside, and whose loss brings nothing else down."""
        exposed = self._exposed_cells() if count else []
        dice.shuffle(exposed)
        removed: list[Cell] = []
        for cell in exposed:
            if len(removed) == count:
                break
            trial = Level(self._level.block_at)
            trial.set({self.location.to_world(cell): AIR})
            if sum(old.name != trial.block_at(c).name for c, old in trial.before.items()) == 1:
                self.set_block(cell, AIR)
                removed.append(cell)
        return sorted(removed)

    def add_mob(self, cell: Cell, ticks: int | None = None) -> None:
        """Without `ticks` it stays until `lift`."""
        self.game.mobs[self.location.to_world(cell)] = self.game.end_after(ticks)

    def claim(self, bounds: Bounds, ticks: int | None = None, by_mod: bool = False) -> None:
        """Forbid placing and digging there; unless `by_mod`, also entering."""
        real = self.location.bounds_in_world(bounds)
        self.game.claims.append(Claim(real, self.game.end_after(ticks), by_mod))

    def pause(self, seconds: float = math.inf) -> None:
        """For real seconds, or until `lift`. An offline run cannot tell, and goes on."""
        self.clock.paused_until = monotonic() + seconds

    def lift(self) -> None:
        """End every mob, claim and pause, and load every turtle's chunk."""
        for body in self.game.bodies.values():
            body.unloaded_until = body.unloaded_until and self.tick
        self.game.mobs.clear()
        self.game.claims.clear()
        self.game.eventful_until = self.tick + 1
        self.clock.paused_until = 0
        self.clock.news.set()

    def inject(self, kind: str, count: int, within: int) -> None:
        """Share seeded faults out, over each turtle's next `within` actions."""
        turtles, dice = self.turtles, self.game.dice
        for turtle in (
            dice.sample(turtles, count) if kind == "lose" else dice.choices(turtles, k=count)
        ):
            turtle.inject(kind, 1, within)

    def break_rule(self, name: str) -> None:
        if name not in WRONG_RULES:
            raise InputError(f"{name!r} is no wrong rule; choose from {', '.join(WRONG_RULES)}.")
        self.game.wrong_rules.add(name)

    def _new_body(self) -> Body:
        """For a turtle that comes fresh from the crafting table."""
        setup, number = self.game.setup, max(turtle.id for turtle in self.turtles) + 1
        fuel = None if setup.fuel is None else 0
        body = self._new_turtle(replace(setup, id=number, label=None, inventory={}, fuel=fuel)).body
        body.is_new = True
        return body

    def _exposed_cells(self) -> list[Cell]:
        """Blocks of the box beside the air that a turtle can reach."""
        site = self.site
        reached, touched = [site.home.cell], {site.home.cell}
        for cell in reached:
            for near in around(cell):
                if near not in touched and site.work_area.covers(near):
                    touched.add(near)
                    if self.block_at(near).is_air:
                        reached.append(near)
        return sorted(
            c for c in touched if site.box.covers(c) and not is_replaceable(self.block_at(c))
        )
