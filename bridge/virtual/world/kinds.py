"""What kind of block a name is: how it is placed, what holds it, its shape and its default state.

Vanilla blocks are known by name (Minecraft 1.20.1, and the additions of 1.21). Any other block is
known by its properties and the end of its name, and is a plain cube without them.
"""

import re
from dataclasses import dataclass
from functools import cache

from turtlegp.structures.block import Block


@dataclass(frozen=True, slots=True)
class Kind:
    state: str = ""  # default properties; a bare name stands for name=false
    placing: str = "plain"  # a rule in placing.py
    support: str = ""  # a rule in support.py, if it needs holding
    shape: str = "cube"  # a name in shapes.py
    follows: str = ""  # a rule in neighbours.py, if its state follows the blocks around it

    def default_block(self, name: str) -> Block:
        pairs = (word.partition("=") for word in self.state.split())
        return Block.of(name, **{key: value or "false" for key, _, value in pairs})


_FACING = "facing=north"
_WET = "waterlogged"
_SIDES = "east north south west"
_NO_SIDES = "east=none north=none south=none west=none"
_CORAL = "(tube|brain|bubble|fire|horn)_coral"
FLOWERS = (
    "dandelion|poppy|blue_orchid|allium|azure_bluet|.*_tulip|oxeye_daisy|cornflower"
    "|lily_of_the_valley|torchflower|.*_eyeblossom"
)

CUBE = Kind()
_STAIRS = Kind(f"{_FACING} half=bottom shape=straight {_WET}", "stairs", "", "stairs", "stairs")
_SLAB = Kind(f"type=bottom {_WET}", "slab", shape="slab")
_PILLAR = Kind("axis=y", "pillar")
_DOOR = Kind(f"{_FACING} half=lower hinge=left open powered", "door", "door", "door")
_TRAPDOOR = Kind(f"{_FACING} half=bottom open powered {_WET}", "trapdoor", shape="trapdoor")
_GATE = Kind(f"{_FACING} in_wall open powered", "away", shape="gate", follows="gate")
_BUTTON = Kind(f"face=wall {_FACING} powered", "attached", "attached", "none")
_BED = Kind(f"{_FACING} occupied part=foot", "bed", "bed", "raised")
_LANTERN = Kind(f"hanging {_WET}", "lantern", "lantern", "lump")
_CROP = Kind("age=0", "plain", "crop", "none")
_TALL_PLANT = Kind("half=lower", "tall", "tall", "none")
_FENCE = Kind(f"{_SIDES} {_WET}", shape="post", follows="fence")
_WALL = Kind(f"{_NO_SIDES} up=true {_WET}", shape="post", follows="wall")

