"""Where water and lava go, after the game's FlowingFluid. Here they flow at once."""

from collections import deque
from collections.abc import Callable, Iterable
from typing import NamedTuple

from turtlegp.game.families import Names, Rule, family_of, remembered
from turtlegp.game.geometry import OPPOSITE_FACE, Cell, neighbour, neighbours
from turtlegp.game.support import BlockAt
from turtlegp.game.traits import DOWN, UP, can_waterlog, neighbour_class, shape
from turtlegp.structures.block import AIR, COBBLESTONE, Block

WATER, LAVA = Block.of("water", level="0"), Block.of("lava", level="0")
_FULL = 8
_WATER_TICKS = 5  # for each cell that it runs
_MOST_UPDATES = 500_000  # of one flow, so that a breached sea cannot hang a simulation
_ALWAYS_WET = Names("kelp kelp_plant seagrass tall_seagrass bubble_column")
_STOPS_FLOW = Names("sugar_cane ladder *_portal end_gateway")
_WASHED_AWAY = Names("cobweb bamboo_sapling")  # though they count as solid


class Fluid(NamedTuple):
    name: str
    level: int = 0  # 0 is a source, 7 the thinnest, 8 falling

    @property
    def amount(self) -> int:
        return _FULL - self.level % _FULL

    @property
    def block(self) -> Block:
        return Block(self.name, (("level", str(self.level)),))


@remembered
def fluid_in(block: Block) -> Fluid | None:
    if block.name in (WATER.name, LAVA.name):
        level = block.get("level", "0")
        return Fluid(block.name, min(int(level[:2]), _FULL) if level.isdecimal() else 0)
    is_wet = block.get("waterlogged") == "true" or block.name in _ALWAYS_WET
    return Fluid(WATER.name) if is_wet else None


@remembered
def is_flowing(block: Block) -> bool:
    return bool((fluid := fluid_in(block)) and fluid.level)


@remembered
def holds_water(block: Block) -> bool:
    """Whether it is a source of water, or has one in it."""
    return fluid_in(block) == Fluid(WATER.name)


@remembered
def washes_away(block: Block) -> bool:
    """Whether flowing liquid takes its place, as it does that of air and of torches."""
    if can_waterlog(block) or block.name in _ALWAYS_WET or block.name in _STOPS_FLOW:
        return False
    is_solid = neighbour_class(block).solid and block.name not in _WASHED_AWAY
    return not is_solid and family_of(block).rule is not Rule.DOOR


class _Content(NamedTuple):
    """A block as liquid meets it."""

    block: Block
    fluid: Fluid | None
    closed: int  # a bit for each face that it fills
    gives_way: bool


@remembered
def _content_of(block: Block) -> _Content:
    return _Content(block, fluid_in(block), shape(block).whole, washes_away(block))


class _Contents(dict[Cell, _Content]):
    """Reads each cell once, as one flow asks after it hundreds of times."""

    def __init__(self, block_at: BlockAt) -> None:
        self._block_at = block_at

    def __missing__(self, cell: Cell) -> _Content:
        content = self[cell] = _content_of(self._block_at(cell))
        return content


