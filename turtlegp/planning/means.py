"""What a plan may use and do."""

from dataclasses import dataclass

from turtlegp.game.geometry import Cell, Pose
from turtlegp.game.inventory import FUEL_LIMIT
from turtlegp.language.program import Supply


@dataclass(frozen=True)
class Means:
    supply: Supply = "chest"
    clear: bool = False  # whether blocks in the box that are not the build's may be dug
    has_tool: bool = True
    own: frozenset[Cell] = frozenset()  # cells whose blocks are the build's, right or not
    emptied: frozenset[Cell] = frozenset()  # containers that may be lifted, once seen to be empty
    lacking: frozenset[str] = frozenset()  # items that are not to be had
    scarce: frozenset[str] = frozenset()  # items of which there is none to spare
    omit: frozenset[Cell] = frozenset()  # cells to leave alone for now, as if their item lacked
    start: Pose | None = None  # if the turtle is not at home
    starts: tuple[Pose, ...] = ()  # the same for a swarm: one for each turtle
    tank: int | None = FUEL_LIMIT  # None for unlimited fuel
    fuel: int | None = 0  # in the tank at the start
    borrow_ground: bool = False  # whether the ground under the box may be lifted and put back
    borrowed: frozenset[Cell] = frozenset()  # ground that an earlier plan lifted, to be put back
    returns: bool = True  # whether it goes home after its last piece of work
