"""A player who fills the storage, reads the turtles' screens, and brings what they ask for."""

import math
import random
from collections import Counter
from collections.abc import Mapping
from functools import partial

from bridge.virtual.container import Container, stacks_of
from bridge.virtual.game import Game
from bridge.virtual.layout import SPARE_SLOTS
from bridge.virtual.timers import LONGEST_PAUSE
from bridge.virtual.world.items import fuel_value
from turtlegp.structures.structure import Cell

REQUEST = "Waiting for supplies:"
_LATER = "Then:"
_FUELS = ("minecraft:coal", "minecraft:charcoal", "minecraft:coal_block", "minecraft:lava_bucket")
_ROOM_IN_CHEST = 2  # for the turtle to sort in


class Player:
    def __init__(self, game: Game, storage: list[Cell]) -> None:
        setup = game.setup
        self.visits = 0
        self.storage = list(dict.fromkeys(filter(None, map(game.container_at, storage))))
        self._game = game
        self._met: dict[Container, tuple[list[str], int]] = {}  # each turtle's last request
        self._withheld = {*setup.without, *setup.late}
        self._stock = self._existing(setup.chest or {})
        self.pack = self._existing(setup.player) + self._stock
        if self.storage:
            self._fill_storage()
        for item, tick in setup.late.items():
            game.level.later(tick, partial(self._bring_late, item))

    @property
    def next_delivery(self) -> int:
        """The tick when the next late item comes, or 0."""
        late = self._game.setup.late
        return min((late[item] for item in self._withheld & late.keys()), default=0)

    def provides(self, item: str) -> bool:
        return item not in self._withheld and self._game.catalogue.exists(item)

    def bring(self, item: str) -> None:
        """Stop withholding an item, and put what the storage was to hold of it there."""
        self._withheld.discard(item)
        self.top_up({item: self._stock[item]})

    def top_up(self, items: Mapping[str, int]) -> bool:
        """Put items in the storage, taking others out if need be. Gives whether any went in."""
        return self._hand_over(items, self.storage, _ROOM_IN_CHEST)

    def serve(self, screen: str, inventory: Container) -> bool:
        """Gives whether anything changed hands."""
        words, tick = screen.partition(REQUEST)[2].split(), self._game.level.tick
        met, met_at = self._met.get(inventory, ([], 0))
        if not words or (words == met and tick < met_at + LONGEST_PAUSE):
            return False  # the turtle has yet to notice the last visit
        wanted = self._wanted(words[: words.index(_LATER)] if _LATER in words else words)
        if self._withheld & wanted.keys() & self._game.setup.late.keys():
            self._game.end_after(self.next_delivery - tick)
        if self.storage and "in the chest" in " ".join(words):
            is_met = self.top_up(wanted)
        else:
            is_met = self._hand_over(wanted, [inventory], 0)
        if is_met:
            self._met[inventory] = words, tick
        return is_met

    def _existing(self, items: Mapping[str, int]) -> Counter[str]:
        return Counter({i: n for i, n in items.items() if self._game.catalogue.exists(i)})

    def _bring_late(self, item: str) -> None:
        if item in self._withheld:
            self.bring(item)

    def _fill_storage(self) -> None:
        """Its stacks go into shuffled slots. What does not fit stays in the pack."""
        setup, first = self._game.setup, self.storage[0]
        dice = random.Random(f"chest {setup.seed}")
        if setup.chest_slots or not setup.storage:
            needed = len(stacks_of(self._stock.items())) + SPARE_SLOTS
            others = sum(len(chest.slots) for chest in self.storage[1:])
            first.slots = [None] * (setup.chest_slots or max(needed - others, len(first.slots)))
        stacks = stacks_of(sorted(s for s in self._stock.items() if s[0] not in self._withheld))
        dice.shuffle(stacks)
        slots = [(chest, slot) for chest in self.storage for slot in range(len(chest.slots))]
        chosen = dice.sample(slots, min(len(stacks), len(slots)))
        for (chest, slot), stack in zip(chosen, stacks, strict=False):
            chest.slots[slot] = stack
            self.pack[stack[0]] -= stack[1]

    def _wanted(self, words: list[str]) -> dict[str, int]:
        wanted = {}
        for count, name, rest in zip(words, words[1:], [*words[2:], ""], strict=False):
            if not count.isdecimal():
                continue
            if name == "fuel" and (fuel := next(filter(self._has, _FUELS), None)):
                wanted[fuel] = math.ceil(int(count) / fuel_value(fuel))
            # A long name runs on into the next line.
            wanted[name + rest if name + rest in self.pack else name] = int(count)
        return wanted

    def _has(self, item: str) -> bool:
        return self.pack[item] > 0 and item not in self._withheld

    def _hand_over(self, items: Mapping[str, int], containers: list[Container], room: int) -> bool:
        wanted = {
            item: min(n, self.pack[item]) for item, n in items.items() if n and self._has(item)
        }
        if not wanted:
            return False
        self._make_room(containers, len(stacks_of(wanted.items())) + room, wanted)
        given = 0
        for item, count in wanted.items():
            for container in containers:
                fitted = container.add(item, count)
                self.pack[item] -= fitted
                count, given = count - fitted, given + fitted
        if given:
            self.visits += 1
            self._game.end_after(1)  # the turtle notices it in game time
        return given > 0

    def _make_room(
        self, containers: list[Container], slots: int, wanted: Mapping[str, int]
    ) -> None:
        """Take back the smallest stacks of other things."""
        others = sorted(
            (stack[1], number, slot, stack[0])
            for number, container in enumerate(containers)
            for slot, stack in enumerate(container.slots)
            if stack and stack[0] not in wanted
        )
        free = sum(container.slots.count(None) for container in containers)
        for count, number, slot, item in others[: max(slots - free, 0)]:
            containers[number].take(slot, count)
            self.pack[item] += count
