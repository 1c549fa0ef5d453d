"""The turtle as a block in the world, and its commands: CC:Tweaked's Turtle...Command classes."""

import math
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from bridge.virtual.container import Container
from bridge.virtual.disk import Disk
from bridge.virtual.game import Collision, Game
from bridge.virtual.setup import Setup
from bridge.virtual.world import items
from bridge.virtual.world.directions import LEFT, OPPOSITE, RIGHT, around, beside
from bridge.virtual.world.kinds import TURTLE, is_liquid, is_replaceable, is_source
from bridge.virtual.world.level import Level, left_behind
from bridge.virtual.world.placing import placement
from bridge.virtual.world.shapes import shape_of
from bridge.virtual.world.uses import Use, plant_in, use_block, use_item
from bridge.virtual.wrong_rules import misplaced
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Cell

ANIMATION_TICKS = 8
SLOTS = 16

Reply = tuple[Any, ...]
_DONE: Reply = (True,)
_PICKAXE = "minecraft:diamond_pickaxe"
_TURNS = {"back": OPPOSITE, "left": LEFT, "right": RIGHT}


@dataclass
class Counters:
    actions: int = 0  # successful moves, turns, placements and digs
    ticks: int = 0  # from the first call to the end of the last
    fuel: int = 0  # counted also where it is unlimited
    calls: int = 0  # of all kinds that wait for the game
    reboots: int = 0
    items: Counter[str] = field(default_factory=Counter)  # placed


@dataclass
class Mishaps:
    """What faults have in store for the next commands."""

    ambushes: list[int] = field(default_factory=list)  # mobs, by how long each will stay
    swallowed: int = 0  # placements that will be true, with nothing placed
    misreported: int = 0  # placements that will be false, with the block standing
    slow: int = 0  # actions that will take three times as long


