"""Output for commands: results on stdout, everything else on stderr, foreign text as text."""

import json
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from typing import Annotated

import typer

from turtlegp.evolution.search import Progress, Search
from turtlegp.text import printable

INTERRUPTED = 130  # the exit code that shells give to Ctrl+C
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object on stdout.")]


def tell(line: str) -> None:
    """A line of progress or advice."""
    print(printable(line), file=sys.stderr, flush=True)


def show_result(as_json: bool, result: Mapping[str, object], lines: Iterable[str]) -> None:
    if as_json:
        print(json.dumps(result, allow_nan=False))
    else:
        for line in lines:
            print(printable(line))


def announcing_compilation() -> AbstractContextManager[None]:
    """Say once, however many stages of a command compile, why the first run is slow."""
    from turtlegp import kernels

    return kernels.announcing_compilation(_tell_once)


@cache
def _tell_once(line: str) -> None:
    tell(line)


@contextmanager
def watching(search: Search, title: str) -> Iterator[None]:
    """Show a progress bar for `search`, and let Ctrl+C end it early with its best result."""
    from rich import progress as bars
    from rich.console import Console

    console = Console(stderr=True)
    display = bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TextColumn("{task.fields[summary]}", markup=False),
        bars.TimeElapsedColumn(),
        console=console,
        redirect_stdout=False,
    )
    task = display.add_task(printable(title), total=1.0, summary="")

    def show(progress: Progress) -> None:
        summary = f"generation {progress.generation + 1}, {progress.summary}"
        display.start()  # not before, or an error would stand under an empty bar
        display.update(task, completed=progress.fraction, summary=summary)

    search.on_progress = show
    search.on_status = tell
    try:
        with announcing_compilation(), _stopping_on_interrupt(search.stop):
            yield
    finally:
        if display.live.is_started:
            display.stop()


@contextmanager
def _stopping_on_interrupt(stop: threading.Event) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def interrupt(number: int, frame: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
