import ast
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bridge.virtual
from bridge.virtual.world.directions import COMPASS, STEPS, turned_block
from bridge.virtual.world.items import Catalogue, item_of
from tests.bridge.virtual.scenes import Scene, matches
from turtlegp.structures.block import Block
from turtlegp.structures.formats import read_structure

STONE = "stone"


@pytest.mark.parametrize(
    ("side", "around", "stairs", "half", "axis", "furnace", "trapdoor_half"),
    [
        ("east", {"here": "grass"}, "east", "bottom", "x", "west", "top"),
        ("east", {"east": STONE, "down": STONE}, "east", "bottom", "x", "west", "bottom"),
        ("east", {"east": "torch", "down": STONE}, "east", "bottom", "x", "west", "bottom"),
        ("east", {"down": STONE}, "east", "bottom", "y", "west", "bottom"),
        ("east", {"east": "water", "down": STONE}, "east", "bottom", "y", "west", "bottom"),
        ("east", {"east": "grass"}, "west", "bottom", "x", "east", "bottom"),
        ("east", {}, "west", "bottom", "x", "east", "bottom"),
        ("down", {"here": "grass"}, "east", "bottom", "y", "west", "bottom"),
        ("down", {"down": STONE}, "east", "bottom", "y", "west", "bottom"),
        ("down", {}, "east", "top", "y", "west", "top"),
        ("up", {"up": STONE}, "east", "top", "y", "west", "top"),
        ("up", {}, "east", "bottom", "y", "west", "bottom"),
    ],
)
def test_each_click_orients_blocks(side, around, stairs, half, axis, furnace, trapdoor_half):
    for item, state in {
        "oak_stairs": f"facing={stairs},half={half}",
        "oak_slab": f"type={half}",
        "oak_log": f"axis={axis}",
        "furnace": f"facing={furnace}",
        "oak_trapdoor": f"facing={furnace},half={trapdoor_half},open=false",
    }.items():
        assert matches(Scene(side, **around).place(item), f"{item}[{state}]"), item


@pytest.mark.parametrize(
    ("item", "side", "around", "result"),
    [
        ("stone", "east", {"here": "dirt"}, None),
        ("stone", "east", {"here": "poppy", "down": "dirt"}, None),
        ("coal", "east", {}, None),
        ("wall_torch", "east", {"east": STONE}, None),
        ("command_block", "east", {}, None),
        ("oak_slab", "up", {"here": "oak_slab[type=bottom]"}, "oak_slab[type=double]"),
        ("oak_slab", "east", {"here": "oak_slab[type=top]"}, "oak_slab[type=double]"),
        ("oak_slab", "east", {"here": "stone_slab[type=top]"}, None),
        ("oak_slab", "down", {"down": "oak_slab[type=top]"}, "oak_slab[type=top]"),
        ("oak_slab", "down", {"down": "stone_slab[type=top]"}, "oak_slab[type=bottom]"),
        ("oak_slab", "east", {"here": "water[level=0]"}, "oak_slab[waterlogged=true]"),
        ("oak_slab", "east", {"here": "water[level=3]"}, "oak_slab[waterlogged=false]"),
        ("torch", "east", {"east": STONE, "down": STONE}, "wall_torch[facing=west]"),
        ("torch", "east", {"north": STONE, "down": STONE}, "torch"),
        ("torch", "east", {"north": STONE}, "wall_torch[facing=south]"),
        ("torch", "east", {"down": "oak_fence"}, "torch"),
        ("torch", "east", {"down": "oak_leaves"}, None),
        ("torch", "east", {"down": "oak_slab[type=bottom]"}, None),
        ("torch", "east", {"east": "oak_stairs[facing=west]"}, "wall_torch[facing=west]"),
        ("torch", "east", {"east": "oak_stairs[facing=east]"}, None),
        ("torch", "up", {"east": STONE, "north": STONE}, "wall_torch[facing=west]"),
        ("torch", "up", {}, None),
        ("ladder", "down", {"west": STONE}, "ladder[facing=east]"),
        ("ladder", "east", {"down": STONE}, None),
        ("lever", "east", {"down": STONE}, "lever[face=floor,facing=east]"),
        ("lever", "up", {"up": STONE, "east": STONE}, "lever[face=ceiling,facing=east]"),
        ("lantern", "east", {"up": STONE, "down": STONE}, "lantern[hanging=false]"),
        ("lantern", "up", {"up": "chain[axis=y]"}, "lantern[hanging=true]"),
        ("lantern", "up", {"up": "chain[axis=x]"}, None),
        ("oak_door", "east", {"down": STONE}, "oak_door[facing=east,half=lower,hinge=left]"),
        ("oak_door", "east", {"down": STONE, "south": STONE}, "oak_door[hinge=right]"),
        ("oak_door", "east", {"down": STONE, "up": STONE}, None),
        ("oak_door", "down", {"down": STONE}, None),
        ("red_bed", "east", {"down": STONE}, "red_bed[facing=east,part=foot]"),
        ("red_bed", "east", {}, None),
        ("red_bed", "down", {"east": STONE}, None),
        ("red_bed", "up", {}, "red_bed[facing=east]"),
        ("peony", "east", {"down": "dirt"}, "peony[half=lower]"),
        ("poppy", "down", {"down": STONE}, None),
        ("wheat_seeds", "east", {"down": "farmland"}, "wheat[age=0]"),
        ("oak_sign", "down", {"down": STONE}, "oak_sign[rotation=4]"),
        ("oak_sign", "east", {}, "oak_wall_sign[facing=east]"),
        ("zombie_head", "down", {"down": STONE}, "zombie_head[rotation=12]"),
        ("oak_hanging_sign", "up", {"up": "oak_fence"}, "oak_hanging_sign[attached=true]"),
        ("anvil", "down", {"down": STONE}, "anvil[facing=south]"),
        ("barrel", "down", {"down": STONE}, "barrel[facing=up]"),
        ("barrel", "down", {}, "barrel[facing=down]"),
        ("observer", "east", {"east": STONE}, "observer[facing=east]"),
        ("hopper", "east", {}, "hopper[facing=west]"),
        ("end_rod", "up", {"up": "end_rod[facing=down]"}, "end_rod[facing=up]"),
        ("bell", "east", {"east": STONE}, "bell[attachment=single_wall,facing=east]"),
        ("vine", "east", {"east": "oak_leaves"}, "vine[east=true,north=false]"),
        ("snow", "east", {"here": "snow[layers=2]", "down": STONE}, "snow[layers=3]"),
        ("candle", "down", {"here": "candle[candles=4]", "down": STONE}, None),
        ("bamboo", "down", {"down": "dirt"}, "bamboo_sapling"),
        ("cactus", "east", {"down": "sand"}, None),
        ("dirt_path", "down", {}, "dirt"),
        ("dirt_path", "east", {}, "dirt_path"),
        ("red_mushroom", "east", {"down": STONE}, None),
        ("red_mushroom", "east", {"down": "podzol"}, "red_mushroom"),
        ("red_concrete_powder", "up", {"north": "water"}, "red_concrete"),
        ("tube_coral_block", "east", {}, "tube_coral_block"),
    ],
)
def test_placement(item, side, around, result):
    assert matches(found := Scene(side, **around).place(item), result), found


