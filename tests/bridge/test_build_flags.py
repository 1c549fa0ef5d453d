"""`turtlegp build` on land, with things lacking, and in a game that differs."""

from itertools import product

import pytest

from tests.commands.test_site_flags import HOME, HUT, QUICKLY
from tests.structures.saves.writer import write_save
from tests.structures.writers import built
from turtlegp.game.compare import compare
from turtlegp.game.fluids import WATER
from turtlegp.structures.block import Block
from turtlegp.structures.formats import read_structure, write_schem

TARGET = built((3, 2, 2), HUT)


@pytest.fixture
def build(cli):
    write_schem(TARGET, "hut.schem")
    usual = (*QUICKLY, "--json", "--save-world", "out.schem")
    return lambda *flags: cli("build", "hut.schem", *usual, *flags)


def differences():
    return compare(TARGET, read_structure("out.schem"))


@pytest.mark.parametrize("blind", [(), ("--blind",)])
def test_land_in_a_save_is_cleared_whether_or_not_the_planner_sees_it(build, tmp_path, blind):
    mound = {(21, y, 18): Block.of("dirt") for y in (64, 65)}
    write_save(tmp_path / "w", blocks=HOME | mound)
    outcome = build("--world", "w", "--clear", *blind)
    assert (outcome.code, outcome.json["as_drawn"], differences().exact) == (0, 1, True)
    assert outcome.json["dug"] == (0 if blind else 2)
    assert outcome.json["total_ticks"] >= outcome.json["used"]["ticks"]


def test_water_that_cannot_be_cleared_is_not_blamed_on_the_search(cli, tmp_path):
    write_schem(TARGET, "hut.schem")
    shore = dict.fromkeys(product(range(18, 26), (64, 65), range(16, 23)), Block.of("stone"))
    sea = dict.fromkeys(product(range(19, 25), (64, 65), range(17, 22)), WATER)
    write_save(tmp_path / "w", blocks=shore | sea | HOME)
    outcome = cli("build", "hut.schem", *QUICKLY, "--world", "w")
    assert (outcome.code, "flows in from outside" in outcome.out) == (1, True)
    assert "search longer" not in outcome.out


def test_a_half_built_site_is_finished(build):
    write_schem(built((3, 2, 2), {cell: "stone" for cell in HUT if not cell[1]}), "half.schem")
    outcome = build("--site", "half.schem")
    assert (outcome.code, differences().exact) == (0, True)
    assert outcome.json["used"]["items"] == {"minecraft:oak_stairs": 1}


def test_without_an_item_all_else_is_built_and_the_exit_code_is_1(build):
    outcome = build("--without", "Oak_Stairs")
    assert (outcome.code, differences().missing) == (1, [(0, 1, 0)])
    assert outcome.json["as_drawn"] == 6 / 7
    assert outcome.json["lacking"] == {"minecraft:oak_stairs": 1}


def test_a_wrong_rule_is_learned_and_not_taken_for_a_turned_site(build):
    outcome = build("--wrong-rule", "stairs_facing", "--storage", "network")
    assert (outcome.code, differences().exact) == (0, True)
    assert "stairs" in outcome.json["learned"][0]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--wrong-rule gravity", "choose from"),
        ("--blind --foundations", "leave out --blind"),
        ("--storage network --supply manual", "leave out --storage"),
        ("--turtles 0", ". See"),
        ("--fault lose:1", "every turtle"),
        ("--turtles 65", "--turtles"),
    ],
)
def test_bad_flags_get_one_line(build, flags, words):
    outcome = build(*flags.split())
    assert (outcome.code, outcome.err.count("\n"), words in outcome.err) == (2, 1, True)


def test_a_swarm_finishes_the_work_of_a_turtle_that_is_lost(build):
    outcome = build("--turtles", 3, "--fault", "lose:1")
    assert (outcome.code, outcome.json["faults"], differences().exact) == (0, {"lose": 1}, True)
    assert any("is gone" in remark for remark in outcome.json["remarks"])
