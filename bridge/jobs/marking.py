"""Marks at the corners of a build, so that a player sees where it will stand."""

from collections import Counter

from bridge.jobs.pilot import Pilot
from bridge.protocol.messages import Stock
from turtlegp.errors import InputError
from turtlegp.game.geometry import Cell
from turtlegp.game.items import block_of, drop_of
from turtlegp.game.traits import is_plain, is_precious, is_replaceable
from turtlegp.language.program import Program, Supply
from turtlegp.language.tree import Sequence
from turtlegp.planning.plan import Plan
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, COBBLESTONE
from turtlegp.structures.catalogue import vanilla_blocks
from turtlegp.structures.structure import Structure

_CORNERS = 4


def marking_program(site: Site, stock: Stock) -> Program:
    """Of no steps. Its material is that of the marks: a plain block that comes back when dug."""
    if not stock.has_tool:
        raise InputError("The turtle has to dig its marks up again; equip it with a pickaxe.")
    sources: dict[Supply, dict[str, int]] = {"manual": stock.inventory, "chest": stock.chest or {}}
    for supply, items in sources.items():
        for item, count in Counter(items).most_common():
            block = block_of(item)
            is_cube = item in vanilla_blocks() and is_plain(block) and not is_precious(block)
            if count >= _CORNERS and is_cube and drop_of(block) == item:
                empty = Structure.from_blocks(site.size, {})
                return Program(Sequence(()), empty, (item,), supply=supply, name="marks", site=site)
    raise InputError(
        f"The turtle has nothing to mark with; give it {_CORNERS} {COBBLESTONE.name}, "
        "or of another plain block."
    )


async def set_marks(pilot: Pilot) -> None:
    """Or take them away, as the job's record says. The land stays as it is."""
    await pilot.work_off(lambda: _plan(pilot))
    await pilot.go_home()


def _plan(pilot: Pilot) -> Plan | None:
    job, site = pilot.job, pilot.site()
    sightings = job.knowledge.sightings
    standing = sightings.structure()
    length, height, width = site.size
    columns = [[(x, y, z) for y in range(height)] for x in {0, length - 1} for z in {0, width - 1}]
    own = [cell for column in columns for cell in column if sightings.is_own(cell)]

    def is_free(cell: Cell) -> bool:
        return cell in own or standing[cell].is_air or is_replaceable(standing[cell])

    changes = dict.fromkeys(own, AIR)
    for column in columns if job.record.marked else ():
        if cell := next(filter(is_free, column), None):
            changes[cell] = block_of(job.program.materials[0])
    target = site.with_standing(standing).with_blocks(changes).cut(site.box)
    plan = pilot.planner.build(site, target, pilot.means(own=frozenset(own)))
    return None if plan.is_empty else plan
