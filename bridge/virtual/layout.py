"""A site made ready as a player would: room for the turtles, and the storage set in."""

import math
from dataclasses import replace

import numpy as np

from bridge.virtual.container import stacks_of
from bridge.virtual.setup import Setup
from bridge.virtual.world.directions import COMPASS, RIGHT, beside, turned_block
from bridge.virtual.world.kinds import MODEM, slot_count
from bridge.virtual.world.level import GRASS, Level
from turtlegp.errors import InputError
from turtlegp.site.bounds import Bounds
from turtlegp.site.location import Location
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Cell, Structure

STORAGES = ("single", "double", "chests", "network")
SPARE_SLOTS = 18  # all that a turtle can put back, and two to sort in
_NETHER = "minecraft:the_nether"
_SUPERFLAT = -60  # the height of the lowest air in the game's flat world
_CHEST = Block.of("chest", facing="east", type="single", waterlogged="false")
_MODEM = Block.of(MODEM, modem="false", peripheral="true")
_BEDROCK = Block.of("bedrock")


class Layout:
    def __init__(self, setup: Setup) -> None:
        site = setup.site or Site(setup.size)
        if site.size != setup.size:
            raise ValueError(f"the site's size is {site.size}, not {setup.size}")
        site = _known(site)
        self.site = site.with_standing(setup.standing) if setup.standing else site
        origin = (1000, _SUPERFLAT - min(site.home.y, 0), -2000)
        self.location = site.location or Location(origin, COMPASS.index(setup.facing))
        is_nether = self.location.dimension == _NETHER
        self.heights = range(256) if is_nether else range(-64, 320)
        self.storage: list[Cell] = []  # a cell of each container
        self._fittings = {home.cell: AIR for home in site.homes}
        self._fit_storage(setup)
        land, (_, floor, _) = self.site.land, self.site.corner
        top = max(y for _, y, _ in (*self._fittings, *site.storage))
        # From this height up there is only air.
        self._sky = self.location.origin[1] + max(top + 1, floor + land.size[1] if land else top)
        self.level = Level(self._land, is_nether)

    def _land(self, real: Cell) -> Block:
        if real[1] >= self._sky:
            return AIR
        cell = self.location.to_site(real)
        block = self._fittings.get(cell) or self.site[cell]
        if real[1] <= self.heights[0]:
            return _BEDROCK
        if block.name == GRASS.name and not block.properties:
            return GRASS
        return turned_block(block, self.location.turns) if block.properties else block

    def _fit_storage(self, setup: Setup) -> None:
        site = self.site
        if setup.storage not in (None, *STORAGES):
            raise InputError(f"{setup.storage!r} is no storage; use {', '.join(STORAGES)}.")
        if setup.chest is None:
            self._fittings |= dict.fromkeys(site.storage, AIR)
            return
        cells = list(site.storage)
        if setup.storage == "chests" and len(cells) == 1:
            cells += [beside(site.home.cell, "down"), beside(site.home.cell, "north")]
        for cell in cells:
            if setup.storage in ("double", "chests"):
                self._fit_double_chest(cell, "west")
            elif setup.storage or not slot_count(site[cell]):
                self._fit(cell, _CHEST)
        self.storage = cells
        if setup.storage == "network":
            slots = len(stacks_of(setup.chest.items())) + SPARE_SLOTS - 27
            self._fit_network(max(math.ceil(slots / 54), 2))

    def _fit_network(self, chests: int) -> None:
        """Modems are sunk in a row from under home backwards, each with a chest beside it."""
        side = "south" if beside(self.site.home.cell, "north") in self._fittings else "north"
        x, y, z = beside(self.site.home.cell, "down")
        for cell in (*(home.cell for home in self.site.homes), *self.storage):
            self._fit(beside(cell, "down"), _MODEM)
        for back in range(chests):
            self._fit((x - back, y, z), _MODEM)
            self.storage.append(beside((x - back, y, z), side))
            self._fit_double_chest(self.storage[-1], side)

    def _fit_double_chest(self, cell: Cell, towards: str) -> None:
        if cell not in self._fittings:
            facing = RIGHT[towards]
            self._fit(cell, _CHEST.with_properties(facing=facing, type="right"))
            self._fit(beside(cell, towards), _CHEST.with_properties(facing=facing, type="left"))

    def _fit(self, cell: Cell, block: Block) -> None:
        if self.site.box.covers(cell) or self._fittings.setdefault(cell, block) != block:
            raise InputError("That storage does not fit beside the build; use a single chest.")


def _known(site: Site) -> Site:
    """With flat ground wherever nobody has looked."""
    land = site.land
    if land is None or UNKNOWN not in land.palette:
        return site
    flat = replace(site, land=None).cut(Bounds.of_size(land.size, site.corner))
    is_unknown = land.cells == land.palette.index(UNKNOWN)
    cells = np.where(is_unknown, flat.cells.astype(np.uint32) + len(land.palette), land.cells)
    return replace(site, land=Structure.from_indices(cells, (*land.palette, *flat.palette)))
