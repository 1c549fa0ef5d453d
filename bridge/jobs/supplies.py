"""What the rest of a build takes, and what of it can be built with the items at hand."""

from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from turtlegp.game.geometry import Cell
from turtlegp.game.items import drop_of, shopping_list
from turtlegp.game.states import same_state
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

_ITEMS_NAMED = 5


class Shortage(NamedTuple):
    items: dict[str, int]  # how many of each are lacking, in the order of use
    cells: frozenset[Cell]  # that have to wait for them


def unbuilt(target: Structure, standing: Structure) -> np.ndarray:
    """For each cell of the box, whether it should hold a block that it does not."""
    where = np.nonzero(target.cells)
    width = len(standing.palette)
    pairs, pair_of_cell = np.unique(
        target.cells[where].astype(np.int64) * width + standing.cells[where], return_inverse=True
    )
    is_right = [same_state(target.palette[p // width], standing.palette[p % width]) for p in pairs]
    mask = np.zeros(target.size, bool)
    mask[where] = ~np.array(is_right, bool)[pair_of_cell]
    return mask


def part_of(structure: Structure, mask: np.ndarray) -> Structure:
    return structure.with_cells(np.where(mask, structure.cells, 0), structure.palette)


def items_to_place(target: Structure, standing: Structure) -> Counter[str]:
    return Counter(dict(shopping_list(part_of(target, unbuilt(target, standing)))))


def shortage(target: Structure, standing: Structure, at_hand: Mapping[str, int]) -> Shortage:
    """An item that `at_hand` does not name is plentiful. Scarce ones go to the lowest blocks."""
    mask = unbuilt(target, standing)
    wanted = Counter(dict(shopping_list(part_of(target, mask))))
    left = {item: count for item, count in at_hand.items() if count < wanted[item]}
    is_scarce = np.array([not left.keys().isdisjoint(_items(block)) for block in target.palette])
    short: dict[str, int] = {}
    waiting = []
    for y, x, z in np.argwhere((mask & is_scarce[target.cells]).transpose(1, 0, 2)).tolist():
        cell = x, y, z
        # A block that is merely turned wrongly gives its own item back.
        found = standing[cell]
        needed = {
            i: n for i, n in _items(target[cell]).items() if i in left and i != drop_of(found)
        }
        if lacking := [item for item, count in needed.items() if left[item] < count]:
            short |= {item: wanted[item] - at_hand[item] for item in lacking}
            waiting.append(cell)
        else:
            left |= {item: left[item] - count for item, count in needed.items()}
    return Shortage(short, frozenset(waiting))


def items_text(items: Mapping[str, int], most: int = _ITEMS_NAMED) -> str:
    named = [f"{count:,} {item}" for item, count in list(items.items())[:most]]
    more = len(items) - len(named)
    return ", ".join(named) + (f" and {more} more kinds" if more else "")


@lru_cache(maxsize=1 << 14)
def _items(block: Block) -> dict[str, int]:
    return dict(shopping_list(Structure.from_blocks((1, 1, 1), {(0, 0, 0): block})))
