"""The one planner: building, continuing, clearing, repairing, surveying and going home."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np

from turtlegp.game.game import USUAL, Game
from turtlegp.game.geometry import Cell
from turtlegp.language.tree import Op
from turtlegp.planning.banks import with_banks
from turtlegp.planning.building import plan_tours
from turtlegp.planning.lead_in import from_where_it_is, lead_in_for
from turtlegp.planning.legality import Legality
from turtlegp.planning.liquids import shore_of
from turtlegp.planning.means import Means
from turtlegp.planning.plan import Plan
from turtlegp.planning.props import with_props
from turtlegp.planning.records import Tour
from turtlegp.planning.rounds import in_rounds
from turtlegp.planning.tasks import longest_trip, new_pieces, new_task
from turtlegp.planning.underpinning import underpinned
from turtlegp.site.land import Land, as_array, within
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.site.ways import Ways
from turtlegp.structures.block import AIR
from turtlegp.structures.structure import Structure

Cells = np.ndarray | Collection[Cell]  # a mask of the box, or the cells themselves


class Planner:
    """Keep one for a job: it remembers what the rules have answered."""

    def __init__(self, game: Game = USUAL) -> None:
        self.game = game
        self._legality = Legality(game)

    def build(self, site: Site, target: Structure, means: Means) -> Plan:
        """`target` holds only blocks that a turtle can make (see `game.buildable`)."""
        return underpinned(self._legality, self._build, site, target, means)

    def _build(self, site: Site, target: Structure, means: Means) -> Plan:
        target, caveats = with_banks(site, target, means)
        tours = partial(with_props, partial(plan_tours, self._legality))
        plan = in_rounds(tours, site, target, means)
        return replace(plan, caveats=caveats + plan.caveats)

    def survey(self, site: Site, cells: Cells, means: Means, passing: bool = False) -> Plan:
        """Look at those of the cells that the turtle can get next to, on a tank of fuel.

        With `passing`, it does not also look at a cell of air that it moves through, unless water
        or lava lies next to the box.
        """
        land, wanted = Land(site), _as_array(cells)
        wanted = wanted[within(wanted, site.work_area)]
        for pose in filter(None, (*site.homes, means.start)):
            wanted = wanted[(wanted != pose.cell).any(axis=1)]
        pieces = new_pieces(wanted, Op.INSPECT)
        pieces["passable"] = (passing and not shore_of(land)) & (land.numbers_at(wanted) == 0)
        land.put(land.find(UNKNOWN.__eq__, site.box), 0)
        ways = Ways(land)
        is_in_reach = ways.cost_into(ways.approaches(wanted)) == 0
        if means.supply == "chest":
            is_in_reach &= 2 * np.abs(wanted - site.home.cell).sum(axis=1) < longest_trip(means)
        task = new_task(land, pieces[is_in_reach], means)
        return self.errand(site, means, Tour(task) if len(task.pieces) else None)

    def way_home(self, site: Site, means: Means) -> Plan:
        return self.errand(site, means, None)

    def errand(self, site: Site, means: Means, tour: Tour | None) -> Plan:
        """A plan that places nothing. Its target is what it expects to leave in the box."""
        land = site.cut(site.box)
        palette = [AIR if block == UNKNOWN else block for block in land.palette]
        target = Structure.from_indices(land.cells, palette)
        lead_in = lead_in_for(site, means)
        if tour and (direct := from_where_it_is(tour, site, means)):
            lead_in, tour = None, direct
        return Plan(site, target, means, self.game, lead_in, [tour] if tour else [], (), {})


def _as_array(cells: Cells) -> np.ndarray:
    return np.argwhere(cells) if isinstance(cells, np.ndarray) else as_array(sorted(cells))
