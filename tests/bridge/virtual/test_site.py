"""Real land, and where it lies."""

import pytest

from bridge.virtual import Setup, VirtualTurtle
from turtlegp.site.location import Location
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, Block

SIZE = (4, 4, 4)
STONE = "minecraft:stone"


def on_land(blocks, site=None, **changes):
    site = (site or Site(SIZE)).with_blocks({c: Block.parse(text) for c, text in blocks.items()})
    return VirtualTurtle(Setup(SIZE, site, **{"fuel": 100} | changes))


@pytest.mark.parametrize(("turns", "facing", "ahead"), [(0, "east", (1, 0)), (3, "north", (0, -1))])
def test_lua_sees_the_location_and_python_the_site(turns, facing, ahead):
    site = Site(SIZE, location=Location((100, 70, -5), turns))
    turtle = on_land({(1, 0, 0): "furnace[facing=east]"}, site, gps=True)
    position, seen = turtle.evaluate("""local home = { gps.locate() } turtle.forward()
        return home, select(2, turtle.inspect()).state.facing""")
    assert (position, seen) == ([100 - ahead[0], 70, -5 - ahead[1]], facing)
    assert dict(turtle.structure().blocks()) == {(1, 0, 0): Block.parse("furnace[facing=east]")}


def test_an_offset_sinks_the_box_and_what_is_unknown_is_flat():
    turtle = on_land({}, Site.flat(SIZE, (2, -3, 0)).unexplored())
    assert turtle.pose == (-3, 3, 0, 0)
    assert turtle.structure().materials() == {"minecraft:dirt": 32, "minecraft:grass_block": 16}
    turtle.evaluate("for _ = 1, 3 do turtle.forward() end turtle.digDown()")
    assert turtle.structure()[0, 2, 0] == AIR
    assert not turtle.stray_cells()


def test_changes_outside_the_box_are_listed_with_what_was_there():
    turtle = on_land({(-1, 0, 1): "fern", (-1, 1, 0): "stone"})
    turtle.evaluate("turtle.digUp() turtle.turnRight() turtle.forward()")
    assert turtle.world.changes_outside() == {
        (-1, 0, 1): (Block.of("fern"), AIR),
        (-1, 1, 0): (Block(STONE), AIR),
    }


def test_turf_that_is_put_back_as_dirt_is_stray_only_beside_the_box():
    turtle = on_land({})
    turtle.evaluate("for _ = 1, 2 do turtle.digDown() turtle.placeDown() turtle.forward() end")
    assert list(turtle.world.changes_outside()) == [(-1, -1, 0), (0, -1, 0)]
    assert turtle.stray_cells() == [(-1, -1, 0)]


def test_land_lies_still_until_it_is_dug():
    column = {(0, 0, 0): "stone", (0, 1, 0): "sand", (0, 2, 0): "red_sand", (3, 3, 3): "sand"}
    turtle = on_land(column | {(0, 3, 0): "snow[layers=1]"})
    assert turtle.evaluate("local n = 0 while turtle.dig() do n = n + 1 end return n") == [3]
    assert turtle.inventory.totals().keys() == {
        f"minecraft:{name}" for name in ("cobblestone", "sand", "red_sand")
    }
    assert dict(turtle.structure().blocks()) == {(3, 3, 3): Block.of("sand")}


def test_leaves_fall_a_while_after_their_log_and_are_no_stray_change():
    leaves = "oak_leaves[distance=1,persistent=false]"
    turtle = on_land({(0, 0, 0): "oak_log[axis=y]", (0, 0, -1): leaves})
    turtle.evaluate("turtle.dig() sleep(60)")
    assert turtle.block_at((0, 0, -1)).name == "minecraft:oak_leaves"
    turtle.evaluate("sleep(10)")
    assert turtle.block_at((0, 0, -1)) == AIR
    assert not turtle.stray_cells()


def test_bedrock_ends_a_shaft_and_what_finds_no_room_is_spilled():
    turtle = on_land({}, inventory={STONE: 1024})
    ending = turtle.evaluate("while turtle.digDown() do turtle.down() end return turtle.digDown()")
    assert ending == [False, "Cannot break unbreakable block"]
    assert turtle.world.spilled == {"minecraft:dirt": 3}


def test_ice_over_ground_melts_and_some_gravel_is_flint():
    turtle = on_land({(0, 0, 0): "ice"}, inventory={"minecraft:gravel": 64})
    turtle.evaluate("for _ = 1, 60 do turtle.placeUp() turtle.digUp() end turtle.dig()")
    assert turtle.block_at((0, 0, 0)) == Block.parse("water[level=0]")
    assert 0 < turtle.inventory.totals()["minecraft:flint"] < 15


def test_a_name_that_the_game_cannot_have_is_still_inspected():
    assert on_land({(0, 0, 0): "mod:石"}).evaluate("return turtle.inspect()")[1]["name"] == "mod:?"
