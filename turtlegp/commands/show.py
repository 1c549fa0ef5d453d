"""`turtlegp show`: a program's tree, as an outline or as Graphviz source."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from turtlegp.commands.outputs import check_outputs
from turtlegp.commands.terminal import JsonFlag, show_result, tell
from turtlegp.files import write_atomically


def register(app: typer.Typer) -> None:
    app.command()(show)


def show(
    program_file: Annotated[Path, typer.Argument(metavar="P.json", help="A trained program.")],
    dot: Annotated[
        bool, typer.Option("--dot", help="Graphviz source; the default for a .dot or .gv output.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="Write it to a file.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Print a program's tree, as an outline or for Graphviz."""
    from turtlegp.errors import InputError
    from turtlegp.language.program_file import load_program
    from turtlegp.language.tree_text import tree_dot, tree_text

    suffix = output.suffix.lower() if output else ""
    if suffix in (".png", ".svg", ".pdf"):
        raise InputError(
            f"show writes text; write a .dot file and draw it with `dot -T{suffix[1:]}`."
        )
    check_outputs([output], [program_file])
    describe = tree_dot if dot or suffix in (".dot", ".gv") else tree_text
    program = load_program(program_file)
    text = describe(replace(program, body=program.procedure.body) if program.procedure else program)
    if output:
        write_atomically(output, f"{text}\n")
        tell(f"Wrote {output}")
    show_result(as_json, {"tree": text}, [] if output else text.split("\n"))
