"""What one --replace or --skip means: a block, an item, a wildcard or a whole family."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cache

from turtlegp.errors import InputError
from turtlegp.game.items import WATER_BUCKET, block_of, item_for, potted, recipe_of
from turtlegp.game.support import SEAWEED
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.catalogue import expand, is_vanilla_id, vanilla_blocks
from turtlegp.structures.versions import newest_name

_OUTSIDE_BRACKETS = r"(?![^\[]*\])"
_WALL_MOUNTABLE = re.compile(r"(.*?[:_])(torch|hanging_sign|sign|banner|skull|head|fan)")
_MAX_WILDCARDS = 3
_PREFIXES = "(stripped_|potted_|waxed_|)"
# Endings that mean the same in different families. Plain bamboo is a plant, so planks go first.
_ALIKE = (("_planks", "", "s", "_block"), ("_log", "_stem", "_block"), ("_wood", "_hyphae"))
_COLOURS = expand(
    "minecraft:{white,orange,magenta,yellow,lime,pink,cyan,purple,brown,green,red,black,"
    "{,light_}{blue,gray}}"
)
_LEAST_FAMILY = 3


@dataclass(frozen=True)
class Pattern:
    """For one block or item."""

    old: Block  # matches every state that has its properties
    new: Block  # air skips the block

    @property
    def offers_several(self) -> bool:
        """Whether `new` stands for more than one block."""
        return "*" in self.new.name

    def names(self, block: Block) -> bool:
        return self._has_state(block) and newest_name(block.name) == newest_name(self.old.name)

    def matches(self, block: Block) -> bool:
        # A torch on a wall has another id, but to a player it is the same item.
        is_its_item = newest_name(item_for(block)) == newest_name(self.old.name)
        return self.names(block) or (is_its_item and self._has_state(block))

    def new_name(self, block: Block) -> str | None:
        """None if it offers nothing for a block that it matches."""
        name = placed_by(self.new.name)
        is_mounted = block.name == _on_a_wall(item_for(block)) != self.old.name
        return (is_mounted and _on_a_wall(name)) or name

    def finished_otherwise(self, block: Block) -> Block | None:
        """What a block becomes that only has the old item used on it: a pot's plant, a hoe."""
        uses = [use for use in recipe_of(block)[1:] if use.item == self.old.name != item_for(block)]
        if uses and block.name.startswith("minecraft:potted_") and potted(self.new.name):
            return potted(self.new.name)
        if not self.new.is_air:
            return None
        if self.old.name == WATER_BUCKET and block.name in SEAWEED:
            return AIR
        if self.old.name == WATER_BUCKET and block.get("waterlogged") == "true":
            return block.with_properties(waterlogged="false")
        if uses and placed_by(item_for(block)) != block.name:
            return block_of(item_for(block))
        keys = {key for use in uses if use.gives for key, _ in use.gives.properties}
        kept = tuple((key, value) for key, value in block.properties if key not in keys)
        return Block(block.name, kept) if uses else None

    def _has_state(self, block: Block) -> bool:
        return not block.is_air and set(self.old.properties) <= set(block.properties)


class Wildcard(Pattern):
    """Each * in the new name is what that * matched in the old one."""

    def names(self, block: Block) -> bool:
        return False

    def matches(self, block: Block) -> bool:
        return self._has_state(block) and self._match(block) is not None

    def new_name(self, block: Block) -> str | None:
        if "*" not in self.new.name:
            return super().new_name(block)
        name = self.new.name
        for part in self._match(block) or ():
            name = name.replace("*", part, 1)
        return _existing([name])

    def _match(self, block: Block) -> tuple[str, ...] | None:
        pattern = re.escape(self.old.name).replace(r"\*", "(.*)")
        if self.old.name.startswith("minecraft:*_"):  # *_leaves means those of mods too
            pattern = pattern.replace("minecraft", "[^:]*", 1)
        found = (re.fullmatch(pattern, name) for name in (block.name, item_for(block)))
        return next((match.groups() for match in found if match), None)


