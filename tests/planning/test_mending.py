import numpy as np
import pytest
from hypothesis import given

from tests.game.scenes import structure_of
from tests.planning.targets import assert_builds, plan_for, seed_for, targets, task_of
from turtlegp.game.buildable import buildable
from turtlegp.game.compare import compare
from turtlegp.game.game import USUAL, Correction
from turtlegp.language.prediction import simulate
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.site.site import Site


@given(targets)
def test_exactly_the_cells_that_differ_from_the_wish_are_listed(target):
    wish, _ = buildable(target)
    plan = plan_for(target)
    differing = {c for cells in compare(wish, plan.target).by_fault().values() for c in cells}
    assert differing == {cell for caveat in plan.caveats for cell in caveat.cells}


@pytest.mark.parametrize(
    ("blocks", "digs"),
    [({(1, 1, 1): "oak_slab[type=top]"}, 0), ({(1, 0, 1): "oak_log[axis=x]"}, 1)],
)
def test_a_lone_block_gets_a_temporary_one_only_if_it_needs_it(blocks, digs):
    for from_chest in (False, True):
        plan = plan_for(structure_of((3, 4, 3), blocks), from_chest)
        result = assert_builds(plan, seed_for(plan))
        assert not plan.caveats
        assert result.digs == (len(task_of(plan).pieces) - 1) // 2 == digs
        assert result.world.to_structure().block_count == 1


def test_no_temporary_block_goes_where_one_was_refused():
    target = structure_of((3, 3, 3), {(1, 1, 1): "stone"})
    game, site = USUAL.with_correction(Correction("*", "refuse", anchor="turtle")), Site((3, 3, 3))

    def temporary(*refused):
        plan = Planner(game).build(site, target, Means("manual", omit=frozenset(refused)))
        trace = simulate(plan.program(), trace=True).trace
        return {step.cell for step in trace if step.item == "minecraft:cobblestone"}

    assert (first := temporary()) and first.isdisjoint(temporary(*first))


def test_a_game_that_refuses_mid_air_gets_a_whole_hut_with_one_temporary_block_at_most():
    shell = {cell: "stone" for cell in np.ndindex(7, 5, 7) if {0, 6} & {*cell[::2]} or cell[1] == 4}
    game = USUAL.with_correction(Correction("*", "refuse", anchor="turtle"))
    plan = Planner(game).build(Site((7, 5, 7)), structure_of((7, 5, 7), shell), Means("manual"))
    assert not plan.caveats
    assert assert_builds(plan, seed_for(plan)).digs <= 1
