"""What the planner decides, and the program that any routes for it make."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from turtlegp.game.caveat import Caveat, CaveatKind
from turtlegp.game.game import Game
from turtlegp.game.geometry import Cell
from turtlegp.language import tree
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.language.tree import Node, Restock
from turtlegp.planning.growth import first_route
from turtlegp.planning.lifting import digging_on_the_way
from turtlegp.planning.means import Means
from turtlegp.planning.playback import joined, play, without_way_back
from turtlegp.planning.records import Route, Routed, Tour
from turtlegp.planning.swarm.playback import Interleaving
from turtlegp.planning.swarm.records import SwarmRoute, SwarmTask
from turtlegp.planning.swarm.seeds import first_swarm_route
from turtlegp.site.site import Site
from turtlegp.structures.block import COBBLESTONE, Block
from turtlegp.structures.structure import Structure

CellNote = tuple[CaveatKind, str, str]  # and the block's id and the reason


@dataclass(frozen=True, eq=False)
class Plan:
    site: Site
    target: Structure  # what was asked for, but for blocks that no pose can place
    means: Means
    game: Game
    lead_in: Tour | None  # the way home, for turtles that are elsewhere
    parts: Sequence[Tour]
    caveats: tuple[Caveat, ...]
    dug: Mapping[Cell, Block]  # all that it takes out of the box or from under it, lifts included

    @property
    def tours(self) -> list[Tour]:
        """Those whose routes are yet to be found."""
        return [part for part in self.parts if not part.route]

    def then(self, other: "Plan") -> "Plan":
        """Its work and then the other's, with its own target and caveats."""
        return replace(self, parts=[*self.parts, *other.parts], dug={**other.dug, **self.dug})

    @property
    def is_empty(self) -> bool:
        """Whether it does no work. Its program may still take the turtle home."""
        return not self.parts

    def cells_listed(self) -> int:
        return sum(len(caveat.cells) for caveat in self.caveats)

    def program(self, routes: Sequence[Route | SwarmRoute] | None = None) -> Program:
        """With a route for each tour, or else with greedy ones."""
        given = iter(routes or map(self._first_route, self.tours))
        routed = [(part, part.route or next(given)) for part in self.parts]
        if fewer := digging_on_the_way(routed, self.dug):
            # Only a run tells whether each drop finds room in the slots.
            run = simulate(program := self._program(fewer), fuel_level=None)
            if run.exact and not run.spilled:
                return program
        return self._program(routed)

    def _program(self, routed: list[Routed]) -> Program:
        materials = sorted({item for part in self.parts for item in part.materials})
        lead_in = [(self.lead_in, self.lead_in.route)] if self.lead_in else []
        steps = self._steps(lead_in + routed, materials)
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
            starts=self.means.starts,
        )

    def _first_route(self, tour: Tour) -> Route | SwarmRoute:
        if len(self.site.homes) == 1:
            return first_route(tour.task)
        return first_swarm_route(SwarmTask.on(self.site, tour.task))

    def _steps(self, routed: list[Routed], materials: list[str]) -> list[Node]:
        """A swarm's turtles always go home, where none is in another's way."""
        if len(self.site.homes) == 1:
            steps: list[Node] = reduce(joined, (play(*part, materials) for part in routed), [])
            return without_way_back(steps) if self.parts and not self.means.returns else steps
        swarm = Interleaving(self.means.starts or self.site.homes)
        for tour, route in routed:
            if isinstance(route, Route):
                swarm.add_solo(self.site.home.cell, play(tour, route, materials))
            else:
                swarm.add(tour, route, materials)
        return swarm.steps()


def caveats_of(notes: Mapping[Cell, CellNote]) -> tuple[Caveat, ...]:
    groups: defaultdict[CellNote, list[Cell]] = defaultdict(list)
    for cell, note in sorted(notes.items()):
        groups[note].append(cell)
    return tuple(Caveat(*note, tuple(cells)) for note, cells in sorted(groups.items()))
