"""Which placement rule and which support each block has, as data."""

import fnmatch
import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from turtlegp.structures.block import Block

VANILLA = "minecraft:"
# Enough for every state of a large palette, yet bounded in a bridge that runs for months.
remembered = lru_cache(maxsize=1 << 16)


class Names:
    """Vanilla block ids, written without their namespace, with * and ? as wildcards."""

    def __init__(self, patterns: str) -> None:
        pattern = re.compile("|".join(map(fnmatch.translate, patterns.split())))
        self._match = remembered(
            lambda name: name.startswith(VANILLA) and bool(pattern.match(name, len(VANILLA)))
        )

    def __contains__(self, name: str) -> bool:
        return self._match(name)


class Rule(Enum):
    """How a click decides the state. The player is the fake one that a turtle clicks with."""

    FIXED = auto()
    PATH = auto()  # turns to dirt under any solid block, a turtle included
    STAIRS = auto()
    SLAB = auto()
    PILLAR = auto()
    TRAPDOOR = auto()
    DOOR = auto()
    BED = auto()
    TALL_PLANT = auto()
    FACES_PLAYER = auto()
    FACES_AWAY = auto()
    FACES_RIGHT = auto()
    POINTS_AT_PLAYER = auto()  # the POINTS rules also give up and down
    POINTS_AWAY = auto()
    POINTS_OUT = auto()  # of the clicked face
    HOPPER = auto()
    TORCH = auto()  # stands, or becomes another block on a wall
    SIGN = auto()  # the same, and turns when it stands
    SKULL = auto()
    HANGING_SIGN = auto()
    LADDER = auto()
    COCOA = auto()
    SWITCH = auto()
    LANTERN = auto()
    BELL = auto()
    VINE = auto()
    DRIPSTONE = auto()
    RAIL = auto()
    CRAFTER = auto()
    SCAFFOLDING = auto()


class Need(Enum):
    """What the neighbour that holds a block must offer."""

    NOTHING = auto()
    STURDY = auto()  # a whole face
    CENTRE = auto()  # the middle of a face, as a fence has
    RIM = auto()  # the edge of a face, as a hopper has
    CENTRE_OR_RIM = auto()
    FULL = auto()  # a whole face, or leaves
    SOLID = auto()  # most blocks of any shape, the turtle too
    ANYTHING = auto()  # but air
    SOIL = auto()  # only the blocks named in `rests_on`
    FALLS = auto()  # can be placed on nothing, and then falls
    BACKING = auto()  # needs a block while it is placed, and nothing afterwards
    BRACKET = auto()  # the same, and the block is sturdy and to its left or right


class Family(NamedTuple):
    rule: Rule = Rule.FIXED
    need: Need = Need.NOTHING
    rests_on: frozenset[str] = frozenset()  # tags of neighbours that hold it whatever their shape
    on_wall: bool = False  # the wall form of an item that also has a standing form


CUBE = Family()


def _plant(soils: str, rule: Rule = Rule.FIXED) -> Family:
    return Family(rule, Need.SOIL, frozenset(soils.split()))


def _holding_on(tag: str, rule: Rule = Rule.FIXED, need: Need = Need.STURDY) -> Family:
    return Family(rule, need, frozenset({tag}))


