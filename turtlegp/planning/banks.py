"""Cells of the box that have to hold back what lies outside it: water, lava, sand and gravel.

Nothing outside may change, so such a cell cannot be emptied. The target is amended to have the
land's own block there, or a dam.
"""

from collections.abc import Collection

import numpy as np

from turtlegp.game.caveat import Caveat
from turtlegp.game.families import Need, family_of
from turtlegp.game.fluids import fluid_in, holds_water, is_flowing
from turtlegp.game.geometry import Cell, neighbour, neighbours
from turtlegp.game.items import item_for
from turtlegp.game.states import same_state
from turtlegp.game.traits import DOWN, is_liquid, is_precious, is_replaceable
from turtlegp.language.prediction import simulate
from turtlegp.language.tree import TURTLE, Op
from turtlegp.planning.changes import RESTS_ON_GAP, Changes, take_out
from turtlegp.planning.draft import Draft
from turtlegp.planning.legality import SCAFFOLD, Legality
from turtlegp.planning.liquids import is_watertight, makes_a_dam, shore_of
from turtlegp.planning.means import Means
from turtlegp.planning.plan import CellNote, Plan, caveats_of, with_blocks
from turtlegp.planning.records import Tour
from turtlegp.site.land import Land, as_array, listed, within
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.site.ways import Ways
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

KEEPS_OUT = "it has to be there, to keep out water or lava that lies next to the build"
KEEPS_UP = "it stays, as it holds up sand or gravel that lies next to the build"
_SLOTS_FOR_SPOIL = 4


def with_banks(site: Site, target: Structure, means: Means) -> tuple[Structure, tuple[Caveat, ...]]:
    """Only for a turtle that clears. To any other, what is in the way remains so."""
    if not (site.land and means.clear and means.has_tool):
        return target, ()
    land = Land(site)
    shore = shore_of(land)
    props = _props(land, shore)
    held = {cell: (land[cell], KEEPS_UP) for cell in props - shore}
    for cell in shore:
        found, wanted = land[cell], target[cell]
        if is_watertight(found):
            if cell in props or not (makes_a_dam(wanted) and _may_swap(land, cell, shore)):
                held[cell] = found, KEEPS_OUT
        elif not (fluid_in(wanted) or makes_a_dam(wanted)):
            held[cell] = SCAFFOLD, KEEPS_OUT
    held = {
        cell: (block, why)
        for cell, (block, why) in held.items()
        if not (same_state(target[cell], block) or land[cell] == UNKNOWN or is_precious(block))
    }
    if not held:
        return target, ()
    planned = Land(site.with_land(target))
    drawn = (cell for cell in sorted(held) if not target[cell].is_air)
    lost = [c for cell in drawn for c in take_out(planned, cell, bool) if not target[c].is_air]
    notes: dict[Cell, CellNote] = {c: ("not_placed", target[c].name, RESTS_ON_GAP) for c in lost}
    notes |= {cell: ("other_block", block.name, why) for cell, (block, why) in held.items()}
    blocks = dict.fromkeys(lost, AIR) | {cell: block for cell, (block, _) in held.items()}
    return with_blocks(target, blocks), caveats_of(notes)


def diverted_stream(plan: Plan) -> Cell | None:
    """A cell by the box where water or lava runs, if the plan would change its course outside."""
    site = plan.site
    if not (plan.means.clear and site.land and any(map(is_flowing, site.land.palette))):
        return None
    if not len(stream := Land(site).find(is_flowing, site.box.grown(1))):
        return None
    world = simulate(plan.program(), fuel_level=None).world
    changes = world.changes_outside().items()
    is_diverted = any(is_liquid(now) != is_liquid(world.at_first(cell)) for cell, now in changes)
    return listed(stream)[0] if is_diverted else None


def filling_tour(
    land: Land, cells: Collection[Cell], changes: Changes, legality: Legality
) -> tuple[Land, Tour | None]:
    """Put a block into each of the cells that can be reached: a dam's, or one to be dug again.

    Sources that were dug one by one would run full. Where a bank is to be swapped for the
    target's block, one pose digs and places, which leaves the water no time to run.
    """
    blocks = {c: SCAFFOLD if changes.after[c].is_air else changes.after[c] for c in sorted(cells)}
    places = as_array(c for c, b in blocks.items() if item_for(b) not in changes.means.lacking)
    if not len(places):
        return land, None
    drained, filled = land.copy(), land.copy()
    drained.put(places[land.test(places, is_replaceable)], 0)
    ways = Ways(drained)
    places = places[ways.cost_into(ways.approaches(places)) == 0]
    if not len(places):
        return land, None
    drained = land.copy()
    drained.put(places, 0)
    for cell in listed(places):
        filled[cell] = blocks[cell]
    tour = Draft(drained, filled, legality, changes.means).tour()
    return filled, _digging_first(tour, places[~land.test(places, is_replaceable)])


def _digging_first(tour: Tour, banks: np.ndarray) -> Tour:
    task, calls, cells = tour.task, dict(tour.calls), set(listed(banks))
    if not cells:
        return tour
    for piece, material in enumerate(task.pieces["material"]):
        if task.cell_of(piece) in cells:
            item = tour.materials[material]
            calls[piece] = (item, TURTLE[Op.CLEAR]), (item, TURTLE[Op.PLACE])
    barred = np.concatenate([task.barred, banks - task.corner])
    slots = task.slots and task.slots - _SLOTS_FOR_SPOIL
    return tour._replace(task=task._replace(barred=barred, slots=slots), calls=calls)


def _may_swap(land: Land, cell: Cell, shore: set[Cell]) -> bool:
    """Between two sources a third arises at once, and lava is not to be risked."""
    around = neighbours(cell)
    liquids = [land[near] for near in around[:DOWN] if fluid_in(land[near])]
    is_in_reach = any(land.site.box.covers(near) and near not in shore for near in around)
    is_lava = any(block.name == "minecraft:lava" for block in liquids)
    return is_in_reach and not is_lava and sum(map(holds_water, liquids)) < 2


def _falls(block: Block) -> bool:
    return family_of(block).need is Need.FALLS


def hanging_sand(land: Land, reach: int = 1) -> list[Cell]:
    """In the box or so near it. The game leaves it over caves, until a block by it changes."""
    sand = listed(land.find(_falls, land.site.box.grown(reach)))
    return [cell for cell in sand if is_replaceable(land.guess(neighbour(cell, DOWN)))]


def _sand_outside(land: Land) -> list[Cell]:
    sand = land.find(_falls, land.site.box.grown(1))
    return listed(sand[~within(sand, land.site.box)])


def _props(land: Land, shore: set[Cell]) -> set[Cell]:
    """The blocks under sand that stays, and those beside sand that hangs."""
    box, outside = land.site.box, _sand_outside(land)
    waiting = [near for cell in {*hanging_sand(land)} & {*outside} for near in neighbours(cell)]
    waiting += [neighbour(cell, DOWN) for cell in (*outside, *shore) if _falls(land[cell])]
    props = set()
    while waiting:
        cell = waiting.pop()
        if box.covers(cell) and cell not in props and not is_replaceable(land[cell]):
            props.add(cell)
            waiting += [neighbour(cell, DOWN)] * _falls(land[cell])
    return props
