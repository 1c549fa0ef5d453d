"""`turtlegp design`: evolve a plant, a tree or a platformer course, ready for `build`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TypeVar

import typer

from turtlegp.commands.options import with_option_groups
from turtlegp.commands.outputs import check_outputs
from turtlegp.commands.terminal import JsonFlag, show_result, tell, watching
from turtlegp.designers.settings import LevelSettings, PlantSettings, TreeSettings
from turtlegp.designers.tree.species import SPECIES
from turtlegp.errors import InputError
from turtlegp.evolution.search import Search
from turtlegp.evolution.settings import Settings
from turtlegp.files import write_atomically
from turtlegp.resources import file_or_example

if TYPE_CHECKING:
    from turtlegp.designers.evolution import Designer, Lineage, Specimen

S = TypeVar("S", bound=Settings)

DEFAULT_GENERATIONS = {"plant": 60, "tree": 25, "level": 50}
_MOST_DESIGNS = 20


def register(app: typer.Typer) -> None:
    design = typer.Typer(help="Evolve a structure for the turtle to build.")
    for command, settings in ((plant, PlantSettings), (tree, TreeSettings), (level, LevelSettings)):
        # A paragraph that opens with \b is not rewrapped.
        design.command(epilog="\n".join(["\b", "Settings:", *settings.describe()]))(command)
    app.add_typer(design, name="design")


@dataclass(frozen=True)
class DesignOptions:
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT.schem",
            help="Beside it go a picture (.png), the fitness history (.csv) and its text (.txt).",
        ),
    ]
    seed: Annotated[int, typer.Option(metavar="N", help="One seed gives one design.")] = 0
    generations: Annotated[
        int | None, typer.Option(metavar="G", help="Generations, the random first among them.")
    ] = None
    seconds: Annotated[float | None, typer.Option(metavar="S", help="Time to search for.")] = None
    count: Annotated[
        int, typer.Option(metavar="N", help="Write N unlike designs: OUT, OUT-2 and so on.")
    ] = 1
    gif: Annotated[
        bool | None,
        typer.Option("--gif/--no-gif", help="A .gif of each generation's best. Trees get one."),
    ] = None
    settings: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A TOML file of the settings below.")
    ] = None
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Change one setting. Repeatable."),
    ] = None
    as_json: JsonFlag = False

    def load(self, settings: type[S], kind: str, **flags: object) -> S:
        """`flags` are settings that have a flag of their own, or None."""
        given = [f"{name}={value}" for name, value in flags.items() if value is not None]
        assignments = [*(self.assignments or ()), *given]
        return settings.load(kind, self.settings, assignments, DEFAULT_GENERATIONS)

    def others(self) -> list[dict[str, Path]]:
        """The files of each design after the first."""
        if not 1 <= self.count <= _MOST_DESIGNS:
            raise InputError(f"--count is {self.count}; give 1 to {_MOST_DESIGNS}.")
        suffixes = {"schematic": ".schem", "picture": ".png", "text": ".txt"}
        stems = (f"{self.output.stem}-{number}" for number in range(2, self.count + 1))
        return [
            {role: self.output.with_name(stem + suffix) for role, suffix in suffixes.items()}
            for stem in stems
        ]

    def files(self, kind: str) -> dict[str, Path]:
        if self.output.suffix.lower() != ".schem":
            raise InputError(f"{self.output} is not a .schem; give a name such as design.schem.")
        suffixes = {"picture": ".png", "history": ".csv", "text": ".txt"}
        if self.gif or (self.gif is None and kind == "tree"):
            suffixes["gif"] = ".gif"
        beside = {role: self.output.with_suffix(suffix) for role, suffix in suffixes.items()}
        return {"schematic": self.output, **beside}


@with_option_groups
def plant(
    options: DesignOptions,
    like: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Grow towards the shape of this schematic.")
    ] = None,
    stem: Annotated[str | None, typer.Option(metavar="BLOCK", help="Default: oak_wood.")] = None,
    leaves: Annotated[
        str | None, typer.Option(metavar="BLOCK", help="Default: oak_leaves.")
    ] = None,
    flowers: Annotated[
        str | None, typer.Option(metavar="BLOCK", help="Or none. Default: pink_wool.")
    ] = None,
) -> None:
    """Evolve the rules of an L-system that grows many branches."""
    from turtlegp.designers.plant.designer import PlantDesigner
    from turtlegp.designers.plant.materials import Materials
    from turtlegp.structures.formats import read_structure

    source = file_or_example(like) if like else None
    target = read_structure(source) if source else None
    materials = Materials.named(stem, leaves, flowers)
    designer = PlantDesigner(options.load(PlantSettings, "plant"), target, materials)
    _design("plant", designer, options, source)


@with_option_groups
def tree(
    options: DesignOptions,
    flat: Annotated[bool, typer.Option("--flat", help="Grow in one plane.")] = False,
    species: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"{', '.join(SPECIES)}. Default: oak.")
    ] = None,
) -> None:
    """Evolve a tree that catches the most sunlight for the least growth."""
    from turtlegp.designers.tree.designer import TreeDesigner

    settings = options.load(TreeSettings, "tree", species=species)
    _design("tree", TreeDesigner(settings, flat), options)


@with_option_groups
def level(
    options: DesignOptions,
    encoding: Annotated[
        Literal["grid", "elements"],
        typer.Option(help="A gene is a tile, or a feature such as a pit or a staircase."),
    ] = "grid",
    difficulty: Annotated[
        int | None, typer.Option(metavar="1-5", help="More jumps, pits and enemies. Default: 3.")
    ] = None,
) -> None:
    """Evolve a side-on course that a Minecraft player can jump through."""
    from turtlegp.designers.level.designer import LevelDesigner

    settings = options.load(LevelSettings, "level", difficulty=difficulty)
    _design("level", LevelDesigner(settings, encoding), options)


def _design(
    kind: str, designer: "Designer", options: DesignOptions, like: Path | None = None
) -> None:
    from turtlegp.designers.evolution import evolve, varied

    files, others = options.files(kind), options.others()
    outputs = [path for each in (files, *others) for path in each.values()]
    check_outputs(outputs, [like, options.settings])
    is_unlimited = options.generations is None and options.seconds is None
    generations = DEFAULT_GENERATIONS[kind] if is_unlimited else options.generations
    search = Search(seconds=options.seconds, generations=generations, seed=options.seed)
    with watching(search, f"Designing a {kind}"):
        lineage = evolve(designer, search)

    history = lineage.history
    best, *rest = varied(designer, lineage, options.count)
    specimen = designer.specimen(best)
    structure = specimen.structure
    _write(specimen, files)
    if len(rest) < len(others):
        tell(f"The search met only {1 + len(rest)} unlike designs; give it more --generations.")
        del others[len(rest) :]
    for genome, names in zip(rest, others, strict=True):
        _write(designer.specimen(genome), names)
    rows = (f"{generation},{best!r}\n" for generation, best in enumerate(history, 1))
    write_atomically(files["history"], "generation,best_fitness\n" + "".join(rows))
    if "gif" in files:
        _film(designer, lineage, files["gif"])

    result = {
        "seed": options.seed,
        "fitness": history[-1],
        "history": history,
        "evaluations": lineage.evaluations,
        "size": list(structure.size),
        "blocks": structure.block_count,
        "text": specimen.text,
        "files": {role: str(path) for role, path in files.items()},
        "others": [
            {"fitness": designer.fitness(genome), "files": {k: str(v) for k, v in names.items()}}
            for genome, names in zip(rest, others, strict=True)
        ],
    }
    lines = [
        *specimen.text.splitlines(),
        "",
        f"Fitness  {history[0]:.4g} at first, {history[-1]:.4g} in generation {len(history)}",
        f"Size     {' x '.join(map(str, structure.size))}, {structure.block_count:,} blocks",
        f"Wrote    {', '.join(map(str, files.values()))}",
        *(f"         {', '.join(map(str, names.values()))}" for names in others),
    ]
    show_result(options.as_json, result, lines)


def _write(specimen: "Specimen", files: dict[str, Path]) -> None:
    from turtlegp.pictures import render_structure
    from turtlegp.structures.formats import write_schem

    write_schem(specimen.structure, files["schematic"])
    write_atomically(files["text"], specimen.text + "\n")
    render_structure(specimen.structure, files["picture"], title=files["picture"].stem)


def _film(designer: "Designer", lineage: "Lineage", path: Path) -> None:
    from turtlegp.pictures.film import frame_numbers, render_series

    series = [
        (
            designer.specimen(lineage.champions[generation]).structure,
            f"Generation {generation + 1}, fitness {lineage.history[generation]:.4g}",
        )
        for generation in frame_numbers(len(lineage.history))
    ]
    render_series(series, path)
