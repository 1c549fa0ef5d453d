"""How water and lava flow: vanilla's FlowingFluid, LavaFluid and LiquidBlock."""

import itertools
from functools import cache
from typing import NamedTuple

from bridge.virtual.world.directions import AXIS, COMPASS, OPPOSITE, beside
from bridge.virtual.world.kinds import (
    can_be_waterlogged,
    holds_water,
    is_liquid,
    kind_of,
    short_name,
    waterlogged,
)
from bridge.virtual.world.shapes import fills_face, shape_of
from bridge.virtual.world.support import Spot
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Cell

WATER_TICKS = 5
_FULL = 8
_FALLING = 8  # the level of a liquid that comes from above
_DAMS = ("sugar_cane", "nether_portal", "end_portal", "end_gateway")  # though they are not solid


class Fluid(NamedTuple):
    name: str  # water or lava
    level: int  # as in the block state: 0 is a source, and 7 the thinnest

    @property
    def amount(self) -> int:
        return _FULL if self.level >= _FALLING else _FULL - self.level

    @property
    def block(self) -> Block:
        return Block.of(self.name, level=str(self.level))


@cache
def fluid_of(block: Block) -> Fluid | None:
    name, level = short_name(block), block.get("level")
    if name in ("water", "lava"):
        return Fluid(name, int(level) if level.isdecimal() else 0)
    return Fluid("water", 0) if holds_water(block) else None


def delay(fluid: Fluid, is_nether: bool) -> int:
    return WATER_TICKS if fluid.name == "water" else 10 if is_nether else 30


def quenched(fluid: Fluid, spot: Spot) -> Block | None:
    """What lava turns into when water touches it from above or from a side."""
    if fluid.name == "lava" and any(holds_water(spot[side]) for side in ("up", *COMPASS)):
        return Block.of("cobblestone" if fluid.level else "obsidian")
    return None


def flow(spot: Spot, is_nether: bool) -> dict[Cell, Block]:
    """One tick of the liquid in a cell: it takes the level that it is fed to, and spreads."""
    fluid = fluid_of(spot.block)
    if not fluid:
        return {}
    changes: dict[Cell, Block] = {}
    stream = _Stream(fluid.name, is_thick=fluid.name == "lava" and not is_nether)
    if fluid.level and (fed := stream.fed(spot)) != fluid:
        changes[spot.cell] = fed.block if fed else AIR
        look, fluid = spot.look, fed
        spot = Spot(lambda cell: changes.get(cell) or look(cell), spot.cell)
    if fluid:
        changes.update(stream.spread(spot, fluid))
    return changes


class _Stream:
    def __init__(self, name: str, is_thick: bool) -> None:
        self._name = name
        self._drop = 2 if is_thick else 1  # what it loses with each cell
        self._sight = 2 if is_thick else 4  # how far it looks for a way down

    def fed(self, spot: Spot) -> Fluid | None:
        """What the neighbours would put into a cell."""
        feeds = [f for side in COMPASS if (f := self._own(spot[side])) and _is_open(spot, side)]
        is_between_sources = self._name == "water" and sum(not f.level for f in feeds) >= 2
        if is_between_sources and (spot.shape("down").solid or self._is_source(spot["down"])):
            return Fluid(self._name, 0)
        if self._own(spot["up"]) and _is_open(spot, "up"):
            return Fluid(self._name, _FALLING)
        amount = max((feed.amount for feed in feeds), default=0) - self._drop
        return Fluid(self._name, _FULL - amount) if amount > 0 else None

    def spread(self, spot: Spot, fluid: Fluid) -> dict[Cell, Block]:
        below = spot.step("down")
        if self._name == "lava" and short_name(below.block) == "water":
            return {below.cell: Block.of("stone")}
        changes = self._entering(spot, "down")
        if changes:
            goes_sideways = sum(self._is_source(spot[side]) for side in COMPASS) >= 3
        else:
            goes_sideways = not fluid.level or not self._is_hole(spot)
        if goes_sideways and fluid.amount > self._drop:
            ways = {side: self._entering(spot, side) for side in COMPASS}
            for side in self._steepest(spot, ways) if any(ways.values()) else ():
                changes |= ways[side]
        return changes

    def _entering(self, spot: Spot, side: str) -> dict[Cell, Block]:
        there = spot.step(side)
        block = there.block
        if fluid_of(block) or not _is_open(spot, side) or not (fed := self.fed(there)):
            return {}
        if can_be_waterlogged(block):
            return {there.cell: waterlogged(block)} if fed == ("water", 0) else {}
        return {there.cell: fed.block} if _gives_way(block) else {}

    def _steepest(self, spot: Spot, ways: dict[str, dict[Cell, Block]]) -> list[str]:
        """The sides with the shortest way to a hole, or all if none is in sight."""
        sides = [side for side in COMPASS if ways[side] or self._can_pass(spot, side)]
        # Each cell at the search's edge, with the sides whose shortest ways lead there.
        edge, seen = {beside(spot.cell, side): {side} for side in sides}, {spot.cell}
        for _ in range(self._sight + 1):
            if holes := [cell for cell in edge if self._is_hole(Spot(spot.look, cell))]:
                return [side for side in sides if any(side in edge[hole] for hole in holes)]
            seen.update(edge)
            onward: dict[Cell, set[str]] = {}
            for (cell, firsts), way in itertools.product(edge.items(), COMPASS):
                ahead = beside(cell, way)
                if ahead not in seen and self._can_pass(Spot(spot.look, cell), way):
                    onward.setdefault(ahead, set()).update(firsts)
            edge = onward
        return sides

    def _can_pass(self, spot: Spot, side: str) -> bool:
        there = spot[side]
        return _gives_way(there) and not self._is_source(there) and _is_open(spot, side)

    def _is_hole(self, spot: Spot) -> bool:
        return bool(self._own(spot["down"]) or _gives_way(spot["down"])) and _is_open(spot, "down")

    def _own(self, block: Block) -> Fluid | None:
        fluid = fluid_of(block)
        return fluid if fluid and fluid.name == self._name else None

    def _is_source(self, block: Block) -> bool:
        return fluid_of(block) == (self._name, 0)


@cache
def _gives_way(block: Block) -> bool:
    """Whether flowing liquid takes its cell, as it does a torch's, a carpet's or a flower's."""
    if can_be_waterlogged(block) or short_name(block) in _DAMS:
        return False
    if holds_water(block):
        return is_liquid(block)
    return not shape_of(block).solid or short_name(block) in ("cobweb", "bamboo_sapling")


def _is_open(spot: Spot, side: str) -> bool:
    here, there = spot.block, spot[side]
    return here is there is AIR or _has_gap(here, there, side)


@cache
def _has_gap(here: Block, there: Block, side: str) -> bool:
    if fills_face(here, side) or fills_face(there, OPPOSITE[side]):
        return False
    return AXIS[side] == "y" or {_half(here), _half(there)} != {"top", "bottom"}


def _half(block: Block) -> str:
    is_halved = kind_of(block).shape in ("slab", "stairs")
    return block.get("type") or block.get("half") if is_halved else ""
