import dataclasses

import pytest

from turtlegp.errors import InputError
from turtlegp.evolution.trees.settings import SETTINGS


@pytest.mark.parametrize(
    ("engine", "assignments", "words"),
    [
        ("thesis", "population=1", "from 2 to"),
        ("thesis", "node_mutation=nan", "from 0 to 1"),
        ("thesis", "selection=best", "weighted or tournament"),
        ("thesis", "min_initial_depth=7", "above max_initial_depth"),
        ("thesis", "max_depth=2", "too deep"),
        ("thesis", "population=100000 max_nodes=20000", "lower one"),
        ("programs", "mutation=0 template=0", "nothing makes new code"),
        ("programs", "mutation=0 starting_templates=false", "nothing makes new code"),
        ("programs", "populaton=10", "did you mean population"),
    ],
)
def test_settings_that_make_no_sense_are_refused(engine, assignments, words):
    with pytest.raises(InputError, match=words):
        SETTINGS[engine].load(engine, None, assignments.split())


@pytest.mark.parametrize("kind", SETTINGS.values())
def test_the_help_gives_every_setting_with_its_default(kind, cli):
    shown = cli("experiment", "-h").out
    for field in dataclasses.fields(kind):
        assert f"{field.name} = {repr(field.default).lower()}  #" in shown
