"""`turtlegp generalise`: evolve one program that builds a shape at any size."""

from pathlib import Path
from typing import Annotated

import typer

from turtlegp.commands.load import LoadOptions, load_for_planning
from turtlegp.commands.options import with_option_groups
from turtlegp.commands.outputs import check_outputs
from turtlegp.commands.terminal import JsonFlag, show_result, watching
from turtlegp.errors import InputError
from turtlegp.evolution.search import Search, usable_cores


def register(app: typer.Typer) -> None:
    app.command()(generalise)


@with_option_groups
def generalise(
    examples: Annotated[
        list[str],
        typer.Argument(metavar="SIZE=FILE...", help="Two to four examples, such as 3=tower-3."),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="P.json", help="The program file to write.")
    ],
    load: LoadOptions,
    seconds: Annotated[
        float | None,
        typer.Option(metavar="S", help="Search at most this long. The default is 60."),
    ] = None,
    generations: Annotated[
        int | None, typer.Option(metavar="G", help="Search at most this many, repeatably.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Of the search's random numbers.")] = 0,
    shape_only: Annotated[
        bool, typer.Option("--shape-only", help="Make every block cobblestone.")
    ] = False,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="The default is all cores.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Evolve one program for every size of a shape, from a few small examples of it."""
    from turtlegp.evolution.trees.sized import generalise as generalising
    from turtlegp.language.program_file import save_program

    files = _files_by_size(examples)
    check_outputs([output], files.values())
    search = Search(seconds, generations, seed, usable_cores() if threads is None else threads)
    shapes = {size: load_for_planning(file, load)[0] for size, file in files.items()}
    if shape_only:
        shapes = {size: shape.shape_only() for size, shape in shapes.items()}
    with watching(search, output.stem):
        result = generalising.generalise(shapes, search, output.stem)
    save_program(result.program, output)
    written = f"Wrote {output}. Give simulate or deploy a --size, or export it as Lua."
    show_result(as_json, result.to_json(), [*result.lines(), written])
    if not result.exact:
        raise typer.Exit(1)


def _files_by_size(examples: list[str]) -> dict[int, Path]:
    files = {}
    for example in examples:
        size, _, file = example.partition("=")
        if not (size.isdecimal() and len(size) < 10 and file):
            raise InputError(f"{example!r} is not SIZE=FILE; write it like 5=tower.schem.")
        if int(size) in files:
            raise InputError(f"Two examples have size {int(size)}; give each size once.")
        files[int(size)] = Path(file)
    return files
