"""`turtlegp export`: one Lua file that runs on a turtle with no bridge."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from turtlegp.commands.simulate import SizeFlag, load_in_size, show_prediction
from turtlegp.commands.terminal import JsonFlag, tell
from turtlegp.text import counted

if TYPE_CHECKING:
    from turtlegp.language.program import Program


def register(app: typer.Typer) -> None:
    app.command()(export)


def export(
    program_file: Annotated[Path, typer.Argument(metavar="P.json", help="A trained program.")],
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="P.lua", help="Default: beside the program."),
    ] = None,
    clear: Annotated[
        bool, typer.Option("--clear", help="Dig foreign blocks that are in the way inside the box.")
    ] = False,
    landmark: Annotated[
        bool,
        typer.Option(
            "--landmark",
            help="With no chest, first set a block to go by after a reboot. Needs a pickaxe.",
        ),
    ] = False,
    size: SizeFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Write a program as one Lua file that runs on a turtle with no bridge."""
    from dataclasses import replace

    from turtlegp.files import check_writable, write_atomically
    from turtlegp.language.lua.export import delivery_advice, export_lua
    from turtlegp.language.prediction import simulate
    from turtlegp.planning.landmark import with_bearings

    program = load_in_size(program_file, size)
    output = output or program_file.with_suffix(".lua")
    check_writable(output, sources=[program_file])
    prediction = simulate(program)
    may_get_lost = program.supply == "manual" and program.turtles == 1 and not program.procedure
    if landmark and may_get_lost and not prediction.failure:
        program = with_bearings(program, prediction)
        prediction = simulate(program)
    program = replace(program, clear=program.clear or clear)
    source = export_lua(program, prediction)
    write_atomically(output, source)
    if may_get_lost:
        _tell_of_doubt(program, landmark)
    written = f"Wrote {output} ({len(source):,} bytes). {delivery_advice(len(source))}"
    if program.procedure:
        written += f" Give it a size, such as `{output.stem} 12`."
    show_prediction(as_json, program, prediction, written, file=str(output), bytes=len(source))


def _tell_of_doubt(program: "Program", has_tried_landmark: bool) -> None:
    from turtlegp.planning.landmark import steps_in_doubt

    if steps := steps_in_doubt(program):
        flag = "" if has_tried_landmark else "--landmark (which takes a pickaxe), "
        tell(
            f"After a reboot in its first {counted(steps, 'step')} the turtle may have to ask "
            f"where it is. To prevent that, use {flag}GPS or a program with a chest."
        )