# The first match decides.
_VANILLA_FAMILIES = tuple(
    (Names(patterns), family)
    for patterns, family in (
        ("potted_* piston_head moving_piston sea_lantern", CUBE),
        ("dirt_path grass_path farmland", Family(Rule.PATH)),
        ("*_stairs", Family(Rule.STAIRS)),
        ("*_slab", Family(Rule.SLAB)),
        (
            "*_log *_wood *_hyphae *crimson_stem *warped_stem *_pillar *_froglight *bamboo_block "
            "hay_block bone_block basalt polished_basalt deepslate infested_deepslate chain "
            "*_chain muddy_mangrove_roots creaking_heart",
            Family(Rule.PILLAR),
        ),
        ("*_trapdoor", Family(Rule.TRAPDOOR)),
        ("*_door", Family(Rule.DOOR, Need.STURDY)),
        ("*_bed", Family(Rule.BED)),
        (
            "furnace blast_furnace smoker chest *_chest loom stonecutter lectern carved_pumpkin "
            "jack_o_lantern *_glazed_terracotta beehive bee_nest chiseled_bookshelf vault "
            "end_portal_frame *_shelf *copper_golem_statue dried_ghast",
            Family(Rule.FACES_PLAYER),
        ),
        ("repeater comparator", Family(Rule.FACES_PLAYER, Need.RIM)),
        (
            "*_fence_gate *campfire decorated_pot calibrated_sculk_sensor",
            Family(Rule.FACES_AWAY),
        ),
        ("*anvil", Family(Rule.FACES_RIGHT, Need.FALLS)),
        ("piston sticky_piston dispenser dropper barrel", Family(Rule.POINTS_AT_PLAYER)),
        ("observer", Family(Rule.POINTS_AWAY)),
        ("end_rod *lightning_rod *shulker_box", Family(Rule.POINTS_OUT)),
        ("amethyst_cluster *_amethyst_bud", Family(Rule.POINTS_OUT, Need.STURDY)),
        ("hopper", Family(Rule.HOPPER)),
        ("*wall_torch *_coral_wall_fan", Family(Rule.TORCH, Need.STURDY, on_wall=True)),
        ("torch *_torch", Family(Rule.TORCH, Need.CENTRE)),
        ("*_coral_fan", Family(Rule.TORCH, Need.STURDY)),
        ("*_wall_hanging_sign", Family(Rule.HANGING_SIGN, Need.BRACKET, on_wall=True)),
        ("*_hanging_sign", Family(Rule.HANGING_SIGN, Need.CENTRE)),
        ("*wall_sign *_wall_banner", Family(Rule.SIGN, Need.SOLID, on_wall=True)),
        ("sign *_sign *_banner", Family(Rule.SIGN, Need.SOLID)),
        ("*_wall_skull *_wall_head", Family(Rule.SKULL, Need.BACKING, on_wall=True)),
        ("*_skull *_head", Family(Rule.SKULL)),
        ("ladder tripwire_hook", Family(Rule.LADDER, Need.STURDY)),
        ("cocoa", _plant("jungle_log", Rule.COCOA)),
        ("*_button lever", Family(Rule.SWITCH, Need.STURDY)),
        ("grindstone", Family(Rule.SWITCH)),
        ("lantern *_lantern", Family(Rule.LANTERN, Need.CENTRE)),
        ("bell", Family(Rule.BELL, Need.STURDY)),
        ("vine glow_lichen sculk_vein resin_clump", Family(Rule.VINE, Need.FULL)),
        ("pointed_dripstone sulfur_spike", Family(Rule.DRIPSTONE, Need.STURDY)),
        ("*_carpet", Family(need=Need.ANYTHING)),
        ("*_pressure_plate", Family(need=Need.CENTRE_OR_RIM)),
        ("rail *_rail", Family(Rule.RAIL, Need.RIM)),
        ("redstone_wire", _holding_on("hopper")),
        ("cake *candle_cake", Family(need=Need.SOLID)),
        ("candle *_candle sea_pickle spore_blossom", Family(need=Need.CENTRE)),
        ("*_coral hanging_roots", Family(need=Need.STURDY)),
        ("leaf_litter", Family(Rule.FACES_PLAYER, Need.STURDY)),
        ("snow", Family(need=Need.FULL)),
        ("scaffolding", Family(Rule.SCAFFOLDING, Need.STURDY)),
        ("crafter", Family(Rule.CRAFTER)),
        ("kelp kelp_plant", _holding_on("kelp")),
        ("seagrass", Family(need=Need.STURDY)),
        ("sugar_cane", _plant("dirt sand sugar_cane")),
        ("cactus", _plant("sand cactus")),
        ("cactus_flower", _holding_on("cactus", need=Need.CENTRE)),
        ("weeping_vines*", _holding_on("weeping_vines")),
        ("twisting_vines*", _holding_on("twisting_vines")),
        ("cave_vines*", _holding_on("cave_vines")),
        ("pale_hanging_moss", _holding_on("pale_hanging_moss", need=Need.FULL)),
        (
            "sand red_sand gravel suspicious_* *_concrete_powder dragon_egg",
            Family(need=Need.FALLS),
        ),
        (
            "tall_grass large_fern sunflower lilac rose_bush peony pitcher_plant",
            _plant("dirt farmland", Rule.TALL_PLANT),
        ),
        ("small_dripleaf", _plant("clay moss", Rule.TALL_PLANT)),
        ("big_dripleaf*", _plant("dirt farmland clay big_dripleaf", Rule.FACES_PLAYER)),
        ("pink_petals wildflowers", _plant("dirt farmland", Rule.FACES_PLAYER)),
        ("bamboo bamboo_sapling", _plant("dirt sand gravel bamboo")),
        ("azalea flowering_azalea mangrove_propagule", _plant("dirt farmland clay")),
        ("wither_rose", _plant("dirt farmland netherrack soul_sand soul_soil")),
        (
            "*_sapling grass short_grass fern bush firefly_bush *dandelion poppy blue_orchid "
            "allium azure_bluet *_tulip oxeye_daisy cornflower lily_of_the_valley torchflower "
            "*_eyeblossom sweet_berry_bush",
            _plant("dirt farmland"),
        ),
        ("dead_bush *_dry_grass", _plant("dirt sand terracotta")),
        (
            "wheat carrots potatoes beetroots *melon_stem *pumpkin_stem *_crop",
            _plant("farmland"),
        ),
        ("nether_wart", _plant("soul_sand")),
        # On other blocks a mushroom needs darkness, which nothing here can promise.
        ("brown_mushroom red_mushroom", _plant("mycelium nylium")),
        (
            "*_fungus crimson_roots warped_roots nether_sprouts",
            _plant("dirt farmland nylium soul_soil"),
        ),
    )
)

