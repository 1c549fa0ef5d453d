"""A tour of placements while it is being amended, and its translation into pieces."""

from collections.abc import Mapping, Sequence

import numpy as np

from turtlegp.game.geometry import FACE_STEPS, Cell, neighbour, neighbours
from turtlegp.game.items import TOOLS, Stroke, recipe_of
from turtlegp.game.joins import chest_partner
from turtlegp.game.rails import is_rail, rail_beside
from turtlegp.game.states import without
from turtlegp.game.traits import UP, is_chest, other_half, second_half_of
from turtlegp.language.tree import Op, Turtle
from turtlegp.planning.legality import EMPTY, SCAFFOLD, TEMPORARY, Legality, Spot, context_of
from turtlegp.planning.means import Means
from turtlegp.planning.poses import STEP
from turtlegp.planning.records import NONE, PLAIN, Task, Tour
from turtlegp.planning.tasks import Tables, new_pieces, new_task, stack_sizes_of, with_tables
from turtlegp.planning.teardown import cells_of
from turtlegp.site.bounds import shifted
from turtlegp.site.land import Land, as_array, keeps_turtle_off, listed
from turtlegp.structures.block import AIR, Block

Recipe = tuple[Stroke, ...]
_FACE_BITS = 1 << np.arange(6)


class Draft:
    """The tour places the blocks that `planned` has and `land` has not."""

    def __init__(
        self,
        land: Land,
        planned: Land,
        legality: Legality,
        means: Means,
        texts: Mapping[Cell, str] | None = None,
    ) -> None:
        self.land, self.planned, self.legality, self.means = land, planned, legality, means
        self.amended: dict[Cell, Block] = {}  # and what each was at first
        self.temporary: dict[Cell, Cell] = {}  # each one's cell, and the cell that asked for it
        self.trusting: set[Cell] = set()
        self._texts = texts or {}
        self._tables: dict[bytes, np.ndarray] = {}  # by kind of spot, as mending asks often

    def context(self, cell: Cell) -> list[Cell]:
        """The six cells that decide how its block comes out."""
        return [shifted(cell, step) for step in context_of(self.planned[cell])]

    def wanted(self, cell: Cell) -> Block:
        return self.amended.get(cell) or self.planned[cell]

    def amend(self, cell: Cell, block: Block) -> None:
        changes = {cell: block}
        if (face := other_half(self.planned[cell])) is not None:
            changes[neighbour(cell, face)] = AIR if block.is_air else second_half_of(block)
        if partner := chest_partner(self.planned[cell], cell):
            changes[cell] = without(block, "type")
            if self.planned[partner] != self.land[partner]:
                changes[partner] = without(self.planned[partner], "type")
        for where, other in changes.items():
            self.amended.setdefault(where, self.planned[where])
            self.planned[where] = self.land[where] if other.is_air else other

    def spot(self, cell: Cell, trusting: bool) -> Spot:
        """To trust is also to take what is unknown for flat ground."""
        block = SCAFFOLD if cell in self.temporary else self.planned[cell]
        block_at = self.planned.guess if trusting else self.planned.__getitem__
        half = None if (face := other_half(block)) is None else neighbour(cell, face)
        around, fixed = [EMPTY] * 6, 0
        for face, near in enumerate(self.context(cell)):
            if near in self.temporary:
                around[face] = TEMPORARY
            elif near != half:
                other, is_fixed = block_at(near), self.planned[near] == self.land[near]
                if is_chest(other) and not is_fixed:
                    other = other.with_properties(type="single")  # as it may be at the time
                around[face] = self.legality.kind(other)
                fixed |= bool(around[face] and is_fixed) << face
        if is_rail(block) and any(rail_beside(cell, end, block_at) for end in range(4)):
            block = without(block, "shape")  # the track gives it that
        return Spot(block, tuple(around), fixed, trusting)

    def tour(self) -> Tour:
        """Its pieces have no holds yet."""
        planned = self.planned
        cells, helpers = planned.differences(self.land), as_array(self.temporary)
        scaffold, palette = planned.number(SCAFFOLD), planned.palette
        states = np.concatenate([planned.numbers_at(cells), np.full(len(helpers), scaffold)])
        used = np.bincount(states, minlength=len(palette)) > 0
        recipes = [recipe_of(b) if u else () for b, u in zip(palette, used, strict=True)]
        materials = tuple(sorted({stroke.item for recipe in recipes for stroke in recipe}))
        numbers = {item: number for number, item in enumerate(materials)}
        firsts, seconds = zip(*map(_in_two, recipes), strict=True)
        cells = np.concatenate([cells, helpers])

        def pieces_for(parts: Sequence[Recipe]) -> tuple[np.ndarray, np.ndarray]:
            items = np.array([sum(s.item == part[0].item for s in part) for part in parts])
            chosen = states[is_placed := items[states] > 0]
            pieces = new_pieces(cells[is_placed], Op.PLACE)
            pieces["items"] = items[chosen]
            pieces["material"] = np.array([numbers[p[0].item] if p else 0 for p in parts])[chosen]
            tools = [next((numbers[s.item] for s in p[1:] if s.item in TOOLS), NONE) for p in parts]
            pieces["tool"] = np.array(tools)[chosen]
            return pieces, chosen

        pieces, chosen = pieces_for(firsts)
        halves = [UP if keeps_turtle_off(block) else other_half(block) for block in palette]
        pieces["second_half"] = np.array([NONE if f is None else f for f in halves])[chosen]
        pieces["trampled"] = np.array([keeps_turtle_off(block) for block in palette])[chosen]
        digs = new_pieces(helpers, Op.DIG)
        digs["material"], digs["items"] = numbers.get(SCAFFOLD.name, 0), 1
        later = np.concatenate([pieces_for(seconds)[0], digs], dtype=pieces.dtype)
        later["follows"] = True
        pieces = np.concatenate([pieces, later], dtype=pieces.dtype) if len(later) else pieces
        task = new_task(self.land, pieces, self.means, stack_sizes_of(materials))
        return Tour(self._with_tables(task), materials, self._calls(task))

    def _calls(self, task: Task) -> dict[int, tuple[tuple[str, Turtle], ...]]:
        def takes_more(block: Block) -> bool:
            return block.is_sign or any(stroke.gives for stroke in recipe_of(block))

        calls, cells = {}, cells_of(task.pieces) + task.corner
        for piece in np.flatnonzero(self.planned.test(cells, takes_more)).tolist():
            cell = task.cell_of(int(piece))
            part = _in_two(recipe_of(self.planned[cell]))[int(task.pieces["follows"][piece])]
            text = self._texts.get(cell, "")
            calls[piece] = tuple((item, Turtle(Op.PLACE, text, gives)) for item, gives in part)
        return calls

    def _with_tables(self, task: Task) -> Task:
        tables, pieces = Tables(), task.pieces
        cells = cells_of(pieces) + task.corner
        is_plain = self.legality.game.is_plain
        fussy = self.planned.test(cells, lambda block: not (block.is_air or is_plain(block)))
        if not is_plain(SCAFFOLD):  # as in a game that refuses blocks in mid-air
            fussy |= self.planned.test(cells, lambda block: block.is_air)
        fussy = np.flatnonzero(fussy & ~pieces["follows"])
        special = {*self.trusting, *(near for c in self.temporary for near in neighbours(c))}
        for piece in np.flatnonzero(self.planned.test(cells, _sees_further)):
            special.add(cell := task.cell_of(int(piece)))
            _point_at_context(pieces["neighbours"][piece], self.planned[cell])
        # A spot is worked out for the first cell of each kind only.
        around = (cells[fussy, None] + STEP).reshape(-1, 3)
        kinds = np.array([self.legality.kind(block) for block in self.planned.palette])
        numbers = self.planned.numbers_at(around)
        is_fixed = (numbers == self.land.numbers_at(around)).reshape(-1, 6)
        apart = [n + 1 if cell in special else 0 for n, cell in enumerate(listed(cells[fussy]))]
        columns = self.planned.numbers_at(cells[fussy]), is_fixed @ _FACE_BITS, apart
        rows = np.column_stack([*columns, kinds[numbers].reshape(-1, 6)])
        rows, first, kind_of = np.unique(rows, axis=0, return_index=True, return_inverse=True)
        found = []
        for row, cell in zip(map(bytes, rows), listed(cells[fussy[first]]), strict=True):
            if cell in special or row not in self._tables:
                self._tables[row] = self.legality.table(self.spot(cell, cell in self.trusting))
            found.append(tables.number(self._tables[row]))
        pieces["table"][fussy] = np.array(found, np.int32)[kind_of.reshape(-1)]
        # A temporary block is dug once all the neighbours that it could affect are placed.
        sensitive = np.append(pieces["table"] != PLAIN, False)  # the last answers for NONE
        for dig in np.flatnonzero(pieces["op"] == Op.DIG):
            faces = sensitive[pieces["neighbours"][dig, :6]] @ _FACE_BITS
            pieces["table"][dig] = tables.needing(faces)
        return with_tables(task, tables)


def _in_two(recipe: Recipe) -> tuple[Recipe, Recipe]:
    """A piece spends one kind of item, so a pot's plant is a piece that follows it up."""
    others = (n for n, s in enumerate(recipe) if s.item != recipe[0].item and s.item not in TOOLS)
    cut = next(others, len(recipe))
    return recipe[:cut], recipe[cut:]


def _sees_further(block: Block) -> bool:
    """Whether its spot takes more than the kinds of its six neighbours to tell."""
    return is_chest(block) or is_rail(block) or context_of(block) != FACE_STEPS


def _point_at_context(neighbours: np.ndarray, block: Block) -> None:
    """Bring a door's neighbours that decide its hinge among the six that its table reads."""
    for face, (x, y, z) in enumerate(context_of(block)):
        if (x, y, z) != FACE_STEPS[face]:
            other = 6 + FACE_STEPS.index((x, 0, z))
            neighbours[[face, other]] = neighbours[[other, face]]
