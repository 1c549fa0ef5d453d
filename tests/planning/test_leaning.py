"""Plans for games in which a block's support is the trouble."""

import pytest

from tests.game.scenes import structure_of
from turtlegp.game.game import NOTHING_ALONE, Correction, Game
from turtlegp.language.prediction import simulate
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.resources import example_worlds
from turtlegp.site.site import Site
from turtlegp.structures.block import Block
from turtlegp.structures.formats import read_structure


def plan_in(correction, target, standing=None, **means):
    site = Site(target.size).with_blocks(standing or {})
    return Planner(Game(corrections=(correction,))).build(site, target, Means(**means))


def test_a_beam_between_two_posts_closes_though_nothing_may_float():
    plan = plan_in(NOTHING_ALONE, read_structure(example_worlds()["cottage"]))
    assert not plan.caveats and simulate(plan.program()).exact


@pytest.mark.parametrize("standing", [{}, {(0, 0, 1): Block.of("oak_log", axis="y")}])
def test_a_torch_is_kept_when_its_log_can_only_stand_up(standing):
    blocks = {(0, 0, 0): "wall_torch[facing=north]", (0, 0, 1): "oak_log[axis=x]"}
    plan = plan_in(
        Correction("#pillar", "set", "axis=y"), structure_of((1, 1, 2), blocks), standing
    )
    assert [(caveat.kind, caveat.cells) for caveat in plan.caveats] == [
        ("other_state", ((0, 0, 1),))
    ]


def test_a_double_door_is_mended_whole_with_a_spare_door_and_else_by_half():
    def door(x, hinge):
        halves = enumerate(("lower", "upper"))
        return {(x, y, 1): f"oak_door[facing=north,half={h},hinge={hinge}]" for y, h in halves}

    wall = {(x, y, 1): "oak_planks" for x in (0, 3) for y in (0, 1)}
    target = structure_of((4, 2, 3), wall | door(1, "left") | door(2, "right"))
    standing = {
        cell: Block.parse(text) for cell, text in (door(1, "right") | door(2, "left")).items()
    }
    mirrored = Correction("#door", "flip", "hinge")
    plan = plan_in(mirrored, target, standing)
    assert not plan.caveats and simulate(plan.program()).exact
    plan = plan_in(mirrored, target, standing, scarce=frozenset(["minecraft:oak_door"]))
    assert {cell[0] for caveat in plan.caveats for cell in caveat.cells} == {1}
