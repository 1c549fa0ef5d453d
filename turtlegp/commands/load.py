"""The flags that shape a schematic before it is planned, shared by every command that reads one."""

import os
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from turtlegp.commands.terminal import tell
from turtlegp.errors import InputError
from turtlegp.game.caveat import Caveat
from turtlegp.resources import file_or_example

if TYPE_CHECKING:
    from turtlegp.structures.structure import Structure

SchematicArgument = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="A schematic in any format, or the name of an example such as cottage."
    ),
]


@dataclass(frozen=True)
class LoadOptions:
    HEADING = "Shaping the schematic"

    crop: Annotated[
        str | None,
        typer.Option(
            metavar="X,Y,Z:X,Y,Z",
            help="Keep the part between two corners: from 0, or in a world as F3 shows them.",
        ),
    ] = None
    trim: Annotated[bool, typer.Option("--trim", help="Cut away empty margins.")] = False
    mirror: Annotated[
        str | None,
        typer.Option(metavar="x|z", help="Swap east with west (x) or north with south (z)."),
    ] = None
    rotate: Annotated[
        int, typer.Option(metavar="90|180|270", help="Turn clockwise, seen from above.")
    ] = 0
    hollow: Annotated[
        bool, typer.Option("--hollow", help="Leave out blocks that nobody could see.")
    ] = False
    game_version: Annotated[
        str | None,
        typer.Option(
            metavar="VERSION", help="Use the block names of your Minecraft, such as 1.20.1."
        ),
    ] = None
    replace: Annotated[
        list[str] | None,
        typer.Option(
            metavar="OLD=NEW", help="Swap a block or item, or a family (spruce=birch). Repeatable."
        ),
    ] = None
    skip: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Leave out a block, item, family or *_pattern. Repeatable."
        ),
    ] = None


def load_for_planning(path: Path, options: LoadOptions) -> tuple["Structure", tuple[Caveat, ...]]:
    """The target, and the blocks left out or replaced. Anything else of note is told on stderr."""
    return load_with_original(path, options)[1:]


def load_with_original(
    path: Path, options: LoadOptions
) -> tuple["Structure", "Structure", tuple[Caveat, ...]]:
    """The same, after the file or the part of a world as it is written."""
    from turtlegp.structures.formats import read_as_written
    from turtlegp.structures.translation import in_modern_names

    file = file_or_example(path)
    is_world = any(os.path.exists(file / name) for name in ("level.dat", "region"))
    if is_world or (options.crop and os.path.isdir(file)):
        part = _cut_from_save(file, options.crop)
        return part, *prepare_and_tell(part, replace(options, crop=None))
    written = read_as_written(file)
    return written, *prepare_and_tell(in_modern_names(written), options)


def _cut_from_save(folder: Path, corners: str | None) -> "Structure":
    from turtlegp.structures.saves import open_save
    from turtlegp.structures.transforms import parse_corners

    save = open_save(folder)
    if corners is None:
        raise InputError(
            f"{folder} is a world; name two corners of the part to copy, as F3 shows them, "
            "like --crop 120,64,-35:135,75,-20."
        )
    return save.cut(*parse_corners(corners))


def prepare_and_tell(
    structure: "Structure", options: LoadOptions
) -> tuple["Structure", tuple[Caveat, ...]]:
    from turtlegp.structures.versions import version_advice
    from turtlegp.targets.preparation import Preparation, prepare

    asked = Preparation(
        **{key: value for key, value in asdict(options).items() if value is not None}
    )
    target, caveats = prepare(structure, asked)
    for note in (*target.notes, *([] if options.game_version else version_advice(target))):
        tell(note)
    return target, caveats