# The first pattern that matches the whole name decides.
_VANILLA = {
    "air|cave_air|void_air|(soul_)?fire|(nether|end)_portal|end_gateway": Kind(shape="none"),
    "water|lava": Kind("level=0", shape="none"),
    "light": Kind(f"level=15 {_WET}", shape="none"),
    "bubble_column": Kind("drag=true", shape="none"),
    "potted_.*|flower_pot": Kind(shape="knob"),
    ".*_stairs": _STAIRS,
    ".*_slab": _SLAB,
    ".*_trapdoor": _TRAPDOOR,
    ".*_door": _DOOR,
    ".*_fence_gate": _GATE,
    ".*_fence": _FENCE,
    ".*_wall": _WALL,
    ".*_pane|.*_bars": Kind(f"{_SIDES} {_WET}", shape="post", follows="pane"),
    ".*_bed": _BED,
    ".*_log|.*_wood|.*_hyphae|.*(crimson|warped)_stem|.*bamboo_block|(polished_)?basalt"
    "|bone_block|hay_block|(infested_)?deepslate|muddy_mangrove_roots|.*_froglight|.*_pillar"
    "|creaking_heart": _PILLAR,
    "(.*_)?chain": Kind(f"axis=y {_WET}", "pillar", shape="rod"),
    ".*_leaves": Kind(f"distance=7 persistent=true {_WET}", shape="leaves", follows="leaves"),
    # Things that hang on a face.
    "redstone_wall_torch": Kind(f"{_FACING} lit=true", "wall", "sturdy_behind", "none"),
    "redstone_torch": Kind("lit=true", "plain", "centre_below", "none"),
    ".*wall_torch": Kind(_FACING, "wall", "sturdy_behind", "none"),
    ".*torch": Kind("", "plain", "centre_below", "none"),
    "ladder": Kind(f"{_FACING} {_WET}", "ladder", "sturdy_behind", "ladder"),
    "tripwire_hook": Kind(f"attached {_FACING} powered", "wall", "sturdy_behind", "none"),
    "cocoa": Kind(f"age=0 {_FACING}", "cocoa", "cocoa", "knob"),
    ".*_button|lever": _BUTTON,
    "grindstone": Kind(f"face=wall {_FACING}", "attached", shape="grindstone"),
    "(soul_|.*copper_)?lantern": _LANTERN,
    "bell": Kind(f"attachment=floor {_FACING} powered", "bell", "bell", "lump", "bell"),
    ".*_wall_hanging_sign": Kind(f"{_FACING} {_WET}", "bracket", shape="post"),
    ".*_hanging_sign": Kind(f"attached rotation=0 {_WET}", "hanging_sign", "centre_above", "board"),
    "(.*_)?wall_sign": Kind(f"{_FACING} {_WET}", "wall", "solid_behind", "sign"),
    "(.*_)?sign": Kind(f"rotation=0 {_WET}", "sign", "solid_below", "sign"),
    ".*_wall_banner": Kind(_FACING, "wall", "solid_behind", "sign"),
    ".*_banner": Kind("rotation=0", "sign", "solid_below", "sign"),
    "piston_head|moving_piston": Kind(_FACING, shape="raised"),
    ".*_wall_(skull|head)": Kind(_FACING, "wall_skull", shape="knob"),
    ".*_(skull|head)": Kind("rotation=0", "skull", shape="knob"),
    ".*amethyst_(bud|cluster)": Kind(f"facing=up {_WET}", "clicked", "sturdy_behind", "raised"),
    "vine": Kind(f"{_SIDES} up", "faces", "faces", "none", "faces"),
    "glow_lichen|sculk_vein|resin_clump": Kind(
        f"{_SIDES} up down {_WET}", "faces", "faces", "none", "faces"
    ),
    "pointed_dripstone|sulfur_spike": Kind(
        f"thickness=tip vertical_direction=up {_WET}", "dripstone", "dripstone", "raised", "spike"
    ),
    "spore_blossom": Kind("", "plain", "centre_above", "none"),
    "hanging_roots": Kind(_WET, "plain", "sturdy_above", "none"),
    f"dead_{_CORAL}_wall_fan": Kind(f"{_FACING} {_WET}", "wall", "sturdy_behind", "sign"),
    f"dead_{_CORAL}(_fan)?": Kind(_WET, "plain", "sturdy_below", "sign"),
    f"{_CORAL}_wall_fan": Kind(f"{_FACING} {_WET}", "wall", "sturdy_behind", "none"),
    f"{_CORAL}(_fan)?": Kind(_WET, "plain", "sturdy_below", "none"),
    # Things that lie on a floor.
    ".*_carpet": Kind("", "plain", "anything_below", "mat"),
    "snow": Kind("layers=1", "pile", "snow", "snow"),
    ".*weighted_pressure_plate": Kind("power=0", "plain", "plate", "sign"),
    ".*_pressure_plate": Kind("powered", "plain", "plate", "sign"),
    "rail": Kind(f"shape=north_south {_WET}", "rail", "rail", "none"),
    ".*_rail": Kind(f"powered shape=north_south {_WET}", "rail", "rail", "none"),
    "redstone_wire": Kind(f"{_NO_SIDES} power=0", "plain", "wire", "none", "wire"),
    "tripwire": Kind(f"attached disarmed powered {_SIDES}", shape="none"),
    "repeater": Kind(f"delay=1 {_FACING} locked powered", "toward", "rim_below", "mat"),
    "comparator": Kind(f"{_FACING} mode=compare powered", "toward", "rim_below", "mat"),
    "cake": Kind("bites=0", "plain", "solid_below", "lump"),
    ".*candle_cake": Kind("lit", "plain", "solid_below", "lump"),
    ".*candle": Kind(f"candles=1 lit {_WET}", "pile", "candle", "knob"),
    "sea_pickle": Kind(f"pickles=1 {_WET}", "pile", "pickle", "knob"),
    "turtle_egg": Kind("eggs=1 hatch=0", "pile", shape="lump"),
    "scaffolding": Kind(f"bottom distance=7 {_WET}", "plain", "scaffolding", "table", "scaffold"),
    # Plants.
    "sunflower|lilac|rose_bush|peony|tall_grass|large_fern|pitcher_plant": _TALL_PLANT,
    "small_dripleaf": Kind(f"{_FACING} half=lower {_WET}", "tall", "tall", "none"),
    "big_dripleaf": Kind(f"{_FACING} tilt=none {_WET}", "dripleaf", "dripleaf", "knob", "stalk"),
    "big_dripleaf_stem": Kind(f"{_FACING} {_WET}", "plain", "dripleaf", "none"),
    "bamboo_sapling": Kind("", "plain", "soil", "sign", "stalk"),
    "bamboo": Kind("age=0 leaves=none stage=0", "bamboo", "soil", "raised"),
    ".*_sapling": Kind("stage=0", "plain", "soil", "none"),
    "mangrove_propagule": Kind(f"age=4 hanging stage=0 {_WET}", "plain", "soil", "none"),
    "(flowering_)?azalea": Kind("", "plain", "soil", "bush"),
    "pink_petals|wildflowers": Kind(f"{_FACING} flower_amount=1", "pile", "soil", "none"),
    f"{FLOWERS}|(short_)?grass|fern|(firefly_|dead_)?bush|wither_rose|nether_sprouts"
    "|(crimson|warped)_(roots|fungus)": Kind("", "plain", "soil", "none"),
    "pitcher_crop": Kind("age=0 half=lower", "plain", "crop", "none"),
    "wheat|carrots|potatoes|beetroots|(melon|pumpkin)_stem|torchflower_crop": _CROP,
    "nether_wart|sweet_berry_bush": Kind("age=0", "plain", "soil", "none"),
    "attached_.*_stem": Kind(_FACING, "plain", "crop", "none"),
    "(short|tall)_dry_grass": Kind("", "plain", "soil", "none"),
    "leaf_litter": Kind(f"{_FACING} segment_amount=1", "pile", "sturdy_below", "none"),
    "cactus_flower": Kind("", "plain", "anything_below", "none"),
    "pale_hanging_moss": Kind("tip=true", "plain", "anything_above", "none"),
    "(brown|red)_mushroom": Kind("", "plain", "mushroom", "none"),
    "cactus": Kind("age=0", "plain", "cactus", "lump"),
    "sugar_cane": Kind("age=0", "plain", "cane", "none"),
    "lily_pad|frogspawn": Kind("", "floating", "afloat", "knob"),
    "seagrass": Kind("", "submerged", "sturdy_below", "none"),
    "tall_seagrass": Kind("half=lower", "submerged", "tall", "none"),
    "kelp": Kind("age=0", "submerged", "stalk", "none", "stalk"),
    "(weeping|twisting)_vines": Kind("age=0", "plain", "stalk", "none", "stalk"),
    "cave_vines": Kind("age=0 berries", "plain", "stalk", "none", "stalk"),
    "cave_vines_plant": Kind("berries", "plain", "stalk", "none", "stalk"),
    "(kelp|.*_vines)_plant": Kind("", "plain", "stalk", "none", "stalk"),
    "chorus_plant": Kind(f"{_SIDES} up down", "plain", "chorus", "knob", "chorus"),
    "chorus_flower": Kind("age=0", "plain", "chorus", "bare"),
    ".*_mushroom_block|mushroom_stem": Kind(
        "down=true east=true north=true south=true up=true west=true", follows="mushroom"
    ),
    # Blocks that face somewhere.
    "(blast_)?furnace|smoker": Kind(f"{_FACING} lit", "toward"),
    "carved_pumpkin|jack_o_lantern|loom|.*_glazed_terracotta|vault": Kind(_FACING, "toward"),
    "bee_nest|beehive": Kind(f"{_FACING} honey_level=0", "toward"),
    "chiseled_bookshelf": Kind(
        f"{_FACING} " + " ".join(f"slot_{slot}_occupied" for slot in range(6)), "toward"
    ),
    "ender_chest": Kind(f"{_FACING} {_WET}", "toward", shape="lump"),
    "(.*_)?chest": Kind(f"{_FACING} type=single {_WET}", "chest", shape="lump", follows="chest"),
    "stonecutter": Kind(_FACING, "toward", shape="base"),
    "lectern": Kind(f"{_FACING} has_book powered", "toward", shape="base"),
    "end_portal_frame": Kind(f"eye {_FACING}", "toward", shape="base"),
    ".*campfire": Kind(f"{_FACING} lit=true signal_fire {_WET}", "away", "", "base", "campfire"),
    "decorated_pot": Kind(f"cracked {_FACING} {_WET}", "away", shape="post"),
    "calibrated_sculk_sensor": Kind(
        f"{_FACING} power=0 sculk_sensor_phase=inactive {_WET}", "away", shape="base"
    ),
    ".*anvil": Kind(_FACING, "anvil", "gravity", "post"),
    "dispenser|dropper": Kind(f"{_FACING} triggered", "at_player"),
    "(sticky_)?piston": Kind(f"extended {_FACING}", "at_player"),
    "barrel": Kind(f"{_FACING} open", "at_player"),
    "observer": Kind("facing=south powered", "with_player"),
    "crafter": Kind("crafting orientation=north_up triggered", "crafter"),
    ".*command_block|structure_block|jigsaw": Kind(placing="operators_only"),
    ".*shulker_box": Kind("facing=up", "clicked"),
    ".*lightning_rod": Kind(f"facing=up powered {_WET}", "clicked", shape="rod"),
    "end_rod": Kind("facing=up", "end_rod", shape="rod"),
    "hopper": Kind("enabled=true facing=down", "hopper", shape="hopper"),
    # Everything else that is not a plain cube.
    ".*_concrete_powder": Kind(support="gravity", follows="powder"),
    "(red_)?sand|gravel": Kind(support="gravity"),
    "suspicious_.*": Kind("dusted=0", support="gravity"),
    "dragon_egg": Kind(support="gravity", shape="post"),
    "grass_block|podzol|mycelium": Kind("snowy", follows="snowy"),
    "dirt_path|grass_path": Kind(shape="base", follows="trodden"),
    "farmland": Kind("moisture=0", shape="base", follows="trodden"),
    "enchanting_table": Kind(shape="base"),
    "daylight_detector": Kind("inverted power=0", shape="base"),
    "sculk_sensor": Kind(f"power=0 sculk_sensor_phase=inactive {_WET}", shape="base"),
    "sculk_shrieker": Kind(f"can_summon shrieking {_WET}", shape="base"),
    ".*cauldron": Kind(shape="cauldron"),
    "composter": Kind("level=0", shape="composter"),
    "brewing_stand": Kind("has_bottle_0 has_bottle_1 has_bottle_2", shape="lump"),
    "honey_block": Kind(shape="lump"),
    "sniffer_egg": Kind("hatch=0", shape="post"),
    "heavy_core": Kind(_WET, shape="knob"),
    "conduit": Kind(_WET, shape="raised"),
    "cobweb": Kind(shape="sign"),
    "powder_snow": Kind(shape="none"),
    "mangrove_roots|.*copper_grate": Kind(_WET),
    ".*copper_bulb": Kind("lit powered"),
    "redstone_lamp|.*redstone_ore": Kind("lit"),
    "note_block": Kind("instrument=harp note=0 powered"),
    "jukebox": Kind("has_record"),
    "tnt": Kind("unstable"),
    "target": Kind("power=0"),
    "respawn_anchor": Kind("charges=0"),
    "sculk_catalyst": Kind("bloom"),
}
_PATTERNS = [(re.compile(f"minecraft:(?:{names})"), kind) for names, kind in _VANILLA.items()]

