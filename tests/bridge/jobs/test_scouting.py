"""Land that the planner was not shown, and verification from a save."""

import re
import time
from dataclasses import replace
from functools import partial
from itertools import product
from types import SimpleNamespace

import pytest

from bridge.jobs.exploring import explore
from bridge.jobs.knowledge import Knowledge
from bridge.jobs.scouting import Outlook, presumed_site
from bridge.protocol.results import Result
from tests.bridge.rig import (
    connected,
    ended,
    hut,
    planned,
    program_for,
    stands,
    stocked_turtle,
    waiting,
)
from tests.game.scenes import structure_of
from tests.language.routes import program_of
from tests.structures.saves.writer import write_save
from turtlegp import simulate
from turtlegp.game.compare import compare
from turtlegp.game.geometry import Pose
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.site.from_save import find_home, site_at
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, Block

SIZE = hut().size
DIRT, LOG = Block.of("dirt"), Block.of("spruce_log", axis="y")
LEAVES = Block.of("spruce_leaves", persistent="true")
WATER, SNOW, POPPY = Block.of("water", level="0"), Block.of("snow", layers="1"), Block.of("poppy")
HOME_CELLS = {(-1, 0), (-2, 0)}
HILL = {(x, y, z): DIRT for x in range(3, 9) for z in range(-1, 8) for y in range(x - 2) if y < 4}


def blind(target, clear):
    return planned(target, Site(target.size).unexplored(), clear=clear)


async def test_a_hill_and_leaves_that_hang_in_are_cleared_and_nothing_outside(bridge):
    land = Site(SIZE).with_blocks(HILL | {(1, 4, z): LEAVES for z in range(-2, 2)})
    job = await bridge.deploy(blind(hut(), clear=True), "virtual", land=land, search_seconds=0)
    assert (await ended(bridge, job))["verified"]
    assert stands(hut(), bridge.virtual_site(job).turtle)


async def test_a_survey_does_not_take_itself_for_shut_in_by_land_that_it_has_not_seen(bridge):
    """The one block closes the only way that the turtle knows."""
    target = structure_of((2, 7, 1), {(0, 0, 0): "bricks"})
    land = {(-1, 1, 0): DIRT, (0, 0, 0): DIRT, (1, 6, 0): LEAVES}
    job, turtle = await built_blind(bridge, target, Site(target.size).with_blocks(land))
    assert job["verified"]
    assert stands(target, turtle)


async def test_earth_that_overhangs_is_followed_to_its_end(bridge):
    target = structure_of((4, 5, 1), {(0, 0, 0): "stone"})
    ledge = dict.fromkeys([(3, 2, 0), *((x, 3, 0) for x in range(4))], DIRT)
    _, turtle = await built_blind(
        bridge, target, Site(target.size).with_blocks(ledge), verify=False
    )
    assert stands(target, turtle)


async def test_a_scout_does_not_tour_the_open_air(bridge):
    target = structure_of((8, 12, 8), {(0, 0, 0): "stone"})
    job = await bridge.deploy(blind(target, clear=True), "virtual", verify=False)
    await ended(bridge, job)
    assert bridge.virtual_site(job).turtle.counters.actions < 1.5 * 64 + 30


def snow_over(cells):
    return {(x, 0, z): SNOW for x, z in cells if (x, z) not in HOME_CELLS}


async def actions_of(bridge, program, land):
    job = await bridge.deploy(program, "virtual", land=land, verify=False, search_seconds=0)
    await ended(bridge, job)
    turtle = bridge.virtual_site(job).turtle
    assert stands(program.target, turtle)
    assert not turtle.world.changes_outside()
    return turtle.counters


async def test_snow_is_trampled_in_the_box_and_left_round_it(bridge):
    land = Site(SIZE).with_blocks(snow_over(product(range(-2, 10), repeat=2)))
    counters = await actions_of(bridge, blind(hut(), clear=True), land)
    from_a_save = simulate(planned(hut(), land, clear=True))
    assert counters.actions < from_a_save.actions + 1.5 * SIZE[0] * SIZE[2]


@pytest.mark.parametrize("clear", [True, False])
async def test_a_build_that_was_begun_is_looked_at_and_not_torn_down(bridge, clear):
    begun = {cell: block for cell, block in hut().blocks() if cell[1] < 2}
    counters = await actions_of(bridge, blind(hut(), clear), Site(SIZE).with_blocks(begun))
    assert (counters.items["minecraft:oak_planks"], counters.items["minecraft:oak_door"]) == (11, 0)


async def built_blind(bridge, target, land, borrow_ground=False, **orders):
    """The job at its end, and the virtual turtle."""
    program = planned(
        target, replace(land, land=None).unexplored(), clear=True, borrow_ground=borrow_ground
    )
    job = await bridge.deploy(program, "virtual", land=land, search_seconds=0, **orders)
    return await ended(bridge, job), bridge.virtual_site(job).turtle


