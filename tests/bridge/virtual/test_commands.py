from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge.virtual import WRONG_RULES, LuaFailure, Setup, VirtualTurtle
from bridge.virtual.world.directions import COMPASS
from turtlegp.structures.block import AIR, Block

STONE, COAL, DIRT = "minecraft:stone", "minecraft:coal", "minecraft:dirt"
ABOUT_TURN = "turtle.turnLeft() turtle.turnLeft() "


def new_turtle(**changes):
    return VirtualTurtle(Setup(**{"size": (4, 4, 4), "fuel": 10} | changes))


@pytest.mark.parametrize(
    ("setup", "call", "reason"),
    [
        ({"fuel": 0}, "down()", "Movement obstructed"),
        ({"fuel": 0}, "up()", "Out of fuel"),
        ({}, "place()", "No items to place"),
        ({"inventory": {STONE: 1}}, "placeDown()", "Cannot place block here"),
        ({"inventory": {COAL: 1}}, "place()", "Cannot place item here"),
        ({"tool": False}, "digDown()", "No tool to dig with"),
        ({}, "dig()", "Nothing to dig here"),
        ({}, "inspect()", "No block to inspect"),
        ({}, "suck()", "No items to take"),
        ({}, "drop()", "No items to drop"),
        ({}, "refuel()", "No items to combust"),
        ({"inventory": {STONE: 1}}, "refuel()", "Items not combustible"),
        ({"inventory": {STONE: 1, DIRT: 1}}, "transferTo(2)", "No space for items"),
    ],
)
def test_a_failure_gives_its_reason_and_costs_a_tick(setup, call, reason):
    turtle = new_turtle(**setup)
    assert turtle.evaluate(f"return turtle.{call}") == [False, reason]
    assert (turtle.counters.ticks, turtle.counters.actions) == (1, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("turtle.select(17)", "Slot number 17 out of range"),
        ("turtle.getItemCount(0)", "Slot number 0 out of range"),
        ("turtle.suck(65)", "Item count 65 out of range"),
        ("turtle.select('1')", "number expected, got string"),
        ("peripheral.wrap('back').pushItems('turtle', 1)", "Target 'turtle' does not exist"),
        ("peripheral.wrap('back').pushItems('back', 28)", r"From slot out of range \(between 1"),
    ],
)
def test_bad_arguments_throw(call, message):
    with pytest.raises(LuaFailure, match=message):
        new_turtle().evaluate(call)


def test_the_reply_comes_as_the_animation_starts():
    turtle = new_turtle()
    clocks = turtle.evaluate("""
        local function tick() return math.floor(os.clock() * 20 + 0.5) end
        turtle.turnLeft() local first = tick()
        turtle.turnLeft() local second = tick()
        peripheral.call("front", "list") local listed = tick()
        turtle.getItemDetail() turtle.getFuelLevel() turtle.select(2)
        return first, second, listed, tick()""")
    assert clocks == [1, 9, 10, 17]
    assert (turtle.counters.ticks, turtle.counters.actions, turtle.counters.calls) == (17, 2, 4)


def test_fuel_is_capped_and_only_what_fits_is_burnt():
    turtle = new_turtle(fuel=19_900, inventory={COAL: 5})
    assert turtle.evaluate("turtle.refuel() return turtle.getFuelLevel()") == [20_000]
    assert turtle.evaluate("return turtle.refuel(), turtle.getItemCount()") == [True, 3]


def test_unlimited_fuel_is_a_string():
    turtle = new_turtle(fuel=None)
    levels = turtle.evaluate("return turtle.up(), turtle.getFuelLevel(), turtle.getFuelLimit()")
    assert levels == [True, "unlimited", "unlimited"]


@pytest.mark.parametrize(
    ("block", "answers"), [("water[level=0]", [False, True, True]), ("grass", [True, True, True])]
)
def test_liquids_and_plants(block, answers):
    turtle = new_turtle()
    turtle.set_block((0, 0, 0), Block.parse(block))
    assert (
        turtle.evaluate("return turtle.detect(), (turtle.inspect()), turtle.forward()") == answers
    )


def test_inspection_has_typed_values():
    turtle = new_turtle()
    turtle.set_block((0, 0, 0), Block.parse("oak_sign[rotation=3,waterlogged=false]"))
    _, details = turtle.evaluate("return turtle.inspect()")
    assert details["state"] == {"rotation": 3, "waterlogged": False}


def test_drops_go_to_the_first_room_from_the_selected_slot():
    turtle = new_turtle(inventory={DIRT: 1, STONE: 1})
    turtle.evaluate("turtle.select(2) turtle.digDown()")
    assert turtle.inventory.slots[:3] == [(DIRT, 1), (STONE, 1), (DIRT, 1)]
    assert turtle.stray_cells() == [(-1, -1, 0)]


