"""What the client tells the bridge of a leg, and what it survives, in new and older games."""

import asyncio
import json

import pytest

from bridge.protocol import messages
from bridge.virtual import Setup, VirtualTurtle, network
from tests.bridge.rig import STONE, switched_on, turtle_for, until, wall
from tests.bridge.server.desk import installed_at, open_desk
from tests.bridge.server.released import serving_released_client
from tests.language.routes import program_of
from turtlegp.errors import InputError
from turtlegp.game.compare import compare
from turtlegp.game.geometry import HOME, Pose
from turtlegp.language.lua import client_needed, stages
from turtlegp.site.bounds import Bounds
from turtlegp.site.location import Location
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, Block

OLD = (1, 101, 4)
GAMES = pytest.mark.parametrize("version", [(1, 113, 1), OLD], ids=["new", "old"])
WALL = wall(6, top=STONE)
STOCKED = wall(supply="chest", top="minecraft:glass")


@pytest.fixture
async def desk():
    async with open_desk() as opened:
        yield opened


def shown(turtle):
    return " ".join(turtle.screen.split())


def hasten(turtle):
    """Make the client's time-outs short."""
    for name, usual, short in (("watchdog", "= 5, 10", "= 0.1, 1"), ("connection", "= 35", "= 1")):
        source = turtle.disk.read(f"turtlegp/{name}.lua")
        assert usual in source
        turtle.disk.write(f"turtlegp/{name}.lua", source.replace(usual, short))


async def assert_finished(desk, turtle, program):
    assert (await desk.ending()).state == "done"
    assert compare(program.target, turtle.structure()).exact


@GAMES
async def test_reboots_and_broken_sockets_lose_no_step(desk, version):
    turtle = turtle_for(WALL, version=version, gps=True)
    async with installed_at(desk, turtle):
        prediction = desk.deploy(WALL)
        for action, moment in ((5, "unseen"), (11, "file"), (20, "queued")):
            turtle.reboot_at(action, moment)
        desk.on_result = lambda result: result.number == 2 and turtle.disconnect()
        await assert_finished(desk, turtle, WALL)
    assert sorted(desk.results) == list(range(1, prediction.steps + 1))
    assert turtle.counters.reboots == 3


@pytest.mark.parametrize("is_silent", [False, True], ids=["hangs_up", "silent"])
async def test_a_peer_that_never_answers_does_not_hang_an_older_game(desk, is_silent, monkeypatch):
    monkeypatch.setattr(network, "TIMEOUT_SECONDS", 0.01)
    turtle, accepted = turtle_for(WALL, version=OLD), []
    async with installed_at(desk, turtle):
        pass
    hasten(turtle)

    def accept(_, writer):
        accepted.append(writer)
        if not is_silent:
            writer.close()

    async with await asyncio.start_server(accept, "127.0.0.1") as peer:
        port = peer.sockets[0].getsockname()[1]
        settings = json.loads(turtle.disk.read("turtlegp/settings.json"))
        settings["address"] = f"http://127.0.0.1:{port}"
        turtle.disk.write("turtlegp/settings.json", json.dumps(settings))
        quick = turtle.disk.read("turtlegp/connection.lua").replace("= 1, 30", "= 0.05, 0.05")
        turtle.disk.write(
            "turtlegp/connection.lua", quick.replace("SECONDS = 1 ", "SECONDS = 0.1 ")
        )
        async with switched_on(turtle, port=port):
            await until(lambda: len(accepted) > network.MOST_SOCKETS)
        for writer in accepted:
            writer.close()


