"""From a plan to the best program that a search finds for it."""

from dataclasses import replace
from functools import cache, partial

from turtlegp.evolution.cluster import Workers, workers
from turtlegp.evolution.routes.bred_run import BredRun
from turtlegp.evolution.routes.melted_run import MeltedRun
from turtlegp.evolution.routes.settings import RoutesSettings
from turtlegp.evolution.routes.single_run import SingleRun, has_only_cubes, seeds_for
from turtlegp.evolution.routes.swarm_run import SwarmRun
from turtlegp.evolution.search import Progress, Search
from turtlegp.language.program import Program
from turtlegp.planning.means import Means
from turtlegp.planning.plan import Plan
from turtlegp.planning.planner import Planner
from turtlegp.planning.records import Task
from turtlegp.planning.swarm.records import SwarmTask
from turtlegp.site.site import Site
from turtlegp.structures.block import COBBLESTONE
from turtlegp.structures.structure import Structure
from turtlegp.text import game_time


def evolve(
    plan: Plan, search: Search, settings: RoutesSettings | None = None, cluster: str | None = None
) -> Program:
    """Each tour gets a share of the seconds by its size, and all of the generations."""
    settings, is_swarm = settings or RoutesSettings(), len(plan.site.homes) > 1
    progress = _Progress(search, [len(tour.task.pieces) for tour in plan.tours])
    with workers(search, cluster) as pool:
        runs = [
            SwarmRun(SwarmTask.on(plan.site, tour.task), progress.search_of(n), settings, pool)
            if is_swarm
            else run_for(tour.task, progress.search_of(n), settings, pool)
            for n, tour in enumerate(plan.tours)
        ]
        progress.start([run.best.ticks for run in runs])
        if runs and search.seconds and search.generations != 0 and not search.stop.is_set():
            pool.warm_up(partial(compile_kernels, is_swarm))
        return plan.program([run.best_route() for run in runs])


def run_for(task: Task, search: Search, settings: RoutesSettings, pool: Workers) -> SingleRun:
    """The kind of search that suits one turtle's task."""
    arguments = task, seeds_for(task, search, settings, pool), search, settings, pool
    if (melted := MeltedRun(*arguments)).pays:
        return melted
    return (BredRun if settings.breeding and has_only_cubes(task) else SingleRun)(*arguments)


@cache
def compile_kernels(is_swarm: bool = False) -> None:
    """Search for a target of one block, so that compiling takes none of a search's time."""
    out_of_reach_from_home = Structure.from_blocks((2, 1, 1), {(1, 0, 0): COBBLESTONE})
    site = Site((2, 1, 1)).with_row(1 + is_swarm)
    plan = Planner().build(site, out_of_reach_from_home, Means("manual"))
    settings = RoutesSettings(population=2, beam_width=1, mutations=1)
    evolve(plan, Search(generations=4, threads=1), settings)


class _Progress:
    """Reports the searches of all tours as one."""

    def __init__(self, search: Search, sizes: list[int]) -> None:
        self._search, self._shares = search, [size / sum(sizes) for size in sizes]
        self._ticks: list[float] = []
        self._generation = -1

    def search_of(self, tour: int) -> Search:
        def report(own: Progress) -> None:
            self._ticks[tour] = own.best
            self._generation += 1
            self._report(sum(self._shares[:tour]) + own.fraction * self._shares[tour])

        seconds = self._search.seconds
        return replace(
            self._search, seconds=seconds and seconds * self._shares[tour], on_progress=report
        )

    def start(self, ticks: list[int]) -> None:
        self._ticks = [*ticks]
        self._report(0.0)

    def _report(self, fraction: float) -> None:
        best = sum(self._ticks)
        self._search.on_progress(
            Progress(self._generation, fraction, best, f"best {game_time(best)}")
        )