BRICK = structure_of((3, 2, 3), {(0, 0, 0): "bricks"})


@pytest.mark.parametrize("is_covered", [False, True])
async def test_a_pond_behind_a_bank_in_the_box_stays_in_and_the_bank_is_listed(bridge, is_covered):
    banks = dict.fromkeys([(2, 0, 1), (3, 0, 0), (3, 0, 2), (4, 0, 1), (3, 1, 1)], DIRT)
    pond = {(3, 0, 1): WATER, (3, 1, 1): DIRT if is_covered else AIR}
    flowers = {(x, 0, z): POPPY for x in range(3) for z in (-1, 3)}
    job, turtle = await built_blind(
        bridge, BRICK, Site(BRICK.size).with_blocks(banks | pond | flowers)
    )
    assert job["verified"]
    assert [caveat["cells"] for caveat in bridge.report(job["id"])["caveats"]] == [[[2, 0, 1]]]
    assert turtle.structure().block_count == 2
    assert not turtle.world.changes_outside()


async def test_a_pond_inside_the_box_is_taken_out_with_its_banks(bridge):
    banks = dict.fromkeys([(0, 0, 1), (1, 0, 0), (1, 0, 2), (2, 0, 1)], DIRT)
    flowers = {(x, 0, z): POPPY for x in range(3) for z in (-1, 3)}
    land = Site(BRICK.size).with_blocks(banks | flowers | {(1, 0, 1): WATER})
    job, turtle = await built_blind(bridge, BRICK, land)
    assert job["verified"]
    assert stands(BRICK, turtle)
    assert not turtle.world.changes_outside()


async def test_a_stream_through_the_box_stops_the_job_before_it_is_turned_aside(bridge):
    banks = {(x, 0, z): DIRT for x in (1, 3) for z in range(-1, 7)} | {(2, 0, -2): DIRT}
    stream = {(2, 0, z): Block.of("water", level=str(z + 1)) for z in range(-1, 7)}
    job, turtle = await built_blind(bridge, BRICK, Site(BRICK.size).with_blocks(banks | stream))
    assert job["state"] == "stopped"
    assert "There is running water at (2, 0, " in job["reason"]
    assert not turtle.world.changes_outside()


async def test_a_waterfall_is_not_entered(bridge):
    water = {(1, y, 1): Block.of("water", level="8") for y in range(-1, 3)} | {(1, 3, 1): WATER}
    banks = dict.fromkeys([(1, 3, 0), (1, 3, 2), (0, 3, 1), (2, 3, 1)], DIRT)
    job, turtle = await built_blind(bridge, BRICK, Site(BRICK.size).with_blocks(banks | water))
    assert "There is running water at (1, " in job["reason"]
    assert not turtle.world.changes_outside()


@pytest.mark.parametrize(("cell", "stops"), [((3, 0, 1), True), ((3, 0, 3), False)])
def test_a_current_outside_stops_the_job_if_it_touches_the_box(cell, stops):
    knowledge = Knowledge(program_for(BRICK, site=Site(BRICK.size).unexplored()), 0)
    knowledge.note_obstacle(cell, Block.of("water", level="2"))
    assert (Outlook(knowledge).stream_to_leave() == cell) == stops


CUBE = structure_of((3, 4, 3), {(0, 0, 0): "bricks"})
GRAVEL, STONE = Block.of("gravel"), Block.of("stone")


async def test_turf_in_the_top_layer_stays_if_snow_or_a_flower_is_on_it(bridge):
    land = dict.fromkeys(product((2,), range(3), range(3)), DIRT)
    for z, cover in enumerate((SNOW, AIR, POPPY)):
        turf = Block.of("grass_block", snowy=str(cover == SNOW).lower())
        land |= {(2, 3, z): turf, (2, 4, z): cover}
    job, turtle = await built_blind(bridge, CUBE, Site(CUBE.size).with_blocks(land))
    assert job["verified"]
    assert [c["cells"] for c in bridge.report(job["id"])["caveats"]] == [[[2, 3, 0], [2, 3, 2]]]
    assert not turtle.world.changes_outside()


@pytest.mark.parametrize("lowest", [2, 4], ids=["caught by the scout", "found on the floor"])
async def test_gravel_from_above_the_box_stops_the_job_once(bridge, lowest):
    rock = dict.fromkeys(product(range(1, 4), range(6), range(-1, 4)), STONE)
    gravel = dict.fromkeys(product((1,), range(lowest, 5), range(3)), GRAVEL)
    job, turtle = await built_blind(bridge, CUBE, Site(CUBE.size).with_blocks(rock | gravel))
    assert job["state"] == "stopped"
    assert re.search(r"gravel.* \(1, \d, \d\).* from above the box", job["reason"])
    for _ in range(2):  # the turtle and the bridge may each find some
        if job["state"] == "stopped":
            await bridge.resume(job["id"])
            job = await ended(bridge, job["id"])
    assert job["verified"]
    assert compare(CUBE, turtle.structure()).exact


