"""How one player's game differs from the one that the rules describe."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from turtlegp.game.families import CUBE, VANILLA, Family, Need, Rule, family_of, remembered
from turtlegp.game.geometry import FACE_NAMES, OPPOSITE_FACE, Side
from turtlegp.structures.block import Block
from turtlegp.structures.turning import turned_block

# What a turtle clicks, in the order that it tries.
Anchor = Literal["plant", "beyond", "under", "turtle"]
# refuse: the click gives nothing; with the value "wall" no wall form, and with "alone" nothing
# where only the turtle touches the cell. rule, need: the block has that `Rule` or `Need`.
# turn: it comes out so many right turns round.
# flip: that property has the opposite value. set: "key=value".
Effect = Literal["refuse", "rule", "need", "turn", "flip", "set"]
EVERY_BLOCK = "*"
_PAIRS = (("top", "bottom"), ("left", "right"), ("true", "false"), ("floor", "ceiling"))
_OPPOSITES = {a: b for pair in _PAIRS for a, b in (pair, pair[::-1])} | {
    name: FACE_NAMES[OPPOSITE_FACE[face]] for face, name in enumerate(FACE_NAMES)
}


class Correction(NamedTuple):
    blocks: str  # one of a block's `kinds`
    effect: Effect
    value: str = ""
    side: Side | None = None  # None for every call
    anchor: Anchor | None = None  # None for every click

    def covers(self, side: Side, anchor: Anchor) -> bool:
        return self.side in (None, side) and self.anchor in (None, anchor)

    def applied_to(self, block: Block) -> Block:
        if self.effect == "turn":
            return turned_block(block, int(self.value))
        if self.effect == "flip" and (opposite := _OPPOSITES.get(block.get(self.value))):
            return block.with_properties(**{self.value: opposite})
        if self.effect == "set":
            key, _, value = self.value.partition("=")
            return block.with_properties(**{key: value})
        return block


NOTHING_ALONE = Correction(EVERY_BLOCK, "refuse", "alone")


@dataclass(frozen=True)
class Game:
    datapack: bool = False  # whether ours is installed, so that a turtle can use doors and pots
    corrections: tuple[Correction, ...] = ()

    def corrections_for(self, block: Block) -> tuple[Correction, ...]:
        if not self.corrections:
            return ()
        return tuple(c for c in self.corrections if c.blocks in kinds(block))

    def family_of(self, block: Block) -> Family:
        family = family_of(block)
        for correction in self.corrections_for(block):
            if correction.effect == "rule":
                family = family._replace(rule=Rule[correction.value])
            elif correction.effect == "need":
                family = family._replace(need=Need[correction.value])
        return family

    def is_plain(self, block: Block) -> bool:
        """Whether every pose gives this block, whatever its neighbours."""
        return family_of(block) == CUBE and not self.corrections_for(block)

    def with_correction(self, correction: Correction) -> "Game":
        return replace(self, corrections=(*self.corrections, correction))

    def without(self, correction: Correction) -> "Game":
        return replace(self, corrections=tuple(c for c in self.corrections if c != correction))


USUAL = Game()


@remembered
def kinds(block: Block) -> tuple[str, str, str, str]:
    """Ever wider sets that hold the block: its id, its rule in its mod, its rule, all blocks."""
    rule = family_of(block).rule.name.lower()
    namespace = block.name.partition(":")[0] if ":" in block.name else VANILLA[:-1]
    return block.name, f"#{namespace}:{rule}", f"#{rule}", EVERY_BLOCK
