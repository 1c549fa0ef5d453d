"""What a turtle finds beside it and on a wired network: inventories, modems, turtles and drives.

This follows CC:Tweaked's InventoryMethods, WiredModemFullBlockEntity and ComputerPeripheral.
"""

import hashlib
from typing import Any

from bridge.virtual.body import Body, Reply
from bridge.virtual.container import Container, Stack
from bridge.virtual.disk import Disk
from bridge.virtual.world.directions import STEPS, around, beside
from bridge.virtual.world.items import name_of, stack_limit
from bridge.virtual.world.kinds import DRIVE, MODEM, TURTLE, slot_count
from turtlegp.structures.structure import Cell

_SIDES = {"bottom": "down", "top": "up"} | {
    side: side for side in ("back", "front", "right", "left")
}
_CABLE = "computercraft:cable"
_FLOPPY = "computercraft:disk"


class Peripherals:
    """A peripheral's name is a side of the turtle, or a name on a network that it touches."""

    def __init__(self, body: Body) -> None:
        self._body = body
        self._game = body.game

    def types(self, name: str) -> tuple[str, ...]:
        """Empty if there is no such peripheral."""
        cell = self._cell_of(name)
        return self._types_at(cell) if cell else ()

    def remote_names(self, side: str) -> tuple[str, ...]:
        return tuple(self._network(side))

    def local_name(self, side: str) -> str | None:
        """The turtle's own name on that side's network."""
        return next((n for n, cell in self._network(side).items() if cell == self._body.cell), None)

    def can_reach(self, name: str, other: str) -> bool:
        """A chest on a side knows only the sides, and one on a network only that network."""
        return (name in _SIDES) == (other in _SIDES) and bool(self.types(other))

    def is_container(self, name: str) -> bool:
        return self._container(name) is not None

    def call_turtle(self, name: str, method: str) -> Any:
        other = self._game.bodies[self._cell_of(name) or self._body.cell]
        if switch := {"turnOn": "on", "shutdown": "off", "reboot": "reboot"}.get(method):
            other.switch = switch
        number = -1 if other.is_new else other.setup.id
        return {"getID": number, "isOn": other.is_on, "getLabel": other.label}.get(method)

    def call_inventory(self, name: str, method: str, *arguments: Any) -> Reply:
        """True and the result, or false and an error. Slots count from 1."""
        chest = self._container(name)
        if not chest:
            return True, None
        if method == "size":
            return True, len(chest.slots)
        if method == "list":
            return True, {slot: _basic(stack) for slot, stack in enumerate(chest.slots, 1) if stack}
        if method in ("pushItems", "pullItems"):
            other = self._container(arguments[0]) or Container(0)
            ends = (chest, other) if method == "pushItems" else (other, chest)
            return _move(*ends, *arguments[1:])
        slot = arguments[0]
        if not 1 <= slot <= len(chest.slots):
            return False, _out_of_range("Slot", chest)
        return True, 64 if method == "getItemLimit" else item_details(chest.slots[slot - 1])

    def disk_in(self, name: str) -> Disk | None:
        """The files of the floppy or the turtle that is in a drive."""
        drive = self._container(name) if "drive" in self.types(name) else None
        if not drive or not (stack := drive.slots[0]):
            return None
        floppies = self._game.floppies
        if stack[0] == _FLOPPY:  # it gets its id when it is first mounted
            stack = drive.slots[0] = f"{_FLOPPY}#{len(floppies)}", stack[1]
        if name_of(stack[0]) == _FLOPPY:
            return floppies.setdefault(stack[0], Disk())
        turtle = self._game.stowed.get(stack[0])
        return turtle.disk if turtle else None

    def mounted_disk(self) -> Disk | None:
        """What is in the first drive beside the turtle."""
        return next(filter(None, map(self.disk_in, _SIDES)), None)

    def _container(self, name: str) -> Container | None:
        cell = self._cell_of(name)
        return self._game.container_at(cell) if cell else None

    def _cell_of(self, name: str) -> Cell | None:
        if name == "right" and self._body.setup.gps:
            return None  # its wireless modem is there. A pickaxe hides nothing
        if name in _SIDES:
            return self._body.cell_at(_SIDES[name])
        return next(filter(None, (self._network(side).get(name) for side in _SIDES)), None)

    def _types_at(self, cell: Cell) -> tuple[str, ...]:
        block, setup = self._game.level.block_at(cell), self._game.setup
        if block.name == TURTLE.name:
            return ("turtle",) if cell in self._game.bodies else ()
        if block.name in (MODEM, DRIVE):
            return ("drive",) if block.name == DRIVE else ("modem", "peripheral_hub")
        is_offered = setup.chest_peripheral and setup.version >= (1, 94, 0)
        return (block.name, "inventory") if is_offered and slot_count(block) else ()

    def _network(self, side: str) -> dict[str, Cell]:
        """A peripheral has a name for each modem that touches it, so a chest may have two."""
        block_at, start = self._game.level.block_at, self._cell_of(side)
        if not start or block_at(start).name != MODEM:
            return {}
        wires = [start]
        for wire in wires:
            wires += [
                c for c in around(wire) if block_at(c).name in (MODEM, _CABLE) and c not in wires
            ]
        return {
            self._name(wire, direction, types[0]): beside(wire, direction)
            for wire in wires
            if block_at(wire).name == MODEM and block_at(wire).get("peripheral") != "false"
            for direction in STEPS
            if (types := self._types_at(beside(wire, direction))) and "modem" not in types
        }

    def _name(self, modem: Cell, direction: str, kind: str) -> str:
        names, key = self._game.network_names, (modem, direction, kind)
        if key not in names:
            names[key] = f"{kind}_{sum(other == kind for _, _, other in names)}"
        return names[key]


def item_details(stack: Stack | None) -> dict[str, Any] | None:
    if not stack:
        return None
    title = name_of(stack[0]).partition(":")[2].replace("_", " ").title()
    return _basic(stack) | {"displayName": title, "maxCount": stack_limit(stack[0]), "tags": {}}


def _basic(stack: Stack) -> dict[str, Any]:
    name, _, data = stack[0].partition("#")
    nbt = {"nbt": hashlib.sha256(data.encode()).hexdigest()[:32]} if data else {}
    return {"name": name, "count": stack[1], **nbt}


def _move(source: Container, to: Container, slot: int, limit: int, to_slot: int | None) -> Reply:
    if not 1 <= slot <= len(source.slots):
        return False, _out_of_range("From slot", source)
    if to_slot is not None and not 1 <= to_slot <= len(to.slots):
        return False, _out_of_range("To slot", to)
    slots = to.starting_at(0) if to_slot is None else [to_slot - 1]
    return True, source.move([slot - 1], to, slots, max(limit, 0), forge=True) or 0


def _out_of_range(what: str, container: Container) -> str:
    return f"{what} out of range (between 1 and {len(container.slots)})"
