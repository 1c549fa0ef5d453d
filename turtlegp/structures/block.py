"""A block state, such as minecraft:oak_stairs[facing=east,half=top]."""

import re
from dataclasses import dataclass
from typing import Self

from turtlegp.errors import InputError

AIR_NAMES = frozenset(
    f"minecraft:{name}" for name in ("air", "cave_air", "void_air", "structure_void")
)
_STATE = re.compile(r"([^\[\]]+)(?:\[([^\[\]]*)\])?")


def block_id(name: str) -> str:
    """The full id of a name in any letter case, with or without `minecraft:`."""
    name = name.strip().lower()
    return name if ":" in name else f"minecraft:{name}"


@dataclass(frozen=True, slots=True, order=True)
class Block:
    name: str
    properties: tuple[tuple[str, str], ...] = ()  # sorted by key

    @classmethod
    def of(cls, name: str, /, **properties: str) -> Self:
        return cls(block_id(name), tuple(sorted(properties.items())))

    @classmethod
    def parse(cls, text: str) -> Self:
        if match := _STATE.fullmatch(text.strip().lower()):
            pairs = [pair.partition("=") for pair in (match[2] or "").split(",") if pair.strip()]
            if all(equals for _, equals, _ in pairs):
                return cls.of(match[1], **{key.strip(): value.strip() for key, _, value in pairs})
        raise InputError(f"{text[:80]!r} is not a block; write it like oak_stairs[facing=east].")

    @property
    def is_air(self) -> bool:
        return self.name in AIR_NAMES

    @property
    def is_sign(self) -> bool:
        return self.name.endswith(("_sign", ":sign"))

    def get(self, key: str, default: str = "") -> str:
        for name, value in self.properties:
            if name == key:
                return value
        return default

    def with_properties(self, /, **changes: str) -> Self:
        return type(self)(self.name, tuple(sorted((dict(self.properties) | changes).items())))

    def __str__(self) -> str:
        state = ",".join(f"{key}={value}" for key, value in self.properties)
        return f"{self.name}[{state}]" if state else self.name


AIR = Block("minecraft:air")
COBBLESTONE = Block("minecraft:cobblestone")
