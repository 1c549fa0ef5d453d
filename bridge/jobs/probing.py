"""A job's turtle, as the probe drives it."""

from collections.abc import Mapping

from bridge.jobs.pilot import Pilot
from bridge.protocol.limits import VERSION
from bridge.verification.probe import Outcome
from turtlegp.game.geometry import Pose
from turtlegp.language.program import Program


class ProbedTurtle:
    def __init__(self, pilot: Pilot) -> None:
        self._pilot = pilot
        self._worker = pilot.job.worker
        self.has_tool = self._worker.record.has_tool
        self.can_use = self._worker.turtle.client >= VERSION

    @property
    def pose(self) -> Pose:
        return self._worker.pose

    @property
    def fuel(self) -> int | None:
        return self._worker.turtle.fuel

    @property
    def inventory(self) -> Mapping[str, int]:
        return self._worker.turtle.inventory

    async def run(self, program: Program) -> Outcome:
        (leg,) = await self._pilot.run(program)
        reason = (leg.ending.reason if leg.ending else None) or "It was stopped."
        return Outcome(leg.results, reason if leg.next_step else None)
