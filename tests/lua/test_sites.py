"""lua/runtime on sites that are not empty: plants, water, mobs and other people's blocks."""

import pytest

from tests.language.routes import printed, program_of
from tests.lua.site import assert_built, build, floor_of, screen_text, turtle_for
from turtlegp.game.compare import compare
from turtlegp.language.prediction import simulate
from turtlegp.language.tree import Arena, If, Op, Repeat, Then, Turtle, Value
from turtlegp.structures.block import Block

GRASS, WATER, OBSIDIAN = map(Block.parse, ("grass", "water[level=0]", "obsidian"))
# Placed sideways onto the ground a log stands upright, but a click on grass lays it down.
LOG = program_of("fPb", materials=("oak_log",))


def test_looking_for_grass_costs_one_tick_and_only_where_it_matters():
    assert build(LOG).counters.ticks == simulate(LOG).ticks == 3 * 8 + 1
    for program in (program_of("fPb"), program_of("uufPbdd", materials=("oak_log",))):
        assert build(program).counters.ticks == simulate(program).actions * 8


@pytest.mark.parametrize("tool", [True, False])
@pytest.mark.parametrize("block", [GRASS, WATER])
def test_grass_and_water_change_nothing(block, tool):
    turtle = turtle_for(LOG, tool=tool)
    for cell in ((0, 0, 0), (1, 0, 0)):
        turtle.set_block(cell, block)
    assert turtle.run_offline("build.lua").error is None
    assert turtle.block_at((1, 0, 0)).get("axis") == "y"


def test_an_evolved_program_does_not_take_grass_for_its_own_block():
    onward = If(Turtle(Op.DETECT), Turtle(Op.PLACE_UP), Turtle(Op.FORWARD))
    program = program_of(Arena(Repeat(Value(9), Then(onward, Value(0)))))
    turtle = turtle_for(program)
    turtle.set_block((2, 0, 0), GRASS)
    assert_built(turtle, program, turtle.run_offline("build.lua"))
    assert program.target.block_count == 1


@pytest.mark.parametrize("ticks", [30, 2000])
@pytest.mark.parametrize("cell", [(1, 0, 0), (2, 0, 0), (1, 0, -1)], ids=["move", "place", "back"])
def test_a_mob_is_waited_for(cell, ticks):
    program = program_of("ffPrb")
    turtle = turtle_for(program)
    turtle.add_mob(cell, ticks + 40)
    assert_built(turtle, program, turtle.run_offline("build.lua"))
    assert turtle.counters.ticks > ticks + 40


@pytest.mark.parametrize("steps", ["ff", "fP"])
def test_a_mob_that_stays_is_named_and_outlasted(steps):
    program = program_of(steps)
    turtle = turtle_for(program)
    turtle.world.add_mob((1, 0, 0))
    assert turtle.run_offline("build.lua").waiting
    assert "Waiting for (1, 0, 0) to clear" in screen_text(turtle)
    turtle.world.lift()
    assert_built(turtle, program, turtle.run_offline())


@pytest.mark.parametrize("steps", ["fUfUb", "fUPb", "fUllbfll"])
@pytest.mark.parametrize("clear", [False, True])
def test_a_foreign_block_is_waited_for_unless_it_may_be_cleared(steps, clear):
    program = program_of(steps, clear=clear)
    turtle = turtle_for(program)
    turtle.set_block((1, 0, 0), OBSIDIAN)
    ending = turtle.run_offline("build.lua")
    if not clear:
        assert "minecraft:obsidian is in the way at (1, 0, 0)" in screen_text(turtle)
        assert turtle.block_at((1, 0, 0)) == OBSIDIAN
        turtle.remove_block((1, 0, 0))
        ending = turtle.run_offline()
    assert_built(turtle, program, ending)


def test_flowers_that_the_ground_refuses_are_left_out_and_named():
    program = program_of("uf fD fD f", 1, "D", materials=("poppy", "stone"))
    turtle = turtle_for(program)
    for x in (1, 2):
        turtle.set_block((x, -1, 0), Block.of("stone"))
    turtle.reboot_at(4, "queued")
    assert turtle.run_offline("build.lua").error is None
    assert compare(program.target, turtle.structure()).missing == [(1, 0, 0), (2, 0, 0)]
    assert "soil or support: 2, the first at (1, 0, 0)" in screen_text(turtle)


@pytest.mark.parametrize("clear", [False, True])
@pytest.mark.parametrize(
    ("item", "steps", "cell"), [("oak_door", "P", (0, 1, 0)), ("red_bed", "ufDbd", (1, 0, 0))]
)
def test_a_foreign_block_where_the_other_half_goes(item, steps, cell, clear):
    program = program_of(steps, materials=(item,), clear=clear)
    turtle = turtle_for(program)
    turtle.set_block(cell, OBSIDIAN)
    ending = turtle.run_offline("build.lua")
    if not clear:
        assert f"minecraft:obsidian is in the way at {cell}" in screen_text(turtle)
        turtle.remove_block(cell)
        ending = turtle.run_offline()
    assert_built(turtle, program, ending)


def test_a_door_waits_for_a_mob():
    program = program_of("P", materials=("oak_door",))
    turtle = turtle_for(program)
    turtle.add_mob((0, 0, 0), 2000)
    assert_built(turtle, program, turtle.run_offline("build.lua"))


def test_nothing_outside_the_box_is_dug():
    turtle = turtle_for(program_of("rf", clear=True))
    turtle.set_block((-1, 0, 1), OBSIDIAN)
    assert turtle.run_offline("build.lua").waiting
    assert "no way to (-1, 0, 1)" in screen_text(turtle)
    assert turtle.block_at((-1, 0, 1)) == OBSIDIAN


def test_a_dig_without_a_tool_says_so():
    program = program_of("PX")
    turtle = turtle_for(program, tool=False)
    assert "Equip a pickaxe" in turtle.run_offline("build.lua").error
    assert compare(program.target, turtle.structure()).extra == [(0, 0, 0)]


def test_the_screen_shows_job_progress_and_need_and_foreign_text_stays_text():
    name = 'hut"]] os.shutdown() --\n\x1bé' + "x" * 80
    turtle = turtle_for(program_of("ffffPbbbb", name=name), inventory={})
    assert turtle.run_offline("build.lua").waiting
    lines = [line.rstrip() for line in turtle.screen.splitlines()]
    assert lines[0] == 'turtlegp: hut"]] os.shutdown() --???xxx'
    assert lines[1].endswith("] 44%")
    assert lines[2] == "Step 4 of 9"
    assert lines[5:7] == ["Waiting for supplies:", "  1 minecraft:cobblestone"]


@pytest.mark.parametrize("chest", [{}, None])
def test_a_long_list_of_long_names_does_not_push_the_job_off_the_screen(chest):
    names = [f"mod:{'x' * length}" for length in (45, 33, 5, 6, 7, 8, 9)]
    turtle = turtle_for(printed(floor_of(names)), chest=chest)
    assert turtle.run_offline("build.lua").waiting
    assert turtle.screen.startswith("turtlegp: ")
    assert screen_text(turtle).endswith(" more)")


def test_the_last_screen_shows_the_job_complete():
    assert "100% Step 3 of 3 Time left 0:00:00" in screen_text(build(LOG))
