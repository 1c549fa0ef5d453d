"""The flags that say where a build stands, and what is there."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from turtlegp.resources import file_or_example

if TYPE_CHECKING:
    from turtlegp.briefing.siting import Siting

WorldFlag = Annotated[
    Path | None,
    typer.Option(metavar="SAVE", help="Your Java Edition world's folder. It is only read."),
]
AtFlag = Annotated[
    str | None,
    typer.Option(
        metavar="X,Y,Z,FACING",
        help="The turtle's block as F3 shows it. Not needed if the save holds one turtle.",
    ),
]
OffsetFlag = Annotated[
    str | None,
    typer.Option(metavar="X,Y,Z", help="Move the build ahead, up and right. 0,-2,0 sinks it by 2."),
]


@dataclass(frozen=True)
class SiteOptions:
    HEADING = "The site"

    site: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="What stands there already, as a schematic of the box."),
    ] = None
    world: WorldFlag = None
    at: AtFlag = None
    offset: OffsetFlag = None

    def siting(self, turtles: int = 1, turtle: str | None = None) -> "Siting":
        from turtlegp.briefing.siting import Siting
        from turtlegp.structures.formats import read_structure

        standing = read_structure(file_or_example(self.site)) if self.site else None
        turtle_id = int(turtle) if turtle and turtle.isdecimal() and len(turtle) < 12 else None
        return Siting(standing, self.world, self.at, self.offset, turtle_id, turtles)
