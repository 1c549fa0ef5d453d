import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.evolution.trees.targets import LINE, WALL, predicted
from turtlegp.errors import InputError
from turtlegp.evolution.search import Search
from turtlegp.evolution.trees.run import evolve_tree
from turtlegp.evolution.trees.settings import ProgramsSettings, ThesisSettings

SMALL = {
    "programs": ProgramsSettings(population=200, max_genes=16),
    "thesis": ThesisSettings(population=20, max_nodes=64),
}


def evolve(path, engine="thesis", generations=50, target=LINE, seed=0, settings=None, told=None):
    search = Search(
        generations=generations, seed=seed, on_status=[].append if told is None else told.append
    )
    return evolve_tree(engine, target, search, settings or SMALL[engine], path)


@pytest.fixture
def saved(tmp_path):
    evolve(tmp_path / "run.npz")
    return tmp_path / "run.npz"


@pytest.mark.parametrize(("engine", "dice"), [("programs", 1), ("thesis", 10 / 13)])
def test_a_version_1_file_still_resumes(engine, dice, tmp_path):
    path = Path(shutil.copy(Path(__file__).with_name(f"{engine}_v1.npz"), tmp_path))
    told = []
    stored = evolve(path, engine, told=told)
    assert "after generation 50" in told[0]
    assert predicted(stored, LINE).dice == pytest.approx(dice)
    assert predicted(evolve(path, engine, generations=55), LINE).failure is None


@pytest.mark.parametrize(
    "other",
    [
        {"engine": "programs"},
        {"target": WALL},
        {"seed": 1},
        {"settings": replace(SMALL["thesis"], node_mutation=0.2)},
    ],
)
def test_another_run_is_refused_and_the_file_kept(saved, other):
    before = saved.read_bytes()
    with pytest.raises(InputError, match="belongs to another"):
        evolve(saved, **other)
    assert saved.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("turtlegp_checkpoint", lambda version: version + 1, "newer turtlegp"),
        ("trees", lambda trees: trees + 1, "damaged"),
        ("trees", lambda trees: trees[1:], "damaged"),
        ("generations", lambda generations: -generations, "damaged"),
    ],
)
def test_an_edited_file_is_refused(saved, name, change, words):
    with np.load(saved) as file:
        arrays = dict(file)
    np.savez(saved, **arrays | {name: change(arrays[name])})
    with pytest.raises(InputError, match=words):
        evolve(saved)


def test_a_cut_off_or_foreign_file_is_refused(saved):
    whole = saved.read_bytes()
    for content in (b"", b"{}", *(whole[:end] for end in range(1, len(whole), 97))):
        saved.write_bytes(content)
        with pytest.raises(InputError, match="not a checkpoint"):
            evolve(saved)
