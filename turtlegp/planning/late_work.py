"""What is done after the blocks round it stand: liquids, farmland, cacti and tangled rails."""

import itertools
from collections.abc import Callable, Collection

import numpy as np

from turtlegp.game.flooding import FIRES, is_flooded_first, needs_water
from turtlegp.game.fluids import LAVA, WATER, fluid_in, is_flowing
from turtlegp.game.geometry import Cell, Side, neighbour
from turtlegp.game.items import HOE, WATER_BUCKET, Stroke, recipe_of
from turtlegp.game.rails import is_rail
from turtlegp.game.states import same_state, without
from turtlegp.game.traits import DIRT, DOWN, UP, is_liquid, is_replaceable
from turtlegp.game.uses import FLOATS
from turtlegp.planning.changes import take_out
from turtlegp.planning.finisher import DIG, Finisher
from turtlegp.planning.tracks import lay, tangled_rails
from turtlegp.site.land import Land, listed
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

FARMLAND, CACTUS = Block.of("farmland"), Block.of("cactus")
_VESSEL = Block.of("cobblestone_slab")  # waterlogged and dug, it leaves a source anywhere


def cells_with(target: Structure, test: Callable[[Block], object]) -> list[Cell]:
    passes = np.array([bool(test(block)) for block in target.palette])
    return listed(np.argwhere(passes[target.cells])) if passes.any() else []


class LateWork:
    """The cells of a target that no ordinary tour can finish."""

    def __init__(self, target: Structure) -> None:
        self.target = target
        self._rails = tangled_rails(target, cells_with(target, is_rail))
        self.fields = set(cells_with(target, lambda block: block.name == FARMLAND.name))
        self.currents = cells_with(target, is_flowing)
        self.sources = set(cells_with(target, is_flooded_first))
        # These are absent until their turn.
        self.planted = {*self._rails, *cells_with(target, _is_planted_late)}
        self.planted |= {top for c in self.fields if not target[top := neighbour(c, UP)].is_air}
        self.planted -= {cell for cell in self.planted if is_liquid(target[cell])}
        self.planted |= _resting_on(self.planted, target)
        self.cells = self.fields | self.sources | self.planted

    def until_then(self, cell: Cell, present: Block) -> Block:
        """What the ordinary tours should leave in one of the cells, which holds `present` now."""
        wanted = self.target[cell]
        if cell in self.planted or is_liquid(wanted):
            is_welcome = is_liquid(present) and (is_flowing(present) or fluid_in(wanted))
            return present if is_welcome else AIR
        return DIRT if cell in self.fields else without(wanted, "waterlogged")

    def do(self, finisher: Finisher, cells: Collection[Cell]) -> dict[Cell, str]:
        """Returns the reasons that it knows for what it could not do."""
        return _Worker(self, finisher, set(cells)).run(self._rails)


def _resting_on(cells: Collection[Cell], target: Structure) -> set[Cell]:
    if not cells:
        return set()
    land = Land(Site(target.size, land=target))
    return {gone for cell in cells for gone in take_out(land, cell, bool)}


def _is_planted_late(block: Block) -> bool:
    return needs_water(block) or block.name in FIRES or block.name == CACTUS.name


