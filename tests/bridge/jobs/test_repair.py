"""Surveys and repairs of a hut that stands, on the virtual turtle."""

from contextlib import asynccontextmanager
from dataclasses import replace
from itertools import product

import pytest

from bridge.hub import Bridge
from bridge.settings import BridgeSettings
from tests.bridge.rig import (
    connected,
    ended,
    hut,
    planned,
    program_for,
    stands,
    stocked_turtle,
    switched_on,
    until,
)
from tests.game.scenes import structure_of
from turtlegp.evolution.search import Search
from turtlegp.evolution.train import train
from turtlegp.game.compare import compare
from turtlegp.game.geometry import HOME
from turtlegp.site.site import Site
from turtlegp.structures.block import Block

HUT = hut()


@asynccontextmanager
async def built(bridge, target=HUT, changes=None, **details):
    """A job that takes the target for standing, and its turtle."""
    program = program_for(target, site=Site(target.size).with_standing(target), **details)
    turtle = stocked_turtle(program, **changes or {})
    async with connected(bridge, turtle):
        job = await bridge.deploy(program, verify=False)
        await ended(bridge, job)
        yield job, turtle


async def checked(bridge, job, turtle, **orders):
    await bridge.verify(job, **orders)
    finished = await ended(bridge, job)
    assert (finished["state"], turtle.pose) == ("done", HOME), finished["reason"]
    return bridge.report(job)


def put(turtle, blocks):
    for cell, text in blocks.items():
        turtle.set_block(cell, Block.parse(text))


async def test_each_kind_of_fault_is_reported_cell_for_cell_whichever_way_it_faces(bridge):
    async with built(bridge, changes={"facing": "west"}) as (job, turtle):
        put(turtle, {(5, 0, 2): "air", (6, 1, 6): "dirt", (5, 0, 1): "stone"})
        put(turtle, {(1, 2, 2): "oak_log[axis=y]"})
        report = await checked(bridge, job, turtle)
    faults = compare(HUT, turtle.structure()).by_fault()
    assert all(faults.values())
    assert {fault: [*map(tuple, report[fault])] for fault in faults} == faults


async def test_the_surface_takes_fewer_moves_and_still_finds_a_missing_block(bridge):
    pole = structure_of((9, 6, 9), {(4, y, 4): "stone" for y in range(6)})
    async with built(bridge, pole) as (job, turtle):
        turtle.remove_block((4, 5, 4))
        report = await checked(bridge, job, turtle, surface=True)
    assert report["missing"] == [[4, 5, 4]]
    assert turtle.counters.fuel < 40
    assert any("did not tour the open air" in line for line in report["lines"])


async def test_a_small_tank_is_filled_again_and_land_in_the_margin_is_flown_round(bridge):
    async with built(bridge, changes={"fuel_limit": 100}) as (job, turtle):
        put(turtle, {(-1, y, z): "stone" for y in range(3) for z in range(1, 8)})
        assert (await checked(bridge, job, turtle))["verified"]
    assert turtle.counters.fuel > 100


@pytest.mark.parametrize(
    "cell",
    [
        (1, 1, 3),  # with its torch
        (3, 1, 5),  # both halves of the door
        (6, 2, 2),  # a double slab
        (5, 1, 2),  # with a torch inside, which needs a way in and out
        (1, 2, 3),  # a log that can be turned only from along the beam
    ],
)
async def test_a_missing_block_and_its_dependants_come_back(bridge, cell):
    async with built(bridge) as (job, turtle):
        turtle.remove_block(cell)
        report = await checked(bridge, job, turtle, repair=True)
    assert report["verified"] and stands(HUT, turtle)
    assert list(cell) in report["before_repair"]["missing"]


@pytest.mark.parametrize("clear", [False, True])
async def test_a_players_blocks_stay_without_clear_and_a_chest_always(bridge, clear):
    async with built(bridge, clear=clear) as (job, turtle):
        put(turtle, {(1, 3, 1): "oak_stairs[facing=west,half=top]", (5, 0, 1): "gold_block"})
        put(turtle, {(6, 0, 6): "chest"})
        report = await checked(bridge, job, turtle, repair=True)
    assert (report["extra"], report["wrong_state"]) == ([[6, 0, 6]], [])
    assert report["wrong_block"] == ([] if clear else [[5, 0, 1]])
    assert any("--clear" in remark for remark in report["remarks"]) != clear


