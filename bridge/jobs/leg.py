"""One program on one turtle: each reported step, held against the simulator's."""

import time
from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from bridge.jobs.knowledge import Knowledge
from bridge.jobs.records import LegRecord
from bridge.protocol.fields import ProtocolError
from bridge.protocol.messages import Leave, LegStatus
from bridge.protocol.results import Result
from turtlegp.briefing.places import cell_text
from turtlegp.game.fluids import WATER, is_flowing
from turtlegp.game.geometry import Cell, Pose
from turtlegp.game.states import same_state
from turtlegp.game.traits import faces_kept_clear, is_replaceable
from turtlegp.language.swarm import Waits
from turtlegp.language.trace import Step, Trace
from turtlegp.language.tree import Op
from turtlegp.site.land import listed
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.turning import turned_block

STRETCH = 16  # steps, by which a swarm's turtle is granted ahead
_TURNS = frozenset(range(4))
_SEARCH_REACH = 16  # cells; a landmark is nearly always within three
_LATE_TICKS = 15  # a turtle that waits does so for 20 at a time
_VERBS = ("place", "dig", "detect", "inspect", "clear")
_CALLS = (
    *("forward", "back", "up", "down", "turnLeft", "turnRight"),
    *(verb + side for verb in _VERBS for side in ("", "Up", "Down")),
)


@lru_cache(maxsize=1 << 14)
def _turns_that_differ(expected: Block, found: Block) -> frozenset[int]:
    return frozenset(t for t in _TURNS if not same_state(turned_block(expected, t), found))


def _dry(block: Block) -> Block:
    if is_flowing(block):
        return AIR
    return block.with_properties(waterlogged="false") if block.get("waterlogged") else block


def _is_fragile(block: Block) -> bool:
    gives_way = is_replaceable(block) and not (block.is_air or block.name == WATER.name)
    return gives_way or bool(faces_kept_clear(block))


