"""A turtle on a site, with the ticks, fuel and items that lua/runtime would spend."""

from collections import Counter
from collections.abc import Sequence
from typing import NoReturn

from turtlegp.game.game import USUAL, Game
from turtlegp.game.geometry import FACE_STEPS, WEST, Cell, Pose, Side, neighbour
from turtlegp.game.inventory import (
    ANIMATION_TICKS,
    FUEL_LIMIT,
    FUEL_PER_COAL,
    SLOTS,
    HandFedInventory,
    Inventory,
    NoRoomError,
    coal_to_burn,
)
from turtlegp.game.items import drop_of
from turtlegp.game.placement import depends_on_click
from turtlegp.game.traits import is_liquid, other_half
from turtlegp.language.program import Supply
from turtlegp.language.trace import Step as Step
from turtlegp.language.trace import Trace
from turtlegp.language.tree import Op, Restock
from turtlegp.site.site import Site
from turtlegp.site.world import World
from turtlegp.structures.block import AIR, COBBLESTONE, Block

_SIDES = tuple(Side)
# Plain numbers, because looking up an enum's member is slow in the loop over millions of steps.
_LEFT, _PLACE, _DIG = int(Op.TURN_LEFT), int(Op.PLACE), int(Op.DIG)
_DETECT, _INSPECT, _CLEAR = int(Op.DETECT), int(Op.INSPECT), int(Op.CLEAR)
# By op and heading, the step that a move takes.
_MOVES = tuple(
    tuple(FACE_STEPS[face] for face in faces)
    for faces in ((0, 1, 2, 3), (2, 3, 0, 1), (4,) * 4, (5,) * 4)
)
_REACHES = (_MOVES[Op.FORWARD], _MOVES[Op.UP], _MOVES[Op.DOWN])  # by side and heading


class StepFailed(Exception):
    """A step that was planned to succeed cannot. The turtle would stop, or wait for ever."""

    def __init__(self, step: int, reason: str) -> None:
        super().__init__(f"Step {step} fails: {reason}.")
        self.step = step


def minds_grass(item: str, palette: Sequence[Block]) -> bool:
    """Whether the turtle looks for grass before it places `item` near the ground."""
    return depends_on_click(item) or any(
        block.name == item and depends_on_click(item, block) for block in palette
    )


