"""Quick checks on the virtual turtle. No fault here is seen in full when its block is placed."""

from dataclasses import replace

import pytest

from benchmarks import quick_check
from bridge.jobs.knowledge import Knowledge
from tests.bridge.rig import ended, hut, planned, stands
from tests.game.scenes import structure_of
from turtlegp.errors import InputError
from turtlegp.game.compare import compare
from turtlegp.planning.checks.estimates import estimate
from turtlegp.site.site import Site
from turtlegp.structures.block import Block


async def quickly(bridge, program, **orders):
    orders = {"check": "quick", "repair": False, "search_seconds": 0} | orders
    job = await bridge.deploy(program, "virtual", **orders)
    finished = await ended(bridge, job)
    assert finished["state"] == "done", finished["reason"]
    return bridge.report(job), bridge.virtual_site(job)


def assert_finds_all(report, site, target):
    faults = compare(target, site.turtle.structure()).by_fault()
    assert any(faults.values())
    assert {fault: [*map(tuple, report[fault])] for fault in faults} == faults


def land_with(site, blocks):
    return site.with_blocks({cell: Block.parse(text) for cell, text in blocks.items()})


@pytest.mark.parametrize("check", ["quick", "surface", "full"])
async def test_a_job_takes_the_time_and_coal_of_its_estimate(bridge, check):
    program = planned(hut())
    report, site = await quickly(bridge, program, check=check)
    expected = estimate(program, [check])[check]
    assert (report["verified"], report["check"]) == (True, check)
    assert site.total_ticks == pytest.approx(expected.ticks, rel=0.07)
    assert 0.75 * expected.fuel <= site.turtle.counters.fuel <= expected.fuel


async def test_a_quick_check_of_plain_blocks_is_free_and_says_what_it_cannot_find(bridge):
    wall = structure_of((4, 3, 1), {(x, y, 0): "stone" for x in range(4) for y in range(3)})
    report, site = await quickly(bridge, planned(wall), faults={"tamper": 1})
    assert site.turtle.counters.actions == site.used["actions"]
    assert report["verified"] and not stands(wall, site.turtle)
    assert report["summary"] == "All 12 blocks stand as drawn. 12 were last seen when placed."
    assert any("cannot find what a player" in line for line in report["lines"])


async def test_sand_that_has_fallen_is_found_where_it_lands_and_dug_away(bridge):
    target = structure_of((3, 5, 1), {(1, 3, 0): "stone", (1, 4, 0): "sand"})
    program = planned(target, land_with(Site(target.size), {(1, 3, 0): "stone"}))
    report, site = await quickly(bridge, program, land=Site(target.size))
    assert report["verified"] and stands(target, site.turtle)
    assert site.used["items"]["minecraft:sand"] > 1


async def test_coral_that_dies_after_it_was_seen_is_found(bridge):
    blocks = {(x, 0, z): "stone" for x in range(4) for z in range(4)}
    target = structure_of((4, 2, 4), blocks | {(3, 1, 3): "tube_coral_block"})
    program = planned(structure_of((4, 2, 4), blocks | {(3, 1, 3): "gold_block"}))
    materials = tuple(item.replace("gold", "tube_coral") for item in program.materials)
    report, site = await quickly(bridge, replace(program, target=target, materials=materials))
    assert_finds_all(report, site, target)


async def test_water_that_the_clearing_lets_in_is_found_wherever_it_runs(bridge):
    target = structure_of((4, 1, 3), {(0, 0, 0): "stone"})
    bank = {(3, 0, 1): "dirt", (4, 0, 0): "dirt", (4, 0, 2): "dirt", (5, 0, 1): "dirt"}
    known = land_with(Site(target.size), bank | {(4, 0, 1): "dirt"})
    program = planned(target, known, clear=True)
    report, site = await quickly(bridge, program, land=land_with(known, {(4, 0, 1): "water"}))
    assert len(report["extra"]) > 5
    assert_finds_all(report, site, target)


def test_a_new_bridge_knows_what_a_leak_may_wash_away():
    program = planned(structure_of((4, 1, 1), {(3, 0, 0): "red_carpet"}))
    knowledge, restored = Knowledge(program, 0), Knowledge(program, 0)
    knowledge.sightings.record_box(program.target)
    knowledge.note_obstacle((1, 0, 0), Block.parse("water[level=2]"))
    restored.restore(knowledge.to_bytes())
    assert restored.doubts.still_to_wash_away() == [(3, 0, 0)]
    assert restored.doubts.cells.keys() == knowledge.doubts.cells.keys()


@pytest.mark.parametrize("fault", ["reboot", "obstacle", "swallow"])
async def test_the_place_of_a_mishap_is_looked_at_again(bridge, fault):
    floor = structure_of((5, 1, 5), {(x, 0, z): "stone" for x in range(5) for z in range(5)})
    report, site = await quickly(bridge, planned(floor), faults={fault: 3})
    assert report["verified"] and stands(floor, site.turtle)
    assert 0 < report["seen"]["now"]["blocks"] < 20


async def test_what_is_in_doubt_and_walled_in_is_named(bridge):
    blocks = {(x, y, z): "stone" for x in range(3) for y in range(2) for z in range(3)}
    report, _ = await quickly(bridge, planned(structure_of((3, 2, 3), blocks | {(1, 0, 1): "ice"})))
    assert report["in_doubt"] == [[1, 0, 1]]
    assert any(line.startswith("It could not reach") for line in report["lines"])


async def test_a_swarm_looks_again_after_its_reboots(bridge):
    program = planned(hut(), Site(hut().size).with_row(3))
    report, site = await quickly(bridge, program, faults={"reboot": 3})
    assert report["verified"] and stands(hut(), site.turtle)
    assert 0 < report["seen"]["now"]["cells"] < 40


async def test_a_few_runs_of_the_benchmark_miss_no_fault():
    totals = await quick_check.run_all([0, 1, 8])  # in the last, a leak spreads after the check
    assert totals["found"]
    assert totals["missed"] == totals["falsely_verified"] == totals["without_a_verdict"] == 0


@pytest.mark.parametrize("orders", [{"surface": True}, {"verify": False}])
async def test_orders_that_contradict_the_check_are_refused(bridge, orders):
    with pytest.raises(InputError, match="contradict"):
        await bridge.deploy(planned(hut()), "virtual", check="quick", **orders)