async def test_repair_never_lifts_a_container(bridge):
    """Only from where a barrel stands could the log be given its axis."""
    blocks = {(x, 0, 0): "barrel[facing=up]" for x in (0, 2)} | {(1, 0, 0): "oak_log[axis=x]"}
    async with built(bridge, structure_of((3, 1, 1), blocks)) as (job, turtle):
        turtle.remove_block((1, 0, 0))
        await checked(bridge, job, turtle, repair=True)
    assert "minecraft:barrel" not in turtle.counters.items
    assert [turtle.block_at((x, 0, 0)).name for x in (0, 2)] == ["minecraft:barrel"] * 2


async def test_without_a_tool_it_only_places(bridge):
    async with built(bridge, changes={"tool": False}) as (job, turtle):
        put(turtle, {(5, 0, 1): "air", (1, 3, 1): "oak_stairs[facing=west,half=top]"})
        report = await checked(bridge, job, turtle, repair=True)
    assert (report["missing"], report["wrong_state"]) == ([], [[1, 3, 1]])
    assert "no pickaxe" in report["remarks"][0]


async def test_soil_that_was_tilled_unseen_is_known_and_the_survey_keeps_off_it(bridge):
    target = structure_of((3, 2, 3), {(x, 0, 1): "farmland" for x in range(3)})
    job = await bridge.deploy(train(target, search=Search(generations=0)), "virtual", repair=False)
    assert (await ended(bridge, job))["verified"]
    assert stands(target, bridge.virtual_site(job).turtle)


async def test_water_that_falls_where_no_turtle_can_look_is_no_fault(bridge):
    shaft = dict.fromkeys(product(range(3), range(4), range(3)), "stone")
    water = {(1, 2, 1): "water[level=0]", (1, 1, 1): "water[level=8]"}
    program = train(structure_of((3, 4, 3), shaft | water), search=Search(generations=0))
    assert program.target[1, 1, 1].name == "minecraft:water"
    job = await bridge.deploy(program, "virtual")
    assert (await ended(bridge, job))["verified"]
    assert stands(program.target, bridge.virtual_site(job).turtle)


async def test_sand_that_has_fallen_is_put_back_up(bridge):
    target = structure_of((1, 3, 1), {(0, 0, 0): "stone", (0, 1, 0): "sand", (0, 2, 0): "sand"})
    async with built(bridge, target) as (job, turtle):
        turtle.remove_block((0, 0, 0))
        assert (await checked(bridge, job, turtle, repair=True))["verified"]
    assert stands(target, turtle)


@pytest.mark.parametrize("is_killed", [False, True])
async def test_a_fault_that_repair_has_covered_stays_known(tmp_path, is_killed):
    cube = structure_of((3, 3, 3), dict.fromkeys(product(range(3), repeat=3), "stone"))
    settings = BridgeSettings(state=tmp_path)
    async with Bridge(settings) as bridge, built(bridge, cube) as (job, turtle):
        put(turtle, {(1, 1, 1): "gold_block", (1, 2, 1): "air"})
        turtle.speed = 100
        await bridge.verify(job, repair=True)
        await until(lambda: not turtle.block_at((1, 2, 1)).is_air)
        turtle.speed = None
        if not is_killed:
            await ended(bridge, job)
    async with (
        Bridge(replace(settings, port=bridge.port)) as bridge,
        switched_on(turtle, port=bridge.port),
    ):
        assert (await ended(bridge, job))["verified"] is False
        await until(lambda: bridge.job(job)["connected"])
        assert (await checked(bridge, job, turtle))["wrong_block"] == [[1, 1, 1]]


async def test_a_chest_of_the_build_is_not_lifted_once_a_player_may_have_filled_it(bridge):
    program = planned(structure_of((1, 1, 1), {(0, 0, 0): "chest[facing=north]"}))
    turtle = stocked_turtle(program, gps=True)
    async with connected(bridge, turtle):
        await ended(bridge, job := await bridge.deploy(program))
        put(turtle, {(0, 0, 0): "chest[facing=south]"})
        report = await checked(bridge, job, turtle, repair=True)
    assert report["wrong_state"] == [[0, 0, 0]]
    assert turtle.counters.items["minecraft:chest"] == 1
