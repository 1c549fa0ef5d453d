"""Small scenes that take a second click, an order or a bucket, built on the virtual turtle."""

import itertools
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.virtual import Setup, VirtualTurtle
from tests.game.scenes import structure_of
from tests.planning.targets import CUBES
from turtlegp import Search, TrainSettings, export_lua, read_structure, simulate, train
from turtlegp.game.buildable import buildable
from turtlegp.game.compare import compare
from turtlegp.game.game import Game
from turtlegp.game.geometry import neighbour
from turtlegp.game.traits import DOWN
from turtlegp.language.tree import Restock
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.site.site import Site
from turtlegp.structures.block import Block

WATER = "water[level=0]"
BUCKET = "minecraft:water_bucket"


def box(low, high, block):
    return dict.fromkeys(itertools.product(*map(range, low, [n + 1 for n in high])), block)


def drawing(*layers, **details):
    blocks = {cell: block for layer in layers for cell, block in layer.items()}
    return structure_of(
        tuple(max(axis) + 1 for axis in zip(*blocks, strict=True)), blocks, **details
    )


def basin(width, depth, liquid=WATER, y=0):
    walls = box((0, y, 0), (width + 1, y + depth, width + 1), "stone")
    return walls | box((1, y + 1, 1), (width, y + depth, width), liquid)


def door(x, hinge, more=""):
    state = f"oak_door[facing=south,hinge={hinge}{more},half="
    return {(x, 0, 1): state + "lower]", (x, 1, 1): state + "upper]"}


def row(*blocks, y=0, z=0):
    return {(2 * x, y, z): block for x, block in enumerate(blocks)}


def rails(*shapes):
    return {(x, 0, z): f"rail[shape={shape}]" for x, z, shape in shapes}


def field(y):
    soil = basin(3, 1, "farmland", y) | {(2, y + 1, 2): WATER}
    return soil | box((1, y + 2, 1), (3, y + 2, 3), "wheat[age=7]") | {(2, y + 2, 2): "air"}


SCENES = {
    "deep pool with plants": drawing(
        basin(3, 3),
        {(1, 1, 1): "kelp_plant", (1, 2, 1): "kelp", (3, 1, 3): "seagrass"},
        {(3, 1, 1): "tube_coral_block", (3, 2, 1): "tube_coral[waterlogged=true]"},
        {
            (2, 4, 2): "lily_pad",
            (0, 3, 2): "sand",
            (0, 4, 2): "sugar_cane",
            (0, 5, 2): "sugar_cane",
        },
    ),
    "sealed tank": drawing(
        basin(2, 2),
        box((0, 3, 0), (3, 3, 3), "glass"),
        {(1, 1, 1): "oak_stairs[facing=east,waterlogged=true]"},
    ),
    "water on a sign": drawing(
        basin(1, 3), {(1, 1, 1): "air", (1, 2, 1): "oak_wall_sign[facing=east]"}
    ),
    "fountain": drawing(
        basin(3, 1),
        {(2, 1, 2): "stone", (2, 2, 2): "stone", (2, 3, 2): WATER},
        {(x, y, z): "water[level=1]" for x, z in ((1, 2), (3, 2), (2, 1), (2, 3)) for y in (2, 3)},
    ),
    "lava and fire": drawing(
        basin(2, 1, "lava[level=0]"), {(0, 1, 0): "netherrack", (0, 2, 0): "fire"}
    ),
    "field over a field": drawing(field(0), field(3)),
    "cacti and paths": drawing(
        box((0, 0, 0), (4, 0, 2), "dirt_path"),
        {(1, 0, 1): "sand", (1, 1, 1): "cactus", (1, 2, 1): "cactus"},
    ),
    "hinges": drawing(
        box((0, 0, 1), (8, 2, 1), "stone"),
        *(door(1, "right"), door(2, "left"), door(4, "right"), door(6, "left"), door(8, "right")),
    ),
    "chests in a row": drawing(
        {(x, 0, 0): f"chest[facing=north,type={('left', 'right')[x % 2]}]" for x in range(6)}
    ),
    "rails side by side": drawing(
        rails(*((x, z, "north_south") for x in (0, 1, 2) for z in (1, 2))), {(0, 0, 4): "stone"}
    ),
    "winding rails": drawing(
        rails((0, 0, "east_west"), (1, 0, "east_west"), (2, 0, "south_west"), (2, 1, "north_west")),
        rails(
            (1, 1, "east_west"), (0, 1, "south_east"), (0, 2, "north_south"), (4, 4, "east_west")
        ),
        rails((4, 0, "ascending_east")),
        {(5, 0, 0): "stone", (5, 1, 0): "rail[shape=east_west]"},
    ),
    "second clicks": drawing(
        row("red_candle[candles=3,lit=true]", "turtle_egg[eggs=2]", "snow[layers=4]"),
        row("campfire[facing=east,lit=false]", "water_cauldron[level=3]", "powder_snow", z=2),
        row("crafter[orientation=west_up]", "hopper[facing=down]", z=4),
        {(4, 0, 4): "stone", (3, 0, 5): "stone", (4, 0, 5): "vine[north=true,west=true]"},
    ),
    "scaffolding": drawing(
        box((0, 0, 0), (0, 2, 0), "scaffolding[distance=0]"),
        {(x, 2, 0): f"scaffolding[distance={x}]" for x in (1, 2)},
    ),
    "log that needs the margin": drawing({(0, 0, 0): "oak_log[axis=z]"}),
}
FLAGGED = {
    "datapack": drawing(
        row("oak_trapdoor[facing=east,open=true]", "oak_fence_gate[facing=north,open=true]", z=3),
        row("potted_poppy", "repeater[facing=west,delay=3]", "note_block[note=4]", z=5),
        row("lever[face=floor,facing=east,powered=true]", "red_candle_cake[lit=true]", z=7),
        door(1, "left", ",open=true"),
    ),
    "top halves on the ground": drawing(
        box((0, 0, 0), (2, 0, 1), "oak_slab[type=top]"),
        {(3, 0, 0): "stone", (3, 0, 1): "oak_stairs[facing=east,half=top]"},
    ),
}


