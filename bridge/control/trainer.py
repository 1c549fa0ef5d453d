"""The process that runs one training, so that the bridge's own stays free for the turtles."""

import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, Protocol

from bridge.control import limits
from bridge.control.resources import program_resource
from bridge.control.workspace import Placement
from turtlegp.briefing.advice import with_left_out
from turtlegp.briefing.siting import Siting
from turtlegp.errors import InputError
from turtlegp.evolution.search import Progress, Search
from turtlegp.game.caveat import Caveat
from turtlegp.game.game import Game
from turtlegp.game.learning import describe
from turtlegp.language.program import Program, Supply
from turtlegp.structures.structure import Structure

Outcome = tuple[Program, list[str]]  # with sentences on how the search went
Task = Callable[[Search], Outcome]

_MOST_POINTS = 300  # on one curve
_POINTS_PER_SECOND = 10


class Pipe(Protocol):
    """An end of `multiprocessing.Pipe`, whose class differs on Windows."""

    def send(self, obj: object) -> None: ...
    def recv(self) -> object: ...
    def close(self) -> None: ...


@dataclass(frozen=True, kw_only=True)
class SearchOrder:
    seconds: float = 10
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0 <= self.seconds <= limits.MAX_TRAINING_SECONDS:
            raise InputError(f"Train for 0 to {limits.MAX_TRAINING_SECONDS:,} seconds.")
        if self.seed < 0:
            raise InputError("The seed must be 0 or more.")


@dataclass(frozen=True)
class TrainingOrder(SearchOrder, Placement):
    structure: str
    engine: Literal["auto", "routes", "programs", "thesis"] = "auto"
    supply: Supply = "chest"
    shape_only: bool = False


def train_route(
    order: TrainingOrder,
    name: str,
    structure: Structure,
    left_out: tuple[Caveat, ...],
    siting: Siting,
    learned: Game,
    search: Search,
) -> Outcome:
    from turtlegp.evolution.train import TrainSettings, train

    search.on_status("Planning a first route…")
    # The tree engines know only the usual rules.
    game = Game(order.datapack, learned.corrections if order.engine in ("auto", "routes") else ())
    settings = TrainSettings(
        engine=order.engine,
        supply=order.supply,
        shape_only=order.shape_only,
        clear=order.clear,
        site=None
        if siting == Siting(turtles=order.turtles)
        else siting.site(structure, order.clear),
        turtles=order.turtles,
        foundations=order.foundations,
        borrow_ground=order.borrow_ground,
        game=game,
    )
    program = train(structure, settings, search, name)
    return with_left_out(program, structure, left_out), [*map(describe, game.corrections)]


def train_any_size(examples: dict[int, Structure], name: str, search: Search) -> Outcome:
    from turtlegp.evolution.trees.sized.generalise import generalise

    found = generalise(examples, search, name=name)
    return found.program, list(found.lines())


def run_training(pipe: Pipe, order: SearchOrder, task: Task) -> None:
    """Send events down `pipe`, the program before the last. Any message back ends the search."""
    # Ctrl+C reaches the whole process group, and the bridge ends this process itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(5)
    from turtlegp.kernels import announcing_compilation

    reporter = _Reporter(pipe, max(order.seconds / _MOST_POINTS, 1 / _POINTS_PER_SECOND))
    search = Search(
        order.seconds, seed=order.seed, on_progress=reporter.progress, on_status=reporter.status
    )
    threading.Thread(target=_obey, args=(pipe, search.stop), daemon=True).start()
    try:
        with announcing_compilation(reporter.status):
            program, lines = task(search)
        reporter.flush()
        reporter.status("Checking the route in the simulator…")
        resource = program_resource(program)
        pipe.send(resource)
        pipe.send({"type": "done", "program": resource.id, "lines": lines})
    except InputError as error:
        pipe.send({"type": "failed", "text": str(error)})


def _obey(pipe: Pipe, stop: threading.Event) -> None:
    with suppress(EOFError, OSError):
        while True:
            pipe.recv()
            stop.set()
    os._exit(1)  # the bridge is gone, so nobody waits for the result


class _Reporter:
    """Thins a search's reports out to one in each `interval` of seconds."""

    def __init__(self, pipe: Pipe, interval: float) -> None:
        self._pipe = pipe
        self._interval = interval
        self._due = 0.0
        self._unsent: Progress | None = None

    def status(self, text: str) -> None:
        self._pipe.send({"type": "status", "text": text})

    def progress(self, progress: Progress) -> None:
        self._unsent = progress
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + self._interval
            self.flush()

    def flush(self) -> None:
        if progress := self._unsent:
            self._unsent = None
            self._pipe.send(
                {
                    "type": "progress",
                    "generation": progress.generation,
                    "fraction": progress.fraction,
                    "best": progress.best if math.isfinite(progress.best) else None,
                    "text": progress.summary,
                }
            )
