"""The player's saves, by id. Only a folder that is a save ever gets one."""

import hashlib
import os
from contextlib import suppress
from itertools import islice
from pathlib import Path

from bridge.control.guards import Refusal
from bridge.control.library import Library
from turtlegp.errors import InputError
from turtlegp.structures.saves import Save, find_turtles, open_save
from turtlegp.structures.saves.launchers import list_saves
from turtlegp.structures.saves.players import last_position
from turtlegp.structures.saves.region import saved_chunks

_MOST_TURTLES = 8
_CHUNKS_TRIED = 64
_SIGNS_OF_A_SAVE = ("level.dat", "region", "server.properties")
_NOT_A_SAVE = "That is not a Minecraft world; give the whole path of the folder that has level.dat."


class Saves:
    """Its methods read the disk, so they belong in a thread."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._folders: dict[str, Path] = {}

    def listed(self) -> list[dict[str, object]]:
        found: dict[Path, dict[str, object]] = {}
        for path in map(Path, reversed(self._library.save_folders)):
            with suppress(InputError):  # it was moved or deleted
                found[path] = {"name": _title(open_save(path)), "path": str(path)}
        found |= {save.path: save.to_json() for save in list_saves()}
        return [{"id": self._id_of(path), **facts} for path, facts in found.items()]

    def folder(self, key: str) -> Path:
        if key not in self._folders:
            self.listed()
        if key not in self._folders:
            raise Refusal(404, "The bridge knows no such save; choose your world again.")
        return self._folders[key]

    def add(self, typed: str) -> str:
        """Every path that is no save gets the same answer, so none tells what else is there."""
        path = Path(os.path.expanduser(typed.strip().strip('"').replace("\0", "")))
        if not (path.is_absolute() and any(os.path.exists(path / n) for n in _SIGNS_OF_A_SAVE)):
            raise InputError(_NOT_A_SAVE)
        return self._remember(open_save(path))

    def described(self, key: str) -> dict[str, object]:
        save = open_save(self.folder(key))
        turtles = [
            {
                "name": turtle.label or "the turtle",
                "at": [*turtle.cell, turtle.facing],
                "world": key
                if turtle.dimension == save.dimension
                else self._remember(save.in_dimension(turtle.dimension)),
            }
            for turtle in islice(find_turtles(save), _MOST_TURTLES)
        ]
        spot = _first_spot(save)
        return {
            "id": key,
            "name": _title(save),
            "path": str(self.folder(key)),
            "game_version": save.game_version(),
            "turtles": turtles,
            "spot": spot,
        }

    def _remember(self, save: Save) -> str:
        folder = save.regions[save.dimension].parent if save.is_dimension_chosen else save.folder
        with suppress(InputError):  # on a full disk it still serves until a restart
            self._library.add_save_folder(str(folder))
        return self._id_of(folder)

    def _id_of(self, folder: Path) -> str:
        key = hashlib.sha256(os.fsencode(folder)).hexdigest()[:12]
        self._folders[key] = folder
        return key


def _title(save: Save) -> str:
    where = save.dimension.removeprefix("minecraft:").replace("_", " ")
    return f"{save.level.name}, {where}" if save.is_dimension_chosen else save.level.name


def _first_spot(save: Save) -> list[int | str] | None:
    """A place on the ground to start from: the player's, or else in land that was lately saved."""
    chunks = sorted(saved_chunks(save.regions[save.dimension]), key=lambda chunk: -chunk[0])
    columns = [(16 * x + 2, 16 * z + 2, "east") for _, (x, z) in chunks[:_CHUNKS_TRIED]]
    if (player := last_position(save)) and player[2] == save.dimension:
        columns.insert(0, (player[0][0], player[0][2], player[1]))
    for x, z, facing in columns:
        with suppress(InputError):  # not generated yet
            return [x, save.surface(x, z), z, facing]
    return None
