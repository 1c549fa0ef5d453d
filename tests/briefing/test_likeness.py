from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from bridge.verification.report import Report
from bridge.verification.sightings import Seen, Sightings
from tests.structures.writers import row
from turtlegp.briefing.likeness import Likeness
from turtlegp.game.caveat import Caveat
from turtlegp.language.program import Program
from turtlegp.language.tree import Sequence
from turtlegp.site.location import Location
from turtlegp.site.site import Site

NOTHING = Sequence(())


def report_on(program, built, when=None):
    when = np.full(built.size, Seen.NOW) if when is None else np.reshape(when, built.size)
    return Report(program, Sightings.of_structure(built, when))


def test_a_verified_build_says_first_how_far_it_is_from_the_schematic():
    drawn = row("stone", "bedrock", "bedrock", "dirt_path", "oak_log[axis=x]", "chest", "air")
    target = row("stone", "air", "air", "dirt", "oak_log[axis=y]", "chest", "air")
    caveats = (
        Caveat("not_placed", "minecraft:bedrock", "why", ((1, 0, 0), (2, 0, 0))),
        Caveat("other_block", "minecraft:dirt_path", "why", ((3, 0, 0),)),
        Caveat("other_state", "minecraft:oak_log", "why", ((4, 0, 0),)),
        Caveat("no_contents", "minecraft:chest", "why", ((5, 0, 0),)),
    )
    without_drawing = Program(NOTHING, target, caveats=caveats)
    for program in (without_drawing, replace(without_drawing, drawn=drawn)):
        report = report_on(program, target)
        assert report.lines()[:2] == [
            "2 of 6 blocks stand as drawn (33.3%): 2 left out, 1 swapped for another block, "
            "1 turned or set otherwise.",
            "Verified: yes, the build matches its plan.",
        ]
        assert report.to_json()["as_drawn"] == 2 / 6


def test_what_was_not_seen_is_not_passed_off_as_seen():
    program = Program(NOTHING, row("stone", "stone", "stone", "air"))
    when = [Seen.WHEN_PLACED, Seen.NEVER, Seen.NOW, Seen.NOW]
    assert report_on(program, row("stone", "air", "air", "dirt"), when).lines()[0] == (
        "1 of 3 blocks stands as drawn (33.3%): 1 missing or wrong, 1 not built; "
        "1 more stands where the schematic has air. 1 was last seen when placed."
    )


def test_one_fault_in_a_large_build_is_not_rounded_away():
    assert "(99.9%)" in Likeness(100_000, faulty=1).sentence()


NAMES = st.sampled_from(["air", "stone", "glass"])


@given(st.lists(st.tuples(NAMES, NAMES, NAMES), min_size=1, max_size=12))
def test_as_drawn_is_one_less_the_share_that_differs(cells):
    drawn, target, built = zip(*cells, ("stone",) * 3, strict=True)
    program = Program(NOTHING, row(*target), drawn=row(*drawn))
    differing = sum(a != b for a, b in zip(drawn, built, strict=True))
    expected = max(1 - differing / sum(name != "air" for name in drawn), 0)
    assert abs(report_on(program, row(*built)).to_json()["as_drawn"] - expected) < 1e-9


def test_faults_are_placed_and_turned_as_in_the_world():
    site = Site((2, 1, 1), location=Location((100, 64, -20), turns=1))
    program = Program(NOTHING, row("stone", "oak_stairs[facing=east]"), site=site)
    report = report_on(program, row("stone", "air"))
    assert "  missing at 100 64 -19: oak_stairs[facing=south]" in report.lines()
    assert report.to_json()["details"][0]["position"] == [100, 64, -19]
    turned = report_on(program, row("stone", "oak_stairs[facing=west,shape=straight]"))
    assert turned.lines()[2].endswith("oak_stairs[facing=north], not oak_stairs[facing=south]")