class Family(Pattern):
    """For the blocks whose names start alike: spruce, red, stone_brick. Dark oak is not oak."""

    @property
    def offers_several(self) -> bool:
        return _is_family(self.new.name)

    def names(self, block: Block) -> bool:
        return False

    def matches(self, block: Block) -> bool:
        return self._has_state(block) and _member(self.old.name, block.name) is not None

    def new_name(self, block: Block) -> str | None:
        prefix, ending = _member(self.old.name, block.name) or ("", "")
        namespace, _, family = self.new.name.partition(":")
        endings = [ending] if ending and ending != "s" else []
        endings += next((alike for alike in _ALIKE if ending in alike), ())
        return _existing(f"{namespace}:{prefix}{family}{end}" for end in endings)


def placed_by(name: str) -> str:
    """The block of an item; a block's own name stays."""
    return block_of(name).name.removesuffix("_bucket")


def parse_patterns(
    replacements: Iterable[str], skips: Iterable[str], blocks: Collection[Block]
) -> list[Pattern]:
    """Skips come first, so they win. Commas may join several in one flag."""
    pairs = [(_typed(text), AIR) for text in _entries(skips)]
    for text in _entries(replacements):
        sides = re.split("=" + _OUTSIDE_BRACKETS, text)
        if len(sides) != 2 or not all(side.strip() for side in sides):
            raise InputError(
                f"{text[:80]!r} is not OLD=NEW; write it like --replace oak_planks=birch_planks."
            )
        pairs.append((_typed(sides[0]), _typed(sides[1])))
    present = {name for block in blocks for name in (block.name, item_for(block))} if pairs else ()
    return [_pattern(old, new, present) for old, new in pairs]


def _pattern(old: Block, new: Block, present: Collection[str]) -> Pattern:
    def is_one_thing(name: str) -> bool:
        return name in present or placed_by(name) in vanilla_blocks()

    if "*" in old.name + new.name:
        if not new.name.count("*") <= old.name.count("*") <= _MAX_WILDCARDS:
            raise InputError(
                f"{old.name[:60]} may have up to {_MAX_WILDCARDS} of *, and what replaces it no "
                'more than it has; write it like --replace "*_wool=*_concrete".'
            )
        return Wildcard(old, new)
    if is_one_thing(old.name):
        is_family = _is_family(old.name) and _is_family(new.name) and not is_one_thing(new.name)
    else:
        is_family = _is_family(old.name) or any(_member(old.name, name) for name in present)
    return Family(old, new) if is_family else Pattern(old, new)


@cache
def _is_family(name: str) -> bool:
    return sum(_member(name, other) is not None for other in vanilla_blocks()) >= _LEAST_FAMILY


def _member(family: str, name: str) -> tuple[str, str] | None:
    """What the name has before and after the family's own words, if it belongs."""
    namespace, _, words = map(re.escape, family.partition(":"))
    match = re.fullmatch(f"{namespace}:{_PREFIXES}{words}(s|_.+|)", name)
    # Red sand and blue ice are not dyed.
    if not match or (family in _COLOURS and f"minecraft:cyan{match[2]}" not in vanilla_blocks()):
        return None
    return match[1], match[2]


def _existing(names: Iterable[str]) -> str | None:
    """A mod's name is taken on trust."""
    return next((n for n in names if n in vanilla_blocks() or not is_vanilla_id(n)), None)


def _typed(text: str) -> Block:
    """The game shows oak_planks as Oak Planks, and players copy that."""
    block = Block.parse(text)
    return Block("_".join(block.name.split()), block.properties)


def _entries(flags: Iterable[str]) -> list[str]:
    return [entry for flag in flags for entry in re.split("," + _OUTSIDE_BRACKETS, flag)]


def _on_a_wall(name: str) -> str | None:
    match = _WALL_MOUNTABLE.fullmatch(name)
    mounted = f"{match[1]}wall_{match[2]}" if match else None
    return mounted if mounted in vanilla_blocks() else None
