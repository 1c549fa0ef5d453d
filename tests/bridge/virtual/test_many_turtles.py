"""Several turtles in one world, on one clock."""

import asyncio
from contextlib import suppress

import pytest
from websockets.asyncio.server import serve
from websockets.exceptions import ConnectionClosed

from bridge.virtual import Setup, VirtualTurtle
from turtlegp.game.geometry import Pose
from turtlegp.site.site import Site
from turtlegp.structures.block import Block

SIZE = (4, 4, 4)
TURTLE = "computercraft:turtle_normal"
# Each waits for a word, climbs a block, and says so.
RELAY = """local socket = http.websocket("ws://127.0.0.1:" .. ...)
socket.send(tostring(os.getComputerID()))
while socket.receive() == "go" do turtle.up() turtle.select(1) socket.send("done") end"""


def row(count, **changes):
    """At home side by side, each to the right of the one before."""
    site = Site(SIZE, tuple(Pose(-1, 0, z, 0) for z in range(count)))
    turtles = []
    for number in range(count):
        setup = Setup(SIZE, site, id=number, **{"fuel": 100} | changes)
        turtles.append(VirtualTurtle(setup, turtles[0].world if turtles else None))
    return turtles


def run_together(turtles, *programs):
    for turtle, program in zip(turtles, programs, strict=True):
        turtle.disk.write("go", program)
        turtle.start("go")
    assert turtles[0].world.run_offline()
    return turtles[0].world


def test_turtles_work_at_the_same_time():
    turtles = row(3)
    world = run_together(turtles, *(f"for _ = 1, {n} do turtle.up() end" for n in (2, 5, 3)))
    assert [turtle.counters.ticks for turtle in turtles] == [16, 40, 24]
    assert (world.ticks, world.collisions) == (40, [])


def test_a_turtle_is_a_block_to_another():
    first, second = row(2, inventory={"minecraft:oak_stairs": 1}, facing="south")
    moved, seen = first.evaluate(
        "turtle.turnRight() return { turtle.forward() }, select(2, turtle.inspect())"
    )
    assert moved == [False, "Movement obstructed"]
    assert (seen["name"], seen["state"]["facing"]) == (TURTLE, "south")
    second.evaluate("turtle.up() turtle.up()")
    first.evaluate("turtle.forward() turtle.placeUp()")
    assert first.block_at((-1, 1, 1)).get("half") == "top"
    met = [collision[1:] for collision in first.world.collisions]
    assert met == [("move", 0, (-1, 0, 1), (1,)), ("place", 0, (-1, 1, 1), (1,))]


def test_a_dug_turtle_keeps_its_id_fuel_and_files_and_is_off_until_turned_on():
    first, second = row(2, inventory={"minecraft:stone": 1})
    second.disk.write("startup.lua", "turtle.up()")
    program = """turtle.turnRight() turtle.dig() turtle.turnLeft() turtle.select(2) turtle.place()
        local other = peripheral.wrap("front")
        sleep(1) local was_on = other.isOn() other.turnOn()
        local id = other.getID() sleep(1) return id, was_on, turtle.getItemCount(1)"""
    assert first.evaluate(program) == [1, False, 2]
    assert (second.pose, second.fuel) == ((0, 1, 0, 0), 99)


def test_a_new_turtle_gets_its_program_from_a_disk_and_its_fuel_from_a_neighbour():
    kit = {TURTLE: 1, "computercraft:disk": 1, "minecraft:coal": 1}
    (first,) = row(1, inventory=kit)
    first.set_block((0, 1, 0), Block.parse("computercraft:disk_drive"))
    first.disk.write("kit/main", "turtle.refuel() turtle.forward()")
    first.evaluate("""turtle.up() turtle.select(2) turtle.drop()
        fs.copy("kit", "disk/kit")
        local file = fs.open("disk/startup.lua", "w")
        file.write('fs.copy("disk/kit", "kit") shell.run("kit/main")') file.close()
        turtle.down() turtle.select(1) turtle.place() turtle.select(3) turtle.drop()
        peripheral.call("front", "turnOn") sleep(2)""")
    new = first.world.turtles[1]
    assert (new.id, new.pose, new.fuel, new.disk.files()) == (1, (1, 0, 0, 0), 79, ["kit/main"])


def test_a_stowed_turtle_waits_in_the_chest():
    first, second = row(2)
    second.stow()
    first.evaluate("""turtle.turnLeft() turtle.turnLeft() turtle.suck() turtle.placeUp()""")
    assert (second.pose[:3], second.fuel) == ((-1, 1, 0), 100)


def test_a_slow_turtle_and_a_lost_one_hold_up_nobody_else():
    turtles = row(3)
    turtles[1].inject("slow", 1, within=1)
    turtles[2].inject("lose", 1, within=1)
    run_together(turtles, *["for _ = 1, 10 do turtle.up() end"] * 3)
    assert [turtle.counters.ticks for turtle in turtles[:2]] == [80, 240]
    assert not turtles[2].is_in_world
    assert turtles[0].evaluate("turtle.down() return turtle.detect()") == [False, None]


def test_a_turtle_in_an_unloaded_chunk_boots_when_it_is_loaded():
    (turtle,) = row(1)
    turtle.disk.write("startup.lua", "while turtle.up() do end")
    turtle.inject("unload", 1, within=50)
    assert not turtle.run_offline().waiting
    assert (turtle.pose[1], turtle.counters.reboots) == (100, 1)
    assert turtle.counters.ticks >= 800 + 200


async def test_nothing_is_sent_after_the_power_has_failed():
    (turtle,), heard = row(1), []
    turtle.disk.write("startup.lua", "")
    turtle.disk.write(
        "go",
        """local socket = http.websocket("ws://127.0.0.1:" .. ...)
        socket.send("before") socket.receive() fs.makeDir("a") socket.send("after") sleep(1)""",
    )

    async def bridge(socket):
        with suppress(ConnectionClosed):
            async for message in socket:
                heard.append(message)
                turtle.disk.cut_power_after(0, 0)
                await socket.send("go")

    async with serve(bridge, "127.0.0.1", 0) as server:
        port = server.sockets[0].getsockname()[1]
        await turtle.run(f"go {port}", port)
    assert heard == ["before"] and turtle.counters.reboots == 1


@pytest.mark.parametrize("round_trip", [0, 4])
def test_waiting_for_another_through_the_bridge_costs_only_the_round_trips(round_trip):
    """Two turtles take turns while a third, which asks nobody, keeps the clock running."""
    turtles, sockets, turns = row(3, round_trip=round_trip, fuel=500), {}, 10

    async def bridge(socket):
        sockets[await socket.recv()] = socket
        if len(sockets) == 3:
            await sockets["2"].send("go")
            for turn in range(turns):
                await sockets[str(turn % 2)].send("go")
                await sockets[str(turn % 2)].recv()
            for each in sockets.values():
                await each.send("stop")
        await socket.wait_closed()

    async def scenario():
        async with serve(bridge, "127.0.0.1", 0) as server:
            port = server.sockets[0].getsockname()[1]
            for turtle in turtles:
                turtle.disk.write("go", RELAY)
            turtles[2].disk.write(
                "go", RELAY.replace("turtle.up()", "turtle.up() " * 99 + "error()")
            )
            await asyncio.gather(*(turtle.run(f"go {port}", port) for turtle in turtles))

    asyncio.run(scenario())
    one_turn = 9 + round_trip  # a tick to start the move, and its 8 before `select` answers
    assert turtles[0].counters.ticks == (turns - 2) * one_turn + 9
    assert turtles[2].counters.ticks == 99 * 8
