"""All that the turtles of one world share. Cells and directions are the real ones, as F3 shows."""

import math
import random
from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from bridge.virtual.container import Container
from bridge.virtual.disk import Disk
from bridge.virtual.layout import Layout
from bridge.virtual.setup import Setup
from bridge.virtual.timers import LONGEST_PAUSE
from bridge.virtual.world.directions import beside
from bridge.virtual.world.items import Catalogue
from bridge.virtual.world.kinds import slot_count
from bridge.virtual.world.neighbours import chest_partner
from turtlegp.site.bounds import Bounds
from turtlegp.structures.structure import Cell

if TYPE_CHECKING:
    from bridge.virtual.body import Body

_HOPPER_TICKS = 8


class Claim(NamedTuple):
    bounds: Bounds
    until: float
    by_mod: bool  # which lets a turtle through. Spawn protection does not


class Collision(NamedTuple):
    tick: int
    call: str  # move, or place
    turtle: int
    cell: Cell  # that it aimed at
    others: tuple[int, ...]


class Game:
    def __init__(self, setup: Setup, layout: Layout, new_turtle: "Callable[[], Body]") -> None:
        self.setup = setup
        self.level = layout.level
        self.heights = layout.heights
        self.catalogue = Catalogue(setup.palette)
        self.dice = random.Random(f"game {setup.seed}")
        self.wrong_rules: set[str] = set()
        self.containers: dict[Cell, Container] = {}  # both halves of a double chest share one
        self.bodies: dict[Cell, Body] = {}
        self.stowed: dict[str, Body] = {}  # turtles that were dug up, by their item
        self.floppies: dict[str, Disk] = {}  # by their item
        self.new_turtle = new_turtle  # for an item that has never been placed
        self.network_names: dict[tuple[Cell, str, str], str] = {}  # by modem, side and type
        self.mobs: dict[Cell, float] = {}  # with the tick when each leaves
        self.claims: list[Claim] = []
        self.eventful_until = -LONGEST_PAUSE  # when the last thing that is waited for will end
        self.collisions: list[Collision] = []
        self.spilled: Counter[str] = Counter()
        self._draining: set[Cell] = set()

    def container_at(self, cell: Cell) -> Container | None:
        if body := self.bodies.get(cell):
            return body.inventory
        block = self.level.block_at(cell)
        if not (size := slot_count(block)):
            return None
        if cell not in self.containers:
            side = chest_partner(block)
            halves = [cell, beside(cell, side)] if side else [cell]
            container = self.containers.get(halves[-1]) or Container(0)
            container.slots += [None] * (size * len(halves) - len(container.slots))
            self.containers |= dict.fromkeys(halves, container)
        return self.containers[cell]

    def empty_out(self, cell: Cell) -> dict[str, int]:
        """What falls out of a container as it breaks: of a double chest, the later half."""
        container = self.containers.pop(cell, None) or Container(0)
        kept = 27 if chest_partner(self.level.block_at(cell)) else 0
        fallen = Container(0)
        fallen.slots, container.slots = container.slots[kept:], container.slots[:kept]
        return fallen.totals()

    def end_after(self, ticks: int | None) -> float:
        """The tick at which a hindrance ends. None is for one that lasts until it is lifted."""
        if ticks is None:
            return math.inf
        self.eventful_until = max(self.eventful_until, self.level.tick + ticks)
        return self.level.tick + ticks

    def claim_on(self, cell: Cell) -> Claim | None:
        tick = self.level.tick
        return next((c for c in self.claims if c.until > tick and c.bounds.covers(cell)), None)

    def notice_hopper(self, turtle: Cell) -> None:
        """A hopper takes an item at once from a turtle above it, and another every 8 ticks."""
        below = beside(turtle, "down")
        if self.level.block_at(below).name == "minecraft:hopper" and below not in self._draining:
            self._draining.add(below)
            self.level.later(1, lambda: self._drain(below))

    def _drain(self, cell: Cell) -> None:
        block, body = self.level.block_at(cell), self.bodies.get(beside(cell, "up"))
        hopper = self.container_at(cell)
        if not (body and hopper) or block.name != "minecraft:hopper":
            self._draining.discard(cell)
            return
        outlet = self.container_at(beside(cell, block.get("facing", "down")))
        for source, sink in ((hopper, outlet), (body.inventory, hopper)):
            if sink and block.get("enabled") != "false":
                source.move(source.starting_at(0), sink, sink.starting_at(0), 1, forge=False)
        self.level.later(_HOPPER_TICKS, lambda: self._drain(cell))
