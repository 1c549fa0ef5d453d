"""A turtle that is planned forwards, a stroke at a time, for work that a teardown cannot order."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from turtlegp.game.flooding import harm_of
from turtlegp.game.fluids import WATER, Flow, fluid_in, is_flowing
from turtlegp.game.geometry import OPPOSITE_FACE, WEST, Cell, Pose, Side, neighbour
from turtlegp.game.inventory import ANIMATION_TICKS
from turtlegp.game.items import BUCKET, TOOLS, WATER_BUCKET, Purchase, Stroke
from turtlegp.game.states import same_state
from turtlegp.game.traits import faces_kept_clear
from turtlegp.language.tree import Op, Turtle
from turtlegp.planning.changes import LACKING
from turtlegp.planning.growth import steps_of
from turtlegp.planning.means import Means
from turtlegp.planning.pathfinding import way_between
from turtlegp.planning.records import Route, Tour
from turtlegp.planning.tasks import new_pieces, new_task, stack_sizes_of
from turtlegp.planning.teardown import MARGIN, start_teardown
from turtlegp.site.bounds import shifted
from turtlegp.site.land import Land, as_array, may_pass
from turtlegp.site.ways import Ways
from turtlegp.site.world import World
from turtlegp.structures.block import AIR, Block

DIG = Stroke("")  # among strokes: dig the cell instead
_SPARE_SLOTS = 2  # for what it digs
_BUCKETS = 8  # that it takes before it looks for a pool to fill them at
_DETOUR_POSES = 4000


class _Made(NamedTuple):
    stroke: Stroke
    step: int
    aim: Cell
    loaded: int  # the items that it adds to what the trip sets out with


class Finisher:
    """Does work in `world`, and writes down its route, from home back to home."""

    def __init__(self, world: World, land: Land, means: Means, currents: Collection[Cell]) -> None:
        """`land` says where it may go. It shuns `currents`, which it could turn aside."""
        self.world, self.means = world, means
        self._home = world.site.home
        self.setback: str | None = None  # why the last piece of work failed, if not for a pose
        self._land = land
        self._ways = Ways(self._land)
        self._task = new_task(
            self._land, new_pieces(as_array([]), Op.INSPECT), means, spare=_SPARE_SLOTS
        )
        self._teardown = start_teardown(self._task)
        self._currents = set(currents)
        self._shunned = tuple(as_array(map(self._in_grid, currents)).T)
        self._at_chest = self._home._replace(heading=WEST) if self._task.slots else self._home
        self._poses, self._visits = [self._at_chest], [0]
        self._strokes: list[_Made] = []
        self._used: Counter[str] = Counter()  # on this trip; a bucket that is refilled is not
        self._load: Counter[str] = Counter()
        self._poured: list[Cell] = []
        self._unrest = 0  # the ticks for which water may still be running

    @property
    def pose(self) -> Pose:
        return self._poses[-1]

    def work(
        self,
        aim: Cell,
        strokes: Sequence[Stroke],
        outcome: Mapping[Cell, Block],
        sides: Iterable[Side] = Side,
    ) -> bool:
        """Make the strokes at `aim`, from the nearest pose that gives the outcome and no harm.

        The first cell of the outcome is one that the first stroke changes.
        """
        subject = next(iter(outcome))
        if any(stroke.item in self.means.lacking for stroke in strokes):
            self.setback = LACKING
            return False
        options = [
            (pose, side)
            for side in sides
            for heading in range(4)
            if self._is_in_reach(cell := neighbour(aim, OPPOSITE_FACE[side.face(heading)]))
            and subject in self._first_changes(strokes[0], pose := Pose(*cell, heading), side)
        ]
        if options:
            self._provide(strokes)
        options.sort(key=lambda way: (way[0].cell in self._currents, self._distance(way[0])))
        for pose, side in options:
            if not self._is_in_reach(pose.cell) or (way := self._way(self.pose, pose)) is None:
                continue
            self.world.turtle_moved(pose.cell)
            log = self.world.log = []
            self.world.flow_ticks = 0
            is_done = all(self._make(stroke, pose, side) for stroke in strokes) and all(
                same_state(block, self.world.block_at(cell)) for cell, block in outcome.items()
            )
            before = dict(reversed(log))
            harms = (self._harm(cell, block) for cell, block in before.items() if cell != subject)
            harm = next(filter(None, harms), None)
            if is_done and not harm and self._leaves_a_way_home(pose, before):
                self._record(way, side, strokes)
                return True
            self.world.undo()
            self._notice(before)
            if harm:
                self.setback = harm
                break
        return False

    def tours(self) -> list[Tour]:
        """One with all that it has done, if anything. Like all that place, it is told backwards."""
        if not self._strokes:
            return []
        self._go_to(self._home)
        strokes, steps, aims, loaded = zip(*reversed(self._strokes), strict=True)
        materials = tuple(sorted({stroke.item for stroke in strokes} - {DIG.item}))
        pieces = new_pieces(as_array(aims) - self._task.corner, Op.PLACE)
        pieces["material"] = [materials.index(item) if item else 0 for item, _ in strokes]
        pieces["items"] = loaded
        calls = {
            piece: ((item, Turtle(Op.PLACE if item else Op.DIG, gives=gives)),)
            for piece, (item, gives) in enumerate(strokes)
        }
        poses = steps_of(np.array(self._poses) - (*self._task.corner, 0))
        poses["chest"][self._visits] = self._task.slots > 0
        route = Route(poses[::-1], len(poses) - 1 - np.array(steps, np.int32))
        task = self._task._replace(pieces=pieces, stack_sizes=np.array(stack_sizes_of(materials)))
        return [Tour(task, materials, calls, route)]

    def _first_changes(self, stroke: Stroke, pose: Pose, side: Side) -> Iterable[Cell]:
        if stroke is DIG:
            return [pose.reach(side)]
        act = self.world.using if stroke.gives else self.world.placing
        return act(stroke.item, pose, side) or ()

    def _make(self, stroke: Stroke, pose: Pose, side: Side) -> bool:
        if stroke is DIG:
            return self.world.dig(pose.reach(side), pose.cell) is not None
        return (self.world.use if stroke.gives else self.world.place)(stroke.item, pose, side)

    def _harm(self, cell: Cell, before: Block) -> str | None:
        after, is_in_box = self.world.block_at(cell), self.world.site.box.covers(cell)
        is_its_doing = fluid_in(after) or fluid_in(before) or after.is_air
        return harm_of(before, after, is_in_box) if is_its_doing and after != before else None

    def _record(self, way: list[Pose], side: Side, strokes: Sequence[Stroke]) -> None:
        self._poses += way
        self._unrest -= ANIMATION_TICKS * len(way)
        # All but pouring needs the water to be where the plan has it. Turning passes the time.
        while self._unrest > 0 and not any(stroke.item == WATER_BUCKET for stroke in strokes):
            self._poses += [self.pose._replace(heading=(self.pose.heading - 1) % 4), self.pose]
            self._unrest -= 2 * ANIMATION_TICKS
        if strokes[0].item != BUCKET:
            self._unrest = max(self._unrest, 0) + self.world.flow_ticks - ANIMATION_TICKS
        for stroke in strokes:
            self._used = self._with([stroke])
            loaded = max(self._used[stroke.item] - self._load[stroke.item], 0)
            self._load |= self._used
            self._strokes.append(_Made(stroke, len(self._poses) - 1, self.pose.reach(side), loaded))
            if stroke.item == WATER_BUCKET:
                self._poured.append(self.pose.reach(side))

    def _with(self, strokes: Sequence[Stroke]) -> Counter[str]:
        used = self._used.copy()
        for item in (stroke.item for stroke in strokes if stroke is not DIG):
            if item == BUCKET:
                used[WATER_BUCKET] -= 1
            else:
                used[item] = 1 if item in TOOLS else used[item] + 1
        return used

    def _provide(self, strokes: Sequence[Stroke]) -> None:
        """Fill the buckets, or go back to the chest, if these strokes need that."""
        if strokes[0].item == BUCKET:
            return
        if self._with(strokes)[WATER_BUCKET] > self._load[WATER_BUCKET] >= _BUCKETS:
            self._refill()
        load = self._load | self._with(strokes)
        slots = sum(Purchase(item, count).stacks for item, count in load.items())
        trip = len(self._poses) - 1 - self._visits[-1]
        is_far = trip + self._distance(self._home) > self._task.longest_trip
        if self._task.slots and self._load and (slots > self._task.slots or is_far):
            self._go_to(self._at_chest)
            self._visits.append(len(self._poses) - 1)
            self._used, self._load = Counter(), Counter()

    def _refill(self) -> None:
        """At the nearest source that renews itself, unless the chest is nearer."""
        block_at = self.world.block_at
        flow = Flow(block_at, lambda cell, block: None)
        farthest = self._distance(self._home) + _BUCKETS
        springs = sorted((self._distance(Pose(*c, 0)), c) for c in self._poured[-200:])
        for distance, cell in springs:
            if distance <= farthest and block_at(cell) == WATER and flow.renews(cell):
                strokes = [Stroke(BUCKET, WATER)] * self._used[WATER_BUCKET]
                if self.work(cell, strokes, {cell: WATER}):
                    return

    def _go_to(self, home: Pose) -> None:
        way = self._way(self.pose, home)
        assert way is not None, "no work is done that shuts the turtle in"
        self._poses += way

    def _distance(self, pose: Pose) -> int:
        turns = (pose.heading - self.pose.heading) % 4
        return sum(map(abs, shifted(pose.cell, self.pose.cell, -1))) + min(turns, 4 - turns)

    def _in_grid(self, cell: Cell) -> Cell:
        return shifted(shifted(cell, self._task.corner, -1), (MARGIN,) * 3)

    def _is_in_reach(self, cell: Cell) -> bool:
        return (
            self.world.site.work_area.covers(cell)
            and self._ways.cost_into(as_array([cell]))[0] == 0
            and not self._teardown.barred[self._in_grid(cell)]
        )

    def _way(self, start: Pose, goal: Pose) -> list[Pose] | None:
        """The poses after `start`."""
        ends = [Pose(*shifted(p.cell, self._task.corner, -1), p.heading) for p in (start, goal)]
        barred, before = self._teardown.barred, self._teardown.barred[self._shunned]
        barred[self._shunned] = True
        way = way_between(self._teardown, ends[0], ends[1], _DETOUR_POSES)
        barred[self._shunned] = before
        way = way or way_between(self._teardown, ends[0], ends[1])
        corner = self._task.corner
        return [Pose(*shifted(p.cell, corner), p.heading) for p in way[1:]] if way else None

    def _leaves_a_way_home(self, pose: Pose, changed: Iterable[Cell]) -> bool:
        if not self._notice(changed):
            return True
        return self._is_in_reach(pose.cell) and self._way(pose, self._home) is not None

    def _notice(self, changed: Iterable[Cell]) -> bool:
        """Bring the barred cells up to date. Returns whether there are new ones."""
        land, barred, is_narrower = self._land, self._teardown.barred, False
        for cell in filter(land.bounds.covers, changed):
            old, block = land[cell], self.world.block_at(cell)
            land[cell] = block = AIR if is_flowing(block) else block
            faces = {*faces_kept_clear(old), *faces_kept_clear(block)}
            for near in (cell, *(neighbour(cell, face) for face in faces)):
                if land.site.work_area.covers(near) and near != self._home.cell:
                    is_barred = not may_pass(land[near]) or any(
                        OPPOSITE_FACE[face] in faces_kept_clear(land[neighbour(near, face)])
                        for face in range(6)
                    )
                    is_narrower |= is_barred and not barred[self._in_grid(near)]
                    barred[self._in_grid(near)] = is_barred
        return is_narrower
