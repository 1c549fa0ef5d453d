"""What a block is to its neighbours: whether it can be clicked, and what it can hold."""

from enum import IntEnum
from typing import NamedTuple

from turtlegp.game.families import CUBE, Names, Need, Rule, family_of, remembered, vanilla_name
from turtlegp.game.geometry import FACE_NAMES, HEADING_NAMES, OPPOSITE_FACE
from turtlegp.structures.block import Block

UP, DOWN = FACE_NAMES.index("up"), FACE_NAMES.index("down")
ALL_FACES = 0b111111
_TOP, _BOTTOM = 1 << UP, 1 << DOWN
_ENDS = _TOP | _BOTTOM


class Body(IntEnum):
    AIR = 0
    LIQUID = 1
    REPLACEABLE = 2  # grass and the like, which placing and moving destroy
    SLIGHT = 3  # torches, flowers, carpets
    FIRM = 4


class Surface(NamedTuple):
    """All that any rule asks of a neighbour. `sturdy` and `centre` hold one bit per face."""

    body: Body
    sturdy: int = 0
    centre: int = 0
    solid: bool = False  # the game's loose test, which signs and banners use
    tags: frozenset[str] = frozenset()


DIRT = Block("minecraft:dirt")
FULL_BLOCK = Surface(Body.FIRM, ALL_FACES, ALL_FACES, True)
# Its shape is inset on every side, so no face is sturdy.
TURTLE = Surface(Body.FIRM, solid=True)
_SLIGHT = Surface(Body.SLIGHT)

_LIQUIDS = Names("water lava bubble_column")
_REPLACEABLE = Names(
    "grass short_grass tall_grass fern large_fern dead_bush bush *_dry_grass leaf_litter vine "
    "glow_lichen resin_clump seagrass tall_seagrass fire soul_fire snow light crimson_roots "
    "warped_roots nether_sprouts hanging_roots"
)
_SHAPES = tuple(
    (Names(patterns), surface)
    for patterns, surface in (
        ("*_leaves", Surface(Body.FIRM, solid=True, tags=frozenset({"leaves"}))),
        ("*_fence *_wall *_pane *_bars *anvil", Surface(Body.FIRM, 0, _ENDS, True)),
        ("*_fence_gate", Surface(Body.FIRM, 0, _TOP, True, frozenset({"gate"}))),
        (
            "dirt_path grass_path farmland enchanting_table stonecutter daylight_detector "
            "lectern *campfire end_portal_frame *sculk_sensor sculk_shrieker",
            Surface(Body.FIRM, _BOTTOM, _BOTTOM, True),
        ),
        ("composter", Surface(Body.FIRM, ALL_FACES - _TOP, ALL_FACES - _TOP, True)),
        ("decorated_pot", Surface(Body.FIRM, 0, _ENDS, True)),
        (
            "chest *_chest honey_block brewing_stand cactus dragon_egg sniffer_egg",
            Surface(Body.FIRM, 0, _BOTTOM, True),
        ),
        ("*_bed *cauldron grindstone bell *_shelf", Surface(Body.FIRM, solid=True)),
        ("scaffolding azalea flowering_azalea", Surface(Body.SLIGHT, _TOP, _TOP)),
        ("*_carpet repeater comparator", Surface(Body.SLIGHT, _BOTTOM, _BOTTOM)),
        ("sea_lantern jack_o_lantern", FULL_BLOCK),
        (
            "*sign *_banner *_pressure_plate *lantern cobweb *cake bamboo conduit turtle_egg "
            "*_coral *_coral_*fan amethyst_cluster *_amethyst_bud pointed_dripstone sulfur_spike",
            Surface(Body.SLIGHT, solid=True),
        ),
        (
            "flower_pot potted_* *_skull *_head tripwire lily_pad frogspawn sugar_cane kelp* "
            "chorus_* *_portal powder_snow heavy_core",
            _SLIGHT,
        ),
    )
)
_RODS = Names("chain *_chain end_rod *lightning_rod")
_TAGS = {
    tag: Names(patterns)
    for tag, patterns in {
        "dirt": "dirt grass_block podzol coarse_dirt mycelium rooted_dirt *moss_block mud "
        "muddy_mangrove_roots",
        "farmland": "farmland",
        "sand": "sand red_sand suspicious_sand",
        "gravel": "gravel suspicious_gravel",
        "terracotta": "terracotta *[!d]_terracotta red_terracotta",  # but not glazed
        "clay": "clay",
        "moss": "moss_block",
        "mycelium": "mycelium podzol",
        "nylium": "*_nylium",
        "netherrack": "netherrack",
        "soul_sand": "soul_sand",
        "soul_soil": "soul_soil",
        "jungle_log": "*jungle_log *jungle_wood",
        "bamboo": "bamboo bamboo_sapling",
        "big_dripleaf": "big_dripleaf*",
        "weeping_vines": "weeping_vines*",
        "twisting_vines": "twisting_vines*",
        "cave_vines": "cave_vines*",
        "pale_hanging_moss": "pale_hanging_moss",
        "hanging_sign": "*_hanging_sign",
        "hopper": "hopper",
        "rim": "hopper *cauldron composter",
        "sheds_snow": "ice packed_ice barrier",
    }.items()
}
# Whole words of an id, its mod's name among them.
_PRECIOUS = (
    "chest barrel shulker furnace smoker hopper dispenser dropper brewing lectern jukebox shelf "
    "chiseled_bookshelf decorated_pot crafter beehive bee_nest spawner vault beacon sign banner "
    "player_head player_wall_head campfire suspicious bedrock barrier portal gateway "
    "reinforced_deepslate command_block structure_block jigsaw computercraft computer crate "
    "drawer drawers storagedrawers storage backpack cabinet cupboard locker safe strongbox toolbox "
    "basket sack bin tank silo depot machine generator reactor controller drive terminal "
    "interface battery energy_cell grave gravestone tombstone waystone ae2 refinedstorage"
)
PRECIOUS_WORDS = tuple(_PRECIOUS.split())


