"""`turtlegp experiment`: run the tree engines over seeds, settings and targets."""

from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from turtlegp.commands.options import with_option_groups
from turtlegp.commands.outputs import check_outputs
from turtlegp.commands.terminal import (
    INTERRUPTED,
    JsonFlag,
    announcing_compilation,
    show_result,
    tell,
)
from turtlegp.errors import InputError
from turtlegp.evolution.search import Search, usable_cores
from turtlegp.evolution.trees.settings import SETTINGS
from turtlegp.resources import file_or_example

if TYPE_CHECKING:
    from turtlegp.evolution.experiments.trial import Result, Trial
    from turtlegp.structures.structure import Structure

Engine = StrEnum("Engine", "programs thesis")
_MOST_RUNS = 100_000


@dataclass(frozen=True)
class DesignOptions:
    engines: Annotated[
        list[Engine] | None, typer.Option("--engine", help="Repeatable. The default is programs.")
    ] = None
    seeds: Annotated[
        int, typer.Option(metavar="N", help="Runs of each variant on each target.")
    ] = 10
    seed: Annotated[int, typer.Option(metavar="N", help="The first seed.")] = 0
    settings: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Settings of the engines.")
    ] = None
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="One setting of every run. Repeatable."),
    ] = None
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=A,B", help="Try each value. Repeat it for all combinations."),
    ] = None
    also: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=A,NAME=B", help="Also try with these changed. Repeatable."),
    ] = None
    evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="End a run after this many programs.")
    ] = None
    generations: Annotated[
        int | None, typer.Option(metavar="G", help="End a run after this many generations.")
    ] = None
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="End a run after this long.")
    ] = None
    until_exact: Annotated[
        bool, typer.Option("--until-exact", help="End a run at its first exact program.")
    ] = False


def register(app: typer.Typer) -> None:
    # A paragraph that opens with \b is not rewrapped.
    lists = (["\b", f"Settings of {name}:", *kind.describe()] for name, kind in SETTINGS.items())
    app.command(epilog="\n\n".join(map("\n".join, lists)))(experiment)


@with_option_groups
def experiment(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Schematics. Only their shapes count.")
    ],
    design: DesignOptions,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="OUT.csv", help="Results, and where to resume."),
    ] = Path("experiment.csv"),
    plot: Annotated[
        Path | None, typer.Option(metavar="OUT.png", help="The default is beside the results.")
    ] = None,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Runs at a time. The default is all cores.")
    ] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Compare engines and settings over many seeds. Repeat a command to resume it."""
    from turtlegp.evolution.experiments.plot import check_plot_name, plot_convergence
    from turtlegp.evolution.experiments.summary import summarise, table_lines

    plot = plot or output.with_suffix(".png")
    check_plot_name(plot)
    check_outputs([output, plot], [*files, design.settings])
    threads = Search(threads=usable_cores() if threads is None else threads).threads
    results = _conduct(_trials(files, design), output, threads, cluster)
    plot_convergence(results, plot)
    summaries = summarise(results)
    result = {"results": str(output), "plot": str(plot), "summary": list(map(asdict, summaries))}
    show_result(as_json, result, [*table_lines(summaries), f"Wrote {output} and {plot}."])


def _trials(files: list[Path], design: DesignOptions) -> list["Trial"]:
    from turtlegp.evolution.experiments.trial import Budget, Trial
    from turtlegp.evolution.experiments.variants import variants_of

    if design.seeds < 1:
        raise InputError(f"--seeds is {design.seeds}; give 1 or more.")
    budget = Budget(design.evaluations, design.generations, design.seconds, design.until_exact)
    variants = variants_of(
        [engine.value for engine in design.engines or [Engine.programs]],
        design.settings,
        design.assignments or (),
        design.vary or (),
        design.also or (),
    )
    if len(files) * len(variants) * design.seeds > _MOST_RUNS:
        raise InputError(f"That makes over {_MOST_RUNS:,} runs; use fewer seeds or variants.")
    seeds = [Search(seed=design.seed + offset).seed for offset in range(design.seeds)]
    return [
        Trial(name, target, settings, seed, budget)
        for name, target in _targets(files).items()
        for settings in variants
        for seed in seeds
    ]


def _targets(files: list[Path]) -> dict[str, "Structure"]:
    """By the file's stem, or by its path where two share a stem."""
    from turtlegp.evolution.trees.arena import check_target
    from turtlegp.structures.formats import read_structure
    from turtlegp.text import printable

    stems = [file.stem for file in set(files)]
    targets = {}
    for file in files:
        target = read_structure(file_or_example(file)).shape_only()
        try:
            check_target(target, "choose a smaller one")
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
        targets[printable(file.stem if stems.count(file.stem) == 1 else file.as_posix())] = target
    return targets


def _conduct(
    trials: list["Trial"], output: Path, threads: int, cluster: str | None
) -> list["Result"]:
    from rich import progress as bars
    from rich.console import Console

    from turtlegp.evolution.experiments.conduct import conduct

    console = Console(stderr=True)
    display = bars.Progress(
        *("Runs", bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeElapsedColumn()),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )
    task = display.add_task("", total=len(trials))
    try:
        with display, announcing_compilation():
            return conduct(
                trials, output, threads, cluster, lambda done: display.update(task, completed=done)
            )
    except KeyboardInterrupt:
        done = f"{display.tasks[task].completed:,.0f} of {len(trials):,} runs"
        tell(f"Stopped with {done} in {output}; repeat the command to go on.")
        raise typer.Exit(INTERRUPTED) from None
