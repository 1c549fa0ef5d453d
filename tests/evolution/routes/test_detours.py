from hypothesis import given
from hypothesis import strategies as st
from numba import njit

from turtlegp.evolution.routes.detours import at_most, first_reach, only, ways_from, without
from turtlegp.planning.poses import REACH_FACE, REACHES, STEP, distance

poses = st.tuples(*[st.integers(-9, 9)] * 3, st.integers(0, 3))


@njit
def listed_by_cost(start, end, legal):
    (there, lanes), (onward, more) = ways_from(*start), ways_from(*end)
    lanes, costs = only(lanes + more, legal), {0: 0}
    costs.clear()
    for actions in range(80):
        marks = at_most(lanes, actions - there - onward)
        lanes = without(lanes, marks)
        while marks:
            costs[first_reach(marks)] = actions
            marks &= marks - 1
    return costs


def way(pose, reach):
    offset = (-STEP[REACH_FACE[reach]] - pose[:3]).tolist()
    return distance.py_func(*offset, pose[3], reach & 3, True)


@given(poses, poses, st.integers(0, 4095))
def test_one_sum_gives_what_twelve_pairs_of_distances_give(start, end, legal):
    plain = {r: way(start, r) + way(end, r) for r in range(REACHES) if legal >> r & 1}
    assert dict(listed_by_cost(start, end, legal)) == plain
