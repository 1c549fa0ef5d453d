import numpy as np

from bridge.virtual import Setup, VirtualTurtle
from tests.game.scenes import structure_of
from turtlegp import Search, Site, TrainSettings, export_lua, simulate, train
from turtlegp.game.compare import compare
from turtlegp.language.tree import Restock
from turtlegp.planning.growth import first_route
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner


def continued(size, standing, wanted):
    site = Site(size).with_standing(structure_of(size, standing))
    program = train(structure_of(size, wanted), TrainSettings(site=site), Search(generations=0))
    result = simulate(program)
    assert result.exact
    assert not program.caveats and not result.spilled
    return program, result


def visits_to_the_chest(program):
    return sum(isinstance(step, Restock) for step in program.body.steps)


def test_a_block_high_up_is_lifted_on_the_one_trip_and_needs_no_spare():
    tower = dict.fromkeys(np.ndindex(1, 9, 1), "oak_planks")
    program, result = continued((1, 10, 1), tower, tower | {(0, 9, 0): "stone_slab[type=top]"})
    assert result.digs == visits_to_the_chest(program) == 1
    assert result.fuel < 4 * 7
    assert "minecraft:oak_planks" not in result.supplies

    turtle = VirtualTurtle(Setup((1, 10, 1), chest=result.supplies, standing=program.site.land))
    ending = turtle.run_file(export_lua(program))
    assert not (ending.error or ending.waiting), turtle.screen
    assert compare(program.target, turtle.structure()).exact
    assert turtle.counters.ticks == result.ticks


def test_a_block_that_the_route_passes_is_lifted_with_no_detour():
    size, floor = (3, 2, 1), dict.fromkeys(np.ndindex(3, 1, 1), "oak_planks")
    roof = {(0, 1, 0): "stone", (1, 1, 0): "stone_slab[type=top]", (2, 1, 0): "stone"}
    site = Site(size).with_standing(structure_of(size, floor))
    plan = Planner().build(site, structure_of(size, floor | roof), Means())
    result, route = simulate(plan.program()), first_route(plan.tours[-1].task)
    assert result.exact and result.digs == 1
    turns_to_the_chest, work = 2, result.digs + sum(result.items.values())
    assert result.actions == turns_to_the_chest + len(route.steps) - 1 + work


def test_a_torch_comes_off_before_the_block_that_holds_it():
    torch = {(0, 0, 0): "stone", (0, 1, 1): "wall_torch[facing=south]"}
    standing, wanted = (torch | {(0, 1, 0): f"oak_log[axis={axis}]"} for axis in "xy")
    program, result = continued((1, 2, 2), standing, wanted)
    assert (result.digs, visits_to_the_chest(program)) == (2, 1)
    assert set(result.supplies) == {"minecraft:coal"}


def test_blocks_that_change_places_go_by_way_of_the_chest():
    cells, names = [(0, 0, 0), (2, 0, 0)], ["gold_block", "iron_block"]
    standing, wanted = (dict(zip(cells, order, strict=True)) for order in (names, names[::-1]))
    _, result = continued((3, 1, 1), standing, wanted)
    assert set(result.supplies) == {"minecraft:coal"}


def test_a_gap_in_a_beam_is_closed_without_lifting_what_lies_beside_it():
    beam = {(1, 1, z): "oak_log[axis=z]" for z in range(7)}
    whole = dict.fromkeys(np.ndindex(3, 1, 7), "bricks") | beam
    _, result = continued((3, 2, 7), whole | {(1, 1, 3): "air"}, whole)
    assert {block.name for block in result.dug.values()} == {"minecraft:oak_log"}
