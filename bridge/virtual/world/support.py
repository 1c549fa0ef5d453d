"""Whether a block can stay where it is: each vanilla block's `canSurvive`."""

import re
from collections.abc import Callable

from bridge.virtual.world.directions import COMPASS, OPPOSITE, around, beside
from bridge.virtual.world.kinds import holds_water, is_liquid, is_source, kind_of, short_name
from bridge.virtual.world.shapes import Shape, fills_face, is_opaque, shape_of
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Cell


class Spot:
    """A cell, and the world as seen from it."""

    __slots__ = ("cell", "look")

    def __init__(self, look: Callable[[Cell], Block], cell: Cell) -> None:
        self.look = look
        self.cell = cell

    def __getitem__(self, direction: str) -> Block:
        return self.look(beside(self.cell, direction))

    @property
    def block(self) -> Block:
        return self.look(self.cell)

    def step(self, direction: str) -> "Spot":
        return Spot(self.look, beside(self.cell, direction))

    def name(self, direction: str) -> str:
        return short_name(self[direction])

    def shape(self, direction: str) -> Shape:
        return shape_of(self[direction])

    def is_sturdy(self, direction: str) -> bool:
        """Whether the neighbour turns a whole face to this cell."""
        return OPPOSITE[direction] in self.shape(direction).full

    def holds_centre(self, direction: str) -> bool:
        return self.shape(direction).holds_centre(OPPOSITE[direction])


_DIRT = (
    "dirt|grass_block|podzol|coarse_dirt|mycelium|rooted_dirt|.*moss_block|mud|muddy_mangrove_roots"
)
_SAND = "(red_|suspicious_)?sand"
_GARDEN = f"{_DIRT}|farmland"
_NETHER = f"{_GARDEN}|.*_nylium|soul_soil"
_SOILS = {
    "nether_wart": "soul_sand",
    "dead_bush|.*_dry_grass": f"{_DIRT}|{_SAND}|(?!.*glazed).*terracotta",
    "wither_rose": f"{_GARDEN}|netherrack|soul_sand|soul_soil",
    "nether_sprouts|.*_roots|.*_fungus": _NETHER,
    ".*azalea|mangrove_propagule": f"{_GARDEN}|clay",
    "bamboo.*": f"{_DIRT}|{_SAND}|(suspicious_)?gravel|bamboo|bamboo_sapling",
    "small_dripleaf": "clay|moss_block",
    ".*": _GARDEN,
}


def can_survive(block: Block, spot: Spot) -> bool:
    """Leaves aside gravity, the half that is placed later, and candles, which never pop off."""
    match kind_of(block).support:
        case "" | "gravity" | "bed" | "candle":
            return True
        case "sturdy_below":
            return spot.is_sturdy("down")
        case "sturdy_above":
            return spot.is_sturdy("up")
        case "sturdy_behind":
            return spot.is_sturdy(_behind(block))
        case "centre_below":
            return spot.holds_centre("down")
        case "centre_above":
            return spot.holds_centre("up")
        case "solid_below":
            return spot.shape("down").solid
        case "solid_behind":
            return spot.shape(_behind(block)).solid
        case "rim_below":
            return spot.shape("down").holds_rim("up")
        case "anything_below":
            return not spot["down"].is_air
        case "anything_above":
            return not spot["up"].is_air
        case "crop":
            return spot["down"].name.endswith("farmland") or block.get("half") == "upper"
        case "plate":
            return spot.holds_centre("down") or spot.shape("down").holds_rim("up")
        case "wire":
            return spot.is_sturdy("down") or spot.name("down") == "hopper"
        case "pickle":
            return spot.holds_centre("down") or _has_some_top(spot["down"])
        case "attached":
            upright = {"floor": "down", "ceiling": "up"}
            return spot.is_sturdy(upright.get(block.get("face")) or _behind(block))
        case "lantern":
            return spot.holds_centre("up" if block.get("hanging") == "true" else "down")
        case "door" | "tall" if block.get("half") == "upper":
            return spot["down"].name == block.name
        case "door":
            return spot.is_sturdy("down")
        case "tall" if short_name(block) == "tall_seagrass":
            return spot.is_sturdy("down")
        case "tall" | "soil":
            return _has_soil(block, spot)
        case rule:
            return _LONGER_RULES[rule](block, spot)


def other_half(block: Block) -> str | None:
    """Where the rest of a door, bed or tall plant is."""
    match kind_of(block).support:
        case "door" | "tall":
            return "down" if block.get("half") == "upper" else "up"
        case "bed":
            return _behind(block) if block.get("part") == "head" else block.get("facing", "north")
    return None


def can_cling(block: Block, spot: Spot, face: str) -> bool:
    """For one face of a vine or lichen. A vine also hangs from the vine above it."""
    if fills_face(spot[face], OPPOSITE[face]):
        return True
    above = spot["up"]
    hangs = short_name(block) == "vine" and face in COMPASS and above.name == block.name
    return hangs and above.get(face) == "true"


def scaffolding_distance(spot: Spot) -> int:
    if spot.name("down") != "scaffolding" and spot.is_sturdy("down"):
        return 0
    reaches = [
        int(spot[side].get("distance", "0")) + (side != "down")
        for side in ("down", *COMPASS)
        if spot.name(side) == "scaffolding"
    ]
    return min([7, *reaches])


def root_direction(block: Block) -> str:
    """Where kelp or a nether or cave vine grows from."""
    return "up" if short_name(block).startswith(("weeping", "cave")) else "down"


