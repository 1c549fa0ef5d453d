import numpy as np
import pytest

from tests.language.routes import program_of
from turtlegp import simulate
from turtlegp.game.geometry import Pose, Side
from turtlegp.language.tree import Op
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.planning.scouting import looking_all_round, looking_before_entering, scouting_tour
from turtlegp.site.bounds import Bounds
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR


def program_for(site, cells, means):
    tour = scouting_tour(site, np.array(cells), means)
    return Planner().errand(site, means, tour).program()


def test_a_scout_starts_where_it_is_and_stays_out():
    site = Site((9, 1, 1)).unexplored(Bounds((7, 0, 0), (8, 0, 0)))
    means = Means(clear=True, start=Pose(6, 0, 0, 0), fuel=500, returns=False)
    steps = program_for(site, [(7, 0, 0), (8, 0, 0)], means).body.steps
    assert [step.op for step in steps] == [Op.CLEAR, Op.FORWARD, Op.CLEAR]


@pytest.mark.parametrize("turtles", [1, 2])
def test_it_looks_once_at_each_unknown_cell_in_sight_and_digs_only_in_the_box(turtles):
    flat = Site((5, 3, 4)).with_row(turtles)
    cells = [(x, 0, z) for x in range(5) for z in range(4)]
    site = flat.unexplored(Bounds((0, 0, 0), (4, 0, 3)))
    program = program_for(site, cells, Means("manual", clear=True, returns=False))
    result = simulate(looking_all_round(program, flat.unexplored()), trace=True)
    assert result.failure is None
    looks = [step for step in result.trace if step.cell]
    assert len({step.cell for step in looks}) == len(looks)
    assert all((step.op >= Op.CLEAR) == site.box.covers(step.cell) for step in looks)
    in_sight = {step.pose.reach(side) for step in result.trace for side in Side}
    entered = {step.pose.cell for step in result.trace}
    assert {*cells, *filter(site.box.covers, in_sight - entered)} <= {s.cell for s in looks}


def test_each_unknown_cell_outside_the_box_is_looked_at_before_it_is_first_used():
    site = Site((3, 1, 1))
    program = program_of("lfr f u rr b rrPrr f d", size=site.size, site=site)
    known = site.unexplored().with_blocks({(0, 0, -1): AIR})
    plain, wary = (
        simulate(each, trace=True).trace
        for each in (program, looking_before_entering(program, known.__getitem__))
    )
    looks = [step.cell for step in wary if step.op >= Op.INSPECT]
    assert looks == [(-1, 0, -1), (0, 1, -1), (1, 1, -1), (2, 1, -1)]
    assert wary[-1].pose == plain[-1].pose


def test_it_turns_round_once_for_a_row_of_unknown_cells_behind_it():
    site = Site((4, 1, 1))
    program = program_of("lfl bbb P", size=site.size, site=site)
    known = site.unexplored().__getitem__
    plain, wary = simulate(program), simulate(looking_before_entering(program, known))
    assert (wary.actions, wary.pose, wary.strays) == (plain.actions + 4, plain.pose, plain.strays)
