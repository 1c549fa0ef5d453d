"""From a structure to the best program that the chosen engine finds for it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from turtlegp.errors import InputError
from turtlegp.evolution.engine_settings import SETTINGS, EngineSettings
from turtlegp.evolution.routes.engine import evolve
from turtlegp.evolution.routes.settings import RoutesSettings
from turtlegp.evolution.search import Search
from turtlegp.evolution.trees.arena import suits_programs
from turtlegp.evolution.trees.run import evolve_tree
from turtlegp.evolution.trees.settings import ProgramsSettings, ThesisSettings
from turtlegp.game.game import USUAL, Game
from turtlegp.game.inventory import SLOTS
from turtlegp.game.items import item_for, stack_size
from turtlegp.game.traits import is_plain
from turtlegp.language.handiwork import with_handiwork
from turtlegp.language.lua import export_lua
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program, Supply
from turtlegp.language.tree import Arena, Node, Restock, Sequence
from turtlegp.planning.first_plan import first_plan, target_for
from turtlegp.planning.means import Means
from turtlegp.planning.plan import Plan
from turtlegp.planning.playback import TURN_ROUND, way_home
from turtlegp.site.foundations import with_foundations
from turtlegp.site.site import Site
from turtlegp.structures.structure import Structure

_Kind = TypeVar("_Kind", bound=EngineSettings)
_CHOICES = {
    "engine": ("auto", *SETTINGS),
    "supply": ("chest", "manual"),
    "prefer": ("ticks", "size"),
}
DEFAULT_SECONDS = 10.0
_BLOCKS_WORTH_A_NOTICE = 2000  # real blocks then take seconds before the search starts
# Of auto's time. Routes are nearly always the faster, and loops the shorter.
_SHARE_FOR_PROGRAMS = {"ticks": 0.2, "size": 0.8}


@dataclass(frozen=True)
class TrainSettings:
    """The flags of `turtlegp train` that say what to search for."""

    engine: str = "auto"
    shape_only: bool = False
    supply: Supply = "chest"
    prefer: str = "ticks"
    clear: bool = False
    cluster: str | None = None
    engine_settings: tuple[EngineSettings, ...] = ()  # at most one for each engine
    checkpoint: Path | None = None
    site: Site | None = None  # flat ground, of which nothing is known if `clear` is set
    foundations: bool = False
    game: Game = USUAL
    borrow_ground: bool = False
    turtles: int = 1
    datapack: bool = False  # for those who give no `game`

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                raise InputError(f"--{name} is {value!r}; choose {' or '.join(choices)}.")
        if self.datapack:
            object.__setattr__(self, "game", replace(self.game, datapack=True))
        if self.checkpoint and not self.evolves_trees:
            raise InputError("--checkpoint needs --engine programs or thesis; add one of them.")
        if self.turtles != 1 and self.evolves_trees:
            raise InputError(f"--engine {self.engine} is for one turtle; use --engine routes.")
        if self.cluster and self.evolves_trees:
            raise InputError(f"One {self.engine} run keeps to one machine; leave out --cluster.")

    @property
    def evolves_trees(self) -> bool:
        return self.engine in ("programs", "thesis")

    def of_engine(self, kind: type[_Kind]) -> _Kind:
        return next((own for own in self.engine_settings if isinstance(own, kind)), None) or kind()


def train(
    structure: Structure,
    settings: TrainSettings | None = None,
    search: Search | None = None,
    name: str = "build",
) -> Program:
    """The best program found. Its `caveats` list all that it does not take from `structure`."""
    settings, search = settings or TrainSettings(), search or Search()
    site = _site_for(structure, settings)
    drawn = structure.shape_only() if settings.shape_only else structure
    if settings.foundations:
        site, drawn = with_foundations(site, drawn)
    target, caveats = target_for(drawn, site, settings.game)
    if search.seconds is None and search.generations is None and settings.engine != "thesis":
        search = replace(search, seconds=DEFAULT_SECONDS)
    blank = Program(
        Sequence(()),
        target,
        supply=settings.supply,
        caveats=caveats,
        clear=settings.clear,
        name=name,
        drawn=drawn,
        game=settings.game,
    )
    if site.land:
        blank = with_handiwork(blank, site.__getitem__, liquids=False)
    if settings.evolves_trees:
        program = _evolved_tree(blank, settings.engine, settings, search)
    else:
        program = _planned(blank, site, settings, search)
    # With nothing left out the target is the drawing, and the file need not hold both.
    return program if program.caveats else replace(program, drawn=None)


def _site_for(structure: Structure, settings: TrainSettings) -> Site:
    site = settings.site or Site(structure.size)
    if not settings.evolves_trees:
        return site.unexplored() if settings.clear and not settings.site else site
    if not site.is_default:
        raise InputError(
            f"--engine {settings.engine} builds on flat, empty ground only; use --engine routes."
        )
    return site


def _planned(blank: Program, site: Site, settings: TrainSettings, search: Search) -> Program:
    target = blank.target
    if target.block_count > _BLOCKS_WORTH_A_NOTICE:
        search.on_status(f"Working out how each of {target.block_count:,} blocks can be placed.")
    means = Means(settings.supply, settings.clear, borrow_ground=settings.borrow_ground)
    plan = first_plan(site, target, means, settings.game, settings.turtles)
    is_simple = plan.site.is_default and _one_plain_item(target) and suits_programs(target)
    if settings.engine == "auto" and is_simple:
        return _best_of_both(blank, plan, settings, search)
    return _evolved_route(blank, plan, settings, search)


def _evolved_route(blank: Program, plan: Plan, settings: TrainSettings, search: Search) -> Program:
    program = evolve(plan, search, settings.of_engine(RoutesSettings), settings.cluster)
    caveats = blank.caveats + program.caveats
    return replace(program, caveats=caveats, name=blank.name, drawn=blank.drawn)


def _one_plain_item(target: Structure) -> str | None:
    blocks = list(target.state_counts())
    items = {item_for(block) for block in blocks}
    return items.pop() if len(items) == 1 and all(map(is_plain, blocks)) else None


def _evolved_tree(blank: Program, engine: str, settings: TrainSettings, search: Search) -> Program:
    item = _one_plain_item(blank.target)
    if item is None:
        raise InputError(
            f"--engine {engine} builds with one kind of plain cube; add --shape-only, "
            "or use --engine routes."
        )
    own: ThesisSettings | ProgramsSettings = settings.of_engine(ThesisSettings)
    if engine == "programs":
        own = settings.of_engine(ProgramsSettings)
        own = replace(own, prefer="size") if settings.prefer == "size" else own
    tree = evolve_tree(engine, blank.target, search, own, settings.checkpoint)
    program = _supplied(replace(blank, materials=(item,), engine=engine), Arena(tree))
    if program.supply != blank.supply:
        search.on_status("It needs more than one load, so a player has to supply the turtle.")
    return program


def _supplied(blank: Program, *steps: Node) -> Program:
    """A program of these steps, after its one visit to the chest if it has a chest."""
    program = replace(blank, body=Sequence(steps) if len(steps) > 1 else steps[0], supply="manual")
    if blank.supply == "manual":
        return program
    needs = simulate(program)
    item = blank.materials[0]
    count = needs.supplies.get(item, 0)
    if count > (SLOTS - 1) * stack_size(item):
        # An arena has no way back to the chest, so a player has to bring the rest.
        return program
    restock = Restock(((0, count),) if count else (), needs.fuel)
    return replace(blank, body=Sequence((*TURN_ROUND, restock, *TURN_ROUND, *steps)))


def _best_of_both(blank: Program, plan: Plan, settings: TrainSettings, search: Search) -> Program:
    share = _SHARE_FOR_PROGRAMS[settings.prefer]
    route = _evolved_route(blank, plan, settings, _part_of(search, 1 - share))
    if search.stop.is_set() or 0 in (search.seconds, search.generations):
        return route
    search.on_status("Also trying loop programs, as the target is small and of one material.")
    # The curve and the bar show game time, which a search by Dice does not have.
    unseen = replace(_part_of(search, share), on_progress=lambda progress: None)
    loops = _evolved_tree(replace(blank, supply="manual"), "programs", settings, unseen)
    outcome = simulate(loops)
    way = way_home(plan.tours[0].task, outcome.pose) if outcome.exact else None
    if way is None:
        return route
    loops = _supplied(replace(loops, supply=blank.supply), loops.body, *way)
    if loops.supply != blank.supply:
        return route

    def cost(program: Program) -> tuple[int, int]:
        ticks, size = simulate(program).ticks, len(export_lua(program))
        return (size, ticks) if settings.prefer == "size" else (ticks, size)

    return min(route, loops, key=cost)


def _part_of(search: Search, share: float) -> Search:
    return replace(search, seconds=search.seconds and search.seconds * share)
