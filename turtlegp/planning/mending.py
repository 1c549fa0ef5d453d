"""From a draft to a tour that is sure to have a route, amending what has none."""

from collections import Counter
from collections.abc import Iterator
from functools import cache

import numpy as np

from turtlegp.game.geometry import OPPOSITE_FACE, Cell, neighbour, neighbours
from turtlegp.game.traits import DOWN, faces_kept_clear
from turtlegp.planning.borrowing import STAYS_DOWN, borrow, may_borrow, with_a_way_out
from turtlegp.planning.changes import Changes
from turtlegp.planning.draft import Draft
from turtlegp.planning.leaning import Leaning
from turtlegp.planning.legality import EMPTY, SCAFFOLD, TEMPORARY, Spot, subsets
from turtlegp.planning.ordering import Trouble
from turtlegp.planning.poses import REACH_FACE, REACHES
from turtlegp.planning.records import Task, Tour
from turtlegp.site.site import UNKNOWN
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
        self._leaning = Leaning(may_search=not draft.legality.game.is_plain(SCAFFOLD))
        self._tried: set[tuple[Cell, _Help]] = set()
        self._has_borrowed: set[Cell] = set()
        self._ways = changes.ways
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
        troubles = self._leaning.hold(task, lambda t: bool(self._help(task.cell_of(t.piece), t)))
        temporary = set(draft.temporary)
        self._ways = cache(self._changes.ways)
        lifting: set[Cell] = set()
        for trouble in troubles:
            cell = task.cell_of(trouble.piece)
            if cell in temporary:
                draft.temporary.pop(cell, None)
            elif cell in self._changes.borrowed:
                self._changes.setbacks[cell] = STAYS_DOWN
            else:
                self._remedy(cell, trouble, lifting)
        self._changes.lift(lifting)
        for cell in lifting:
            if not self._changes.site.box.covers(cell):
                draft.planned[cell] = AIR
        return bool(troubles) and STAYS_DOWN not in self._changes.setbacks.values()

    def _remedy(self, cell: Cell, trouble: Trouble, lifting: set[Cell]) -> None:
        draft = self._draft
        context = draft.context(cell)
        for near in context:
            if draft.temporary.get(near) == cell:
                del draft.temporary[near]
        if found := self._help(cell, trouble):
            self._tried.add((cell, found))
            if found[0] is not None:
                draft.temporary.setdefault(helper := context[found[0]], cell)
                lifting.update([helper] * (draft.planned[helper] == UNKNOWN))
            if found[1]:
                draft.trusting.add(cell)
        elif (ground := self._ground_to_borrow(cell, trouble)) is not None:
            self._has_borrowed.add(cell)
            self._tried -= {(cell, way) for way, _ in self._helped_spots(cell)}
            borrow(self._changes, draft.planned, ground)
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
        context = draft.context(cell)
        may_help = means.has_tool and SCAFFOLD.name not in means.lacking
        free_faces = [face for face in range(6) if may_help and self._is_spare(context[face])]
        free_faces.sort(key=lambda face: not draft.planned.site.box.covers(context[face]))
        for trusting in (False, True):
            spot = draft.spot(cell, trusting)
            if trusting:
                yield (None, True), spot
            for face in free_faces:
                around = (*spot.around[:face], TEMPORARY, *spot.around[face + 1 :])
                yield (face, trusting), spot._replace(around=around)

    def _is_spare(self, cell: Cell) -> bool:
        """Whether a temporary block may stand there, in the box or in the margin."""
        planned, site = self._draft.planned, self._changes.site
        is_home = any(home.cell == cell for home in site.homes)
        if is_home or not (site.work_area.covers(cell) and planned.guess(cell).is_air):
            return False
        if cell in self._changes.means.omit and self._changes.target[cell].is_air:
            return False  # the game has refused one there
        beside = (faces_kept_clear(planned[near]) for near in neighbours(cell))
        return not any(OPPOSITE_FACE[face] in kept for face, kept in enumerate(beside))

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

    def _ground_to_borrow(self, cell: Cell, trouble: Trouble) -> list[Cell] | None:
        draft, changes, below = self._draft, self._changes, neighbour(cell, DOWN)
        if not self._may_lift or cell in self._has_borrowed or not may_borrow(changes, below):
            return None
        spots = [draft.spot(cell, True), *(spot for _, spot in self._helped_spots(cell))]
        if any(self._reaches(_bared(s, 1 << DOWN), trouble) & trouble.reaches for s in spots):
            return with_a_way_out(changes, draft.planned, below)
        return None

    def _cheapest_lifts(self, cell: Cell, trouble: Trouble) -> set[Cell]:
        """Blocks that keep the turtle from its pose, or from a neighbour that takes its click."""
        draft = self._draft
        if not (self._may_lift and draft.land.site.land) or self._lifts[cell] >= _TRIES_AT_LIFTING:
            return set()
        # Whatever is placed after this block has to be reached while it stands.
        ways = self._ways().avoiding(cell)
        costs = ways.cost_into(np.array(context := draft.context(cell))).tolist()
        plain = draft.spot(cell, False)
        there = plain.fixed | trouble.standing[-1]
        movable = sum(1 << face for face in range(6) if 0 < costs[face] < NO_WAY) & there
        best: tuple[int, list[int]] = (_DEAREST_LIFT, [])
        for (helper, trusting), spot in [((None, False), plain), *self._helped_spots(cell)]:
            unaided = self._reaches(spot, trouble)
            for later in (faces for faces in subsets(movable) if faces.bit_count() <= 3):
                # Lifting a neighbour is no help to a reach that was legal with it.
                reaches = self._reaches(_bared(spot, later), trouble) & ~(later and unaided)
                for behind in {_BEHIND[reach] for reach in range(REACHES) if reaches >> reach & 1}:
                    faces = [face for face in range(6) if later >> face & 1 or face == behind]
                    cost = sum(costs[face] for face in faces)
                    if cost and behind != helper:
                        best = min(best, (cost + (helper is not None) + trusting, faces))
        return {block for face in best[1] for block in ways.blocks_before(context[face])}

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
                best = max(states, key=lambda block: _likeness(block, wanted))
                return wanted.with_properties(**dict(best.properties))
        return AIR


def _bared(spot: Spot, faces: int) -> Spot:
    """The same with no neighbour on those faces."""
    kinds = tuple(EMPTY if faces >> face & 1 else kind for face, kind in enumerate(spot.around))
    return spot._replace(around=kinds, fixed=spot.fixed & ~faces)


def _likeness(block: Block, wanted: Block) -> tuple[bool, int]:
    """Which way a block faces shows more than its half or its hinge."""
    shared = set(block.properties) & set(wanted.properties)
    return block.get("facing") == wanted.get("facing"), len(shared)
