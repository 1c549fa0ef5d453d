import itertools
import json

import pytest

from tests.game.scenes import CELL, scene, structure_of
from turtlegp import Search, TrainSettings, simulate, train
from turtlegp.game.game import NOTHING_ALONE, USUAL, Correction, Game
from turtlegp.game.geometry import EAST, FACE_NAMES, SOUTH, Side
from turtlegp.game.items import item_for
from turtlegp.game.learning import Row, describe, is_explained, learn, likely_turns
from turtlegp.game.placement import place
from turtlegp.language.game_json import game_from_json, game_to_json
from turtlegp.structures.block import Block
from turtlegp.structures.turning import turned_block

REVERSED_STAIRS = Game(corrections=(Correction("#stairs", "turn", "2"),))
FAN = "mod:fan[facing=north]"


def row(game, block, side=Side.DOWN, heading=EAST, turns=0, **around):
    like, block_at = Block.parse(block), scene(**around)
    placed = place(item_for(like), side, heading, CELL, block_at, like, game)
    found = placed and turned_block(placed[CELL], turns)
    return Row.of(item_for(like), side, heading, CELL, block_at, found, like)


def every_row(game, block, turns=0):
    for side, heading in itertools.product(Side, range(4)):
        for anchor in ({}, {FACE_NAMES[side.face(heading)]: "stone"}, {"down": "stone"}):
            yield row(game, block, side, heading, turns, **anchor)


def test_one_stair_teaches_the_games_stairs_but_not_a_mods():
    learned = learn([row(REVERSED_STAIRS, "oak_stairs", down="stone")])
    assert all(is_explained(r, learned) for r in every_row(REVERSED_STAIRS, "brick_stairs"))
    assert all(is_explained(r, learned) for r in every_row(USUAL, "mod:fir_stairs"))
    assert (
        describe(*learned.corrections)
        == "In this game a block of the stairs kind comes out reversed."
    )


def test_one_furnace_says_nothing_of_a_loom():
    game = Game(corrections=(Correction("minecraft:furnace", "turn", "2"),))
    learned = learn([row(game, "furnace", down="stone")])
    assert all(is_explained(r, learned) for r in every_row(game, "furnace"))
    assert all(is_explained(r, learned) for r in every_row(USUAL, "loom"))


@pytest.mark.parametrize(
    ("block", "truth"),
    [
        ("oak_slab", Correction("#slab", "flip", "type")),
        ("oak_log", Correction("#pillar", "set", "axis=y")),
        ("oak_stairs", Correction("#stairs", "turn", "1", Side.FRONT, "turtle")),
        ("oak_door", Correction("#door", "flip", "hinge")),
        ("torch", Correction("#torch", "refuse", "wall")),
        ("stone", Correction("*", "refuse", anchor="turtle")),
        ("stone", NOTHING_ALONE),
        (FAN, Correction("mod:fan", "rule", "POINTS_AWAY")),
        (FAN, Correction("mod:fan", "rule", "FACES_AWAY")),
        ("mod:vase", Correction("mod:vase", "need", "STURDY")),
    ],
)
def test_a_wrong_rule_is_learned_from_one_heading_and_holds_for_all(block, truth):
    rows = list(every_row(Game(corrections=(truth,)), block))
    learned = learn(r for r in rows if r.heading == SOUTH)
    assert len(learned.corrections) == 1
    assert all(is_explained(r, learned) for r in rows)
    assert game_from_json(json.loads(json.dumps(game_to_json(learned)))) == learned


def test_what_goes_as_predicted_teaches_nothing_and_refutes_a_false_lesson():
    rows = list(every_row(USUAL, "oak_stairs"))
    assert learn(rows) == learn(rows, REVERSED_STAIRS) == USUAL


def test_a_wrong_rule_is_told_from_a_turned_site():
    def rows(game, *blocks, turns=0):
        return [r for block in blocks for r in every_row(game, block, turns)]

    stairs = ["oak_stairs", "brick_stairs", "stone_stairs"]
    assert set(likely_turns(rows(REVERSED_STAIRS, *stairs))) >= {0, 2}
    assert likely_turns(rows(REVERSED_STAIRS, *stairs, "furnace", "oak_door")) == (0,)
    assert likely_turns(rows(REVERSED_STAIRS, *stairs, "ladder", turns=1)) == (1,)
    assert likely_turns(rows(USUAL, *stairs, "furnace", turns=2)) == (2,)


def test_the_planner_builds_by_the_corrected_rules():
    blocks = {
        (0, 0, 0): "oak_stairs[facing=east]",
        (0, 1, 1): "stone",
        (1, 0, 0): "mod:fan[facing=down]",
    }
    drawn = structure_of((2, 2, 2), blocks)
    game = REVERSED_STAIRS.with_correction(Correction("mod:fan", "rule", "POINTS_AWAY"))
    game = game.with_correction(Correction("*", "refuse", anchor="turtle"))
    program = train(drawn, TrainSettings("routes", game=game), Search(generations=0))
    assert (simulate(program).failure, simulate(program).exact, program.caveats) == (None, True, ())
