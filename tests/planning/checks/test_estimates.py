import numpy as np
import pytest

from turtlegp import Search, Structure, TrainSettings, read_structure, simulate, train
from turtlegp.planning.checks import CHECKS, estimates
from turtlegp.planning.checks.estimates import estimate, estimate_lines, usual_check
from turtlegp.resources import example_worlds
from turtlegp.structures.block import AIR, COBBLESTONE


@pytest.fixture(scope="module")
def cottage():
    schematic = read_structure(example_worlds()["cottage"])
    return train(schematic, TrainSettings(), Search(generations=1, threads=1))


def test_each_check_costs_more_than_the_one_before_and_all_more_than_the_build(cottage):
    built, (quick, surface, full) = simulate(cottage), estimate(cottage).values()
    assert built.ticks < quick.ticks < surface.ticks <= full.ticks
    assert built.supplies["minecraft:coal"] <= quick.coal < full.coal
    assert full.fuel == built.fuel + full.check_fuel <= 80 * full.coal


@pytest.mark.parametrize("check", CHECKS)
def test_the_rule_of_thumb_is_near_the_plan(cottage, check, monkeypatch):
    planned = estimate(cottage, [check])[check].ticks
    assert estimate(cottage.target, [check])[check].ticks == pytest.approx(planned, rel=0.3)
    monkeypatch.setattr(estimates, "_MOST_CELLS_PLANNED", 0)
    assert estimate(cottage, [check])[check].ticks == pytest.approx(planned, rel=0.2)


def test_a_survey_of_a_solid_cube_sees_only_its_faces():
    cube = Structure.from_indices(np.ones((100, 100, 100), np.uint8), (AIR, COBBLESTONE))
    quick, surface, _ = estimate(cube).values()
    assert quick.check_ticks == 0 < surface.check_ticks < 0.06 * surface.ticks


def test_a_vast_box_is_reckoned_from_its_counts():
    vast = Structure.from_blocks((400, 300, 400), {(1, 0, 1): COBBLESTONE})
    saved, quick, full = estimate(vast, ["save", "quick", "full"]).values()
    assert saved == quick
    assert full.check_ticks > 400 * 300 * 400


def test_open_air_is_toured_unasked_only_if_there_is_little():
    assert usual_check(Structure.from_blocks((30, 30, 30), {})) == "full"
    assert usual_check(Structure.from_blocks((50, 50, 50), {})) == "surface"


def test_the_words_name_time_coal_and_check():
    one = {"quick": estimates.Estimate(1200, 160, 3, 0, 0)}
    words = "The whole job takes about 0:01:00 and 3 coal with --check quick."
    assert estimate_lines(one) == [words]
