"""From blocks to the items that place them, and the shopping list of a structure."""

import csv
import io
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from turtlegp.game.facts import stack_of
from turtlegp.game.families import VANILLA, Names, Rule, family_of, remembered, vanilla_name
from turtlegp.game.geometry import FACE_NAMES
from turtlegp.game.orientation import standing_form
from turtlegp.game.states import by_hand, grown_from, is_derived
from turtlegp.game.support import SEAWEED, holding_faces
from turtlegp.game.traits import is_second_half
from turtlegp.game.unplaceable import substitute_for
from turtlegp.structures.block import Block
from turtlegp.structures.catalogue import vanilla_blocks
from turtlegp.structures.structure import Structure
from turtlegp.text import printable


def _in_full(pairs: str) -> dict[str, str]:
    split = (pair.split("=") for pair in pairs.split())
    return {VANILLA + key: VANILLA + value for key, value in split}


_ITEMS = _in_full(
    "redstone_wire=redstone tripwire=string wheat=wheat_seeds carrots=carrot potatoes=potato "
    "beetroots=beetroot_seeds melon_stem=melon_seeds pumpkin_stem=pumpkin_seeds "
    "torchflower_crop=torchflower_seeds pitcher_crop=pitcher_pod cocoa=cocoa_beans "
    "sweet_berry_bush=sweet_berries cave_vines=glow_berries"
)
_BLOCKS = {item: block for block, item in _ITEMS.items()}
# What comes of using an item: the block that is placed first, if any, and the item.
_MADE = {
    VANILLA + name: (first and VANILLA + first, VANILLA + item)
    for name, first, item in (
        ("water", "", "water_bucket"),
        ("lava", "", "lava_bucket"),
        ("powder_snow", "", "powder_snow_bucket"),
        ("fire", "", "flint_and_steel"),
        ("soul_fire", "", "flint_and_steel"),
        ("dirt_path", "dirt", "diamond_shovel"),
        ("farmland", "dirt", "diamond_hoe"),
        ("water_cauldron", "cauldron", "water_bucket"),
        ("lava_cauldron", "cauldron", "lava_bucket"),
        ("powder_snow_cauldron", "cauldron", "powder_snow_bucket"),
    )
}
BUCKET, FLINT = "minecraft:bucket", "minecraft:flint_and_steel"
WATER_BUCKET = "minecraft:water_bucket"
_MOST_BUCKETS = 16
HOE, SHOVEL = "minecraft:diamond_hoe", "minecraft:diamond_shovel"
STICK = "minecraft:stick"  # a click needs something in hand
# What a use does not spend, with how many uses it lasts.
TOOLS = {HOE: 1561, SHOVEL: 1561, FLINT: 64, STICK: math.inf}
_PILES = tuple(
    (Names(patterns), key, most)
    for patterns, key, most in (
        ("candle *_candle", "candles", 4),
        ("turtle_egg", "eggs", 4),
        ("sea_pickle", "pickles", 4),
        ("snow", "layers", 8),
        ("pink_petals wildflowers", "flower_amount", 4),
        ("leaf_litter", "segment_amount", 4),
    )
)
_STACKS_LIKE = {
    **{"_bed": "red_bed", "shulker_box": "shulker_box", "_bucket": "water_bucket"},
    **{"sign": "oak_sign", "_banner": "red_banner"},
}
_CREATIVE_ONLY = Names(
    "dirt_path grass_path farmland bedrock barrier spawner trial_spawner vault budding_amethyst "
    "reinforced_deepslate end_portal_frame petrified_oak_slab infested_* suspicious_* player_head"
)

