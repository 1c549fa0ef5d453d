"""Where a site lies in the player's world."""

from typing import NamedTuple

from turtlegp.game.geometry import Cell, Pose
from turtlegp.site.bounds import Bounds, shifted

OVERWORLD = "minecraft:overworld"


def _turned(cell: Cell, turns: int) -> Cell:
    x, y, z = cell
    for _ in range(turns % 4):
        x, z = -z, x
    return x, y, z


class Location(NamedTuple):
    """A site's own east is the way that the turtle faces at home, whatever the compass says."""

    origin: Cell  # the site's (0, 0, 0), as F3 shows it
    turns: int  # right quarter turns from the world's east to the site's
    dimension: str = OVERWORLD

    @classmethod
    def of_home(cls, home: Pose, in_world: Pose, dimension: str = OVERWORLD) -> "Location":
        """From one pose, as the site and as the world know it."""
        turns = (in_world.heading - home.heading) % 4
        return cls(shifted(in_world.cell, _turned(home.cell, turns), -1), turns, dimension)

    def to_world(self, cell: Cell) -> Cell:
        return shifted(self.origin, _turned(cell, self.turns))

    def to_site(self, cell: Cell) -> Cell:
        return _turned(shifted(cell, self.origin, -1), -self.turns)

    def pose_in_world(self, pose: Pose) -> Pose:
        return Pose(*self.to_world(pose.cell), (pose.heading + self.turns) % 4)

    def bounds_in_world(self, bounds: Bounds) -> Bounds:
        return Bounds.around(map(self.to_world, bounds))
