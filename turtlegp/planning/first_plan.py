"""A player's first plan for a site, which refuses what the player has not allowed."""

from dataclasses import replace

from turtlegp.errors import InputError
from turtlegp.game.buildable import buildable
from turtlegp.game.caveat import Caveat
from turtlegp.game.game import Game
from turtlegp.game.geometry import Cell
from turtlegp.game.ground import flat_ground
from turtlegp.game.traits import is_liquid, is_precious
from turtlegp.planning.banks import disturbance
from turtlegp.planning.changes import NEEDS_CLEAR, WALLED_OFF, is_banner
from turtlegp.planning.legality import SCAFFOLD
from turtlegp.planning.means import Means
from turtlegp.planning.plan import Plan
from turtlegp.planning.planner import Planner
from turtlegp.planning.swarm.rows import rows_for
from turtlegp.site.bounds import shifted
from turtlegp.site.land import Land, listed
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.site.unsettled import with_unsettled
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

_KINDS_NAMED = 4
_RUNS_OUT = (
    "The {} at {} is not held in, and the work would turn it onto other land; "
    "wall it in or stop it at its source, or build elsewhere."
)
_COMES_DOWN = (
    "The {} at {} has no hold, and the work would bring it down outside the box; "
    "take it away or put a block under it, or build elsewhere."
)


def target_for(drawn: Structure, site: Site, game: Game) -> tuple[Structure, tuple[Caveat, ...]]:
    """What a turtle can make of a schematic on this land."""
    site.check_size(drawn.size)

    def land(cell: Cell) -> Block:
        return flat_ground(cell, site.home.y) if (block := site[cell]) == UNKNOWN else block

    is_nether = bool(site.location and site.location.dimension == "minecraft:the_nether")
    target, caveats = buildable(drawn, land, game, is_nether)
    if not target.block_count:
        why = f" ({caveats[0].block}: {caveats[0].reason})" if caveats else ""
        raise InputError(
            f"There is no block that a turtle can place{why}; choose another file, or skip less."
        )
    return target, caveats


def first_plan(site: Site, target: Structure, means: Means, game: Game, turtles: int = 1) -> Plan:
    planner, means = Planner(game), replace(means, own=own_cells(site, target))
    first, *others = rows_for(with_unsettled(site), turtles)
    plan = planner.build(first, target, means)
    if plan.caveats:
        plan = min(
            [plan, *(planner.build(row, target, means) for row in others)], key=Plan.cells_listed
        )
    if in_the_way := [caveat for caveat in plan.caveats if caveat.reason == NEEDS_CLEAR]:
        raise InputError(
            f"In the way of the build: {_summary(in_the_way, site)}; "
            "remove that, or add --clear to let the turtle dig it."
        )
    walled_off = [caveat for caveat in plan.caveats if caveat.reason == WALLED_OFF]
    if walled_off and plan.is_empty:
        raise InputError(
            f"The turtle is walled in, and cannot get to {_summary(walled_off, site)}; "
            "open a way from where it stands."
        )
    if cell := disturbance(plan):
        words = _RUNS_OUT if is_liquid(site[cell]) else _COMES_DOWN
        name = site[cell].name.removeprefix("minecraft:")
        raise InputError(words.format(name, _place_of(cell, site)))
    if not plan.target.block_count:
        raise InputError("A turtle can place none of these blocks there; choose another file.")
    return plan


def own_cells(site: Site, target: Structure) -> frozenset[Cell]:
    """In a half-built structure, the build's materials are its own. In a world they may not be."""
    if site.location or not site.land:
        return frozenset()
    names = {SCAFFOLD.name, *(block.name for block in target.palette)}
    kinds = {
        b for b in site.land.palette if b.name in names and (is_banner(b) or not is_precious(b))
    }
    cells = Land(site).find(kinds.__contains__, site.box)
    patterned = {shifted(c, site.corner) for c in site.land.contents if is_banner(site.land[c])}
    # A build that is sunk into the ground does not own the ground.
    return frozenset(listed(cells[cells[:, 1] >= site.home.y])) - patterned


def _summary(caveats: list[Caveat], site: Site) -> str:
    caveats = sorted(caveats, key=lambda caveat: -len(caveat.cells))
    parts = [f"{len(c.cells):,} {c.block.removeprefix('minecraft:')}" for c in caveats]
    if rest := sum(len(caveat.cells) for caveat in caveats[_KINDS_NAMED:]):
        parts[_KINDS_NAMED:] = [f"{rest:,} other blocks"]
    where = _place_of(caveats[0].cells[0], site)
    is_single = len(caveats) == len(caveats[0].cells) == 1
    return f"{parts[0]} at {where}" if is_single else f"{', '.join(parts)} (one is at {where})"


def _place_of(cell: Cell, site: Site) -> str:
    """In a world, as F3 shows it."""
    x, y, z = site.location.to_world(cell) if site.location else cell
    return f"{x} {y} {z}" if site.location else f"{x}, {y}, {z}"