@pytest.mark.parametrize("call", ["forward", "turnRight", "placeDown"])
async def test_a_reply_and_timers_lost_to_a_full_queue_do_not_stall_it(desk, call):
    turtle = turtle_for(STOCKED, chest={})
    async with installed_at(desk, turtle):
        pass
    hasten(turtle)
    turtle.disk.write(
        "startup.lua",
        f"""local call, calls = turtle.{call}, 0
        function turtle.{call}()
          calls = calls + 1
          if calls ~= 2 then return call() end
          call()
          for timer = 1, os.startTimer(0) do os.cancelTimer(timer) end
          local due = os.clock() + 0.2
          while os.clock() < due do os.queueEvent("noise") os.pullEvent("noise") end
          os.pullEvent("turtle_response")
          error("no reply can come")
        end""",
    )
    async with switched_on(turtle, port=desk.port):
        heard = len(desk.reports)
        await until(lambda: len(desk.reports) > heard)
        desk.deploy(STOCKED)
        await assert_finished(desk, turtle, STOCKED)
    assert turtle.counters.reboots == 0


@GAMES
@pytest.mark.parametrize("free", [0, 1600, 2600, 3600])
async def test_a_full_disk_fails_the_leg_until_there_is_room(desk, version, free):
    turtle = turtle_for(WALL, version=version)
    async with installed_at(desk, turtle):
        turtle.disk.write("ballast", "x" * (turtle.disk.free_space() - free))
        desk.deploy(WALL)
        ending = await desk.ending()
        assert (ending.state, ending.cause) == ("failed", "disk")
        assert "Out of space" in ending.reason
        turtle.disk.delete("ballast")
        desk.try_again()
        await assert_finished(desk, turtle, WALL)


@pytest.mark.parametrize("note", [None, "All 12 blocks are right."])
async def test_how_the_last_job_ended_stays_on_the_screen(desk, note):
    turtle = turtle_for(WALL)
    async with installed_at(desk, turtle):
        desk.deploy(WALL)
        await desk.ending()
        desk.channel.push(messages.stand_down(note) if note else messages.STAND_DOWN)
        await until(lambda: (note or "My last job is done") in shown(turtle))
    async with switched_on(turtle, port=desk.port + 1):
        await until(lambda: "No bridge" in shown(turtle))
        assert (note or "My last job is done") in shown(turtle)


async def test_a_lack_comes_with_the_stock_and_ends_when_the_item_does(desk):
    turtle = turtle_for(STOCKED, chest={STONE: 9}, inventory={}, player={})
    async with installed_at(desk, turtle):
        desk.deploy(STOCKED)
        status = await desk.need()
        assert (status.need, status.items) == ("supplies", {"minecraft:glass": 4})
        assert desk.reports[-1].storage == {STONE: 5}
        turtle.chest.add("minecraft:glass", 4)
        await assert_finished(desk, turtle, STOCKED)


async def test_a_chest_that_is_no_peripheral_is_found_and_used(desk):
    stock = {STONE: 4, "minecraft:glass": 4}
    turtle = turtle_for(STOCKED, chest=stock, inventory={}, chest_peripheral=False)
    async with installed_at(desk, turtle):
        turtle.reboot_at(0, "unseen")
        desk.channel.push(messages.CHECK_BEHIND)
        await until(lambda: turtle.counters.reboots and turtle.counters.actions > 3)
        found = await desk.ask(messages.CHECK_BEHIND)
        assert (found.has_chest, found.chest, turtle.pose) == (True, None, HOME)
        desk.deploy(STOCKED)
        await assert_finished(desk, turtle, STOCKED)


@pytest.mark.parametrize("storage", ["chests", "network"])
async def test_a_check_counts_all_storage_once(desk, storage):
    stock = {f"mod:item_{number}": number + 1 for number in range(60)}
    async with installed_at(desk, turtle_for(WALL, chest=stock, storage=storage)):
        assert (await desk.ask(messages.CHECK)).chest == stock


async def test_the_bridge_can_stop_it_at_the_first_block_of_a_wrong_state(desk):
    program = wall(8, 1)
    turtle = turtle_for(program, wrong_rules=["stairs_facing"])
    desk.on_result = lambda result: result.block and desk.order("stop")
    async with installed_at(desk, turtle):
        desk.deploy(program)
        assert (await desk.ending()).state == "cancelled"
    assert turtle.counters.items.total() == 1