async def test_a_spring_in_the_box_is_traced_and_taken_out(bridge):
    banks = {(x, 0, z): DIRT for x in (0, 2) for z in range(3)} | {
        (1, 0, -1): DIRT,
        (1, 0, 3): DIRT,
    }
    spring = {(1, 0, z): Block.of("water", level=str(2 - z)) for z in range(3)}
    job, turtle = await built_blind(bridge, BRICK, Site(BRICK.size).with_blocks(banks | spring))
    assert job["verified"]
    assert stands(BRICK, turtle)
    assert not turtle.world.changes_outside()


async def test_vines_beside_the_box_are_seen_before_the_survey_enters_them(bridge):
    """Nothing in the box hints at them."""
    tower = structure_of((2, 6, 2), dict.fromkeys(product(range(2), range(6), range(2)), "stone"))
    cliff = ((3, DIRT), (2, Block.of("vine", east="true")))
    vines = {(x, y, z): block for x, block in cliff for y in (3, 4) for z in range(2)}
    job, turtle = await built_blind(bridge, tower, Site(tower.size).with_blocks(vines))
    assert job["verified"]
    assert not turtle.world.changes_outside()


async def test_a_scout_that_needs_fuel_does_not_go_for_it_through_leaves_that_it_knows():
    """They are down to be cleared, and lie on the way with the fewest unknown cells."""
    target, leaf, start = structure_of((3, 4, 1), {(2, 0, 0): "stone"}), (0, 2, 0), Pose(0, 3, 0, 0)
    rock = dict.fromkeys(product(range(-1, 4), range(5), range(-1, 2)), DIRT) | {(-1, 0, 0): AIR}
    site = Site(target.size).with_blocks(rock)
    site = site.unexplored(site.box).with_blocks({(1, 2, 0): DIRT, start.cell: AIR})
    program = program_for(target, site=site, clear=True)
    knowledge, plans = Knowledge(program, 0), []
    knowledge.note_obstacle(leaf, LEAVES)

    async def work_off(make, adapt):
        plans.append(make())

    pilot = SimpleNamespace(
        job=SimpleNamespace(knowledge=knowledge, program=program, crew=SimpleNamespace(aboard={})),
        site=partial(presumed_site, knowledge),
        means=partial(Means, start=start, fuel=0),
        planner=Planner(),
        work_off=work_off,
    )
    await explore(pilot, lambda: False)
    steps = simulate(plans[0].program(), trace=True, fuel_level=None).trace
    cells = [step.pose.cell for step in steps]
    assert leaf not in cells[: cells.index(site.home.cell)]


async def test_snow_that_is_the_only_way_to_the_box_is_named_in_the_report(bridge):
    site = Site.flat((1, 1, 1), (1, 0, 0))
    walls = {(x, y, z): DIRT for x, y, z in product((-2, -1), (0, 1), (-1, 0, 1)) if y or z}
    land = site.with_blocks(walls | {(-1, 0, 0): SNOW})
    job, _ = await built_blind(bridge, structure_of((1, 1, 1), {(0, 0, 0): "stone"}), land)
    remarks = bridge.report(job["id"])["remarks"]
    assert job["verified"]
    assert "Gone outside the box: 1 snow (first at (-1, 0, 0))." in remarks
    assert any(remark.startswith("The land round the box was not checked") for remark in remarks)


@pytest.mark.parametrize("lid", [LEAVES, Block.of("grass_block", snowy="false")])
async def test_a_hollow_under_a_sunk_box_does_not_turn_a_slab(bridge, lid):
    """Leaves say nothing of what is under them. Turf misleads, but only once."""
    target = structure_of((2, 2, 2), {(1, 0, 1): "oak_slab[type=bottom]"})
    land = Site.flat(target.size, (0, -1, 0)).with_blocks({(1, 0, 1): lid, (1, -1, 1): AIR})
    job, turtle = await built_blind(bridge, target, land, verify=False)
    assert stands(target, turtle)
    assert (job["difference"] is None) == (lid == LEAVES)


async def test_a_hollow_that_only_a_turned_slab_betrays_is_not_trusted_again(bridge):
    """In a shaft one cell wide, no pose is safe whatever the ground."""
    target = structure_of((1, 2, 1), {(0, 0, 0): "oak_slab[type=bottom]"})
    land = Site.flat(target.size, (0, -1, 0)).with_blocks({(0, -1, 0): AIR})
    job, _ = await built_blind(bridge, target, land)
    assert job["verified"]


