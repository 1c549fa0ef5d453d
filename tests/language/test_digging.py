"""The simulator on real land."""

from dataclasses import replace

from tests.game.scenes import structure_of
from tests.language.routes import program_of
from turtlegp.language.prediction import simulate
from turtlegp.language.trace import Trace
from turtlegp.language.tree import Restock
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.catalogue import expand

SIZE = (2, 2, 1)


def run(blocks, *parts, **settings):
    site = Site(SIZE, land=structure_of((3, 20, 1), blocks))
    return simulate(program_of(*parts, size=SIZE, site=site, **settings), trace=True)


def test_clearing_digs_all_the_sand_that_falls_in_and_tells_of_that_from_outside():
    prediction = run({(0, y, 0): "sand" for y in range(3)}, "cf")
    assert (prediction.failure, prediction.digs, prediction.ticks) == (None, 3, 4 + 4 + 4 * 8)
    assert prediction.disturbed == {(0, 2, 0): Block.of("sand")}
    assert prediction.trace[0].changes == tuple(((0, y, 0), AIR) for y in range(3))


def test_sand_rests_on_the_turtle_and_falls_when_it_leaves():
    prediction = run({(0, 1, 0): "stone", (0, 2, 0): "gravel"}, "fYb")
    assert prediction.trace[1].block == prediction.world.block_at((0, 0, 0)) == Block.of("gravel")


def test_sand_breaks_on_a_torch():
    prediction = run({(0, 0, 0): "torch", (0, 1, 0): "stone", (0, 2, 0): "sand"}, "uc")
    assert prediction.world.to_structure().materials() == {"minecraft:torch": 1}


def test_a_container_is_never_cleared():
    assert "never cleared" in run({(0, 0, 0): "mod:oak_drawer"}, "c").failure
    assert run({(0, 0, 0): "mod:chestnut_log"}, "c").dug == {(0, 0, 0): Block("mod:chestnut_log")}


def test_spoil_that_fits_no_slot_is_counted_and_never_stands_in_for_supplies():
    kinds = expand("{red,blue,lime,cyan,pink,gray}_{wool,concrete,terracotta}")
    site = Site(
        (1, 18, 1), land=structure_of((1, 18, 1), {(0, y, 0): k for y, k in enumerate(kinds)})
    )
    parts = "ll", Restock((), 40), "ll", "cu" * 18, "d" * 18, "ll", Restock(((0, 1),), 0), "llP"
    prediction = simulate(program_of(*parts, size=site.size, site=site, materials=["red_wool"]))
    assert (prediction.spilled, prediction.supplies["minecraft:red_wool"]) == (2, 1)


def test_the_ground_may_be_lifted_only_when_borrowed_and_has_to_be_put_back():
    lent = program_of("fZDb", materials=["dirt"], borrow_ground=True)
    assert simulate(lent).exact
    assert "may not be dug" in simulate(replace(lent, borrow_ground=False)).failure
    assert simulate(program_of("fZb", borrow_ground=True)).strays == ((0, -1, 0),)
    assert "may not be dug" in simulate(program_of("Z", borrow_ground=True)).failure


def test_a_trace_comes_back_from_its_steps_and_from_its_bytes():
    trace = run({(0, 0, 0): "oak_log[axis=x]"}, "icfPlfZ", borrow_ground=False).trace
    assert list(Trace.from_bytes(trace.to_bytes())) == list(Trace(trace)) == trace[:]
    assert trace.poses.tolist() == [list(step.pose) for step in trace]
    assert trace.ops.tolist() == [step.op for step in trace]
    assert (trace[3].item, trace[-1].pose) == ("minecraft:cobblestone", (0, 0, -1, 3))
