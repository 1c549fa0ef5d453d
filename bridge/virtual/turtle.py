"""The virtual turtle as its users see it."""

import re
from dataclasses import dataclass, replace
from typing import Any

from bridge.virtual.body import Body, Counters
from bridge.virtual.computer import Case
from bridge.virtual.container import Container
from bridge.virtual.disk import CAPACITY, DiskError
from bridge.virtual.driver import Driver
from bridge.virtual.faults import MOMENTS, Fault, Faults
from bridge.virtual.machine import LuaFailure
from bridge.virtual.setup import Setup
from bridge.virtual.virtual_world import VirtualWorld
from bridge.virtual.world.directions import COMPASS
from turtlegp.errors import InputError
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Cell, Structure

_WORN = {(f"minecraft:{turf}", "minecraft:dirt") for turf in ("grass_block", "mycelium")}


@dataclass(frozen=True)
class Ending:
    error: str | None  # the last that was printed since the last boot
    waiting: bool = False  # the program has not ended, but does nothing more


class VirtualTurtle:
    """Cells and block states are the site's; only Lua sees which way the turtle really faces."""

    def __init__(
        self, setup: Setup, world: VirtualWorld | None = None, in_hand: bool = False
    ) -> None:
        """It stands at the next home of `world`, or of a new one. `in_hand`: it is not set down."""
        self.world: VirtualWorld = world or VirtualWorld(setup, self._fresh_turtle)
        world, self.id = self.world, setup.id
        if any(other.id == setup.id for other in world.turtles):
            raise ValueError(f"the world has a turtle {setup.id} already")
        self.body = Body(replace(setup, seed=setup.seed + len(world.turtles)), world.game)
        self.inventory, self.disk, self.player = self.body.inventory, self.body.disk, world.player
        self.faults = Faults(self.body, world.pause)
        self._case = Case(self.body)
        self._driver = Driver(self._case, self.faults, world.clock.new_network)
        for item, count in setup.inventory.items():
            if self.player.provides(item) and self.inventory.add(item, count) < count:
                raise ValueError("the inventory does not fit a turtle's slots")
        if not (in_hand or setup.stowed):
            self._go_to_free_home()
        world.turtles.append(self)
        world.clock.drivers.append(self._driver)
        if setup.stowed:
            self.stow()

    # Running Lua.

    async def run(self, line: str | None = None, port: int | None = None) -> Ending:
        """Run a shell line, or else boot, until the shell is back at its prompt.

        One that is stowed first waits for another to place it and turn it on.
        Lua can reach one port of this machine: `port`, or else the one that the line names.
        """
        named = re.search(r"://[^/\s]+:(\d+)", line or "")
        port = port or (int(named[1]) if named else None)
        await self.world.clock.run(self._driver, port, "line" if line else "startup", line)
        return self._ending()

    def run_offline(self, line: str | None = None) -> Ending:
        """Run a shell line with no network. Without one, go on after a wait, or else boot."""
        if line or self._driver.has_ended:
            self.start(line)
        return self._ending(waiting=not self._run_to_end())

    def start(self, line: str | None = None) -> None:
        """Switch it on, to run when its world does: see `VirtualWorld.run_offline`."""
        self._driver.boot("line" if line else "startup", line)

    def run_file(self, source: str, name: str = "build.lua") -> Ending:
        try:
            self.disk.write(name, source.encode().decode("latin-1"))
        except DiskError as error:
            raise InputError(
                f"{name} does not fit a turtle's disk of {CAPACITY:,} bytes."
            ) from error
        return self.run_offline(f'"{name}"')

    def evaluate(self, source: str) -> list[Any]:
        """The results of a piece of Lua, run offline on a fresh boot."""
        machine = self._driver.boot("chunk", source).machine
        if not self._run_to_end():
            raise LuaFailure("It waits for ever.")
        if machine.has_failed:
            raise LuaFailure(machine.error)
        return machine.results

    # Looking at it.

    @property
    def pose(self) -> tuple[int, int, int, int]:
        """The heading counts right turns from the site's east."""
        location = self.world.location
        heading = (COMPASS.index(self.body.heading) - location.turns) % 4
        return (*location.to_site(self.body.cell), heading)

    @property
    def is_in_world(self) -> bool:
        """False once it has been dug up or lost."""
        return self.body.is_in_world

    @property
    def chest(self) -> Container:
        """The first of the storage."""
        return self.player.storage[0]

    @property
    def fuel(self) -> int | None:
        return self.body.fuel

    @property
    def counters(self) -> Counters:
        return self.body.counters

    @property
    def label(self) -> str | None:
        return self.body.label

    @property
    def screen(self) -> str:
        return self._driver.computer.machine.screen if self._driver.computer else ""

    @property
    def log(self) -> list[tuple[str, bool]] | None:
        """Set it to a list, and it gets each turtle command's name and whether it succeeded."""
        return self._case.log

    @log.setter
    def log(self, entries: list[tuple[str, bool]] | None) -> None:
        self._case.log = entries

    @property
    def speed(self) -> float | None:
        return self.world.clock.speed

    @speed.setter
    def speed(self, speed: float | None) -> None:
        self.world.clock.speed = speed

    def block_at(self, cell: Cell) -> Block:
        return self.world.block_at(cell)

    def structure(self) -> Structure:
        """What stands in the box."""
        return self.world.structure()

    def stray_cells(self) -> list[Cell]:
        """The cells outside the box that have changed, but for turf under it that is now dirt."""
        return [
            (x, y, z)
            for (x, y, z), (before, now) in self.world.changes_outside().items()
            if not (self.world.site.box.covers((x, y + 1, z)) and (before.name, now.name) in _WORN)
        ]

    # Interfering.

    def set_block(self, cell: Cell, block: Block) -> None:
        self.world.set_block(cell, block)

    def remove_block(self, cell: Cell) -> None:
        self.world.set_block(cell, AIR)

    def tamper(self, count: int) -> list[Cell]:
        """Remove up to `count` blocks that are visible from outside, and nothing else with them."""
        removed = self.world.tamper(count, self.faults.random)
        self.faults.happened += [("tamper", self.counters.actions)] * len(removed)
        return removed

    def add_mob(self, cell: Cell, ticks: int) -> None:
        self.world.add_mob(cell, ticks)

    def give(self, item: str, count: int) -> int:
        """Gives how many fitted."""
        fitted = self.inventory.add(item, count)
        self.world.clock.news.set()
        return fitted

    def terminate(self) -> None:
        """Hold Ctrl+T."""
        if self._driver.computer:
            self._driver.computer.queue(("terminate",))
            self.world.clock.news.set()

    def reboot(self) -> None:
        if self._driver.computer:
            self.body.switch = "reboot"
            self.world.clock.news.set()

    def unload(self, ticks: int | None = None) -> None:
        """Its computer stops, and boots after `ticks`, or else at the world's `lift`."""
        self.body.unload(ticks)
        self.world.clock.news.set()

    def disconnect(self) -> None:
        if self._driver.computer:
            self._driver.computer.network.sever()

    def inject(self, kind: str, count: int, within: int) -> None:
        """Spread seeded faults over the next `within` actions."""
        self.faults.spread(kind, count, self.counters.actions, within)

    def reboot_at(self, action: int, moment: str) -> None:
        """Reboot once that many actions are done; if "unseen", right after the next one."""
        if moment not in MOMENTS:
            raise ValueError(f"choose a moment from {MOMENTS}")
        self.faults.add(Fault(action, "reboot", moment))

    def break_rule(self, name: str) -> None:
        self.world.break_rule(name)

    def stow(self) -> None:
        """Put it in the storage as an item, with what it carried."""
        for item, count in self.body.take_up():
            self.player.pack[item] += count
            self.player.top_up({item: count})

    def _go_to_free_home(self) -> None:
        world = self.world
        homes = map(world.location.pose_in_world, world.site.homes)
        home = next((home for home in homes if home.cell not in world.game.bodies), None)
        if not home:
            raise ValueError("every home of the site has its turtle")
        self.body.set_down(home.cell, COMPASS[home.heading])

    def _fresh_turtle(self, setup: Setup) -> "VirtualTurtle":
        return VirtualTurtle(setup, self.world, in_hand=True)

    def _run_to_end(self) -> bool:
        return self.world.clock.run_offline(lambda: self._driver.has_ended)

    def _ending(self, waiting: bool = False) -> Ending:
        computer = self._driver.computer
        return Ending(computer.machine.error if computer else None, waiting)
