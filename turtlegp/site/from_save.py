"""A site from the player's save: find home in it, read the land, and read the box back."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from turtlegp.errors import InputError
from turtlegp.game.families import Need, family_of
from turtlegp.game.fluids import fluid_in
from turtlegp.game.geometry import HEADING_NAMES, OPPOSITE_FACE, Cell, Pose, neighbour
from turtlegp.game.traits import DOWN, UP
from turtlegp.site.bounds import Bounds, shifted
from turtlegp.site.foundations import DEEPEST
from turtlegp.site.location import Location
from turtlegp.site.site import MAX_TURTLES, SUPPLY_CHEST, UNKNOWN, Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.saves import Save, SavedStorage, SavedTurtle, find_turtles, open_save
from turtlegp.structures.saves.save import HOW_TO_SAVE
from turtlegp.structures.saves.turtles import storage_at, turtle_at
from turtlegp.structures.structure import Structure
from turtlegp.structures.transforms import rotate
from turtlegp.structures.versions import named_as_in

MARGIN = 3  # room to go round a tree or a bank
_BEYOND = 2  # a click reaches two cells past the turtle
_WORLD_EDGE = Block.of("barrier")  # stands for the layers above and below the world
_NUMBER = r"(-?[0-9]{1,8}(?:\.[0-9]*)?)"
_GAP = r"[\s,/]+"
_AT = re.compile(f"{_NUMBER}{_GAP}{_NUMBER}{_GAP}{_NUMBER}(?:{_GAP}([a-z]+))?")
_AT_EXAMPLE = "--at 120,64,-35,north"


@dataclass(frozen=True)
class Home:
    """Where in a save the turtle starts. Cells and headings are the world's."""

    save: Save  # in the right dimension
    pose: Pose
    turtle: SavedTurtle | None  # None if the save has none there
    storage: tuple[SavedStorage, ...]  # next to it: behind, left, right, above, below
    game_version: str | None
    notes: tuple[str, ...]  # what the player has to do before a real turtle starts there


def find_home(
    world: Save | str | Path, at: str | None = None, turtle_id: int | None = None
) -> Home:
    """At X,Y,Z,FACING if that is given; else at the turtle of that id, or at the only one."""
    save = world if isinstance(world, Save) else open_save(world)
    if at is None:
        only = _only_turtle(save, turtle_id)
        save, at = save.in_dimension(only.dimension), only.at
    cell, facing = parse_at(at)
    save.check_generated(cell, cell)
    turtle = turtle_at(save, cell)
    facing = facing or (turtle.facing if turtle else None)
    if facing is None:
        raise InputError(
            f"The save has no turtle at {_shown(cell)}; add its facing: {_AT_EXAMPLE}."
        )
    pose = Pose(*cell, HEADING_NAMES.index(facing))
    behind, left, right = (
        OPPOSITE_FACE[pose.heading],
        (pose.heading - 1) % 4,
        (pose.heading + 1) % 4,
    )
    beside = [neighbour(cell, face) for face in (behind, left, right, UP, DOWN)]
    storage = [storage_at(save, place) for place in beside]
    notes = []
    if turtle is None:
        notes.append(f"The save has no turtle at {_shown(cell)}: put it there, facing {facing}.")
    elif turtle.facing != facing:
        notes.append(f"The turtle faces {turtle.facing} in the save: turn it to face {facing}.")
    if storage[0] is None:
        notes.append(f"The save has no chest behind the turtle: put one at {_shown(beside[0])}.")
    found = tuple(filter(None, storage))
    return Home(save, pose, turtle, found, save.game_version(cell), tuple(notes))


def parse_at(text: str) -> tuple[Cell, str | None]:
    """X,Y,Z,FACING, also with F3's slashes and decimals, or the facing's first letter."""
    if match := _AT.fullmatch(text.strip().lower().replace("\N{MINUS SIGN}", "-")):
        x, y, z = (math.floor(float(number)) for number in match.groups()[:3])
        facing = next((name for name in HEADING_NAMES if match[4] in (name, name[0])), None)
        if facing or not match[4]:
            return (x, y, z), facing
    raise InputError(
        f"{text[:60]!r} is not a place and a facing; write the turtle's block as F3 shows it, "
        f"and north, south, east or west: {_AT_EXAMPLE}."
    )


def _only_turtle(save: Save, turtle_id: int | None) -> SavedTurtle:
    turtles = []
    for turtle in find_turtles(save):
        if turtle_id is not None and turtle.id == turtle_id:
            return turtle
        turtles.append(turtle)
    # A turtle that was saved before it was first switched on has no id there.
    turtles = [turtle for turtle in turtles if turtle_id is None or turtle.id is None]
    if len(turtles) == 1:
        return turtles[0]
    if not turtles:
        which = "no turtle" if turtle_id is None else f"no turtle with id {turtle_id}"
        raise InputError(
            f"Found {which} in {save.folder}; put it down and {HOW_TO_SAVE}, "
            f"or say where it will stand, like {_AT_EXAMPLE}."
        )
    choices = " or ".join(_choice(save, turtle) for turtle in turtles[:4])
    raise InputError(f"{save.folder} has {len(turtles)} turtles; choose one, such as {choices}.")