# What a pickaxe without enchantments gets. Where chance decides, the likeliest.
_DROPS = _in_full(
    "stone=cobblestone deepslate=cobbled_deepslate grass_block=dirt podzol=dirt mycelium=dirt "
    "dirt_path=dirt grass_path=dirt farmland=dirt crimson_nylium=netherrack "
    "warped_nylium=netherrack bookshelf=book clay=clay_ball glowstone=glowstone_dust "
    "melon=melon_slice sea_lantern=prismarine_crystals ender_chest=obsidian coal_ore=coal "
    "iron_ore=raw_iron gold_ore=raw_gold copper_ore=raw_copper diamond_ore=diamond "
    "emerald_ore=emerald redstone_ore=redstone lapis_ore=lapis_lazuli campfire=charcoal "
    "nether_quartz_ore=quartz nether_gold_ore=gold_nugget soul_campfire=soul_soil "
    "amethyst_cluster=amethyst_shard chorus_plant=chorus_fruit kelp_plant=kelp"
)
_DROP_NOTHING = Names(
    "glass *_stained_glass *glass_pane ice *_ice *_leaves grass short_grass tall_grass fern "
    "large_fern dead_bush vine glow_lichen snow snow_block powder_snow cobweb cake spawner "
    "infested_* sculk* turtle_egg budding_amethyst *_amethyst_bud bee_nest *_coral *_coral_*fan "
    "*mushroom_block mushroom_stem bedrock *seagrass bush *_dry_grass hanging_roots "
    "nether_sprouts small_dripleaf cave_vines* pale_hanging_moss frogspawn water lava "
    "bubble_column *fire *_portal"
)


@remembered
def item_for(block: Block) -> str:
    """The first item that the block takes, or that its stand-in does."""
    if (substitute := substitute_for(block)) and not substitute.block.is_air:
        block = substitute.block
    name = standing_form(block.name) if family_of(block).on_wall else grown_from(block.name)
    if name in _MADE:
        return _MADE[name][0] or _MADE[name][1]
    return _ITEMS.get(name, name)


def block_of(item: str) -> Block:
    """The block that an item places, before a click has given it a state."""
    name = _BLOCKS.get(item, item)
    # Leaves that are placed never decay, and a saved world should say so.
    return Block(name, (("persistent", "true"),) if name.endswith("_leaves") else ())


class Pile(NamedTuple):
    """Several of one item in a cell, such as candles."""

    key: str  # the property that counts them
    size: int
    most: int


def pile_of(block: Block) -> Pile | None:
    for names, key, most in _PILES:
        if block.name in names:
            counts = [str(count) for count in range(1, most + 1)]
            return Pile(key, int(block.get(key)) if block.get(key) in counts else 1, most)
    return None


def potted(item: str) -> Block | None:
    """A pot with that plant in it, if there is such a block."""
    name = f"{VANILLA}potted_{item.removeprefix(VANILLA)}" + "_bush" * item.endswith("azalea")
    return Block(name) if name in vanilla_blocks() else None


class Stroke(NamedTuple):
    """One call of `place`."""

    item: str
    gives: Block | None = None  # as in `tree.Turtle`: set if the item is used, not just placed


@remembered
def recipe_of(block: Block) -> tuple[Stroke, ...]:
    """The calls that make a block, dry, from one pose. A second half or a current takes none."""
    substitute = substitute_for(block, datapack=True)
    if block.is_air or is_second_half(block) or (substitute and substitute.block.is_air):
        return ()
    first, name = Stroke(item_for(block)), grown_from(block.name)
    if name in _MADE:
        placed, item = _MADE[name]
        if name in (VANILLA + "water", VANILLA + "lava"):
            is_source = block.get("level", "0") == "0"
            return (Stroke(item, Block.of(name, level="0")),) * is_source
        return (first,) * bool(placed) + (Stroke(item, Block(name)),)
    if family_of(block).rule is Rule.SLAB and block.get("type") == "double":
        return first, first
    return first, *(Stroke(item, Block.of(name, **state)) for item, state in _uses(block))


