import pytest

from bridge.virtual.world.items import Catalogue, drop_of, fuel_value, stack_limit
from bridge.virtual.world.level import Level
from tests.bridge.virtual.scenes import TURTLE_CELL, Scene, matches
from turtlegp.structures.block import AIR, Block


def built(blocks):
    level = Level()
    for cell, text in blocks.items():
        block = Block.parse(text)
        level.set(
            {cell: Catalogue().block_of(block.name).with_properties(**dict(block.properties))}
        )
    return level


def standing(level):
    return [block.name for block in map(level.block_at, level.before) if not block.is_air]


@pytest.mark.parametrize(
    ("item", "side"), [("oak_sign", "east"), ("red_banner", "up"), ("red_carpet", "up")]
)
def test_what_only_the_turtle_holds_pops_when_it_leaves(item, side):
    scene = Scene(side)
    assert scene.place(item)
    scene.level.move_turtle(TURTLE_CELL, (0, 5, 1))
    assert scene.level.block_at(scene.cell) == AIR


def test_sand_rests_on_the_turtle_and_falls_after_it():
    scene = Scene("up")
    assert matches(scene.place("sand"), "sand")
    scene.level.move_turtle(TURTLE_CELL, (0, 5, 1))
    assert matches(scene.level.block_at((0, 0, 0)), "sand")
    assert scene.level.block_at(scene.cell) == AIR


@pytest.mark.parametrize("below", ["torch", "oak_slab"])
def test_falling_sand_breaks_on_a_partial_block(below):
    level = built({(0, 0, 0): below, (0, 3, 0): "sand"})
    assert standing(level) == [f"minecraft:{below}"]


def test_dependants_come_down_in_a_chain():
    level = built({(0, 0, 0): "stone", (0, 1, 0): "oak_sign", (0, 2, 0): "red_carpet"})
    assert len(level.remove((0, 0, 0))) == 3
    assert not standing(level)


@pytest.mark.parametrize("broken", [(1, 5, 0), (1, 6, 0), (1, 4, 0)])
def test_a_door_goes_whole_and_drops_once(broken):
    scene = Scene(down="stone")
    scene.place("oak_door")
    drops = [drop_of(block) for block in scene.level.remove(broken)]
    assert sum(count for item, count in drops if item == "minecraft:oak_door") == 1
    assert scene["up"] == scene.level.block_at(scene.cell) == AIR


def test_a_turtle_tramples_a_path_and_breaks_a_cactus():
    scene = Scene()
    scene.level.put((1, 4, 0), Block.of("dirt_path"))
    scene.level.put((2, 4, 0), Block.of("sand"))
    scene.level.put((2, 3, 0), Block.of("stone"))
    scene.level.put((2, 5, 0), Block.of("cactus"))
    scene.level.move_turtle(TURTLE_CELL, (1, 5, 0))
    assert (scene["down"], scene["east"]) == (Block.of("dirt"), AIR)


def test_a_turtle_leaves_water_as_it_was_and_grass_destroyed():
    scene = Scene(here="water[level=0]", east="grass")
    for x in range(3):
        scene.level.move_turtle((x, 5, 0), (x + 1, 5, 0))
    assert matches(scene.level.block_at(scene.cell), "water")
    assert scene["east"] == AIR


@pytest.mark.parametrize(
    ("first", "others", "result"),
    [
        ("oak_stairs[facing=east]", {(1, 0, 0): "oak_stairs[facing=north]"}, "shape=outer_left"),
        ("oak_stairs[facing=east]", {(-1, 0, 0): "oak_stairs[facing=south]"}, "shape=inner_right"),
        ("oak_stairs[facing=east]", {(1, 0, 0): "oak_stairs[half=top]"}, "shape=straight"),
        ("oak_fence", {(1, 0, 0): "stone", (-1, 0, 0): "glass_pane"}, "east=true,west=false"),
        ("glass_pane", {(1, 0, 0): "iron_bars", (0, 0, 1): "pumpkin"}, "east=true,south=false"),
        ("brick_wall", {(1, 0, 0): "stone", (-1, 0, 0): "stone"}, "east=low,up=false"),
        ("oak_leaves", {(1, 0, 0): "oak_leaves", (2, 0, 0): "oak_log"}, "distance=2"),
        ("mushroom_stem", {(0, 1, 0): "mushroom_stem"}, "up=false,east=true"),
        ("podzol", {(0, 1, 0): "snow"}, "snowy=true"),
    ],
)
def test_states_follow_later_neighbours(first, others, result):
    found = built({(0, 0, 0): first} | others).block_at((0, 0, 0))
    assert matches(found, f"{found.name}[{result}]"), found


def test_chests_join_and_part():
    scene = Scene("down", south="chest[facing=west,type=single]")
    assert matches(scene.place("chest"), "chest[type=right]")
    assert matches(scene["south"], "chest[type=left]")
    scene.level.remove(scene.cell)
    assert matches(scene["south"], "chest[type=single]")


def test_rails_bend_to_meet():
    scene = Scene("down", down="stone", south="rail[shape=east_west]", east="rail[shape=east_west]")
    for cell in ((0, 3, 1), (1, 3, 0)):
        scene.level.put(cell, Block.of("stone"))
    assert matches(scene.place("rail"), "rail[shape=south_east]")
    assert matches(scene["south"], "rail[shape=north_south]")


@pytest.mark.parametrize(
    ("block", "item", "count"),
    [
        ("stone", "cobblestone", 1),
        ("oak_slab[type=double]", "oak_slab", 2),
        ("wall_torch[facing=east]", "torch", 1),
        ("redstone_wire", "redstone", 1),
        ("brick_wall", "brick_wall", 1),
        ("candle[candles=3]", "candle", 3),
        ("glass", "", 0),
    ],
)
def test_drops(block, item, count):
    assert drop_of(Block.parse(block)) == (f"minecraft:{item}", count)


def test_stacks_and_fuel():
    names = [f"minecraft:{name}" for name in ("red_bed", "oak_sign", "oak_planks", "coal", "stone")]
    assert [stack_limit(name) for name in names] == [1, 16, 64, 64, 64]
    assert [fuel_value(name) for name in names] == [0, 10, 15, 80, 0]
