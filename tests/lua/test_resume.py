"""Exported programs go on after a cut at any moment, or stop and ask."""

import pytest

from tests.language.routes import printed, program_of
from tests.lua.site import COBBLESTONE, assert_built, screen_text, turtle_for
from turtlegp.game.compare import compare
from turtlegp.language.lua import export_lua
from turtlegp.language.prediction import simulate
from turtlegp.language.tree import Arena, If, Op, Repeat, Restock, Sequence, Turtle, Value
from turtlegp.site.site import Site
from turtlegp.structures.block import Block

OLD = {"version": (1, 101, 4)}
# Every kind of step: a restock, single and double slabs, a temporary block, all moves and turns.
HUT = program_of(
    *("ll", Restock(((0, 3), (1, 3)), 10), "rr uff", 0, "D rf", 1, "DD b", 0, "P X lf", 1, "D"),
    *("bb", 0, "D bd"),
    materials=("cobblestone", "oak_slab"),
)
NAMES = ("stone", "oak_slab[type=double]", "glass")
BLOCK = printed(
    {(x, y, z): NAMES[(x + z) % 3] for x in range(3) for y in (0, 1) for z in range(3)}, slots=2
)
RING = program_of(
    *("ll", Restock(((0, 20),), 40), "ll"),
    Arena(
        Sequence(
            (
                Turtle(Op.UP),
                Repeat(
                    Value(14),
                    If(Turtle(Op.FORWARD), Turtle(Op.PLACE_DOWN), Turtle(Op.TURN_RIGHT)),
                ),
            )
        )
    ),
    size=(3, 2, 3),
)


@pytest.mark.parametrize("moment", ["queued", "unseen", "file"])
@pytest.mark.parametrize(
    ("program", "settings"),
    [(HUT, {}), (HUT, OLD), (HUT, {"fuel": None}), (RING, {"facing": "north"})],
    ids=["fuel", "old", "unlimited", "arena"],
)
def test_a_reboot_at_each_action_in_turn(program, settings, moment):
    prediction = simulate(program)
    for action in range(1, prediction.actions):
        turtle = turtle_for(program, **settings)
        turtle.reboot_at(action, moment)
        assert_built(turtle, program, turtle.run_offline("build.lua"))
        assert turtle.counters.reboots == 1
        assert turtle.counters.items == prediction.items
        assert turtle.disk.files() == ["build.lua"]


@pytest.mark.parametrize("game", [{}, OLD], ids=["new", "old"])
@pytest.mark.parametrize("seed", range(4))
def test_many_reboots_also_while_it_finds_its_bearings(seed, game):
    turtle = turtle_for(BLOCK, seed=seed, fuel=None if seed % 2 else 2000, gps=seed >= 2, **game)
    turtle.inject("reboot", 20, within=simulate(BLOCK).actions)
    assert_built(turtle, BLOCK, turtle.run_offline("build.lua"))
    assert turtle.counters.reboots >= 15


@pytest.mark.parametrize("seed", range(3))
def test_when_reboots_come_faster_than_it_can_look_it_may_stop_but_misplaces_nothing(seed):
    turtle = turtle_for(BLOCK, seed=seed, fuel=None)
    turtle.inject("reboot", 60, within=60)
    error = turtle.run_offline("build.lua").error
    differences = compare(BLOCK.target, turtle.structure())
    assert "I cannot tell where I am" in error if error else differences.exact
    assert differences.extra + differences.wrong_block + turtle.stray_cells() == []


def test_fuel_tells_an_unseen_move_with_no_further_action():
    program = program_of("ffufP")
    for moment in ("queued", "unseen"):
        turtle = turtle_for(program)
        turtle.reboot_at(2, moment)
        assert_built(turtle, program, turtle.run_offline("build.lua"))
        assert turtle.counters.actions == 5


