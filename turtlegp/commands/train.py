"""`turtlegp train`: evolve a program for a schematic."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from turtlegp.commands.load import SchematicArgument, load_for_planning
from turtlegp.commands.options import with_option_groups
from turtlegp.commands.outputs import check_outputs
from turtlegp.commands.simulate import show_prediction
from turtlegp.commands.site_options import SiteOptions
from turtlegp.commands.terminal import JsonFlag, tell, watching
from turtlegp.commands.train_options import TrainOptions
from turtlegp.evolution.search import Search
from turtlegp.text import counted, game_time

if TYPE_CHECKING:
    from turtlegp.briefing.siting import Siting
    from turtlegp.language.program import Program
    from turtlegp.site.site import Site
    from turtlegp.structures.structure import Structure

_SECONDS_TO_PLAN_ANEW = 3


def register(app: typer.Typer) -> None:
    app.command()(train)


@with_option_groups
def train(
    file: SchematicArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="P.json", help="The program file to write.")
    ],
    options: TrainOptions,
    as_json: JsonFlag = False,
) -> None:
    """Evolve a program that builds a schematic. Ctrl+C stops early and saves the best so far."""
    from turtlegp.briefing.advice import ticks_with_more_turtles
    from turtlegp.language.prediction import simulate
    from turtlegp.language.program_file import save_program
    from turtlegp.planning.checks.estimates import estimate, estimate_lines, estimates_json
    from turtlegp.planning.floor import fewest_actions

    check_outputs([output, options.searching.checkpoint], [file, *options.inputs])
    search, siting = options.searching.search(), options.place.siting(options.means.turtles)
    program = train_from_options(file, options, siting, search)
    save_program(program, output)
    prediction = simulate(program)
    floor, swarms = fewest_actions(program.target), ticks_with_more_turtles(program, prediction)
    lines = []
    if prediction.exact and program.site.is_default:
        more = f"this one takes {prediction.actions / floor - 1:.0%} more"
        lines.append(f"No program could do it in under {floor:,} actions; {more}.")
    estimates = estimate(program, prediction=prediction)
    lines += estimate_lines(estimates)
    if swarms:
        checked = estimates["quick"].ticks / prediction.ticks
        fewest = {ticks: n for n, ticks in reversed(swarms.items())}  # more may gain nothing
        times = ", ".join(f"{game_time(checked * t)} for {n}" for t, n in reversed(fewest.items()))
        lines.append(f"With --turtles and a quick check it would take about {times}.")
    lines += [*(siting.home.notes if siting.home else ()), f"Wrote {output}."]
    if output.suffix.lower() == ".lua":
        lines.append("That is a program file and not Lua; `turtlegp export` makes the Lua of it.")
    keys = {"engine": program.engine, "floor": floor, "swarm_ticks": swarms}
    keys["estimates"] = estimates_json(estimates)
    show_prediction(as_json, program, prediction, *lines, **keys)
    if not prediction.exact:
        raise typer.Exit(1)


def train_from_options(
    file: Path,
    options: TrainOptions,
    siting: "Siting",
    search: Search,
    site_for: "Callable[[Structure], Site] | None" = None,
) -> "Program":
    """Train with a progress bar. `site_for` shows the planner another site than the usual one."""
    from turtlegp.briefing.advice import with_left_out
    from turtlegp.evolution import train as training

    settings = options.settings()
    load = replace(options.load, game_version=options.load.game_version or siting.game_version)
    structure, left_out = load_for_planning(file, load)
    if site_for:
        settings = replace(settings, site=site_for(structure))
    elif options.place != SiteOptions():
        settings = replace(settings, site=siting.site(structure, settings.clear))
    for line in siting.advice(structure):
        tell(line)
    with watching(search, file.stem):
        program = training.train(structure, settings, search, file.stem)
    return with_left_out(program, structure, left_out)


def for_turtles(program: "Program", turtles: int) -> "Program":
    """The same build on the same site, planned anew if the program is for another number."""
    from turtlegp.evolution import train as training

    if program.turtles == turtles:
        return program
    tell(f"This program is for {counted(program.turtles, 'turtle')}; planning it for {turtles}.")
    settings = training.TrainSettings(
        engine="routes",
        supply=program.supply,
        clear=program.clear,
        site=program.site.with_row(1),
        game=program.game,
        borrow_ground=program.borrow_ground,
        turtles=turtles,
    )
    search = Search(seconds=_SECONDS_TO_PLAN_ANEW)
    with watching(search, program.name):
        shared = training.train(program.target, settings, search, program.name)
    caveats = program.caveats + shared.caveats
    return replace(shared, caveats=caveats, drawn=program.drawn or shared.drawn)
