"""`turtlegp simulate`: what a program builds and costs, with no turtle."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from turtlegp.commands.outputs import check_outputs
from turtlegp.commands.terminal import JsonFlag, show_result, tell
from turtlegp.game.caveat import caveat_lines

if TYPE_CHECKING:
    from turtlegp.language.prediction import Prediction
    from turtlegp.language.program import Program


def register(app: typer.Typer) -> None:
    app.command()(simulate)


def show_prediction(
    as_json: bool, program: "Program", prediction: "Prediction", *lines: str, **keys: object
) -> None:
    """With what the program leaves out of the schematic, since `exact` does not count that."""
    for line in caveat_lines(program.caveats):
        tell(line)
    caveats = [caveat.to_json() for caveat in program.caveats]
    result = {**keys, **prediction.to_json(), "caveats": caveats}
    show_result(as_json, result, [*prediction.lines(), *lines])


def simulate(
    program_file: Annotated[Path, typer.Argument(metavar="P.json", help="A trained program.")],
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="OUT.schem", help="Save what it builds."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Predict what a program builds, and its actions, game time and fuel."""
    from turtlegp.language import prediction
    from turtlegp.language.program_file import load_program
    from turtlegp.structures.formats import write_schem

    check_outputs([output], [program_file])
    program = load_program(program_file)
    predicted = prediction.simulate(program)
    if output:
        write_schem(predicted.world.to_structure(), output)
        tell(f"Wrote {output}")
    show_prediction(as_json, program, predicted)
    if not predicted.exact:
        raise typer.Exit(1)