@pytest.mark.parametrize("moment", ["queued", "unseen"])
def test_with_no_landmark_gps_tells_or_else_the_turtle_asks(moment):
    program = program_of("fffrfP")
    turtle = turtle_for(program, gps=True, facing="west")
    turtle.reboot_at(3, moment)
    assert_built(turtle, program, turtle.run_offline("build.lua"))

    turtle = turtle_for(program)
    turtle.reboot_at(3, moment)
    turtle.run_offline("build.lua")
    assert "cannot tell where I am" in screen_text(turtle)
    assert turtle.structure().block_count == 0
    heading = ("east", "south")[turtle.pose[3]]
    assert_built(turtle, program, turtle.run_offline(f"build.lua at 2 0 0 {heading}"))


def test_gps_costs_no_ticks():
    turtle = turtle_for(HUT, gps=True)
    turtle.run_offline("build.lua")
    assert turtle.counters.ticks == simulate(HUT).ticks


@pytest.mark.parametrize("moment", ["queued", "unseen"])
@pytest.mark.parametrize("foreign", [(3, 0, 0), (2, 0, -1), (2, 0, -2), (2, 0, 2)])
def test_one_foreign_block_does_not_mislead(moment, foreign):
    program = program_of("u fD fD fD r f D")
    turtle = turtle_for(program)
    turtle.set_block(foreign, Block.of("stone"))
    turtle.reboot_at(7, moment)
    assert turtle.run_offline("build.lua").error is None
    assert turtle.pose == simulate(program).pose


@pytest.mark.parametrize("moment", ["queued", "unseen"])
@pytest.mark.parametrize(("hill", "clear"), [("stone", False), ("cobblestone", True)])
def test_a_hill_that_looks_like_the_build_does_not_mislead(moment, hill, clear):
    program = program_of("u fD fD fD r f D", clear=clear)
    turtle = turtle_for(program)
    for z in (-2, -1, 2):
        turtle.set_block((2, 0, z), Block.of(hill))
    turtle.reboot_at(7, moment)
    error = turtle.run_offline("build.lua").error
    assert "cannot tell" in error if error else turtle.pose == simulate(program).pose


@pytest.mark.parametrize("moment", ["queued", "unseen"])
def test_missing_blocks_do_not_mislead(moment):
    """The nearest three are gone when it is cut off in the turn."""
    program = program_of("u fD fD fD fD fD fD r f D")
    turtle = turtle_for(program)
    turtle.reboot_at(13, moment)
    strike = turtle._driver._crash

    def crash():
        for x in (2, 3, 4):
            turtle.remove_block((x, 0, 0))
        strike()

    turtle._driver._crash = crash
    assert turtle.run_offline("build.lua").error is None
    assert (turtle.pose, turtle.counters.reboots) == (simulate(program).pose, 1)


def test_among_much_land_it_looks_at_a_few_blocks_only():
    wall = {(x, y, 6): Block.of("stone") for x in range(12) for y in range(6)}
    site = Site((12, 6, 6)).with_blocks(wall)
    program = program_of("u ffffff r fff l", size=site.size, site=site, clear=True)
    turtle = turtle_for(program)
    turtle.reboot_at(11, "unseen")
    assert_built(turtle, program, turtle.run_offline("build.lua"))
    assert 12 < turtle.counters.actions < 70


def waiting_midway(program):
    """A turtle that has placed one block and waits for the next."""
    turtle = turtle_for(program, inventory={COBBLESTONE: 1})
    assert turtle.run_offline("build.lua").waiting
    return turtle


def test_after_ctrl_t_it_stays_stopped_until_it_is_run_again():
    program = program_of("fPuffD")
    turtle = waiting_midway(program)
    turtle.terminate()
    assert "Terminated" in turtle.run_offline().error
    assert not any(path.startswith("startup") for path in turtle.disk.files())
    turtle.give(COBBLESTONE, 1)
    assert_built(turtle, program, turtle.run_offline("build.lua"))


def test_a_turtle_that_was_driven_away_asks_and_comes_back_from_home():
    program = program_of("fPuffD")
    turtle = waiting_midway(program)
    turtle.terminate()
    turtle.run_offline()
    turtle.evaluate("for _ = 1, 3 do turtle.back() end turtle.down()")
    turtle.give(COBBLESTONE, 1)
    assert "fuel level does not fit" in turtle.run_offline("build.lua").error
    assert_built(turtle, program, turtle.run_offline("build.lua home"))