def trained(drawn, flags=False, generations=0, **more):
    chosen = TrainSettings("routes", game=Game(datapack=flags), borrow_ground=flags, **more)
    return train(drawn, chosen, Search(generations=generations, threads=1))


def built(program):
    """The virtual turtle after the exported file, which must take the predicted ticks."""
    prediction = simulate(program)
    assert prediction.exact, (prediction.failure, prediction.differences)
    setup = Setup(program.target.size, chest=prediction.supplies, palette=program.target.palette)
    turtle = VirtualTurtle(replace(setup, datapack=program.game.datapack))
    ending = turtle.run_file(export_lua(program))
    assert not (ending.error or ending.waiting or turtle.stray_cells()), turtle.screen
    assert turtle.counters.ticks == prediction.ticks
    return turtle


def faults(drawn, structure):
    cells = itertools.chain(*compare(drawn, structure).by_fault().values())
    return {cell: str(structure[cell]) for cell in cells}


def reasons(program):
    return {caveat.block.partition(":")[2]: caveat.reason for caveat in program.caveats}


@pytest.mark.parametrize("name", [*SCENES, *FLAGGED])
def test_a_scene_is_built_as_drawn(name):
    drawn = (SCENES | FLAGGED)[name]
    program = trained(drawn, name in FLAGGED)
    assert reasons(program) == {}
    assert faults(drawn, built(program).structure()) == {}


@pytest.mark.parametrize("name", ["hinges", "chests in a row", "second clicks", *FLAGGED])
def test_a_search_keeps_the_order_that_a_scene_needs(name):
    drawn = (SCENES | FLAGGED)[name]
    assert simulate(trained(drawn, True, generations=3)).exact


@pytest.mark.parametrize("name", FLAGGED)
def test_without_the_flags_all_that_differs_is_listed(name):
    program = trained(FLAGGED[name])
    listed = {cell for caveat in program.caveats for cell in caveat.cells}
    assert faults(FLAGGED[name], built(program).structure()).keys() == listed != set()


@pytest.mark.parametrize("name", ["field over a field", "winding rails", "sealed tank"])
def test_late_work_follows_the_clearing_of_unknown_land(name):
    program = trained(SCENES[name], clear=True)
    assert simulate(program).exact and not program.caveats


@pytest.mark.parametrize("name", ["top halves on the ground", "fountain", "chests in a row"])
@pytest.mark.parametrize("share", [0.4, 0.7, 0.9])
def test_a_build_that_stops_can_be_planned_anew(name, share):
    program = trained((SCENES | FLAGGED)[name], True)
    steps = program.body.steps[: int(share * len(program.body.steps))]
    so_far = simulate(replace(program, body=replace(program.body, steps=steps)))
    own = frozenset(cell for cell in so_far.world.changed_cells() if cell[1] >= 0)
    means = Means(own=own, start=so_far.pose, borrow_ground=True, borrowed=frozenset(so_far.dug))
    plan = Planner(program.game).build(so_far.world.to_site(), program.target, means)
    assert simulate(plan.program(), fuel_level=None).exact and not plan.caveats


def test_borrowed_ground_is_put_back():
    drawn = FLAGGED["top halves on the ground"]
    turtle = built(program := trained(drawn, True))
    assert len(simulate(program).dug) >= 7
    assert not any(turtle.block_at((x, -1, z)).is_air for x in range(4) for z in range(2))


def test_a_large_pool_takes_a_few_buckets_however_deep():
    drawn = drawing(basin(7, 3))
    program = trained(drawn)
    assert simulate(program).supplies[BUCKET] <= 8 < simulate(program).items[BUCKET] < 60
    assert faults(drawn, built(program).structure()) == {}


