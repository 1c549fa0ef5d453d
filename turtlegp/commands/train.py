"""`turtlegp train`: evolve a program for a schematic."""

from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from turtlegp.commands.load import LoadOptions, SchematicArgument, load_for_planning
from turtlegp.commands.options import with_option_groups
from turtlegp.commands.outputs import check_outputs
from turtlegp.commands.terminal import JsonFlag, show_result, tell, watching
from turtlegp.evolution.search import Search, usable_cores
from turtlegp.game.caveat import caveat_lines

if TYPE_CHECKING:
    from turtlegp.evolution.train import TrainSettings
    from turtlegp.language.program import Program

Engine = StrEnum("Engine", "auto routes programs thesis")
Supply = StrEnum("Supply", "chest manual")
Preference = StrEnum("Preference", "ticks size")


@dataclass(frozen=True)
class TrainOptions:
    HEADING = "The search"

    engine: Annotated[
        Engine,
        typer.Option(help="auto is routes, and programs too for a small one-material target."),
    ] = Engine.auto
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="Search this long. The default is 10.")
    ] = None
    generations: Annotated[
        int | None, typer.Option(metavar="G", help="Search this many generations, repeatably.")
    ] = None
    seed: Annotated[int, typer.Option(metavar="N", help="Of the search's random numbers.")] = 0
    shape_only: Annotated[
        bool, typer.Option("--shape-only", help="Make every block cobblestone.")
    ] = False
    supply: Annotated[
        Supply, typer.Option(help="Fetch from a chest behind home, or wait for a player.")
    ] = Supply.chest
    clear: Annotated[
        bool, typer.Option("--clear", help="Let the turtle dig what is in its way inside the site.")
    ] = False
    prefer: Annotated[
        Preference, typer.Option(help="Among exact programs, the fastest or the shortest.")
    ] = Preference.ticks
    settings: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Settings of the engines.")
    ] = None
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="One setting of the engine. Repeatable."),
    ] = None
    checkpoint: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save a programs or thesis search here, and resume it."),
    ] = None
    threads: Annotated[int | None, typer.Option(metavar="N", help="The default is all cores.")] = (
        None
    )
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Evolve routes on this Dask cluster.")
    ] = None

    def search(self) -> Search:
        threads = usable_cores() if self.threads is None else self.threads
        return Search(self.seconds, self.generations, self.seed, threads)


def register(app: typer.Typer) -> None:
    app.command()(train)


@with_option_groups
def train(
    file: SchematicArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="P.json", help="The program file to write.")
    ],
    options: TrainOptions,
    load: LoadOptions,
    as_json: JsonFlag = False,
) -> None:
    """Evolve a program that builds a schematic. Ctrl+C stops early and saves the best so far."""
    from turtlegp.evolution.routes.floor import fewest_actions
    from turtlegp.language.prediction import simulate
    from turtlegp.language.program_file import save_program

    check_outputs([output, options.checkpoint], [file, options.settings])
    program = train_from_options(file, load, options, options.search())
    save_program(program, output)
    prediction = simulate(program)
    floor = fewest_actions(program.target)
    result = {
        **prediction.to_json(),
        "engine": program.engine,
        "floor": floor,
        "caveats": [caveat.to_json() for caveat in program.caveats],
    }
    distance = f"; this one takes {prediction.actions / floor - 1:.0%} more" * prediction.exact
    lines = [
        *prediction.lines(),
        f"Floor: no exact program takes under {floor:,} actions{distance}",
        f"Wrote {output} (engine {program.engine}).",
    ]
    show_result(as_json, result, lines)
    if not prediction.exact:
        raise typer.Exit(1)


def train_from_options(
    file: Path, load: LoadOptions, options: TrainOptions, search: Search
) -> "Program":
    """Train with a progress bar, and tell what the program will not reproduce."""
    from turtlegp.briefing.advice import with_trim_advice
    from turtlegp.evolution import train as training

    settings = _settings_of(options)
    structure, left_out = load_for_planning(file, load)
    with watching(search, file.stem):
        program = training.train(structure, settings, search, file.stem)
    program = replace(program, caveats=left_out + with_trim_advice(structure, program.caveats))
    for line in caveat_lines(program.caveats):
        tell(line)
    return program


def _settings_of(options: TrainOptions) -> "TrainSettings":
    from turtlegp.evolution.engine_settings import load_engine_settings
    from turtlegp.evolution.train import TrainSettings

    engine = options.engine.value
    return TrainSettings(
        engine=engine,
        shape_only=options.shape_only,
        supply="chest" if options.supply is Supply.chest else "manual",
        prefer=options.prefer.value,
        clear=options.clear,
        cluster=options.cluster,
        engine_settings=load_engine_settings(engine, options.settings, options.assignments or []),
        checkpoint=options.checkpoint,
    )
