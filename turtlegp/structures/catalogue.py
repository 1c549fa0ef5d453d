"""Which blocks Java Edition has, since when, and with which properties."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from turtlegp.structures.block import Block, block_id
from turtlegp.structures.releases import DEFAULT_RELEASE, Release, parse_release

OLDEST_LISTED: Release = (1, 13, 0)
# Later releases may have blocks that vanilla_blocks.txt lacks.
NEWEST_LISTED: Release = (26, 2, 0)
# A block with no counterpart in modern Java keeps its cell under one of these namespaces.
UNMAPPED = {
    "legacy": "its old id matches no known block",
    "bedrock": "Java Edition has no such block",
}


@dataclass(frozen=True)
class Property:
    values: tuple[str, ...]  # the default first
    since: Release


@dataclass(frozen=True)
class VanillaBlock:
    since: Release
    properties: dict[str, Property] = field(default_factory=dict)

    def allows(self, key: str, value: str) -> bool:
        return key in self.properties and value in self.properties[key].values


@cache
def vanilla_blocks() -> Mapping[str, VanillaBlock]:
    """By full id, including the ids that have since been renamed."""
    blocks: dict[str, VanillaBlock] = {}
    release = OLDEST_LISTED
    for line in table_lines(Path(__file__).with_name("vanilla_blocks.txt")):
        if line.startswith("["):
            release = parse_release(line.strip("[]"))
            continue
        names, _, properties = line.partition(" : ")
        pairs = (entry.split("=") for entry in properties.split())
        added = {key: Property(tuple(values.split(",")), release) for key, values in pairs}
        for name in names.split():
            blocks.setdefault(block_id(name), VanillaBlock(release)).properties.update(added)
    return blocks


def table_lines(path: Path) -> list[str]:
    """A table that benchmarks/tables wrote, without its comments."""
    return [line for line in path.read_text(encoding="utf-8").splitlines() if line[:1] != "#"]


def expand(patterns: str) -> list[str]:
    """Words with their braces expanded, in order: "a{b,c} d" gives ab, ac, d."""
    return list(dict.fromkeys(word for pattern in patterns.split() for word in _expand(pattern)))


def _expand(pattern: str) -> list[str]:
    if not (inner := re.search(r"\{([^{}]*)\}", pattern)):
        return [pattern]
    before, after = pattern[: inner.start()], pattern[inner.end() :]
    return [word for choice in inner[1].split(",") for word in _expand(before + choice + after)]


def is_vanilla_id(name: str) -> bool:
    return name.startswith("minecraft:")


def fitted(name: str, properties: Mapping[str, str]) -> Block:
    """The vanilla block `name` with those of the properties that it can have."""
    known = vanilla_blocks()[block_id(name)]
    return Block.of(name, **{k: v for k, v in properties.items() if known.allows(k, v)})


def release_for(blocks: Iterable[Block]) -> Release:
    """The default release, or the first later one that has all of these blocks."""
    known = vanilla_blocks()
    return max([DEFAULT_RELEASE, *(known[b.name].since for b in blocks if b.name in known)])
