"""Where the player last stood: a first guess at where to build."""

import math
from contextlib import suppress

import numpy as np

from turtlegp.structures.formats import fields
from turtlegp.structures.formats.nbt import Compound
from turtlegp.structures.saves.folders import OVERWORLD
from turtlegp.structures.saves.save import Save, read_data_file
from turtlegp.structures.structure import Cell

_FACINGS = ("south", "west", "north", "east")  # by quarter turns of yaw


def last_position(save: Save) -> tuple[Cell, str, str] | None:
    """The cell, facing and dimension of the player who was last saved, or else of the spawn."""
    level = fields.optional(read_data_file(save.folder / "level.dat"), "Data", dict)
    files = [*save.folder.glob("playerdata/*.dat"), *save.folder.glob("players/data/*.dat")]
    player = fields.optional(level, "Player", dict)
    with suppress(OSError):  # the game replaces these files as it saves
        if files and not player:
            player = read_data_file(max(files, key=lambda file: file.stat().st_mtime))
    if len(place := _floats(player, "Pos")) == 3:
        x, y, z = map(math.floor, place)
        yaw = [*_floats(player, "Rotation"), 0][0]
        dimension = str(fields.optional(player, "Dimension", str)) or OVERWORLD
        return (x, y, z), _FACINGS[round(yaw / 90) % 4], dimension
    spawn = fields.as_triple(fields.optional(level, "spawn", dict).get("pos"))  # from 1.21.9
    spawn = spawn or fields.as_triple([level.get(f"Spawn{axis}") for axis in "XYZ"])
    return (spawn, "east", OVERWORLD) if spawn else None


def _floats(tags: Compound, name: str) -> list[float]:
    values = tags.get(name)
    return values.tolist() if isinstance(values, np.ndarray) and np.isfinite(values).all() else []
