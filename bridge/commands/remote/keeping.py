"""What the bridge keeps: `turtlegp forget` and `turtlegp learned`."""

from typing import Annotated
from urllib.parse import quote

import typer

from bridge.commands.remote.connection import Connection
from turtlegp.commands.terminal import JsonFlag, show_result
from turtlegp.errors import InputError
from turtlegp.text import counted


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
    client = connection.client()
    if ended:
        what = counted(client.post("jobs/forget")["forgotten"], "job")
    elif turtle:
        client.post(f"turtles/{quote(turtle, safe='')}/forget")
        what = f"turtle {turtle}"
    elif rules:
        client.post("learned/forget")
        what = "the learned rules"
    else:
        client.post(f"jobs/{job}/forget")
        what = f"job {job}"
    show_result(as_json, {"forgotten": what}, [f"The bridge has forgotten {what}."])


def learned(connection: Connection, as_json: JsonFlag = False) -> None:
    """List where your game places blocks otherwise than expected."""
    games = connection.client().get("learned")["learned"]
    lines = []
    for game in games:
        lines += [f"{game['game']}:", *(f"  {line}" for line in game["lines"])]
        if game["file"]:
            lines.append(f'  To plan for that game, give train --rules "{game["file"]}"')
    show_result(
        as_json, {"learned": games}, lines or ["No game has differed from the usual rules."]
    )
