"""A tour of placements while it is being amended, and its translation into pieces."""

import numpy as np

from turtlegp.game.geometry import Cell, neighbour
from turtlegp.game.items import item_for, placements_for, stack_size
from turtlegp.game.traits import UP, other_half, second_half_of
from turtlegp.language.tree import Op
from turtlegp.planning.legality import EMPTY, SCAFFOLD, TEMPORARY, Legality, Spot
from turtlegp.planning.means import Means
from turtlegp.planning.poses import STEP
from turtlegp.planning.records import NONE, PLAIN, Task, Tour
from turtlegp.planning.tasks import Tables, new_pieces, new_task, with_tables
from turtlegp.planning.teardown import cells_of
from turtlegp.site.land import Land, as_array, keeps_turtle_off, listed
from turtlegp.structures.block import AIR, Block

_FACE_BITS = 1 << np.arange(6)


class Draft:
    """The tour places the blocks that `planned` has and `land` has not."""

    def __init__(self, land: Land, planned: Land, legality: Legality, means: Means) -> None:
        self.land, self.planned, self.legality, self.means = land, planned, legality, means
        self.amended: dict[Cell, Block] = {}  # and what each was at first
        self.temporary: dict[Cell, Cell] = {}  # each one's cell, and the cell that asked for it
        self.trusting: set[Cell] = set()

    def wanted(self, cell: Cell) -> Block:
        return self.amended.get(cell) or self.planned[cell]

    def amend(self, cell: Cell, block: Block) -> None:
        changes = {cell: block}
        if (face := other_half(self.planned[cell])) is not None:
            changes[neighbour(cell, face)] = AIR if block.is_air else second_half_of(block)
        for where, other in changes.items():
            self.amended.setdefault(where, self.planned[where])
            self.planned[where] = self.land[where] if other.is_air else other

    def spot(self, cell: Cell, trusting: bool) -> Spot:
        """To trust is also to take what is unknown for flat ground."""
        block = self.planned[cell]
        block_at = self.planned.guess if trusting else self.planned.__getitem__
        around, fixed = [EMPTY] * 6, 0
        for face in range(6):
            if (near := neighbour(cell, face)) in self.temporary:
                around[face] = TEMPORARY
            elif face != other_half(block):
                around[face] = self.legality.kind(block_at(near))
                fixed |= bool(around[face] and self.planned[near] == self.land[near]) << face
        return Spot(block, tuple(around), fixed, trusting)

    def tour(self) -> Tour:
        """Its pieces have no holds yet."""
        planned = self.planned
        cells, helpers = planned.differences(self.land), as_array(self.temporary)
        scaffold, palette = planned.number(SCAFFOLD), planned.palette
        states = np.concatenate([planned.numbers_at(cells), np.full(len(helpers), scaffold)])
        used = np.bincount(states, minlength=len(palette)) > 0
        items = np.array(
            [placements_for(b) if u else 0 for b, u in zip(palette, used, strict=True)]
        )
        materials = tuple(sorted({item_for(b) for b, n in zip(palette, items, strict=True) if n}))
        numbers = {item: number for number, item in enumerate(materials)}
        halves = [UP if keeps_turtle_off(block) else other_half(block) for block in palette]

        is_placed = items[states] > 0
        pieces = new_pieces(np.concatenate([cells, helpers])[is_placed], Op.PLACE)
        states = states[is_placed]
        pieces["items"] = items[states]
        pieces["material"] = np.array([numbers.get(item_for(b), 0) for b in palette])[states]
        pieces["second_half"] = np.array([NONE if f is None else f for f in halves])[states]
        pieces["trampled"] = np.array([keeps_turtle_off(block) for block in palette])[states]
        digs = new_pieces(helpers, Op.DIG)
        digs["follows"], digs["material"] = True, numbers.get(SCAFFOLD.name, 0)
        pieces = np.concatenate([pieces, digs], dtype=pieces.dtype) if len(digs) else pieces

        # What a dig drops needs a slot to go to.
        stacks, spare = [stack_size(item) for item in materials], int(bool(self.temporary))
        task = new_task(self.land, pieces, self.means, stacks, spare)
        return Tour(self._with_tables(task), materials)

    def _with_tables(self, task: Task) -> Task:
        tables, pieces = Tables(), task.pieces
        cells = cells_of(pieces) + task.corner
        is_plain = self.legality.game.is_plain
        fussy = self.planned.test(cells, lambda block: not (block.is_air or is_plain(block)))
        fussy = np.flatnonzero(fussy & (pieces["twin"] == NONE))
        special = {*self.trusting, *(neighbour(c, f) for c in self.temporary for f in range(6))}
        # A spot is worked out for the first cell of each kind only.
        around = (cells[fussy, None] + STEP).reshape(-1, 3)
        kinds = np.array([self.legality.kind(block) for block in self.planned.palette])
        numbers = self.planned.numbers_at(around)
        is_fixed = (numbers == self.land.numbers_at(around)).reshape(-1, 6)
        apart = [n + 1 if cell in special else 0 for n, cell in enumerate(listed(cells[fussy]))]
        columns = self.planned.numbers_at(cells[fussy]), is_fixed @ _FACE_BITS, apart
        rows = np.column_stack([*columns, kinds[numbers].reshape(-1, 6)])
        _, first, kind_of = np.unique(rows, axis=0, return_index=True, return_inverse=True)
        pieces["table"][fussy] = np.array(
            [
                tables.number(self.legality.table(self.spot(cell, cell in self.trusting)))
                for cell in listed(cells[fussy[first]])
            ],
            np.int32,
        )[kind_of.reshape(-1)]
        # A temporary block is dug once all the neighbours that it could affect are placed.
        sensitive = np.append(pieces["table"] != PLAIN, False)  # the last answers for NONE
        for dig in np.flatnonzero(pieces["follows"]):
            faces = sensitive[pieces["neighbours"][dig, :6]] @ _FACE_BITS
            pieces["table"][dig] = tables.needing(faces)
        return with_tables(task, tables)