class Simulator:
    """`fuel_level` is None for unlimited fuel. `planned_moves` tells a restock how far to fill."""

    def __init__(
        self,
        site: Site,
        materials: Sequence[str] = (COBBLESTONE.name,),
        *,
        supply: Supply = "manual",
        palette: Sequence[Block] = (),
        start: Pose | None = None,
        inspecting: bool = False,
        trace: bool = False,
        fuel_level: int | None = 0,
        planned_moves: int = 0,
        game: Game = USUAL,
    ) -> None:
        self.world = World(site, palette, game)
        self.inventory = Inventory() if supply == "chest" else HandFedInventory()
        self.items_used: Counter[str] = Counter()
        self.trace = Trace() if trace else None
        self.steps = self.actions = self.ticks = self.fuel = 0
        self.restock_ticks = self.trip_actions = self.digs = 0
        self._home, self._in_box = site.home, site.box.covers
        self._materials = tuple(materials)
        self._minds_grass = {item for item in materials if minds_grass(item, palette)}
        self._item = materials[0] if materials else COBBLESTONE.name
        self._inspecting = inspecting
        self._planned_moves = planned_moves
        self._x, self._y, self._z, self._heading = start or site.home
        # All the fuel that it has had. Under manual supply a player sees to that.
        self._fuel_given = fuel_level if supply == "chest" else None
        self._arena_blocks: set[Cell] | None = None
        self._is_on_trip = False
        self._actions_at_work = 0  # at the last place or dig

    @property
    def pose(self) -> Pose:
        return Pose(self._x, self._y, self._z, self._heading)

    def select(self, material: int) -> None:
        self._item = self._materials[material]

    def perform(self, op: Op) -> bool:
        self.steps += 1
        if op >= _PLACE:
            return self._use_side(op)
        if op >= _LEFT:
            self._heading = (self._heading + (3 if op == _LEFT else 1)) % 4
            ok = True
        else:
            ok = self._move(op)
        if ok:
            self.actions += 1
            self.ticks += ANIMATION_TICKS
        if self.trace is not None:
            self.trace.add(op, ok, self.pose, self.ticks)
        return ok

    def restock(self, node: Restock) -> None:
        self.steps += 1
        if self.pose != self._home._replace(heading=WEST):
            self._fail("a restock needs the turtle at home, facing the chest")
        load: Counter[str] = Counter()
        for material, count in node.load:
            load[self._materials[material]] += count
        level = None if self._fuel_given is None else self._fuel_given - self.fuel
        coal = coal_to_burn(level, node.fuel, self._planned_moves - self.fuel)
        try:
            ticks = self.inventory.restock(load, coal)
        except NoRoomError:
            self._fail(f"the load does not fit {SLOTS} slots")
        if level is not None and coal:
            self._fuel_given = self.fuel + min(FUEL_LIMIT, level + coal * FUEL_PER_COAL)
        self.ticks += ticks
        self.restock_ticks += ticks
        self._is_on_trip = True
        if self.trace is not None:
            self.trace.add(None, True, self.pose, self.ticks)

    def enter_arena(self) -> None:
        if self.pose != self._home:
            raise StepFailed(self.steps + 1, "an arena is entered from home, facing east")
        self.perform(Op.FORWARD)
        self._arena_blocks = set()

    def leave_arena(self) -> None:
        self._arena_blocks = None

    def _fail(self, reason: str) -> NoReturn:
        raise StepFailed(self.steps, reason)

    def _is_open(self, cell: Cell) -> bool:
        """False where the runtime refuses a move or a place by itself, at no cost."""
        blocks = self._arena_blocks
        return blocks is None or (cell not in blocks and self._in_box(cell))

    def _move(self, op: Op) -> bool:
        dx, dy, dz = _MOVES[op][self._heading]
        cell = self._x + dx, self._y + dy, self._z + dz
        if not self._is_open(cell):
            return False
        if self.fuel == self._fuel_given:
            self._fail("the turtle is out of fuel")
        if (block := self.world.block_at(cell)) is not AIR:
            if not self.world.is_free(cell):
                self._fail(f"{block.name} at {cell} is in the way")
            self.world.dig(cell)  # a plant is trampled
        self._x, self._y, self._z = cell
        self.world.turtle_moved(cell)
        self.fuel += 1
        return True

    def _use_side(self, op: Op) -> bool:
        pose, side = self.pose, _SIDES[op % 3]
        dx, dy, dz = _REACHES[side][self._heading]
        cell = self._x + dx, self._y + dy, self._z + dz
        changed: tuple[Cell, ...] = ()
        if op >= _CLEAR:
            changed = self._clear(cell)
            ok = bool(changed)
        elif op >= _DETECT:
            ok = self._look(cell, is_detect=op < _INSPECT)
        else:
            changed = self._place(pose, side, cell) if op < _DIG else self._dig(cell)
            ok = bool(changed)
        if self.trace is not None:
            changes = tuple((where, self.world.block_at(where)) for where in changed)
            block = self.world.block_at(cell)
            item = self._item if op < _DIG else None
            self.trace.add(op, ok, pose, self.ticks, block, changes, item)
        return ok

    def _look(self, cell: Cell, is_detect: bool) -> bool:
        if self._arena_blocks is not None:
            self.ticks += self._in_box(cell) and (self._inspecting or not is_detect)
            return not self._is_open(cell)
        self.ticks += 1
        block = self.world.block_at(cell)
        return not (block.is_air or (is_detect and is_liquid(block)))

    def _place(self, pose: Pose, side: Side, cell: Cell) -> tuple[Cell, ...]:
        if not self._is_open(cell):
            return ()
        item = self._item
        select_ticks = self.inventory.spend(item)
        if select_ticks is None:
            self._fail(f"the turtle carries no {item}")
        if not self.world.place(item, pose, side):
            self._fail(f"{item} cannot be placed at {cell}")
        self.ticks += select_ticks + self._inspecting
        if cell[1] <= 1 and item in self._minds_grass:
            # One look for grass, which grows on the ground and is at most two blocks tall.
            self.ticks += cell[1] == 0 or self.world.block_at((cell[0], 0, cell[2])).is_air
        self.items_used[item] += 1
        if self._arena_blocks is not None:
            self._arena_blocks.add(cell)
        self._count_work()
        return (cell,) if self.trace is None else self._cells_of(self.world.block_at(cell), cell)

    def _dig(self, cell: Cell) -> tuple[Cell, ...]:
        if self._arena_blocks is not None:
            if cell not in self._arena_blocks:
                return ()
            self._arena_blocks.remove(cell)
        block = self.world.block_at(cell)
        if block.is_air or is_liquid(block):
            self._fail(f"there is nothing to dig at {cell}")
        if not self._in_box(cell) and block == self.world.site[cell]:
            self._fail(f"{block.name} at {cell} is outside the site and may not be dug")
        self.world.dig(cell)
        self.digs += 1
        if drop := drop_of(block):
            self.inventory.collect(drop)
        self._count_work()
        return self._cells_of(block, cell)

    def _clear(self, cell: Cell) -> tuple[Cell, ...]:
        """One look, and another after each dig, as sand may have fallen in."""
        changed: tuple[Cell, ...] = ()
        self.ticks += 1
        while not ((block := self.world.block_at(cell)).is_air or is_liquid(block)):
            changed = self._dig(cell)
            self.ticks += 1
        return changed

    @staticmethod
    def _cells_of(block: Block, cell: Cell) -> tuple[Cell, ...]:
        face = other_half(block)
        return (cell,) if face is None else (cell, neighbour(cell, face))

    def _count_work(self) -> None:
        """A trip is all that lies between two places or digs with a restock between them."""
        if self._is_on_trip:
            self.trip_actions += self.actions - self._actions_at_work
            self._is_on_trip = False
        self.actions += 1
        self.ticks += ANIMATION_TICKS
        self._actions_at_work = self.actions
