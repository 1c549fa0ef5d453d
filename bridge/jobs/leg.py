"""One program on one turtle: each reported step, held against the simulator's."""

from collections.abc import Sequence

from bridge.jobs.facing import TURNS, Facing, fitting_turns
from bridge.jobs.link import Step
from bridge.jobs.records import LegRecord
from bridge.protocol.fields import ProtocolError
from bridge.protocol.results import Result
from turtlegp.game.geometry import Cell
from turtlegp.game.traits import other_half
from turtlegp.language.simulator import Step as Expected
from turtlegp.language.tree import Op
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.turning import turned_block

_CALLS = (
    *("forward", "back", "up", "down", "turnLeft", "turnRight"),
    *(verb + side for verb in ("place", "dig", "detect", "inspect") for side in ("", "Up", "Down")),
)


def _cells_filled(block: Block) -> int:
    return 0 if block.is_air else 1 if other_half(block) is None else 2


class Site:
    """What all the legs of a job have shown."""

    def __init__(self) -> None:
        self.facing = Facing()
        self.block_count = 0
        self._placed: dict[Cell, Block] = {}
        self._turned_back: dict[Cell, Block] | None = None

    def put(self, cell: Cell, block: Block) -> None:
        self.block_count += _cells_filled(block) - _cells_filled(self._placed.get(cell, AIR))
        self._placed[cell] = block
        self._turned_back = None

    @property
    def placed(self) -> dict[Cell, Block]:
        """In the program's frame."""
        if self._turned_back is None:
            self._turned_back = self.facing.in_program_frame(self._placed)
        return self._turned_back


class Leg:
    def __init__(self, record: LegRecord, expected: Sequence[Expected], site: Site) -> None:
        self.record = record
        self.expected = expected
        self.steps: list[Step] = []
        self.seen: dict[Cell, Block] = {}
        self._site = site
        self._tick: int | None = None
        # The first step that differs depends on the facing, which later steps may yet settle.
        self._first_difference: dict[int, Step] = {}

    @property
    def received(self) -> int:
        return len(self.steps)

    @property
    def ticks_left(self) -> int:
        if not self.expected:
            return 0
        done = self.expected[self.received - 1].ticks if self.steps else 0
        return self.expected[-1].ticks - done

    def unheard(self, results: Sequence[Result]) -> list[Result]:
        """Without the repeats that follow a reboot or a lost acknowledgement."""
        fresh = [result for result in results if result.number > self.received]
        if fresh and [result.number - fresh[0].number for result in fresh] != [*range(len(fresh))]:
            raise ProtocolError("The steps of a report must be consecutive.")
        if fresh and fresh[-1].number > len(self.expected):
            raise ProtocolError("A report has more steps than its program.")
        return fresh

    def absorb(self, results: Sequence[Result]) -> None:
        for number, ok, tick, block, *_ in results:
            # A power cut can undo the store's last writes. Those steps were done, but unseen.
            while self.received + 1 < number:
                lost = self.expected[self.received]
                self.steps.append(Step(self.received + 1, lost.op, lost.ok, 0))
            expected = self.expected[number - 1]
            ticks = 0 if self._tick is None else max(0, tick - self._tick)
            self._tick = tick
            step = Step(number, expected.op, ok, ticks, block)
            self.steps.append(step)
            if expected.cell is not None:
                self._observe(step, expected, expected.cell)
            elif ok != expected.ok:
                self._differs(step, frozenset())

    def _observe(self, step: Step, expected: Expected, cell: Cell) -> None:
        op = step.op or Op.FORWARD
        is_work, is_dig = op < Op.DETECT, Op.DIG <= op < Op.DETECT
        found = AIR if is_dig and step.ok else step.block
        if found is not None:
            self.seen[cell] = found
            if is_work and step.ok:
                self._site.put(cell, found)
        if self.record.survey and not is_work:
            return
        if step.ok != expected.ok:
            self._differs(step, frozenset())
        elif found is not None and expected.block is not None:
            fitting = fitting_turns(expected.block, found)
            if len(fitting) < len(TURNS):
                self._differs(step, fitting)
                self._site.facing.vote(fitting)

    def _differs(self, step: Step, unless_turned: frozenset[int]) -> None:
        for turns in TURNS:
            if turns not in unless_turned:
                self._first_difference.setdefault(turns, step)

    def visited(self) -> set[Cell]:
        return {step.pose.cell for step in self.expected[: self.received]}

    def name_step(self, number: int) -> str:
        """Such as "Step 12 of the build (placeDown at (1, 0, 2))"."""
        name = f"Step {number} of the {self.record.phase}"
        if number > len(self.expected):
            return name
        step = self.expected[number - 1]
        if step.op is None:
            return f"{name} (a restock)"
        where = (
            f"to {step.pose.cell}" if step.op <= Op.DOWN else f"at {step.cell or step.pose.cell}"
        )
        return f"{name} ({_CALLS[step.op]} {where})"

    @property
    def difference(self) -> str | None:
        turns = self._site.facing.quarter_turns or 0
        step = self._first_difference.get(turns)
        if step is None:
            return None
        expected = self.expected[step.number - 1]
        if step.block and expected.block and not expected.block == step.block == AIR:
            found, wanted = str(turned_block(step.block, -turns)), str(expected.block)
        else:
            found, wanted = str(step.ok).lower(), str(expected.ok).lower()
        return f"{self.name_step(step.number)} gave {found}; the simulator expected {wanted}."