# Mods name their variants as the game does. Other endings, such as _head, promise too little.
_COMMON_ENDINGS = Names(
    "*_stairs *_slab *_log *_wood *_trapdoor *_door *_bed *_fence_gate *_button *_carpet "
    "*_pressure_plate *_sign *_torch *_sapling *_fence *_wall *_pane *_bars *_leaves"
)

# The first whose properties are all present decides.
_FAMILIES_BY_PROPERTIES = (
    ({"facing", "half", "hinge"}, Family(Rule.DOOR, Need.STURDY)),
    ({"facing", "half", "open"}, Family(Rule.TRAPDOOR)),
    ({"facing", "half", "shape"}, Family(Rule.STAIRS)),
    ({"facing", "in_wall"}, Family(Rule.FACES_AWAY)),
    ({"facing", "face"}, Family(Rule.SWITCH, Need.STURDY)),
    ({"facing"}, Family(Rule.FACES_PLAYER)),
    ({"axis"}, Family(Rule.PILLAR)),
    ({"hanging"}, Family(Rule.LANTERN, Need.CENTRE)),
)


def vanilla_name(name: str) -> str:
    """The id to look up in the tables: a mod's oak_stairs counts as the game's."""
    renamed = VANILLA + name.partition(":")[2]
    return renamed if renamed in _COMMON_ENDINGS else name


@remembered
def family_of(block: Block) -> Family:
    """By name; a block that the tables lack goes by its properties, else it is a cube."""
    if family := _family_by_name(block.name):
        return family
    if block.get("type") in ("top", "bottom", "double"):
        return Family(Rule.SLAB)
    keys = {key for key, _ in block.properties}
    return next((family for needed, family in _FAMILIES_BY_PROPERTIES if needed <= keys), CUBE)


@remembered
def _family_by_name(name: str) -> Family | None:
    name = vanilla_name(name)
    return next((family for names, family in _VANILLA_FAMILIES if name in names), None)
