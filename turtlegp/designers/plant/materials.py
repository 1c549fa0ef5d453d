"""The blocks that a plant is made of."""

import difflib
from dataclasses import dataclass
from typing import Self

from turtlegp.designers import voxels
from turtlegp.errors import InputError
from turtlegp.game.traits import is_plain
from turtlegp.structures.block import Block, block_id
from turtlegp.structures.catalogue import is_vanilla_id, vanilla_blocks


@dataclass(frozen=True)
class Materials:
    stem: Block
    leaves: Block
    flowers: Block | None

    @classmethod
    def named(
        cls, stem: str | None = None, leaves: str | None = None, flowers: str | None = None
    ) -> Self:
        """From names as a player types them. The flowers may be "none"."""
        is_bare = (flowers or "").strip().lower() == "none"
        return cls(
            _block(stem or "oak_wood"),
            _block(leaves or "oak_leaves"),
            None if is_bare else _block(flowers or "pink_wool"),
        )


def _block(typed: str) -> Block:
    name = Block.parse("_".join(typed.split())).name
    if is_vanilla_id(name) and name not in vanilla_blocks():
        near = difflib.get_close_matches(name, vanilla_blocks(), n=1, cutoff=0.8)
        remedy = f"did you mean {near[0]}?" if near else "give a name such as birch_wood."
        raise InputError(f"There is no block {block_id(typed)[:60]!r}; {remedy}")
    if name.endswith("_leaves"):
        return voxels.leaves_of(name)
    if name.endswith(("_log", "_wood", "_hyphae", "crimson_stem", "warped_stem")):
        return Block.of(name, axis="y")
    if Block(name).is_air or not is_plain(Block(name)):
        raise InputError(
            f"{name} cannot hang in mid-air facing any way; choose leaves, wood or a plain cube "
            "such as red_wool."
        )
    return Block(name)
