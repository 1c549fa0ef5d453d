"""Water, sand and plants at the edge of the box, in the simulator and in the virtual world."""

from dataclasses import replace

import pytest

from tests.lua.site import assert_built, turtle_for
from turtlegp import InputError, Search, TrainSettings, simulate, train
from turtlegp.game.geometry import Pose
from turtlegp.language.tree import Op
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.site.location import Location
from turtlegp.site.site import Site
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

SIZE = (4, 3, 4)
SUNK = Site.flat(SIZE, (0, -1, 0))
RIM = {(x, 0, z) for x in range(4) for z in range(4) if {x, z} & {0, 3}}


def blocks_of(names):
    return {cell: Block.parse(name) for cell, name in names.items()}


def water(cells):
    return dict.fromkeys(cells, "water[level=0]")


def trained(site, land, names):
    target = Structure.from_blocks(site.size, blocks_of(names))
    settings = TrainSettings("routes", clear=True, site=site.with_blocks(blocks_of(land)))
    program = train(target, settings, Search(generations=0))
    assert simulate(program).exact
    return program


def listed(program):
    return {c.block.removeprefix("minecraft:"): set(c.cells) for c in program.caveats}


def assert_right_and_nothing_outside(program):
    turtle = turtle_for(program)
    assert_built(turtle, program, turtle.run_offline("build.lua"))
    assert not turtle.world.changes_outside()


def test_a_box_in_a_lake_gets_a_dam_of_which_its_own_blocks_are_a_part():
    lake = water((x, 0, z) for x in range(-1, 5) for z in range(-1, 5))
    names = {(0, 0, 0): "bricks", (1, 0, 1): "oak_slab[type=bottom,waterlogged=false]"}
    program = trained(SUNK, lake, names | {(3, 0, 2): "oak_fence", (3, 1, 2): "torch"})
    assert listed(program) == {"cobblestone": RIM - {(0, 0, 0)}, "torch": {(3, 1, 2)}}
    assert_right_and_nothing_outside(program)


def test_a_bank_stays_unless_a_whole_block_takes_its_place():
    program = trained(SUNK, water((4, 0, z) for z in range(3)), {(3, 0, 1): "bricks"})
    assert listed(program) == {"grass_block": {(3, 0, 0), (3, 0, 2)}}
    assert_right_and_nothing_outside(program)


@pytest.mark.parametrize(
    "land", [water([(4, 0, 3), (3, 0, 4)]), {(4, 0, 3): "lava[level=0]"}], ids=["corner", "lava"]
)
def test_a_bank_is_not_swapped_where_that_would_let_in_more_than_a_trickle(land):
    assert listed(trained(SUNK, land, {(3, 0, 3): "bricks"})) == {"grass_block": {(3, 0, 3)}}


def test_a_waterlogged_block_is_dried_though_the_file_does_not_name_that_property():
    land = {(1, 0, 1): "oak_slab[type=bottom,waterlogged=true]"}
    program = trained(SUNK, land, {(1, 0, 1): "oak_slab[type=bottom]"})
    assert simulate(program).world.block_at((1, 0, 1)).get("waterlogged") != "true"


def test_without_clear_water_that_runs_in_is_in_the_way():
    site = Site(SIZE).with_blocks(blocks_of(water([(3, 0, 2), (4, 0, 2)])))
    target = Structure.from_blocks(SIZE, blocks_of({(0, 0, 0): "stone"}))
    (caveat,) = Planner().build(site, target, Means()).caveats
    assert (caveat.kind, caveat.cells) == ("in_the_way", ((3, 0, 2),))


def test_a_stream_that_would_be_turned_aside_is_refused():
    stream = water([(2, 0, -1)]) | {(2, 0, z): f"water[level={z + 1}]" for z in range(5)}
    with pytest.raises(InputError, match="turn it onto other land"):
        trained(SUNK, stream, {(0, 0, 0): "stone"})


def test_a_stream_that_passes_the_box_is_not_woken_by_a_dam():
    """The game saved it before it had run its course."""
    stream = {(4, 1, 1): "water[level=8]", (4, 2, 1): "water[level=0]", (3, 2, 1): "stone"}
    program = trained(Site(SIZE), stream | {(3, 1, 2): "dirt"}, {(3, 2, 1): "stone"})
    assert not program.caveats
    assert_right_and_nothing_outside(program)


def test_snow_outside_the_box_is_not_trampled_for_the_sake_of_a_pose():
    snow = dict.fromkeys([(0, 0, 1), (0, 0, -1)], "snow[layers=1]")
    program = trained(Site((1, 1, 1)), snow, {(0, 0, 0): "oak_log[axis=z]"})
    assert not simulate(program).world.changes_outside()
    assert [caveat.kind for caveat in program.caveats] == ["other_state"]


def test_sand_over_the_box_keeps_its_hold_all_the_way_down():
    land = {(1, 1, 1): "dirt", (1, 2, 1): "sand", (1, 3, 1): "sand", (1, 0, 1): "dirt"}
    program = trained(Site(SIZE), land, {(0, 0, 0): "stone"})
    assert listed(program) == {"dirt": {(1, 1, 1)}, "sand": {(1, 2, 1)}}


def test_gravel_that_hangs_under_the_box_is_not_woken():
    """Nor by the dirt beside it, which would grow grass once it is bared."""
    land = {(2, -1, z): "stone" for z in (1, 3)} | {(1, -1, 2): "stone"}
    program = trained(SUNK, land | {(2, -1, 2): "gravel", (2, -2, 2): "air"}, {(0, 0, 0): "stone"})
    assert listed(program) == {"grass_block": {(2, 0, 2), (3, 0, 2)}}
    assert_right_and_nothing_outside(program)


