"""Placing in exported files: blocks that stand already, a `place` that misleads, and uses."""

import random
from dataclasses import replace

import pytest

from tests.language.routes import printed, program_of
from tests.lua.site import (
    assert_as_predicted,
    assert_built,
    build,
    screen_text,
    turtle_for,
)
from turtlegp.game.game import Game
from turtlegp.language.prediction import simulate
from turtlegp.language.tree import Op, Restock, Turtle
from turtlegp.site.bounds import Bounds
from turtlegp.structures.block import Block

NAMES = ("stone", "oak_slab[type=double]", "oak_slab[type=bottom]", "glass")
HOUSE = printed(
    {(x, y, z): NAMES[(x + y + z) % 4] for x in range(3) for y in (0, 1) for z in range(3)}
)
LADDER = program_of("fP b", 1, "P", materials=("stone", "ladder"))


def has_dug(turtle):
    return any(call.startswith("dig") and ok for call, ok in turtle.log)


@pytest.mark.parametrize("tool", [True, False])
@pytest.mark.parametrize("share", [0.2, 0.6, 1])
def test_right_blocks_never_stop_it_even_on_its_route(share, tool):
    turtle, dice = turtle_for(HOUSE, tool=tool, fuel=999), random.Random(1)
    for cell, block in HOUSE.target.blocks():
        if dice.random() < share and (tool or cell[1] == 0 or cell == (1, 1, 1)):
            turtle.set_block(cell, block)
    assert_built(turtle, HOUSE, turtle.run_offline("build.lua"))


@pytest.mark.parametrize("is_needed", [False, True])
def test_a_right_block_with_a_direction_is_lifted_only_if_the_turtle_must_stand_there(is_needed):
    program = program_of("ff P b P b", materials=("oak_stairs",))
    turtle = turtle_for(program)
    for cell in [(1, 0, 0)] if is_needed else [(1, 0, 0), (2, 0, 0)]:
        turtle.set_block(cell, program.target[cell])
    turtle.log = []
    assert_built(turtle, program, turtle.run_offline("build.lua"))
    assert has_dug(turtle) == ("may have put back turned" in screen_text(turtle)) == is_needed


def test_a_right_chest_on_its_route_is_gone_round():
    program = program_of("ffff bbb P b", materials=("chest",))
    turtle = turtle_for(program)
    turtle.set_block((1, 0, 0), program.target[1, 0, 0])
    turtle.log = []
    assert_built(turtle, program, turtle.run_offline("build.lua"))
    assert not has_dug(turtle)
    assert "stood already: 1" in screen_text(turtle)


def test_a_wall_torch_is_known_for_its_torch():
    program = program_of("fP b", 1, "P", materials=("stone", "torch"))
    turtle = turtle_for(program)
    for cell, block in sorted(program.target.blocks(), reverse=True):
        turtle.set_block(cell, block)
    assert_built(turtle, program, turtle.run_offline("build.lua"))


@pytest.mark.parametrize("clear", [False, True])
@pytest.mark.parametrize("program", [HOUSE, LADDER], ids=["slabs", "ladder"])
@pytest.mark.parametrize("mishap", ["swallowed", "misreported"])
def test_the_world_is_believed_and_not_what_place_returns(mishap, program, clear):
    program = replace(program, clear=clear)
    turtle = turtle_for(program)
    setattr(turtle.body.mishaps, mishap, 30)
    assert_built(turtle, program, turtle.run_offline("build.lua"))
    assert turtle.counters.actions == simulate(program).actions


def test_a_click_that_is_always_swallowed_ends_in_a_plain_word():
    turtle = turtle_for(program_of("fPb"))
    turtle.body.mishaps.swallowed = 10**9
    assert turtle.run_offline("build.lua").error is None
    assert "an animal took the click: 1, the first at (1, 0, 0)" in screen_text(turtle)
    assert "Done" not in screen_text(turtle)


def test_a_block_that_the_game_always_refuses_stops_it_until_it_is_skipped():
    turtle = turtle_for(program_of("uufPbdd"), wrong_rules=["no_mid_air"])
    assert "without ITEM" in turtle.run_offline("build.lua").error
    assert turtle.run_offline("build.lua without cobblestone").error is None
    assert turtle.pose == (-1, 0, 0, 0)


@pytest.mark.parametrize("by_mod", [False, True])
@pytest.mark.parametrize("steps", ["fPb", "PX"])
def test_a_claim_is_waited_out(steps, by_mod):
    program = program_of(steps)
    turtle = turtle_for(program)
    turtle.world.claim(Bounds((0, 0, 0), (3, 3, 3)), 6000, by_mod)
    assert_built(turtle, program, turtle.run_offline("build.lua"))
    assert turtle.counters.ticks > 6000


def use(op, gives):
    return Turtle(op, gives=Block.parse(gives))


ITEMS = ("stone", "water_bucket", "bucket", "candle", "oak_trapdoor", "stick", "oak_sign")
GARDEN = program_of(
    *("ll", Restock(((0, 5), (1, 1), (3, 3), (4, 1), (5, 1), (6, 1)), 30), "ll"),
    *(0, "u ff rf l fD lf r bD rf l bD rf l fD lf r", "D"),
    *(
        "ff",
        3,
        "D",
        use(Op.PLACE_DOWN, "candle[candles=2]"),
        use(Op.PLACE_DOWN, "candle[candles=3]"),
    ),
    *("lfr", 4, "D", 5, use(Op.PLACE_DOWN, "oak_trapdoor[open=true]")),
    *("f", 6, Turtle(Op.PLACE_DOWN, text='a"]]\nZoë\n\n\\')),
    materials=ITEMS,
    game=Game(datapack=True),
)
POOL = program_of(
    *("ll", Restock(((0, 4), (1, 1)), 30), "ll"),
    *(0, "u ff D rf l bD ffD b", "rfD b"),
    *(1, use(Op.PLACE_DOWN, "water[level=0]")),
    materials=ITEMS[:2],
)


@pytest.mark.parametrize("program", [GARDEN, POOL], ids=["clicks", "bucket"])
def test_uses_cost_what_was_predicted(program):
    assert_as_predicted(build(program, datapack=True), simulate(program))


@pytest.mark.parametrize("moment", ["queued", "unseen"])
@pytest.mark.parametrize("program", [GARDEN, POOL], ids=["clicks", "bucket"])
def test_a_reboot_never_repeats_or_loses_a_use(program, moment):
    prediction = simulate(program, trace=True)
    actions = [step for step in prediction.trace if step.op is not None]
    for action in (number for number, step in enumerate(actions) if step.uses):
        turtle = turtle_for(program, datapack=True)
        turtle.reboot_at(action, moment)
        assert_built(turtle, program, turtle.run_offline("build.lua"))
        assert turtle.counters.reboots == 1


def test_sign_text_stays_text():
    assert build(GARDEN, datapack=True).world.structure().texts == {(4, 0, 0): 'a"]]\nZoë\n\n\\'}


def test_a_click_that_the_game_ignores_is_given_up_and_named():
    turtle = turtle_for(GARDEN, datapack=False)
    assert turtle.run_offline("build.lua").error is None
    assert "no effect: 1, the first at (3, 0, 0)" in screen_text(turtle)
