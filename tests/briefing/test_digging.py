"""What a player is told beforehand of the land outside the box."""

import pytest

from tests.bridge.rig import planned
from tests.game.scenes import structure_of
from turtlegp import simulate
from turtlegp.briefing.digging import digging_lines
from turtlegp.site.site import Site
from turtlegp.structures.block import Block

TARGET = structure_of((2, 1, 1), {(0, 0, 0): "stone"})
FLAT = Site(TARGET.size)


def land(dug, above):
    return FLAT.with_blocks({(1, 0, 0): Block.parse(dug), (1, 1, 0): Block.parse(above)})


@pytest.mark.parametrize(
    ("site", "words"),
    [
        (
            land("oak_leaves[persistent=false]", "snow[layers=1]"),
            ["Outside the box, 1 snow (first at (1, 1, 0)) will"],
        ),
        (land("oak_log", "oak_leaves[persistent=false]"), ["Leaves outside the box may decay"]),
        (land("oak_log", "oak_leaves[persistent=true]"), []),
        (land("dirt", "fern"), []),
        (FLAT.unexplored(), ["It does not know the land round the box"]),
    ],
)
def test_it_says_what_will_or_may_be_lost_there(site, words):
    program = planned(TARGET, site, clear=True)
    lines = [
        line
        for line in digging_lines(program, simulate(program))
        if line[:7] not in ("It will", "It may ")
    ]
    assert len(lines) == len(words)
    assert all(map(str.startswith, lines, words))
