"""Slots of items: the turtle's sixteen, or a chest's."""

from collections import Counter
from collections.abc import Iterable

from bridge.virtual.world.items import stack_limit

Stack = tuple[str, int]


class Container:
    def __init__(self, size: int) -> None:
        self.slots: list[Stack | None] = [None] * size
        self.changes = 0  # a count, for those who watch it

    def totals(self) -> dict[str, int]:
        totals: Counter[str] = Counter()
        for item, count in filter(None, self.slots):
            totals[item] += count
        return dict(totals)

    def starting_at(self, first: int) -> list[int]:
        """Every slot, wrapping round."""
        return [*range(first, len(self.slots)), *range(first)]

    def add(self, item: str, count: int, slots: Iterable[int] | None = None) -> int:
        """Fill slots in order, be they empty or of this item. Gives how many went in."""
        left = count
        for slot in range(len(self.slots)) if slots is None else slots:
            if left <= 0:
                break
            there, held = self.slots[slot] or (item, 0)
            if there == item and (moved := min(left, stack_limit(item) - held)) > 0:
                self.slots[slot] = item, held + moved
                left -= moved
                self.changes += 1
        return count - left

    def take(self, slot: int, count: int) -> None:
        if count and (stack := self.slots[slot]):
            self.changes += 1
            self.slots[slot] = (stack[0], stack[1] - count) if stack[1] > count else None

    def move(
        self, slots: Iterable[int], to: "Container", to_slots: list[int], limit: int, forge: bool
    ) -> int | None:
        """Move one kind of item. Gives how many, or None if there was nothing to move.

        Forge keeps to the first kind and tops it up from later slots. Fabric takes from one slot,
        the first whose items fit.
        """
        chosen, moved = None, 0
        for slot in slots:
            stack = self.slots[slot]
            if not stack or (forge and chosen not in (None, stack[0])):
                continue
            chosen, count = stack
            wanted = min(limit, stack_limit(chosen))
            arrived = to.add(chosen, min(count, wanted - moved), to_slots)
            self.take(slot, arrived)
            moved += arrived
            if moved >= wanted or (moved and not forge):
                break
        return moved if chosen else None


def stacks_of(items: Iterable[Stack]) -> list[Stack]:
    return [
        (item, min(stack_limit(item), count - given))
        for item, count in items
        for given in range(0, count, stack_limit(item))
    ]
