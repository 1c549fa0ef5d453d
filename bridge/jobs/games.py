"""What has been learned of each game, in a file that `train` can read while a bridge runs.

Games are told apart by the versions of Minecraft and CC:Tweaked that their turtles report.
"""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from turtlegp.briefing.rules_file import read_game
from turtlegp.errors import InputError
from turtlegp.files import write_atomically
from turtlegp.game.game import USUAL, Game
from turtlegp.game.learning import describe
from turtlegp.language.game_json import game_to_json

_FOLDER = "games"


def learned_files(state: Path) -> list[Path]:
    """The newest first."""
    return sorted((state / _FOLDER).glob("*.json"), key=lambda path: -path.stat().st_mtime)


class Games:
    def __init__(self, state: Path | None) -> None:
        self.notices: list[str] = []
        self._state = state
        self._games: dict[str, Game] = {}
        for path in learned_files(state) if state else ():
            try:
                self._games[path.stem] = read_game(path)
            except InputError as fault:
                self.notices.append(str(fault))

    def of(self, host: str) -> Game:
        return self._games.get(_name(host), USUAL)

    def in_use(self, hosts: Iterable[str]) -> Game:
        """That of these turtles, if they agree. With none, the only one that is known."""
        games = {self.of(host) for host in hosts} or set(self._games.values())
        return games.pop() if len(games) == 1 else USUAL

    def keep(self, host: str, **findings: Any) -> None:
        """Where the file cannot be written, they last as long as the bridge."""
        game = self._games[_name(host)] = replace(self.of(host), **findings)
        if path := self._path(_name(host)):
            with suppress(OSError, InputError):
                path.parent.mkdir(exist_ok=True)
                write_atomically(path, json.dumps(game_to_json(game), indent=1))

    def listed(self) -> list[dict[str, Any]]:
        return [
            {
                "game": name,
                "datapack": game.datapack,
                "lines": [describe(correction) for correction in game.corrections],
                "file": self._state and str(self._path(name)),
            }
            for name, game in self._games.items()
        ]

    def forget(self, game: str | None) -> None:
        """Without a name, all."""
        if game is not None and _name(game) not in self._games:
            raise InputError(f"Nothing was learned of {game!r}; name a game that is listed.")
        for name in [_name(game)] if game is not None else list(self._games):
            try:
                if path := self._path(name):
                    path.unlink(missing_ok=True)
            except OSError as error:
                raise InputError(f"Cannot delete {path}: {error.strerror}.") from None
            del self._games[name]

    def _path(self, name: str) -> Path | None:
        return self._state / _FOLDER / f"{name}.json" if self._state else None


def _name(host: str) -> str:
    """Fit for a file's name on any system, whatever a turtle has sent."""
    words = re.findall(r"[a-z0-9]+(?:\.[0-9]+)*", host.lower().removeprefix("game-")[:100])
    return "-".join(["game", *words])