def test_rounding_makes_floor_or_side_wall_depend_on_the_real_heading():
    def scene(heading, beside):
        return Scene(heading, heading, down=STONE, **{heading: "oak_fence", beside: STONE})

    assert matches(scene("east", "south").place("lever"), "lever[face=wall,facing=north]")
    assert matches(scene("west", "north").place("lever"), "lever[face=floor]")
    assert matches(scene("west", "north").place("torch"), "wall_torch[facing=south]")


def test_second_halves_come_with_the_first():
    door, bed = Scene(down=STONE), Scene("down")
    door.place("oak_door")
    bed.place("red_bed")
    assert matches(door["up"], "oak_door[half=upper,facing=east]")
    assert matches(bed["east"], "red_bed[part=head,facing=east]")


@pytest.mark.parametrize(
    ("example", "result"),
    [
        ("mod:x[facing=north,half=top,shape=inner_left]", "mod:x[facing=east,half=bottom]"),
        ("mod:x[type=double]", "mod:x[type=bottom]"),
        ("mod:x[axis=z,lit=true]", "mod:x[axis=y,lit=false]"),
        ("mod:x[facing=south]", "mod:x[facing=west]"),
        ("mod:x[facing=down]", "mod:x[facing=up]"),
        ("mod:other[axis=z]", "mod:x"),
    ],
)
def test_a_modded_block_is_placed_by_its_properties(example, result):
    assert matches(Scene("down", palette=[example], down=STONE).place("mod:x"), result)


@given(
    st.sampled_from(["oak_stairs", "oak_log", "oak_door", "red_bed", "oak_sign", "rail", "anvil"]),
    st.sampled_from(["east", "up", "down"]),
    st.integers(1, 3),
    st.booleans(),
    st.booleans(),
)
def test_turning_the_scene_turns_the_block(item, side, turns, has_floor, has_wall):
    def placed(heading):
        around = {"down": STONE} if has_floor and side != "up" else {}
        around |= {heading: STONE} if has_wall else {}
        return Scene(heading if side == "east" else side, heading, **around).place(item)

    straight = placed("east")
    assert placed(COMPASS[turns]) == (straight and turned_block(straight, turns))


def test_every_vanilla_block_has_the_games_properties_and_can_be_tried(shared):
    everything = read_structure(shared / "schematics/formats/sponge3-all-blocks-1.20.schem")
    catalogue, placed = Catalogue(), set()
    for block in {block.name: block for block in everything.palette}.values():
        held = catalogue.block_of(item_of(block))
        if held and held.name == block.name and (found := _placed_somehow(item_of(block))):
            placed.add(block.name)
            # These have one property more in the file, which is from a later game than 1.20.1.
            if found.name == block.name and not found.name.endswith(("barrier", "skull", "head")):
                assert dict(found.properties).keys() == dict(block.properties).keys(), block
    assert len(placed) > 800


def _placed_somehow(item):
    for floor in ("dirt", "farmland", "sand"):
        walls = {side: STONE for side in STEPS if side not in ("west", "up")} | {"down": floor}
        for scene in (Scene(**walls), Scene("up", up=STONE)):
            if found := scene.place(item):
                return found
    return None


def test_it_takes_no_rule_from_the_library():
    allowed = {"errors", "text", "structures.block", "structures.structure"}
    allowed |= {"site.site", "site.bounds", "site.location"}
    imported = {
        node.module.removeprefix("turtlegp.")
        for path in Path(bridge.virtual.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("turtlegp")
    }
    assert imported == allowed


def test_four_turns_are_none():
    for text in ("rail[shape=south_east]", "oak_fence[east=true,north=false]", "x[rotation=13]"):
        block = Block.parse(text)
        assert turned_block(block, 1) != block == turned_block(turned_block(block, 1), 3)