# A mod's block with one of these endings is built on the vanilla class, if its properties agree.
_MODDED = re.compile(".*_(fence|wall|pane|bars|carpet|pressure_plate|leaves|sapling|torch|sign)")
ON_A_WALL = ("wall_sign", "wall_hanging_sign", "wall_torch")

TURTLE = Block("computercraft:turtle_normal")
MODEM = "computercraft:wired_modem_full"
DRIVE = "computercraft:disk_drive"
_COMPUTERCRAFT = {
    TURTLE.name: Kind(f"{_FACING} {_WET}", "away", shape="raised"),  # inset: no face is sturdy
    "computercraft:turtle_advanced": Kind(f"{_FACING} {_WET}", "away", shape="raised"),
    MODEM: Kind("modem peripheral", follows="modem"),
    DRIVE: Kind(_FACING, "toward"),
}
_SLOTS = {".*chest|.*barrel|.*shulker_box": 27, "minecraft:hopper": 5, DRIVE: 1}
WATER = Block.of("water", level="0")
_LIQUIDS = frozenset(("minecraft:water", "minecraft:lava", "minecraft:bubble_column"))
_REPLACEABLE = _LIQUIDS | {
    f"minecraft:{name}"
    for name in re.split(
        " ",
        "air cave_air void_air structure_void light fire soul_fire grass short_grass fern bush "
        "dead_bush tall_grass large_fern seagrass tall_seagrass vine glow_lichen snow "
        "warped_roots crimson_roots nether_sprouts hanging_roots leaf_litter short_dry_grass "
        "tall_dry_grass",
    )
}