def _uses(block: Block) -> Iterator[tuple[str, dict[str, str]]]:
    """Each item to use on the block once it stands, with the properties that it then has."""
    name = block.name.removeprefix(VANILLA)
    if name.startswith("potted_"):
        yield VANILLA + name.removeprefix("potted_").replace("azalea_bush", "azalea"), {}
    if name.endswith("candle_cake"):
        yield block.name.removesuffix("_cake"), {}
    if pile := pile_of(block):
        yield from ((block.name, {pile.key: str(size)}) for size in range(2, pile.size + 1))
    if family_of(block).rule is Rule.VINE:
        faces = {FACE_NAMES[face]: "true" for face in holding_faces(block)}
        # Which face comes first depends on the pose.
        yield from (
            (block.name, faces if n == len(faces) else {}) for n in range(2, len(faces) + 1)
        )
    if (setting := by_hand(block)) and block.get(setting[0]) in setting[1]:
        key, values = setting
        yield from ((STICK, {key: v}) for v in values[1 : values.index(block.get(key)) + 1])
    if not is_derived(block, "lit") and block.get("lit") == str("campfire" not in name).lower():
        yield SHOVEL if "campfire" in name else FLINT, {"lit": block.get("lit")}
    if name == "end_portal_frame" and block.get("eye") == "true":
        yield VANILLA + "ender_eye", {"eye": "true"}


def placements_for(block: Block) -> int:
    """How many the block takes of its first item."""
    recipe = recipe_of(block)
    return sum(stroke.item == recipe[0].item for stroke in recipe)


@remembered
def stack_size(item: str) -> int:
    name = item.partition(":")[2]
    # A mod's beds, signs and buckets stack as the game's do.
    like = (model for end, model in _STACKS_LIKE.items() if name.endswith(end))
    return stack_of(next(like, name if item.startswith(VANILLA) else ""))


@remembered
def drop_of(block: Block) -> str | None:
    """The item that digging the block gives, if any."""
    if block.is_air or vanilla_name(block.name) in _DROP_NOTHING:
        return None
    ore = block.name.replace("deepslate_", "") if block.name.endswith("_ore") else block.name
    return _DROPS.get(ore) or item_for(block)


class Purchase(NamedTuple):
    """One line of a shopping list."""

    item: str
    amount: int

    @property
    def stacks(self) -> int:
        """The slots that it fills."""
        return -(-self.amount // stack_size(self.item))

    @property
    def in_stacks(self) -> str:
        """Such as "2 x 64 + 5"."""
        size = stack_size(self.item)
        whole, rest = divmod(self.amount, size)
        if not whole or size == 1:
            return str(self.amount)
        return f"{whole} x {size}" + (f" + {rest}" if rest else "")

    @property
    def creative_only(self) -> bool:
        return self.item in _CREATIVE_ONLY


def shopping_list(structure: Structure) -> list[Purchase]:
    """The items that the structure takes, the commonest first. A pool needs few buckets."""
    totals: Counter[str] = Counter()
    for block, count in structure.state_counts().items():
        for stroke in recipe_of(block):
            totals[stroke.item] += count
        if block.get("waterlogged") == "true" or block.name in SEAWEED:
            totals[WATER_BUCKET] += count
    for tool in TOOLS.keys() & totals.keys():
        totals[tool] = max(1, math.ceil(totals[tool] / TOOLS[tool]))
    if WATER_BUCKET in totals:
        totals[WATER_BUCKET] = min(totals[WATER_BUCKET], _MOST_BUCKETS)
    ordered = sorted(totals.items(), key=lambda total: (-total[1], total[0]))
    return [Purchase(item, amount) for item, amount in ordered if amount]


def shopping_csv(purchases: Iterable[Purchase]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(("item", "count", "stack_size", "stacks"))
    for purchase in purchases:
        item = printable(purchase.item)
        # A spreadsheet would run a name that starts like a formula.
        item = item if item[:1].isalnum() else f"'{item}"
        writer.writerow((item, purchase.amount, stack_size(purchase.item), purchase.stacks))
    return text.getvalue()
