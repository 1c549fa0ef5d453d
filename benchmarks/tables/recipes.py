"""For each item that a build can need, the recipe that takes the least gathering."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.tables.source import Source, load
from turtlegp.game.items import item_for
from turtlegp.structures.block import Block
from turtlegp.structures.catalogue import expand, vanilla_blocks

FILE = "turtlegp/targets/recipes.txt"

# Players gather these, though most have a recipe too.
GATHERED = expand(
    "coal diamond emerald redstone lapis_lazuli quartz raw_{iron,gold,copper} wheat slime_ball "
    "leather cobblestone cobbled_deepslate andesite diorite granite resin_clump white_wool "
    "mud magma_block blackstone sulfur dripstone_block"
)
# Where a recipe leaves a choice, these cost less than any other gathered item.
COMMON = expand(
    "oak_log cobblestone sand coal raw_{iron,gold,copper} bone poppy dandelion ink_sac cactus "
    "lapis_lazuli cocoa_beans white_wool vine sugar_cane soul_sand egg oak_leaves"
)
WAYS = {"crafting_shaped": "craft", "crafting_shapeless": "craft", "crafting_transmute": "craft"}
WAYS |= {"smelting": "smelt", "stonecutting": "cut"}
AGES = ("", "exposed_", "weathered_", "oxidized_")
# Melting down tools, smelting ore that needs Silk Touch, and their like.
DETOURS = re.compile(r"_nugget_from_|_ore$|from_honey_bottle|^dye_.*_(bed|carpet)$")
STEP = 0.001  # so that the shorter of two equal ways wins


class Recipe(NamedTuple):
    item: str
    way: str
    makes: int
    slots: list[list[str]]  # the choices for each ingredient


def bare(name: str) -> str:
    return name.removeprefix("minecraft:")


def choices(folder: Path, ingredient) -> list[str]:
    if isinstance(ingredient, list):
        return [item for part in ingredient for item in choices(folder, part)]
    if ingredient.startswith("#"):
        return choices(folder, load(folder / f"tags/item/{bare(ingredient[1:])}.json")["values"])
    return [bare(ingredient)]


def game_recipes(folder: Path) -> Iterator[Recipe]:
    for path in sorted(folder.glob("recipe/*.json")):
        tags = load(path)
        if way := WAYS.get(bare(tags["type"])):
            slots = [tags["key"][key] for key in "".join(tags.get("pattern", [])) if key != " "]
            slots += tags.get("ingredients", [])
            slots += [tags[key] for key in ("ingredient", "input", "material") if key in tags]
            item, makes = bare(tags["result"]["id"]), tags["result"].get("count", 1)
            if not DETOURS.search(path.stem):
                yield Recipe(item, way, makes, [choices(folder, slot) for slot in slots])


def done_in_the_world(names: set[str]) -> Iterator[Recipe]:
    for name in sorted(names):
        if name.startswith("stripped_"):
            yield Recipe(name, "strip", 1, [[name.removeprefix("stripped_")]])
        elif name.endswith("_concrete"):
            yield Recipe(name, "wet", 1, [[f"{name}_powder"]])
        elif name.startswith(AGES[1:]):
            fresh = name.partition("_")[2]
            yield Recipe(name, "weather", 1, [[fresh + "_block" * (fresh == "copper")]])
    yield Recipe("carved_pumpkin", "carve", 1, [["pumpkin"]])
    for liquid in ("water", "lava", "powder_snow", "milk"):
        yield Recipe(f"{liquid}_bucket", "fill", 1, [["bucket"]])
    yield Recipe("honey_bottle", "fill", 1, [["glass_bottle"]])


def cheapest(recipes: list[Recipe]) -> dict[str, tuple[Recipe, Counter]]:
    made = {recipe.item for recipe in recipes}
    costs = {
        item: 1.0 if item in COMMON else 20.0
        for recipe in recipes
        for slot in recipe.slots
        for item in slot
        if item not in made
    }
    best, is_settled = {}, False
    while not is_settled:
        is_settled = True
        for recipe in recipes:
            if all(not costs.keys().isdisjoint(slot) for slot in recipe.slots):
                parts = [min((costs[i], i) for i in slot if i in costs) for slot in recipe.slots]
                cost = sum(cost for cost, _ in parts) / recipe.makes + STEP
                if cost < costs.get(recipe.item, 1e9) - 1e-9:
                    costs[recipe.item], is_settled = cost, False
                    best[recipe.item] = recipe, Counter(item for _, item in parts)
    return best


def lines(source: Source) -> Iterator[str]:
    if source.game_data is None:
        return
    wanted = {bare(item_for(Block(name))) for name in vanilla_blocks()}
    recipes = [*game_recipes(source.game_data), *done_in_the_world(wanted)]
    best = cheapest([recipe for recipe in recipes if recipe.item not in GATHERED])
    wanted |= set(expand("{,water_,lava_,powder_snow_}bucket flint_and_steel diamond_{hoe,shovel}"))
    while more := {part for item in wanted & best.keys() for part in best[item][1]} - wanted:
        wanted |= more
    yield "# The facts are those of Minecraft's own data pack."
    yield "# An item, how it is made, how many that gives, and what it takes."
    for item in sorted(wanted & best.keys()):
        recipe, parts = best[item]
        takes = " ".join(f"{count} {part}" for part, count in parts.items())
        yield f"{item} {recipe.way} {recipe.makes} {takes}"
