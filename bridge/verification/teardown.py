"""In which order, and from which poses, faulty cells can be filled.

Like the route planner it runs time backwards: it takes the faulty blocks out of the mended build,
each from a pose that would place it. Free space only grows, so nothing gets walled in. Sound
blocks that are in the way are taken out too, and so are dug up and put back by the repair.
"""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from bridge.verification.airspace import Airspace
from turtlegp.game.geometry import HOME, OPPOSITE_FACE, Cell, Pose, Side, neighbour
from turtlegp.game.ground import flat_ground
from turtlegp.game.items import drop_of, item_for
from turtlegp.game.placement import is_certain, place
from turtlegp.game.states import same_state
from turtlegp.game.support import BlockAt, stays
from turtlegp.game.traits import DOWN, UP, is_plain, is_second_half, other_half
from turtlegp.structures.block import AIR, COBBLESTONE, Block
from turtlegp.structures.structure import Structure

# How many sound blocks one fault may cost. The search tries each allowance in turn.
_ALLOWANCES = (0, 1, 2, 3, 5, 8, 13, 21, 34)
_TRIES = 4000  # for each allowance, shared among the faults that are left
_FEWEST_TRIES = 200
_DOUBT = 2  # a doubtful placement counts like this many blocks


class Removal(NamedTuple):
    """Forwards in time: place `block` in `cell`, against a temporary `anchor` if there is one."""

    cell: Cell
    block: Block
    pose: Pose
    side: Side
    anchor: Cell | None


class _Option(NamedTuple):
    cost: float
    removal: Removal
    in_the_way: tuple[Cell, ...]


def cells_of(cell: Cell, block: Block) -> tuple[Cell, ...]:
    """Both halves of a door, a bed or a tall plant, the one that is placed first."""
    face = other_half(block)
    if face is None:
        return (cell,)
    other = neighbour(cell, face)
    return (other, cell) if is_second_half(block) else (cell, other)


