"""What the bridge keeps: `turtlegp forget` and `turtlegp learned`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any
from urllib.parse import quote

import typer

from bridge.commands.remote.connection import Connection
from turtlegp.commands.terminal import JsonFlag, show_result
from turtlegp.errors import InputError
from turtlegp.text import counted

if TYPE_CHECKING:
    from bridge.control.client import Client
    from bridge.jobs.games import Games


def forget(
    connection: Connection,
    job: Annotated[
        int | None, typer.Argument(metavar="[JOB]", min=1, help="A job that has ended.")
    ] = None,
    ended: Annotated[bool, typer.Option("--ended", help="Every job that has ended.")] = False,
    turtle: Annotated[
        str | None, typer.Option(metavar="ID", help="A turtle that has no job.")
    ] = None,
    rules: Annotated[
        bool, typer.Option("--rules", help="All that the bridge has learned of your game.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Have the bridge forget old jobs, a turtle, or the rules that it has learned."""
    if sum(map(bool, (job, ended, turtle, rules))) != 1:
        raise InputError("Say what to forget: one job's number, --ended, --turtle ID or --rules.")
    if ended:
        what = counted(connection.client().post("jobs/forget")["forgotten"], "job")
    elif turtle:
        connection.client().post(f"turtles/{quote(turtle, safe='')}/forget")
        what = f"turtle {turtle}"
    elif rules:
        _with_rules(connection, lambda api: api.post("learned/forget"), lambda g: g.forget(None))
        what = "the learned rules"
    else:
        connection.client().post(f"jobs/{job}/forget")
        what = f"job {job}"
    show_result(as_json, {"forgotten": what}, [f"The bridge has forgotten {what}."])


def learned(connection: Connection, as_json: JsonFlag = False) -> None:
    """List where your game places blocks otherwise than expected."""
    games = _with_rules(connection, lambda api: api.get("learned")["learned"], lambda g: g.listed())
    lines = []
    for game in games:
        lines += [f"{game['game']}:", *(f"  {line}" for line in game["lines"])]
        if game["file"]:
            lines.append(f'  To plan for that game, give train --rules "{game["file"]}"')
    show_result(
        as_json, {"learned": games}, lines or ["No game has differed from the usual rules."]
    )


def _with_rules(
    connection: Connection, ask: Callable[["Client"], Any], read: Callable[["Games"], Any]
) -> Any:
    """Through the bridge or, as after `build --real`, in the files that it has left."""
    from bridge.control.client import NoBridge

    try:
        return ask(connection.client())
    except NoBridge:
        if connection.link:
            raise
    from bridge.jobs.games import Games

    return read(Games(connection.folder))
