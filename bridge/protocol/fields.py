"""Checked access to the JSON that a turtle sends."""

from collections.abc import Sequence
from typing import Any

from bridge.protocol.limits import MAX_ITEM_KINDS, MAX_TEXT_LENGTH
from turtlegp.game.geometry import Cell, Pose
from turtlegp.game.inventory import SLOTS

_LARGEST = 2**40
_SLOT_NUMBERS = {str(slot): slot for slot in range(1, SLOTS + 1)}

Slots = dict[int, tuple[str, int]]  # the item and the count in each slot that is not empty


class ProtocolError(Exception):
    """Ends one connection. The turtle shows the message; `cause` tells it whether to try again."""

    def __init__(self, message: str, cause: str = "malformed") -> None:
        super().__init__(message)
        self.cause = cause


def _is_whole(value: object, least: int = 0) -> bool:
    return type(value) is int and least <= value < _LARGEST


def _is_text(value: object) -> bool:
    return isinstance(value, str) and len(value) <= MAX_TEXT_LENGTH and value.isascii()


def _is_stack(value: object) -> bool:
    return (
        isinstance(value, list) and len(value) == 2 and _is_text(value[0]) and _is_whole(value[1])
    )


def _are_numbers(value: object, count: int) -> bool:
    return (
        isinstance(value, list)
        and len(value) == count
        and all(_is_whole(number, -_LARGEST) for number in value)
    )


class Fields:
    """A JSON object. Lua has no null, so whatever is optional is simply left out."""

    def __init__(self, values: Any) -> None:
        if not isinstance(values, dict):
            raise ProtocolError("A message must start with a JSON object.")
        self._values = values

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def whole(self, key: str) -> int:
        return self._checked(key, _is_whole(self._values.get(key)), "a whole number")

    def flag(self, key: str) -> bool:
        return self._checked(key, isinstance(self._values.get(key), bool), "true or false")

    def text(self, key: str) -> str:
        fits = _is_text(self._values.get(key))
        return self._checked(key, fits, f"ASCII text of at most {MAX_TEXT_LENGTH} characters")

    def optional_whole(self, key: str) -> int | None:
        return self.whole(key) if key in self else None

    def optional_text(self, key: str) -> str | None:
        return self.text(key) if key in self else None

    def choice(self, key: str, choices: Sequence[str]) -> Any:
        return self._checked(key, self._values.get(key) in choices, " or ".join(choices))

    def cell(self, key: str) -> Cell:
        x, y, z = self._checked(key, _are_numbers(self._values.get(key), 3), "[x, y, z]")
        return x, y, z

    def pose(self, key: str) -> Pose:
        value: Any = self._values.get(key)
        fits = _are_numbers(value, 4) and 0 <= value[3] < 4
        return Pose(*self._checked(key, fits, "[x, y, z, heading]"))

    def items(self, key: str) -> dict[str, int]:
        value = self._values.get(key)
        fits = (
            isinstance(value, dict)
            and len(value) <= MAX_ITEM_KINDS
            and all(_is_text(item) and _is_whole(count) for item, count in value.items())
        )
        return self._checked(key, fits, "an object of item counts")

    def optional_items(self, key: str) -> dict[str, int] | None:
        return self.items(key) if key in self else None

    def slots(self, key: str) -> Slots:
        value = self._values.get(key)
        fits = isinstance(value, dict) and all(
            slot in _SLOT_NUMBERS and _is_stack(stack) for slot, stack in value.items()
        )
        stacks = self._checked(key, fits, "an object of [item, count] by slot")
        return dict(sorted((_SLOT_NUMBERS[slot], tuple(stack)) for slot, stack in stacks.items()))

    def _checked(self, key: str, fits: bool, expected: str) -> Any:
        if not fits:
            raise ProtocolError(f"The field {key} must be {expected}.")
        return self._values[key]
