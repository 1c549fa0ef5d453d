"""`turtlegp deploy`, `continue` and `mark`: set a turtle to work."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bridge.commands.bridge_options import (
    AtHomeFlag,
    CheckFlag,
    FromChestFlag,
    NoRepairFlag,
    SurfaceFlag,
)
from bridge.commands.remote.connection import (
    Connection,
    DetachFlag,
    JobArgument,
    TurtleFlag,
    check_some_turtle,
    latest_build,
    save_id,
    show_job,
)
from bridge.commands.remote.following import follow, follow_to_verdict
from turtlegp.commands.simulate import SizeFlag, load_in_size, tell_beforehand
from turtlegp.commands.terminal import JsonFlag, show_result, tell
from turtlegp.commands.train import for_turtles
from turtlegp.errors import InputError

if TYPE_CHECKING:
    from bridge.control.client import Client


def deploy(
    program_file: Annotated[Path, typer.Argument(metavar="P.json", help="A program from train.")],
    connection: Connection,
    turtle: TurtleFlag = None,
    turtles: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=64, help="Build with N turtles in a row."),
    ] = None,
    from_chest: FromChestFlag = False,
    size: SizeFlag = None,
    speed: Annotated[
        float | None,
        typer.Option(metavar="N", help="Slow a virtual turtle to N times the game's speed."),
    ] = None,
    world: Annotated[
        Path | None,
        typer.Option(metavar="SAVE", help="Verify from your world's save, in place of a survey."),
    ] = None,
    no_verify: Annotated[bool, typer.Option("--no-verify", help="Skip the survey.")] = False,
    no_repair: NoRepairFlag = False,
    check: CheckFlag = None,
    surface: SurfaceFlag = False,
    at_home: AtHomeFlag = False,
    detach: DetachFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Send a program to a turtle, and follow the job to its verdict."""
    from turtlegp.briefing.advice import search_fell_short
    from turtlegp.language.prediction import simulate
    from turtlegp.language.program_file import program_to_json

    if check and world:
        raise InputError("--world takes the place of the turtle's check; leave out one of them.")
    program = load_in_size(program_file, size)
    client = connection.client()
    check_some_turtle(client, turtle)
    program = for_turtles(program, turtles or program.turtles)
    uploaded = client.post("programs", program_to_json(program))
    order = {
        "program": uploaded["id"],
        "turtle": turtle,
        "speed": speed,
        "verify": not no_verify,
        "repair": not no_repair,
        "surface": surface,
        "at_home": at_home,
    }
    if check:
        order["check"] = check
    if from_chest:
        order["from_chest"] = True
    if world:
        order["world"] = save_id(client, world)
    prediction = simulate(program)
    tell_beforehand(program, prediction, *prediction.equipment(), from_chest=from_chest)
    if search_fell_short(program, prediction):
        tell("This program does not build its schematic exactly; train for longer to mend that.")
    job = client.post("jobs", order)
    for warning in job["warnings"]:
        tell(warning)
    _attend(client, job, detach, as_json)
    if no_verify and not detach and not uploaded["exact"]:
        raise typer.Exit(1)


def continue_job(
    connection: Connection,
    job: JobArgument = None,
    turtle: Annotated[
        str | None,
        typer.Option(metavar="ID", help="Another turtle, standing where the first one started."),
    ] = None,
    at_home: AtHomeFlag = False,
    clear: Annotated[
        bool, typer.Option("--clear", help="Dig out whatever does not belong in the build's box.")
    ] = False,
    detach: DetachFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Finish a cancelled or stopped job with a new plan, on any turtle."""
    client = connection.client()
    order = {"turtle": turtle, "at_home": at_home, "clear": clear}
    continued = client.post(f"jobs/{job or latest_build(client)}/continue", order)
    _attend(client, continued, detach, as_json)


def _attend(client: "Client", job: dict[str, Any], detach: bool, as_json: bool) -> None:
    if detach:
        show_job(job, as_json)
    else:
        follow_to_verdict(client, job, as_json)


def mark(
    connection: Connection,
    program_file: Annotated[
        Path | None, typer.Argument(metavar="[P.json]", help="A program from train.")
    ] = None,
    remove: Annotated[
        bool, typer.Option("--remove", help="Take the latest marks away again.")
    ] = False,
    turtle: TurtleFlag = None,
    at_home: AtHomeFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Have a turtle put a block at each corner, to show where a build will stand."""
    from turtlegp.language.program_file import load_program, program_to_json

    if remove == bool(program_file):
        raise InputError("Name a program to mark its corners, or give --remove alone.")
    client = connection.client()
    if program_file:
        content = program_to_json(load_program(program_file))
        check_some_turtle(client, turtle)
        order = {"turtle": turtle, "at_home": at_home}
        job = client.post("marks", {"program": client.post("programs", content)["id"], **order})
    else:
        marks = [job["id"] for job in client.get("status")["jobs"] if job["phase"] == "mark"]
        if not marks:
            raise InputError("No corners have been marked; there is nothing to remove.")
        job = client.post(f"jobs/{max(marks)}/unmark")
    job = follow(client, job)
    if job["state"] != "done":
        show_job(job, as_json)
        raise typer.Exit(1)
    marked = "The corners are marked. Before you build, `turtlegp mark --remove` clears them."
    show_result(as_json, {"job": job}, ["The marks are gone." if remove else marked])
