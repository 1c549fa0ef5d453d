"""Flags that the commands which drive turtles share."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from bridge.settings import DEFAULT_PORT, BridgeSettings
from turtlegp.planning.checks import Check

AtHomeFlag = Annotated[
    bool, typer.Option("--at-home", help="You have put the turtle back at home by hand.")
]
FromChestFlag = Annotated[
    bool,
    typer.Option(
        "--from-chest", help="One turtle takes the others from its chest, and collects them."
    ),
]
NoRepairFlag = Annotated[
    bool, typer.Option("--no-repair", help="Report what differs, and leave it.")
]
SurfaceFlag = Annotated[bool, typer.Option("--surface", help="Survey the blocks but not the air.")]
CheckFlag = Annotated[
    Check | None,
    typer.Option(
        help="How far to look again after building. quick: only where something can have "
        "changed; surface: at every block in reach; full: at the air too. [default: full]"
    ),
]
HostFlag = Annotated[
    str, typer.Option(metavar="ADDRESS", help="Where turtles connect; 0.0.0.0 is everywhere.")
]
PortFlag = Annotated[int, typer.Option(metavar="N", help="The turtles' port.")]
PublicUrlFlag = Annotated[
    str | None,
    typer.Option(metavar="URL", help="That port as the game sees it, such as a tunnel's URL."),
]


@dataclass(frozen=True)
class BridgeOptions:
    HEADING = "Where the game finds the bridge"

    host: HostFlag = "127.0.0.1"
    port: PortFlag = DEFAULT_PORT
    public_url: PublicUrlFlag = None
    state: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="Keep jobs and the token here, not in the usual place."
        ),
    ] = None
    certificate: Annotated[
        Path | None, typer.Option(metavar="PEM", help="Speak TLS with this certificate chain.")
    ] = None
    key: Annotated[
        Path | None, typer.Option(metavar="PEM", help="The certificate's private key.")
    ] = None

    def settings(self) -> BridgeSettings:
        from bridge.state_folder import default_state_folder

        state = self.state or default_state_folder()
        return BridgeSettings(
            self.host, self.port, state, self.public_url, self.certificate, self.key
        )
