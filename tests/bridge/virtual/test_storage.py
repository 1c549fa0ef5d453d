"""Chests, wired networks, and the player who fills them."""

import pytest

from bridge.virtual import LuaFailure, Setup, VirtualTurtle
from turtlegp.errors import InputError
from turtlegp.site.site import Site
from turtlegp.structures.block import Block

STONE, DIRT = "minecraft:stone", "minecraft:dirt"
COUNT = """local sizes, total = {}, 0
for _, chest in ipairs({ peripheral.find("inventory") }) do
  sizes[peripheral.getName(chest)] = chest.size()
  for _, stack in pairs(chest.list()) do total = total + stack.count end
end
return sizes, total"""
ASK = f"""print("Waiting for supplies:\\n  5 {DIRT}\\nPut them in the chest.")
local function has() for _, s in pairs(peripheral.call("back", "list")) do
  if s.name == "{DIRT}" then return true end end end
while not has() do sleep(1) end"""


def new_turtle(**changes):
    return VirtualTurtle(Setup(**{"size": (4, 4, 4), "fuel": 10} | changes))


@pytest.mark.parametrize("facing", ["east", "south"])
@pytest.mark.parametrize(
    ("storage", "sizes"),
    [
        (None, {"back": 218}),
        ("single", {"back": 27}),
        ("double", {"back": 54}),
        ("chests", {"back": 54, "bottom": 54, "left": 54}),
    ],
)
def test_storage_has_its_real_size_and_the_player_keeps_the_rest(storage, sizes, facing):
    turtle = new_turtle(chest={STONE: 200 * 64}, storage=storage, facing=facing)
    held = min(sum(sizes.values()), 200) * 64
    assert turtle.evaluate(COUNT) == [sizes, held]
    assert turtle.player.pack[STONE] == 200 * 64 - held


def test_a_network_holds_everything_and_pushes_into_the_turtle():
    turtle = new_turtle(chest={STONE: 200 * 64}, storage="network")
    sizes, _ = turtle.evaluate(COUNT)
    assert sorted(size for name, size in sizes.items() if name != "back") == [27, 54, 54, 54, 54]
    assert not turtle.player.pack.total()
    assert turtle.evaluate("""turtle.up() local away = peripheral.isPresent("minecraft:chest_0")
        turtle.down()
        local me = peripheral.wrap("bottom").getNameLocal()
        local chest = peripheral.wrap("minecraft:chest_0")
        return away, me, chest.pushItems(me, (next(chest.list())), 9, 3), turtle.getItemCount(3)
        """) == [False, "turtle_0", 9, 9]
    for source, target in (("back", "turtle_0"), ("minecraft:chest_0", "back")):
        with pytest.raises(LuaFailure, match=f"Target '{target}' does not exist"):
            turtle.evaluate(f'peripheral.call("{source}", "pushItems", "{target}", 1)')


def test_a_modem_that_touches_only_the_turtle_goes_off_when_it_leaves():
    modem = Block.parse("computercraft:wired_modem_full[peripheral=true]")
    turtle = new_turtle(site=Site((4, 4, 4)).with_blocks({(-1, -1, 0): modem}))
    name = 'return peripheral.call("bottom", "getNameLocal")'
    assert turtle.evaluate(name) == ["turtle_0"]
    assert turtle.evaluate(f"turtle.up() turtle.down() {name}") == [None]


@pytest.mark.parametrize("setting", [{"chest_peripheral": False}, {"version": (1, 89, 2)}])
def test_a_chest_that_is_no_peripheral_still_gives_to_suck(setting):
    answers = new_turtle(chest={STONE: 5}, **setting).evaluate(
        'turtle.turnLeft() turtle.turnLeft() return peripheral.isPresent("front"), turtle.suck()'
    )
    assert answers == [False, True]


def test_storage_that_would_stand_in_the_box_is_refused():
    with pytest.raises(InputError, match="does not fit"):
        new_turtle(site=Site.flat((4, 4, 4), (-2, -4, 0)), storage="network")


def test_a_withheld_item_comes_only_when_it_is_brought():
    turtle = new_turtle(chest={STONE: 3, DIRT: 7}, without=[DIRT])
    assert turtle.run_file(ASK).waiting
    assert turtle.chest.totals() == {STONE: 3}
    turtle.player.bring(DIRT)
    assert not turtle.run_offline().waiting
    assert turtle.chest.totals() == {STONE: 3, DIRT: 7}


def test_a_late_item_comes_at_its_tick():
    turtle = new_turtle(chest={DIRT: 7}, late={DIRT: 30_000})
    assert not turtle.run_file(ASK).waiting
    assert 30_000 <= turtle.world.tick < 30_030


def test_the_player_makes_room_in_a_chest_that_is_too_small():
    turtle = new_turtle(chest={STONE: 64 * 40}, player={DIRT: 99}, storage="single")
    assert not turtle.run_file(ASK).waiting
    assert turtle.chest.totals() == {STONE: 24 * 64, DIRT: 5}


def test_what_is_no_item_is_not_supplied():
    unreal = ("create:belt", "mod:cabbages", "mod:石", "mod:fir_wall_sign", "minecraft:water")
    stock = dict.fromkeys((*unreal, "create:shaft"), 1)
    turtle = new_turtle(chest=stock, palette=[Block.parse("mod:cabbages[age=7]")])
    assert turtle.chest.totals() == {"create:shaft": 1}
    assert not turtle.player.top_up(stock)


def test_a_hopper_drains_a_turtle_while_it_is_above():
    turtle = new_turtle(inventory={STONE: 64})
    turtle.set_block((0, -1, 0), Block.parse("hopper[facing=down]"))
    turtle.evaluate("turtle.forward() sleep(2) turtle.forward() sleep(5)")
    assert turtle.inventory.totals() == {STONE: 64 - 6}
