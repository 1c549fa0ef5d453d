"""From what a player says of the place, by flag or in the dashboard, to a `Site`."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from turtlegp.errors import InputError
from turtlegp.game.geometry import HEADING_NAMES, Cell, Pose
from turtlegp.site.from_save import Home, find_home, parse_at, site_at
from turtlegp.site.location import Location
from turtlegp.site.site import Site
from turtlegp.structures.ground_layers import suggested_offset
from turtlegp.structures.structure import Structure
from turtlegp.structures.versions import named_as_in


@dataclass(frozen=True)
class Siting:
    standing: Structure | None = None  # what is in the box already
    world: Path | None = None
    at: str | None = None  # X,Y,Z,FACING
    offset: str | None = None  # ahead, up, right
    turtle_id: int | None = None  # which of the save's turtles, if `at` does not say
    turtles: int = 1  # in the row that the land must have room for

    @cached_property
    def home(self) -> Home | None:
        return find_home(self.world, self.at, self.turtle_id) if self.world else None

    @property
    def game_version(self) -> str | None:
        """The save's, whose names for blocks the schematic should take."""
        return self.home.game_version if self.home else None

    def site(self, target: Structure, clear: bool = False) -> Site:
        """What to plan on. Land that is to be cleared, and that no file shows, is unknown."""
        is_shown = self.world or self.standing
        return self.unseen(target) if clear and not is_shown else self.land(target)

    def land(self, target: Structure) -> Site:
        """As the files show it, and otherwise flat and empty."""
        site = self._flat(target)
        if self.home:
            site = site_at(self.home, target.size, site.offset, self.turtles)
        return site.with_standing(named_as_in(self.standing, target)) if self.standing else site

    def unseen(self, target: Structure) -> Site:
        """As a turtle knows it that has just been put down."""
        return self._flat(target).unexplored()

    def advice(self, target: Structure) -> list[str]:
        suggestion = None if self.offset or self.standing else suggested_offset(target)
        return [suggestion[1]] if suggestion else []

    def located(self, site: Site) -> Site:
        """With its place in the world, if that is known."""
        if self.home:
            location = Location.of_home(site.home, self.home.pose, self.home.save.dimension)
        elif self.at is not None:
            location = Location.of_home(site.home, parse_pose(self.at))
        else:
            return site
        return replace(site, location=location)

    def _flat(self, target: Structure) -> Site:
        offset = (0, 0, 0) if self.offset is None else parse_offset(self.offset)
        return self.located(Site.flat(target.size, offset))


def parse_pose(text: str) -> Pose:
    cell, facing = parse_at(text)
    if facing is None:
        raise InputError("--at needs the way that the turtle faces too, like 120,64,-35,north.")
    return Pose(*cell, HEADING_NAMES.index(facing))


def parse_offset(text: str) -> Cell:
    numbers = re.split(r"\s*[,\s]\s*", text.strip().replace("\N{MINUS SIGN}", "-"))
    if len(numbers) != 3 or not all(re.fullmatch(r"[-+]?[0-9]{1,6}", n) for n in numbers):
        raise InputError(
            f"--offset is {text[:60]!r}; give whole blocks ahead, up and right, like 0,-2,0."
        )
    ahead, up, right = map(int, numbers)
    return ahead, up, right
