"""`turtlegp setup`: let a world's turtles reach the bridge, and install the datapack."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from bridge.commands.bridge_options import HostFlag, PortFlag, PublicUrlFlag
from bridge.settings import DEFAULT_PORT, BridgeSettings
from turtlegp.commands.terminal import JsonFlag, show_result, tell
from turtlegp.errors import InputError


def register(app: typer.Typer) -> None:
    app.command()(setup)


def setup(
    save: Annotated[
        Path, typer.Argument(metavar="SAVE", help="The world's folder, which holds level.dat.")
    ],
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")] = False,
    undo: Annotated[bool, typer.Option("--undo", help="Take out what setup has added.")] = False,
    no_datapack: Annotated[
        bool, typer.Option("--no-datapack", help="Add the address rule only.")
    ] = False,
    host: HostFlag = "127.0.0.1",
    port: PortFlag = DEFAULT_PORT,
    public_url: PublicUrlFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Make a world ready for turtlegp. It shows each change, and asks first."""
    from bridge.server.advice import bridge_url
    from bridge.setup import apply, plan_setup, plan_undo

    if port == 0:
        raise InputError("--port is 0; give the port that the bridge will listen on.")
    url = bridge_url(BridgeSettings(host, port, public_url=public_url), port)
    plan = plan_undo(save) if undo else plan_setup(save, url, datapack=not no_datapack)
    for line in plan.lines():
        tell(line)
    agreed = not plan.changes or yes or _ask("Close that world first. Make these changes?")
    if agreed:
        apply(plan.changes)
    if not plan.changes:
        outcome = "There is nothing to undo." if undo else "That world is set up already."
    elif not agreed:
        outcome = "Nothing was changed. --yes makes the changes without asking."
    else:
        outcome = "Undone." if undo else "Done. Open the world again; --undo takes this back."
    changed = [str(change.path) for change in plan.changes if agreed]
    show_result(as_json, {"changed": changed, "notes": list(plan.notes)}, [outcome])
    if not agreed:
        raise typer.Exit(1)


def _ask(question: str) -> bool:
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    answer = sys.stdin.readline() if sys.stdin else ""
    if not (answer and sys.stdin.isatty()):
        tell("")
    return answer.strip().lower() in ("y", "yes")
