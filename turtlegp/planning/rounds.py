"""A build with late work in it: ordinary tours that leave ways in, that work, and then the rest."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

import numpy as np

from turtlegp.game.caveat import CaveatKind
from turtlegp.game.fluids import fluid_in, holds_water, is_flowing
from turtlegp.game.geometry import Cell, neighbour
from turtlegp.game.rails import is_rail
from turtlegp.game.states import same_block, same_state
from turtlegp.game.support import holding_faces, needs_support
from turtlegp.game.traits import DOWN, UP, is_liquid, is_plain, is_precious, is_replaceable, shape
from turtlegp.language.prediction import simulate
from turtlegp.planning.changes import LACKING, RESTS_ON_GAP, take_out, toll_outside
from turtlegp.planning.errands import with_errand
from turtlegp.planning.finisher import Finisher
from turtlegp.planning.late_work import LateWork
from turtlegp.planning.liquids import is_wet
from turtlegp.planning.means import Means
from turtlegp.planning.plan import CellNote, Plan, caveats_of
from turtlegp.site.land import Land, as_array, listed, within
from turtlegp.site.site import Site
from turtlegp.site.ways import NO_WAY, WALL, Ways
from turtlegp.site.world import World
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure
from turtlegp.structures.transforms import with_blocks

_NO_POSE = "no pose that a turtle can take there makes it"
_NO_CURRENT = "the liquid that is placed runs otherwise"
_GAPS = ("lacking", "in_the_way")  # caveats that leave the target as it is
_TOLL_OF_PLAIN, _TOLL_OF_FUSSY = 2, 12

Builder = Callable[[Site, Structure, Means], Plan]


def in_rounds(build: Builder, site: Site, target: Structure, means: Means) -> Plan:
    """`build` plans ordinary tours."""
    work = LateWork(target)
    if not work.cells and not work.currents:
        return build(site, target, means)
    return _Rounds(build, site, work, means).plan()


class _Rounds:
    def __init__(self, build: Builder, site: Site, work: LateWork, means: Means) -> None:
        self._build, self._site, self._work, self._means = build, site, work, means
        self._waiting = {c for c in work.cells if not same_state(work.target[c], site[c])}
        self._unfinished = set(self._waiting)
        self._amended: dict[Cell, Block] = {}
        self._notes: dict[Cell, CellNote] = {}
        self._plan: Plan | None = None

    def plan(self) -> Plan:
        while True:
            due, lids = self._next_round()
            plan = self._place(lids)
            if due:
                plan = self._finish(plan, due)
            if not lids and not self._waiting:
                target = with_blocks(self._work.target, self._amended)
                return replace(plan, target=target, caveats=caveats_of(self._notes))

    def _for_now(self, lids: Collection[Cell] = ()) -> Structure:
        """The target of the next ordinary tours."""
        site, work = self._site, self._work
        early = {c: work.until_then(c, site[c]) for c in (*self._unfinished, *work.currents)}
        kept = {c: b for c, b in self._amended.items() if not (c in early and b.is_air)}
        return with_blocks(work.target, early | kept | dict.fromkeys(lids, AIR))

    def _place(self, lids: set[Cell]) -> Plan:
        target, means, first = self._for_now(lids), self._means, self._plan
        lifted = {cell for cell in lids if same_block(self._work.target[cell], self._site[cell])}
        means = replace(means, own=means.own | lifted)
        plan = self._build(self._site, target, replace(means, start=None) if first else means)
        for caveat in plan.caveats:
            for cell in caveat.cells:
                self._notes[cell] = caveat.kind, caveat.block, caveat.reason
                if plan.target[cell] != target[cell]:
                    self._amended[cell] = plan.target[cell]
        if self._waiting:
            self._site = site_after(plan)
        self._plan = with_errand(first, plan) if first else plan
        return self._plan

    def _finish(self, plan: Plan, due: set[Cell]) -> Plan:
        target, means = self._work.target, self._means
        cells = due - means.omit - self._amended.keys()
        for land in _lands_to_cross(self._site):
            world = World(self._site, target.palette, plan.game)
            finisher = Finisher(world, land, means, self._work.currents)
            reasons = dict.fromkeys(due & means.omit, LACKING) | self._work.do(finisher, cells)
            if all(same_state(target[c], world.block_at(c)) or c in reasons for c in cells):
                break
        self._waiting -= due
        self._site = world.to_site()
        is_short = any(kind in _GAPS for kind, _, _ in self._notes.values())
        is_short = is_short or LACKING in reasons.values()
        currents = [] if self._waiting else self._work.currents
        flooded = [c for c in world.changed_cells() if target.covers(c) and c not in self._waiting]
        for cell in {*due, *currents, *flooded} - self._amended.keys():
            wanted, found = target[cell], world.block_at(cell)
            if same_state(wanted, found):
                self._unfinished.discard(cell)
            elif cell in due or fluid_in(found) or is_flowing(wanted):
                self._settle_for(cell, found, reasons.get(cell), is_short)
        self._plan = replace(plan, parts=[*plan.parts, *finisher.tours()])
        return self._plan

    def _settle_for(self, cell: Cell, found: Block, reason: str | None, is_short: bool) -> None:
        wanted = self._work.target[cell]
        if cell in self._notes and not fluid_in(found):
            return
        if is_short:
            why = reason or RESTS_ON_GAP
            kind: CaveatKind = (
                "lacking" if self._means.lacking or self._means.omit else "in_the_way"
            )
            self._notes[cell] = kind, (found if wanted.is_air else wanted).name, why
            return
        is_same = same_block(wanted, found)
        kind = "not_placed" if found.is_air else "other_state" if is_same else "other_block"
        why = reason or (_NO_POSE if cell in self._work.cells else _NO_CURRENT)
        self._notes[cell] = kind, (found if wanted.is_air else wanted).name, why
        self._amended[cell] = found

    def _next_round(self) -> tuple[set[Cell], set[Cell]]:
        """The late cells to do next, and the blocks to leave out until they are done.

        Where one pool or field roofs over another, the lower gets a round of its own.
        """
        due = set(self._waiting)
        if not due:
            return due, set()
        lids, shut_in = self._lids_for(due)
        if shut_in:
            top = min(cell[1] for cell in shut_in)
            fields = self._work.fields
            due = {c for c in due if c[1] - (neighbour(c, DOWN) in fields) <= top}
            lids = lids if due == self._waiting else self._lids_for(due)[0]
        return due, lids

    def _lids_for(self, due: set[Cell]) -> tuple[set[Cell], list[Cell]]:
        """And those of the cells that no lids open a way to."""
        site, pinned = self._site, self._pinned(due)
        land = Land(site.with_land(self._for_now()))
        # No way may lead through what is to be planted.
        for cell in due & self._work.planted:
            land[cell] = self._work.target[cell]

        cells = sorted(due)
        while True:
            ways = Ways(land, _toll, toll_outside, pinned)
            best = as_array(map(self._best_stand, cells))
            is_open = within(best, site.work_area) & (best != cells).any(axis=1)
            is_open[is_open] = ways.cost_into(best[is_open]) < NO_WAY
            stands = np.where(is_open[:, None], best, ways.approaches(as_array(cells)))
            costs = ways.cost_into(stands)
            shut = listed(stands[(costs > 0) & (costs < NO_WAY)])
            blocks = {c for stand in shut for c in ways.blocks_before(stand) if site.box.covers(c)}
            opened = land.copy()
            kept = [
                c
                for c in sorted(blocks)
                if not (
                    opened[c].is_air
                    or take_out(opened, c, lambda c: c not in pinned and site.box.covers(c))
                )
            ]
            if not kept:
                is_field = np.array([cell in self._work.fields for cell in cells])
                is_roofed = is_field & ~is_open & within(best, site.box)
                shut_in = listed(as_array(cells)[(costs == NO_WAY) | is_roofed])
                return set(listed(opened.differences(land))), shut_in
            pinned.update(kept)

    def _best_stand(self, cell: Cell) -> Cell:
        """Where the turtle should be to work on a cell; the cell itself if any side will do."""
        wanted = self._work.target[cell]
        if cell in self._work.fields:
            return neighbour(neighbour(cell, UP), UP)
        if holds_water(wanted) and cell not in self._work.planted:
            return cell
        while (cell := neighbour(cell, UP)) in self._work.planted:
            pass
        return cell

    def _pinned(self, due: set[Cell]) -> set[Cell]:
        """What has to stand by then: the cells themselves, what holds them, and every bank."""
        work, target = self._work, self._work.target
        top = max(cell[1] for cell in due)
        pinned = set(due) | self._means.omit
        for cell in (*work.sources, *work.currents):
            if cell[1] <= top or (cell not in self._waiting and fluid_in(self._site[cell])):
                closed = 0 if is_liquid(target[cell]) else shape(target[cell]).whole
                closed *= cell not in work.planted
                pinned |= {neighbour(cell, f) for f in range(6) if f != UP and not closed >> f & 1}
        for cell in due & work.planted:
            faces = holding_faces(target[cell]) if needs_support(target[cell]) else (DOWN,)
            pinned |= {neighbour(cell, face) for face in faces}
        return pinned


def site_after(plan: Plan) -> Site:
    """Only where something is dug, flows or stays unbuilt does it take a run to tell."""
    site, is_whole = plan.site, not any(caveat.kind in _GAPS for caveat in plan.caveats)
    is_dry = not any(map(is_wet, site.land.palette if site.land else ()))
    if is_whole and is_dry and all(tour.materials for tour in plan.tours):
        return site.with_land(plan.target)
    world = simulate(plan.program(), fuel_level=None).world
    return world.to_site().with_land(world.to_structure())  # the box is known now


def _lands_to_cross(site: Site) -> Iterator[Land]:
    """Unknown cells and plants outside the box are taken for air only if the work needs that."""
    yield Land(site)
    land = Land(site)
    soft = listed(land.find(lambda block: toll_outside(block) != WALL, site.work_area))
    if soft := [c for c in soft if not site.box.covers(c) and is_replaceable(land.guess(c))]:
        land.put(as_array(soft), 0)
        yield land


def _toll(block: Block) -> int:
    if is_precious(block) or fluid_in(block) or is_rail(block):
        return WALL
    return _TOLL_OF_PLAIN if is_plain(block) else _TOLL_OF_FUSSY
