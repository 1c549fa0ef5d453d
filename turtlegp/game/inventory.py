"""The turtle's 16 slots, used call for call as lua/runtime uses them."""

from collections import Counter
from collections.abc import Mapping

from turtlegp.game.items import stack_size

SLOTS = 16
CHEST_SLOTS = 27
ANIMATION_TICKS = 8
COAL = "minecraft:coal"
FUEL_PER_COAL = 80
FUEL_LIMIT = 20_000  # of an ordinary turtle
SPARE_FUEL = 100  # for finding its bearings after a reboot


class NoRoomError(Exception):
    """A load does not fit the slots."""


class Inventory:
    """Each method that stands for turtle calls returns their ticks.

    Looking into the chest and sorting it are peripheral calls. They run during the animation of
    the call before them, so they cost nothing, whatever the order of the chest.
    """

    def __init__(self, fellow: "Inventory | None" = None) -> None:
        """A `fellow` draws on the same supplies."""
        self.items = [""] * SLOTS
        self.counts = [0] * SLOTS
        self.selected = 0
        # The most of each item that was ever owed to the outside.
        self.supplies: Counter[str] = fellow.supplies if fellow else Counter()
        self._owed: Counter[str] = fellow._owed if fellow else Counter()

    def count(self, item: str) -> int:
        return sum(n for held, n in zip(self.items, self.counts, strict=True) if held == item)

    def select(self, slot: int) -> int:
        ticks = int(slot != self.selected)
        self.selected = slot
        return ticks

    def hold(self, item: str) -> int | None:
        """Select a stack of `item`. None if the turtle has none."""
        if self.items[self.selected] == item:
            return 0
        return self.select(self.items.index(item)) if item in self.items else None

    def spend(self, item: str) -> int | None:
        """The same, and use one up."""
        if (ticks := self.hold(item)) is not None:
            self._remove(self.selected, 1)
        return ticks

    def collect_spoil(self, item: str, count: int) -> bool:
        """Land may not be as the plan has it, so what it drops never stands in for supplies."""
        if fits := self.collect(item, count):
            self._owed[item] += count
        return fits

    def collect(self, item: str, count: int = 1) -> bool:
        """Store in the first slot with room from the selected one on, as the game does."""
        room = stack_size(item) - count
        for offset in range(SLOTS):
            slot = (self.selected + offset) % SLOTS
            if self.items[slot] in ("", item) and self.counts[slot] <= room:
                self.items[slot] = item
                self.counts[slot] += count
                return True
        return False

    def restock(self, load: Mapping[str, int], coal: int) -> int:
        """Put back what `load` does not ask for, burn `coal`, and take the rest of `load`."""
        ticks = self._put_back(load)
        while coal > 0:
            count = min(coal, stack_size(COAL))
            if "" not in self.items:
                ticks += self._drop(self.selected, self.counts[self.selected])
            self._take(COAL, count)
            ticks += self.select(self.items.index(COAL)) + 2 * ANIMATION_TICKS
            self._remove(self.selected, count)
            coal -= count
        for item, wanted in load.items():
            while (missing := wanted - self.count(item)) > 0:
                room = stack_size(item)
                if (slot := self._partial_stack(item)) is not None:
                    ticks += self.select(slot)
                    room -= self.counts[slot]
                self._take(item, min(missing, room))
                ticks += ANIMATION_TICKS
            self.supplies[item] = max(self.supplies[item], self._owed[item])
        return ticks

    def _put_back(self, load: Mapping[str, int]) -> int:
        """Keep at most one partial stack of an item, so that the load takes the fewest slots."""
        ticks = 0
        wanted = Counter(load)
        has_partial: set[str] = set()
        for slot, item in enumerate(self.items):
            if not item:
                continue
            keep = min(self.counts[slot], wanted[item])
            if keep < stack_size(item):
                keep = 0 if item in has_partial else keep
                has_partial.add(item)
            wanted[item] -= keep
            if keep < self.counts[slot]:
                ticks += self._drop(slot, self.counts[slot] - keep)
        return ticks

    def _partial_stack(self, item: str) -> int | None:
        partial = (
            slot
            for slot in range(SLOTS)
            if self.items[slot] == item and self.counts[slot] < stack_size(item)
        )
        return next(partial, None)

    def _take(self, item: str, count: int) -> None:
        if not self.collect(item, count):
            raise NoRoomError
        self._owed[item] += count
        self.supplies[item] = max(self.supplies[item], self._owed[item])

    def _drop(self, slot: int, count: int) -> int:
        self._owed[self.items[slot]] -= count
        self._remove(slot, count)
        return self.select(slot) + ANIMATION_TICKS

    def _remove(self, slot: int, count: int) -> None:
        self.counts[slot] -= count
        if not self.counts[slot]:
            self.items[slot] = ""


class HandFedInventory(Inventory):
    """Under manual supply: a player keeps full stacks of everything in slots of their own."""

    def __init__(self, fellow: Inventory | None = None) -> None:
        super().__init__(fellow)
        self._in_hand = ""
        self._left: Counter[str] = Counter()  # in the open stack of each item

    def hold(self, item: str) -> int:
        ticks = int(self._in_hand not in ("", item))
        self._in_hand = item
        self.supplies[item] = max(self.supplies[item], 1)
        return ticks

    def collect_spoil(self, item: str, count: int) -> bool:
        return True

    def spend(self, item: str) -> int:
        is_stack_empty = self._left[item] == 0
        ticks = int(bool(self._in_hand) and (item != self._in_hand or is_stack_empty))
        self._in_hand = item
        self._left[item] += stack_size(item) - 1 if is_stack_empty else -1
        self._owed[item] += 1
        if self._owed[item] > self.supplies[item]:
            self.supplies[item] += 1
        return ticks

    def collect(self, item: str, count: int = 1) -> bool:
        self._owed[item] -= count
        self._left[item] += count
        return True


def coal_to_burn(fuel_level: int | None, leg_moves: int, job_moves: int) -> int:
    """Once the next leg is not covered, fill up for the rest of the job: refuelling takes time."""
    if fuel_level is None or fuel_level >= min(FUEL_LIMIT, leg_moves + SPARE_FUEL):
        return 0
    goal = min(FUEL_LIMIT, max(leg_moves, job_moves) + SPARE_FUEL)
    return -((fuel_level - goal) // FUEL_PER_COAL)
