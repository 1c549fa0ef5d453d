import itertools

import numba
import pytest

from turtlegp.game.geometry import HEADING_STEPS
from turtlegp.planning.poses import distance


@numba.njit
def compiled_distance(dx, dy, dz, start, end, may_back):
    return distance(dx, dy, dz, start, end, may_back)


def breadth_first(heading, may_back):
    found, queue = {(0, 0, 0, heading): 0}, [(0, 0, 0, heading)]
    for pose in queue:
        x, y, z, facing = pose
        dx, _, dz = HEADING_STEPS[facing]
        onward = [(x + dx, y, z + dz, facing), (x, y + 1, z, facing), (x, y - 1, z, facing)]
        onward += [(x, y, z, (facing + turn) % 4) for turn in (1, 3)]
        onward += [(x - dx, y, z - dz, facing)] * may_back
        for other in onward:
            if other not in found and max(map(abs, other[:3])) <= 3:
                found[other] = found[pose] + 1
                queue.append(other)
    return found


@pytest.mark.parametrize(("heading", "may_back"), list(itertools.product(range(4), (False, True))))
def test_distance_is_that_of_a_search_in_open_space(heading, may_back):
    for (x, y, z, end), actions in breadth_first(heading, may_back).items():
        assert compiled_distance(x, y, z, heading, end, may_back) == actions
