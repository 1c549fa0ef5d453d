"""What the planner decides, and the program that any routes for it make."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from turtlegp.game.caveat import Caveat
from turtlegp.game.game import Game
from turtlegp.game.geometry import Cell
from turtlegp.language import tree
from turtlegp.language.program import Program
from turtlegp.language.tree import Node, Restock
from turtlegp.planning.growth import first_route
from turtlegp.planning.means import Means
from turtlegp.planning.playback import joined, play, without_way_back
from turtlegp.planning.records import Route, Tour
from turtlegp.site.site import Site
from turtlegp.structures.block import COBBLESTONE, Block
from turtlegp.structures.structure import Structure


@dataclass(frozen=True, eq=False)
class Plan:
    site: Site
    target: Structure  # what was asked for, but for blocks that no pose can place
    means: Means
    game: Game
    lead_in: Sequence[Node]  # from where the turtle is to where the first tour starts
    tours: Sequence[Tour]
    caveats: tuple[Caveat, ...]
    dug: Mapping[Cell, Block]  # all that it takes out of the box, lifted blocks included

    @property
    def is_empty(self) -> bool:
        """Whether it does no work. Its program may still take the turtle home."""
        return not self.tours

    def program(self, routes: Sequence[Route] | None = None) -> Program:
        """With a route for each tour, or else with greedy ones."""
        if routes is None:
            routes = [first_route(tour.task) for tour in self.tours]
        materials = sorted({item for tour in self.tours for item in tour.materials})
        steps = list(self.lead_in)
        for tour, route in zip(self.tours, routes, strict=True):
            steps = joined(steps, play(tour, route, materials))
        if self.tours and not self.means.returns:
            steps = without_way_back(steps)
        return Program(
            tree.Sequence(tuple(steps)),
            self.target,
            tuple(materials) or (COBBLESTONE.name,),
            # The simulator gives a turtle that never visits the chest no fuel from it.
            supply="chest" if Restock in map(type, steps) else "manual",
            caveats=self.caveats,
            clear=self.means.clear,
            start=self.means.start or self.site.home,
            engine="routes",
            site=self.site,
            game=self.game,
            borrow_ground=self.means.borrow_ground,
        )
