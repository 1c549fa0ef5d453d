"""What the fidelity probe found, held against the simulator."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from turtlegp.game.geometry import HEADING_NAMES
from turtlegp.game.states import same_state
from turtlegp.structures.block import Block
from turtlegp.structures.turning import turned_block
from turtlegp.text import printable

_DATAPACK = {
    True: "The datapack works: the turtle has opened a trapdoor, so you can use --datapack.",
    False: "The turtle could not open a trapdoor, so the datapack is missing or fails here.",
    None: "To check the datapack, give it a wooden trapdoor.",
}


class Placement(NamedTuple):
    item: str
    situation: str  # such as "placeDown above a block"
    expected: Block
    found: Block | None  # as the turtle saw it; None if placing failed


class Timing(NamedTuple):
    """Of one round of some calls."""

    calls: str
    ticks: float
    expected_ticks: float
    fuel: float | None  # None if fuel is unlimited
    expected_fuel: float

    @property
    def matches(self) -> bool:
        return self.ticks == self.expected_ticks and self.fuel in (None, self.expected_fuel)


@dataclass
class ProbeReport:
    placements: list[Placement] = field(default_factory=list)
    timings: list[Timing] = field(default_factory=list)
    surprises: list[str] = field(default_factory=list)  # calls that failed or answered otherwise
    not_carried: list[str] = field(default_factory=list)  # an item for each rule not tried
    datapack: bool | None = None  # whether a turtle could open a trapdoor; None if not tried
    quarter_turns: int = 0  # of the site, from the world's east
    learned: list[str] = field(default_factory=list)

    @property
    def differences(self) -> list[str]:
        turns = self.quarter_turns
        lines = list(self.surprises)
        for trial in self.placements:
            if not _agrees(trial, turns):
                result = f"gave {trial.found}" if trial.found else "failed"
                expected = turned_block(trial.expected, turns)
                lines.append(f"{trial.item}, {trial.situation}: {result}; expected {expected}")
        for timing in self.timings:
            if not timing.matches:
                expected_cost = _cost(timing.expected_ticks, timing.expected_fuel)
                cost = _cost(timing.ticks, timing.fuel)
                lines.append(f"{timing.calls}: took {cost}; expected {expected_cost}")
        return [printable(line.replace("minecraft:", "")) for line in lines]

    @property
    def matches(self) -> bool:
        return not self.differences

    def to_json(self) -> dict[str, object]:
        return {
            "matches": self.matches,
            "differences": self.differences,
            "placements": dict(Counter(trial.item for trial in self.placements)),
            "timings": [timing._asdict() for timing in self.timings],
            "not_carried": self.not_carried,
            "datapack": self.datapack,
            "learned": self.learned,
            "lines": self.lines(),
        }

    def lines(self) -> list[str]:
        items = len({trial.item for trial in self.placements})
        lines = [f"  {timing.calls}: {_cost(timing.ticks, timing.fuel)}" for timing in self.timings]
        lines = ["Calls:", *lines, f"Placements: {len(self.placements)} with {items} kinds of item"]
        if self.quarter_turns:
            lines.append(f"The turtle seems to face {HEADING_NAMES[self.quarter_turns]}.")
        if self.not_carried:
            lines.append(f"To try the other rules, give it: {', '.join(self.not_carried)}")
        lines.append(_DATAPACK[self.datapack])
        if self.matches:
            return [*lines, "In all that was tried, the game does as the simulator does."]
        return [*lines, "The game differs:", *(f"  {d}" for d in self.differences), *self.learned]


def _agrees(trial: Placement, turns: int) -> bool:
    return trial.found is not None and same_state(turned_block(trial.expected, turns), trial.found)


def _cost(ticks: float, fuel: float | None) -> str:
    return f"{ticks:g} tick{'s' * (ticks != 1)}" + (f" and {fuel:g} fuel" if fuel else "")
