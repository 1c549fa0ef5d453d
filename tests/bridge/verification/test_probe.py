"""Through the bridge and the Lua client, on the separately written game."""

import re
from dataclasses import replace
from itertools import accumulate

import pytest

from bridge.hub import Bridge
from bridge.jobs.probing import ProbedTurtle
from bridge.settings import BridgeSettings
from bridge.verification.probe import PROBE_KIT, Outcome
from bridge.virtual import Setup, VirtualTurtle
from tests.bridge.rig import connected
from turtlegp.errors import InputError
from turtlegp.structures.block import Block, block_id


def kit_of(*names):
    return {item: PROBE_KIT[item] for item in map(block_id, ("cobblestone", *names))}


SMALL_KIT = kit_of("oak_slab", "oak_stairs", "oak_log", "furnace")
SYMPTOMS = {
    "stairs_facing": ["oak_stairs"],
    "slab_half": ["oak_slab"],
    "move_fuel": ["forward and back", "up and down"],
    "furnace_facing": ["furnace"],
    "log_axis": ["oak_log"],
    "turn_ticks": ["turnLeft and turnRight"],
}


async def probed(*wrong_rules, **changes):
    settings = {"chest": None, "inventory": SMALL_KIT, "fuel": 500} | changes
    turtle = VirtualTurtle(Setup((3, 3, 3), **settings))
    for rule in wrong_rules:
        turtle.break_rule(rule)
    async with Bridge(BridgeSettings()) as bridge, connected(bridge, turtle):
        report = await bridge.probe()
    assert turtle.pose == (-1, 0, 0, 0) and not turtle.structure().block_count
    assert turtle.inventory.totals() == settings["inventory"]
    return report


async def test_the_probe_finds_no_difference_in_a_sound_game_whichever_way_it_faces():
    report = await probed(inventory=PROBE_KIT, facing="north")
    assert report["differences"] == []
    assert report["placements"].keys() == PROBE_KIT.keys()
    assert report["timings"][0] == {
        "calls": "forward and back",
        "ticks": 16,
        "expected_ticks": 16,
        "fuel": 2,
        "expected_fuel": 2,
    }
    assert "observer" in report["not_carried"] and "torch" not in report["not_carried"]


@pytest.mark.parametrize("rules", [[*SYMPTOMS][:3], [*SYMPTOMS][3:]], ids="+".join)
async def test_the_probe_names_each_wrong_rule_and_nothing_else(rules):
    report = await probed(*rules)
    assert not report["matches"]
    named = {re.split(", |: took", line)[0] for line in report["differences"]}
    assert named == {symptom for rule in rules for symptom in SYMPTOMS[rule]}


@pytest.mark.parametrize(
    ("lack", "advice"),
    [({"tool": False}, "pickaxe"), ({"fuel": 9}, "refuel"), ({"inventory": {}}, "4 cobblestone")],
)
async def test_the_probe_says_what_it_lacks(lack, advice):
    with pytest.raises(InputError, match=advice):
        await probed(**lack)


@pytest.mark.parametrize("datapack", [False, True])
async def test_the_probe_tells_whether_the_datapack_works(datapack):
    report = await probed(inventory=kit_of("oak_trapdoor"), datapack=datapack)
    assert (report["datapack"], report["matches"]) == (datapack, True)


async def test_what_the_probe_finds_is_kept_for_the_game(bridge):
    kit = kit_of("oak_slab", "torch", "oak_trapdoor")
    setup = Setup((3, 3, 3), chest=None, inventory=kit, fuel=500, wrong_rules=["slab_half"])
    async with connected(bridge, VirtualTurtle(setup)):
        report = await bridge.probe()
    assert bridge.learned()[0]["lines"] == report["learned"]
    assert ["slab" in line for line in report["learned"]] == [True]


async def test_placements_that_fail_are_listed_and_a_few_end_the_probe(bridge):
    setup = Setup((3, 3, 3), chest=None, fuel=500, wrong_rules=["no_wall_torch"])
    turtle = VirtualTurtle(replace(setup, inventory=kit_of("torch")))
    async with connected(bridge, turtle):
        differences = (await bridge.probe())["differences"]
    assert "torch, place with a wall ahead: failed; expected wall_torch[facing=west]" in differences
    assert turtle.pose == (-1, 0, 0, 0)


async def test_a_block_in_the_way_stops_it_and_is_not_dug(bridge):
    turtle = VirtualTurtle(Setup((3, 3, 3), chest=None, inventory=SMALL_KIT, fuel=500))
    turtle.set_block((2, 1, 1), Block.of("chest"))
    async with connected(bridge, turtle):
        (line,) = (await bridge.probe())["differences"]
    assert line.startswith("The probe stopped early: forward and back: chest is in the way")
    assert turtle.pose == (-1, 0, 0, 0) and turtle.structure().block_count == 1


@pytest.mark.parametrize(("on_time", "differs"), [((4,), False), ((), True)])
async def test_a_call_that_is_only_sometimes_late_is_no_difference(monkeypatch, on_time, differs):
    """In CC:Tweaked's runtime on a busy machine, a detect often took two ticks."""
    run = ProbedTurtle.run

    async def lagging(self, program):
        results, failure = await run(self, program)
        late = accumulate(result.number not in on_time for result in results)
        return Outcome([r._replace(tick=r.tick + next(late)) for r in results], failure)

    monkeypatch.setattr(ProbedTurtle, "run", lagging)
    differences = (await probed(inventory=kit_of()))["differences"]
    assert ("detect: took 2 ticks; expected 1 tick" in differences) == differs
