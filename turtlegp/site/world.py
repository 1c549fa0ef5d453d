"""A site while it changes: what placing, digging and a passing turtle do to it."""

from collections.abc import Iterable

import numpy as np

from turtlegp.game.families import Need, family_of
from turtlegp.game.game import USUAL, Game
from turtlegp.game.geometry import Cell, Pose, Side, neighbour
from turtlegp.game.placement import place, plain_block
from turtlegp.game.states import same_block
from turtlegp.game.support import is_held, needs_support, stays, surfaces_around
from turtlegp.game.traits import (
    DIRT,
    DOWN,
    TURTLE,
    UP,
    is_replaceable,
    is_trampled,
    neighbour_class,
    other_half,
    smothers,
)
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure


class World:
    """`palette` shows the properties of modded blocks, which their items do not tell.

    What is unknown counts as air.
    """

    def __init__(self, site: Site, palette: Iterable[Block] = (), game: Game = USUAL) -> None:
        self.site = site
        self.game = game
        self._changes: dict[Cell, Block] = {}
        # Of several states, the fullest says most about the block.
        fullest_last = sorted(palette, key=lambda block: len(block.properties))
        self._likes = {block.name: block for block in fullest_last}
        self._plain: dict[str, Block | None] = {}
        self._held_by_turtle: list[Cell] = []
        # The cells right above paths and farmland.
        self._over_paths: set[Cell] = set()
        if land := site.land:
            paths = np.argwhere(np.array([*map(is_trampled, land.palette)])[land.cells])
            self._over_paths = {(x, y + 1, z) for x, y, z in (paths + site.corner).tolist()}

    def block_at(self, cell: Cell) -> Block:
        return self._changes.get(cell) or self._at_first(cell)

    def _at_first(self, cell: Cell) -> Block:
        block = self.site[cell]
        return AIR if block is AIR or block.name == UNKNOWN.name else block

    def is_free(self, cell: Cell) -> bool:
        """Whether a turtle can move there: air, a liquid, or a plant that `dig` must remove."""
        block = self.block_at(cell)
        return block is AIR or is_replaceable(block)

    def place(self, item: str, pose: Pose, side: Side) -> bool:
        cell = pose.reach(side)
        if item not in self._plain:
            self._plain[item] = plain_block(item, self._likes.get(item), self.game)
        if (plain := self._plain[item]) and self.block_at(cell) is AIR:
            self._changes[cell] = plain
            if cell in self._over_paths and smothers(neighbour_class(plain)):
                self._trample(cell)
            return True
        placed = place(
            item, side, pose.heading, cell, self.block_at, self._likes.get(item), self.game
        )
        if placed is None:
            return False
        replaced = {where: self.block_at(where) for where in placed}
        self._changes.update(placed)
        if is_trampled(placed[cell]):
            self._over_paths.add(neighbour(cell, UP))
        for where, block in replaced.items():
            if where in self._over_paths and smothers(neighbour_class(placed[where])):
                self._trample(where)
            if not block.is_air:
                self._settle(self._left_behind(where, block))
        if not stays(placed[cell], cell, self.block_at):
            self._rest_on_turtle(cell, pose.cell)
        return True

    def dig(self, cell: Cell) -> Block | None:
        """Remove a block and return it. What rested on it pops or falls."""
        block = self.block_at(cell)
        if block.is_air:
            return None
        self._changes[cell] = AIR
        self._settle(self._left_behind(cell, block))
        return block

    def turtle_moved(self, cell: Cell) -> None:
        """Trample a path beneath it, and let go of what only it held, such as a carpet."""
        if cell in self._over_paths:
            self._trample(cell)
        if self._held_by_turtle:
            held, self._held_by_turtle = self._held_by_turtle, []
            self._settle(held)

    def to_site(self) -> Site:
        """The site as it is now. Cells that were unknown and have not changed stay so."""
        return self.site.with_blocks(self._changes)

    def to_structure(self) -> Structure:
        box = self.site.box
        first = self.site.cut(box)
        numbers: dict[Block, int] = {}
        inside = {
            cell: numbers.setdefault(block, len(first.palette) + len(numbers))
            for cell, block in self._changes.items()
            if box.covers(cell)
        }
        palette = [*(AIR if block == UNKNOWN else block for block in first.palette), *numbers]
        cells = first.cells if len(palette) <= 1 << 16 else first.cells.astype(np.uint32)
        if inside:
            cells[*np.array(list(inside)).T] = list(inside.values())
        return Structure.from_indices(cells, palette)

    def stray_cells(self) -> list[Cell]:
        """The cells outside the box that hold another block than they did."""
        covers = self.site.box.covers
        return sorted(
            cell
            for cell, block in self._changes.items()
            if not covers(cell) and not block.is_air and block != self._at_first(cell)
        )

    def _trample(self, above: Cell) -> None:
        self._over_paths.remove(above)
        if is_trampled(self.block_at(below := neighbour(above, DOWN))):
            self._changes[below] = DIRT

    def _rest_on_turtle(self, cell: Cell, turtle: Cell) -> None:
        around = surfaces_around(cell, self.block_at)
        around[[neighbour(cell, face) for face in range(6)].index(turtle)] = TURTLE
        if is_held(self.block_at(cell), around):
            self._held_by_turtle.append(cell)
        else:
            self._settle([cell])

    def _left_behind(self, cell: Cell, gone: Block) -> list[Cell]:
        """Remove the other half of a block that is gone; return the cells that may now pop."""
        emptied = [cell]
        face = other_half(gone)
        if face is not None and same_block(gone, self.block_at(partner := neighbour(cell, face))):
            self._changes[partner] = AIR
            emptied.append(partner)
        return [neighbour(where, face) for where in emptied for face in range(6)]

    def _settle(self, cells: list[Cell]) -> None:
        while cells:
            cell = cells.pop()
            block = self.block_at(cell)
            if block is AIR or not needs_support(block) or stays(block, cell, self.block_at):
                continue
            self._changes[cell] = AIR
            cells += self._left_behind(cell, block)
            if family_of(block).need is Need.FALLS:
                while self.is_free(neighbour(cell, DOWN)):
                    cell = neighbour(cell, DOWN)
                self._changes[cell] = block