class _Worker:
    def __init__(self, work: LateWork, finisher: Finisher, cells: set[Cell]) -> None:
        self._work, self._target, self._cells = work, work.target, cells
        self._finisher, self._block_at = finisher, finisher.world.block_at
        self._reasons: dict[Cell, str] = {}

    def run(self, rails: list[Cell]) -> dict[Cell, str]:
        work, cells, target = self._work, self._cells, self._target
        for cell in rails:
            if cell in cells and is_replaceable(self._block_at(cell)):
                self._try(cell, lambda cell: lay(self._finisher, cell, target))
        lava = {cell for cell in work.sources & cells if target[cell].name == LAVA.name}
        self._by_layers(
            work.sources & cells - lava, self._pour_sparingly, self._pour, self._pour_from_vessel
        )
        # Farmland dries unless it is sown at once, and a turtle must keep away from the last ones.
        self._by_layers(work.fields & cells, self._till)
        planted = work.planted & cells - set(rails)
        last = {c for c in planted if target[c].name == CACTUS.name or target[c].name in FIRES}
        self._by_layers(planted - last, self._plant, self._plant)
        self._by_layers(lava, self._pour)
        self._by_layers(last, self._plant)
        self._by_layers(planted - last, self._plant)
        return self._reasons

    def _by_layers(self, cells: set[Cell], *ways: Callable[[Cell], bool]) -> None:
        """From the bottom up and the nearest first. What one way leaves, the next is tried on."""
        for _, layer in itertools.groupby(sorted(cells, key=lambda c: (c[1], c)), lambda c: c[1]):
            left = list(layer)
            for way in ways:
                waiting, left = np.array(left).reshape(-1, 3), []
                while len(waiting):
                    nearest = np.abs(waiting - self._finisher.pose.cell).sum(axis=1).argmin()
                    (cell,) = listed(waiting[nearest : nearest + 1])
                    waiting[nearest] = waiting[-1]
                    waiting = waiting[:-1]
                    if not self._try(cell, way):
                        left.append(cell)

    def _try(self, cell: Cell, way: Callable[[Cell], bool]) -> bool:
        self._finisher.setback = None
        if not (is_done := way(cell)) and self._finisher.setback:
            self._reasons[cell] = self._finisher.setback
        return is_done

    def _is_right(self, cell: Cell) -> bool:
        return same_state(self._target[cell], self._block_at(cell))

    def _pour(self, cell: Cell) -> bool:
        present, liquid = self._block_at(cell), LAVA if self._target[cell] == LAVA else WATER
        if fluid_in(present) == fluid_in(liquid):
            return True
        if present.is_air or is_liquid(present):
            is_wanted = is_liquid(self._target[cell]) or cell in self._work.planted
            return is_wanted and self._finisher.work(cell, recipe_of(liquid), {cell: liquid})
        gives = Block.of(present.name, waterlogged="true")
        is_wanted = present.name == self._target[cell].name
        return is_wanted and self._finisher.work(cell, [Stroke(WATER_BUCKET, gives)], {cell: gives})

    def _pour_sparingly(self, cell: Cell) -> bool:
        """Into every other cell, as one between two sources fills itself."""
        return (cell[0] + cell[2]) % 2 == 0 and self._pour(cell)

    def _pour_from_vessel(self, cell: Cell) -> bool:
        """For a cell that has no plain block next to it to pour against."""
        if self._pour(cell):
            return True
        wanted = self._target[cell]
        is_open = is_liquid(wanted) or cell in self._work.planted
        if self._finisher.setback or not (is_open and self._finisher.means.has_tool):
            return False
        wet = _VESSEL.with_properties(waterlogged="true")
        strokes = Stroke(_VESSEL.name), Stroke(WATER_BUCKET, wet), DIG
        return self._finisher.work(cell, strokes, {cell: WATER})

    def _till(self, cell: Cell) -> bool:
        """The hoe reaches through the cell above, where the seed then goes."""
        if self._is_right(cell):
            return True
        top, work, tilled = neighbour(cell, UP), self._finisher.work, {cell: FARMLAND}
        crop, hoe = self._target[top], Stroke(HOE, AIR)
        sown = [([hoe, *recipe_of(crop)], tilled | {top: crop})] * (top in self._cells)
        for strokes, outcome in (*sown, ([hoe], tilled)):
            if any(work(top, strokes, outcome, [side]) for side in (Side.DOWN, Side.FRONT)):
                return True
        return work(cell, [Stroke(HOE, FARMLAND)], tilled)

    def _plant(self, cell: Cell) -> bool:
        wanted, work = self._target[cell], self._finisher.work
        if self._is_right(cell) or not (strokes := recipe_of(wanted)):
            return True
        outcome = {cell: wanted}
        if wanted.name in FLOATS:
            return work(neighbour(cell, DOWN), [Stroke(wanted.name, AIR)], outcome)
        # From above it cannot shut the turtle in.
        return work(cell, strokes, outcome, [Side.DOWN]) or work(cell, strokes, outcome)