def short_name(block: Block) -> str:
    return block.name.removeprefix("minecraft:")


def is_liquid(block: Block) -> bool:
    return block.name in _LIQUIDS


def is_replaceable(block: Block) -> bool:
    """Whether a turtle moves into it, a falling block passes it, and most blocks displace it."""
    return block.name in _REPLACEABLE


@cache
def holds_water(block: Block) -> bool:
    return block.get("waterlogged") == "true" or short_name(block) in (
        "water",
        "bubble_column",
        "seagrass",
        "tall_seagrass",
        "kelp",
        "kelp_plant",
    )


def is_source(block: Block) -> bool:
    return holds_water(block) and (not is_liquid(block) or block.get("level", "0") == "0")


@cache
def can_be_waterlogged(block: Block) -> bool:
    known = known_kind(block.name)
    has_switch = _WET in known.state if known else bool(block.get(_WET))
    return has_switch and block.get("type") != "double"


def waterlogged(block: Block) -> Block:
    doused = {"lit": "false"} if block.name.endswith(("campfire", "candle")) else {}
    return block.with_properties(waterlogged="true", **doused)


def renamed(block: Block, name: str) -> Block:
    """Another vanilla block, with those of this one's properties that it has."""
    fresh = (known_kind(f"minecraft:{name}") or CUBE).default_block(name)
    return fresh.with_properties(**{k: v for k, v in block.properties if fresh.get(k)})


