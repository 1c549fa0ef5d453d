"""The blocks of a world, and what follows when one of them changes: at once, or ticks later."""

import heapq
import itertools
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial

from bridge.virtual.world import ageing, fluids
from bridge.virtual.world.directions import around, beside
from bridge.virtual.world.kinds import (
    TURTLE,
    WATER,
    holds_water,
    is_liquid,
    is_replaceable,
    is_source,
    kind_of,
    short_name,
)
from bridge.virtual.world.neighbours import adapted
from bridge.virtual.world.shapes import fills_face, shape_of
from bridge.virtual.world.support import Spot, can_survive, other_half
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Cell

GRASS = Block.of("grass_block", snowy="false")
_WET_TURTLE = TURTLE.with_properties(waterlogged="true")
# The only rules that can tell a turtle from air, since none of its faces is sturdy.
_NOTICE_A_TURTLE = frozenset(
    ("solid_below", "solid_behind", "anything_below", "gravity", "cactus", "chorus", "trodden")
) | {"modem"}

Rule = Callable[[Spot], Mapping[Cell, Block]]


def _meadow(cell: Cell) -> Block:
    return AIR if cell[1] >= 0 else GRASS


class _Blocks(dict[Cell, Block]):
    """Asks the land for each cell once."""

    def __init__(self, land: Callable[[Cell], Block]) -> None:
        self._land = land

    def __missing__(self, cell: Cell) -> Block:
        block = self[cell] = self._land(cell)
        return block