async def test_the_top_of_a_solid_build_that_was_begun_is_not_taken_to_stand(bridge):
    target = structure_of((2, 4, 2), dict.fromkeys(product(range(2), range(4), range(2)), "bricks"))
    begun = {cell: block for cell, block in target.blocks() if cell[1] < 3}
    job, turtle = await built_blind(bridge, target, Site(target.size).with_blocks(begun))
    assert job["verified"]
    assert stands(target, turtle)


async def test_unseen_ground_that_is_borrowed_and_put_back_is_no_stray_block(bridge):
    target = structure_of((3, 1, 3), {(1, 0, 1): "oak_stairs[facing=east,half=top]"})
    job, turtle = await built_blind(bridge, target, Site(target.size), borrow_ground=True)
    assert job["verified"]
    assert compare(target, turtle.structure()).exact


async def test_without_clear_it_says_what_is_in_the_way_before_it_builds(bridge):
    program = blind(hut(), clear=False)
    turtle = stocked_turtle(program)
    for y in range(4):
        turtle.set_block((6, y, 6), LOG)
    async with connected(bridge, turtle):
        job = await bridge.deploy(program, search_seconds=0)
        assert "--clear; first spruce_log at (6, " in await waiting(
            bridge, job, "obstacle", "4 spruce_log"
        )
        assert not turtle.counters.items
        for y in range(4):
            turtle.remove_block((6, y, 6))
        assert (await ended(bridge, job))["verified"]


async def test_an_unknown_cell_that_would_turn_a_block_is_looked_at_first(bridge):
    """A hole in the ground would make the stair a top half."""
    target = structure_of((1, 1, 1), {(0, 0, 0): "oak_stairs[facing=east,half=bottom]"})
    land = Site(target.size).with_blocks({(0, -1, 0): Block.of("air")})
    job = await bridge.deploy(blind(target, clear=True), "virtual", land=land)
    finished = await ended(bridge, job)
    assert (finished["verified"], finished["difference"]) == (True, None)


async def test_a_flower_that_the_land_cannot_hold_is_listed_and_no_fault(bridge):
    target = structure_of((2, 1, 1), {(0, 0, 0): "poppy", (1, 0, 0): "stone"})
    land = Site(target.size).with_blocks({(0, -1, 0): LOG})
    job = await bridge.deploy(blind(target, clear=True), "virtual", land=land)
    assert (await ended(bridge, job))["verified"]
    listed = [(caveat["block"], caveat["reason"]) for caveat in bridge.report(job)["caveats"]]
    assert listed == [("minecraft:poppy", "it cannot be planted on what is there")]


async def test_the_virtual_world_stands_for_the_save_and_shows_hidden_cells(bridge, tmp_path):
    job = await bridge.deploy(planned(hut()), "virtual", world=tmp_path)
    assert (await ended(bridge, job))["verified"]
    site = bridge.virtual_site(job)
    assert site.turtle.counters.actions == site.used["actions"]
    site.turtle.remove_block((4, 1, 2))
    await bridge.verify(job, repair=True, world=tmp_path)
    assert (await ended(bridge, job))["verified"]
    assert bridge.report(job)["before_repair"]["missing"] == [[4, 1, 2]]


@pytest.mark.parametrize("is_there", [True, False])
async def test_a_save_is_judged_only_once_it_is_newer_than_the_build(bridge, tmp_path, is_there):
    target = structure_of((1, 1, 1), {(0, 0, 0): "stone"})
    write_save(tmp_path, saved_at=1000)
    program = planned(target, site_at(find_home(tmp_path, "20,64,20,north"), target.size))
    async with connected(bridge, stocked_turtle(program)):
        job = await bridge.deploy(program, repair=False, world=tmp_path)
        await waiting(bridge, job, "save", "has not saved")
        standing = {(20, 64, 19): Block.of("stone")} if is_there else {}
        write_save(tmp_path, blocks=standing, saved_at=int(time.time()) + 5)
        assert (await ended(bridge, job))["verified"] == is_there
    assert any("20 64 19" in line for line in bridge.report(job)["lines"]) != is_there


def test_a_lake_that_closes_over_a_temporary_block_is_no_stray():
    target, cell = structure_of((1, 1, 1), {(0, 0, 0): "stone"}), (-1, 0, 1)
    lake = Site(target.size).with_blocks(dict.fromkeys([cell, (0, 0, 1), (-2, 0, 1)], WATER))
    knowledge = Knowledge(program_for(target, site=Site(target.size).unexplored()), 0)
    steps = simulate(program_of("rPX", size=target.size, site=lake), trace=True).trace
    for number, step in enumerate(steps, 1):
        knowledge.note_step(step, Result(number, True, 0, step.block if step.item else None))
    assert knowledge.sightings[cell] == WATER
    assert not knowledge.sightings.strays()
