"""`turtlegp convert`: any schematic to a Sponge .schem."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from turtlegp.commands.load import LoadOptions, SchematicArgument, load_for_planning
from turtlegp.commands.options import with_option_groups
from turtlegp.commands.outputs import check_outputs
from turtlegp.commands.terminal import JsonFlag, show_result, tell
from turtlegp.errors import InputError
from turtlegp.resources import file_or_example

# An editor would take a .schem under one of these names for a broken file of another format.
_OTHER_FORMATS = (".schematic", ".litematic", ".nbt", ".mcstructure", ".vox")


def register(app: typer.Typer) -> None:
    app.command()(convert)


@with_option_groups
def convert(
    file: SchematicArgument,
    output: Annotated[Path, typer.Argument(metavar="OUT.schem", help="The file to write.")],
    load: LoadOptions,
    as_json: JsonFlag = False,
) -> None:
    """Write a schematic, or part of a world (FILE is its folder, with --crop), as a .schem."""
    from turtlegp.structures.formats import write_schem

    if output.suffix.lower() in _OTHER_FORMATS:
        raise InputError(f"Only .schem can be written; name it {output.with_suffix('.schem')}.")
    check_outputs([output], [file_or_example(file)])
    structure, caveats = load_for_planning(file, load)
    lost = (what for cell, what in structure.contents.items() if cell not in structure.texts)
    for what, count in Counter(lost).items():
        tell(f"Not copied: {what} ({count:,}).")
    write_schem(structure, output)
    result = {
        "output": str(output),
        "size": list(structure.size),
        "blocks": structure.block_count,
        "caveats": [caveat.to_json() for caveat in caveats],
    }
    size = " x ".join(map(str, structure.size))
    show_result(as_json, result, [f"Wrote {output}: {size}, {structure.block_count:,} blocks."])
