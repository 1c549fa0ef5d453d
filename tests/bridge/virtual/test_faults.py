import asyncio

import pytest

from bridge.virtual import Setup, VirtualTurtle
from turtlegp.structures.block import COBBLESTONE, Block
from turtlegp.structures.structure import Structure

STONE, COAL = "minecraft:stone", "minecraft:coal"
DIARY = """local diary = fs.open("diary", "w")
for step = 1, 5 do turtle.up() diary.write("<" .. step .. ">") end"""


def new_turtle(**changes):
    return VirtualTurtle(Setup(**{"size": (5, 5, 5), "fuel": 100} | changes))


@pytest.mark.parametrize(("moment", "height"), [("queued", 2), ("unseen", 3)])
def test_a_reboot_loses_the_call_or_only_its_reply(moment, height):
    turtle = new_turtle()
    turtle.reboot_at(2, moment)
    turtle.run_file(DIARY)
    assert turtle.disk.read("diary") == "<1><2>"
    assert (turtle.pose[1], turtle.fuel, turtle.counters.reboots) == (height, 100 - height, 1)


def test_a_cut_keeps_a_prefix_of_the_writes_and_nothing_after():
    kept = set()
    for seed in range(40):
        turtle = new_turtle(seed=seed)
        turtle.reboot_at(0, "file")
        turtle.run_file("""turtle.up() local file = fs.open("a", "w")
            file.write("1234") file.write("5678") fs.move("a", "b") turtle.up()""")
        assert (turtle.pose[1], turtle.disk.exists("b")) == (1, False)
        assert turtle.disk.used == 500 * len(turtle.disk.files())
        kept.add(turtle.disk.read("a") if turtle.disk.exists("a") else None)
    assert {None, "", "1234", "12345678"} < kept
    assert all("12345678".startswith(text) for text in kept - {None})


def test_a_seed_fixes_the_faults_and_all_of_them_happen():
    def happened(seed):
        turtle = new_turtle(seed=seed)
        turtle.disk.write(
            "startup.lua",
            """while turtle.getFuelLevel() > 0 do
                 while not turtle.up() do sleep(1) end fs.open("x", "w").close() end""",
        )
        turtle.inject("reboot", 6, within=80)
        turtle.inject("obstacle", 3, within=80)
        turtle.run_offline()
        assert turtle.pose[1] == 100
        assert turtle.counters.ticks > 800 + 3 * 12
        return turtle.faults.happened

    assert happened(1) == happened(1) != happened(2)
    assert sorted(kind for kind, _ in happened(1)) == ["obstacle"] * 3 + ["reboot"] * 6


def test_many_reboots_at_once_all_happen():
    turtle = new_turtle(fuel=300)
    turtle.disk.write("startup.lua", 'while turtle.up() do fs.open("x", "w").close() end')
    turtle.inject("reboot", 20, within=5)
    turtle.run_offline()
    assert turtle.counters.reboots == 20


@pytest.mark.parametrize("facing", ["east", "north"])
def test_tampering_takes_only_visible_blocks_that_hold_nothing(facing):
    cube = {(x, y, z): COBBLESTONE for x in range(3) for y in range(2) for z in range(3)}
    standing = Structure.from_blocks((3, 3, 3), cube | {(0, 2, 0): Block.of("red_carpet")})
    for seed in range(5):
        turtle = new_turtle(size=(3, 3, 3), standing=standing, seed=seed, facing=facing)
        removed = turtle.tamper(10)
        assert (1, 0, 1) not in removed
        assert len(removed) == 10
        assert dict(standing.blocks()).keys() - dict(turtle.structure().blocks()).keys() == {
            *removed
        }


def test_the_chest_is_shuffled_by_the_seed_and_the_surplus_stays_with_the_player():
    stock = {STONE: 1000, "minecraft:oak_sign": 40, "minecraft:red_bed": 2}
    first, again, other = (new_turtle(chest=stock, seed=seed).chest for seed in (1, 1, 2))
    assert first.slots == again.slots != other.slots
    assert first.totals() == stock
    small = new_turtle(chest=stock, chest_slots=4)
    assert sum(small.chest.totals().values()) + small.player.pack.total() == 1042


def test_the_player_brings_what_the_screen_asks_for_and_makes_room():
    long_name = "minecraft:cracked_polished_blackstone_bricks"
    turtle = new_turtle(inventory={STONE: 1024}, player={long_name: 10, COAL: 64})
    turtle.evaluate(f"""print("Waiting for supplies:\\n  100 fuel\\n  7 {long_name}\\nHurry.")
        os.pullEvent("turtle_inventory")""")
    assert turtle.inventory.totals() == {STONE: 14 * 64, COAL: 2, long_name: 7}


def test_without_a_player_it_waits_and_can_go_on():
    turtle = new_turtle()
    ending = turtle.run_file("while turtle.getItemCount() == 0 do sleep(1) end turtle.place()")
    assert ending.waiting
    turtle.give(STONE, 1)
    assert not turtle.run_offline().waiting
    assert turtle.counters.items == {STONE: 1}


def test_place_can_be_true_with_nothing_placed_and_false_with_the_block_standing():
    outcomes = {}
    for kind in ("swallow", "misreport"):
        turtle = new_turtle(inventory={STONE: 2})
        turtle.inject(kind, 1, within=1)
        outcomes[kind] = turtle.evaluate(
            "return (turtle.place()), turtle.detect(), turtle.getItemCount()"
        )
    assert outcomes == {"swallow": [True, False, 2], "misreport": [False, True, 1]}


@pytest.mark.parametrize(
    ("by_mod", "reasons"),
    [
        (False, ["Cannot place in protected area", "Cannot enter protected area"]),
        (True, ["Cannot place block here", "moved"]),
    ],
)
def test_a_claim_refuses_until_it_is_lifted(by_mod, reasons):
    turtle = new_turtle(inventory={STONE: 2})
    turtle.world.claim(turtle.world.site.box.grown(1), by_mod=by_mod)
    assert turtle.evaluate("""local function why(_, reason) return reason or "moved" end
        return why(turtle.digDown()), why(turtle.place()), why(turtle.up())""") == [
        "Cannot break protected block",
        *reasons,
    ]
    turtle.world.lift()
    assert turtle.evaluate("return turtle.place(), turtle.up()") == [True, True]


@pytest.mark.parametrize("kind", ["blockage", "claim"])
def test_a_lasting_hindrance_ends_by_itself_after_minutes(kind):
    turtle = new_turtle(inventory={STONE: 1})
    turtle.inject(kind, 1, within=1)
    assert not turtle.run_file("while not turtle.place() do sleep(1) end").waiting
    assert 2400 <= turtle.counters.ticks <= 12_100


def test_no_tick_passes_in_a_paused_game():
    async def scenario():
        turtle = new_turtle()
        turtle.disk.write("go", 'print("on") turtle.up()')
        turtle.world.pause()
        running = asyncio.create_task(turtle.run("go", port=1))
        for _ in range(50):
            await asyncio.sleep(0)
        assert ("on" in turtle.screen, turtle.world.tick, turtle.pose[1]) == (True, 0, 0)
        turtle.world.lift()
        await running
        assert turtle.pose[1] == 1

    asyncio.run(scenario())
