"""`turtlegp verify`: by a turtle's survey, from the world's save, or from a saved region."""

import re
import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bridge.commands.bridge_options import SurfaceFlag
from bridge.commands.remote.connection import Connection, latest_build, save_id
from bridge.commands.remote.following import follow_to_verdict
from turtlegp.commands.site_options import AtFlag, WorldFlag
from turtlegp.commands.terminal import JsonFlag, show_result, tell
from turtlegp.errors import InputError

if TYPE_CHECKING:
    from bridge.verification.report import Report
    from turtlegp.language.program import Program

_RETRY_SECONDS = 2


def verify(
    connection: Connection,
    subject: Annotated[
        str | None,
        typer.Argument(
            metavar="[JOB|P.json]",
            help="A job's number; with --world or --against, also a program. "
            "[default: the latest job]",
        ),
    ] = None,
    world: WorldFlag = None,
    at: AtFlag = None,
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
    """Look at a build again, and report how it differs from its plan."""
    file = Path(subject) if subject and not re.fullmatch(r"[0-9]{1,18}", subject) else None
    if against and (repair or surface or world):
        raise InputError("--against takes no --repair, --surface or --world; leave one out.")
    if file and not (against or world):
        raise InputError(
            "A turtle surveys a job: give its number, or add --against SAVED.schem or --world SAVE."
        )
    if at and not world:
        raise InputError("--at says where the build is in a save; add --world SAVE.")
    if repair and (file or at):
        raise InputError("--repair needs a job that knows its place; give its number, and no --at.")
    if repair or not (against or world):
        client = connection.client()
        order: dict[str, object] = {"repair": repair, "surface": surface}
        order |= {"world": save_id(client, world)} if world else {}
        job = client.post(f"jobs/{subject or latest_build(client)}/verify", order)
        follow_to_verdict(client, job, as_json)
        return

    from bridge.verification.saved_region import compare_saved
    from turtlegp.language.program_file import load_program
    from turtlegp.structures.formats import read_structure

    program, ended = (load_program(file), None) if file else _of_job(connection, subject)
    if against:
        report = compare_saved(program, read_structure(against))
    else:
        assert world
        report = _from_world(program, world, at, ended)
    show_result(as_json, report.to_json(), report.lines())
    if not report.verified:
        raise typer.Exit(1)


def _of_job(connection: Connection, number: str | None) -> tuple["Program", float | None]:
    """Its program, and when its turtle last changed anything."""
    from turtlegp.language.program_file import program_from_json

    client = connection.client()
    path = f"jobs/{number or latest_build(client)}"
    return program_from_json(client.get(f"{path}/program")), client.get(path)["ended"]


def _from_world(program: "Program", world: Path, at: str | None, ended: float | None) -> "Report":
    from bridge.verification.saved_world import compare_world
    from turtlegp.briefing.siting import Siting
    from turtlegp.site.from_save import wait_for_save

    if at or program.site.location is None:
        program = replace(program, site=Siting(world=world, at=at).located(program.site))
    if ended and (advice := wait_for_save(world, program.site, ended)):
        tell(f"Waiting. {advice}")
        while wait_for_save(world, program.site, ended):
            time.sleep(_RETRY_SECONDS)
    return compare_world(program, world)
