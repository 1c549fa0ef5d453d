"""`turtlegp build`: from a schematic to a verified build, in one command."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from bridge.commands.bridge_options import CheckFlag, FromChestFlag, NoRepairFlag, SurfaceFlag
from bridge.commands.build_options import RealOptions, VirtualOptions
from turtlegp.commands.load import SchematicArgument
from turtlegp.commands.options import with_option_groups
from turtlegp.commands.outputs import check_outputs, check_suffix
from turtlegp.commands.simulate import tell_beforehand
from turtlegp.commands.terminal import INTERRUPTED, JsonFlag, show_result, tell
from turtlegp.commands.train import train_from_options
from turtlegp.commands.train_options import TrainOptions
from turtlegp.errors import InputError
from turtlegp.planning.checks import chosen_check


def register(app: typer.Typer) -> None:
    app.command()(build)


@with_option_groups
def build(
    file: SchematicArgument,
    *,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="P.json", help="Keep the program.")
    ] = None,
    picture: Annotated[
        Path | None,
        typer.Option(metavar="OUT.png", help="Draw the result here, not in NAME-built.png."),
    ] = None,
    no_repair: NoRepairFlag = False,
    check: CheckFlag = None,
    surface: SurfaceFlag = False,
    from_chest: FromChestFlag = False,
    training: TrainOptions,
    game: RealOptions,
    virtual: VirtualOptions,
    as_json: JsonFlag = False,
) -> None:
    """Plan, build and verify: on the virtual turtle, or with --real in the game."""
    _check_together(training, game, virtual)
    asked = chosen_check(check, surface)
    picture = picture or Path(f"{file.stem}-built.png")
    check_suffix("--picture", picture, ".png")
    check_suffix("--save-world", virtual.save_world, ".schem")
    check_outputs(
        [picture, virtual.save_world, output, training.searching.checkpoint],
        [file, *training.inputs, game.listening.certificate, game.listening.key],
    )

    import asyncio

    from bridge.commands import whole_build
    from bridge.jobs.muster import check_muster, check_room_to_fly
    from turtlegp.briefing.advice import search_fell_short
    from turtlegp.language.prediction import simulate
    from turtlegp.language.program_file import save_program
    from turtlegp.planning.checks import estimates

    turtles = training.means.turtles
    if from_chest:
        check_muster(turtles, training.means.supply)
    order: dict[str, Any] = {"at_home": game.at_home} if game.real else virtual.for_deploy(turtles)
    search, siting = training.searching.search(), training.place.siting(turtles, game.turtle)
    if game.real:
        asyncio.run(whole_build.try_settings(game.listening.settings()))
    # The virtual world's land is known, even where no file shows it.
    site_for = None if game.real else siting.unseen if virtual.blind else siting.land
    program = train_from_options(file, training, siting, search, site_for)
    if output:
        save_program(program, output)
    if game.real and search.stop.is_set():
        tell("Nothing was built." + (f" The best program so far is in {output}." if output else ""))
        raise typer.Exit(INTERRUPTED)

    if from_chest and program.supply != "chest":  # a program with no work never goes to it
        raise InputError("Nothing is left to build there; leave out --from-chest.")
    if from_chest:
        check_room_to_fly(program.site)
    trained = simulate(program)
    tell_beforehand(program, trained, *trained.equipment(), from_chest=from_chest)
    for item in set(order.get("without", ())) - trained.supplies.keys():
        tell(f"--without {item} changes nothing: `turtlegp info` lists the items that it needs.")
    world = None if virtual.blind or check else siting.world
    verdict: estimates.Verdict = "save" if world else asked or estimates.usual_check(program.target)
    expected = estimates.estimate(program, [verdict], trained)
    for line in estimates.estimate_lines(expected):
        tell(line)
    order |= {
        # Repair would build what the search has left out, and pass that off as the program's work.
        "repair": not (no_repair or search_fell_short(program, trained)),
        "check": asked,
        "from_chest": from_chest,
        "world": world,
    }
    if search.generations is not None or search.seconds == 0:
        order["search_seconds"] = 0  # a search by the clock would not repeat
    if game.real:
        for note in siting.home.notes if siting.home else ():
            tell(note)
        building = whole_build.in_the_game(program, game.listening.settings(), game.turtle, order)
    else:
        order |= {"seed": search.seed, "datapack": program.game.datapack}
        if virtual.blind:
            order["land"] = replace(siting.land(program.target), homes=program.site.homes)
        building = whole_build.virtually(program, order)
    result = asyncio.run(building)
    result.save(picture, virtual.save_world)
    described = {**result.to_json(trained), "picture": str(picture)}
    described["estimates"] = estimates.estimates_json(expected)
    show_result(as_json, described, [*result.lines(trained), f"Picture: {picture}"])
    if not result.verified:
        raise typer.Exit(1)


def _check_together(training: TrainOptions, game: RealOptions, virtual: VirtualOptions) -> None:
    if game.real:
        virtual.check_unused()
    elif game != RealOptions():
        raise InputError("The virtual turtle needs no address, state or name; add --real.")
    if virtual.blind and training.means.foundations:
        raise InputError("--foundations needs to see the land; leave out --blind.")
    if virtual.storage and training.means.supply != "chest":
        raise InputError("--supply manual uses no storage; leave out --storage.")
