"""What a player does to a schematic before building it, in a fixed order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from turtlegp.errors import InputError
from turtlegp.game.caveat import Caveat
from turtlegp.structures import transforms
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Cell, Structure
from turtlegp.structures.versions import to_game_version
from turtlegp.targets.hollowing import hollow
from turtlegp.targets.substitution import substitute


@dataclass(frozen=True)
class Preparation:
    crop: str | None = None  # "x1,y1,z1:x2,y2,z2" in the file's own cells, both corners included
    trim: bool = False
    mirror: str | None = None  # "x" or "z"
    rotate: int = 0  # degrees clockwise from above
    hollow: bool = False
    game_version: str | None = None
    replace: Sequence[str] = ()  # "OLD=NEW"
    skip: Sequence[str] = ()


def prepare(
    structure: Structure, preparation: Preparation | None = None
) -> tuple[Structure, tuple[Caveat, ...]]:
    """The target, with notes for the player, and the blocks that were left out or replaced.

    The order is crop, game version, replace and skip, hollow, mirror, rotate, trim.
    """
    asked = preparation or Preparation()
    if asked.rotate % 90:
        raise InputError(f"Cannot rotate by {asked.rotate} degrees; choose 90, 180 or 270.")
    if asked.crop is not None:
        structure = transforms.crop(structure, *transforms.parse_corners(asked.crop))
    if asked.game_version is not None:
        structure = to_game_version(structure, asked.game_version)
    structure, caveats = substitute(structure, asked.replace, asked.skip, asked.game_version)
    if asked.hollow:
        structure = hollow(structure)
    # What was left out beyond the trimmed box is gone with the margin; the notes count it.
    bounds = transforms.occupied_bounds(structure) if asked.trim else None
    if caveats:
        caveats = _read_off(_arranged(_marked(caveats, structure), asked, bounds), caveats)
    return _arranged(structure, asked, bounds), caveats


def _arranged(
    structure: Structure, asked: Preparation, bounds: tuple[Cell, Cell] | None
) -> Structure:
    if bounds:
        structure = transforms.crop(structure, *bounds)
    if asked.mirror is not None:
        axis = asked.mirror.strip().lower()
        if axis not in ("x", "z"):
            raise InputError(
                f"Cannot mirror along {axis[:20]!r}; choose x (east-west) or z (north-south)."
            )
        structure = transforms.mirror(structure, "x" if axis == "x" else "z")
    return transforms.rotate(structure, asked.rotate // 90) if asked.rotate % 360 else structure


def _marked(caveats: Sequence[Caveat], target: Structure) -> Structure:
    """The caveats as a structure with their numbers for names, to be moved as the target is."""
    cells = np.zeros(target.size, np.min_scalar_type(len(caveats)))
    for number, caveat in enumerate(caveats, 1):
        where = tuple(np.transpose(caveat.cells))
        # A replaced block may have been hollowed out since.
        cells[where] = number * ((target.cells[where] != 0) | (caveat.kind == "not_placed"))
    return Structure(cells, (AIR, *(Block(f"caveat:{number}") for number in range(len(caveats)))))


def _read_off(marks: Structure, caveats: Sequence[Caveat]) -> tuple[Caveat, ...]:
    cells: dict[int, list[Cell]] = {}
    for cell, mark in marks.blocks():
        cells.setdefault(int(mark.name.partition(":")[2]), []).append(cell)
    return tuple(replace(caveats[n], cells=tuple(where)) for n, where in sorted(cells.items()))
