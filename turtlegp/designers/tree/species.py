"""What sets one kind of tree apart: its blocks, its habit, its light and its costs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Species:
    wood: str  # as in oak_log and oak_leaves
    whorl: int  # side branches at a fork
    lift: float  # how much a side branch bends upwards; less than 0 droops
    leader: float  # how long the shoot that goes straight on is, beside the rule's own length
    tuft: tuple[float, float]  # the radius of a tuft of leaves, across and upwards
    low_sun: float  # the share of its light that comes from the side
    brittleness: float  # the cost of a block of branch that lies level
    # The rest are in lengths of the axiom. First, how far out and up a block costs twice as much.
    reach: float
    height: float
    undergrowth: float = 1.1  # shades all below it
    girth: float = 1 / 8  # the trunk's radius
    stride: float = 1.0  # of F(1)
    hanging: float = 0.0  # the longest strand of leaves under a tuft


SPECIES = {
    "oak": Species("oak", 3, 0.1, 0.7, (2.9, 2.3), 0.35, 0.3, 0.8, 2.4, stride=0.8),
    "birch": Species(
        "birch", 3, 0.2, 0.85, (2.3, 2.3), 0.65, 0.5, 0.45, 2.5, girth=0.1, stride=0.6
    ),
    "spruce": Species(
        "spruce", 5, -0.1, 1.0, (2.3, 1.3), 0.6, 0.0, 0.55, 3.0, 0.5, girth=0.1, stride=0.4
    ),
    "acacia": Species(
        "acacia", 3, 0.2, 0.0, (3.6, 1.1), 0.0, 1.2, 1.0, 1.9, 1.5, girth=0.1, stride=0.7
    ),
    "cherry": Species(
        "cherry", 3, 0.15, 0.6, (3.1, 1.8), 0.2, 0.6, 0.9, 2.0, 1.3, stride=0.7, hanging=0.15
    ),
    "willow": Species(
        "oak", 3, -0.05, 0.7, (2.6, 1.5), 0.25, 0.2, 0.95, 2.4, 1.3, stride=0.8, hanging=1.0
    ),
}
