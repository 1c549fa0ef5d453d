"""What every engine yields, and all that the simulator, the exporter and the bridge see."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from turtlegp.game.caveat import Caveat
from turtlegp.game.game import USUAL, Game
from turtlegp.game.geometry import HOME, Pose
from turtlegp.language.tree import Node
from turtlegp.site.site import Site
from turtlegp.structures.block import COBBLESTONE
from turtlegp.structures.structure import Structure

if TYPE_CHECKING:
    from turtlegp.language.sized.procedure import Procedure

Supply = Literal["chest", "manual"]
_FLAT = Site((1, 1, 1))  # takes the size of the target
_AT_HOME = Pose(*HOME)  # becomes the home of the site, which an offset moves


@dataclass(frozen=True, eq=False)
class Program:
    body: Node
    # What the program sets out to build: the schematic, amended as the caveats say.
    target: Structure
    materials: tuple[str, ...] = (COBBLESTONE.name,)  # item ids; the first is selected at the start
    subroutines: tuple[Node, ...] = ()  # each may call only those before it
    supply: Supply = "manual"
    caveats: tuple[Caveat, ...] = ()
    clear: bool = False  # whether foreign blocks inside the box may be dug
    start: Pose = _AT_HOME  # only surveys and repairs start elsewhere
    name: str = "build"
    engine: str = ""
    site: Site = _FLAT  # as it is before the first step
    drawn: Structure | None = None  # the schematic, where it is not the same as the target
    game: Game = USUAL  # the one that it is planned for
    borrow_ground: bool = False  # whether it may lift the ground under the box, and put it back
    procedure: "Procedure | None" = None  # the tree for any size, of which `body` is one size
    starts: tuple[Pose, ...] = ()  # one for each turtle; by default `start` and the other homes

    def __post_init__(self) -> None:
        if self.turtles == 1 or len(self.starts) != self.turtles:
            start = self.site.home if self.start is _AT_HOME else self.start
            object.__setattr__(self, "starts", (start, *self.site.homes[1:]))
        object.__setattr__(self, "start", self.starts[0])
        if self.site.is_default and self.site.size != self.target.size:
            object.__setattr__(self, "site", Site(self.target.size))

    @property
    def turtles(self) -> int:
        return len(self.site.homes)