class Body:
    """Cells and directions are the real ones. A command's `side` is front, back, up or down."""

    def __init__(self, setup: Setup, game: Game) -> None:
        self.setup = setup
        self.game = game
        self.level = game.level
        self.cell = (0, 0, 0)  # these two mean nothing until it is set down
        self.heading = "north"
        self.fuel = setup.fuel
        self.label = setup.label
        self.has_tool = setup.tool
        self.is_new = False  # from the crafting table, and so with no id until it is first on
        self.inventory = Container(SLOTS)
        self.disk = Disk()
        self.selected = 0
        self.counters = Counters()
        self.mishaps = Mishaps()
        self.free_at = 0  # the tick when its animation is over
        self.is_on = False
        self.switch = ""  # what its computer is about to do: on, off or reboot
        self.unloaded_until: float | None = None  # its chunk, which stops its computer
        self._is_forge = game.setup.loader == "forge"

    @property
    def is_in_world(self) -> bool:
        return self.game.bodies.get(self.cell) is self

    def set_down(self, cell: Cell, heading: str) -> None:
        self.cell, self.heading, self.selected = cell, heading, 0
        self.game.bodies[cell] = self
        is_wet = is_source(self.level.block_at(cell))
        self.level.set({cell: TURTLE.with_properties(waterlogged="true") if is_wet else TURTLE})

    def take_up(self) -> list[tuple[str, int]]:
        """Gives what it drops: what it carried, and itself with its id, label, files and fuel."""
        item, carried = f"{TURTLE.name}#{self.setup.id}", self.inventory.totals()
        self.inventory.slots = [None] * SLOTS
        self.game.stowed[item], self.switch = self, "off"
        if self.is_in_world:
            del self.game.bodies[self.cell]
            self.level.set({self.cell: left_behind(self.level.block_at(self.cell))})
        return [*carried.items(), (item, 1)]

    def unload(self, ticks: int | None) -> None:
        self.switch, self.unloaded_until = "off", self.game.end_after(ticks)

    def direction(self, side: str) -> str:
        if side == "front":
            return self.heading
        return _TURNS[side][self.heading] if side in _TURNS else side

    def cell_at(self, side: str) -> Cell:
        return beside(self.cell, self.direction(side))

    def move(self, side: str) -> Reply:
        game, cell = self.game, self.cell_at(side)
        if cell[1] not in game.heights:
            return False, "Too low to move" if cell[1] < 0 else "Too high to move"
        if game.claims and (claim := game.claim_on(cell)) and not claim.by_mod:
            return False, "Cannot enter protected area"
        if not is_replaceable(self.level.block_at(cell)) or self._meets_mob(cell):
            self._note_collision("move", cell, {cell})
            return False, "Movement obstructed"
        cost = 2 if "move_fuel" in game.wrong_rules else 1
        if self.fuel is not None:
            if self.fuel < cost:
                return False, "Out of fuel"
            self.fuel -= cost
        self.counters.fuel += cost
        self.level.move_turtle(self.cell, cell)
        game.bodies[cell] = game.bodies.pop(self.cell)
        self.cell = cell
        game.notice_hopper(cell)
        return self._acted()

    def turn(self, side: str) -> Reply:
        self.heading = self.direction(side)
        return self._acted(2 if "turn_ticks" in self.game.wrong_rules else 1)

    def place(self, side: str, text: str | None = None) -> Reply:
        item, cell, mishaps = self._item_in(self.selected), self.cell_at(side), self.mishaps
        if not item:
            return False, "No items to place"
        if mishaps.swallowed:
            mishaps.swallowed -= 1
            return self._animated()
        held = self.game.catalogue.block_of(item)
        refusal = False, f"Cannot place {'block' if held else 'item'} here"
        if claim := self.game.claim_on(cell):
            return refusal if claim.by_mod else (False, "Cannot place in protected area")
        use = self._click(self.level, item, held, side) if cell[1] in self.game.heights else None
        if self._is_misled_by_turtle(use, item, held, side):
            self._note_collision("place", cell, {cell, *around(cell)})
        if not use or (held and cell in use.blocks and self._is_crowded(cell, use.blocks[cell])):
            return refusal
        self._apply(use, item, cell)
        if text is not None and item.endswith("sign") and use.is_spent:
            self.level.texts[cell] = _sign_lines(text)
        if mishaps.misreported and held and use.is_spent:
            mishaps.misreported -= 1
            self.counters.actions += 1
            return refusal
        return self._acted()

    def dig(self, side: str) -> Reply:
        game, cell = self.game, self.cell_at(side)
        if not self.has_tool:
            return False, "No tool to dig with"
        if not self.detect(side)[0]:
            return False, "Nothing to dig here"
        if items.is_unbreakable(self.level.block_at(cell)):
            return False, "Cannot break unbreakable block"
        if game.claim_on(cell):
            return False, "Cannot break protected block"
        if other := game.bodies.get(cell):
            drops = other.take_up()
        else:
            drops = list(game.empty_out(cell).items())
            for block in self.level.remove(cell):
                drops.append(items.rolled_drop(block, game.dice))
                if block.name.startswith("minecraft:potted_"):
                    drops.append((f"minecraft:{plant_in(block)}", 1))
        for item, count in drops:
            self._store(item, count)
        return self._acted()

    def attack(self, _side: str) -> Reply:
        return False, "Nothing to attack here" if self.has_tool else "No tool to attack with"

    def detect(self, side: str) -> Reply:
        block = self._block_at(side)
        return (False, None) if block.is_air or is_liquid(block) else _DONE

    def inspect(self, side: str) -> Reply:
        block = self._block_at(side)
        if other := self.game.bodies.get(self.cell_at(side)):
            wet = block.get("waterlogged", "false")
            block = block.with_properties(facing=other.heading, waterlogged=wet)
        return (False, "No block to inspect") if block.is_air else (True, _details(block))

    def compare(self, side: str) -> Reply:
        block = self._block_at(side)
        there = None if block.is_air or is_liquid(block) else items.item_of(block)
        return _DONE if there == self._item_in(self.selected) else (False, None)

    def compare_to(self, slot: int) -> Reply:
        return _DONE if self._item_in(slot) == self._item_in(self.selected) else (False, None)

    def select(self, slot: int) -> Reply:
        self.selected = slot
        return _DONE

    def suck(self, side: str, count: int) -> Reply:
        if count == 0:
            return self._animated()
        chest = self.game.container_at(self.cell_at(side)) or Container(0)
        slots = self.inventory.starting_at(self.selected)
        moved = chest.move(chest.starting_at(0), self.inventory, slots, count, self._is_forge)
        return self._transferred(moved, "No items to take")

    def drop(self, side: str, count: int) -> Reply:
        if count == 0:
            return self._animated()
        ground = Container(1)
        chest = self.game.container_at(self.cell_at(side)) or ground
        moved = self.inventory.move([self.selected], chest, chest.starting_at(0), count, True)
        self.game.spilled.update(ground.totals())
        return self._transferred(moved, "No items to drop")

    def transfer(self, slot: int, count: int) -> Reply:
        if count == 0 or slot == self.selected or not self.inventory.slots[self.selected]:
            return self._animated()
        moved = self.inventory.move([self.selected], self.inventory, [slot], count, True)
        return self._transferred(moved, "")

    def refuel(self, count: int) -> Reply:
        stack = self.inventory.slots[self.selected]
        if not stack:
            return False, "No items to combust"
        each = items.fuel_value(stack[0])
        if not each:
            return False, "Items not combustible"
        room = self.setup.fuel_limit - (self.fuel or 0)
        burnt = min(count, stack[1], math.ceil(room / each))
        if burnt <= 0:
            return _DONE
        self.inventory.take(self.selected, burnt)
        if stack[0] == "minecraft:lava_bucket":
            self._store("minecraft:bucket", 1)
        if self.fuel is not None:
            self.fuel += min(room, burnt * each)
        return self._animated()

    def equip(self) -> Reply:
        """It knows one upgrade, and one side for it."""
        item = self._item_in(self.selected)
        if item not in (None, _PICKAXE):
            return False, "Not a valid upgrade"
        self.inventory.take(self.selected, 1)
        had_tool, self.has_tool = self.has_tool, bool(item)
        if had_tool:
            self._store(_PICKAXE, 1)
        return self._animated() if had_tool or item else _DONE

    def _click(self, level: Level, item: str, held: Block | None, side: str) -> Use | None:
        """What a `place` would do."""
        game, aim = self.game, (self.cell, self.heading, self.direction(side))
        if use := use_block(level, item, *aim, game.setup.datapack):
            return use
        if not held:
            return use_item(level, item, *aim)
        blocks = placement(level, held, *aim)
        if game.wrong_rules:
            others = (level.block_at(c) for c in around(self.cell_at(side)) if c != self.cell)
            blocks = misplaced(blocks, game.wrong_rules, all(other.is_air for other in others))
        return Use(blocks, True, "bucket" if item.endswith("_bucket") else "") if blocks else None

    def _is_misled_by_turtle(
        self, use: Use | None, item: str, held: Block | None, side: str
    ) -> bool:
        """Whether the click would have gone otherwise with no other turtle about."""
        cell, bodies = self.cell_at(side), self.game.bodies
        others = (bodies.keys() & {cell, *around(cell)}) - {self.cell}
        if not others:
            return False
        alone = Level(lambda c: AIR if c in others else self.level.block_at(c))
        return use != self._click(alone, item, held, side)

    def _note_collision(self, call: str, cell: Cell, near: set[Cell]) -> None:
        game = self.game
        if others := tuple(
            game.bodies[c].setup.id for c in game.bodies.keys() & near - {self.cell}
        ):
            game.collisions.append(Collision(self.level.tick, call, self.setup.id, cell, others))

    def _apply(self, use: Use, item: str, cell: Cell) -> None:
        game = self.game
        if items.name_of(item) == TURTLE.name and use.is_spent:
            other = game.stowed.pop(item, None) or game.new_turtle()
            other.set_down(cell, use.blocks[cell].get("facing"))
        else:
            self.level.set(use.blocks)
        if use.is_spent:
            self.inventory.take(self.selected, 1)
            self.counters.items[item] += 1
        if use.gained:
            self._store(f"minecraft:{use.gained}", 1)
        game.notice_hopper(self.cell)

    def _block_at(self, side: str) -> Block:
        return self.level.block_at(self.cell_at(side))

    def _item_in(self, slot: int) -> str | None:
        stack = self.inventory.slots[slot]
        return stack[0] if stack else None

    def _store(self, item: str, count: int) -> None:
        """What does not fit falls to the ground."""
        if left := count - self.inventory.add(
            item, count, self.inventory.starting_at(self.selected)
        ):
            self.game.spilled[item] += left

    def _meets_mob(self, cell: Cell) -> bool:
        mobs, tick = self.game.mobs, self.level.tick
        if self.mishaps.ambushes and mobs.get(cell, 0) <= tick:
            mobs[cell] = self.game.end_after(self.mishaps.ambushes.pop())
        return mobs.get(cell, 0) > tick

    def _is_crowded(self, cell: Cell, block: Block) -> bool:
        return shape_of(block).collides and self._meets_mob(cell)

    def _transferred(self, moved: int | None, nothing: str) -> Reply:
        if moved:
            return self._animated()
        return False, nothing if moved is None else "No space for items"

    def _acted(self, animations: int = 1) -> Reply:
        self.counters.actions += 1
        if self.mishaps.slow:
            self.mishaps.slow -= 1
            animations *= 3
        return self._animated(animations)

    def _animated(self, animations: int = 1) -> Reply:
        self.free_at = self.level.tick + animations * ANIMATION_TICKS
        return _DONE


def _sign_lines(text: str) -> str:
    """One or two lines start on the second."""
    lines = [line[:15] for line in text.split("\n")[:4]]
    return "\n".join(([""] * (len(lines) <= 2) + lines + [""] * 3)[:4])


@cache
def _details(block: Block) -> dict[str, Any]:
    """What `inspect` tells. Of the game's many tags it has only the one for replaceable blocks."""
    switches = {"true": True, "false": False}
    state = {
        _in_lua(key): int(value) if value.isdecimal() else switches.get(value, _in_lua(value))
        for key, value in block.properties
    }
    tags = {"minecraft:replaceable": True} if is_replaceable(block) else {}
    return {"name": _in_lua(block.name), "state": state, "tags": tags}


def _in_lua(text: str) -> str:
    return text.encode("latin-1", "replace").decode("latin-1")
