"""A procedure's blocks as a turtle's steps. lua/sized.lua takes the same ones.

The turtle places each block from above, in the order given, and takes the direct way to the next.
"""

from collections import Counter
from collections.abc import Mapping

from turtlegp.game.geometry import HOME, Cell
from turtlegp.game.inventory import SLOTS
from turtlegp.language.tree import TURTLE, Node, Op, Restock, Select, Sequence

_STACK = 64
_LONGEST_TRIP = 15_000  # moves, which leaves enough in an ordinary tank for the way home
_TURN_ROUND = (TURTLE[Op.TURN_RIGHT],) * 2
_X, _Y, _Z = range(3)


def route_for(blocks: Mapping[Cell, int]) -> Node:
    """From home to home, with a visit to the chest before each trip."""
    turtle, selected = _Turtle(), 0
    for (x, y, z), material in blocks.items():
        if turtle.is_spent(material):
            turtle.end_trip()
        turtle.fly_to((x, y + 1, z))
        if material != selected:
            turtle.trip.append(Select(selected := material))
        turtle.place(material)
    turtle.end_trip()
    return Sequence(tuple(turtle.steps))


class _Turtle:
    def __init__(self) -> None:
        self.steps: list[Node] = []
        self.trip: list[Node] = []
        self._load: Counter[int] = Counter()
        self._moves = 0
        self._at, self._axis = list(HOME.cell), _X  # it faces east or south, and can go back
        self._heights: dict[tuple[int, int], int] = {}

    def is_spent(self, material: int) -> bool:
        """Whether one more block of `material` needs a new trip. One slot stays free for coal."""
        if self._moves > _LONGEST_TRIP:
            return True
        stacks = sum(-(-count // _STACK) for count in self._load.values())
        return self._load[material] % _STACK == 0 and stacks == SLOTS - 1

    def place(self, material: int) -> None:
        self.trip.append(TURTLE[Op.PLACE_DOWN])
        self._load[material] += 1
        self._heights[self._at[_X], self._at[_Z]] = self._at[_Y]

    def end_trip(self) -> None:
        self.fly_to(HOME.cell)
        if self._axis == _Z:
            self._turn()
        restock = Restock(tuple(sorted(self._load.items())), self._moves)
        self.steps += [*_TURN_ROUND, restock, *_TURN_ROUND, *self.trip]
        self.trip, self._load, self._moves = [], Counter(), 0

    def fly_to(self, goal: Cell) -> None:
        at = self._at
        self._rise_to(goal[_Y])
        while at[_X] != goal[_X] or at[_Z] != goal[_Z]:
            if at[self._axis] == goal[self._axis]:
                self._turn()
            is_ahead = goal[self._axis] > at[self._axis]
            at[self._axis] += 1 if is_ahead else -1
            self._rise_to(self._heights.get((at[_X], at[_Z]), 0))
            self._move(Op.FORWARD if is_ahead else Op.BACK)
        while at[_Y] > goal[_Y]:
            at[_Y] -= 1
            self._move(Op.DOWN)

    def _rise_to(self, height: int) -> None:
        while self._at[_Y] < height:
            self._at[_Y] += 1
            self._move(Op.UP)

    def _move(self, op: Op) -> None:
        self.trip.append(TURTLE[op])
        self._moves += 1

    def _turn(self) -> None:
        self.trip.append(TURTLE[Op.TURN_RIGHT if self._axis == _X else Op.TURN_LEFT])
        self._axis = _Z - self._axis
