"""Things that the API hands out ids for and keeps in memory for a while."""

import secrets
from collections import OrderedDict
from typing import Generic, TypeVar

from bridge.control import limits
from bridge.control.guards import Refusal

Item = TypeVar("Item")


def new_id() -> str:
    """Random, so that an id from before a restart names nothing rather than something else."""
    return secrets.token_hex(6)


class Cache(Generic[Item]):
    """Holds the most recently used items."""

    def __init__(self, noun: str, remedy: str) -> None:
        self._gone = f"The bridge has no such {noun}, or no longer; {remedy}."
        self._items: OrderedDict[str, Item] = OrderedDict()

    def __contains__(self, key: str) -> bool:
        return key in self._items

    def __getitem__(self, key: str) -> Item:
        if key not in self._items:
            raise Refusal(404, self._gone)
        self._items.move_to_end(key)
        return self._items[key]

    def __setitem__(self, key: str, item: Item) -> None:
        self._items[key] = item
        if len(self._items) > limits.KEPT:
            self._items.popitem(last=False)
