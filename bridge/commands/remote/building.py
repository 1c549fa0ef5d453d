"""`turtlegp deploy` and `turtlegp verify`: start work, and follow it to its verdict."""

import re
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bridge.commands.bridge_options import AtHomeFlag, NoRepairFlag, SurfaceFlag
from bridge.commands.job_display import job_news, showing_job
from bridge.commands.remote.connection import (
    Connection,
    TurtleFlag,
    check_some_turtle,
    latest_build,
    show_job,
)
from turtlegp.commands.terminal import INTERRUPTED, JsonFlag, show_result, tell
from turtlegp.errors import InputError

if TYPE_CHECKING:
    from bridge.control.client import Client

_POLL_SECONDS = 0.2


def deploy(
    program: Annotated[Path, typer.Argument(metavar="P.json", help="A program from train.")],
    connection: Connection,
    turtle: TurtleFlag = None,
    speed: Annotated[
        float | None,
        typer.Option(metavar="N", help="Slow a virtual turtle to N times the game's speed."),
    ] = None,
    no_verify: Annotated[bool, typer.Option("--no-verify", help="Skip the survey.")] = False,
    no_repair: NoRepairFlag = False,
    surface: SurfaceFlag = False,
    at_home: AtHomeFlag = False,
    detach: Annotated[
        bool, typer.Option("--detach", help="Return as soon as the job has started.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Send a program to a turtle, and follow the job to its verdict."""
    from turtlegp.language.program_file import load_program, program_to_json

    content = program_to_json(load_program(program))
    client = connection.client()
    check_some_turtle(client, turtle)
    uploaded = client.post("programs", content)
    order = {
        "program": uploaded["id"],
        "turtle": turtle,
        "speed": speed,
        "verify": not no_verify,
        "repair": not no_repair,
        "surface": surface,
        "at_home": at_home,
    }
    job = client.post("jobs", order)
    for warning in job["warnings"]:
        tell(warning)
    if not uploaded["exact"]:
        tell("This program does not build its schematic exactly; train for longer to mend that.")
    if detach:
        show_job(job, as_json)
        return
    _follow_to_verdict(client, job, as_json)
    if no_verify and not uploaded["exact"]:
        raise typer.Exit(1)


def verify(
    connection: Connection,
    subject: Annotated[
        str | None,
        typer.Argument(
            metavar="[JOB|P.json]",
            help="A job's number; with --against, also a program. [default: the latest job]",
        ),
    ] = None,
    against: Annotated[
        Path | None,
        typer.Option(metavar="SAVED.schem", help="Compare a region saved from the game instead."),
    ] = None,
    repair: Annotated[
        bool, typer.Option("--repair", help="Mend what the turtle can reach, and look again.")
    ] = False,
    surface: SurfaceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Survey a build and report how it differs from its plan."""
    file = Path(subject) if subject and not re.fullmatch(r"[0-9]{1,18}", subject) else None
    if against and (repair or surface):
        raise InputError("--repair and --surface need the turtle; leave out --against.")
    if file and not against:
        raise InputError("A turtle surveys a job: give its number, or add --against SAVED.schem.")
    if against:
        _compare(connection, file or subject, against, as_json)
        return
    client = connection.client()
    path = f"jobs/{subject or latest_build(client)}/verify"
    _follow_to_verdict(client, client.post(path, {"repair": repair, "surface": surface}), as_json)


def _follow_to_verdict(client: "Client", job: dict[str, Any], as_json: bool) -> None:
    from bridge.control.client import NoBridge

    number = job["id"]
    try:
        job = _follow(client, job)
    except KeyboardInterrupt:
        tell(f"Job {number} goes on; `turtlegp cancel {number}` would end it.")
        raise typer.Exit(INTERRUPTED) from None
    except NoBridge:
        raise InputError(
            f"The bridge stopped during job {number}; start `turtlegp serve` again, "
            "and a real turtle goes on."
        ) from None
    # A job that was cut short may still have the report of an earlier survey.
    done = job["state"] == "done"
    report = client.get(f"jobs/{number}/report") if done and job["surveys"] else {"lines": []}
    lines = [*report.pop("lines"), job_news(job), *filter(None, [job["difference"]])]
    if job["state"] == "stopped":
        lines.append(f"Put that right and `turtlegp resume {number}`, or cancel the job.")
    show_result(as_json, {"verified": False, **report, "job": job}, lines)
    if not done or job["verified"] is False:
        raise typer.Exit(1)


def _follow(client: "Client", job: dict[str, Any]) -> dict[str, Any]:
    """Show the job's progress until it ends or stops."""
    was_connected = True
    with showing_job() as show:
        while job["state"] in ("running", "paused"):
            show(job)
            time.sleep(_POLL_SECONDS)
            job = client.get(f"jobs/{job['id']}")
            if job["connected"] != was_connected:
                was_connected = job["connected"]
                link = "back." if was_connected else "offline; is it on, and its chunk loaded?"
                tell(f"Turtle {job['turtle']} is {link}")
    return job


def _compare(
    connection: Connection, subject: Path | str | None, against: Path, as_json: bool
) -> None:
    from bridge.verification import compare_saved
    from turtlegp.language.program_file import load_program, program_from_json
    from turtlegp.structures.formats import read_structure

    saved = read_structure(against)
    if isinstance(subject, Path):
        program = load_program(subject)
    else:
        client = connection.client()
        program = program_from_json(client.get(f"jobs/{subject or latest_build(client)}/program"))
    report = compare_saved(program, saved)
    show_result(as_json, report.to_json(), report.lines())
    if not report.verified:
        raise typer.Exit(1)
