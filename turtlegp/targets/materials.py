"""The list for survival: chests needed, raw materials, and what is hard to get."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path
from typing import NamedTuple

from turtlegp.game.families import VANILLA, Names
from turtlegp.game.inventory import CHEST_SLOTS
from turtlegp.game.items import Purchase, shopping_csv, stack_size
from turtlegp.structures.catalogue import table_lines
from turtlegp.structures.versions import newest_name

_SMELTED_BY_ONE_COAL = 8
_SPARE_SLOTS = 2  # the turtle needs a free one to sort the chest, and another holds its fuel
_HARD_TO_GET = tuple(
    (Names(patterns), reason)
    for patterns, reason in (
        (
            "nether_star ancient_debris heart_of_the_sea dragon_egg *_head *_skull heavy_core "
            "sniffer_egg pitcher_* torchflower* wither_rose *_froglight diamond",
            "rare",
        ),
        ("end_stone chorus_* shulker_shell", "from the End"),
        ("prismarine_* *sponge", "from an ocean monument"),
        (
            "netherrack quartz glowstone_dust soul_sand soul_soil blaze_rod magma_block "
            "nether_wart basalt *blackstone crimson_* warped_* shroomlight weeping_vines "
            "twisting_vines nether_sprouts ghast_tear crying_obsidian",
            "from the Nether",
        ),
        (
            "grass_block podzol mycelium ice *_ore *coral *coral_block *coral_fan sculk* bee_nest "
            "turtle_egg *mushroom_block mushroom_stem amethyst_cluster *_amethyst_bud",
            "needs Silk Touch",
        ),
    )
)


class Recipe(NamedTuple):
    way: str  # craft, smelt, cut, or what is done in the world: strip, wet, weather
    makes: int
    takes: Mapping[str, int]


@cache
def recipes() -> Mapping[str, Recipe]:
    """The cheapest for each item that is not simply gathered."""
    table = {}
    for line in table_lines(Path(__file__).with_name("recipes.txt")):
        item, way, makes, *parts = line.split()
        takes = {VANILLA + name: int(n) for n, name in zip(parts[::2], parts[1::2], strict=True)}
        table[VANILLA + item] = Recipe(way, int(makes), takes)
    return table


def raw_materials(items: Mapping[str, int]) -> Counter[str]:
    """With a stonecutter, and coal for the furnace. An item of a mod counts as raw."""
    needed: Counter[str] = Counter()
    for item, count in items.items():
        needed[newest_name(item) if newest_name(item) in recipes() else item] += count
    smelted = 0
    for item in _products_first():
        if item in needed and (recipe := recipes().get(item)):
            batches = -(-needed.pop(item) // recipe.makes)
            needed.update({part: batches * count for part, count in recipe.takes.items()})
            smelted += batches * (recipe.way == "smelt")
    needed[VANILLA + "coal"] += -(-smelted // _SMELTED_BY_ONE_COAL)
    return +needed


@cache
def _products_first() -> list[str]:
    """So that an ingredient is rounded up to whole batches once, for all of its uses."""
    graph = {item: recipe.takes for item, recipe in recipes().items()}
    return list(TopologicalSorter(graph).static_order())[::-1]


@cache
def why_hard(item: str) -> str | None:
    """What makes the item, or an ingredient of it, hard to get in survival."""
    if Purchase(item, 1).creative_only:
        return "not to be had in survival"
    recipe = recipes().get(newest_name(item))
    if recipe is None:
        return next((reason for names, reason in _HARD_TO_GET if item in names), None)
    if recipe.way == "weather":
        return "takes hours to weather"
    return next(filter(None, map(why_hard, recipe.takes)), None)


class Material(NamedTuple):
    item: str
    count: int  # type: ignore[assignment]
    stacks: str  # such as "2 x 64 + 5"
    slots: int
    hard: str | None


@dataclass(frozen=True)
class MaterialList:
    """Both lists have the commonest first."""

    items: tuple[Material, ...]
    raw: tuple[Material, ...]

    @property
    def slots(self) -> int:
        return sum(material.slots for material in self.items)

    @property
    def chests(self) -> int:
        """Single ones: a double chest counts as two."""
        return -(-(self.slots + _SPARE_SLOTS) // CHEST_SLOTS)

    def to_json(self) -> dict[str, object]:
        def rows(materials: Iterable[Material]) -> list[dict[str, object]]:
            return [m._asdict() | {"stack_size": stack_size(m.item)} for m in materials]

        lists = {"items": rows(self.items), "raw": rows(self.raw)}
        return {**lists, "slots": self.slots, "chests": self.chests}

    def to_csv(self, raw: bool = False) -> str:
        return shopping_csv(Purchase(m.item, m.count) for m in (self.raw if raw else self.items))


def material_list(items: Mapping[str, int]) -> MaterialList:
    return MaterialList(_listed(items), _listed(raw_materials(items)))


def _listed(items: Mapping[str, int]) -> tuple[Material, ...]:
    ordered = sorted(items.items(), key=lambda entry: (-entry[1], entry[0]))
    purchases = (Purchase(item, count) for item, count in ordered if count > 0)
    return tuple(
        Material(p.item, p.amount, p.in_stacks, p.stacks, why_hard(p.item)) for p in purchases
    )
