"""Making the site like the target, with as many plans as that takes."""

import asyncio
import hashlib
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import replace

from bridge.jobs import pilot as piloting
from bridge.jobs.amendments import fitted_to_land
from bridge.jobs.exploring import explore
from bridge.jobs.landmarks import set_landmark
from bridge.jobs.pilot import Pilot
from bridge.jobs.refusals import MOST_REFUSALS, explain_refusals
from bridge.jobs.scouting import Outlook, has_unknown_cells
from bridge.jobs.staging import pack_program
from bridge.jobs.supplies import Shortage, items_text, shortage
from bridge.protocol.limits import VERSION
from bridge.verification.sightings import Seen
from turtlegp.evolution.routes.engine import evolve
from turtlegp.evolution.search import Search
from turtlegp.game.caveat import Caveat
from turtlegp.game.compare import compare
from turtlegp.game.geometry import Cell
from turtlegp.game.states import same_block
from turtlegp.game.support import falls
from turtlegp.game.traits import (
    is_chest,
    is_liquid,
    is_plain,
    is_precious,
    is_replaceable,
    neighbour_class,
)
from turtlegp.language.handiwork import with_handiwork
from turtlegp.language.prediction import Prediction, simulate
from turtlegp.language.program import Program
from turtlegp.planning.checks.passing import with_looks
from turtlegp.planning.first_plan import own_cells
from turtlegp.planning.plan import Plan
from turtlegp.planning.scouting import cells_relied_on
from turtlegp.planning.unloading import unloading_program
from turtlegp.structures.structure import Structure

_TRIES = 2  # from one and the same situation, as the second may teach a rule
_BLOCKS_WORTH_A_SEARCH = 100
_OBSTACLES_WORTH_FINDING = 20  # each one costs a scout that may not dig a new plan


