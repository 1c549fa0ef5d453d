"""`turtlegp simulate`, and what every command says of a program before it runs."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from turtlegp.commands.outputs import check_outputs
from turtlegp.commands.terminal import JsonFlag, show_result, tell
from turtlegp.game.caveat import caveat_lines

if TYPE_CHECKING:
    from turtlegp.language.prediction import Prediction
    from turtlegp.language.program import Program

SizeFlag = Annotated[
    int | None, typer.Option(metavar="N", help="Build a program from generalise in this size.")
]


def register(app: typer.Typer) -> None:
    app.command()(simulate)


def simulate(
    program_file: Annotated[Path, typer.Argument(metavar="P.json", help="A trained program.")],
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="OUT.schem", help="Save what it builds."),
    ] = None,
    size: SizeFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Predict what a program builds and digs, and its actions, game time and fuel."""
    from turtlegp.language import prediction
    from turtlegp.structures.formats import write_schem

    check_outputs([output], [program_file])
    program = load_in_size(program_file, size)
    predicted = prediction.simulate(program)
    if output:
        write_schem(predicted.world.to_structure(), output)
        tell(f"Wrote {output}")
    show_prediction(as_json, program, predicted)
    if not predicted.exact:
        raise typer.Exit(1)


def load_in_size(program_file: Path, size: int | None) -> "Program":
    from turtlegp.language.program_file import load_program

    program = load_program(program_file)
    if size is None:
        return program

    from turtlegp.language.sized.sizing import at_size, size_note

    tell(size_note(program, size))
    return at_size(program, size)


def show_prediction(
    as_json: bool, program: "Program", prediction: "Prediction", *lines: str, **keys: object
) -> None:
    """With what the program leaves out of the schematic, since `exact` does not count that."""
    from turtlegp.briefing.likeness import likeness_of

    tell_beforehand(program, prediction)
    likeness = likeness_of(program, prediction.world.to_structure(), prediction.differences)
    result = {
        **keys,
        **prediction.to_json(),
        **likeness.to_json(),
        "caveats": [caveat.to_json() for caveat in program.caveats],
    }
    show_result(as_json, result, [likeness.sentence(foretold=True), *prediction.lines(), *lines])


def tell_beforehand(
    program: "Program", prediction: "Prediction", *more: str, from_chest: bool = False
) -> None:
    """What it leaves out, what it digs, and where the turtle has to stand."""
    from turtlegp.briefing.digging import digging_lines
    from turtlegp.briefing.places import location_lines

    listed = list(caveat_lines(program.caveats))
    where = location_lines(program.site, from_chest)
    for line in (*listed, *[""] * bool(listed), *digging_lines(program, prediction), *where, *more):
        tell(line)
