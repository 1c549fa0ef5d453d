"""A turtle on a site, with the ticks, fuel and items that lua/runtime would spend."""

from collections import Counter
from collections.abc import Sequence
from typing import NoReturn

from turtlegp.game.families import Rule, family_of
from turtlegp.game.fluids import is_flowing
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
from turtlegp.game.items import BUCKET, TOOLS, block_of, drop_of, pile_of
from turtlegp.game.placement import depends_on_click
from turtlegp.game.states import same_state
from turtlegp.game.support import falls
from turtlegp.game.traits import DOWN, UP, is_liquid, is_precious
from turtlegp.language.limits import MAX_STEPS, TOO_LONG, trespass
from turtlegp.language.program import Supply
from turtlegp.language.swarm import Schedule
from turtlegp.language.trace import Trace
from turtlegp.language.tree import Op, Restock, Turtle
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.site.world import World
from turtlegp.structures.block import AIR, COBBLESTONE, Block

_TEMPORARY = (COBBLESTONE.name, "minecraft:rail")  # that an earlier program may leave in the margin
_SAND_TICKS = 4  # that the runtime waits for more to fall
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


class Trespass(StepFailed):
    """A step would leave the work area, or change what is beyond it."""


def piles_up(item: str) -> bool:
    """Whether a second one would join a first, so that the turtle looks before it places."""
    block = block_of(item)
    return family_of(block).rule is Rule.SLAB or pile_of(block) is not None


def minds_grass(item: str, palette: Sequence[Block]) -> bool:
    """Whether the turtle looks for grass before it places `item` near the ground."""
    return depends_on_click(item) or any(
        block.name == item and depends_on_click(item, block) for block in palette
    )


