"""A site while it changes: what placing, digging and a passing turtle do to it."""

from collections.abc import Iterable, Mapping
from itertools import chain, compress

import numpy as np

from turtlegp.game.families import Rule, family_of, remembered
from turtlegp.game.fluids import LAVA, WATER, Flow, fluid_in, holds_water, is_flowing
from turtlegp.game.game import USUAL, Game
from turtlegp.game.geometry import OPPOSITE_FACE, Cell, Pose, Side, neighbour, neighbours
from turtlegp.game.ground import flat_ground
from turtlegp.game.joins import answers_to_placing, chest_partner
from turtlegp.game.placement import place, plain_block
from turtlegp.game.states import same_block
from turtlegp.game.support import falls, holding_faces, is_held, needs_support, surfaces_around
from turtlegp.game.traits import (
    DIRT,
    DOWN,
    GRASSES,
    TURTLE,
    TURTLE_BLOCK,
    UP,
    Body,
    is_liquid,
    is_replaceable,
    is_trampled,
    neighbour_class,
    other_half,
    smothers,
)
from turtlegp.game.uses import use
from turtlegp.site.land import within
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

_CACTUS = "minecraft:cactus"


class World:
    """`palette` shows the properties of modded blocks, which their items do not tell.

    What is unknown counts as air in the box, and as flat ground outside it.
    """

    def __init__(self, site: Site, palette: Iterable[Block] = (), game: Game = USUAL) -> None:
        self.site = site
        self.game = game
        # While it is a list, each change adds its cell and what that held.
        self.log: list[tuple[Cell, Block]] | None = None
        self.other_turtles: set[Cell] = set()  # where they stand, beside the one that acts
        self.flows = 0  # how often liquid or falling sand has changed a cell
        self.flow_ticks = 0  # that the game would take over all that
        self._changes: dict[Cell, Block] = {}
        # Of several states, the fullest says most about the block.
        fullest_last = sorted(palette, key=lambda block: len(block.properties))
        self._likes = {block.name: block for block in fullest_last}
        self._plain: dict[str, Block | None] = {}
        self._turtle: Cell | None = None
        self._held_by_turtle: list[Cell] = []
        self._disturbed: list[Cell] = []  # since liquids last ran
        self.woken: dict[Cell, None] = {}  # the site's unsettled cells that were, in that order
        self._wakes = {near for cell in site.unsettled for near in neighbours(cell)}
        self._waking: list[Cell] = []
        # From this height on, the site holds nothing.
        top = site.corner[1] + site.land.size[1] if site.land else site.home.y
        self._open_sky = max(top, site.home.y, *(y + 1 for _, y, _ in site.storage))
        # These three spare most steps a look at their neighbours.
        present = site.land.palette if site.land else ()
        self._has_liquid = any(map(fluid_in, present))
        self._has_cactus = any(block.name == _CACTUS for block in (*present, *fullest_last))
        self._over_paths: set[Cell] = set()
        if land := site.land:
            paths = np.argwhere(np.array([*map(is_trampled, land.palette)])[land.cells])
            self._over_paths = {(x, y + 1, z) for x, y, z in (paths + site.corner).tolist()}

    def block_at(self, cell: Cell) -> Block:
        return self._changes.get(cell) or (
            AIR if cell[1] >= self._open_sky else self.at_first(cell)
        )

    def seen_at(self, cell: Cell) -> Block:
        """What a turtle finds there, which may be another turtle."""
        return TURTLE_BLOCK if cell in self.other_turtles else self.block_at(cell)

    def at_first(self, cell: Cell) -> Block:
        block = self.site[cell]
        if block is AIR or block.name != UNKNOWN.name:
            return block
        return AIR if self.site.box.covers(cell) else flat_ground(cell, self.site.home.y)

    def is_free(self, cell: Cell) -> bool:
        """Whether a turtle can move there: air, a liquid, or a plant that `dig` must remove."""
        block = self.block_at(cell)
        return (block is AIR or is_replaceable(block)) and cell not in self.other_turtles

    def is_untouched(self, cell: Cell) -> bool:
        return cell not in self._changes

    def plain_block(self, item: str) -> Block | None:
        """The block that the item gives whatever is around, if there is one such."""
        if item not in self._plain:
            self._plain[item] = plain_block(item, self._likes.get(item), self.game)
        return self._plain[item]

    def placing(self, item: str, pose: Pose, side: Side) -> dict[Cell, Block] | None:
        """What `place` would add."""
        like, seen_at = self._likes.get(item), self.seen_at if self.other_turtles else self.block_at
        return place(item, side, pose.heading, pose.reach(side), seen_at, like, self.game)

    def using(self, item: str, pose: Pose, side: Side) -> dict[Cell, Block] | None:
        """What `use` would change at once."""
        return use(item, side, pose.heading, pose.reach(side), self.seen_at, self.game)

    def place(self, item: str, pose: Pose, side: Side) -> bool:
        cell = pose.reach(side)
        is_simple = not (self._has_liquid or self._has_cactus or cell in self._over_paths)
        is_simple = is_simple and cell not in self._wakes
        is_simple = is_simple and self.block_at(cell) is AIR and cell not in self.other_turtles
        if is_simple and (plain := self.plain_block(item)):
            self._changes[cell] = plain
            if self.log is not None:
                self.log.append((cell, AIR))
            return True
        if (placed := self.placing(item, pose, side)) is None:
            return False
        self._turtle = pose.cell
        if is_simple and _stands_alone(placed[cell]):
            self._set(cell, placed[cell])
            return True
        self._apply(placed)
        for where, block in answers_to_placing(cell, self.block_at).items():
            self._set(where, block)
        self._settle([cell])
        return True

    def use(self, item: str, pose: Pose, side: Side) -> bool:
        if (changes := self.using(item, pose, side)) is None:
            return False
        self._turtle = pose.cell
        self._apply(changes)
        self._settle([])
        return True

    def dig(self, cell: Cell, turtle: Cell | None = None) -> Block | None:
        """Remove a block and return it. What rested on it pops or falls, and liquids run in."""
        block = self.block_at(cell)
        if block.is_air:
            return None
        self._turtle = turtle
        self._settle(self._remove(cell))
        return block

    def turtle_moved(self, cell: Cell) -> None:
        """It destroys plants and lava, tramples paths, and lets go of what only it held."""
        self._turtle = cell
        block = self.block_at(cell)
        # Water stays, and what flowed there flows back.
        if block is not AIR and (block == LAVA or not is_liquid(block)):
            self._settle(self._remove(cell))
        if cell in self._over_paths:
            self._trample(cell)
        if cell in self._wakes:
            self._wake_beside(cell)
        if self._held_by_turtle or self._has_cactus or self._waking:
            held, self._held_by_turtle = self._held_by_turtle, []
            self._settle(held + self._cacti_beside(cell))

    def undo(self) -> None:
        """Take back the changes in the log."""
        while self.log:
            cell, block = self.log.pop()
            self._changes[cell] = block

    def to_site(self) -> Site:
        """The site as it is now. Cells that were unknown and have not changed stay so."""
        return self.site.with_blocks(self._changes)

    def to_structure(self) -> Structure:
        first, changed = self.site.cut(self.site.box), self._changed()
        inside = within(changed, self.site.box)
        numbers: dict[Block, int] = {}
        blocks = compress(self._changes.values(), inside.tolist())
        indices = [numbers.setdefault(block, len(numbers)) for block in blocks]
        palette = [*(AIR if block == UNKNOWN else block for block in first.palette), *numbers]
        cells = first.cells if len(palette) <= 1 << 16 else first.cells.astype(np.uint32)
        cells[*changed[inside].T] = np.add(indices, len(first.palette))
        return Structure.from_indices(cells, palette)

    def changed_cells(self) -> Iterable[Cell]:
        return self._changes.keys()

    def changes_outside(self) -> dict[Cell, Block]:
        """What the cells outside the box that have changed hold now."""
        outside = compress(self._changes.items(), ~within(self._changed(), self.site.box))
        return {cell: block for cell, block in outside if block != self.at_first(cell)}

    def stray_cells(self) -> list[Cell]:
        """The cells outside the box that hold a new block. Grass grows back on dirt."""
        return sorted(
            cell
            for cell, block in self.changes_outside().items()
            if not block.is_air
            and not same_block(block, first := self.at_first(cell))
            and not (is_flowing(block) and is_liquid(first))
        )

    def _changed(self) -> np.ndarray:
        return np.fromiter(chain.from_iterable(self._changes), np.int64).reshape(-1, 3)

    def _set(self, cell: Cell, block: Block) -> None:
        if self.log is not None:
            self.log.append((cell, self.block_at(cell)))
        self._changes[cell] = block
        self._has_liquid = self._has_liquid or fluid_in(block) is not None
        if self._has_liquid:
            self._disturbed.append(cell)
        if cell in self._wakes:
            self._wake_beside(cell)

    def _wake_beside(self, cell: Cell) -> None:
        for near in neighbours(cell):
            if near in self.site.unsettled and near not in self.woken:
                self.woken[near] = None
                self._waking.append(near)

    def _apply(self, changes: Mapping[Cell, Block]) -> None:
        loose = []
        for cell, block in changes.items():
            before = self.block_at(cell)
            if neighbour_class(before).body is Body.REPLACEABLE and before.name != block.name:
                loose += self._remove(cell)
            self._set(cell, block)
            if is_trampled(block):
                self._over_paths.add(neighbour(cell, UP))
            if cell in self._over_paths and smothers(neighbour_class(block)):
                self._trample(cell)
            loose += self._cacti_beside(cell)
        self._drop(loose)

    def _cacti_beside(self, cell: Cell) -> list[Cell]:
        sides = (neighbour(cell, face) for face in range(UP) if self._has_cactus)
        return [side for side in sides if self.block_at(side).name == _CACTUS]

    def _trample(self, above: Cell) -> None:
        if is_trampled(self.block_at(below := neighbour(above, DOWN))):
            self._set(below, DIRT)

    def _wash(self, cell: Cell, block: Block) -> None:
        before = self.block_at(cell)
        if not (before.is_air or is_liquid(before) or before.name == block.name):
            self._drop(self._remove(cell))
        self._set(cell, block)
        self.flows += 1
        self._disturbed.pop()  # the flow knows of its own changes

    def _remove(self, cell: Cell) -> list[Cell]:
        """Remove a block with its other half; return the cells that may have rested on them."""
        gone = self.block_at(cell)
        emptied = [cell]
        face = other_half(gone)
        if face is not None and same_block(gone, self.block_at(partner := neighbour(cell, face))):
            emptied.append(partner)
        for where in emptied:
            self._set(where, WATER if holds_water(self.block_at(where)) else AIR)
        if (chest := chest_partner(gone, cell)) and self.block_at(chest).name == gone.name:
            self._set(chest, self.block_at(chest).with_properties(type="single"))
        return [
            neighbour(where, face)
            for where in emptied
            for face in range(6)
            if _may_rest_on(self.block_at(neighbour(where, face)), OPPOSITE_FACE[face])
        ]

    def _settle(self, loose: list[Cell]) -> None:
        self._drop(loose)
        while self._disturbed or self._waking:
            woken, self._waking = self._waking, []
            self._disturbed += (cell for cell in woken if is_liquid(self.block_at(cell)))
            self._drop(woken)
            disturbed, self._disturbed = self._disturbed, []
            self.flow_ticks += Flow(self.block_at, self._wash).run(disturbed)

    def _drop(self, cells: list[Cell]) -> None:
        """Those of the blocks that nothing holds pop or fall."""
        while cells:
            block = self.block_at(cell := cells.pop())
            if not needs_support(block):
                continue
            around = surfaces_around(cell, self.block_at)
            is_self_held = is_held(block, around)
            around = [
                TURTLE if self._has_turtle(neighbour(cell, face)) else surface
                for face, surface in enumerate(around)
            ]
            if not is_held(block, around):
                cells += self._remove(cell)
                if falls(block):
                    self._land(block, cell)
            elif not is_self_held:
                self._held_by_turtle.append(cell)

    def _has_turtle(self, cell: Cell) -> bool:
        return cell == self._turtle or cell in self.other_turtles

    def _land(self, block: Block, cell: Cell) -> None:
        """Sand breaks on what does not fill its cell to the top, such as a torch or a slab."""
        self.flows += 1
        while not self._has_turtle(below := neighbour(cell, DOWN)) and self.is_free(below):
            cell = below
        floor = self.block_at(below)
        if self._has_turtle(below):
            self._held_by_turtle.append(cell)
        elif neighbour_class(floor).body is Body.SLIGHT or floor.get("type") == "bottom":
            return
        self._set(cell, block)


def is_loss(before: Block, now: Block) -> bool:
    """Whether a block outside the box has fallen, broken or washed away. Grass grows back."""
    is_gone = before.name != now.name and (is_replaceable(now) or is_replaceable(before))
    return is_gone and not (before.is_air or is_liquid(before) or before.name.endswith(GRASSES))


@remembered
def _stands_alone(block: Block) -> bool:
    """Whether placing it in dry air changes no other cell, then or later."""
    return family_of(block).rule in (Rule.PILLAR, Rule.STAIRS, Rule.SLAB) and not fluid_in(block)


def _may_rest_on(block: Block, face: int) -> bool:
    leans = family_of(block).rule in (Rule.VINE, Rule.SCAFFOLDING)
    return needs_support(block) and (leans or face in holding_faces(block))
