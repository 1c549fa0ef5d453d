"""The commands that list turtles and jobs, and that give a job its orders."""

import re
from typing import Annotated

import typer

from bridge.commands.job_display import job_news, job_table, turtle_table
from bridge.commands.remote.connection import Connection, JobArgument, latest_build
from turtlegp.commands.terminal import JsonFlag, show_result, tell
from turtlegp.errors import InputError
from turtlegp.game.geometry import HEADING_NAMES

JobFlag = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="Which job, if several are active.")
]


def jobs(connection: Connection, as_json: JsonFlag = False) -> None:
    """List the bridge's jobs."""
    listed = connection.client().get("status")["jobs"]
    show_result(as_json, {"jobs": listed}, job_table(listed) if listed else ["No jobs yet."])


def turtles(connection: Connection, as_json: JsonFlag = False) -> None:
    """List the turtles that the bridge knows."""
    status = connection.client().get("status")
    listed = status["turtles"]
    lines = turtle_table(listed) if listed else ["No turtle yet.", *status["install_help"]]
    show_result(as_json, {"turtles": listed}, lines)


def pause(connection: Connection, job: JobArgument = None, as_json: JsonFlag = False) -> None:
    """Hold a job where it is."""
    _order(connection, job, "pause", as_json)


def resume(
    connection: Connection,
    job: JobArgument = None,
    at: Annotated[
        str | None,
        typer.Option(metavar="X,Y,Z,FACING", help="Where a turtle that has lost its way is."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Go on with a paused or stopped job."""
    _order(connection, job, "resume", as_json, None if at is None else _whereabouts(at))


def cancel(connection: Connection, job: JobArgument = None, as_json: JsonFlag = False) -> None:
    """End a job, and leave the turtle where it is."""
    _order(connection, job, "cancel", as_json)


def home(connection: Connection, job: JobArgument = None, as_json: JsonFlag = False) -> None:
    """Call a job's turtle home. An unfinished job can be resumed from there."""
    _order(connection, job, "home", as_json)


def skip(
    connection: Connection,
    item: Annotated[str, typer.Argument(metavar="ITEM", help="As the shopping list names it.")],
    job: JobFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Go on without an item, and leave out the blocks that need it."""
    _order(connection, job, "skip", as_json, {"item": item}, f"without {item}")


def swap(
    connection: Connection,
    items: Annotated[
        list[str], typer.Argument(metavar="OLD=NEW", help="Such as spruce_planks=oak_planks.")
    ],
    job: JobFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Build the rest with another item in place of one."""
    pair = "=".join(items).split("=")
    if len(pair) != 2 or not all(pair):
        raise InputError("Name two items, like `turtlegp swap spruce_planks=oak_planks`.")
    old, new = pair
    details = {"item": old, "other": new}
    _order(connection, job, "swap", as_json, details, f"with {new} in place of {old}")


def _order(
    connection: Connection,
    job_id: int | None,
    order: str,
    as_json: bool,
    details: object = None,
    goes_on: str = "",
) -> None:
    """`goes_on` is said in place of the job's news, which still tells of its old need."""
    client = connection.client()
    if job_id is None:
        active = [job["id"] for job in client.get("status")["jobs"] if job["active"]]
        if len(active) > 1:
            raise InputError(f"Several jobs are active; name one: {', '.join(map(str, active))}.")
        job_id = active[0] if active else latest_build(client)
    job = client.post(f"jobs/{job_id}/{order}", details)
    news = f"Job {job_id} goes on {goes_on}." if goes_on else job_news(job)
    show_result(as_json, {"job": job}, [news])
    if job["active"] and not job["connected"]:
        for name in (worker["turtle"] for worker in job["workers"] if not worker["connected"]):
            tell(f"Turtle {name} is offline, and will hear of this when it is back.")
    elif order == "home" and job["state"] == "paused":
        who, them = ("turtles are", "them") if job["turtles"][1:] else ("turtle is", "it")
        tell(f"The {who} on the way home; `turtlegp resume {job_id}` sends {them} back to work.")


def _whereabouts(text: str) -> dict[str, object]:
    *numbers, facing = (part.strip().lower() for part in text.split(","))
    whole = all(re.fullmatch(r"-?[0-9]{1,6}", number) for number in numbers)
    if len(numbers) != 3 or not whole or facing not in HEADING_NAMES:
        raise InputError(f"--at is {text!r}; write it like 4,2,0,east (home is -1,0,0,east).")
    return {**dict(zip("xyz", map(int, numbers), strict=True)), "facing": facing}
