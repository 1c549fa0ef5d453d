"""Items: the block that each one places, how they stack and burn, and what a broken block drops."""

import random
import re
from collections.abc import Iterable
from functools import cache

from bridge.virtual.world.kinds import ON_A_WALL, kind_of, known_kind, short_name
from turtlegp.structures.block import Block

_BLOCK_OF_ITEM = {
    "redstone": "redstone_wire",
    "string": "tripwire",
    "wheat_seeds": "wheat",
    "carrot": "carrots",
    "potato": "potatoes",
    "beetroot_seeds": "beetroots",
    "melon_seeds": "melon_stem",
    "pumpkin_seeds": "pumpkin_stem",
    "torchflower_seeds": "torchflower_crop",
    "pitcher_pod": "pitcher_crop",
    "cocoa_beans": "cocoa",
    "sweet_berries": "sweet_berry_bush",
    "glow_berries": "cave_vines",
    "powder_snow_bucket": "powder_snow",
}
_ITEM_OF_BLOCK = {block: item for item, block in _BLOCK_OF_ITEM.items()}
_TOOLS = ".*_(pickaxe|axe|shovel|hoe|sword)|shears|flint_and_steel"
_NO_BLOCK = re.compile(
    f"(char)?coal|stick|blaze_rod|.*_(ingot|nugget|dye|ball|dust)|raw_(iron|gold|copper)|diamond"
    f"|emerald|book|bread|apple|flint|snowball|ender_(pearl|eye)|egg|quartz|lapis_lazuli|melon_slice"
    f"|prismarine_crystals|amethyst_shard|.*bucket|{_TOOLS}|computercraft:disk"
)
# Blocks that have no item of their name. Of mods, it knows only Create's.
_NO_ITEM = re.compile(
    ".*wall_(torch|sign|hanging_sign|banner|skull|head|fan)|(.*:)?potted_.*|.*candle_cake"
    "|[^:]+_cauldron|(kelp|.*_vines)_plant|attached_.*|bamboo_sapling|big_dripleaf_stem"
    "|tall_seagrass|([^:]*_)?air|water|lava|bubble_column|(soul_)?fire|(nether|end)_portal"
    f"|end_gateway|piston_head|moving_piston|frosted_ice|{'|'.join(_ITEM_OF_BLOCK)}"
    "|create:(belt|powered_shaft|water_wheel_structure|lit_blaze_burner|rope|pulley_magnet)"
)
_ID = re.compile("[a-z0-9_.-]+:[a-z0-9_./-]+")  # all that the game can register
_WOOD = "(stripped_)?(oak|spruce|birch|jungle|acacia|dark_oak|mangrove|cherry|pale_oak|bamboo)"
_FUEL = {
    "lava_bucket": 1000,
    "coal_block": 800,
    "dried_kelp_block": 200,
    "blaze_rod": 120,
    "(char)?coal": 80,
    f"{_WOOD}_hanging_sign": 40,
    f"{_WOOD}_(door|sign)": 10,
    f"{_WOOD}_slab": 7,
    f"{_WOOD}_(button|sapling)|stick|.*_wool": 5,
    f"{_WOOD}_(log|wood|block|planks|stairs|fence|fence_gate|trapdoor|pressure_plate)|ladder"
    "|(trapped_)?chest|barrel|.*bookshelf|lectern|composter|loom|jukebox|note_block|.*_banner"
    "|(crafting|cartography|fletching|smithing)_table|daylight_detector": 15,
    "(?!.*moss).*_carpet": 3,
    "bamboo|scaffolding": 2,
}
# With a plain diamond pickaxe. Where the game rolls dice, this is the commonest result.
_DROPS = {
    "stone": ("cobblestone", 1),
    "deepslate": ("cobbled_deepslate", 1),
    "grass_block|podzol|mycelium|dirt_path|grass_path|farmland": ("dirt", 1),
    ".*_nylium": ("netherrack", 1),
    ".*coal_ore": ("coal", 1),
    ".*iron_ore": ("raw_iron", 1),
    "(deepslate_)?gold_ore": ("raw_gold", 1),
    ".*copper_ore": ("raw_copper", 3),
    ".*diamond_ore": ("diamond", 1),
    ".*emerald_ore": ("emerald", 1),
    ".*redstone_ore": ("redstone", 4),
    ".*lapis_ore": ("lapis_lazuli", 6),
    "nether_quartz_ore": ("quartz", 1),
    "nether_gold_ore": ("gold_nugget", 4),
    "amethyst_cluster": ("amethyst_shard", 4),
    "kelp_plant": ("kelp", 1),
    "bookshelf": ("book", 3),
    "clay": ("clay_ball", 4),
    "glowstone": ("glowstone_dust", 3),
    "sea_lantern": ("prismarine_crystals", 2),
    "melon": ("melon_slice", 5),
    "ender_chest": ("obsidian", 8),
    "campfire": ("charcoal", 2),
    "soul_campfire": ("soul_soil", 1),
    "potted_.*": ("flower_pot", 1),
    ".+_cauldron": ("cauldron", 1),
    "bamboo_sapling": ("bamboo", 1),
    "big_dripleaf_stem": ("big_dripleaf", 1),
    "(?!tinted).*glass(_pane)?|.*ice|.*_leaves|(short_|tall_)?(sea)?grass|(large_)?fern|dead_bush"
    "|vine|glow_lichen|sculk.*|snow(_block)?|cobweb|.*cake|spawner|infested_.*|.*_coral(_fan)?"
    "|.*_wall_fan|.*_mushroom_block|mushroom_stem|bee_nest|turtle_egg|(soul_)?fire|.*amethyst_bud"
    "|budding_amethyst|suspicious_.*|.*_vines(_plant)?|nether_sprouts|hanging_roots"
    "|powder_snow|bush|.*_dry_grass|pale_hanging_moss|small_dripleaf": ("", 0),
}
# What a block sometimes drops instead, and how often.
_RARE_DROPS = (
    ("gravel", "flint", 0.1),
    ("(short_|tall_)?grass|(large_)?fern", "wheat_seeds", 0.125),
    ("(oak|spruce|birch|jungle|acacia|dark_oak|cherry)_leaves", r"\1_sapling", 0.05),
    (".*_leaves", "stick", 0.02),
)
_UNBREAKABLE = re.compile(
    "bedrock|barrier|light|end_portal(_frame)?|end_gateway|nether_portal|.*command_block"
    "|structure_block|jigsaw|moving_piston"
)
COUNTED = {"layers": 8, "candles": 4, "pickles": 4, "eggs": 4, "flower_amount": 4}
COUNTED["segment_amount"] = 4