def is_turtle(block: Block) -> bool:
    return block.name.startswith("computercraft:turtle_")


@cache
def slot_count(block: Block) -> int:
    """Of a container; of one half if it is double."""
    sizes = (size for names, size in _SLOTS.items() if re.fullmatch(names, block.name))
    return 0 if short_name(block) == "ender_chest" else next(sizes, 0)


@cache
def known_kind(name: str) -> Kind | None:
    """The kind that a name alone tells."""
    if name in _COMPUTERCRAFT:
        return _COMPUTERCRAFT[name]
    if name.endswith(ON_A_WALL):  # a mod's too
        name = f"minecraft:{name.partition(':')[2]}"
    return next((kind for pattern, kind in _PATTERNS if pattern.fullmatch(name)), None)


@cache
def kind_of(block: Block) -> Kind:
    if kind := known_kind(block.name):
        return kind
    state, path = dict(block.properties), block.name.partition(":")[2]
    model = known_kind(f"minecraft:{path}") if _MODDED.fullmatch(path) else None
    keys = dict(model.default_block(path).properties).keys() - {_WET} if model else None
    # The item of a sign on a wall comes with no example of its standing form.
    if model and (keys == state.keys() - {_WET} or (path.endswith("_sign") and not state)):
        return model
    is_crop = state.keys() == {"age"} and not block.name.startswith("minecraft:")
    return _CROP if is_crop else _kind_by_properties(state)


def _kind_by_properties(state: dict[str, str]) -> Kind:
    for keys, kind in (
        ("facing half hinge", _DOOR),
        ("facing half shape", _STAIRS),
        ("facing half open", _TRAPDOOR),
        ("facing in_wall", _GATE),
        ("facing face", _BUTTON),
        ("facing part occupied", _BED),
    ):
        if set(keys.split()) <= state.keys():
            return kind
    if state.get("type") in ("top", "bottom", "double"):
        return _SLAB
    if state.get("axis") in ("x", "y", "z"):
        return _PILLAR
    if state.get("half") in ("lower", "upper") and "facing" not in state:
        return _TALL_PLANT
    if state.get("facing") in ("north", "south", "east", "west", "up", "down"):
        return Kind(_FACING, "toward")
    return CUBE
