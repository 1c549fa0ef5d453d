import random
import re

import pytest
from lupa import lua52

from tests.language.lua.bare_turtle import actions_of, run_bare
from tests.language.routes import printed, program_of
from turtlegp.errors import InputError
from turtlegp.language.lua import export, export_lua
from turtlegp.language.lua.literals import literal
from turtlegp.language.lua.vocabulary import LETTERS
from turtlegp.language.prediction import simulate
from turtlegp.language.tree import Arena, Op, Repeat, Turtle, Value

SLAB = printed({(x, 0, z): "cobblestone" for x in range(9) for z in range(7)}, "manual")


@pytest.mark.parametrize("version", ["lua51", "lua52", "lua54"])
@pytest.mark.parametrize("spelled_out", [10**6, 0], ids=["spelled", "dense"])
def test_it_runs_on_a_bare_turtle_with_no_call_to_spare(version, spelled_out, monkeypatch):
    monkeypatch.setattr(export, "LONGEST_SPELLED_OUT", spelled_out)
    source = export_lua(SLAB)
    run = run_bare(source, version)
    assert run.actions == actions_of(simulate(SLAB, trace=True))
    assert run.cells == {cell for cell, _ in SLAB.target.blocks()}
    assert run.ticks == 8 * len(run.actions)
    assert source.isascii()
    assert not re.search(r"\bgoto\b", source)


def test_rows_become_loops():
    program = program_of("u" + "fD" * 5 + "r" + "fD" * 5)
    assert "for _ = 1, 5 do forward() placeDown() end" in export_lua(program)


def test_the_runtime_and_the_writer_agree_on_every_letter(monkeypatch):
    monkeypatch.setattr(export, "LONGEST_SPELLED_OUT", 0)
    program = program_of("uf", LETTERS[4:], LETTERS[:4])
    assert run_bare(export_lua(program)).actions == actions_of(simulate(program, trace=True))


def test_a_long_stretch_without_a_turtle_call_still_yields():
    at_the_wall = Repeat(Value(127), Turtle(Op.BACK))
    run = run_bare(export_lua(program_of(Arena(Repeat(Value(127), at_the_wall)))))
    assert run.actions == ["forward"]
    assert run.yields >= 4


def test_a_hundred_thousand_blocks_of_many_materials_fit_the_disk():
    """Its steps are random, so that no loop helps; only the text is made, nothing is built."""
    draw = random.Random(0)
    parts = [
        part for _ in range(45_000) for part in (draw.randrange(80), "lr"[draw.randrange(2)] * 4)
    ]
    program = program_of(*parts, materials=[f"mod:material_{n}" for n in range(80)])
    assert len(export_lua(program)) < export.LARGEST_DROP


def test_a_file_that_cannot_fit_says_what_to_do(monkeypatch):
    monkeypatch.setattr(export, "LARGEST_FILE", 1000)
    with pytest.raises(InputError, match=r"disk holds only 1,000 .* deploy"):
        export_lua(SLAB)


def test_a_file_too_large_to_drop_is_made_smaller_or_says_how_to_deliver_it(monkeypatch):
    usual = export_lua(SLAB)
    monkeypatch.setattr(export, "LARGEST_DROP", len(usual) - 1)
    compact = export_lua(SLAB)
    assert len(compact) < 0.8 * len(usual)
    assert run_bare(compact).actions == run_bare(usual).actions
    assert "Drop it" in export.delivery_advice(len(compact))
    assert "computercraft/computer/ID" in export.delivery_advice(len(usual))


def test_an_id_that_no_game_can_have_is_refused_at_once():
    with pytest.raises(InputError, match="Latin letters"):
        export_lua(program_of("P", materials=("mod:\u77f3",)))


def test_a_program_that_fails_is_not_exported():
    with pytest.raises(InputError, match="Step 2 fails"):
        export_lua(program_of("Pf"))


@pytest.mark.parametrize("text", ['"; os.exit() --', "]]\\\n\r\0" + "1", "é\u202e", ""])
def test_any_text_is_a_literal(text):
    assert lua52.LuaRuntime(encoding=None).eval(literal(text)) == text.encode()


def test_a_material_with_a_hostile_name_stays_a_name():
    program = program_of(1, "l", materials=("stone", 'mod:a" error("ran") --'))
    assert run_bare(export_lua(program)).actions == ["turnLeft"]