def _choice(save: Save, turtle: SavedTurtle) -> str:
    flags = f"--at {turtle.at}"
    if turtle.dimension != save.dimension:
        flags = f"--world {save.regions[turtle.dimension].parent} {flags}"
    return f"{flags} ({turtle.label[:32]!r})" if turtle.label else flags


def site_at(home: Home, size: Cell, offset: Cell = (0, 0, 0), turtles: int = 1) -> Site:
    """Home is left empty, and has a chest behind it even if the save has none.

    The land reaches far enough for a row of that many turtles, to either side.
    """
    flat = Site.flat(size, offset)
    location = Location.of_home(flat.home, home.pose, home.save.dimension)
    beside = [location.to_site(storage.cell) for storage in home.storage]
    storage = dict.fromkeys([*flat.storage, *(c for c in beside if not flat.box.covers(c))])
    site = replace(flat, storage=tuple(storage), margin=MARGIN, location=location)

    box = location.bounds_in_world(site.box)
    heights = home.save.heights(home.pose.cell)
    for y in (box.low[1], box.high[1], home.pose.y):
        if y not in heights:
            raise InputError(
                f"The build would reach y {y}, and this world goes from {heights[0]} to "
                f"{heights[-1]}; move it up or down."
            )
    home.save.check_generated(*box)
    more = min(max(turtles, 1), MAX_TURTLES) - 1
    bounds = site.with_row(1 + 2 * more, more).work_area.grown(_BEYOND)
    bounds = Bounds.around([*bounds, (0, -DEEPEST - _BEYOND, 0)])  # for foundations
    land = read_land(home.save, location, bounds, UNKNOWN)

    set_in = {site.home.cell: AIR}
    if site.storage[0] not in beside:
        set_in[site.storage[0]] = SUPPLY_CHEST
    for cell in list(set_in):  # the player who digs that cell out breaks the snow or plant on it
        cell = neighbour(cell, UP)
        while _lies_on_the_ground(land[shifted(cell, bounds.low, -1)]):
            set_in[cell], cell = AIR, neighbour(cell, UP)
    cells, palette = land.cells.astype(np.uint32), [*land.palette, _WORLD_EDGE]
    layers = np.arange(land.size[1]) + location.to_world(bounds.low)[1]
    cells[:, (layers < heights.start) | (layers >= heights.stop)] = len(palette) - 1
    for cell, block in set_in.items():
        cells[shifted(cell, bounds.low, -1)] = len(palette)
        palette.append(block)
    return site.with_land(land.with_cells(cells, palette), bounds.low)


def _lies_on_the_ground(block: Block) -> bool:
    is_plant = family_of(block).need is Need.SOIL and not fluid_in(block)
    return is_plant or block.name == "minecraft:snow"


def site_from_save(
    path: str | Path, size: Cell, at: str | None = None, offset: Cell = (0, 0, 0), turtles: int = 1
) -> Site:
    return site_at(find_home(path, at), size, offset, turtles)


def read_box(world: Save | str | Path, site: Site, target: Structure) -> Structure:
    """What the save has in the box, in the site's frame and with the target's names for blocks."""
    save, location = _placed(world, site)
    return named_as_in(read_land(save, location, site.box), target)


def wait_for_save(world: Save | str | Path, site: Site, ended: float) -> str | None:
    """None if the save shows the site as it was at `ended` or later; else what to tell the player.

    `ended` is in seconds since 1970. Call this before `read_box`, and again until it gives None.
    """
    save, location = _placed(world, site)
    if not save.stale_chunks(*location.bounds_in_world(site.box), ended):
        return None
    return f"The game has not saved the finished build yet: {HOW_TO_SAVE}."


def _placed(world: Save | str | Path, site: Site) -> tuple[Save, Location]:
    if site.location is None:
        raise InputError(f"The build's place in the world is not known; give it: {_AT_EXAMPLE}.")
    save = world if isinstance(world, Save) else open_save(world)
    return save.in_dimension(site.location.dimension), site.location


def read_land(
    save: Save, location: Location, bounds: Bounds, ungenerated: Block | None = None
) -> Structure:
    """Those cells of a site, turned to its frame. `ungenerated` is as in `Save.cut`."""
    return rotate(save.cut(*location.bounds_in_world(bounds), ungenerated), -location.turns)


def _shown(cell: Cell) -> str:
    return ", ".join(map(str, cell))