class Catalogue:
    """The blocks that items place. `palette` tells the properties of modded blocks."""

    def __init__(self, palette: Iterable[Block] = ()) -> None:
        self._examples: dict[str, Block] = {}
        for block in sorted(palette, key=lambda block: -len(block.properties)):
            if block.name not in self._examples or block.get("facing") in ("up", "down"):
                self._examples[block.name] = block
        self._blocks: dict[str, Block | None] = {}

    def exists(self, item: str) -> bool:
        """A mod's crop is taken to grow from seeds of another name, as the game's own do."""
        example = self._examples.get(item)
        is_crop = example and not known_kind(item) and kind_of(example).support == "crop"
        is_block_only = is_crop or _NO_ITEM.fullmatch(item.removeprefix("minecraft:"))
        return bool(_ID.fullmatch(name_of(item))) and not is_block_only

    def block_of(self, item: str) -> Block | None:
        """In its default state."""
        if item not in self._blocks:
            self._blocks[item] = self._look_up(item)
        return self._blocks[item]

    def _look_up(self, item: str) -> Block | None:
        item = name_of(item)
        name = item.removeprefix("minecraft:")
        if name in _BLOCK_OF_ITEM:
            item = f"minecraft:{_BLOCK_OF_ITEM[name]}"
        elif not self.exists(item) or (_NO_BLOCK.fullmatch(name) and not _is_modded(item)):
            return None
        if kind := known_kind(item):
            return kind.default_block(item)
        example = self._examples.get(item) or kind_of(Block(item)).default_block(item)
        # Nothing tells a mod's defaults. A switch is usually off, and other values stay.
        state = {key: "false" if value == "true" else value for key, value in example.properties}
        defaults = dict(kind_of(example).default_block(item).properties)
        state |= {key: defaults[key] for key in state.keys() & defaults.keys() - {"facing"}}
        return Block.of(item, **state)


@cache
def wall_variant(block: Block) -> Block | None:
    """What the same item becomes on a wall: torches, signs, banners, skulls and coral fans."""
    name = re.sub(r"(torch|(hanging_)?sign|banner|skull|head|fan)$", r"wall_\1", block.name)
    kind = known_kind(name)
    has_one = name != block.name and kind_of(block).shape != "cube"
    return kind.default_block(name) if kind and has_one else None


def name_of(item: str) -> str:
    """An item with data of its own, such as a turtle's id, has that after a #."""
    return item.partition("#")[0]


def _is_modded(item: str) -> bool:
    return not item.startswith(("minecraft:", "computercraft:"))


def item_of(block: Block) -> str:
    name = short_name(block)
    if name == block.name:
        return name.replace("wall_", "") if name.endswith(ON_A_WALL) else name
    return "minecraft:" + _ITEM_OF_BLOCK.get(name, name.replace("wall_", ""))


@cache
def stack_limit(item: str) -> int:
    if re.fullmatch(
        f"minecraft:(.*_bed|cake|.*shulker_box|.+_bucket|decorated_pot|{_TOOLS})", item
    ):
        return 1
    sixteen = "minecraft:((.*_)?sign|.*_banner|bucket|snowball|egg|ender_pearl)"
    return 16 if re.fullmatch(sixteen, item) else 64


@cache
def fuel_value(item: str) -> int:
    burning = (fuel for names, fuel in _FUEL.items() if re.fullmatch(f"minecraft:({names})", item))
    return next(burning, 0)


def is_unbreakable(block: Block) -> bool:
    return bool(_UNBREAKABLE.fullmatch(short_name(block)))


def rolled_drop(block: Block, dice: random.Random) -> tuple[str, int]:
    for names, item, chance in _RARE_DROPS:
        if (found := re.fullmatch(names, short_name(block))) and dice.random() < chance:
            return f"minecraft:{found.expand(item)}", 1
    return drop_of(block)


@cache
def drop_of(block: Block) -> tuple[str, int]:
    """An item and a count, which may be 0. Of two halves, only one drops."""
    if block.get("half") == "upper" or block.get("part") == "foot":
        return "", 0
    for names, (item, count) in _DROPS.items():
        if re.fullmatch(f"minecraft:({names})", block.name):
            return f"minecraft:{item}", count
    if block.get("type") == "double":
        return item_of(block), 2
    counts = (int(n) for key, n in block.properties if key in COUNTED and n.isdecimal())
    return item_of(block), next(counts, 1)