def test_what_would_leak_or_burn_is_left_out_with_what_needs_it():
    open_side = drawing(basin(2, 1), {(0, 1, 1): "air", (2, 2, 2): "lily_pad"})
    assert reasons(trained(open_side)) == {
        "water": "it would run out of the box",
        "lily_pad": "there is no still water beneath it",
    }
    hearth = drawing(basin(1, 1, "lava[level=0]"))
    site = Site(hearth.size).with_blocks({(1, 4, 1): Block.of("oak_leaves")})
    assert "set fire" in reasons(trained(hearth, site=site))["lava"]
    assert "Nether" in buildable(drawing(basin(1, 1)), is_nether=True)[1][0].reason


def test_a_leaking_stair_stays_dry_and_its_pond_is_poured():
    drawn = drawing(basin(2, 1), {(0, 1, 0): "oak_stairs[facing=east,waterlogged=true]"})
    assert faults(drawn, built(trained(drawn)).structure()).keys() == {(0, 1, 0)}


def test_signs_are_written_as_far_as_a_turtle_can():
    texts = {(0, 0, 0): 'Café "A"\n\n\n', (2, 0, 0): "far too long for one line\n木\n\n"}
    program = trained(drawing(row("oak_sign", "oak_sign"), texts=texts))
    assert (
        built(program).structure().texts
        == simulate(program).texts
        == {
            (0, 0, 0): texts[0, 0, 0],
            (2, 0, 0): "far too long fo\n?\n\n",
        }
    )
    assert [caveat.cells for caveat in program.caveats] == [((2, 0, 0),)]


def test_the_turtle_keeps_off_hoppers():
    drawn = drawing(box((0, 0, 0), (3, 0, 3), "hopper[facing=down]"))
    prediction, placed = simulate(trained(drawn), trace=True), set()
    for step in prediction.trace:
        placed.update(cell for cell, _ in step.changes)
        assert neighbour(step.pose.cell, DOWN) not in placed
    assert prediction.exact


def test_without_buckets_the_rest_is_built_and_the_water_comes_later():
    target, planner = buildable(SCENES["sealed tank"])[0], Planner()
    first = planner.build(Site(target.size), target, Means(lacking=frozenset({BUCKET})))
    assert {caveat.kind for caveat in first.caveats} == {"lacking"}
    site = simulate(first.program()).world.to_site()
    second = planner.build(site, target, Means())
    assert not second.caveats and (result := simulate(second.program())).exact
    assert planner.build(result.world.to_site(), target, Means()).is_empty


WET = [WATER] * 4 + ["air", "air", "stone", "sand", "torch", "kelp", "sugar_cane", "lily_pad"]
WET += ["oak_slab[type=bottom,waterlogged=true]", "oak_fence[waterlogged=false]", "farmland"]
WET += ["wheat", "lava[level=0]", "rail[shape=north_south]", "cactus"]


@settings(max_examples=25)
@given(st.lists(st.sampled_from(WET), min_size=27, max_size=27))
def test_any_contents_of_a_tank_are_built_as_promised_and_nothing_leaks(blocks):
    drawn = drawing(basin(3, 3), dict(zip(box((1, 1, 1), (3, 3, 3), ""), blocks, strict=True)))
    program = trained(drawn)
    prediction = simulate(program)
    assert prediction.exact, (prediction.failure, prediction.differences)
    listed = {cell for caveat in program.caveats for cell in caveat.cells}
    assert faults(drawn, program.target).keys() <= listed


CASES = "rails doors pond candles crafter hanging_signs mod_wall_sign bamboo"


@pytest.mark.parametrize("name", CASES.split())
def test_the_shared_cases(shared, name):
    drawn = read_structure(shared / "cases" / f"{name}.schem")
    assert faults(drawn, built(trained(drawn)).structure()) == {}


def test_a_mods_crop_is_listed_and_its_farmland_stays():
    drawn = drawing({(0, 0, 0): "farmland", (0, 1, 0): "mod:cabbages[age=7]"})
    program = trained(drawn)
    assert [*reasons(program)] == ["cabbages"]
    assert built(program).structure()[0, 0, 0].name == "minecraft:farmland"


@pytest.mark.parametrize("turtles", [1, 2])
def test_the_lid_of_a_cistern_goes_on_without_going_home_first(turtles):
    cistern = box((6, 0, 6), (8, 2, 8), "stone") | {(7, 1, 7): WATER}
    program = train(drawing(cistern), TrainSettings(turtles=turtles), Search(generations=0))
    assert simulate(program).exact
    loads = [dict(node.load) for node in program.body.steps if isinstance(node, Restock)]
    assert {program.materials[item] for item in loads[-1]} >= {BUCKET, "minecraft:stone"}


def test_lids_that_do_not_fit_the_slots_get_a_trip_of_their_own():
    for lids, visits in ((CUBES[:3], 0), (CUBES[:15], 1)):
        ponds = {(3 * n + 1, 1, 3): WATER for n in range(len(lids))}
        tops = {(3 * n + 1, 2, 3): name for n, name in enumerate(lids)}
        drawn = drawing(box((0, 0, 2), (3 * len(lids), 2, 4), "stone"), ponds, tops)
        plan = Planner().build(Site(drawn.size), buildable(drawn)[0], Means())
        assert simulate(plan.program()).exact
        assert len(plan.parts) == 2 + visits