class Level:
    """The land lies still until a change beside it wakes it, as in the game."""

    def __init__(self, land: Callable[[Cell], Block] = _meadow, is_nether: bool = False) -> None:
        self.tick = 0
        self.is_nether = is_nether
        self.before: dict[Cell, Block] = {}  # what the land had in each cell that was written
        self.aged: set[Cell] = set()  # those last written by the passing of time alone
        self.texts: dict[Cell, str] = {}  # of signs
        self._blocks = _Blocks(land)
        self.block_at: Callable[[Cell], Block] = self._blocks.__getitem__
        self._quiet: set[Cell] = set()  # known to have no neighbour that notices a turtle
        self._agenda: list[tuple[int, int, Callable[[], object]]] = []
        self._order = itertools.count()
        self._scheduled: set[tuple[Cell, Rule]] = set()
        self._flow: Rule = partial(fluids.flow, is_nether=is_nether)

    def spot(self, cell: Cell) -> Spot:
        return Spot(self.block_at, cell)

    def put(self, cell: Cell, block: Block) -> None:
        """Without telling the neighbours."""
        old = self._blocks[cell]
        self.before.setdefault(cell, old)
        self._blocks[cell] = block
        self.aged.discard(cell)
        if self.texts and old.name != block.name:
            self.texts.pop(cell, None)
        if _notices_a_turtle(block):
            self._quiet.difference_update(around(cell))

    def move_turtle(self, start: Cell, end: Cell) -> None:
        """It destroys plants, lava and flowing water in its way, but not a source of water."""
        blocks = self._blocks
        is_dry = blocks[end] is AIR and blocks[start] is TURTLE
        if is_dry and self._is_quiet(start) and self._is_quiet(end):
            self.before.setdefault(end, AIR)
            blocks[start], blocks[end] = AIR, TURTLE
        else:
            turtle = _WET_TURTLE if is_source(blocks[end]) else TURTLE
            self.set({start: left_behind(blocks[start]), end: turtle})

    def set(self, blocks: Mapping[Cell, Block]) -> list[Block]:
        """Change cells together, and let the world settle. Gives the blocks that popped off."""
        for cell, block in blocks.items():
            self.put(cell, block)
        return self._settle(near for cell in blocks for near in (cell, *around(cell)))

    def remove(self, cell: Cell) -> list[Block]:
        """Break a block. Gives it, and those that came down with it."""
        block, below = self.block_at(cell), self.block_at(beside(cell, "down"))
        melts = short_name(block) == "ice" and not self.is_nether
        is_puddle = melts and (shape_of(below).solid or is_liquid(below))
        return [block, *self.set({cell: WATER if is_puddle else left_behind(block)})]

    def later(self, ticks: int, happening: Callable[[], object]) -> None:
        heapq.heappush(self._agenda, (self.tick + ticks, next(self._order), happening))

    def advance(self, tick: int) -> None:
        """Let all happen that is due by then."""
        while self._agenda and self._agenda[0][0] <= tick:
            self.tick, _, happening = heapq.heappop(self._agenda)
            happening()
        self.tick = tick

    def let_flow(self) -> None:
        """Pass time until liquids have come to rest."""
        while any(rule is self._flow for _, rule in self._scheduled):
            self.advance(self.tick + fluids.WATER_TICKS)

    def _is_quiet(self, cell: Cell) -> bool:
        if cell not in self._quiet:
            for block in map(self.block_at, around(cell)):
                if block is not AIR and _notices_a_turtle(block):
                    return False
            self._quiet.add(cell)
        return True

    def _schedule(self, ticks: int, cell: Cell, rule: Rule) -> None:
        if (cell, rule) not in self._scheduled:
            self._scheduled.add((cell, rule))
            self.later(ticks, partial(self._apply, cell, rule))

    def _apply(self, cell: Cell, rule: Rule) -> None:
        self._scheduled.remove((cell, rule))
        self.set(changes := rule(self.spot(cell)))
        if rule in ageing.HARMLESS:
            self.aged.update(changes)

    def _settle(self, cells: Iterable[Cell]) -> list[Block]:
        popped: list[Block] = []
        waiting = deque(cells)
        while waiting:
            cell = waiting.popleft()
            if (here := self._blocks[cell]) is not AIR and _is_sensitive(here):
                for changed, block in self._reaction(cell, popped).items():
                    self.put(changed, block)
                    waiting.extend((changed, *around(changed)))
        return popped

    def _reaction(self, cell: Cell, popped: list[Block]) -> dict[Cell, Block]:
        block, spot = self._blocks[cell], self.spot(cell)
        half = other_half(block)
        if not can_survive(block, spot) or (half and spot[half].name != block.name):
            popped.append(block)
            return {cell: left_behind(block)}
        if (changed := adapted(block, spot)) != block:
            return {cell: changed}
        if kind_of(block).support == "gravity" and is_replaceable(spot["down"]):
            return {cell: AIR} | self._landing(block, cell)
        if fluid := fluids.fluid_of(block):
            if rock := fluids.quenched(fluid, spot):
                return {cell: rock}
            self._schedule(fluids.delay(fluid, self.is_nether), cell, self._flow)
        if (slow := ageing.rule_for(block)) and slow.is_due(spot):
            self._schedule(slow.ticks, cell, slow.rule)
        return {}

    def _landing(self, block: Block, cell: Cell) -> dict[Cell, Block]:
        """Where a falling block ends up. It breaks if that cell is taken, say by a torch."""
        while not shape_of(below := self.block_at(beside(cell, "down"))).collides or (
            short_name(below) == "snow" and below.get("layers") == "1"
        ):
            cell = beside(cell, "down")
        here = self.block_at(cell)
        is_level = fills_face(below, "up") or shape_of(below).holds_rim("up")
        is_high = kind_of(below).shape in ("stairs", "post", "gate", "door")
        if not is_replaceable(here) or not (is_level or is_high):
            return {}
        return {cell: adapted(block, self.spot(cell))}


def left_behind(block: Block) -> Block:
    return WATER if holds_water(block) and block.name != WATER.name else AIR


@cache
def _is_sensitive(block: Block) -> bool:
    kind = kind_of(block)
    return bool(kind.support or kind.follows or fluids.fluid_of(block) or ageing.rule_for(block))


@cache
def _notices_a_turtle(block: Block) -> bool:
    kind = kind_of(block)
    return bool({kind.support, kind.follows} & _NOTICE_A_TURTLE or fluids.fluid_of(block))
