"""Small programs that need no search, and virtual turtles that come in as real ones do."""

import asyncio
from contextlib import asynccontextmanager
from dataclasses import replace
from functools import cache

from bridge.jobs.virtual_site import setup_for
from bridge.virtual import Setup, VirtualTurtle
from tests.game.scenes import structure_of
from turtlegp.game.compare import compare
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.language.tree import TURTLE, Op, Restock, Select, Sequence
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.site.site import Site
from turtlegp.structures.structure import Structure

PATIENCE = 120  # seconds; only a test that fails waits this long
STONE, STAIRS = "minecraft:stone", "minecraft:oak_stairs"


def wall(length=4, height=2, top=STAIRS, supply="manual"):
    """A stone wall along x with `top` as its last row, built from above, ending at home."""
    calls = []
    for y in range(height):
        calls += [Op.UP, Select(int(y == height - 1))]
        calls += [Op.FORWARD, Op.PLACE_DOWN] * length + [Op.BACK] * length
    calls += [Op.DOWN] * height
    if supply == "chest":
        load = ((0, length * (height - 1)), (1, length))
        about = [Op.TURN_RIGHT] * 2
        calls = [*about, Restock(load, 2 * height * (length + 1)), *about, *calls]
    body = Sequence(tuple(TURTLE[call] if isinstance(call, Op) else call for call in calls))
    site = Structure.from_blocks((length, height, 1), {})
    program = Program(body, site, (STONE, top), supply=supply, name="wall")
    return replace(program, target=simulate(program).world.to_structure())


def turtle_for(program, **changes):
    """With all that `program` needs aboard, and a player who has more."""
    settings = {
        "chest": None,
        "inventory": dict.fromkeys(program.materials, 64),
        "player": dict.fromkeys([*program.materials, "minecraft:coal"], 10**6),
        "fuel": 20_000,
    }
    return VirtualTurtle(Setup(program.target.size, **settings | changes))


@cache
def hut():
    """Five by five and closed, with a beam, a door, torches inside and out, and a stair roof."""
    ring = [(x, z) for x in range(1, 6) for z in range(1, 6) if {x, z} & {1, 5}]
    blocks = {(x, y, z): "oak_planks" for x, z in ring for y in range(3)}
    blocks |= {
        (x, 3, z): "oak_stairs[facing=east,half=bottom]" for x in range(1, 6) for z in range(1, 6)
    }
    blocks |= {(1, 2, z): "oak_log[axis=z]" for z in range(1, 6)}
    blocks |= {
        (3, y, 5): f"oak_door[facing=north,half={half}]"
        for y, half in enumerate(("lower", "upper"))
    }
    blocks |= {(0, 1, 3): "wall_torch[facing=west]", (4, 1, 2): "wall_torch[facing=west]"}
    blocks |= {(6, 2, 2): "oak_slab[type=double]", (6, 2, 4): "vine[west=true]"}
    return structure_of((7, 5, 7), blocks)


def program_for(target, **details):
    """Of no steps."""
    materials = tuple(target.materials())
    return Program(Sequence(()), target, materials, **{"supply": "chest", **details})


def planned(target, site=None, **means):
    return Planner().build(site or Site(target.size), target, Means(**means)).program()


def stocked_turtle(program, **changes):
    """With a chest that holds what `program` needs, and a player who has more."""
    return VirtualTurtle(replace(setup_for(program, simulate(program)), **changes))


def stands(target, turtle):
    return compare(target, turtle.structure()).exact and not turtle.stray_cells()


async def waiting(bridge, job, kind, words=""):
    """What the job says, once it waits for that kind of thing and says those words."""

    def has_come():
        now = bridge.job(job)
        assert now["state"] == "running", now
        return now["waiting"] == kind and words in now["needs"]

    await until(has_come)
    return bridge.job(job)["needs"]


async def until(condition):
    async with asyncio.timeout(PATIENCE):
        while not condition():
            await asyncio.sleep(0.002)


async def ended(bridge, job):
    return await asyncio.wait_for(bridge.wait(job), PATIENCE)


@asynccontextmanager
async def switched_on(turtle, line=None, port=None):
    running = asyncio.create_task(turtle.run(line, port=port))
    try:
        yield running
    finally:
        running.cancel()
        await asyncio.wait([running])


@asynccontextmanager
async def connected(bridge, turtle):
    """Type the install line, and give the turtle's id once it has called in."""
    known = {listed["id"] for listed in bridge.turtles() if listed["connected"]}

    def newcomers():
        return {listed["id"] for listed in bridge.turtles() if listed["connected"]} - known

    async with switched_on(turtle, bridge.install_line) as running:
        await until(lambda: newcomers() or running.done())
        assert not running.done(), turtle.screen
        yield newcomers().pop()
