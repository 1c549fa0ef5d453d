"""Writes a repair's steps while acting them out, in trips that fit the slots and the tank."""

from collections import Counter

from bridge.verification.airspace import Airspace, Flight, moves_in
from bridge.verification.legs import calls, chest_visit, leg_program
from bridge.verification.report import Report
from bridge.verification.teardown import Removal, cells_of
from turtlegp.game.families import Need, family_of
from turtlegp.game.geometry import HOME, Cell, Side, neighbour
from turtlegp.game.inventory import SLOTS
from turtlegp.game.items import Purchase, drop_of, item_for, placements_for
from turtlegp.game.traits import UP, is_liquid
from turtlegp.language.program import Program
from turtlegp.language.tree import TURTLE, Node, Op, Select
from turtlegp.site.site import Site
from turtlegp.site.world import World
from turtlegp.structures.block import COBBLESTONE, Block


class Crew:
    def __init__(self, report: Report, longest_trip: int | None) -> None:
        self._program = report.program
        self._longest_trip = longest_trip
        target = report.program.target
        self.world = World(Site(target.size, land=report.as_seen), target.palette)
        self._airspace = Airspace(report.as_seen, report.sightings.obstacles())
        self._from_home = self._airspace.distances_from(HOME.cell)
        self._pose = HOME
        self._materials: dict[str, int] = {}
        self._steps: list[Node] = []
        # Of the trip under way, whose restock is written once it is known what it needs.
        self._trip: list[Node] = []
        self._moves = 0
        self._load: Counter[str] = Counter()
        self._aboard: Counter[str] = Counter()  # the load and all that is dug

    def dig_what_is_in_reach(self, cells: list[Cell]) -> None:
        """From the outside in, and never from under sand."""
        cells = sorted(cells, key=lambda cell: (-cell[1], cell))
        while cells:
            left = [cell for cell in cells if self._carries_sand(cell) or not self.dig(cell)]
            cells = left if len(left) < len(cells) else []

    def dig(self, cell: Cell) -> bool:
        """Whether the cell is empty afterwards."""
        block = self.world.block_at(cell)
        if block.is_air or is_liquid(block):
            return True
        if (flight := self._airspace.fly_beside(self._pose, cell)) is None:
            return False
        drop = drop_of(block)
        self._make_room(
            Counter({drop: placements_for(block) or 1} if drop else {}), flight.end.cell
        )
        self._trip.append(TURTLE[Op.DIG + self._fly_beside(cell)])
        self.world.dig(cell)
        self._update_airspace(cell, block)
        return True

    def place(self, removal: Removal) -> None:
        _, block, pose, side, anchor = removal
        items = Counter(
            [item_for(block)] * placements_for(block) + [COBBLESTONE.name] * bool(anchor)
        )
        self._make_room(items, pose.cell)
        self._load += items
        # From the pose, the way to the anchor cannot end behind the anchor.
        self._fly(self._airspace.fly_to(self._pose, pose))
        if anchor:
            self._put(COBBLESTONE.name, self._fly_beside(anchor))
            self._fly(self._airspace.fly_to(self._pose, pose))
        for _ in range(placements_for(block)):
            self._put(item_for(block), side)
        if anchor:
            self.dig(anchor)

    def end_trip(self) -> None:
        self._fly(self._airspace.fly_home(self._pose))
        if self._trip and self._program.supply == "chest":
            load = [(self._materials[item], count) for item, count in self._load.items()]
            self._steps += chest_visit(load, self._moves)
        self._steps += self._trip
        self._trip, self._moves, self._load, self._aboard = [], 0, Counter(), Counter()

    def program(self) -> Program | None:
        """Of the trips that have ended; None if there was nothing to do."""
        if not self._steps:
            return None
        return leg_program("repair", self._program.target, HOME, self._steps, self._materials)

    def _carries_sand(self, cell: Cell) -> bool:
        return family_of(self.world.block_at(neighbour(cell, UP))).need is Need.FALLS

    def _make_room(self, items: Counter[str], destination: Cell) -> None:
        slots = sum(Purchase(*entry).stacks for entry in (self._aboard + items).items())
        if slots > SLOTS or not self._tank_lasts(destination):
            self.end_trip()
        self._aboard += items

    def _tank_lasts(self, destination: Cell) -> bool:
        if self._longest_trip is None:
            return True
        # Searching the whole site for every block would be slow, so first ask an older search.
        if 0 <= self._moves_by(destination) <= self._longest_trip // 2:
            return True
        self._from_home = self._airspace.distances_from(HOME.cell)
        return self._moves_by(destination) <= self._longest_trip

    def _moves_by(self, destination: Cell) -> int:
        """At most, for the trip if it takes in `destination`; -1 if that is not known."""
        cells = self._pose.cell, destination
        here, there = (int(self._from_home[self._airspace.index(cell)]) for cell in cells)
        return self._moves + here + 2 * there if min(here, there) >= 0 else -1

    def _put(self, item: str, side: Side) -> None:
        material = self._materials.setdefault(item, len(self._materials))
        self._trip += [Select(material), TURTLE[Op.PLACE + side]]
        self.world.place(item, self._pose, side)
        cell = self._pose.reach(side)
        self._update_airspace(cell, self.world.block_at(cell))

    def _update_airspace(self, cell: Cell, changed: Block) -> None:
        for half in cells_of(cell, changed):
            self._airspace.put(half, self.world.block_at(half))

    def _fly_beside(self, cell: Cell) -> Side:
        self._fly(self._airspace.fly_beside(self._pose, cell))
        return next(side for side in Side if self._pose.reach(side) == cell)

    def _fly(self, flight: Flight | None) -> None:
        assert flight is not None, "the teardown leaves a way to every pose that it chooses"
        self._trip += calls(flight.ops)
        self._moves += moves_in(flight.ops)
        self._pose = flight.end
