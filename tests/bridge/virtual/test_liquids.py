"""Buckets, flow, and what needs water or time."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.virtual import Setup, VirtualTurtle
from bridge.virtual.world.ageing import RANDOM_TICK
from bridge.virtual.world.level import Level
from tests.bridge.virtual.scenes import matches
from turtlegp.site.location import Location
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, Block

WATER, LAVA = "water[level=0]", "lava[level=0]"


def settled(blocks, ticks=0):
    level = Level()
    level.set({cell: Block.parse(text) for cell, text in blocks.items()})
    level.let_flow()
    level.advance(level.tick + ticks)
    return level


def cells_of(level, name):
    return {cell for cell in level.before if level.block_at(cell).name == f"minecraft:{name}"}


def holding(item, blocks, **changes):
    site = Site((4, 4, 4), **changes).with_blocks({c: Block.parse(t) for c, t in blocks.items()})
    return VirtualTurtle(Setup(site.size, site, fuel=99, inventory={f"minecraft:{item}": 1}))


@pytest.mark.parametrize(("source", "reach"), [(WATER, 7), (LAVA, 3)])
def test_a_source_spreads_as_a_diamond(source, reach):
    flooded = cells_of(settled({(0, 0, 0): source}), source.partition("[")[0])
    span = range(-reach, reach + 1)
    assert flooded == {(x, 0, z) for x in span for z in span if abs(x) + abs(z) <= reach}


def test_water_takes_five_ticks_a_cell_and_heads_for_the_nearest_hole():
    level = Level()
    level.set({(3, -1, 0): AIR, (0, 0, 0): Block.parse(WATER)})
    level.advance(14)
    assert cells_of(level, "water") == {(0, 0, 0), (1, 0, 0), (2, 0, 0)}
    level.let_flow()
    assert level.block_at((3, -1, 0)) == Block.parse("water[level=8]")
    assert len(cells_of(level, "water")) == 5


@settings(max_examples=8)
@given(st.sets(st.tuples(st.integers(-3, 3), st.integers(-1, 1), st.integers(-3, 3)), min_size=9))
def test_all_drains_away_with_its_only_source(rocks):
    rim = {c: "stone" for n in range(-4, 5) for m in (-4, 4) for c in ((n, 0, m), (m, 0, n))}
    level = settled(rim | {c: "air" if c[1] < 0 else "stone" for c in rocks} | {(0, 2, 0): WATER})
    level.set({(0, 2, 0): AIR})
    level.let_flow()
    assert not cells_of(level, "water")


@pytest.mark.parametrize(
    ("blocks", "result"),
    [
        ({(-1, 0, 0): WATER, (1, 0, 0): WATER}, WATER),
        ({(-1, 0, 0): LAVA, (1, 0, 0): LAVA}, "lava[level=2]"),
        ({(0, 0, 0): "torch", (1, 0, 0): WATER}, "water[level=1]"),
        ({(0, 0, 0): "red_carpet", (1, 0, 0): LAVA}, "lava[level=2]"),
        (
            {(0, 0, 0): "oak_sign[waterlogged=false]", (1, 0, 0): WATER},
            "oak_sign[waterlogged=false]",
        ),
        ({(0, 0, 0): "chain", (1, 0, 0): WATER, (0, 0, 1): WATER}, "chain[waterlogged=true]"),
        ({(1, 0, 0): "oak_slab[type=bottom,waterlogged=true]"}, "water[level=1]"),
        ({(1, 0, 0): "oak_stairs[facing=west,half=bottom,waterlogged=true]"}, "water[level=3]"),
        ({(0, 0, 0): LAVA, (2, 0, 0): WATER}, "obsidian"),
        ({(0, 0, 0): "sugar_cane", (1, -1, 0): WATER}, "sugar_cane"),
        ({(0, 0, 0): "sugar_cane"}, "air"),
    ],
)
def test_what_flow_does_to_a_cell(blocks, result):
    assert matches(found := settled(blocks).block_at((0, 0, 0)), result), found


@pytest.mark.parametrize(
    ("blocks", "soon", "ticks", "later"),
    [
        ({(0, 0, 0): "tube_coral_block"}, "tube_coral_block", 60, "dead_tube_coral_block"),
        (
            {(0, 0, 0): "tube_coral_block", (1, 0, 0): WATER},
            "tube_coral_block",
            99,
            "tube_coral_block",
        ),
        ({(0, 0, 0): "farmland[moisture=0]"}, "farmland", RANDOM_TICK, "dirt"),
        ({(0, 0, 0): "farmland[moisture=0]", (0, 1, 0): "wheat"}, "farmland", 9999, "farmland"),
        (
            {(0, 0, 0): "farmland", (4, 0, 4): WATER},
            "farmland",
            RANDOM_TICK,
            "farmland[moisture=7]",
        ),
        ({(0, 0, 0): "dirt"}, "dirt", 6000, "grass_block"),
        ({(0, 0, 0): "dirt", (0, 1, 0): "stone"}, "dirt", 6000, "dirt"),
        ({(0, 0, 0): "oak_planks", (2, -1, 0): LAVA}, "oak_planks", RANDOM_TICK, "air"),
        ({(0, 0, 0): "oak_planks", (4, -1, 0): LAVA}, "oak_planks", RANDOM_TICK, "oak_planks"),
    ],
)
def test_what_time_does(blocks, soon, ticks, later):
    assert matches(settled(blocks).block_at((0, 0, 0)), soon)
    assert matches(settled(blocks, ticks).block_at((0, 0, 0)), later)


@pytest.mark.parametrize(
    ("item", "blocks", "call", "cell", "result", "left"),
    [
        ("water_bucket", {(1, 0, 0): "stone"}, "place", (0, 0, 0), WATER, "bucket"),
        ("water_bucket", {}, "place", (0, 0, 0), WATER, "bucket"),
        (
            "water_bucket",
            {(1, 0, 0): "oak_fence"},
            "place",
            (1, 0, 0),
            "oak_fence[waterlogged=true]",
            "bucket",
        ),
        (
            "water_bucket",
            {(0, 0, 0): "oak_slab[type=top]"},
            "place",
            (0, 0, 0),
            "oak_slab[waterlogged=true]",
            "bucket",
        ),
        ("water_bucket", {}, "placeUp", (-1, 0, 0), WATER, "bucket"),
        (
            "water_bucket",
            {(0, 0, 0): "cauldron"},
            "place",
            (0, 0, 0),
            "water_cauldron[level=3]",
            "bucket",
        ),
        ("lava_bucket", {}, "placeUp", (-1, 1, 0), LAVA, "bucket"),
        ("bucket", {(-1, -1, 0): WATER}, "placeDown", (-1, -1, 0), "air", "water_bucket"),
        ("bucket", {(-1, -1, 0): "water[level=1]"}, "placeDown", (-1, -1, 0), "air", "bucket"),
        ("lily_pad", {(0, 0, 0): WATER}, "place", (0, 1, 0), "lily_pad", None),
        ("lily_pad", {(0, -1, 0): WATER}, "place", (0, 0, 0), "air", "lily_pad"),
        ("kelp", {(0, 0, 0): WATER}, "place", (0, 0, 0), "kelp", None),
        ("kelp", {(0, 0, 0): "water[level=1]"}, "place", (0, 0, 0), "air", "kelp"),
    ],
)
def test_buckets_and_water_plants(item, blocks, call, cell, result, left):
    turtle = holding(item, blocks)
    turtle.evaluate(f"turtle.{call}()")
    assert matches(turtle.block_at(cell), result), turtle.block_at(cell)
    assert turtle.inventory.totals() == ({f"minecraft:{left}": 1} if left else {})


def test_a_pool_of_three_refills_a_bucket_for_ever():
    turtle = holding("bucket", {(-1, -1, z): WATER for z in (-1, 0, 1)})
    assert turtle.evaluate("return turtle.placeDown(), sleep(1)")[0]
    assert turtle.block_at((-1, -1, 0)) == Block.parse(WATER)


def test_a_turtle_destroys_lava_and_keeps_water():
    turtle = holding("stone", {(-1, -1, 0): WATER})
    turtle.evaluate("turtle.down() turtle.up()")
    assert turtle.block_at((-1, -1, 0)) == Block.parse(WATER)
    turtle = holding("stone", {(-1, -1, 0): LAVA})
    turtle.evaluate("turtle.down() turtle.up()")
    assert turtle.block_at((-1, -1, 0)) == AIR


@pytest.mark.parametrize(("x", "is_reached"), [(1, True), (2, False)])
def test_a_bucket_reaches_two_cells(x, is_reached):
    turtle = holding("bucket", {(0, 0, 0): "water[level=1]", (x, 0, 0): WATER})
    assert turtle.evaluate("return (turtle.place())") == [is_reached]


def test_water_vanishes_in_the_nether():
    turtle = holding("water_bucket", {}, location=Location((0, 64, 0), 0, "minecraft:the_nether"))
    assert turtle.evaluate("return turtle.place(), (turtle.inspect())") == [True, False]