def _behind(block: Block) -> str:
    return OPPOSITE[block.get("facing", "north")]


def _has_some_top(block: Block) -> bool:
    tall = ("stairs", "leaves", "cauldron", "composter", "hopper", "door", "ladder")
    return kind_of(block).shape in tall


def _has_soil(block: Block, spot: Spot) -> bool:
    if block.get("hanging") == "true":
        return spot.name("up") == "mangrove_leaves"
    name = short_name(block)
    soils = next(soils for plants, soils in _SOILS.items() if re.fullmatch(plants, name))
    if name == "small_dripleaf" and holds_water(spot.block):
        soils += f"|{_GARDEN}"
    return bool(re.fullmatch(soils, spot.name("down")))


def _bell(block: Block, spot: Spot) -> bool:
    attachment = block.get("attachment", "floor")
    if attachment == "ceiling":
        return spot.holds_centre("up")
    if attachment == "double_wall" and spot.is_sturdy(_behind(block)):
        return True
    return spot.is_sturdy("down" if attachment == "floor" else block.get("facing", "north"))


def _rail(block: Block, spot: Spot) -> bool:
    slope, _, uphill = block.get("shape").partition("_")
    rests_on = ("down", uphill) if slope == "ascending" else ("down",)
    return all(spot.shape(side).holds_rim("up") for side in rests_on)


def _snow(_: Block, spot: Spot) -> bool:
    if spot.name("down") in ("ice", "packed_ice", "barrier"):
        return False
    return spot.name("down") == "honey_block" or fills_face(spot["down"], "up")


def _cactus(_: Block, spot: Spot) -> bool:
    if any(spot.shape(side).solid or spot.name(side) == "lava" for side in COMPASS):
        return False
    return bool(re.fullmatch(f"cactus|{_SAND}", spot.name("down"))) and not is_liquid(spot["up"])


def _cane(_: Block, spot: Spot) -> bool:
    if spot.name("down") == "sugar_cane":
        return True
    is_watered = any(holds_water(spot.step("down")[side]) for side in COMPASS)
    return is_watered and bool(re.fullmatch(f"{_DIRT}|{_SAND}", spot.name("down")))


def _mushroom(_: Block, spot: Spot) -> bool:
    if re.fullmatch("mycelium|podzol|.*_nylium", spot.name("down")):
        return True
    return is_opaque(spot["down"]) and not _is_in_daylight(spot)


def _is_in_daylight(spot: Spot) -> bool:
    """Sky light of 13 or more: the open sky is at most two steps away. Lamps are not counted."""
    reached = {spot.cell}
    for _ in range(2):
        reached |= {
            near for cell in reached for near in around(cell) if not is_opaque(spot.look(near))
        }
    return any(
        not any(_casts_shade(spot.look((x, height, z))) for height in range(y + 1, y + 64))
        for x, y, z in reached
    )


def _casts_shade(block: Block) -> bool:
    return is_opaque(block) or kind_of(block).shape in ("leaves", "slab", "stairs")


def _stalk(block: Block, spot: Spot) -> bool:
    root = root_direction(block)
    is_own = spot[root].name.removesuffix("_plant") == block.name.removesuffix("_plant")
    is_scalded = block.name.startswith("minecraft:kelp") and spot.name(root) == "magma_block"
    return is_own or (spot.is_sturdy(root) and not is_scalded)


def _dripstone(block: Block, spot: Spot) -> bool:
    pointing = block.get("vertical_direction", "up")
    base = OPPOSITE[pointing]
    return spot.is_sturdy(base) or spot[base].get("vertical_direction") == pointing


def _dripleaf(_: Block, spot: Spot) -> bool:
    return bool(re.fullmatch(f"big_dripleaf.*|clay|{_GARDEN}", spot.name("down")))


def _chorus(block: Block, spot: Spot) -> bool:
    roots = ("chorus_plant", "end_stone")
    branches = [side for side in COMPASS if spot.name(side) == "chorus_plant"]
    if short_name(block) == "chorus_flower":
        return spot.name("down") in roots or (spot["down"].is_air and len(branches) == 1)
    if branches and not spot["up"].is_air and not spot["down"].is_air:
        return False
    return spot.name("down") in roots or any(
        spot.step(side).name("down") in roots for side in branches
    )


def _faces(block: Block, spot: Spot) -> bool:
    faces = (key for key, value in block.properties if value == "true" and key in OPPOSITE)
    return any(can_cling(block, spot, face) for face in faces)


def _afloat(_: Block, spot: Spot) -> bool:
    on_water = is_source(spot["down"]) or spot.name("down") in ("ice", "frosted_ice")
    return on_water and not holds_water(spot.block)


def _cocoa(block: Block, spot: Spot) -> bool:
    return spot.name(block.get("facing", "north")).endswith(("jungle_log", "jungle_wood"))


_LONGER_RULES: dict[str, Callable[[Block, Spot], bool]] = {
    "afloat": _afloat,
    "bell": _bell,
    "cactus": _cactus,
    "cane": _cane,
    "chorus": _chorus,
    "cocoa": _cocoa,
    "dripleaf": _dripleaf,
    "dripstone": _dripstone,
    "faces": _faces,
    "mushroom": _mushroom,
    "rail": _rail,
    "scaffolding": lambda _, spot: scaffolding_distance(spot) < 7,
    "snow": _snow,
    "stalk": _stalk,
}
