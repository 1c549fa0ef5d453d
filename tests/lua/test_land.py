"""Exported files on land: clearing it, going round it, and naming places in the world."""

from dataclasses import replace

import pytest

from tests.language.routes import program_of
from tests.lua.site import (
    COAL,
    assert_as_predicted,
    assert_built,
    build,
    screen_text,
    turtle_for,
)
from turtlegp.errors import InputError
from turtlegp.game.compare import compare
from turtlegp.game.geometry import Pose
from turtlegp.language.lua import export_lua
from turtlegp.language.prediction import simulate
from turtlegp.language.tree import Restock
from turtlegp.site.bounds import Bounds
from turtlegp.site.location import Location
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, Block

SIZE = (4, 3, 4)
FLAT = Site(SIZE)
DIRT, SAND, STONE, WATER = map(Block.parse, ("dirt", "sand", "stone", "water[level=0]"))
POPPY = Block.of("poppy")
START = ("ll", Restock(((0, 2),), 30), "ll")
TUNNEL = (*START, "cfg cfg cfg P bbb")


def on(site, *parts, **settings):
    return program_of(*parts, size=site.size, site=site, clear=True, **settings)


def land(blocks):
    return FLAT.with_blocks(blocks)


def test_clearing_costs_what_was_predicted_and_stores_the_spoil():
    site = land({(0, 0, 0): DIRT, (1, 0, 0): SAND, (1, 1, 0): SAND, (2, 1, 0): STONE})
    program = on(site, *TUNNEL, *START)
    turtle = turtle_for(program)
    assert turtle.run_offline("build.lua").error is None
    assert compare(program.target, turtle.structure()).exact
    assert_as_predicted(turtle, simulate(program))
    assert turtle.chest.totals()["minecraft:sand"] == 2
    assert screen_text(turtle).endswith("Done.")


@pytest.mark.parametrize("moment", ["queued", "unseen"])
def test_a_reboot_at_each_action_of_clearing_unknown_land(moment):
    program = on(FLAT.unexplored(FLAT.box), *TUNNEL)
    site = land({(x, y, 0): DIRT for x in range(3) for y in range(2)})
    for action in range(1, 18):
        turtle = turtle_for(program, site=site)
        turtle.reboot_at(action, moment)
        assert_built(turtle, program, turtle.run_offline("build.lua"))


@pytest.mark.parametrize("name", ["chest", "computercraft:computer_normal", "bedrock", "water"])
def test_what_cannot_be_cleared_is_left_and_named(name):
    program = on(FLAT.unexplored(FLAT.box), *START, "cf c b")
    turtle = turtle_for(program, site=land({(1, 0, 0): Block.of(name)}))
    assert turtle.run_offline("build.lua").error is None
    assert turtle.block_at((1, 0, 0)).name == Block.of(name).name
    assert "could not clear: 1, the first at (1, 0, 0)" in screen_text(turtle)
    assert "Done" not in screen_text(turtle)


def test_a_bank_is_put_back_at_once_and_not_dug_for_a_way():
    program = on(FLAT.unexplored(FLAT.box), *START, "cf cf b b")
    banks = dict.fromkeys([(1, 0, 0), (3, 0, 0), (2, 0, -1), (2, 0, 1)], STONE)
    turtle = turtle_for(program, site=land(banks | {(2, 0, 0): WATER, (0, 0, -1): POPPY}))
    assert turtle.run_offline("build.lua").error is None
    assert turtle.block_at((1, 0, 0)).name == "minecraft:cobblestone"
    assert not turtle.world.changes_outside()
    assert "put back to hold water or lava: 1, the first at (1, 0, 0)" in screen_text(turtle)


def test_it_digs_no_further_once_it_has_seen_a_stream():
    site = land({(1, 0, 0): Block.of("water", level="3"), (0, 1, 0): DIRT})
    program = on(FLAT.unexplored(FLAT.box), *START, "cf c g b")
    turtle = turtle_for(program, site=site.with_blocks({(2, 0, 0): WATER}))
    assert "Water or lava runs at (1, 0, 0)" in turtle.run_offline("build.lua").error
    assert turtle.block_at((0, 1, 0)) == DIRT


def test_it_stops_once_when_sand_falls_in_from_above_the_box():
    program = on(FLAT.unexplored(FLAT.box), *START, "cf c b")
    turtle = turtle_for(program, site=land({(1, y, 0): SAND for y in range(5)}))
    assert "sand has fallen in at (1, 0, 0) from above" in turtle.run_offline("build.lua").error
    assert turtle.block_at((1, 1, 0)) == SAND
    assert turtle.run_offline("build.lua").error is None
    assert "fell in from above the box: 1, the first at (1, 0, 0)" in screen_text(turtle)


def test_a_chest_where_a_temporary_block_goes_is_not_dug():
    program = on(FLAT, *START, "f P X b")
    turtle = turtle_for(program, site=land({(1, 0, 0): Block.of("chest")}))
    assert turtle.run_offline("build.lua").error is None
    assert turtle.block_at((1, 0, 0)).name == "minecraft:chest"


def test_a_program_that_was_not_planned_to_clear_says_that_land_may_be_left():
    turtle = turtle_for(on(FLAT, "fPb"))
    turtle.run_offline("build.lua")
    assert "land may be left in the box" in screen_text(turtle)


