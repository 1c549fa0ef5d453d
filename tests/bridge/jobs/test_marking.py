"""What a turtle does before it has a build: marks, moves by hand, and counting its stock."""

import pytest

from tests.bridge.rig import STONE, connected, ended, turtle_for, wall
from turtlegp.errors import InputError
from turtlegp.site.site import Site
from turtlegp.structures.block import Block

COBBLESTONE = "minecraft:cobblestone"
ROOM = wall(5, 3)


async def test_marks_stand_on_the_land_at_the_corners_and_go_again(bridge):
    turtle = turtle_for(ROOM, inventory={COBBLESTONE: 4, STONE: 64})
    turtle.set_block((4, 0, 3), Block.of("dirt"))
    corners = [(0, 0, 0), (0, 0, 3), (4, 0, 0), (4, 1, 3)]
    async with connected(bridge, turtle):
        job = await bridge.mark(Site((5, 3, 4)))
        assert (await ended(bridge, job))["marked"]
        assert {turtle.block_at(cell).name for cell in corners} == {COBBLESTONE}
        with pytest.raises(InputError, match="still stand"):
            await bridge.deploy(ROOM)
        await bridge.unmark(job)
        assert not (await ended(bridge, job))["marked"]
        assert bridge.turtles()[0]["at_home"]
    assert all(turtle.block_at(cell).is_air for cell in corners)
    assert turtle.block_at((4, 0, 3)).name == "minecraft:dirt"
    assert turtle.inventory.totals()[COBBLESTONE] == 4


async def test_moves_by_hand_are_followed_and_a_blocked_one_says_why(bridge):
    turtle = turtle_for(wall())
    async with connected(bridge, turtle) as name:
        await ended(bridge, job := await bridge.deploy(wall(), verify=False))
        for way in ("up", "left", "forward", "right", "right", "back", "down"):
            if way == "back":
                await bridge.move(name, "forward")
            await bridge.move(name, way)
        assert bridge.turtles()[0]["pose"] == list(turtle.pose) == [-1, 0, -1, 1]
        with pytest.raises(InputError, match="could not move: Movement obstructed"):
            await bridge.move(name, "down")
        await bridge.come_home(job)
        await ended(bridge, job)
    assert turtle.pose == (-1, 0, 0, 0)


async def test_an_idle_turtle_reads_its_storage(bridge):
    turtle = turtle_for(wall(), chest={STONE: 100})
    async with connected(bridge, turtle) as name:
        assert (await bridge.read_stock(name))["storage"] == {STONE: 100}
