"""`train` and `verify` on a site: a half-built one, a sunken one, and one in a save."""

from pathlib import Path

import pytest

from tests.structures.saves.writer import chest, turtle, write_save
from tests.structures.writers import built
from turtlegp.briefing.likeness import likeness_of
from turtlegp.language.prediction import simulate
from turtlegp.language.program_file import load_program
from turtlegp.structures.block import Block
from turtlegp.structures.formats import write_schem

QUICKLY = ("--engine", "routes", "--generations", 0)
HUT = {(x, 0, z): "stone" for x in range(3) for z in range(2)}
HUT[0, 1, 0] = "oak_stairs[facing=east,half=bottom]"
HOME = {(20, 64, 20): turtle("north", id=7), (20, 64, 21): chest([])}
# The hut as a turtle that faces north builds it.
BUILT = {(20 + z, 64, 19 - x): Block.of("stone") for x in range(3) for z in range(2)}
BUILT[20, 65, 19] = Block.parse("oak_stairs[facing=north,half=bottom]")


@pytest.fixture
def train(cli):
    write_schem(built((3, 2, 2), HUT), "hut.schem")
    return lambda *flags: cli("train", "hut.schem", "-o", "p.json", *QUICKLY, *flags)


def test_what_stands_already_is_not_built_again(train):
    write_schem(built((3, 2, 2), {cell: "stone" for cell in HUT if not cell[1]}), "half.schem")
    result = train("--site", "half.schem", "--json").json
    assert (result["exact"], result["items"]) == (True, {"minecraft:oak_stairs": 1})


def test_land_in_the_way_is_named_and_with_clear_is_told_beforehand(train, tmp_path):
    write_save(tmp_path / "w", blocks=HOME | {(21, 65, 18): Block.of("oak_log")})
    refused = train("--world", "w")
    assert (refused.code, "oak_log" in refused.err, Path("p.json").exists()) == (2, True, False)
    told = train("--world", "w", "--clear").err
    assert "It will dig 1 oak_log, in the box from 20 64 17 to 21 65 19." in told
    assert "The turtle starts at 20 64 20, facing north" in told
    assert "/forceload add" in told


def test_an_offset_sinks_the_build_and_foundations_hold_it_up(train):
    assert train("--offset", "0,-1,0", "--json").code == 2
    assert train("--offset", "0,2,0", "--foundations", "--skip", "oak_stairs").code == 0
    program = load_program("p.json")
    assert (program.target.size, program.caveats[0].cells) == ((3, 4, 2), ((0, 3, 0),))
    result = simulate(program)
    likeness = likeness_of(program, result.world.to_structure(), result.differences)
    assert (likeness.blocks, likeness.left_out) == (len(HUT), 1)


def test_train_foretells_swarms_and_plans_for_one(train):
    assert list(train("--json").json["swarm_ticks"]) == ["2", "4", "8", "16"]
    outcome = train("--turtles", 2)
    assert (outcome.code, load_program("p.json").turtles) == (0, 2)
    assert "Stand the other turtles" in outcome.err


def test_verify_reads_every_block_from_the_save(cli, train, tmp_path):
    assert train().code == 0
    write_save(tmp_path / "right", blocks=HOME | BUILT)
    write_save(tmp_path / "wrong", blocks=HOME | BUILT | {(21, 64, 17): Block.of("dirt")})
    assert cli("verify", "p.json", "--world", "right").out.startswith("All 7 blocks stand as drawn")
    outcome = cli("verify", "p.json", "--world", "wrong", "--at", "20,64,20,north")
    assert (outcome.code, "wrong block at 21 64 17: dirt, not stone" in outcome.out) == (1, True)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--offset 1,2", "like 0,-2,0"),
        ("--offset -1,0,0", "inside the build"),
        ("--at 1,2,3", "faces"),
        ("--world nowhere", "does not exist"),
        ("--site pyramid", "the build is 3 x 2 x 2"),
        ("--rules hut.schem", "hut.schem"),
    ],
)
def test_bad_site_flags_get_one_line(train, flags, words):
    outcome = train(*flags.split())
    assert (outcome.code, outcome.err.count("\n"), words in outcome.err) == (2, 1, True)
