"""From a draft to a tour that is sure to have a route, amending what has none."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from turtlegp.game.geometry import OPPOSITE_FACE, Cell, neighbour
from turtlegp.game.traits import DOWN, other_half
from turtlegp.planning.changes import Changes
from turtlegp.planning.draft import Draft
from turtlegp.planning.legality import EMPTY, SCAFFOLD, TEMPORARY, Spot, subsets
from turtlegp.planning.ordering import Trouble, hold_for_order, hold_supports
from turtlegp.planning.poses import REACH_FACE, REACHES, STEP
from turtlegp.planning.records import Task, Tour
from turtlegp.site.land import keeps_turtle_off
from turtlegp.site.ways import NO_WAY
from turtlegp.structures.block import AIR, Block

_TRIES_AT_ANOTHER_STATE = 3
_TRIES_AT_LIFTING = 4
_DEAREST_LIFT = 160  # in tolls, which is some thirty blocks
_BEHIND = [OPPOSITE_FACE[face] for face in REACH_FACE]  # by reach, where the turtle is

# A face for a temporary block to click, and whether to trust a doubtful rule.
_Help = tuple[int | None, bool]


class Mender:
    """Tries remedies for a cell in order of harm, each once, so that mending comes to an end."""

    def __init__(self, draft: Draft, changes: Changes, may_lift: bool = True) -> None:
        self._draft, self._changes, self._may_lift = draft, changes, may_lift
        self._tried: set[tuple[Cell, _Help]] = set()
        self._lifts: Counter[Cell] = Counter()
        self._other_states: Counter[Cell] = Counter()

    def tour(self) -> Tour:
        while True:
            tour = self._draft.tour()
            task = tour.task
            if not (task.pieces["watched"].any() or len(task.barred)) or not self._mend(task):
                return tour

    def _mend(self, task: Task) -> bool:
        """Give the task its holds. If some pieces have no place in the order, amend the draft."""
        draft = self._draft
        troubles = hold_supports(task, lambda t: bool(self._help(task.cell_of(t.piece), t)))
        troubles = troubles or hold_for_order(task)
        temporary = set(draft.temporary)
        self._changes.forget_ways()
        lifting: set[Cell] = set()
        for trouble in troubles:
            cell = task.cell_of(trouble.piece)
            if cell in temporary:
                draft.temporary.pop(cell, None)
            else:
                self._remedy(cell, trouble, lifting)
        self._changes.lift(lifting)
        for cell in lifting:
            if not self._changes.site.box.covers(cell):
                draft.planned[cell] = AIR
        return bool(troubles)

    def _remedy(self, cell: Cell, trouble: Trouble, lifting: set[Cell]) -> None:
        draft = self._draft
        for face in range(6):
            if draft.temporary.get(neighbour(cell, face)) == cell:
                del draft.temporary[neighbour(cell, face)]
        if found := self._help(cell, trouble):
            self._tried.add((cell, found))
            if found[0] is not None:
                draft.temporary.setdefault(neighbour(cell, found[0]), cell)
            if found[1]:
                draft.trusting.add(cell)
        elif lifts := self._cheapest_lifts(cell, trouble):
            self._lifts[cell] += 1
            self._tried -= {(cell, way) for way, _ in self._helped_spots(cell)}
            lifting.update(lifts)
        elif not (lifting and trouble.reaches == 0):  # else another's lift may open its room
            self._other_states[cell] += 1
            hopeless = self._other_states[cell] > _TRIES_AT_ANOTHER_STATE or draft.means.lacking
            draft.amend(cell, AIR if hopeless else self._nearest_state(cell, trouble))

    def _helped_spots(self, cell: Cell) -> Iterator[tuple[_Help, Spot]]:
        draft, means = self._draft, self._draft.means
        planned = draft.planned
        free_faces = [
            face
            for face in range(6 if means.has_tool and SCAFFOLD.name not in means.lacking else 0)
            if planned.site.box.covers(near := neighbour(cell, face))
            and planned[near].is_air
            and face != other_half(planned[cell])
            and not keeps_turtle_off(planned[neighbour(near, DOWN)])
        ]
        for trusting in (False, True):
            spot = draft.spot(cell, trusting)
            if trusting:
                yield (None, True), spot
            for face in free_faces:
                around = (*spot.around[:face], TEMPORARY, *spot.around[face + 1 :])
                yield (face, trusting), spot._replace(around=around)

    def _help(self, cell: Cell, trouble: Trouble) -> _Help | None:
        """The first harmless remedy that is not yet tried and would give the piece a pose."""
        for way, spot in self._helped_spots(cell):
            if (cell, way) not in self._tried and self._reaches(spot, trouble) & trouble.reaches:
                return way
        return None

    def _reaches(self, spot: Spot, trouble: Trouble) -> int:
        helpers = sum(1 << face for face, kind in enumerate(spot.around) if kind == TEMPORARY)
        table = self._draft.legality.table(spot)
        return int(np.bitwise_or.reduce(table[[faces | helpers for faces in trouble.standing]]))

    def _cheapest_lifts(self, cell: Cell, trouble: Trouble) -> set[Cell]:
        """Blocks that keep the turtle from its pose, or from a neighbour that takes its click."""
        draft = self._draft
        if not (self._may_lift and draft.land.site.land) or self._lifts[cell] >= _TRIES_AT_LIFTING:
            return set()
        # Whatever is placed after this block has to be reached while it stands.
        ways = self._changes.ways.avoiding(cell)
        costs = ways.cost_into(np.array(cell) + STEP).tolist()
        plain = draft.spot(cell, False)
        there = plain.fixed | trouble.standing[-1]
        movable = sum(1 << face for face in range(6) if 0 < costs[face] < NO_WAY) & there
        best: tuple[int, list[int]] = (_DEAREST_LIFT, [])
        for later in (faces for faces in subsets(movable) if faces.bit_count() <= 3):
            for (helper, trusting), spot in [((None, False), plain), *self._helped_spots(cell)]:
                kinds = tuple(EMPTY if later >> f & 1 else k for f, k in enumerate(spot.around))
                bare = spot._replace(around=kinds, fixed=spot.fixed & ~later)
                reaches = self._reaches(bare, trouble)
                for behind in {_BEHIND[reach] for reach in range(REACHES) if reaches >> reach & 1}:
                    faces = [face for face in range(6) if later >> face & 1 or face == behind]
                    cost = sum(costs[face] for face in faces)
                    if cost and behind != helper:
                        best = min(best, (cost + (helper is not None) + trusting, faces))
        return {block for face in best[1] for block in ways.blocks_before(neighbour(cell, face))}

    def _nearest_state(self, cell: Cell, trouble: Trouble) -> Block:
        draft = self._draft
        wanted = draft.wanted(cell)
        for trusting in (False, True):
            spot = draft.spot(cell, trusting)
            results = [
                draft.legality.result(spot, reach, standing)
                for standing in trouble.standing
                for reach in range(REACHES)
                if trouble.reaches >> reach & 1
            ]
            if states := [block for block in results if block and block.name == wanted.name]:
                if trusting:
                    draft.trusting.add(cell)
                best = max(states, key=lambda b: len(set(b.properties) & set(wanted.properties)))
                return wanted.with_properties(**dict(best.properties))
        return AIR
