import numpy as np

from tests.language.sized.procedures import SIDEWAYS, N, loop, read
from turtlegp.evolution.trees.sized.novelty import novelty, patterns_in


def test_a_floor_that_is_whole_only_in_small_examples_shows_itself():
    def floor_laid_from_each_side(depth):
        strip = [
            loop(depth, "placeDown", SIDEWAYS),
            "turnLeft",
            loop(depth, "forward"),
            "turnRight",
        ]
        return read(loop(4, loop(["subtract", N, 1], *strip, "forward"), "turnRight"))

    known = patterns_in(np.ones((n, 1, n)) for n in (4, 5, 6))
    assert novelty(floor_laid_from_each_side(3), [4, 5, 6], known) == 0
    assert novelty(floor_laid_from_each_side(3), [12], known) > 0
    assert novelty(floor_laid_from_each_side(N), [12], known) == 0