class Flow:
    """Lets liquids run in the blocks that `block_at` and `put` read and write."""

    def __init__(self, block_at: BlockAt, put: Callable[[Cell, Block], None]) -> None:
        self._in, self._put = _Contents(block_at), put
        self._waiting: deque[Cell] = deque()
        self._due: dict[Cell, int] = {}  # for each that waits, the tick of its update
        self._now = 0

    def run(self, changed: Iterable[Cell]) -> int:
        """Until all that those changes set off is at rest. Returns the ticks that water takes."""
        self._now = 0
        self._in.clear()
        for cell in changed:
            self._wake(cell)
        for _ in range(_MOST_UPDATES):
            if not self._waiting:
                break
            self._now = self._due.pop(cell := self._waiting.popleft())
            if fluid := self._in[cell].fluid:
                self._update(cell, fluid)
        return self._now

    def renews(self, cell: Cell) -> bool:
        """Whether water becomes a source there by itself."""
        self._in.clear()
        return self._fed(cell, WATER.name) == Fluid(WATER.name)

    def _wake(self, cell: Cell) -> None:
        for near in (cell, *neighbours(cell)):
            if near not in self._due and self._in[near].fluid:
                self._due[near] = self._now + _WATER_TICKS
                self._waiting.append(near)

    def _set(self, cell: Cell, block: Block) -> None:
        before = self._in[cell]
        self._put(cell, block)
        del self._in[cell]
        if not (before.fluid or before.block.is_air):
            self._in.clear()  # what rested on it may have gone too
        self._wake(cell)

    def _update(self, cell: Cell, fluid: Fluid) -> None:
        if fluid.name == LAVA.name and any(
            self._fluid(neighbour(cell, face), WATER.name) for face in range(DOWN)
        ):
            self._set(cell, COBBLESTONE if fluid.level else Block.of("obsidian"))
            return
        if fluid.level and (fed := self._fed(cell, fluid.name)) != fluid:
            self._set(cell, fed.block if fed else AIR)
            return
        if self._spread(cell, DOWN, fluid.name):
            around = [self._fluid(neighbour(cell, face), fluid.name) for face in range(UP)]
            goes_sideways = around.count(Fluid(fluid.name)) >= 3
        else:
            goes_sideways = not fluid.level or not self._is_over_hole(cell, fluid.name)
        if goes_sideways and fluid.amount > _thinning(fluid.name):
            for face in self._downhill(cell, fluid.name):
                self._spread(cell, face, fluid.name)

    def _fluid(self, cell: Cell, name: str) -> Fluid | None:
        fluid = self._in[cell].fluid
        return fluid if fluid and fluid.name == name else None

    def _is_open(self, cell: Cell, face: int) -> bool:
        near, far = self._in[cell], self._in[neighbour(cell, face)]
        return not (near.closed >> face & 1 or far.closed >> OPPOSITE_FACE[face] & 1)

    def _fed(self, cell: Cell, name: str) -> Fluid | None:
        """What its neighbours would keep in the cell."""
        here, around = self._in[cell], neighbours(cell)
        feeders: list[Fluid | None] = []
        for face in range(DOWN):
            _, fluid, closed, _ = self._in[around[face]]
            is_shut = here.closed >> face & 1 or closed >> OPPOSITE_FACE[face] & 1
            feeders.append(fluid if fluid and fluid.name == name and not is_shut else None)
        *sides, above = feeders
        if name == WATER.name and sides.count(Fluid(name)) >= 2:
            below = self._in[neighbour(cell, DOWN)].block
            if neighbour_class(below).solid or holds_water(below):
                return Fluid(name)
        if above:
            return Fluid(name, _FULL)
        amount = max(fluid.amount if fluid else 0 for fluid in sides) - _thinning(name)
        return Fluid(name, _FULL - amount) if amount > 0 else None

    def _spread(self, cell: Cell, face: int, name: str) -> bool:
        there = neighbour(cell, face)
        block, fluid, _, gives_way = self._in[there]
        if (fluid and fluid.name == name) or not self._is_open(cell, face):
            return False
        if name == LAVA.name and face == DOWN and block.name == WATER.name:
            self._set(there, Block.of("stone"))
            return True
        if fluid or not (gives_way or can_waterlog(block)) or not (fed := self._fed(there, name)):
            return False
        if gives_way:
            self._set(there, fed.block)
        elif fed == Fluid(WATER.name):
            self._set(there, block.with_properties(waterlogged="true"))
        else:
            return False
        return True

    def _is_over_hole(self, cell: Cell, name: str) -> bool:
        below = neighbour(cell, DOWN)
        has_room = self._fluid(below, name) or self._in[below].gives_way
        return bool(has_room) and self._is_open(cell, DOWN)

    def _leads_on(self, cell: Cell, face: int, name: str, may_fill: bool = False) -> bool:
        block, fluid, _, gives_way = self._in[there := neighbour(cell, face)]
        if fluid == (name, 0) or not self._is_open(cell, face):
            return False
        may_fill = may_fill and not gives_way and name == WATER.name and can_waterlog(block)
        return gives_way or (may_fill and self._fed(there, name) == (name, 0))

    def _downhill(self, cell: Cell, name: str) -> list[int]:
        """The sides from which a hole is nearest; all that are open if none is in sight."""
        dry = (face for face, near in enumerate(neighbours(cell)[:UP]) if not self._in[near].fluid)
        if not any(self._leads_on(cell, face, name, may_fill=True) for face in dry):
            return []
        faces = [face for face in range(UP) if self._leads_on(cell, face, name, may_fill=True)]
        # For each cell of the search's front, the sides by which it is that near.
        front = {neighbour(cell, face): {face} for face in faces}
        seen = {cell, *front}
        for steps_left in reversed(range(5 if name == WATER.name else 3)):
            if holes := [sides for c, sides in front.items() if self._is_over_hole(c, name)]:
                return sorted(set().union(*holes))
            behind, front = front, {}
            for near, sides in behind.items() if steps_left else ():
                for face in range(UP):
                    if (far := neighbour(near, face)) not in seen and self._leads_on(
                        near, face, name
                    ):
                        front.setdefault(far, set()).update(sides)
            seen.update(front)
        return faces


def _thinning(name: str) -> int:
    return 1 if name == WATER.name else 2