class Simulator:
    """One turtle. It shares the world and the supplies of a `fellow`.

    `fuel_level` is None for unlimited fuel. `planned_moves` tells a restock how far to fill.
    """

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
        borrow_ground: bool = False,
        fellow: "Simulator | None" = None,
    ) -> None:
        self.world: World = fellow.world if fellow else World(site, palette, game)
        slots = Inventory if supply == "chest" else HandFedInventory
        self.inventory: Inventory = slots(fellow.inventory if fellow else None)
        self.items_used: Counter[str] = Counter()
        self.trace: Trace | Schedule | None = None
        self.steps = self.actions = self.ticks = self.fuel = 0
        self.restock_ticks = self.trip_actions = self.digs = self.spilled = 0
        self.pile_looks = 0
        self.tool_uses: Counter[str] = Counter()
        self.dug: dict[Cell, Block] = {}  # of the site's own blocks
        self.texts: dict[Cell, str] = {}
        self._home, self._in_box, self._in_area = site.home, site.box.covers, site.work_area.covers
        self._borrow_ground = borrow_ground
        if trace:
            self.record_in(Trace())
        self._materials = tuple(materials)
        self._minds_grass = {item for item in materials if minds_grass(item, palette)}
        self._built = {block.name for block in palette}
        self._piles_up = set(filter(piles_up, materials))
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

    def record_in(self, trace: Trace | Schedule) -> None:
        self.trace, self.world.log = trace, []

    def select(self, material: int) -> None:
        self._item = self._materials[material]

    def perform(self, op: Op, node: Turtle | None = None) -> bool:
        """`node` is for what a place has beyond its call."""
        self.steps += 1
        if self.steps > MAX_STEPS:
            self._fail(TOO_LONG)
        if op >= _PLACE:
            return self._use_side(op, node)
        if op >= _LEFT:
            self._heading = (self._heading + (3 if op == _LEFT else 1)) % 4
            ok = True
        else:
            ok = self._move(op)
        if ok:
            self.actions += 1
            self.ticks += ANIMATION_TICKS
        if self.trace is not None:
            self.trace.add(op, ok, self.pose, self.ticks, None, self._changes())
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
        if not self.world.is_free(cell):
            self._fail(f"{self.world.seen_at(cell).name} at {cell} is in the way")
        if not self._in_area(cell):
            raise Trespass(self.steps, trespass(op, cell))
        self._x, self._y, self._z = cell
        self.world.turtle_moved(cell)
        self.fuel += 1
        return True

    def _use_side(self, op: Op, node: Turtle | None) -> bool:
        pose, side = self.pose, _SIDES[op % 3]
        dx, dy, dz = _REACHES[side][self._heading]
        cell = self._x + dx, self._y + dy, self._z + dz
        gives = node.gives if node else None
        if _DETECT <= op < _CLEAR:
            ok = self._look(cell, is_detect=op < _INSPECT)
        elif self._is_refused(op, cell):
            ok = False
        elif not (self._in_box(cell) if op >= _CLEAR else self._in_area(cell)):
            raise Trespass(self.steps, trespass(op, cell))
        elif cell in self.world.other_turtles:
            self._fail(f"another turtle is at {cell}")
        elif op >= _CLEAR:
            ok = self._clear(cell, side)
        else:
            ok = True
            if op >= _DIG:
                self._dig(cell)
            elif gives:
                self._use(pose, side, cell, gives)
            else:
                self._place(pose, side, cell)
            if node and node.text:
                self.texts[cell] = node.text
        if self.trace is not None:
            item, block = self._item if op < _DIG else None, self.world.seen_at(cell)
            self.trace.add(op, ok, pose, self.ticks, block, self._changes(cell), item, bool(gives))
        return ok

    def _is_refused(self, op: Op, cell: Cell) -> bool:
        """In an arena the runtime digs only its own blocks, and places only in free cells."""
        if self._arena_blocks is None:
            return False
        return not self._is_open(cell) if op < _DIG else cell not in self._arena_blocks

    def _changes(self, first: Cell | None = None) -> list[tuple[Cell, Block]]:
        """Empty the world's log. Liquid that flows in or ebbs is left out."""
        if not (log := self.world.log):
            return []
        before = dict(reversed(log))
        log.clear()
        cells = sorted(before, key=lambda cell: (cell != first, cell))
        after = ((cell, self.world.block_at(cell)) for cell in cells)
        return [
            (cell, block)
            for cell, block in after
            if cell == first or _without_flow(block) != _without_flow(before[cell])
        ]

    def _look(self, cell: Cell, is_detect: bool) -> bool:
        if self._arena_blocks is not None:
            self.ticks += self._in_box(cell) and (self._inspecting or not is_detect)
            return not self._is_open(cell)
        self.ticks += 1
        block = self.world.seen_at(cell)
        return not (block.is_air or (is_detect and is_liquid(block)))

    def _take(self, is_spent: bool = True) -> None:
        item = self._item
        ticks = self.inventory.spend(item) if is_spent else self.inventory.hold(item)
        if ticks is None:
            self._fail(f"the turtle carries no {item}")
        self.ticks += ticks
        (self.items_used if is_spent else self.tool_uses)[item] += 1

    def _place(self, pose: Pose, side: Side, cell: Cell) -> None:
        item, world = self._item, self.world
        self._take()
        # Grass grows on the ground and is at most two blocks tall.
        height = cell[1] - self._home.y
        if item in self._minds_grass and (
            height == 0 or (height == 1 and world.is_free(neighbour(cell, DOWN)))
        ):
            self.ticks += 1
        elif item in self._piles_up and world.is_free(cell):
            self.ticks += 1
            self.pile_looks += 1
        if not world.place(item, pose, side):
            self._fail(f"{item} cannot be placed at {cell}")
        # An exported file looks whether unseen ground has turned the block.
        may_be_turned = cell[1] == 0 <= self._home.y and side is Side.DOWN
        self.ticks += self._inspecting or (
            may_be_turned
            and item in self._minds_grass
            and world.site[neighbour(cell, DOWN)] == UNKNOWN
        )
        if self._arena_blocks is not None:
            self._arena_blocks.add(cell)
        self._count_work()

    def _use(self, pose: Pose, side: Side, cell: Cell, gives: Block) -> None:
        item, before = self._item, self.world.block_at(cell)
        self._take(is_spent=item not in TOOLS)
        changes = self.world.using(item, pose, side) or {}
        if outside := [where for where in changes if not self._in_box(where)]:
            raise Trespass(self.steps, f"it would use {item} on {outside[0]}, outside the box")
        if not self.world.use(item, pose, side):
            self._fail(f"{item} does nothing at {cell}")
        if not gives.is_air and not same_state(gives, found := self.world.block_at(cell)):
            self._fail(f"{item} gives {found} at {cell}, where {gives} was planned")
        if item == BUCKET or item.endswith("_bucket"):
            self.inventory.collect(f"{before.name}_bucket" if item == BUCKET else BUCKET)
        self.ticks += 1
        self._count_work()

    def _dig(self, cell: Cell, is_land: bool = False) -> None:
        world = self.world
        if self._arena_blocks is not None:
            self._arena_blocks.remove(cell)
        block = world.block_at(cell)
        if block.is_air or is_liquid(block):
            self._fail(f"there is nothing to dig at {cell}")
        if world.is_untouched(cell):
            is_borrowed = self._borrow_ground and self._in_box(neighbour(cell, UP))
            is_landmark = block.name in self._built and self._is_beside_home(cell)
            may_go = block.name in _TEMPORARY or (
                (is_borrowed or is_landmark) and not is_precious(block)
            )
            if not (self._in_box(cell) or may_go):
                self._fail(f"{block.name} at {cell} is outside the site and may not be dug")
            self.dug[cell] = block
            is_land = is_land or not self._in_box(cell)
        world.dig(cell, self.pose.cell)
        self.texts.pop(cell, None)
        self.digs += 1
        if drop := drop_of(block):
            count = pile.size if (pile := pile_of(block)) else 1 + (block.get("type") == "double")
            collect = self.inventory.collect_spoil if is_land else self.inventory.collect
            self.spilled += 0 if collect(drop, count) else count
        self._count_work()

    def _is_beside_home(self, cell: Cell) -> bool:
        x, y, z = self._home.cell
        return cell[0] == x and cell[1] >= y and abs(cell[2] - z) == 1

    def _clear(self, cell: Cell, side: Side) -> bool:
        """One look, and another after each dig, as sand may have fallen in."""
        is_covered = side is not Side.DOWN and not self.world.is_free(neighbour(cell, UP))
        last = None
        self.ticks += 1
        while not ((block := self.world.block_at(cell)).is_air or is_liquid(block)):
            if is_precious(block):
                self._fail(
                    f"{block.name} at {cell} may hold a player's things and is never cleared"
                )
            self._dig(cell, is_land=True)
            self.ticks += 1
            last = block
        if last and is_covered and falls(last):
            self.ticks += _SAND_TICKS
        return last is not None

    def _count_work(self) -> None:
        """A trip is all that lies between two places or digs with a restock between them."""
        if self._is_on_trip:
            self.trip_actions += self.actions - self._actions_at_work
            self._is_on_trip = False
        self.actions += 1
        self.ticks += ANIMATION_TICKS
        self._actions_at_work = self.actions


def _without_flow(block: Block) -> Block:
    return AIR if is_flowing(block) else block