class Teardown:
    """`may_lift` says which sound blocks may be taken out; None allows no digging at all."""

    def __init__(
        self,
        mended: Structure,
        faulty: set[Cell],
        obstacles: set[Cell],
        may_lift: Callable[[Cell], bool] | None,
    ) -> None:
        self.removals: list[Removal] = []
        self._mended = mended
        self._faulty = faulty
        self._obstacles = obstacles
        self._may_lift = may_lift
        self._airspace = Airspace(mended, obstacles)
        self._gone: set[Cell] = set()
        self._locked: set[Cell] = set()  # waiting for others to be taken out
        self._tries_left = 0
        # What the turtle can reach from home: whole rooms, and cells that removals have freed.
        self._rooms = self._airspace.rooms()
        self._open_rooms = {self._room_of(HOME.cell)}
        self._open_cells: set[Cell] = set()
        self._opened_by: list[tuple[set[int], set[Cell]]] = []  # each removal

    def run(self) -> set[Cell]:
        """Take out what can be. Returns the faulty cells that are left."""
        left = set(self._faulty)
        for allowance in _ALLOWANCES if self._may_lift else (0,):
            while self._sweep(left, allowance):
                left -= self._gone
        return left

    def _sweep(self, left: set[Cell], allowance: int) -> bool:
        """Follows each success with its neighbours, so that the flights stay short."""
        before = len(self.removals)
        stack = [(cell, allowance) for cell in sorted(left, key=lambda cell: (cell[1], cell))]
        while stack:
            cell, allowed = stack.pop()
            self._tries_left = max(_TRIES // len(left), _FEWEST_TRIES)
            if cell not in self._gone and self._take_out(cell, allowed) is not None:
                near = (neighbour(cell, face) for face in (5, 4, 3, 2, 1, 0))
                stack += [(other, 0) for other in near if other in left]
        return len(self.removals) > before

    def _block_at(self, cell: Cell) -> Block:
        if cell in self._gone:
            return AIR
        if self._mended.covers(cell):
            return self._mended[cell]
        return COBBLESTONE if cell in self._obstacles else flat_ground(cell)

    def _seeing(self, changes: dict[Cell, Block]) -> BlockAt:
        return lambda cell: changes.get(cell) or self._block_at(cell)

    def _take_out(self, cell: Cell, allowance: int) -> int | None:
        """Returns what is left of the allowance, or None with nothing changed."""
        if cell in self._gone:
            return allowance
        cells = cells_of(cell, self._block_at(cell))
        allowance -= self._price(cell)
        self._tries_left -= 1
        if allowance < 0 or self._tries_left < 0 or not all(map(self._can_go, cells)):
            return None
        self._locked.update(cells)
        start = len(self.removals)
        left = self._take_all_out(self._dependants(cells), allowance)
        if left is not None:
            left = self._try_options(cells, left)
        if left is None:
            self._put_back(start)
        self._locked.difference_update(cells)
        return left

    def _take_all_out(self, cells: list[Cell], allowance: int) -> int | None:
        left: int | None = allowance
        for cell in cells:
            left = None if left is None else self._take_out(cell, left)
        return left

    def _try_options(self, cells: tuple[Cell, ...], allowance: int) -> int | None:
        start = len(self.removals)
        hopeless = set()
        for _, removal, in_the_way in sorted(self._options(cells, allowance), key=lambda o: o.cost):
            if in_the_way in hopeless:
                continue
            left = self._take_all_out(list(in_the_way), allowance)
            if left is not None and self._is_legal(removal, cells):
                self._remove(removal, cells)
                return left
            if left is None:
                hopeless.add(in_the_way)
            self._put_back(start)
        return None

    def _price(self, cell: Cell) -> int:
        return cell not in self._faulty

    def _trouble(self, cell: Cell) -> float:
        """Digging glass or leaves loses the item, so the player must have a spare."""
        block = self._block_at(cell)
        return 0.1 if cell in self._faulty else 1 if drop_of(block) == item_for(block) else 2

    def _can_go(self, cell: Cell) -> bool:
        if cell in self._locked or cell in self._gone or self._mended[cell].is_air:
            return False
        return cell in self._faulty or bool(self._may_lift and self._may_lift(cell))

    def _dependants(self, cells: tuple[Cell, ...]) -> list[Cell]:
        without = self._seeing(dict.fromkeys(cells, AIR))
        near = (neighbour(cell, face) for cell in cells for face in range(6))
        return [
            cell
            for cell in near
            if not stays(block := without(cell), cell, without)
            and stays(block, cell, self._block_at)
        ]

    def _options(self, cells: tuple[Cell, ...], allowance: int) -> Iterator[_Option]:
        cell, block = cells[0], self._block_at(cells[0])
        for face in range(6):
            stand = neighbour(cell, OPPOSITE_FACE[face])
            way = None if stand in cells else self._way_to(stand, allowance)
            if way is None:
                continue
            side = Side.FRONT if face < 4 else Side(face - 3)
            headings = (face,) if face < 4 else (0,) if is_plain(block) else range(4)
            for heading, (lifted, anchor) in product(headings, self._anchorings(cells, face)):
                removal = Removal(cell, block, Pose(*stand, heading), side, anchor)
                in_the_way = (*way, *lifted)
                price = sum(map(self._price, in_the_way))
                if price > allowance:
                    continue
                view = self._view(removal, (*cells, *in_the_way))
                if _gives(removal, view):
                    certain = is_certain(item_for(block), side, heading, cell, view, block)
                    cost = sum(map(self._trouble, in_the_way)) + bool(anchor)
                    cost += _DOUBT * (not certain)
                    yield _Option(cost, removal, in_the_way)

    def _anchorings(
        self, cells: tuple[Cell, ...], face: int
    ) -> Iterator[tuple[tuple[Cell, ...], Cell | None]]:
        """The blocks to take out and the one to add, so that another click decides the state."""
        yield (), None
        if is_plain(self._block_at(cells[0])):
            return
        clicked = [neighbour(cells[0], look) for look in ((face, DOWN) if face < 4 else (face,))]
        lifted: tuple[Cell, ...] = ()
        for spot in clicked:
            if spot in cells:
                continue
            if self._block_at(spot).is_air:
                if self._may_lift and self._is_open(spot):
                    yield lifted, spot
            elif self._can_go(spot):
                lifted += (spot,)
                yield lifted, None
                if spot != clicked[0] and len(lifted) > 1:
                    yield (spot,), None

    def _way_to(self, cell: Cell, allowance: int) -> tuple[Cell, ...] | None:
        """The blocks to take out, outermost first, before the turtle can be in `cell`."""
        queue: deque[tuple[Cell, tuple[Cell, ...]]] = deque([(cell, ())])
        met = {cell}
        while queue and len(met) < 200 * (allowance + 1):
            here, blocks = queue.popleft()
            if self._is_open(here):
                return blocks
            if is_block := not self._airspace.is_free(here):
                blocks = (here, *blocks)
                if len(blocks) > allowance or not self._can_go(here):
                    continue
            for near in (neighbour(here, face) for face in range(6)):
                if near not in met:
                    met.add(near)
                    (queue.append if is_block else queue.appendleft)((near, blocks))
        return None

    def _view(self, removal: Removal, emptied: tuple[Cell, ...]) -> BlockAt:
        changes = dict.fromkeys(emptied, AIR)
        return self._seeing(changes | ({removal.anchor: COBBLESTONE} if removal.anchor else {}))

    def _is_legal(self, removal: Removal, cells: tuple[Cell, ...]) -> bool:
        if not (self._is_open(removal.pose.cell) and _gives(removal, self._view(removal, cells))):
            return False
        if not stays(removal.block, removal.cell, self._block_at):
            return False
        if removal.anchor is None:
            return True
        self._airspace.put(removal.anchor, COBBLESTONE)
        moves = self._airspace.distances_from(HOME.cell)
        self._airspace.put(removal.anchor, AIR)
        return removal.anchor != HOME.cell and moves[self._airspace.index(removal.pose.cell)] >= 0

    def _is_open(self, cell: Cell) -> bool:
        return cell in self._open_cells or self._room_of(cell) in self._open_rooms

    def _room_of(self, cell: Cell) -> int:
        return int(self._rooms[self._airspace.index(cell)]) if self._airspace.contains(cell) else 0

    def _remove(self, removal: Removal, cells: tuple[Cell, ...]) -> None:
        self.removals.append(removal)
        for cell in cells:
            self._gone.add(cell)
            self._airspace.put(cell, AIR)
        rooms: set[int] = set()
        freed: set[Cell] = set()
        # The cell above is freed too, if this was a path.
        stack = [*cells, neighbour(cells[0], UP)]
        while stack:
            cell = stack.pop()
            near = [neighbour(cell, face) for face in range(6)]
            if self._is_open(cell) or not self._airspace.is_free(cell):
                continue
            if room := self._room_of(cell):
                if any(other in freed for other in near):
                    rooms.add(room)
                    self._open_rooms.add(room)
            elif any(map(self._is_open, near)):
                freed.add(cell)
                self._open_cells.add(cell)
                stack += near
        self._opened_by.append((rooms, freed))

    def _put_back(self, count: int) -> None:
        while len(self.removals) > count:
            removal = self.removals.pop()
            rooms, freed = self._opened_by.pop()
            self._open_rooms -= rooms
            self._open_cells -= freed
            for cell in cells_of(removal.cell, removal.block):
                self._gone.remove(cell)
                self._airspace.put(cell, self._mended[cell])


def _gives(removal: Removal, block_at: BlockAt) -> bool:
    cell, block, pose, side, _ = removal
    placed = place(item_for(block), side, pose.heading, cell, block_at, block)
    if placed is None:
        return False
    # Either half of a slab will do when a second one follows it.
    return block.get("type") == "double" or same_state(block, placed[cell])
