"""What a block is to its neighbours: whether it can be clicked, and what it can hold."""

from enum import IntEnum
from typing import NamedTuple

from turtlegp.game.facts import ALL_FACES, Shape, shape_of
from turtlegp.game.families import CUBE, VANILLA, Names, Need, Rule, family_of, remembered
from turtlegp.game.geometry import FACE_NAMES, HEADING_NAMES, OPPOSITE_FACE
from turtlegp.structures.block import Block
from turtlegp.structures.catalogue import vanilla_blocks

UP, DOWN = FACE_NAMES.index("up"), FACE_NAMES.index("down")
_TOP, _BOTTOM = 1 << UP, 1 << DOWN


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


GRASSES = ("grass", "fern")  # how the names of plants end that a turtle may trample anywhere
DIRT = Block("minecraft:dirt")
TURTLE_BLOCK = Block("computercraft:turtle_normal")
# Its shape is inset on every side, so no face is sturdy.
TURTLE = Surface(Body.FIRM, solid=True)

_LIQUIDS = Names("water lava bubble_column")
_REPLACEABLE = Names(
    "grass short_grass tall_grass fern large_fern dead_bush bush *_dry_grass leaf_litter vine "
    "glow_lichen resin_clump seagrass tall_seagrass fire soul_fire snow light crimson_roots "
    "warped_roots nether_sprouts hanging_roots"
)
# Where the game's tests do not go by the boxes that things collide with.
_ALWAYS_SOLID = Names(
    "*sign *_banner *_pressure_plate *_fence_gate *lantern *chain *lightning_rod cobweb *cake "
    "bamboo* conduit turtle_egg dead_*coral* amethyst_cluster *_amethyst_bud pointed_dripstone "
    "sulfur_spike bell sculk_vein"
)
_NEVER_SOLID = Names("ladder snow end_rod chorus_* *azalea big_dripleaf scaffolding")
_SUPPORTS = tuple(
    (Names(patterns), faces)
    for patterns, faces in (
        ("*_leaves", (0, 0)),
        ("soul_sand mud", (ALL_FACES, ALL_FACES)),
        ("*_hanging_sign", (0, _BOTTOM)),
    )
)
# The game's block whose shape a mod's block has, or one that the table lacks.
_MODELS = {
    **dict.fromkeys(("_stairs", "_slab", "_trapdoor", "_door", "_fence_gate"), "oak"),
    **dict.fromkeys(("_fence", "_leaves", "_pressure_plate", "_wall_hanging_sign", "_sign"), "oak"),
    **dict.fromkeys(("_bed", "_carpet"), "red"),
    **{"_wall": "brick", "_pane": "glass", "_bars": "iron"},
}
_MODELS_BY_RULE = {
    Rule.STAIRS: "oak_stairs",
    Rule.SLAB: "oak_slab",
    Rule.TRAPDOOR: "oak_trapdoor",
    Rule.DOOR: "oak_door",
    Rule.LANTERN: "lantern",
}
_OLD_NAMES = {"grass_path": "dirt_path", "sign": "oak_sign", "wall_sign": "oak_wall_sign"}
_MORE_THAN_PLACED = Names(
    "water lava *fire lily_pad frogspawn powder_snow potted_* *_cauldron turtle_egg note_block "
    "daylight_detector *_coral_block"
)
_CHESTS = Names("chest trapped_chest *copper_chest")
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
        "hopper": "hopper",
        "cactus": "cactus",
        "sugar_cane": "sugar_cane",
        "kelp": "kelp kelp_plant",
        "magma": "magma_block",
        "lava": "lava",
        "rail": "rail *_rail",
        "sheds_snow": "ice packed_ice barrier",
    }.items()
}
# Whole words of an id, its mod's name among them.
_PRECIOUS = (
    "chest barrel shulker furnace smoker hopper dispenser dropper brewing lectern jukebox shelf "
    "chiseled_bookshelf decorated_pot crafter beehive spawner vault beacon sign banner "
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
    surface = _surface(block)
    tags = {tag for tag, names in _TAGS.items() if block.name in names} | _state_tags(block)
    return surface._replace(tags=surface.tags | tags)


def is_plain(block: Block) -> bool:
    """Whether one placement from any pose gives this block, whatever its neighbours."""
    takes_more = block.name in _MORE_THAN_PLACED or block.get("waterlogged") == "true"
    return family_of(block) == CUBE and not takes_more


@remembered
def shape(block: Block) -> Shape:
    return shape_of(_model(block), block)


@remembered
def can_waterlog(block: Block) -> bool:
    known = vanilla_blocks().get(VANILLA + _model(block))
    has_property = block.get("waterlogged") or (known and "waterlogged" in known.properties)
    return bool(has_property) and block.get("type") != "double"


def is_chest(block: Block) -> bool:
    """Whether it is a chest that can be half of a double one."""
    return block.name in _CHESTS


def is_liquid(block: Block) -> bool:
    return neighbour_class(block).body is Body.LIQUID


def is_replaceable(block: Block) -> bool:
    """Whether a turtle can move or place into it: air, liquids, grass."""
    return neighbour_class(block).body <= Body.REPLACEABLE


def is_trampled(block: Block) -> bool:
    """Whether a turtle in the cell above turns it to dirt, as it does paths and farmland."""
    return family_of(block).rule is Rule.PATH


@remembered
def faces_kept_clear(block: Block) -> tuple[int, ...]:
    """The sides on which a turtle must not be, as it would spoil the block or be robbed by it."""
    if block.name == "minecraft:cactus":
        return tuple(range(UP))
    return (UP,) if is_trampled(block) or block.name == "minecraft:hopper" else ()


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


def _model(block: Block) -> str:
    """The name, without a namespace, of the game's block that has this one's shape."""
    if block.name in vanilla_blocks():
        name = block.name.removeprefix(VANILLA)
        return _OLD_NAMES.get(name, name)
    family = family_of(block)
    by_name = (kind + end for end, kind in _MODELS.items() if block.name.endswith(end))
    usual = "stone" if family.need in (Need.NOTHING, Need.FALLS) else "torch"
    return next(by_name, _MODELS_BY_RULE.get(family.rule, usual))


def _surface(block: Block) -> Surface:
    if block.is_air:
        return Surface(Body.AIR)
    if block.name.startswith("computercraft:turtle_"):
        return TURTLE
    if block.name in _LIQUIDS:
        return Surface(Body.LIQUID)
    if block.name in _REPLACEABLE and block.get("layers", "1") == "1":
        return Surface(Body.REPLACEABLE)
    name, form = VANILLA + _model(block), shape(block)
    sturdy, centre = next((s for names, s in _SUPPORTS if name in names), form[:2])
    if block.get("layers") == "8":
        sturdy = centre = ALL_FACES
    is_gate, is_leaves = name.endswith("_fence_gate"), name.endswith("_leaves")
    has_rim = form.has_rim and not sturdy & _TOP and not is_leaves
    tags = {"cube": form.is_cube, "gate": is_gate, "leaves": is_leaves, "rim": has_rim}
    is_firm = (form.is_bulky and name not in _NEVER_SOLID) or is_gate
    return Surface(
        Body.FIRM if is_firm else Body.SLIGHT,
        sturdy,
        centre & _TOP if is_gate else centre,
        is_firm or name in _ALWAYS_SOLID,
        frozenset(tag for tag, applies in tags.items() if applies),
    )


def _state_tags(block: Block) -> set[str]:
    rule = family_of(block).rule
    if rule is Rule.SLAB and block.get("type") != "double":
        return {block.name}  # a slab of the same kind joins it, so cannot click it
    if rule is Rule.DOOR:
        return {f"{block.name}_{block.get('half', 'lower')}"}
    if is_chest(block):
        return {f"{block.name}_{block.get('type', 'single')}_{block.get('facing', 'north')}"}
    if rule is Rule.SCAFFOLDING:
        return {f"scaffolding_{block.get('distance', '0')}"}
    if rule is Rule.DRIPSTONE:
        return {f"dripstone_{block.get('vertical_direction', 'up')}"}
    if block.name == "minecraft:vine":
        return {f"vine_{side}" for side in HEADING_NAMES if block.get(side) == "true"}
    if block.name in ("minecraft:end_rod", "minecraft:ladder"):
        return {f"{block.name}_{block.get('facing')}"}
    return set()
