"""Finding the bridge, and the turtle or the job that a command means."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bridge.commands.job_display import job_news
from turtlegp.commands.terminal import show_result
from turtlegp.errors import InputError

if TYPE_CHECKING:
    from bridge.control.client import Client

TurtleFlag = Annotated[
    str | None,
    typer.Option(
        metavar="ID", help="A turtle's id or label, or `virtual`. [default: the only idle one]"
    ),
]
JobArgument = Annotated[
    int | None,
    typer.Argument(metavar="[JOB]", min=1, help="Its number. Not needed if there is no choice."),
]
DetachFlag = Annotated[
    bool, typer.Option("--detach", help="Return as soon as the job has started.")
]


@dataclass(frozen=True)
class Connection:
    HEADING = "Which bridge"

    state: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="The --state that serve was given.")
    ] = None
    link: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            envvar="TURTLEGP_LINK",
            help="The dashboard link of a bridge on another machine.",
        ),
    ] = None

    def client(self) -> "Client":
        from bridge.control.address import Address
        from bridge.control.client import Client

        if self.link:
            return Client(Address.from_link(self.link))
        return Client.for_state_folder(self.folder)

    @property
    def folder(self) -> Path:
        from bridge.state_folder import default_state_folder

        return self.state or default_state_folder()


def check_some_turtle(client: "Client", name: str | None) -> None:
    listed = client.get("status")["turtles"]
    if name is None and not any(each["connected"] and not each["virtual"] for each in listed):
        raise InputError(
            "No turtle is connected; run serve's install line on one, or give --turtle virtual."
        )


def save_id(client: "Client", world: Path | None) -> str | None:
    """The bridge reads the save itself, so it has to be on the bridge's machine."""
    return client.post("saves", {"path": str(world.absolute())})["id"] if world else None


def latest_build(client: "Client") -> int:
    listed = client.get("status")["jobs"]
    builds = [job["id"] for job in listed if job["phase"] not in ("probe", "mark")]
    if not builds:
        raise InputError("The bridge has no job yet; deploy a program first.")
    return max(builds)


def show_job(job: dict[str, Any], as_json: bool) -> None:
    show_result(as_json, {"job": job}, [job_news(job)])