@pytest.mark.parametrize("is_home", [True, False])
def test_a_turtle_that_was_broken_and_put_down_elsewhere_does_not_build_there(is_home):
    program = program_of("u fD fD fD r fD")
    turtle = turtle_for(program, inventory={COBBLESTONE: 3}, fuel=None)
    assert turtle.run_offline("build.lua").waiting
    way = "t.back() t.turnLeft() t.back() t.back() t.back() t.down()"
    turtle.evaluate(f"local t = turtle {way if is_home else 'for _ = 1, 30 do t.forward() end'}")
    ending = turtle.run_offline()
    if is_home:
        turtle.give(COBBLESTONE, 1)
        assert_built(turtle, program, turtle.run_offline())
    else:
        assert "not those I built" in ending.error


def test_it_starts_beside_both_of_a_players_startup_files():
    own = {"startup": 'fs.open("booted", "w").close()', "startup.lua": "os.shutdown()"}
    turtle = turtle_for(HUT)
    for name, text in own.items():
        turtle.disk.write(name, text)
    turtle.reboot_at(9, "unseen")
    assert_built(turtle, HUT, turtle.run_offline("build.lua"))
    assert turtle.disk.files() == ["booted", "build.lua", *own]
    assert {name: turtle.disk.read(name) for name in own} == own


@pytest.mark.parametrize("name", ["startup", "startup.lua", "startup/mine.lua"])
def test_a_players_startup_still_runs_and_is_left_as_it_was(name):
    own = 'local file = fs.open("booted", "w") file.close()'
    turtle = turtle_for(HUT)
    turtle.disk.write(name, own)
    turtle.reboot_at(9, "unseen")
    assert_built(turtle, HUT, turtle.run_offline("build.lua"))
    assert sorted(turtle.disk.files()) == ["booted", "build.lua", name]
    assert turtle.disk.read(name) == own


def with_journal(program, text, **settings):
    turtle = turtle_for(program, **settings)
    job = export_lua(program).split()[2].rstrip(",")
    turtle.disk.write(".turtlegp-build/journal.a", text.replace("JOB", job))
    return turtle


def test_a_version_1_journal_with_a_torn_last_line():
    frozen = "turtlegp-journal 1 7 JOB\nat 1 2 - 1000 - -\nat 1 3 forward 1000 - -\nat 1 4 - 9"
    turtle = with_journal(program_of("lrfP"), frozen)
    assert turtle.run_offline("build.lua").error is None
    assert turtle.counters.actions == 2


def test_a_job_keeps_the_id_that_the_first_release_gave_it():
    assert export_lua(HUT).startswith("-- Job 40e390dd76bfc5d5,")


def test_a_newer_journal_is_refused():
    turtle = with_journal(HUT, "turtlegp-journal 2 1 JOB\n")
    assert "newer turtlegp" in turtle.run_offline("build.lua").error
    assert turtle.counters.actions == 0


@pytest.mark.parametrize(
    ("line", "journal"),
    [
        ("build.lua", "turtlegp-journal 1 7 another"),
        ("build.lua restart", "turtlegp-journal 1 7 JOB"),
    ],
)
def test_it_starts_afresh_for_another_job_or_when_told_to(line, journal):
    turtle = with_journal(HUT, journal + "\nat 1 9 - - - -\n")
    assert_built(turtle, HUT, turtle.run_offline(line))


def test_a_wrong_argument_gets_the_usage():
    turtle = turtle_for(HUT)
    assert "at X Y Z" in turtle.run_offline("build.lua at 1 2").error
    assert turtle.counters.actions == 0


@pytest.mark.parametrize("game", [{}, OLD], ids=["new", "old"])
def test_a_full_disk_stops_it_before_the_next_action(game):
    turtle = turtle_for(HUT, **game)
    turtle.disk.write("ballast", "x" * (1_000_000 - turtle.disk.used - 100))
    assert "Free some disk space" in turtle.run_offline("build.lua").error
    turtle.evaluate('fs.delete("ballast")')
    assert_built(turtle, HUT, turtle.run_offline("build.lua"))
