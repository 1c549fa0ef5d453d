from pathlib import Path

import numpy as np
import pytest

from bridge.hub import VIRTUAL, Bridge
from bridge.settings import BridgeSettings
from bridge.virtual import Setup, VirtualTurtle
from tests.bridge.rig import ended
from tests.language.sized.procedures import CUBE, cube, names, program_of
from turtlegp.language.sized.sizing import at_size
from turtlegp.structures.block import AIR, COBBLESTONE
from turtlegp.structures.formats import read_structure, write_schem
from turtlegp.structures.structure import Structure
from worlds.shapes import tower


def test_the_manuals_tower_is_built_at_a_size_that_no_example_has(cli):
    examples = ("3=tower-3", "4=tower-4", "6=tower-6")
    made = cli("generalise", *examples, "-o", "tower.json", "--generations", 60, "--json")
    assert (made.code, made.json["exact"], made.json["largest_size"]) == (0, True, 63)
    assert "repeat" in cli("show", "tower.json").out

    predicted = cli("simulate", "tower.json", "--size", 9, "-o", "nine.schem", "--json").json
    assert names(read_structure("nine.schem")) == names(tower(9))
    assert cli("export", "tower.json").code == 0
    turtle = VirtualTurtle(Setup(tower(9).size, chest=predicted["supplies"]))
    turtle.disk.write("tower.lua", Path("tower.lua").read_text())
    turtle.run_offline("tower 9")
    assert names(turtle.structure()) == names(tower(9))

    too_large = cli("simulate", "tower.json", "--size", 64)
    assert too_large.code == 2 and "to 63" in too_large.err


async def test_one_size_is_deployed_and_verified():
    async with Bridge(BridgeSettings()) as bridge:
        job = await bridge.deploy(at_size(program_of(CUBE, 3), 4), VIRTUAL)
        await ended(bridge, job)
        assert bridge.job(job)["state"] == "done"
        assert names(bridge.virtual_site(job).turtle.structure()) == cube(4)


def test_examples_that_fit_no_rule_give_the_nearest_and_exit_1(cli):
    for size in (4, 5):
        noise = np.random.default_rng(size).integers(0, 2, (size,) * 3)
        write_schem(Structure.from_indices(noise, (AIR, COBBLESTONE)), f"{size}.schem")
    made = cli("generalise", "4=4.schem", "5=5.schem", "-o", "p.json", "--generations", 5)
    assert made.code == 1 and "No rule was found" in made.out
    checked = cli("simulate", "p.json", "--size", 5, "--json")
    assert checked.code == 1 and checked.json["dice"] > 0.4


@pytest.mark.parametrize(
    ("examples", "words"),
    [
        ("tower-3 tower-4", "is not SIZE=FILE"),
        ("3=tower-3 3=tower-4", "give each size once"),
        ("3=tower-3 4=none.schem", "does not exist"),
        ("3=tower-3 4=cottage", "no plain cube"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cli, tmp_path, examples, words):
    outcome = cli("generalise", *examples.split(), "-o", "p.json")
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert words in outcome.err and not list(tmp_path.iterdir())