@remembered
def is_precious(block: Block) -> bool:
    """Whether it may hold things or text, or is unbreakable. It is never cleared or lifted."""
    words = "_" + block.name.replace(":", "_").replace("/", "_") + "_"
    return any(f"_{word}_" in words for word in PRECIOUS_WORDS)


@remembered
def neighbour_class(block: Block) -> Surface:
    """Equal for blocks that no rule can tell apart. Derived properties play no part."""
    surface = _shape(block)
    tags = {tag for tag, names in _TAGS.items() if block.name in names} | _state_tags(block)
    return surface._replace(tags=surface.tags | tags)


def is_plain(block: Block) -> bool:
    """Whether every pose gives this block, whatever its neighbours."""
    return family_of(block) == CUBE


def is_liquid(block: Block) -> bool:
    return neighbour_class(block).body is Body.LIQUID


def is_replaceable(block: Block) -> bool:
    """Whether a turtle can move or place into it: air, liquids, grass."""
    return neighbour_class(block).body <= Body.REPLACEABLE


def is_trampled(block: Block) -> bool:
    """Whether a turtle in the cell above turns it to dirt, as it does paths and farmland."""
    return family_of(block).rule is Rule.PATH


def smothers(surface: Surface) -> bool:
    """Whether a path beneath this neighbour turns to dirt."""
    return surface.solid and "gate" not in surface.tags


def other_half(block: Block) -> int | None:
    """The face towards the other half of a door, a bed or a tall plant."""
    rule = family_of(block).rule
    if rule in (Rule.DOOR, Rule.TALL_PLANT):
        return DOWN if block.get("half") == "upper" else UP
    if rule is Rule.BED:
        return OPPOSITE_FACE[facing_of(block)] if is_second_half(block) else facing_of(block)
    return None


def is_second_half(block: Block) -> bool:
    """Whether it appears when its other half is placed."""
    rule = family_of(block).rule
    if rule is Rule.BED:
        return block.get("part") == "head"
    return rule in (Rule.DOOR, Rule.TALL_PLANT) and block.get("half") == "upper"


def second_half_of(block: Block) -> Block:
    if family_of(block).rule is Rule.BED:
        return block.with_properties(part="head")
    return block.with_properties(half="upper")


def facing_of(block: Block) -> int:
    facing = block.get("facing")
    return FACE_NAMES.index(facing if facing in FACE_NAMES else "north")


def _shape(block: Block) -> Surface:
    if block.is_air:
        return Surface(Body.AIR)
    if block.name in _LIQUIDS:
        return Surface(Body.LIQUID)
    if block.name in _REPLACEABLE and block.get("layers", "1") == "1":
        return Surface(Body.REPLACEABLE)
    if block.name in _RODS:
        upright = block.get("axis") == "y" or block.get("facing") in ("up", "down")
        return Surface(Body.SLIGHT, 0, _ENDS if upright else 0, "end_rod" not in block.name)
    if block.name == "minecraft:ladder":
        back = 1 << OPPOSITE_FACE[facing_of(block)]
        return Surface(Body.SLIGHT, back, back)
    if block.name == "minecraft:hopper":
        return Surface(Body.FIRM, 0, _BOTTOM if block.get("facing") == "down" else 0, True)
    if (sturdy := _sturdy_by_state(block)) is not None:
        return Surface(Body.FIRM, sturdy, sturdy, True)
    name = vanilla_name(block.name)
    usual = FULL_BLOCK if family_of(block).need in (Need.NOTHING, Need.FALLS) else _SLIGHT
    return next((surface for names, surface in _SHAPES if name in names), usual)


def _sturdy_by_state(block: Block) -> int | None:
    half = _TOP if "top" in (block.get("half"), block.get("type")) else _BOTTOM
    back = 1 << OPPOSITE_FACE[facing_of(block)]
    is_open = block.get("open") == "true"
    match family_of(block).rule:
        case Rule.SLAB:
            return ALL_FACES if block.get("type") == "double" else half
        case Rule.STAIRS:
            return half | 1 << facing_of(block)
        case Rule.TRAPDOOR:
            return back if is_open else half
        case Rule.DOOR:
            return 0 if is_open else back
    return None


def _state_tags(block: Block) -> set[str]:
    rule = family_of(block).rule
    if rule is Rule.SLAB and block.get("type") != "double":
        return {block.name}  # a slab of the same kind joins it, so cannot click it
    if rule is Rule.DRIPSTONE:
        return {f"dripstone_{block.get('vertical_direction', 'up')}"}
    if block.name == "minecraft:vine":
        return {f"vine_{side}" for side in HEADING_NAMES if block.get(side) == "true"}
    if block.name in ("minecraft:end_rod", "minecraft:ladder"):
        return {f"{block.name}_{block.get('facing')}"}
    return set()
