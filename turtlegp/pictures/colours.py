"""The colour of a block: an approximation of the game's look, found from the words of its name."""

import colorsys
import functools
import zlib

from turtlegp.structures.block import Block

Colour = tuple[int, int, int]


def _table(text: str) -> dict[str, Colour]:
    """From entries such as `fern,large_fern=4f8a35`."""
    table: dict[str, Colour] = {}
    for entry in text.split():
        names, _, digits = entry.partition("=")
        red, green, blue = bytes.fromhex(digits)
        table |= dict.fromkeys(names.split(","), (red, green, blue))
    return table


_DYES = _table("""
    white=e9ecec orange=ee7816 magenta=bc44b3 light_blue=3aaed8 yellow=f6c52a lime=70b81c
    pink=ec8dac gray=41464a light_gray=8f8f88 cyan=16898f purple=782aaa blue=363a9c
    brown=72482a green=556d1e red=a02824 black=1a1b20
""")
_DYED = frozenset(
    ("wool", "carpet", "concrete", "stained", "terracotta", "glazed", "shulker", "bed", "banner")
) | {"candle"}
_PLANKS = _table("""
    oak=b08d57 spruce=73552f birch=c8b77d jungle=a27452 acacia=a95b33 dark_oak=452c15
    mangrove=763631 cherry=e2b2ac pale_oak=e3d9d7 bamboo=c3ae52 crimson=662f46 warped=2b6963
""")
_BARK = _table("""
    oak=6d5533 spruce=3f2913 birch=d8d6ce jungle=56441b acacia=686158 dark_oak=3c2e1a
    mangrove=54432a cherry=38222d pale_oak=584e4b crimson=5d1a1f warped=3a3b4e
""")
_LEAVES = _table("""
    oak=4c8f2f spruce=39603d birch=6c9446 jungle=3f9423 acacia=6d8f27 dark_oak=3d7a24
    mangrove=4b8a2a cherry=e8aec6 pale_oak=a0a69c azalea=5f7f2e flowering_azalea=7d7c55
""")
_TRUNKS = frozenset(("log", "wood", "stem", "hyphae"))

# The longest run of a name's words that is listed here decides, and of equals the first.
_MATERIALS = _PLANKS | _table("""
    stone,stone_brick,stone_bricks,stonecutter,grindstone,lodestone=808080 smooth_stone=a0a0a0
    cobblestone,furnace,blast_furnace,dispenser,dropper,observer,lever,smoker=757575
    mossy,mossy_stone_brick,mossy_stone_bricks=6d7a5e granite=996a57 diorite=c0c0c1
    andesite=888989 deepslate=4e4e52 tuff=6c6d66 calcite=dfe0dc dripstone=866b5c bedrock=555555
    basalt=504f53 blackstone=302a31 obsidian,dragon_egg,respawn_anchor=1c142e
    crying_obsidian=2c1050 netherrack=6b2a2a nether_brick,nether_bricks=34191e
    red_nether_brick,red_nether_bricks=4a0b0d nether_wart=7a0c0c warped_wart=17787a
    crimson_nylium=831f1f warped_nylium=2b7265 soul_sand,soul_soil=503d31 magma=9a4520
    glowstone=e3b466 shroomlight=f19647 ancient_debris=5f4139 netherite=433d40
    end_stone=dbde9e end_portal_frame=5b7861 end_portal,end_gateway=10101c purpur=a97da9
    chorus=6e4a6e end_rod=f0e8dc nether_portal=6a14c8 quartz=ebe6de bone=e0dbc3
    brick,bricks,flower_pot,decorated_pot=976253 terracotta=985e44 mud=3c393d
    mud_brick,mud_bricks,packed_mud=8b694f resin=d2611c prismarine=63a294
    dark_prismarine=345c4c sea_lantern=bcd6cc conduit=9f8b71 sand,sandstone=dbcf9f
    red_sand,red_sandstone=ba6420 gravel=847f7e clay=a0a6b3 dirt,farmland,composter=866043
    dirt_path,grass_path=967a43 podzol=5c4019 mycelium=6f6365 grass_block=72a84a moss=5a6e2d
    pale_moss,pale_hanging_moss=757c72 snow=dde6ec ice=94b8fc blue_ice=74a8fd
    water,bubble_column=3f76e4 lava=e0660f fire=f0901c soul_fire,soul_torch,soul_wall_torch=62d8e0
    soul_lantern,soul_campfire=62d8e0 torch,wall_torch,lantern=ffcf5c campfire=d98a34
    redstone_torch,redstone_wall_torch=f03018 redstone=b81a08 redstone_lamp=8a552c
    repeater,comparator=a09c9b coal=1e1e1e iron,heavy_weighted=d9d9d9 iron_bars=8a8c89
    raw_iron=a6876b gold,light_weighted,bell=f6d03d diamond=62ede4 emerald=2acb58
    lapis=1f438c copper,lightning_rod=c06b50 exposed=a17e68 weathered=6c996e oxidized=52a385
    amethyst=8662bf anvil,cauldron,hopper,chain,heavy_core=48494d rail=8a7d68
    spawner,vault=2a3844 sculk=0f2a33 glass,light,barrier=c4e2e8 tinted_glass=2c272f
    beacon=78dcd6 slime=70c05b honey=fbb935 honeycomb=e5941e bee,beehive=c6a050
    sponge=c4c04b hay,wheat=c2a232 melon=72921e pumpkin,jack_o_lantern=d07c1a
    dried_kelp=333b27 cactus=568229 cocoa=96582a cake=f2e2d6 tnt=c84030 target=e2aa9e
    cobweb,tripwire=e4e9ea chest,barrel=a4742c ender_chest=263a3c bookshelf=80633c
    table,loom,lectern,ladder,scaffolding,daylight,sign,tripwire_hook=a08150
    planks,fence,door,trapdoor=a08150 enchanting_table=80303c smithing_table=3a3b47
    note_block,jukebox=5b3c2a piston=8f7f60 crafter=706a6a brewing_stand=7a6550
    command_block=b48870 structure_block,jigsaw,test=594a5a shulker=8b618b candle=e6cc9c
    head,skull=a8a090 zombie,creeper=4f8a3c wither,dragon=2c2c2c piglin=d89a78 egg=e0dcbc
    sniffer_egg=8c4234 ochre=f7eac0 verdant=d8ecd4 pearlescent=eedfe6 frogspawn=6a5b52
    creaking=524a48 ghast=8c8484 mushroom,brown_mushroom=977052 red_mushroom=c82f2d
    mushroom_stem=cbc4b9 tube_coral=3157cf brain_coral=cf5b9f bubble_coral=a51aa2
    fire_coral=a4232f horn_coral=d8c742 dead_bush,dry_grass,leaf_litter=8a6830
    hanging_roots=a1735c mangrove_roots=4b3c27 weeping=8a1010 twisting,sprouts=14907c
    lichen=70837a grass,fern,vine,vines,bush,sapling,propagule,leaves,azalea=57913a
    seagrass,kelp,lily_pad,dripleaf,sea_pickle,sugar_cane=4f8f32
    carrots,potatoes,beetroots,melon_stem,pumpkin_stem,crop=5d9a2e
    dandelion,sunflower,wildflowers=f5d327 poppy,rose,red_tulip=d0302a orange_tulip=ee8a2a
    torchflower=ee8a2a orchid=36a9e8 cornflower,pitcher=5873dc allium,lilac=b982dc
    bluet,daisy,white_tulip,lily,eyeblossom=eeeee4
    pink_tulip,peony,petals,blossom,cactus_flower=eba6cf
""")  # fmt: skip
_LONGEST_PHRASE = max(name.count("_") + 1 for name in _MATERIALS)
_DEAD_CORAL = (131, 124, 120)
_BAMBOO_STALK = (104, 145, 38)
_SOIL_COVERS = frozenset(("grass_block", "podzol", "mycelium", "dirt_path"))


