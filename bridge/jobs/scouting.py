"""Which cells of unknown land are worth a look, and what is taken for granted of the others.

Land is joined to the ground. So a scout sweeps the lowest layers, and goes higher only next to
what it has found. Leaves that hang in from outside are met later, and cause a new plan.
"""

import numpy as np

from bridge.jobs.knowledge import Knowledge, around
from turtlegp.game.geometry import Cell, Side
from turtlegp.game.placement import place
from turtlegp.language.program import Program
from turtlegp.language.trace import Trace
from turtlegp.site.bounds import Bounds, shifted
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import AIR, COBBLESTONE, Block
from turtlegp.structures.structure import Structure

SWEPT_LAYERS = 3  # a turtle in the middle one sees all three


def has_unknown_cells(site: Site) -> bool:
    box = site.cut(site.box)
    return UNKNOWN in box.palette and bool((box.cells == box.palette.index(UNKNOWN)).any())


def cells_to_scout(knowledge: Knowledge) -> np.ndarray:
    """For each cell of the box."""
    sightings = knowledge.sightings
    land = sightings.land()
    if UNKNOWN not in land.palette:
        return np.zeros(sightings.size, bool)
    wanted = _near(_edge_of_land(knowledge, sightings.site.box), sightings.bounds, SWEPT_LAYERS)[
        sightings.box
    ]
    wanted[:, :SWEPT_LAYERS] = True
    return wanted & (land.cells[sightings.box] == land.palette.index(UNKNOWN))


def presumed_site(knowledge: Knowledge, but_for: np.ndarray | None = None) -> Site:
    """What is unknown is taken for flat land, except beside land outside the box.

    `but_for` marks cells of the box that are to stay unknown.
    """
    sightings = knowledge.sightings
    site, land = sightings.site, sightings.land()
    if UNKNOWN in land.palette:
        stays = _near([*knowledge.land], sightings.bounds, 1)
        stays[sightings.box] = False if but_for is None else but_for
        stays[:, : sightings.box[1].start] = False
        flat = Site(site.size, site.homes, site.storage).cut(sightings.bounds)
        is_presumed = (land.cells == land.palette.index(UNKNOWN)) & ~stays
        cells = np.where(is_presumed, flat.cells.astype(np.uint32) + len(land.palette), land.cells)
        cells[sightings.box][is_presumed[sightings.box]] = 0
        land = Structure.from_indices(cells, (*land.palette, *flat.palette))
    return site.with_land(land, sightings.bounds.low)


def doubtful_cells(knowledge: Knowledge, program: Program, trace: Trace) -> set[Cell]:
    """Unknown cells that would change a placement, were they not as the program presumes.

    Only the ground counts, and cells that land which was seen may reach. Elsewhere a look costs
    more than the rare block that has to be mended.
    """
    sightings = knowledge.sightings
    may_be_land = _near(_edge_of_land(knowledge, sightings.bounds), sightings.bounds, 1)
    may_be_land[:, : sightings.box[1].start] = True

    def is_in_doubt(cell: Cell) -> bool:
        is_unknown = sightings[cell] == UNKNOWN and sightings.bounds.covers(cell)
        return is_unknown and may_be_land[shifted(cell, sightings.bounds.low, -1)]

    changed: dict[Cell, Block] = {}
    doubtful: set[Cell] = set()

    def result(step_item: str, side: Side, heading: int, cell: Cell, other: Cell | None) -> object:
        def block_at(where: Cell) -> Block:
            block = changed.get(where) or program.site[where]
            block = AIR if block == UNKNOWN else block
            return (COBBLESTONE if block.is_air else AIR) if where == other else block

        return place(step_item, side, heading, cell, block_at, program.target[cell], program.game)

    for step in trace:
        if step.item and step.cell and step.op is not None and not step.uses:
            call = step.item, Side(step.op % 3), step.pose.heading, step.cell
            near = [cell for cell in around(step.cell) if cell not in changed]
            unknown = filter(is_in_doubt, near)
            doubtful.update(c for c in unknown if result(*call, c) != result(*call, None))
        changed[step.pose.cell] = AIR  # or the turtle will have been stopped there
        changed.update(step.changes)
    return doubtful


def _edge_of_land(knowledge: Knowledge, bounds: Bounds) -> list[Cell]:
    """The land that may go on into an unknown cell of `bounds`, beside it or above."""
    sightings = knowledge.sightings

    def may_go_on(cell: Cell) -> bool:
        near = (other for other in around(cell) if other[1] >= 0 and bounds.covers(other))
        return any(sightings[other] == UNKNOWN for other in near)

    return [*filter(may_go_on, knowledge.land)]


def _near(cells: list[Cell], bounds: Bounds, above: int) -> np.ndarray:
    """For each cell of `bounds`, whether one of these lies beside it or not far below."""
    near = np.zeros(bounds.size, bool)
    if cells:
        found = np.array(cells) - bounds.low
        for step in np.ndindex(3, above + 2, 3):
            near[*np.clip(found + step - 1, 0, np.array(bounds.size) - 1).T] = True
    return near
