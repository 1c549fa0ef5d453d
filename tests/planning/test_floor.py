import numpy as np
from hypothesis import given

from tests.planning.targets import plan_for, scattered, targets
from turtlegp.game.geometry import HEADING_STEPS
from turtlegp.planning.floor import best_shares, fewest_actions


@given(targets)
def test_shares_are_those_of_trying_every_pose(target):
    cells = [cell for cell, _ in target.blocks()]
    best = dict.fromkeys(cells, 0)
    for x, y, z in np.ndindex(*(side + 2 for side in target.size)):
        for dx, _, dz in HEADING_STEPS:
            reach = [(x - 1 + dx, y - 1, z - 1 + dz), (x - 1, y, z - 1), (x - 1, y - 2, z - 1)]
            reached = [cell for cell in reach if cell in best]
            best |= {cell: max(best[cell], len(reached)) for cell in reached}
    assert best_shares(np.array(cells), target.size).tolist() == list(best.values())


def test_floors_of_a_block_a_line_and_a_wall():
    floors = [
        fewest_actions(plan_for(scattered(0, size, 1.0)).target)
        for size in ((1, 1, 1), (6, 1, 1), (6, 3, 1))
    ]
    assert floors == [1, 6 + 5, 18 + 5]
