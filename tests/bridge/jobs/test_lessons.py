"""Games whose rules are not the simulator's."""

from dataclasses import replace

import pytest

from bridge.hub import Bridge
from bridge.jobs.games import Games, learned_files
from bridge.jobs.knowledge import Knowledge
from bridge.protocol.results import Result
from bridge.settings import BridgeSettings
from bridge.verification.sightings import Seen
from tests.bridge.rig import connected, ended, hut, planned, stands, stocked_turtle, turtle_for
from tests.game.scenes import structure_of
from tests.language.routes import program_of
from turtlegp.briefing.rules_file import read_game
from turtlegp.game.game import NOTHING_ALONE, USUAL
from turtlegp.language.prediction import simulate
from turtlegp.site.bounds import Bounds
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, Block


@pytest.fixture(scope="module")
def program():
    return planned(hut())


@pytest.mark.parametrize("facing", ["east", "south", "west"])
async def test_reversed_stairs_are_learned_and_not_taken_for_a_turned_site(bridge, program, facing):
    turtle = stocked_turtle(program, wrong_rules=["stairs_facing"], facing=facing)
    async with connected(bridge, turtle):
        job = await ended(bridge, await bridge.deploy(program))
    assert job["verified"] and stands(hut(), turtle)
    assert job["learned"] == ["In this game a block of the stairs kind comes out reversed."]
    assert job["learned"][0] in bridge.report(job["id"])["lines"]
    assert turtle.counters.items["minecraft:oak_stairs"] <= 25 + 8


async def test_without_repair_every_reversed_stair_is_reported(bridge, program):
    turtle = stocked_turtle(program, wrong_rules=["stairs_facing"])
    async with connected(bridge, turtle):
        job = await ended(bridge, await bridge.deploy(program, repair=False))
    assert len(bridge.report(job["id"])["wrong_state"]) == 25


async def test_a_refusal_is_learned_and_another_way_is_found(bridge):
    beam = {(0, y, 0): "stone" for y in range(3)} | {(x, 2, 0): "stone" for x in range(6)}
    target = structure_of((6, 3, 1), beam)
    job = await bridge.deploy(planned(target), "virtual", wrong_rules=["no_mid_air"])
    finished = await ended(bridge, job)
    assert finished["verified"] and "refused when placed in mid-air" in finished["learned"][0]


async def test_a_claim_before_the_first_block_teaches_no_rule(bridge):
    column = {(0, y, 0): "stone" for y in range(3)}
    program = program_of("uu PdPdP", materials=("stone",), size=(1, 3, 1))
    turtle = turtle_for(program, tool=False)
    turtle.world.claim(Bounds((0, 0, 0), (0, 2, 0)), ticks=2000, by_mod=True)
    async with connected(bridge, turtle):
        job = await ended(bridge, await bridge.deploy(program))
    assert job["verified"] and stands(structure_of((1, 3, 1), column), turtle)
    assert job["learned"] == []


@pytest.mark.parametrize(
    ("floor", "is_blind"),
    [("oak_planks", True), ("oak_slab[type=bottom]", False), ("air", False)],
    ids=["on unseen ground", "with no plain block", "in mid-air"],
)
async def test_a_claim_teaches_no_rule_where_no_trial_is_sure(bridge, floor, is_blind):
    blocks = {(x, 0, z): floor for x in range(3) for z in range(3)}
    target = structure_of((3, 3, 3), blocks | {(x, 2, 1): "oak_planks" for x in range(3)})
    program = planned(target)
    program = replace(program, site=program.site.unexplored()) if is_blind else program
    turtle = stocked_turtle(program, fuel=5000)
    turtle.world.claim(Bounds((0, 0, 0), (2, 2, 2)), ticks=12_000, by_mod=True)
    async with connected(bridge, turtle):
        job = await ended(bridge, await bridge.deploy(program, search_seconds=0))
    assert (job["learned"], job["verified"]) == ([], True) and stands(target, turtle)


async def test_a_rule_is_learned_though_no_block_of_the_build_stands_on_the_ground(bridge):
    target = structure_of((2, 2, 1), {(0, 1, 0): "oak_planks", (1, 1, 0): "oak_planks"})
    turtle = stocked_turtle(program := planned(target), wrong_rules=["no_mid_air"])
    async with connected(bridge, turtle):
        job = await ended(bridge, await bridge.deploy(program, search_seconds=0))
    assert job["verified"] and stands(target, turtle) and "mid-air" in job["learned"][0]


async def test_farmland_that_has_dried_out_unseen_is_tilled_again(bridge):
    bed = {(x, 0, z): "stone" for x in range(3) for z in range(3) if (x, z) != (1, 1)}
    target = structure_of((3, 2, 3), bed | {(1, 0, 1): "farmland", (1, 1, 1): "wheat"})
    site = Site(target.size).with_standing(structure_of(target.size, bed))
    program = planned(target, site, supply="manual")
    aboard = {"minecraft:dirt": 1, "minecraft:diamond_hoe": 1}
    late = {"minecraft:wheat_seeds": 4000}
    turtle = stocked_turtle(program, inventory=aboard, late=late, tool=False)
    async with connected(bridge, turtle):
        job = await ended(bridge, await bridge.deploy(program, search_seconds=0))
    assert (job["learned"], job["verified"]) == ([], True) and stands(target, turtle)


async def test_ground_that_is_no_soil_teaches_no_rule(bridge):
    program = planned(structure_of((2, 1, 1), {(0, 0, 0): "poppy", (1, 0, 0): "stone"}))
    turtle = stocked_turtle(program)
    turtle.set_block((0, -1, 0), Block.of("stone"))
    async with connected(bridge, turtle):
        job = await ended(bridge, await bridge.deploy(program))
    assert (job["state"], job["learned"]) == ("done", [])
    assert bridge.report(job["id"])["missing"] == [[0, 0, 0]]


async def test_what_was_learned_serves_the_next_job_in_that_game(tmp_path, program):
    for number in range(2):
        turtle = stocked_turtle(program, wrong_rules=["stairs_facing"], id=number)
        async with Bridge(BridgeSettings(state=tmp_path)) as bridge, connected(bridge, turtle):
            assert (await ended(bridge, await bridge.deploy(program, search_seconds=0)))["verified"]
    assert turtle.counters.items["minecraft:oak_stairs"] == 25
    (file,) = learned_files(tmp_path)
    assert [correction.effect for correction in read_game(file).corrections] == ["turn"]
    bridge.forget_learned(bridge.learned()[0]["game"])
    assert bridge.learned() == learned_files(tmp_path) == []


def test_planning_takes_the_rules_of_the_game_that_the_turtles_are_in():
    games = Games(None)
    games.keep("strict", corrections=(NOTHING_ALONE,))
    assert games.in_use([]) == games.in_use(["strict"] * 2) == games.of("strict") != USUAL
    assert games.in_use(["other"]) == games.in_use(["strict", "other"]) == USUAL


@pytest.mark.parametrize(("turtles", "is_claim"), [(1, True), (2, False)])
def test_a_swarm_takes_no_success_in_mid_air_for_proof_of_a_claim(turtles, is_claim):
    site = Site((1, 3, 1))
    step = simulate(program_of("uuP", size=site.size), trace=True).trace[-1]
    knowledge = Knowledge(replace(program_of("", size=site.size), site=site.with_row(turtles)), 0)
    knowledge.note_step(step, Result(1, True, 0, step.block))
    knowledge.sightings.record(step.cell, AIR, Seen.NOW)
    assert knowledge.is_claim(step) == is_claim
