"""The commands that steer a running bridge through its control API."""

import typer

from bridge.commands.remote.building import continue_job, deploy, mark
from bridge.commands.remote.keeping import forget, learned
from bridge.commands.remote.probing import probe
from bridge.commands.remote.steering import cancel, home, jobs, pause, resume, skip, swap, turtles
from bridge.commands.remote.verifying import verify
from turtlegp.commands.options import with_option_groups


def register(app: typer.Typer) -> None:
    for command in (
        *(deploy, verify, probe, mark, jobs, turtles, learned, forget),
        *(pause, resume, cancel, home, skip, swap),
    ):
        app.command()(with_option_groups(command))
    app.command("continue")(with_option_groups(continue_job))
