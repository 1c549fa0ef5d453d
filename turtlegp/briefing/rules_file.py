"""The file in which a bridge keeps what it has learned of a game."""

import json
from pathlib import Path

from turtlegp.errors import InputError
from turtlegp.files import read_text
from turtlegp.game.game import Game
from turtlegp.language.game_json import game_from_json
from turtlegp.language.stored_values import Malformed

_MAX_BYTES = 1 << 20


def read_game(path: Path) -> Game:
    text = read_text(path, _MAX_BYTES)
    try:
        return game_from_json(json.loads(text))
    except (Malformed, ValueError, RecursionError) as fault:
        raise InputError(
            f"{path} does not hold a game's rules ({fault}); "
            "`turtlegp learned` names the files that do."
        ) from None
