"""How a game differs, as versioned JSON. The reader raises Malformed."""

from typing import Any, get_args

from turtlegp.game.game import Anchor, Correction, Effect, Game
from turtlegp.game.geometry import Side
from turtlegp.game.learning import LEARNABLE_NEEDS, LEARNABLE_RULES
from turtlegp.language.stored_values import Malformed, items, one_of, record, text, whole

VERSION = 1
_MOST_CORRECTIONS = 1000
_SIDES = {None: None} | {side.name.lower(): side for side in Side}
_VALUES: dict[str, tuple[str, ...]] = {
    "rule": tuple(rule.name for rule in LEARNABLE_RULES),
    "need": tuple(need.name for need in LEARNABLE_NEEDS),
    "turn": ("1", "2", "3"),
}


def game_to_json(game: Game) -> dict[str, Any]:
    corrections = [
        c._asdict() | {"side": None if c.side is None else c.side.name.lower()}
        for c in game.corrections
    ]
    return {"version": VERSION, "datapack": game.datapack, "corrections": corrections}


def game_from_json(value: object) -> Game:
    version = whole(record(value, "the game").get("version"), "the game's version", 1, 1_000_000)
    if version > VERSION:
        raise Malformed("what it says of the game was written by a later turtlegp")
    stored = record(value, "the game", ("version", "datapack", "corrections"))
    corrections = items(stored["corrections"], "'corrections'")
    whole(len(corrections), "the number of corrections", 0, _MOST_CORRECTIONS)
    datapack = one_of(stored["datapack"], "'datapack'", (False, True))
    return Game(datapack, tuple(map(_correction, corrections)))


def _correction(value: object) -> Correction:
    stored = record(value, "a correction", Correction._fields)
    effect = one_of(stored["effect"], "a correction's effect", get_args(Effect))
    setting = text(stored["value"], "a correction's value")
    return Correction(
        text(stored["blocks"], "a correction's blocks"),
        effect,
        one_of(setting, "a correction's value", _VALUES.get(effect, [setting])),
        _SIDES[one_of(stored["side"], "a correction's side", _SIDES)],
        one_of(stored["anchor"], "a correction's anchor", (None, *get_args(Anchor))),
    )