HOLE = {(x, y, 1): "air" for x in (1, 2) for y in (-1, -2)}


def test_sand_that_hangs_over_a_hole_is_underpinned_and_dug():
    ramp = {(x, -1, z): "air" for x in (1, 2) for z in (0, -1)}
    sand = {(1, 0, 1): "sand", (2, 0, 1): "sand", (2, 1, 1): "sand"}
    program = trained(Site(SIZE), HOLE | ramp | sand, {(0, 0, 0): "stone"})
    assert not program.caveats
    assert_right_and_nothing_outside(program)


@pytest.mark.parametrize(
    ("land", "words"),
    [
        (HOLE | {(1, 0, 1): "sand"}, "The sand at 1, 0, 1 has no hold"),
        (water([(4, 1, 1)]) | {(4, 0, 1): "dirt"}, "The water at 4, 1, 1 is not held in"),
    ],
    ids=["sand that nothing can be put under", "water with an open side"],
)
def test_what_the_work_would_wake_is_refused_by_its_cell(land, words):
    with pytest.raises(InputError, match=words):
        trained(Site(SIZE), land, {(0, 0, 0): "stone"})


def test_a_flower_that_the_game_has_left_in_the_air_is_given_a_wide_berth():
    wall = {(0, y, z): "stone" for y in range(3) for z in range(4)}
    program = trained(Site(SIZE), {(-1, 2, 1): "poppy"}, wall)
    assert [(c.kind, c.cells) for c in program.caveats] == [("not_placed", ((0, 2, 1),))]
    assert_right_and_nothing_outside(program)


@pytest.mark.parametrize(
    ("land", "kept"),
    [
        ({(1, 2, 1): "stone", (1, 3, 1): "snow[layers=1]"}, {"stone": {(1, 2, 1)}}),
        ({(3, 1, 1): "oak_log", (4, 1, 1): "vine[west=true]"}, {"oak_log": {(3, 1, 1)}}),
        ({(1, -1, 1): "peony[half=lower]", (1, 0, 1): "peony[half=upper]"}, {"peony": {(1, 0, 1)}}),
    ],
    ids=["snow", "a vine", "half a flower"],
)
def test_snow_and_plants_outside_keep_their_hold(land, kept):
    program = trained(Site(SIZE), land, {(0, 0, 0): "stone"})
    assert listed(program) == kept
    assert_right_and_nothing_outside(program)


def test_a_floor_is_not_given_up_for_the_snow_on_it():
    site = Site.flat((2, 1, 1), (0, -1, 0))
    program = trained(site, {(1, 1, 0): "snow[layers=1]"}, {(x, 0, 0): "stone" for x in (0, 1)})
    assert not program.caveats
    assert list(simulate(program).disturbed) == [(1, 1, 0)]


@pytest.mark.parametrize(
    "land",
    [
        {(1, 1, 1): "grass"},
        {(1, -1, 1): "tall_grass[half=lower]", (1, 0, 1): "tall_grass[half=upper]"},
        {(1, 2, 1): "bee_nest[facing=south]"},
    ],
    ids=["hanging in the air", "rooted under the box", "a wild nest"],
)
def test_odd_land_is_cleared_too(land):
    assert not trained(Site(SIZE), land, {(0, 0, 0): "stone"}).caveats


def test_a_trees_log_where_a_beam_goes_does_not_stand_in_for_supplies():
    """With a full chest, what the turtle digs may be dropped."""
    flat = Site((2, 1, 1))
    site = replace(flat, location=Location.of_home(flat.home, Pose(0, 64, 0, 0)))
    site = site.with_blocks({(1, 0, 0): Block.of("oak_log", axis="y")})
    target = Structure.from_blocks(site.size, {(1, 0, 0): Block.of("oak_log", axis="x")})
    prediction = simulate(Planner().build(site, target, Means(clear=True)).program())
    assert prediction.exact
    assert prediction.supplies["minecraft:oak_log"] == 1


def test_grown_leaves_that_match_are_replaced_when_their_trunk_is_dug():
    """They would decay."""
    grown, drawn = (Block.of("oak_leaves", persistent=flag) for flag in ("false", "true"))
    site = Site((2, 1, 1)).with_blocks({(0, 0, 0): Block.of("oak_log"), (1, 0, 0): grown})
    target = Structure.from_blocks(site.size, {(1, 0, 0): drawn})
    prediction = simulate(Planner().build(site, target, Means(clear=True)).program())
    assert prediction.world.block_at((1, 0, 0)).get("persistent") == "true"


def test_snow_where_a_lacking_block_goes_does_not_pin_the_land_under_it():
    site = Site((1, 2, 1)).with_blocks(blocks_of({(0, 0, 0): "dirt", (0, 1, 0): "snow[layers=1]"}))
    target = Structure.from_blocks(site.size, blocks_of({(0, 0, 0): "stone", (0, 1, 0): "sand"}))
    plan = Planner().build(site, target, Means(clear=True, omit=frozenset({(0, 1, 0)})))
    assert [(c.kind, c.cells) for c in plan.caveats] == [("lacking", ((0, 1, 0),))]


def test_a_vine_with_no_known_wall_may_be_gone_when_its_turn_comes():
    vines = {(1, y, 0): "vine[east=true]" for y in (0, 1)}
    site = Site((2, 2, 1)).with_blocks(blocks_of(vines))
    names = {(1, y, 0): "vine[west=true]" for y in (0, 1)} | {(0, y, 0): "stone" for y in (0, 1)}
    plan = Planner().build(
        site, Structure.from_blocks(site.size, blocks_of(names)), Means(clear=True)
    )
    assert set(plan.tours[0].task.pieces["op"]) == {Op.CLEAR}
    assert simulate(plan.program()).exact
