"""The search loop of both tree engines."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from turtlegp.errors import InputError
from turtlegp.evolution.search import Search
from turtlegp.evolution.trees.arena import arena_of
from turtlegp.evolution.trees.checkpoint import Checkpoint
from turtlegp.evolution.trees.engine import Engine, Score
from turtlegp.evolution.trees.programs.engine import ProgramsEngine
from turtlegp.evolution.trees.settings import SETTINGS, ThesisSettings, TreeSettings
from turtlegp.evolution.trees.thesis.engine import ThesisEngine
from turtlegp.evolution.trees.threads import Threads
from turtlegp.language.tree import Node
from turtlegp.structures.structure import Structure
from turtlegp.text import dice_text

_REPORT_SECONDS = 0.1
_CHECKPOINT_SECONDS = 30


class TreeRun:
    def __init__(
        self,
        target: Structure,
        search: Search,
        settings: TreeSettings,
        checkpoint: Path | None = None,
    ) -> None:
        self._arena = arena_of(target)
        self.engine: Engine = (
            ThesisEngine(self._arena, settings, search.seed)
            if isinstance(settings, ThesisSettings)
            else ProgramsEngine(self._arena, target, settings, search.seed)
        )
        if search.seconds is None and search.generations is None:
            search = replace(search, generations=self.engine.default_generations)
        self._search = search
        self._population = settings.population
        self._checkpoint = checkpoint and Checkpoint(checkpoint, target, search.seed, settings)
        # The random first generation counts here, but not against the budget.
        self._done = self._checkpoint.restore(self.engine.state()) if self._checkpoint else 0
        if self._done:
            search.on_status(f"Resuming {checkpoint} after generation {self._done - 1:,}.")

    @property
    def evaluations(self) -> int:
        return self._done * self._population

    def improvements(self) -> Iterator[Score]:
        """Run the search, and yield the best at the start and whenever it changes."""
        search = self._search
        with ThreadPoolExecutor(search.threads) as pool:
            threads = Threads(pool, search.threads, self._population, self._arena.cells)
            if self._done:
                self.engine.compile()
            else:
                self._advance(threads)
            yield (best := self.engine.best_score())
            reported, saved = -math.inf, time.monotonic()
            for generation in search.each_generation(self._done - 1):
                if improved := self._advance(threads):
                    yield (best := self.engine.best_score())
                now = time.monotonic()
                if improved or now - reported > _REPORT_SECONDS:
                    reported = now
                    search.report(generation, best.dice, _summary(best))
                if now - saved > _CHECKPOINT_SECONDS:
                    self._save()
                    saved = time.monotonic()
        search.report(max(0, self._done - 2), best.dice, _summary(best))
        self._save()

    def _advance(self, threads: Threads) -> bool:
        self._done += 1
        return self.engine.advance(self._done - 1, threads)

    def _save(self) -> None:
        if self._checkpoint:
            self._checkpoint.save(self._done, self.engine.state())


def _summary(best: Score) -> str:
    if best.dice < 1:
        return f"best Dice {dice_text(best.dice, exact=False)}"
    return f"exact, {best.nodes} nodes, {best.actions:,} actions"


def evolve_tree(
    engine: str,
    target: Structure,
    search: Search,
    settings: TreeSettings | None = None,
    checkpoint: Path | None = None,
) -> Node:
    """The body of an Arena that fills the cells of `target` as well as the search could manage."""
    if engine not in SETTINGS:
        raise InputError(f"{engine!r} evolves no trees; use {' or '.join(SETTINGS)}.")
    settings = settings or SETTINGS[engine]()
    if not isinstance(settings, SETTINGS[engine]):
        raise InputError(f"These settings are not for {engine}; use {SETTINGS[engine].__name__}.")
    run = TreeRun(target, search, settings, checkpoint)
    if target.block_count == math.prod(target.size):
        search.on_status(
            "The target fills its box, and an evolved tree ends inside the box, so one block "
            "will be missing. --engine routes builds it exactly."
        )
    for _ in run.improvements():
        pass
    return run.engine.best_tree()