@pytest.mark.parametrize(("loader", "taken"), [("forge", 30), ("fabric", 10)])
def test_suck_tops_up_only_on_forge(loader, taken):
    turtle = new_turtle(loader=loader)
    turtle.chest.slots[2:5] = (STONE, 10), (DIRT, 5), (STONE, 40)
    turtle.evaluate(ABOUT_TURN + "turtle.suck(30)")
    assert turtle.inventory.totals() == {STONE: taken}


def test_a_chest_sorts_its_own_slots_but_never_swaps():
    turtle = new_turtle()
    turtle.chest.slots[:2] = (DIRT, 5), (STONE, 40)
    moved = turtle.evaluate("""local push = peripheral.wrap("back").pushItems
        return push("back", 2, 64, 1), push("back", 1, 64, 27), push("back", 2, 7, 1)""")
    assert moved == [0, 5, 7]
    assert turtle.chest.slots[:2] == [(STONE, 7), (STONE, 33)]


TRANSFERS = ["suck(%d)", "drop(%d)", "select(%d)", "transferTo(%d, 9)"]


@given(
    st.lists(st.tuples(st.sampled_from(TRANSFERS), st.integers(1, 16)), max_size=40),
    st.sampled_from(["forge", "fabric"]),
)
def test_transfers_neither_make_nor_lose_items(calls, loader):
    stock = {STONE: 100, "minecraft:oak_sign": 20, "minecraft:red_bed": 2}
    turtle = new_turtle(chest=stock, chest_slots=6, loader=loader)
    turtle.evaluate(ABOUT_TURN + " ".join(f"turtle.{call % number}" for call, number in calls))
    assert Counter(turtle.chest.totals()) + Counter(turtle.inventory.totals()) == stock


@pytest.mark.parametrize("facing", COMPASS)
def test_lua_sees_the_real_heading_and_python_the_sites(facing):
    turtle = new_turtle(facing=facing, gps=True, inventory={"minecraft:oak_stairs": 1})
    seen, dx, dz = turtle.evaluate("""local x, _, z = gps.locate()
        turtle.forward() turtle.place()
        local far_x, _, far_z = gps.locate()
        return select(2, turtle.inspect()).state.facing, far_x - x, far_z - z""")
    assert seen == facing
    assert (dx, dz) == {"east": (1, 0), "south": (0, 1), "west": (-1, 0), "north": (0, -1)}[facing]
    assert turtle.pose == (0, 0, 0, 0)
    assert turtle.structure()[1, 0, 0].get("facing") == "east"
    assert turtle.block_at((0, 0, 0)) == AIR
    assert not turtle.stray_cells()


def test_a_mob_blocks_moves_and_placing_until_it_leaves():
    turtle = new_turtle(inventory={STONE: 1})
    turtle.add_mob((0, 0, 0), 40)
    assert turtle.evaluate("""
        local moved, placed, seen = turtle.forward(), turtle.place(), turtle.detect()
        sleep(2) return moved, placed, seen, turtle.forward()""") == [False, False, False, True]


@pytest.mark.parametrize("rule", WRONG_RULES)
def test_each_wrong_rule_can_be_seen_from_lua_and_knows_what_it_allows(rule):
    names = ("oak_stairs", "oak_slab", "oak_log", "furnace", "oak_trapdoor", "oak_door", "torch")
    items = {f"minecraft:{name}": 4 for name in names} | {"mod:mill": 4}

    def observations(*rules):
        turtle = new_turtle(
            inventory=items, wrong_rules=rules, palette=[Block.parse("mod:mill[facing=east]")]
        )
        turtle.set_block((1, 0, 0), Block(STONE))
        seen, *costs = turtle.evaluate("""local seen = {}
            for round = 1, 2 do
              for slot = 1, 8 do
                turtle.select(slot)
                if turtle.place() then seen[#seen + 1] = select(2, turtle.inspect()) end
                turtle.dig()
              end
              turtle.up() turtle.turnLeft()
            end
            return seen, turtle.getFuelLevel(), os.clock()""")
        states = [{k: str(v).lower() for k, v in each["state"].items()} for each in seen]
        return [Block.of(b["name"], **state) for b, state in zip(seen, states, strict=True)], costs

    true, wrong = observations(), observations(rule)
    assert wrong != true
    assert all(map(WRONG_RULES[rule].allows, wrong[0]))
    forbidden = {block.name for block in true[0] if not WRONG_RULES[rule].allows(block)}
    expected = {"log_axis": {"minecraft:oak_log"}, "no_wall_torch": {"minecraft:wall_torch"}}
    assert forbidden == expected.get(rule, set())


@pytest.mark.parametrize("item", ["minecraft:oak_sign", "minecraft:sign"])
def test_a_sign_faces_the_turtle_under_its_name_of_1_13_too(item):
    turtle = VirtualTurtle(Setup((3, 3, 3), inventory={item: 1}, facing="west"))
    assert turtle.evaluate("return turtle.place()") == [True]
    assert turtle.block_at((0, 0, 0)).get("rotation") == "4"
