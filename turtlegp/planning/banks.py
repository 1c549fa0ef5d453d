"""Cells of the box that have to hold back what lies outside it: liquids, sand, snow and plants.

Nothing outside may change, so such a cell cannot be emptied. The target is amended to have the
land's own block there, or a dam.
"""

from collections.abc import Collection

import numpy as np

from turtlegp.game.caveat import Caveat, CaveatKind
from turtlegp.game.fluids import fluid_in, holds_water, is_flowing
from turtlegp.game.geometry import Cell, neighbour, neighbours
from turtlegp.game.items import item_for
from turtlegp.game.states import same_state
from turtlegp.game.support import falls, holding_faces, needs_support
from turtlegp.game.traits import DIRT, DOWN, UP, is_liquid, is_precious, is_replaceable, other_half
from turtlegp.language.prediction import simulate
from turtlegp.language.tree import TURTLE, Op
from turtlegp.planning.changes import RESTS_ON_GAP, Changes, may_decay, take_out
from turtlegp.planning.draft import Draft
from turtlegp.planning.legality import SCAFFOLD, Legality
from turtlegp.planning.liquids import is_watertight, makes_a_dam, shore_of
from turtlegp.planning.means import Means
from turtlegp.planning.plan import CellNote, Plan, caveats_of
from turtlegp.planning.records import Tour
from turtlegp.site.land import Land, as_array, listed, within
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.site.ways import Ways
from turtlegp.site.world import is_loss
from turtlegp.structures.block import AIR
from turtlegp.structures.structure import Structure
from turtlegp.structures.transforms import with_blocks

KEEPS_OUT = "it has to be there, to keep out water or lava that lies next to the build"
KEEPS_UP = "the land stays as it is, or sand, snow or a plant next to the build would fall"
_SLOTS_FOR_SPOIL = 4
_MOST_GIVEN_UP = 0.1  # of the build's blocks, to keep snow and plants


def with_banks(site: Site, target: Structure, means: Means) -> tuple[Structure, tuple[Caveat, ...]]:
    """Only for a turtle that clears. To any other, what is in the way remains so."""
    if not (site.land and means.clear and means.has_tool):
        return target, ()
    land = Land(site)
    shore = shore_of(land)
    holders = _holders(land, shore, target)
    held = {cell: (land[cell], KEEPS_UP) for cell in holders - shore}
    for cell in shore:
        found, wanted = land[cell], target[cell]
        if is_watertight(found):
            if cell in holders or not (makes_a_dam(wanted) and _may_swap(land, cell, shore)):
                held[cell] = found, KEEPS_OUT
        elif found.is_air and wanted.is_air and _is_passed_by(land, cell):
            continue  # a dam would only wake the stream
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
    for cell, (block, why) in held.items():
        kind: CaveatKind = "not_placed" if block.is_air else "other_block"
        notes[cell] = kind, (target[cell] if block.is_air else block).name, why
    blocks = dict.fromkeys(lost, AIR) | {cell: block for cell, (block, _) in held.items()}
    return with_blocks(target, blocks), caveats_of(notes)


def disturbance(plan: Plan) -> Cell | None:
    """A stream or an unsettled block, by way of which the plan would change the land outside."""
    site = plan.site
    has_streams = plan.means.clear and site.land and any(map(is_flowing, site.land.palette))
    streams = listed(Land(site).find(is_flowing, site.box.grown(1))) if has_streams else []
    if not (streams or site.unsettled):
        return None
    world = simulate(plan.program(), fuel_level=None).world
    homes = {home.cell for home in site.homes}  # a lake closes over one
    changes = [(world.at_first(c), b) for c, b in world.changes_outside().items() if c not in homes]
    has_landed = any(falls(now) and not falls(before) for before, now in changes)
    has_run = any(is_liquid(before) != is_liquid(now) for before, now in changes)

    def does_harm(cell: Cell) -> bool:
        if is_liquid(site[cell]):
            return has_run
        return has_landed if site.box.covers(cell) else is_loss(site[cell], world.block_at(cell))

    causes = filter(does_harm, (*world.woken, *streams))
    return min(causes, key=lambda cell: is_liquid(site[cell]), default=None)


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


def _is_passed_by(land: Land, cell: Cell) -> bool:
    """Whether all the liquid beside it is a current that the save shows going another way."""
    wet = (near for near in neighbours(cell)[:DOWN] if fluid_in(land[near]))
    return all(near in land.site.unsettled and is_flowing(land[near]) for near in wet)


def _may_swap(land: Land, cell: Cell, shore: set[Cell]) -> bool:
    """Between two sources a third arises at once, and lava is not to be risked."""
    around = neighbours(cell)
    liquids = [land[near] for near in around[:DOWN] if fluid_in(land[near])]
    is_in_reach = any(land.site.box.covers(near) and near not in shore for near in around)
    is_lava = any(block.name == "minecraft:lava" for block in liquids)
    return is_in_reach and not is_lava and sum(map(holds_water, liquids)) < 2


def _holders(land: Land, shore: set[Cell], target: Structure) -> set[Cell]:
    """The cells of the box that hold something outside, and those beside what hangs there.

    A floor is not given up for the snow on it, and leaves would decay in any case.
    """
    box = land.site.box
    near = land.find(lambda b: needs_support(b) or other_half(b) is not None, box.grown(1))
    outside = [cell for cell in listed(near[~within(near, box)]) if is_loss(land[cell], AIR)]
    sand = [cell for cell in (*outside, *shore) if falls(land[cell])]
    needed = _with_holds(land, _by_what_hangs(land), sand)
    wanted = _with_holds(land, [], outside)
    if sum(not target[cell].is_air for cell in wanted) > _MOST_GIVEN_UP * target.block_count:
        return needed
    return needed | wanted


def _by_what_hangs(land: Land) -> list[Cell]:
    """The cells whose change would wake it. Dirt that is bared grows grass, which is one."""
    site = land.site
    loose = {c for c in site.unsettled if not (site.box.covers(c) or is_liquid(land[c]))}
    dear = {cell for cell in loose if is_loss(land[cell], AIR)}
    dear |= {near for cell in dear for near in neighbours(cell) if near in loose}
    beside = [near for cell in sorted(dear) for near in neighbours(cell)]
    return beside + [neighbour(cell, UP) for cell in beside if land[cell] == DIRT]


def _with_holds(land: Land, kept: list[Cell], held: list[Cell]) -> set[Cell]:
    """Of the box: `kept`, and all that those cells and `held` rest on."""

    def holds_of(cell: Cell) -> list[Cell]:
        block = land[cell]
        faces = [*(holding_faces(block) if needs_support(block) else ()), other_half(block)]
        holds = (neighbour(cell, face) for face in faces if face is not None)
        return [c for c in holds if not (land[c].is_air or may_decay(land[c]))]

    waiting, cells = [*kept, *(c for cell in held for c in holds_of(cell))], set()
    while waiting:
        cell = waiting.pop()
        if land.site.box.covers(cell) and cell not in cells and not is_liquid(land[cell]):
            cells.add(cell)
            waiting += holds_of(cell)
    return cells
