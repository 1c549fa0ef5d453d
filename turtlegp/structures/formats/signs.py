"""The text on signs, which each edition and several releases store in a way of their own."""

import json
import re
from typing import Any

import nbtlib

from turtlegp.structures.formats.fields import optional
from turtlegp.structures.formats.nbt import Compound

_MAX_LINE = 384  # the most that the game takes from a player
_FORMATTING = re.compile("§.?|[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
# The data versions of the snapshots that gave signs a back (1.20), and did away with JSON (1.21.5).
_TWO_SIDED, _WITHOUT_JSON = 3439, 4290


def front_text(tags: Compound, data_version: int | None) -> list[str]:
    side = optional(tags, "front_text", dict) or optional(tags, "FrontText", dict) or tags
    return _lines(side, data_version)


def back_text(tags: Compound, data_version: int | None) -> list[str]:
    side = optional(tags, "back_text", dict) or optional(tags, "BackText", dict)
    return _lines(side, data_version)


def _lines(side: Compound, data_version: int | None) -> list[str]:
    if isinstance(side.get("Text"), str):  # Bedrock
        lines = side["Text"].split("\n")
    else:
        lines = optional(side, "messages", list) or [side.get(f"Text{n}") for n in range(1, 5)]
        may_be_json = (data_version or 0) < _WITHOUT_JSON
        lines = [_plain(_from_json(line) if may_be_json else line) for line in lines[:4]]
    return [_FORMATTING.sub("", line)[:_MAX_LINE].rstrip() for line in (lines + [""] * 4)[:4]]


def _from_json(line: Any) -> Any:
    """Before 1.8 a line was plain text, and some editors still write that."""
    if isinstance(line, str) and line.lstrip().startswith(("{", "[", '"', "null")):
        try:
            return json.loads(line)
        except (ValueError, RecursionError):
            pass
    return line


def _plain(component: Any, depth: int = 0) -> str:
    if isinstance(component, dict):
        own = (component[key] for key in ("", "text", "fallback", "translate") if key in component)
        component = [next(own, ""), component.get("extra")]
    if isinstance(component, list) and depth < 32:
        return "".join(_plain(part, depth + 1) for part in component)
    return str(component) if isinstance(component, str) else ""


def sign_tags(text: list[str], data_version: int) -> dict[str, Any]:
    """A sign's block entity as that game writes it, without its id and place."""

    def stored(line: str) -> nbtlib.String:
        return nbtlib.String(json.dumps({"text": line}) if data_version < _WITHOUT_JSON else line)

    def side(lines: list[str]) -> nbtlib.Compound:
        return nbtlib.Compound(messages=nbtlib.List[nbtlib.String](map(stored, lines)))

    if data_version < _TWO_SIDED:
        return {f"Text{number}": stored(line) for number, line in enumerate(text, 1)}
    return {"front_text": side(text), "back_text": side([""] * 4)}
