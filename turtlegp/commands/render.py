"""`turtlegp render`: a picture of a schematic or a build's differences, or a film of a program."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from turtlegp.commands.load import LoadOptions, prepare_and_tell
from turtlegp.commands.options import with_option_groups
from turtlegp.commands.outputs import check_outputs
from turtlegp.commands.site_options import SiteOptions
from turtlegp.commands.terminal import JsonFlag, show_result, tell
from turtlegp.errors import InputError
from turtlegp.resources import file_or_example

if TYPE_CHECKING:
    from turtlegp.language.program import Program
    from turtlegp.site.site import Site
    from turtlegp.structures.structure import Structure


def register(app: typer.Typer) -> None:
    app.command()(render)


@with_option_groups
def render(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A schematic, a program, or an example such as cottage."
        ),
    ],
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT.png|.gif",
            help="A .gif shows a program at work, or a schematic layer by layer.",
        ),
    ],
    report: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Mark the differences that build or verify --json found."
        ),
    ] = None,
    view: Annotated[
        str | None,
        typer.Option(
            metavar="SIDE",
            help="Look from the south-west, south-east, north-east, north-west or south.",
        ),
    ] = None,
    *,
    load: LoadOptions,
    place: SiteOptions,
    as_json: JsonFlag = False,
) -> None:
    """Draw a schematic in its landscape, what a verification found, or a program at work."""
    from turtlegp.briefing.places import forceload_commands, location_lines
    from turtlegp.language.program import Program
    from turtlegp.pictures import render_program, render_structure
    from turtlegp.pictures.camera import turned_view, view_named
    from turtlegp.pictures.film import render_layers
    from turtlegp.pictures.report_file import read_report

    side = None if view is None else view_named(view)
    if output.suffix.lower() not in (".png", ".gif"):
        raise InputError(f"{output} is neither a .png nor a .gif; give it one of those endings.")
    is_film = output.suffix.lower() == ".gif"
    if report and is_film:
        raise InputError("Differences are marked in a still picture; give -o a .png.")
    source = file_or_example(file)
    check_outputs([output], [source, report, place.site, place.world])

    subject, site = _read(source, load, place)
    if side and side != "south" and site.location:
        side = view_named(turned_view(side, -site.location.turns))
    if report:
        target = subject.target if isinstance(subject, Program) else subject
        render_structure(target, output, read_report(report, site), file.stem, side, site)
    elif not is_film:
        structure = _built_by(subject) if isinstance(subject, Program) else subject
        render_structure(structure, output, title=file.stem, view=side, site=site)
    elif isinstance(subject, Program):
        render_program(subject, output, side)
    elif site.is_default:
        render_layers(subject, output, side)
    else:
        raise InputError("A schematic is shown on its site in a still picture; give -o a .png.")
    result = {"picture": str(output), "forceload": forceload_commands(site)}
    lines = [*location_lines(site), f"Wrote {output}."]
    show_result(as_json, result if site.location else {"picture": str(output)}, lines)


def _read(path: Path, load: LoadOptions, place: SiteOptions) -> "tuple[Program | Structure, Site]":
    from turtlegp.language.program_file import parse_program
    from turtlegp.structures.formats import parse_structure
    from turtlegp.structures.formats.reading import content_of

    content = content_of(path)
    # Some schematics are JSON too. A program may have the zeros of UTF-16 in its text.
    if b"turtlegp-program" not in content.replace(b"\0", b""):
        siting = place.siting()
        load = replace(load, game_version=load.game_version or siting.game_version)
        structure = prepare_and_tell(parse_structure(content, str(path)), load)[0]
        return structure, siting.land(structure)
    program = parse_program(content, str(path))
    if (load, place) != (LoadOptions(), SiteOptions()):
        raise InputError(
            f"{path} is a program; flags such as --crop and --world apply only to a schematic."
        )
    return program, program.site


def _built_by(program: "Program") -> "Structure":
    from turtlegp.language.prediction import simulate

    prediction = simulate(program)
    if not prediction.exact:
        tell(
            "This program does not build its target exactly. The picture shows what it does build."
        )
    return prediction.world.to_structure()
