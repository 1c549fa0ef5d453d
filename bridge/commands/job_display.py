"""Jobs and turtles on the terminal, from the bridge's snapshots of them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from turtlegp.commands.terminal import tell
from turtlegp.game.geometry import HEADING_NAMES
from turtlegp.text import game_time, printable

Snapshot = Mapping[str, Any]

_PHASES = {
    "set_up": "setting up",
    "collect": "collecting",
    "scout": "scouting",
    "mark": "marking corners",
    "build": "building",
    "survey": "surveying",
    "repair": "repairing",
    "home": "coming home",
    "probe": "probing",
}


def job_state(job: Snapshot) -> str:
    """In a word or two."""
    if job["state"] == "running":
        return "waiting" if job["waiting"] else _PHASES[job["phase"]]
    if job["active"] or job["verified"] is None:
        return job["state"]
    return "verified" if job["verified"] else "not verified"


def turtles_of(job: Snapshot) -> str:
    count = len(job["turtles"]) + len(job["collected"])
    return f"{count} turtles" if count > 1 else f"turtle {job['turtle']}"


def job_news(job: Snapshot) -> str:
    remark = job["reason"] or job["needs"]
    if job["state"] == "stopped":
        remark = f"{remark} Put that right and `turtlegp resume {job['id']}`, or cancel the job."
    news = f"Job {job['id']} on {turtles_of(job)}: {job_state(job)}"
    return f"{news}. {remark}" if remark else news


@contextmanager
def showing_job(for_player: bool = True) -> Iterator[Callable[[Snapshot], None]]:
    """A progress bar to feed with snapshots. Each change of state also gets a line.

    The virtual world has a player of its own, so that nobody need hear what a turtle waits for.
    """
    from rich import progress as bars
    from rich.console import Console

    console = Console(stderr=True)
    display = bars.Progress(
        bars.BarColumn(),
        bars.TextColumn("{task.description}", markup=False),
        console=console,
        redirect_stdout=False,
        transient=True,
        disable=not console.is_terminal,
    )
    task = display.add_task("")
    told = ""
    offline: set[str] = set()
    learned: set[str] = set()

    def show(job: Snapshot) -> None:
        nonlocal told, offline
        if not for_player:
            job = {**job, "waiting": None, "needs": None, "workers": []}
        if (news := job_news(job)) != told:
            told = news
            tell(news)
        for worker in job["workers"]:
            if worker["connected"] == (worker["turtle"] in offline):
                offline ^= {worker["turtle"]}
                link = (
                    "back." if worker["connected"] else "offline; is it on, and its chunk loaded?"
                )
                tell(f"Turtle {worker['turtle']} is {link}")
        for lesson in job["learned"]:
            if lesson not in learned:
                learned.add(lesson)
                tell(lesson)
        left = f"{game_time(job['ticks_left'])} of game time left"
        display.update(task, description=left, completed=job["step"], total=job["steps"] or 1)

    with display:
        yield show


def job_table(jobs: Sequence[Snapshot]) -> list[str]:
    rows = [
        (
            job["id"],
            job["name"],
            turtles_of(job) if job["turtles"][1:] or job["collected"] else job["turtle"],
            job_state(job),
            f"{job['placed']:,}/{job['blocks']:,}",
            game_time(job["ticks_left"]) if job["active"] else "",
            job["reason"] or job["needs"] or "",
        )
        for job in jobs
    ]
    return _table(("Job", "Name", "Turtle", "State", "Blocks", "Time left", ""), rows)


def turtle_table(turtles: Sequence[Snapshot]) -> list[str]:
    rows = [
        (
            turtle["id"],
            turtle["label"],
            "connected" if turtle["connected"] else "offline",
            turtle["job"] or "",
            "unlimited" if turtle["fuel"] is None else f"{turtle['fuel']:,}",
            _place(turtle["pose"]),
        )
        for turtle in turtles
    ]
    return _table(("Turtle", "Label", "Link", "Job", "Fuel", "Place"), rows)


def _place(pose: Sequence[int] | None) -> str:
    return f"{pose[0]},{pose[1]},{pose[2]},{HEADING_NAMES[pose[3]]}" if pose else "unknown"


def _table(heads: Sequence[str], rows: Sequence[Sequence[object]]) -> list[str]:
    cells = [[printable(cell) for cell in row] for row in (heads, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
