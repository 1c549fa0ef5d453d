"""What a virtual world and a turtle in it start with."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from turtlegp.site.site import Site
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Cell, Structure


@dataclass(frozen=True)
class Setup:
    """Cells and block states are the site's, whose east is ahead of a turtle at home."""

    size: Cell
    # The land.
    site: Site | None = None  # None: flat. What it does not know is flat too
    standing: Structure | None = None  # in the box
    facing: str = "east"  # the true heading at home, for a site with no location
    # The storage, and the player.
    chest: Mapping[str, int] | None = field(default_factory=dict)  # None: there is no storage
    storage: str | None = None  # one of STORAGES. None: the site's, the first as large as it takes
    chest_slots: int | None = None  # of the first. What does not fit stays with the player
    chest_peripheral: bool = True
    player: Mapping[str, int] = field(default_factory=dict)  # handed over when a turtle asks
    without: Collection[str] = ()  # items that are neither in storage nor brought
    late: Mapping[str, int] = field(default_factory=dict)  # the same, until that tick
    # The game.
    version: tuple[int, int, int] = (1, 113, 1)  # of CC:Tweaked
    loader: str = "forge"  # or "fabric", where a transfer takes from one slot only
    datapack: bool = False
    wrong_rules: Collection[str] = ()
    palette: Sequence[Block] = ()  # tells which properties modded blocks have
    seed: int = 0
    speed: float | None = None  # game seconds a second; None: as fast as it can
    round_trip: int = 0  # to the bridge and back, in ticks
    # The turtle. One that joins a world reads only these, and the seed.
    inventory: Mapping[str, int] = field(default_factory=dict)
    fuel: int | None = 0  # None: unlimited
    fuel_limit: int = 20_000
    tool: bool = True  # a diamond pickaxe
    stowed: bool = False  # it begins as an item in the storage
    gps: bool = False  # a wireless modem, and hosts in range
    id: int = 0
    label: str | None = None
