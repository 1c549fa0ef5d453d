"""Evolved trees through the bridge, on a turtle that shares no rules with the simulator."""

from dataclasses import replace

import pytest

from bridge.hub import VIRTUAL, Bridge
from bridge.settings import BridgeSettings
from tests.bridge.rig import ended
from tests.evolution.trees.targets import WALL
from turtlegp.evolution.search import Search
from turtlegp.evolution.train import TrainSettings, train
from turtlegp.evolution.trees.run import TreeRun
from turtlegp.evolution.trees.settings import ProgramsSettings, ThesisSettings
from turtlegp.evolution.trees.thesis.engine import DICE
from turtlegp.evolution.trees.thesis.genome import to_tree
from turtlegp.game.compare import compare
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.language.tree import Arena, Op

DIGS, DETECTS = range(Op.DIG, Op.DETECT), range(Op.DETECT, Op.INSPECT)


async def assert_deployed_as_simulated(*programs):
    async with Bridge(BridgeSettings()) as bridge:
        for program in programs:
            prediction = simulate(program)
            job = await bridge.deploy(program, VIRTUAL, repair=False)
            await ended(bridge, job)
            site = bridge.virtual_site(job)
            assert bridge.job(job)["difference"] is None
            assert compare(prediction.world.to_structure(), site.turtle.structure()).exact
            assert site.used == site.predicted
            if program.supply == "chest":  # with none, it may also set and fetch a landmark
                assert site.used["actions"] == prediction.actions


def has_done(program, ops, ok=True):
    return any(step.op in ops and step.ok == ok for step in simulate(program, trace=True).trace)


@pytest.mark.parametrize("supply", ["chest", "manual"])
async def test_the_winners_of_both_engines(supply):
    winners = [
        train(WALL, TrainSettings(engine, supply=supply), Search(generations=60))
        for engine in ("programs", "thesis")
    ]
    assert simulate(winners[0]).exact
    assert simulate(winners[1]).dice > 0
    await assert_deployed_as_simulated(*winners)


@pytest.mark.parametrize(
    ("engine", "settings", "ops"),
    [
        ("programs", ProgramsSettings(population=300), DIGS),
        ("thesis", ThesisSettings(population=300), DIGS),
        ("thesis", ThesisSettings(population=300), DETECTS),
    ],
)
async def test_winners_that_dig_or_detect(engine, settings, ops):
    chosen = TrainSettings(engine, engine_settings=(settings,))
    winners = (train(WALL, chosen, Search(generations=2, seed=seed)) for seed in range(500))
    await assert_deployed_as_simulated(next(w for w in winners if has_done(w, ops)))


async def test_random_trees_that_dig_and_detect_both_blocks_and_air():
    run = TreeRun(WALL, Search(generations=0), ThesisSettings(population=2000, step_budget=300))
    list(run.improvements())
    state = run.engine.state()
    builders = state["trees"][state["results"][DICE] > 0]
    blank = Program(Arena(to_tree(builders[0])), WALL)
    programs = (replace(blank, body=Arena(to_tree(row))) for row in builders)
    busy = [
        program
        for program in programs
        if all(has_done(program, ops, ok) for ops in (DIGS, DETECTS) for ok in (True, False))
    ]
    assert busy
    await assert_deployed_as_simulated(*busy[:3])
