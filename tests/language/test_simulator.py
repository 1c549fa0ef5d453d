import pytest

from tests.language.routes import nodes
from turtlegp.game.geometry import Pose
from turtlegp.game.inventory import COAL, coal_to_burn
from turtlegp.language.simulator import Simulator, StepFailed
from turtlegp.language.tree import Op, Restock, Select
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, COBBLESTONE, Block
from turtlegp.structures.structure import Structure

STONE = "minecraft:stone"


def after(*parts, materials=(COBBLESTONE.name, STONE), standing=None, **settings):
    simulator = Simulator(Site((3, 2, 2), land=standing), materials, **settings)
    for node in nodes(*parts):
        if isinstance(node, Select):
            simulator.select(node.material)
        elif isinstance(node, Restock):
            simulator.restock(node)
        else:
            simulator.perform(node.op)
    return simulator


def test_an_action_takes_eight_ticks_and_a_look_or_a_change_of_slot_one():
    simulator = after("fP s r", 1, "P u")
    assert simulator.pose == Pose(0, 1, 0, 1)
    assert (simulator.steps, simulator.actions, simulator.fuel) == (6, 5, 2)
    assert simulator.ticks == 5 * 8 + 2
    assert simulator.items_used == {COBBLESTONE.name: 1, STONE: 1}
    assert after("fP s r", 1, "P u", inspecting=True).ticks == simulator.ticks + 2


def test_a_restock_costs_a_call_for_each_stack_and_two_for_the_coal():
    simulator = after("ll", Restock(((0, 70), (1, 1)), 10), "ll uDf", 1, "D", supply="chest")
    assert simulator.restock_ticks == 5 * 8
    assert simulator.inventory.supplies == {COBBLESTONE.name: 70, STONE: 1, COAL: 2}
    assert simulator.trip_actions == 5


@pytest.mark.parametrize(
    ("level", "leg", "job", "coal"),
    [(None, 50, 50, 0), (150, 50, 900, 0), (149, 50, 900, 11), (0, 10, 10**6, 250)],
)
def test_it_refuels_only_when_a_leg_needs_it_and_then_for_the_whole_job(level, leg, job, coal):
    assert coal_to_burn(level, leg, job) == coal


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (["Pf"], r"Step 2 fails: minecraft:cobblestone at \(0, 0, 0\) is in the way"),
        (["d"], "is in the way"),
        (["b"], "chest"),
        (["PP"], "cannot be placed"),
        (["X"], "nothing to dig"),
        (["Z"], "may not be dug"),
        (["llX"], "outside the work area"),
        ([Restock((), 0)], "facing the chest"),
    ],
)
def test_a_planned_step_that_cannot_be_done_is_named(parts, message):
    with pytest.raises(StepFailed, match=message):
        after(*parts)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (["f"], "out of fuel"),
        (["P"], "carries no minecraft:cobblestone"),
        (["ll", Restock(((0, 1024), (1, 1)), 0)], "16 slots"),
    ],
)
def test_with_a_chest_nothing_comes_from_nowhere(parts, message):
    with pytest.raises(StepFailed, match=message):
        after(*parts, supply="chest")


def test_an_arena_refuses_at_its_walls_and_blocks_at_no_cost():
    simulator = after()
    simulator.enter_arena()
    refused = [Op.BACK, Op.DOWN, Op.PLACE_DOWN, Op.DIG_DOWN, Op.DIG, Op.DETECT]
    assert not any(simulator.perform(op) for op in refused)
    assert simulator.perform(Op.DETECT_DOWN)
    assert [simulator.perform(op) for op in (Op.PLACE, Op.PLACE, Op.FORWARD)] == [1, 0, 0]
    assert (simulator.steps, simulator.actions, simulator.ticks) == (11, 2, 16)


def test_a_dug_block_need_not_be_supplied_twice():
    assert after("PXPXP").inventory.supplies == {COBBLESTONE.name: 1}
    assert after(1, "PXP").inventory.supplies == {STONE: 2}, "stone drops cobblestone"


def test_the_trace_tells_what_an_inspection_shows_and_both_halves_of_a_door():
    standing = Structure.from_blocks((3, 2, 2), {(0, 0, 1): Block(STONE)})
    simulator = after("frij l P", materials=["minecraft:oak_door"], standing=standing, trace=True)
    seen, unseen, _, door = simulator.trace[2:]
    assert (seen.ok, seen.block, unseen.ok, unseen.block) == (True, Block(STONE), False, AIR)
    assert [(cell, block.get("half")) for cell, block in door.changes] == [
        ((1, 0, 0), "lower"),
        ((1, 1, 0), "upper"),
    ]