async def test_a_refusal_ends_the_leg_and_a_second_attempt_waits_out_a_claim(desk):
    turtle = turtle_for(WALL)
    turtle.world.claim(Bounds((2, 0, 0), (2, 0, 0)), by_mod=True)
    async with installed_at(desk, turtle):
        desk.deploy(WALL)
        ending = await desk.ending()
        assert (ending.cause, ending.cell, ending.pose) == ("refused", (2, 0, 0), turtle.pose)
        desk.try_again()
        assert (await desk.need()).need == "claim"
        turtle.world.lift()
        await assert_finished(desk, turtle, WALL)


async def test_a_clear_tells_what_was_there_and_what_is_left(desk):
    flat = Site((4, 1, 1), location=Location.of_home(HOME, Pose(7, 70, 9, 3)))
    program = program_of("cf cf cf c", size=flat.size, site=Site(flat.size).unexplored(flat.box))
    land = {(0, 0, 0): "dirt", (2, 0, 0): "oak_stairs[waterlogged=true]", (3, 0, 0): "chest"}
    site = flat.with_blocks({cell: Block.parse(name) for cell, name in land.items()})
    async with installed_at(desk, turtle_for(program, site=site, gps=True)):
        desk.deploy(program)
        assert (await desk.ending()).location == flat.location
    seen = [desk.results[number] for number in (1, 3, 5, 7)]
    assert [(r.ok, r.block.name[10:], (r.left or AIR).name[10:]) for r in seen] == [
        (True, "dirt", "air"),
        (False, "air", "air"),
        (True, "oak_stairs", "water"),
        (False, "chest", "air"),
    ]


async def test_it_moves_by_hand_only_without_a_job_and_shows_its_slots(desk):
    turtle = VirtualTurtle(Setup(WALL.target.size, fuel=99))
    async with installed_at(desk, turtle):
        assert (await desk.ask(messages.move("back"))).reason == "Movement obstructed"
        assert not (await desk.ask(messages.move("dig"))).moved
        assert (await desk.ask(messages.move("up"))).moved
        assert turtle.pose == (-1, 1, 0, 0)
        turtle.give("mod:\xe9", 70)
        await until(lambda: desk.reports[-1].slots == {1: ("mod:?", 64), 2: ("mod:?", 6)})
        desk.deploy(WALL)
        assert (await desk.ask(messages.move("up"))).reason == "The turtle has a job"


async def test_the_released_client_builds_what_it_has_words_for(desk, tmp_path, monkeypatch):
    monkeypatch.setattr(stages, "NODES_PER_STAGE", 7)
    turtle = turtle_for(STOCKED, chest={})
    with serving_released_client(tmp_path):
        async with installed_at(desk, turtle):
            with pytest.raises(InputError, match="install line"):
                desk.deploy(program_of("c"))
            assert client_needed(STOCKED) == desk.hello.version == 1
            turtle.inject("reboot", 3, within=desk.deploy(STOCKED).actions)
            await assert_finished(desk, turtle, STOCKED)


async def test_a_new_client_takes_up_the_released_ones_journal(desk, tmp_path):
    turtle = turtle_for(WALL, inventory={STONE: 5}, player={})
    with serving_released_client(tmp_path):
        async with installed_at(desk, turtle):
            prediction = desk.deploy(WALL)
            await until(lambda: desk.status and desk.status.needs)
    turtle.give(STONE, 7)
    async with installed_at(desk, turtle):
        await assert_finished(desk, turtle, WALL)
    assert (desk.hello.version, turtle.counters.actions) == (2, prediction.actions)
    assert [path for path in turtle.disk.files() if "startup" in path] == ["startup/~turtlegp.lua"]