def short_name(block: Block) -> str:
    return block.name.rpartition(":")[2]


def colour_of(block: Block) -> Colour:
    """Red, green and blue in 0..255. An unknown block gets a muted colour that never changes."""
    return known_colour(short_name(block)) or _hashed_colour(block.name)


def face_colours(block: Block) -> tuple[Colour, Colour, Colour]:
    """The colours of the faces across x, y and z: logs have pale ends, grass has soil beneath."""
    name, colour = short_name(block), colour_of(block)
    if name in _SOIL_COVERS:
        return _MATERIALS["dirt"], colour, _MATERIALS["dirt"]
    wood, _, part = name.rpartition("_")
    if part in ("log", "stem") and wood in _BARK:
        x, y, z = (_PLANKS[wood] if axis == block.get("axis", "y") else colour for axis in "xyz")
        return x, y, z
    return colour, colour, colour


@functools.lru_cache(maxsize=4096)
def known_colour(name: str) -> Colour | None:
    """The colour for a name without its namespace, if any of its words is a known material."""
    words = name.split("_")
    kind, _, part = name.rpartition("_")
    if part == "leaves" and kind in _LEAVES:
        return _LEAVES[kind]
    if part in _TRUNKS and kind in _BARK:
        return _BARK[kind]
    if part in ("sapling", "propagule"):
        return _MATERIALS[part]
    if name == "bamboo":
        return _BAMBOO_STALK
    if words[0] == "dead" and "coral" in words:
        return _DEAD_CORAL
    if part == "ore":
        rock = {"deepslate": "deepslate", "nether": "netherrack"}.get(words[0], "stone")
        mineral = _material(words[-2:-1]) or _MATERIALS[rock]
        return _blend(_MATERIALS[rock], mineral, 0.3)
    return _dyed(words) or _material(words)


def _dyed(words: list[str]) -> Colour | None:
    length = 2 if words[0] == "light" else 1
    dye, rest = _DYES.get("_".join(words[:length])), words[length:]
    if dye is None or _DYED.isdisjoint(rest):
        return None
    if rest == ["terracotta"]:
        return _blend(dye, (135, 88, 66), 0.42)
    return _blend(dye, (235, 235, 235), 0.15) if "powder" in rest else dye


def _material(words: list[str]) -> Colour | None:
    for length in range(min(len(words), _LONGEST_PHRASE), 0, -1):
        for start in range(len(words) - length + 1):
            if colour := _MATERIALS.get("_".join(words[start : start + length])):
                return colour
    return None


def _blend(first: Colour, second: Colour, share: float) -> Colour:
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(first, second, strict=True))
    return red, green, blue


def _hashed_colour(name: str) -> Colour:
    # Python's own hash of a string differs from run to run.
    bits = zlib.crc32(name.encode(errors="replace"))
    hue, brightness = (bits & 0xFFFF) / 0x10000, 0.55 + (bits >> 24) / 850
    red, green, blue = (round(255 * part) for part in colorsys.hsv_to_rgb(hue, 0.38, brightness))
    return red, green, blue


def opacity_of(block: Block) -> float:
    """1 for most blocks, and less for those that can be seen through."""
    name = short_name(block)
    if name in ("light", "barrier"):
        return 0.15
    if name in ("glass", "glass_pane"):
        return 0.45
    see_through = ("water", "bubble_column", "ice", "nether_portal", "slime_block", "honey_block")
    return 0.68 if name in see_through or "glass" in name.split("_") else 1.0
