"""`turtlegp build`: from a schematic to a verified build, in one command."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from bridge.commands.bridge_options import AtHomeFlag, BridgeOptions, NoRepairFlag, SurfaceFlag
from bridge.faults import FAULT_KINDS, parse_faults
from bridge.settings import BridgeSettings
from turtlegp.commands.load import SchematicArgument
from turtlegp.commands.options import with_option_groups
from turtlegp.commands.outputs import check_outputs, check_suffix
from turtlegp.commands.terminal import INTERRUPTED, JsonFlag, show_result, tell
from turtlegp.commands.train import train_from_options
from turtlegp.commands.train_options import TrainOptions
from turtlegp.errors import InputError


@dataclass(frozen=True)
class VirtualOptions:
    HEADING = "The virtual world"

    save_world: Annotated[
        Path | None, typer.Option(metavar="OUT.schem", help="Save the virtual world's box.")
    ] = None
    fault: Annotated[
        list[str] | None,
        typer.Option(metavar="KIND:N", help=f"Inject N of {', '.join(FAULT_KINDS)}. Repeatable."),
    ] = None


@dataclass(frozen=True)
class RealOptions:
    HEADING = "A turtle in the game"

    real: Annotated[
        bool, typer.Option("--real", help="Wait for a turtle in the game, and build with that.")
    ] = False
    turtle: Annotated[
        str | None, typer.Option(metavar="ID", help="Which real turtle: its id or label.")
    ] = None
    at_home: AtHomeFlag = False


def register(app: typer.Typer) -> None:
    app.command()(build)


@with_option_groups
def build(
    file: SchematicArgument,
    *,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="P.json", help="Keep the program.")
    ] = None,
    picture: Annotated[
        Path | None,
        typer.Option(metavar="OUT.png", help="Draw the result here, not in NAME-built.png."),
    ] = None,
    no_repair: NoRepairFlag = False,
    surface: SurfaceFlag = False,
    training: TrainOptions,
    virtual: VirtualOptions,
    game: RealOptions,
    listening: BridgeOptions,
    as_json: JsonFlag = False,
) -> None:
    """Train, deploy and verify: on the virtual turtle, or with --real in the game."""
    faults, save_world = parse_faults(virtual.fault or []), virtual.save_world
    real, turtle, at_home = game.real, game.turtle, game.at_home
    if real and (faults or save_world):
        raise InputError("--fault and --save-world need the virtual turtle; leave out --real.")
    if not real and (turtle or at_home or listening != BridgeOptions()):
        raise InputError("The virtual turtle needs no address, state or name; add --real.")
    picture = picture or Path(f"{file.stem}-built.png")
    check_suffix("--picture", picture, ".png")
    check_suffix("--save-world", save_world, ".schem")
    check_outputs(
        [picture, save_world, output, training.searching.checkpoint],
        [file, *training.inputs, listening.certificate, listening.key],
    )
    search = training.searching.search()
    settings = listening.settings() if real else BridgeSettings()

    import asyncio

    from bridge.commands import whole_build
    from turtlegp.language.program_file import save_program

    if real:
        asyncio.run(whole_build.try_settings(settings))
    program = train_from_options(file, training, training.place.siting(), search)
    if output:
        save_program(program, output)
    if real and search.stop.is_set():
        tell("Nothing was built." + (f" The best program so far is in {output}." if output else ""))
        raise typer.Exit(INTERRUPTED)
    order = whole_build.BuildOrder(
        real, turtle, at_home, not no_repair, surface, faults, search.seed
    )
    result = asyncio.run(whole_build.build(program, settings, order))
    result.save(picture, save_world)
    described = {**result.to_json(), "picture": str(picture)}
    show_result(as_json, described, [*result.lines(), f"Picture: {picture}"])
    if not result.verified:
        raise typer.Exit(1)
