"""What a player waits for and pays: the time and coal of a whole job, up to its verdict."""

import math
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

import numpy as np

from turtlegp.game.geometry import Cell
from turtlegp.game.inventory import COAL, FUEL_LIMIT, FUEL_PER_COAL, SPARE_FUEL
from turtlegp.language.prediction import Prediction, simulate
from turtlegp.language.program import Program
from turtlegp.planning.checks import CHECKS, Check
from turtlegp.planning.checks.doubts import grown, unsettled
from turtlegp.planning.checks.passing import with_looks
from turtlegp.planning.means import Means
from turtlegp.site.land import listed
from turtlegp.structures.structure import Structure
from turtlegp.text import game_time

# Beyond these sizes of a box, an estimate would be slow or take much memory.
_MOST_CELLS_PLANNED = 40_000
_MOST_CELLS_SCANNED = 4_000_000
_USUALLY_IN_REACH = 0.6  # of the blocks

Verdict = Check | Literal["save"]  # by a turtle's check, or from the world's save


class _Cost(NamedTuple):
    ticks: float
    fuel: float

    def times(self, count: int, turtles: int = 1) -> "_Cost":
        return _Cost(self.ticks * count / turtles, self.fuel * count)


# Fitted to benchmarks/verdict.py: for each block built, and for each cell that a check has to see.
_AFTER_SEARCH = 0.83  # of the ticks of a tour's first route
_BUILDING = _Cost(17.2, 0.8)
_LOOKING: Mapping[Check, _Cost] = {
    "quick": _Cost(20, 1.5),
    "surface": _Cost(12.8, 1.3),
    "full": _Cost(4.8, 0.58),
}


class Estimate(NamedTuple):
    ticks: int  # of the whole job
    fuel: int
    coal: int
    check_ticks: int  # the part of these that comes after the build
    check_fuel: int


def estimate(
    subject: Program | Structure,
    checks: Iterable[Verdict] = CHECKS,
    prediction: Prediction | None = None,
) -> dict[Verdict, Estimate]:
    """For a faultless job under the bridge. `prediction` saves simulating the program again.

    The checks of a program are planned, unless it is large. All else goes by rule of thumb.
    """
    if isinstance(subject, Structure):
        build = _BUILDING.times(subject.block_count)
        coal = math.ceil((build.fuel + SPARE_FUEL) / FUEL_PER_COAL)
        return {check: _whole(build, coal, _reckoned(subject, check)) for check in checks}
    prediction, turtles = prediction or simulate(subject), subject.turtles
    placed = sum(prediction.items.values())  # each is looked at for a tick
    build = _Cost(prediction.ticks + placed / turtles, prediction.fuel)
    coal = prediction.supplies.get(COAL) or math.ceil(build.fuel / FUEL_PER_COAL)
    is_planned = subject.target.cells.size <= _MOST_CELLS_PLANNED and not prediction.failure
    estimates = {}
    for check in checks:
        own = build
        if check == "save" or not is_planned:
            after = _reckoned(subject.target, check, turtles)
        elif check == "quick":
            looks = with_looks(subject)
            own = build._replace(ticks=build.ticks + looks.ticks / turtles)
            late = listed(np.argwhere(unsettled(subject.target)))
            after = _planned(subject, prediction, looks.left.union(late), check)
        else:
            after = _planned(subject, prediction, cells_to_see(subject.target, check), check)
        estimates[check] = _whole(own, coal, after, turtles)
    return estimates


def cells_to_see(box: Structure, check: Check) -> np.ndarray:
    """At the end, for each cell. A quick check adds those that its build has left in doubt."""
    if check == "quick":
        return unsettled(box)
    return box.cells != 0 if check == "surface" else np.ones(box.size, bool)


def usual_check(target: Structure) -> Check:
    """Where none is asked for. A tour of open air for over a tank of fuel would take hours."""
    return (
        "surface" if _air_in(target) > 3 * FUEL_LIMIT else "full"
    )  # a move shows up to three cells


def estimates_json(estimates: Mapping[Verdict, Estimate]) -> dict[str, dict[str, int]]:
    return {check: each._asdict() for check, each in estimates.items()}


def estimate_lines(estimates: Mapping[Verdict, Estimate]) -> list[str]:
    costs = [
        f"about {game_time(each.ticks)} and {each.coal:,} coal"
        + ("" if check == "save" else f" with --check {check}")
        for check, each in estimates.items()
    ]
    if len(costs) == 1:
        return [f"The whole job takes {costs[0]}."]
    return ["The whole job, up to the verdict, takes:", *(f"  {cost}" for cost in costs)]


def _air_in(target: Structure) -> int:
    return target.cells.size - target.block_count


def _whole(build: _Cost, coal: int, after: _Cost, turtles: int = 1) -> Estimate:
    ticks, fuel = round(after.ticks), round(after.fuel)
    more = math.ceil(fuel / FUEL_PER_COAL) + turtles - 1 if fuel else 0  # each burns whole lumps
    return Estimate(round(build.ticks) + ticks, round(build.fuel) + fuel, coal + more, ticks, fuel)


def _planned(
    program: Program, prediction: Prediction, cells: np.ndarray | set[Cell], check: Check
) -> _Cost:
    # Imported here, so that `info` does not have to load the kernels.
    from turtlegp.planning.planner import Planner

    if not len(cells):
        return _Cost(0, 0)
    site = prediction.world.to_site()
    plan = Planner(program.game).survey(site, cells, Means(program.supply), check == "full")
    tour = simulate(plan.program())
    return _Cost(_AFTER_SEARCH * tour.ticks, tour.fuel)  # a little coal to spare does no harm


def _reckoned(target: Structure, check: Verdict, turtles: int = 1) -> _Cost:
    if check == "save":
        return _Cost(0, 0)
    if target.cells.size > _MOST_CELLS_SCANNED:
        blocks = round(_USUALLY_IN_REACH * target.block_count)
        seen = 0 if check == "quick" else blocks + _air_in(target) * (check == "full")
    else:
        seen = int(np.count_nonzero(cells_to_see(target, check) & _in_reach(target)))
    cost = _LOOKING[check].times(seen, turtles)
    return max(cost, _reckoned(target, "surface", turtles)) if check == "full" else cost


def _in_reach(target: Structure) -> np.ndarray:
    """A turtle is taken to get to the air that is in a straight line from outside the box."""
    solid = target.cells != 0
    hidden = np.flip(np.logical_or.accumulate(np.flip(solid, 1), 1), 1)
    for axis in (0, 2):
        hidden &= np.logical_or.accumulate(solid, axis)
        hidden &= np.flip(np.logical_or.accumulate(np.flip(solid, axis), axis), axis)
    in_reach = grown(~hidden, 1)
    in_reach[[0, -1]] = in_reach[:, -1] = in_reach[:, :, [0, -1]] = True
    return in_reach
