"""How a new rail and its neighbours bend to meet: vanilla's `RailState`, without redstone."""

from collections.abc import Collection

from bridge.virtual.world.directions import AXIS, OPPOSITE
from bridge.virtual.world.kinds import kind_of, short_name
from bridge.virtual.world.support import Spot
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Cell

_SIDES = ("north", "south", "west", "east")
_CURVES = ("south_east", "south_west", "north_east", "north_west")  # the preferred first


def lay_rail(rail: Block, spot: Spot) -> dict[Cell, Block]:
    """The new rail, and the neighbours that turn to it."""
    laid = {spot.cell: rail}
    here = Spot(lambda cell: laid.get(cell) or spot.look(cell), spot.cell)
    willing = {
        side: other
        for side in _SIDES
        if (other := _rail_towards(here, side)) and len(_joined(other) - {OPPOSITE[side]}) < 2
    }
    laid[spot.cell] = _shaped(here, willing, AXIS[_ends(rail)[0]])
    for side in _ends(laid[spot.cell]):
        if other := willing.get(side):
            laid[other.cell] = _shaped(other, _joined(other) | {OPPOSITE[side]}, "x")
    return laid


def _is_rail(block: Block) -> bool:
    return kind_of(block).placing == "rail"


def _rail_towards(spot: Spot, side: str) -> Spot | None:
    level = spot.step(side)
    heights = (level, level.step("up"), level.step("down"))
    return next((there for there in heights if _is_rail(there.block)), None)


def _ends(rail: Block) -> tuple[str, str]:
    first, second = rail.get("shape", "north_south").split("_")
    return (OPPOSITE[second] if first == "ascending" else first), second


def _joined(spot: Spot) -> set[str]:
    """The ends at which another rail points back."""
    return {
        side
        for side in _ends(spot.block)
        if (other := _rail_towards(spot, side)) and OPPOSITE[side] in _ends(other.block)
    }


def _shaped(spot: Spot, sides: Collection[str], at_a_corner: str) -> Block:
    """`at_a_corner` is the axis that a rail takes there if it cannot bend."""
    rail = spot.block
    axes = {AXIS[side] for side in sides}
    if len(axes) == 2 and short_name(rail) == "rail":
        curve = next(curve for curve in _CURVES if set(curve.split("_")) <= set(sides))
        return rail.with_properties(shape=curve)
    if not axes:
        return rail
    axis = axes.pop() if len(axes) == 1 else at_a_corner
    ends = ("east", "west") if axis == "x" else ("north", "south")
    uphill = [side for side in ends if _is_rail(spot.step(side)["up"])]
    return rail.with_properties(shape=f"ascending_{uphill[-1]}" if uphill else "_".join(ends))