class Leg:
    def __init__(
        self, record: LegRecord, trace: Trace, knowledge: Knowledge, waits: Waits | None = None
    ) -> None:
        self.record = record
        self.trace = trace
        self.waits = waits or {}
        self.granted = record.granted  # in a swarm, the steps that it may take
        self.leave: Leave | None = None
        self.is_over = False  # its turtle has stopped for good, and others' legs may go on
        self.game = knowledge.lessons.game  # that it was planned for
        self.received = 0
        self.status: LegStatus | None = None  # the latest
        self.ending: LegStatus | None = None  # of the present attempt
        self.progressed_at = time.monotonic()
        self.has_changed_site = False
        self.results: list[Result] = []  # kept only of a probe
        self._knowledge = knowledge
        self._clocks: tuple[int, int] | None = None  # the turtle's and the plan's, at the last step
        # The first step that differs depends on the site's turn, which later steps may settle.
        self._first_difference: dict[int, Result] = {}

    @property
    def ticks_left(self) -> int:
        if self.received == len(self.trace):
            return 0
        return self.trace[-1].ticks - (self.trace[self.received - 1].ticks if self.received else 0)

    @property
    def pose(self) -> Pose:
        """In a swarm: where it has stopped, or else after the last step that was heard of."""
        if self.is_over and self.ending and self.ending.pose:
            return self.ending.pose
        return self.record.stopped_at or self.pose_after(self.received)

    @property
    def is_held(self) -> bool:
        """Whether it has taken all the steps that are granted."""
        return self.record.shared_from is not None and self.received >= self.granted

    @property
    def wants_leave(self) -> bool:
        """A first one, or a larger one than that in which it has found no landmark."""
        if self.leave:
            return self.leave.is_partial and self.is_lost
        return self.status is not None and self.status.need == "leave" and not self.is_over

    @property
    def is_lost(self) -> bool:
        return self.ending is not None and not (self.ending.pose or self.is_over)

    @cached_property
    def places(self) -> bool:
        ops = self.trace.ops
        return bool(((ops >= Op.PLACE) & (ops < Op.DIG)).any())

    @property
    def next_step(self) -> Step | None:
        return self.trace[self.received] if self.received < len(self.trace) else None

    def pose_after(self, steps: int) -> Pose:
        assert self.record.shared_from
        return self.trace[steps - 1].pose if steps else self.record.shared_from

    def unheard(self, results: Sequence[Result]) -> list[Result]:
        """Without the repeats that follow a reboot or a lost acknowledgement."""
        fresh = [result for result in results if result.number > self.received]
        if fresh and [result.number - fresh[0].number for result in fresh] != [*range(len(fresh))]:
            raise ProtocolError("The steps of a report must be consecutive.")
        if fresh and fresh[-1].number > len(self.trace):
            raise ProtocolError("A report has more steps than its program.")
        return fresh

    def absorb(self, results: Sequence[Result]) -> list[str]:
        """Gives the items that were placed.

        A power cut can undo the store's last writes. Steps that are left out so were done unseen.
        """
        placed = []
        for result in results:
            step = self.trace[result.number - 1]
            self.received = result.number
            self._knowledge.note_step(step, result)
            if self._was_held_up(step, result):
                self._knowledge.doubts.note_mishap(step.cell or step.pose.cell)
            if not result.tick:
                self._doubt_what_is_fragile(step.pose.cell)
            self._compare(step, result)
            if result.ok and step.op is not None and step.op >= Op.PLACE:
                self.has_changed_site |= not Op.DETECT <= step.op < Op.CLEAR
                placed += [step.item] if step.item else []
        if self.record.phase == "probe":
            self.results += results
        self.progressed_at = time.monotonic()
        return placed

    def name_step(self, number: int, site: Site) -> str:
        """Such as "Step 12 of the build (placeDown at (1, 0, 2))"."""
        name = f"Step {number} of the {self.record.phase}"
        if number > len(self.trace):
            return name
        step = self.trace[number - 1]
        if step.op is None:
            return f"{name} (a restock)"
        where = cell_text(site, step.cell or step.pose.cell)
        return f"{name} ({_CALLS[step.op]} {'to' if step.op <= Op.DOWN else 'at'} {where})"

    def difference(self, site: Site) -> str | None:
        turns = self._knowledge.lessons.turns
        result = self._first_difference.get(turns)
        if result is None:
            return None
        step = self.trace[result.number - 1]
        if result.block and step.block and not step.block == result.block == AIR:
            found, wanted = str(turned_block(result.block, -turns)), str(step.block)
        else:
            found, wanted = str(result.ok).lower(), str(step.ok).lower()
        name = self.name_step(result.number, site)
        return f"{name} gave {found}; the simulator expected {wanted}."

    def _was_held_up(self, step: Step, result: Result) -> bool:
        """A reboot sets the turtle's clock back, and a mob or a lost click makes a step late."""
        before, self._clocks = self._clocks, (result.tick, step.ticks)
        if before is None or step.op is None:
            return False
        taken, planned = result.tick - before[0], step.ticks - before[1]
        begins_stretch = self.record.shared_from and result.number % STRETCH == 1
        may_wait = begins_stretch or result.number in self.waits or step.op >= Op.CLEAR
        return taken < 0 or (taken > planned + _LATE_TICKS and not may_wait)

    def _doubt_what_is_fragile(self, centre: Cell) -> None:
        """A turtle that has looked for its bearings there may have trampled a path or a plant."""
        sightings = self._knowledge.sightings
        known = sightings.structure()
        cells = np.argwhere(np.array([*map(_is_fragile, known.palette)])[known.cells])
        near = listed(cells[np.abs(cells - centre).max(axis=1) <= _SEARCH_REACH])
        if near:
            sightings.age(near)
            self._knowledge.doubts.add(near)

    def _compare(self, step: Step, result: Result) -> None:
        is_look = step.op is not None and step.op >= (Op.CLEAR if self.record.builds else Op.DETECT)
        if is_look:
            return
        differing: frozenset[int] = frozenset()
        if result.ok != step.ok:
            differing = _TURNS
        elif result.block and step.block:
            differing = _turns_that_differ(step.block, result.block)
            if differing and not step.uses:  # water takes time in the game, and none in the plan
                differing = _turns_that_differ(_dry(step.block), _dry(result.block))
        for turns in differing:
            self._first_difference.setdefault(turns, result)
