"""The flags that `train` and `build` share."""

from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from turtlegp.commands.load import LoadOptions
from turtlegp.commands.site_options import SiteOptions
from turtlegp.evolution.search import Search, usable_cores

if TYPE_CHECKING:
    from turtlegp.evolution.train import TrainSettings

Engine = StrEnum("Engine", "auto routes programs thesis")
Supply = StrEnum("Supply", "chest manual")
Preference = StrEnum("Preference", "ticks size")


@dataclass(frozen=True)
class MeansOptions:
    HEADING = "How the turtle builds"

    turtles: Annotated[
        int, typer.Option(metavar="N", min=1, max=64, help="Build with N turtles in a row.")
    ] = 1
    clear: Annotated[
        bool, typer.Option("--clear", help="Dig out whatever does not belong in the build's box.")
    ] = False
    foundations: Annotated[
        bool, typer.Option("--foundations", help="Build down to the land where it overhangs.")
    ] = False
    borrow_ground: Annotated[
        bool,
        typer.Option(
            "--borrow-ground", help="Lift ground and put it back, to turn the lowest blocks right."
        ),
    ] = False
    datapack: Annotated[
        bool,
        typer.Option(
            "--datapack", help="The game has setup's datapack: open trapdoors, fill pots and so on."
        ),
    ] = False
    rules: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Plan for your game's own rules; see `turtlegp learned`."
        ),
    ] = None
    supply: Annotated[
        Supply, typer.Option(help="Fetch from a chest behind the turtle, or wait for a player.")
    ] = Supply.chest
    shape_only: Annotated[
        bool, typer.Option("--shape-only", help="Make every block cobblestone.")
    ] = False


@dataclass(frozen=True)
class SearchOptions:
    HEADING = "The search"

    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="Search this long. The default is 10.")
    ] = None
    generations: Annotated[
        int | None, typer.Option(metavar="G", help="Search this many generations, repeatably.")
    ] = None
    seed: Annotated[int, typer.Option(metavar="N", help="Of the search's random numbers.")] = 0
    engine: Annotated[
        Engine,
        typer.Option(help="auto is routes, and programs too for a small one-material target."),
    ] = Engine.auto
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


@dataclass(frozen=True)
class TrainOptions:
    place: SiteOptions
    means: MeansOptions
    load: LoadOptions
    searching: SearchOptions

    @property
    def inputs(self) -> list[Path | None]:
        return [self.place.site, self.place.world, self.means.rules, self.searching.settings]

    def settings(self) -> "TrainSettings":
        """All but the site, which takes the schematic's size."""
        from turtlegp.briefing.rules_file import read_game
        from turtlegp.evolution.engine_settings import load_engine_settings
        from turtlegp.evolution.train import TrainSettings
        from turtlegp.game.game import USUAL

        means, searching, engine = self.means, self.searching, self.searching.engine.value
        game = read_game(means.rules) if means.rules else USUAL
        return TrainSettings(
            engine=engine,
            shape_only=means.shape_only,
            supply="chest" if means.supply is Supply.chest else "manual",
            prefer=searching.prefer.value,
            clear=means.clear,
            turtles=means.turtles,
            foundations=means.foundations,
            borrow_ground=means.borrow_ground,
            game=replace(game, datapack=game.datapack or means.datapack),
            cluster=searching.cluster,
            engine_settings=load_engine_settings(
                engine, searching.settings, searching.assignments or []
            ),
            checkpoint=searching.checkpoint,
        )