class Builder:
    def __init__(self, pilot: Pilot, on_leg: Callable[[Prediction], None]) -> None:
        """`on_leg` is told of each leg of the build before it begins."""
        self.left_out: tuple[Caveat, ...] = ()  # by the latest plan
        self._pilot = pilot
        self._job = pilot.job
        self._on_leg = on_leg
        self._at_hand_then: dict[str, int] = {}  # when the latest plan was made

    async def scout(self) -> None:
        """Without leave to clear, it goes on only once nothing is in the way."""
        program = self._job.program
        trained = await asyncio.to_thread(simulate, program, trace=True, fuel_level=None)
        relied_on = await asyncio.to_thread(cells_relied_on, program, trained.trace)
        await set_landmark(self._pilot)
        await self._explore(relied_on)
        while not self._job.program.clear and (cells := self._foreign_cells()):
            await self._wait_for_removal(cells)
            await self._explore()

    async def build(self) -> bool:
        """Until nothing more can be done. Gives whether the turtle has done anything.

        In the build's own phase it waits for items that are lacking and for blocks in the way.
        """
        job, pilot = self._job, self._pilot
        tries: Counter[object] = Counter()
        has_worked, game = False, job.program.game
        while True:
            await self._explore()
            await self._look_for_lost_work()
            await explain_refusals(pilot, game)
            game = job.knowledge.lessons.game
            job.knowledge.presume_currents(job.program.target)
            program, target = job.program, await asyncio.to_thread(self._target)
            if await asyncio.to_thread(self._stands, target):
                self.left_out = ()
                job.update(lacking={})
                break
            if not await self._gets_home():
                continue
            await self._unload()
            short = await self._shortage(target)
            plan = await pilot.plan(lambda: self._plan(target, short))  # noqa: B023
            self.left_out = plan.caveats
            if not short.items and any(caveat.kind == "lacking" for caveat in plan.caveats):
                # Such as the temporary block, of which the target has none.
                short = short._replace(items=dict.fromkeys(sorted(pilot.planned_without), 1))
            job.update(lacking=short.items)
            if job.program is not program:
                continue  # an item was skipped or swapped meanwhile
            situation = await asyncio.to_thread(self._situation, short)
            if not plan.is_empty and tries[situation] < _TRIES:
                is_of_use = await self._carry_out(plan, program)
                tries[situation] += 1 if is_of_use else _TRIES
                has_worked |= is_of_use
            elif not await self._wait_for_more(short):
                await self._accept_land(plan)
                break
        return has_worked

    async def _gets_home(self) -> bool:
        """Land that it finds on the way is better scouted while the turtle is there."""
        pilot, land = self._pilot, self._job.knowledge.land
        known = len(land)

        def way() -> Plan | None:
            is_over = pilot.crew.is_home or len(land) > known
            return None if is_over else pilot.planner.way_home(pilot.site(), pilot.means())

        await pilot.work_off(way)
        return len(land) == known

    async def _accept_land(self, plan: Plan) -> None:
        """What scouted land rules out is no fault. What a game's own rules do remains one."""
        job, program = self._job, self._job.program
        is_scouted = has_unknown_cells(program.site) and plan.game == program.game
        if is_scouted and (fitted := fitted_to_land(program, plan, job.record.phase == "build")):
            job.retarget(fitted, await asyncio.to_thread(pack_program, fitted))

    async def _carry_out(self, plan: Plan, basis: Program) -> bool:
        """Gives False for a plan that would only lift blocks and put them back."""
        job, pilot = self._job, self._pilot
        seconds = job.record.orders.search_seconds
        await asyncio.to_thread(job.count_wanted)
        if job.wanted.total() >= _BLOCKS_WORTH_A_SEARCH:
            search = Search(seconds=seconds) if seconds else Search(generations=0)
            program = await asyncio.to_thread(evolve, plan, search)
        else:
            program = await asyncio.to_thread(plan.program)
        if job.record.orders.check == "quick" and not job.record.orders.world:
            in_doubt = [*job.knowledge.doubts.cells]
            program = (await asyncio.to_thread(with_looks, program, in_doubt)).program
        staged = await pilot.stage(program)
        if await asyncio.to_thread(self._stands, staged.prediction.world.to_structure()):
            return False
        if has_unknown_cells(basis.site):
            sightings, guess = job.knowledge.sightings, staged.prediction.world.at_first
            relied_on = await asyncio.to_thread(cells_relied_on, program, staged.prediction.trace)
            outlook = Outlook(job.knowledge, basis.target)
            cells = outlook.in_doubt(relied_on)
            await pilot.look(lambda: {cell for cell in cells if not sightings.seen(cell)})
            if outlook.presume_hollows(cells):
                return True
            seen = (cell for cell in cells if sightings.seen(cell))
            if any(neighbour_class(sightings[c]) != neighbour_class(guess(c)) for c in seen):
                return True
            await pilot.go_home()
        if job.program is basis and set(pilot.crew.poses) == set(program.starts):
            builds = job.record.phase == "build"
            if builds:
                self._on_leg(staged.prediction)
            pilot.crew.begin_legs(staged, builds)
            await pilot.follow()
        return True

    def _target(self) -> Structure:
        """Without leave to repair, a block that came out wrong is taken as it is."""
        job = self._job
        target, sightings = self._with_handiwork(), job.knowledge.sightings
        if job.record.orders.repair:
            return target
        faults = compare(target, sightings.structure())
        wrong = filter(sightings.is_own, faults.wrong_state + faults.wrong_block)
        site = job.site.with_standing(target).with_blocks({c: sightings[c] for c in wrong})
        return site.cut(site.box)

    def _with_handiwork(self) -> Structure:
        job, found = self._job, self._job.knowledge.sightings.__getitem__
        return with_handiwork(job.program, found, liquids=job.record.phase == "repair").target

    def _stands(self, target: Structure) -> bool:
        sightings = self._job.knowledge.sightings
        is_exact = compare(target, sightings.structure()).exact
        return is_exact and not sightings.strays() and not self._holes()

    def _holes(self) -> list[Cell]:
        """Where a turtle has borrowed the ground under the box, and not yet put it back."""
        program, sightings = self._job.program, self._job.knowledge.sightings
        length, _, width = program.target.size
        ground = ((x, -1, z) for x in range(length * program.borrow_ground) for z in range(width))
        dug = (cell for cell in ground if sightings.seen(cell) is Seen.WHEN_PLACED)
        return [cell for cell in dug if sightings[cell].is_air and is_plain(program.site[cell])]

    def _plan(self, target: Structure, short: Shortage) -> Plan:
        job, pilot = self._job, self._pilot
        program, sightings = job.program, job.knowledge.sightings
        faults = compare(target, sightings.structure())
        wrong = [*faults.extra, *faults.wrong_block, *faults.wrong_state]
        # A client of version 1 cannot clear, but it can dig what is known to stand there.
        digs_all = program.clear and job.worker.turtle.client < VERSION
        begun = own_cells(program.site, program.target)

        def is_own(cell: Cell) -> bool:
            block, is_new = sightings[cell], sightings.seen(cell) is Seen.WHEN_PLACED
            if is_precious(block) and not (is_new or job.record.phase == "build"):
                return False  # a player may have filled it since
            has_fallen = falls(block) and block.name in program.materials
            has_stood = cell in begun and same_block(program.site[cell], block)
            return sightings.is_own(cell) or has_fallen or has_stood or digs_all

        refused = {cell for cell, count in job.knowledge.refusals.items() if count >= MOST_REFUSALS}
        means = pilot.means(
            clear=program.clear and not digs_all,
            own=frozenset([*filter(is_own, wrong), *sightings.strays()]),
            lacking=pilot.planned_without,
            scarce=frozenset(pilot.missed),
            omit=short.cells | refused,
            borrowed=frozenset(self._holes()),
        )
        plan = pilot.planner.build(site := pilot.site(is_sure=True), target, means)
        if plan.caveats and (chests := self._chests_to_lift(short)):
            roomier = pilot.planner.build(site, target, replace(means, emptied=chests))
            return min(plan, roomier, key=lambda p: sum(len(each.cells) for each in p.caveats))
        return plan

    def _chests_to_lift(self, short: Shortage) -> frozenset[Cell]:
        """The build's own may stand in the way of an item that came late.

        The turtle lists one before it digs, as it does its storage, and waits until it is empty.
        """
        job, sightings = self._job, self._job.knowledge.sightings
        can_list = job.crew.storage is not None and job.worker.turtle.client >= VERSION
        if job.record.phase != "build" or short.items or not can_list:
            return frozenset()
        blocks = sightings.structure().blocks()
        return frozenset(c for c, block in blocks if is_chest(block) and sightings.is_own(c))

    def _situation(self, short: Shortage) -> object:
        knowledge = self._job.knowledge
        land = knowledge.sightings.land()
        contents = hashlib.sha256(land.cells.tobytes()).digest(), land.palette
        counts = frozenset((c, min(n, MOST_REFUSALS)) for c, n in knowledge.refusals.items())
        refusals = counts, min(knowledge.refusals_in_a_row, 2)
        means = knowledge.lessons.game, short.cells, len(self._job.workers)
        return contents, refusals, means, id(self._job.program)

    async def _shortage(self, target: Structure) -> Shortage:
        job, pilot = self._job, self._pilot
        self._at_hand_then = await self._at_hand()
        at_hand = self._at_hand_then | dict.fromkeys(job.record.orders.without, 0)
        standing = job.knowledge.sightings.structure()
        short = await asyncio.to_thread(shortage, target, standing, at_hand)
        scarce = {*short.items, *pilot.missed, *job.record.orders.without}
        pilot.planned_without = frozenset(item for item in scarce if not at_hand.get(item, 1))
        return short

    async def _at_hand(self) -> dict[str, int]:
        """Of the items that the job may use; nothing, while a player keeps up with it."""
        job = self._job
        stocks = await self._pilot.ask_all(lambda turtle: turtle.check_stock(patient=True))
        for worker, stock in stocks.items():
            worker.record.has_tool = stock.has_tool
        await asyncio.to_thread(job.count_wanted)
        at_chest = (s.chest for w, s in stocks.items() if w.pose.cell == job.record.home.cell)
        if not self._pilot.missed or (chest := next(at_chest, None)) is None:
            return {}
        held = Counter(chest) + job.crew.aboard
        return {i: held[i] for i in (*job.wanted, *self._pilot.missed)}

    async def _wait_for_more(self, short: Shortage) -> bool:
        """Gives whether there is reason to plan again."""
        job = self._job
        never = job.record.orders.without
        if awaited := {item: count for item, count in short.items.items() if item not in never}:
            await self._wait_for_items(awaited)
            return True
        in_the_way = (c for each in self.left_out if each.kind == "in_the_way" for c in each.cells)
        foreign = set(self._foreign_cells())
        cells = [c for c in in_the_way if c in foreign and not job.program.target[c].is_air]
        if cells and job.record.phase == "build":
            await self._wait_for_removal(cells)
            return True
        return False

    async def _wait_for_items(self, items: dict[str, int]) -> None:
        """Until some have come, and the player has stopped putting more in."""
        words = (
            f"All that can be built without them stands. Put {items_text(items)} in the chest, "
            "or skip or swap them."
        )
        with self._job.waiting_for("supplies", words.replace("minecraft:", "")):
            first = last = self._at_hand_then
            while not await self._job.is_nudged_within(piloting.POLL_SECONDS):
                now = await self._at_hand()
                if now == last and any(now.get(item, 1) > first.get(item, 0) for item in items):
                    return
                last = now

    async def _wait_for_removal(self, cells: list[Cell]) -> None:
        job, pilot = self._job, self._pilot
        sightings = job.knowledge.sightings
        kinds = Counter(sightings[cell].name.removeprefix("minecraft:") for cell in cells)
        named = items_text(dict(kinds.most_common()))
        remedy = "by hand" if job.program.clear else "by hand, or let the turtle do it with --clear"
        words = f"In the way: {named}. Remove that {remedy}; first {pilot.name_block(cells[0])}."
        await pilot.watch(cells[0], words)
        sightings.age(cells[1:])
        await pilot.look(lambda: {cell for cell in cells if sightings.seen(cell) != Seen.NOW})

    def _foreign_cells(self) -> list[Cell]:
        """Those of the box that hold what neither belongs there nor gives way, the top first."""
        sightings, target = self._job.knowledge.sightings, self._with_handiwork()
        faults = compare(target, sightings.structure())
        cells = (
            cell
            for cell in faults.extra + faults.wrong_block
            if not (sightings.is_own(cell) or is_liquid(sightings[cell]))
            and not is_replaceable(sightings[cell])
        )
        return sorted(cells, key=lambda cell: (cell != self._job.knowledge.obstacle, -cell[1]))

    async def _explore(self, relied_on: Collection[Cell] = ()) -> None:
        def has_seen_enough() -> bool:
            may_dig = self._job.program.clear
            return not may_dig and len(self._foreign_cells()) >= _OBSTACLES_WORTH_FINDING

        await explore(self._pilot, has_seen_enough, relied_on)

    async def _unload(self) -> None:
        """Else one of a swarm could wait at the chest for what the next in the queue carries."""
        job, pilot = self._job, self._pilot
        while job.crew.is_swarm and job.program.supply == "chest":
            if job.crew.aboard.keys().isdisjoint(job.program.materials):
                break
            legs = await pilot.run(unloading_program(await asyncio.to_thread(pilot.site)))
            await pilot.go_home()
            if not any(leg.next_step for leg in legs):
                break

    async def _look_for_lost_work(self) -> None:
        unsure = self._job.knowledge.unsure
        await self._pilot.look(unsure.copy)
        unsure.clear()
