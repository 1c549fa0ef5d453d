"""Tools, second clicks, sign text and the datapack."""

import pytest

from bridge.virtual import Setup, VirtualTurtle
from tests.bridge.virtual.scenes import Scene, matches
from turtlegp.structures.block import Block


def after(calls, item, blocks, **changes):
    turtle = VirtualTurtle(Setup((4, 4, 4), inventory={f"minecraft:{item}": 1}, **changes))
    for cell, text in blocks.items():
        turtle.world.game.level.put(turtle.world.location.to_world(cell), Block.parse(text))
    turtle.evaluate(calls)
    return turtle


@pytest.mark.parametrize(
    ("item", "before", "cell", "result"),
    [
        ("iron_shovel", None, (0, -1, 0), "dirt_path"),
        ("iron_shovel", "podzol", (0, 0, 0), "dirt_path"),
        ("iron_shovel", "campfire[lit=true]", (0, 0, 0), "campfire[lit=false]"),
        ("stone_hoe", None, (0, -1, 0), "farmland[moisture=0]"),
        ("stone_hoe", "coarse_dirt", (0, 0, 0), "dirt"),
        ("iron_axe", "oak_log[axis=z]", (0, 0, 0), "stripped_oak_log[axis=z]"),
        ("flint_and_steel", "candle[candles=2,lit=false]", (0, 0, 0), "candle[lit=true]"),
        ("flint_and_steel", None, (0, 0, 0), "fire"),
    ],
)
def test_a_tool_works_through_place_and_is_kept(item, before, cell, result):
    turtle = after("turtle.place()", item, {(0, 0, 0): before} if before else {})
    assert matches(turtle.block_at(cell), result)
    assert turtle.inventory.totals() == {f"minecraft:{item}": 1}


def test_a_turtle_cannot_till_the_block_it_stands_on():
    assert not after("turtle.placeDown()", "iron_hoe", {}).stray_cells()


@pytest.mark.parametrize(
    ("item", "before", "clicks", "result"),
    [
        ("stone", "oak_trapdoor[facing=east,half=top,open=false]", 1, "oak_trapdoor[open=true]"),
        ("stone", "iron_trapdoor[open=false]", 1, "iron_trapdoor[open=false]"),
        ("stone", "oak_fence_gate[facing=west,open=false]", 1, "oak_fence_gate[facing=east]"),
        ("stone", "lever[face=floor,powered=false]", 3, "lever[powered=true]"),
        ("stone", "repeater[delay=1]", 2, "repeater[delay=3]"),
        ("stone", "comparator[mode=compare]", 1, "comparator[mode=subtract]"),
        ("stone", "note_block[note=23]", 3, "note_block[note=1]"),
        ("azalea", "flower_pot", 1, "potted_azalea_bush"),
        ("stone", "flower_pot", 1, "flower_pot"),
        ("red_candle", "cake[bites=0]", 1, "red_candle_cake[lit=false]"),
    ],
)
def test_the_datapack_lets_a_click_use_a_block(item, before, clicks, result):
    for datapack, expected in ((True, result), (False, before)):
        turtle = after("turtle.place() " * clicks, item, {(0, 0, 0): before}, datapack=datapack)
        assert matches(turtle.block_at((0, 0, 0)), expected)


def test_both_halves_of_a_door_open():
    door = {(0, y, 0): f"oak_door[half={half}]" for y, half in enumerate(("lower", "upper"))}
    turtle = after("turtle.place()", "stone", door, datapack=True)
    assert [turtle.block_at(cell).get("open") for cell in door] == ["true", "true"]


@pytest.mark.parametrize(
    ("text", "shown"),
    [("Inn", "\nInn\n\n"), (r"a\n\nfar too long a line\nd\ne", "a\n\nfar too long a \nd")],
)
def test_sign_text(text, shown):
    turtle = after(f'turtle.place("{text}")', "oak_sign", {}, facing="north")
    assert turtle.structure().texts == {(0, 0, 0): shown}


@pytest.mark.parametrize(("rotation", "attached"), [(4, "false"), (12, "false"), (0, "true")])
def test_a_hanging_sign_hangs_from_another(rotation, attached):
    scene = Scene("up", up=f"oak_hanging_sign[rotation={rotation}]")
    scene.level.put((0, 8, 0), Block.of("stone"))
    assert matches(scene.place("oak_hanging_sign"), f"oak_hanging_sign[attached={attached}]")


@pytest.mark.parametrize(
    ("item", "palette", "result"),
    [
        ("mod:fir_sign", [], "mod:fir_wall_sign[facing=west]"),
        ("mod:fir_sign", ["mod:fir_sign[rotation=3]"], "mod:fir_wall_sign[facing=west]"),
        ("mod:ender_torch", [], "mod:ender_wall_torch[facing=west]"),
        ("mod:exit_sign", ["mod:exit_sign[facing=north]"], "mod:exit_sign[facing=west]"),
    ],
)
def test_a_mods_sign_or_torch_goes_on_a_wall_if_it_is_like_the_games(item, palette, result):
    assert matches(Scene(east="stone", palette=palette).place(item), result)


@pytest.mark.parametrize(("side", "grows"), [("east", "up"), ("down", "east")])
def test_a_click_on_scaffolding_extends_it(side, grows):
    scene = Scene(side, here="scaffolding[distance=0]", down="stone")
    assert scene.place("scaffolding")
    assert matches(scene[grows], "scaffolding")


def test_fire_on_soul_soil_is_soul_fire():
    turtle = after("turtle.place()", "flint_and_steel", {(0, -1, 0): "soul_soil"})
    assert matches(turtle.block_at((0, 0, 0)), "soul_fire")
