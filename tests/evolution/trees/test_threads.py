from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.evolution.trees.targets import LINE
from turtlegp.evolution.trees.arena import arena_of
from turtlegp.evolution.trees.threads import Threads


@pytest.mark.parametrize("threads", [1, 2, 7])
@pytest.mark.parametrize("slots", [2, 299, 300, 1051])
def test_every_slot_is_filled_once(threads, slots):
    done = []
    with ThreadPoolExecutor(threads) as pool:
        team = Threads(pool, threads, slots, arena_of(LINE).cells)
        team.fill(lambda first, end, world: done.extend(range(first, end)))
    assert sorted(done) == list(range(slots))