@pytest.mark.parametrize("beside", [{}, {(2, 0, 0): STONE}])
def test_a_stair_that_a_hole_in_unseen_ground_turns_is_placed_again_from_the_side(beside):
    """With a block ahead that takes the click, and with none."""
    site = Site((3, 2, 1))
    unseen = site.unexplored(Bounds((0, -1, 0), (2, -1, 0))).with_blocks(beside)
    program = on(unseen, *START, "uff D bbd", materials=("oak_stairs",))
    assert_as_predicted(build(program, site=site.with_blocks(beside)), simulate(program))
    turtle = build(program, site=site.with_blocks(beside | {(1, -1, 0): AIR}))
    assert not turtle.world.changes_outside()
    assert "Done." in screen_text(turtle)


def test_a_stair_that_cannot_be_placed_again_is_named():
    site = Site((3, 2, 1)).with_blocks({(0, 0, 0): STONE})
    unseen = site.unexplored(Bounds((0, -1, 0), (2, -1, 0)))
    program = on(unseen, *START, "uff D bbd", materials=("oak_stairs",))
    turtle = turtle_for(program, site=site.with_blocks({(1, -1, 0): AIR}))
    turtle.run_offline("build.lua")
    assert "not all is right. Blocks that a hole in the ground has turned: 1" in screen_text(turtle)


ORES = [f"mod:ore_{n}" for n in range(20)]
QUARRY = Site((20, 1, 1))
MINE = on(QUARRY.unexplored(QUARRY.box), "ll", Restock((), 40), "ll", "cf" * 20, "b" * 20)
SEAM = QUARRY.with_blocks({(x, 0, 0): Block(name) for x, name in enumerate(ORES)})


def test_unplanned_spoil_is_taken_to_storage():
    turtle = turtle_for(MINE, site=SEAM, chest={COAL: 9})
    assert_built(turtle, MINE, turtle.run_offline("build.lua"))
    assert {*turtle.chest.totals(), *turtle.inventory.totals()} >= set(ORES)
    assert not turtle.world.spilled


def test_spoil_that_a_full_chest_cannot_take_is_dropped_and_named():
    turtle = turtle_for(MINE, site=SEAM, chest={COAL: 64 * 27}, chest_slots=27)
    assert_built(turtle, MINE, turtle.run_offline("build.lua"))
    assert "no room for, and dropped: 1 mod:ore_0" in screen_text(turtle)
    assert turtle.world.spilled.total() == 16


@pytest.mark.parametrize("reboots", [0, 4])
@pytest.mark.parametrize("bank", [[(1, 0, -1)], [(1, 0, -1), (2, 0, -1), (2, 1, -1)]])
def test_it_goes_round_land_outside_the_box_and_works_from_another_side(bank, reboots):
    program = on(FLAT, *START, "lfr fff rPl f rPl bbbb rfl")
    turtle = turtle_for(program, site=land(dict.fromkeys(bank, DIRT)), seed=reboots)
    turtle.inject("reboot", reboots, within=30)
    assert_built(turtle, program, turtle.run_offline("build.lua"))
    assert not turtle.world.changes_outside()


def test_a_block_that_would_face_otherwise_from_another_side_is_left_out_and_named():
    program = on(FLAT, *START, "lfr fff rPl bbb rfl", materials=("furnace",))
    turtle = turtle_for(program, site=land({(2, 0, -1): DIRT}))
    assert turtle.run_offline("build.lua").error is None
    assert "could not get to: 1, the first at (2, 0, 0)" in screen_text(turtle)
    assert turtle.pose == FLAT.home


@pytest.mark.parametrize("seed", range(3))
def test_home_and_storage_are_where_the_site_has_them(seed):
    site = Site.flat(SIZE, offset=(2, -1, 1))
    program = on(site, *START, "rfl fff hd cP u bbb lfr", start=site.home)
    turtle = turtle_for(program, seed=seed)
    turtle.inject("reboot", 3 * seed, within=20)
    assert_built(turtle, program, turtle.run_offline("build.lua"))


LOCATED = replace(FLAT, location=Location.of_home(FLAT.home, Pose(100, 64, -200, 1)))


def test_messages_and_answers_are_in_the_worlds_terms():
    program = program_of("fffrfP", size=SIZE, site=LOCATED)
    assert "XYZ 100 / 64 / -200, facing south" in export_lua(program)
    turtle = turtle_for(program)
    turtle.set_block((1, 0, 0), STONE)
    assert turtle.run_offline("build.lua").waiting
    assert "in the way at XYZ 100 / 64 / -198" in screen_text(turtle)
    turtle.remove_block((1, 0, 0))
    turtle.evaluate("turtle.turnLeft()")
    assert_built(turtle, program, turtle.run_offline("build.lua at 100 64 -199 east"))


def test_gps_tells_the_place_where_the_program_does_not():
    turtle = turtle_for(program_of("ffff", size=SIZE), site=LOCATED, gps=True)
    turtle.set_block((3, 0, 0), STONE)
    assert turtle.run_offline("build.lua").waiting
    assert "in the way at XYZ 100 / 64 / -196" in screen_text(turtle)


@pytest.mark.parametrize(
    ("steps", "limit"),
    [("bb", "work area"), ("llX", "work area"), ("llP", "work area"), ("rc", "box")],
)
def test_an_edited_file_cannot_leave_the_work_area(steps, limit):
    turtle = turtle_for(program_of("f", size=SIZE), fuel=100)
    source = turtle.disk.read("build.lua").replace("  forward()\n", f'  t.steps "{steps}"\n', 1)
    turtle.disk.write("build.lua", source)
    turtle.set_block((-1, 0, 1), STONE)
    assert f"outside its {limit}" in turtle.run_offline("build.lua").error
    assert turtle.counters.actions == sum(map(steps.count, "lr"))


def test_a_program_that_starts_away_from_home_is_not_exported():
    with pytest.raises(InputError, match="does not start at home"):
        export_lua(program_of("f", start=Pose(2, 0, 0, 0)))
