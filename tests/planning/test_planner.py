from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.planning.targets import plan_for, scattered, targets
from turtlegp import InputError, Search, TrainSettings, simulate, train
from turtlegp.evolution.routes.engine import evolve
from turtlegp.game.geometry import Pose, neighbour
from turtlegp.language.tree import Op
from turtlegp.planning import legality
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.site.land import Land, listed
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure

NO_SEARCH = Search(generations=0)


def blocks_of(names):
    return {cell: Block.parse(name) for cell, name in names.items()}


def structure(size, names):
    return Structure.from_blocks(size, blocks_of(names))


def run(plan, generations=0):
    program = evolve(plan, Search(generations=generations, threads=1))
    result = simulate(program, trace=True, fuel_level=plan.means.fuel)
    assert result.failure is None
    assert all(plan.site.work_area.covers(step.pose.cell) for step in result.trace)
    return result


def assert_finishes(plan, generations=0):
    result = run(plan, generations)
    assert result.exact, result.differences.by_fault()
    assert result.pose == plan.site.home
    return result


def changed_outside(plan, result):
    before, after = Land(plan.site), result.world.block_at
    cells = listed(np.argwhere(np.ones(before.cells.shape)) + before.bounds.low)
    return {c for c in cells if not plan.site.box.covers(c) and before[c] != after(c)}


def half_built(plan, share):
    """As it stands when that share of the steps is done."""
    program = plan.program()
    steps = program.body.steps
    body = replace(program.body, steps=steps[: int(share * len(steps))])
    result = simulate(replace(program, body=body))
    return result.world.to_structure(), result.pose


def everything_in(site):
    return frozenset(listed(Land(site).find(bool, site.box)))


def hills(seed, size, offset=(0, 0, 0)):
    """Stone, dirt and gravel under snow and flowers, with a shaft dug to home."""
    random = np.random.default_rng(seed)
    site = replace(Site.flat(size, offset), margin=2)
    (x0, y0, z0), (x1, _, z1) = site.work_area.grown(1)
    blocks = {}
    for x in range(x0, x1 + 1):
        for z in range(z0, z1 + 1):
            top = min(int(random.integers(-1, size[1] + 2)), size[1] + 1)
            for y in range(y0, size[1] + 4):
                loose = y == top < size[1] and random.random() < 0.3
                name = "gravel" if loose else "dirt" if y >= top - 1 else "stone"
                blocks[x, y, z] = name if y <= top else "air"
            if blocks[x, top, z] == "dirt" and top != size[1] - 1:
                blocks[x, top + 1, z] = str(random.choice(["air", "snow", "poppy"]))
    home = site.home
    blocks |= {(home.x, y, home.z): "air" for y in range(home.y, size[1] + 4)}
    blocks |= {(home.x - 1, home.y + up, home.z): "air" for up in range(1, size[1] + 4 - home.y)}
    return site.with_blocks(blocks_of(blocks | {site.storage[0]: "chest"}))


@settings(max_examples=24)
@given(targets, st.floats(0.1, 0.9), st.sampled_from(["chest", "manual"]))
def test_a_build_that_was_cut_off_is_finished_from_where_the_turtle_is(target, share, supply):
    first = plan_for(target)
    standing, pose = half_built(first, share)
    site = Site(target.size).with_standing(standing)
    means = Means(supply, own=everything_in(site), start=pose, fuel=500)
    plan = Planner().build(site, first.target, means)
    assert_finishes(plan, generations=1)
    assert sum(len(caveat.cells) for caveat in plan.caveats) <= 0.03 * target.block_count


@given(targets, st.integers(0, 99))
def test_faults_anywhere_in_a_build_are_mended_and_no_sound_block_is_lost(target, seed):
    whole = plan_for(target).target
    random = np.random.default_rng(seed)
    cells = [cell for cell, _ in whole.blocks()]
    faults = {cells[n]: (AIR, Block.of("dirt"))[n % 2] for n in random.choice(len(cells), 3)}
    site = Site(target.size).with_standing(whole).with_blocks(faults)
    plan = Planner().build(site, whole, Means(clear=True))
    result = run(plan)
    listed_cells = {cell for caveat in plan.caveats for cell in caveat.cells}
    wrong = {cell for cells in result.differences.by_fault().values() for cell in cells}
    assert wrong <= listed_cells
    assert len(listed_cells) <= 4


@settings(max_examples=24)
@given(st.integers(0, 999), st.sampled_from([(0, 0, 0), (0, -1, 0), (1, 0, 1)]), st.booleans())
def test_land_is_cleared_from_the_box_and_nothing_outside_it_changes(seed, offset, from_chest):
    target = scattered(seed, (5, 4, 4), 0.4)
    site = hills(seed, target.size, offset)
    plan = Planner().build(site, target, Means("chest" if from_chest else "manual", clear=True))
    result = assert_finishes(plan, generations=2)
    assert {site[cell].name for cell in changed_outside(plan, result)} <= {"minecraft:snow"}


def test_what_is_right_is_no_work():
    target = scattered(0, (4, 3, 4), 0.6)
    plan = Planner().build(Site(target.size).with_standing(target), target, Means())
    assert plan.is_empty
    assert run(plan).actions == 0


def sealed(centre, wall):
    shell = dict.fromkeys(np.ndindex(3, 3, 3), wall)
    standing = structure((3, 3, 3), shell | {(1, 1, 1): "air"})
    return Site((3, 3, 3)).with_standing(standing), structure(
        (3, 3, 3), shell | {(1, 1, 1): centre}
    )


def test_one_block_is_lifted_to_reach_a_sealed_cell():
    plan = Planner().build(*sealed("gold_block", "oak_planks"), Means())
    assert assert_finishes(plan).digs == len(plan.dug) == 1


@pytest.mark.parametrize(
    "wall", ["barrel[facing=up]", "chest[facing=east]", "furnace[facing=east]"]
)
def test_a_container_is_never_lifted(wall):
    site, target = sealed("gold_block", wall)
    plan = Planner().build(site, target, Means(clear=True, own=everything_in(site)))
    assert not plan.dug
    assert [(c.kind, c.cells) for c in plan.caveats] == [("in_the_way", ((1, 1, 1),))]
    with pytest.raises(InputError, match="walled in, and cannot get to 1 gold_block"):
        train(target, TrainSettings(site=site), NO_SEARCH)


@pytest.mark.parametrize(
    ("name", "contents", "is_lifted"),
    [
        ("red_wall_banner[facing=west]", {}, True),
        ("red_wall_banner[facing=west]", {(0, 0, 0): "banner patterns"}, False),
        ("oak_wall_sign[facing=west]", {}, False),
        ("chest[facing=west]", {}, False),
    ],
)
def test_of_the_precious_blocks_only_a_plain_banner_makes_room(name, contents, is_lifted):
    below = {(0, 0, 0): name, (1, 0, 0): "stone"}
    standing = replace(structure((2, 2, 1), below), contents=contents)
    target = structure((2, 2, 1), below | {(0, 1, 0): "oak_slab[type=top]"})
    chosen = TrainSettings(site=Site((2, 2, 1)).with_standing(standing))
    program = train(target, chosen, NO_SEARCH)
    assert simulate(program).exact
    assert bool(simulate(program).dug) == is_lifted == (not program.caveats)


def test_half_a_door_is_replaced_though_its_hinge_cannot_be_had():
    door = "oak_door[facing=east,hinge=right,open=false,half="
    walls = dict.fromkeys(np.ndindex(1, 2, 1), "furnace[facing=east]")
    lower = walls | {(0, 0, 1): door + "lower]"}
    site = Site((1, 2, 2)).with_standing(structure((1, 2, 2), lower))
    target = structure((1, 2, 2), lower | {(0, 1, 1): door + "upper]"})
    means = Means(own=everything_in(site))
    assert assert_finishes(Planner().build(site, target, means)).items["minecraft:oak_door"] == 1


def test_a_block_is_lifted_where_it_takes_the_only_pose():
    slab = "oak_slab[type=top]"
    around = dict.fromkeys(np.ndindex(3, 3, 3), "cobblestone")
    site = Site((3, 3, 3)).with_standing(structure((3, 3, 3), around | {(1, 2, 1): "air"}))
    plan = Planner().build(site, structure((3, 3, 3), around | {(1, 2, 1): slab}), Means())
    assert not plan.caveats
    assert 1 <= assert_finishes(plan).digs <= 2


@pytest.mark.parametrize("name", ["chest", "computercraft:turtle_normal", "ironchest:gold_chest"])
def test_clearing_leaves_what_a_player_may_have_filled(name):
    site = Site((3, 1, 3)).with_blocks(blocks_of({(1, 0, 1): name, (2, 0, 2): "stone"}))
    plan = Planner().build(site, structure((3, 1, 3), {(0, 0, 0): "stone"}), Means(clear=True))
    assert list(plan.dug) == [(2, 0, 2)]
    assert [(c.kind, c.cells) for c in plan.caveats] == [("in_the_way", ((1, 0, 1),))]
    assert run(plan).differences.extra == [(1, 0, 1)]


def test_without_clear_the_player_is_told_what_is_in_the_way():
    target = structure((3, 1, 3), {(0, 0, 0): "stone"})
    site = Site((3, 1, 3)).with_blocks(blocks_of({(1, 0, 1): "oak_log", (1, 0, 2): "oak_log"}))
    with pytest.raises(InputError, match=r"2 oak_log \(one is at 1, 0, 1\).*--clear"):
        train(target, TrainSettings(site=site), NO_SEARCH)


def test_sand_above_the_box_keeps_its_hold():
    site = Site((2, 1, 1)).with_blocks(blocks_of({(1, 0, 0): "dirt", (1, 1, 0): "sand"}))
    plan = Planner().build(site, structure((2, 1, 1), {(0, 0, 0): "stone"}), Means(clear=True))
    assert not plan.dug
    assert "would fall" in plan.caveats[0].reason


def pond(wet):
    site = Site.flat((5, 3, 5), (0, -1, 0)).with_blocks(blocks_of(dict.fromkeys(wet, "water")))
    return Planner().build(site, structure((5, 3, 5), {(0, 0, 0): "stone"}), Means(clear=True))


def test_a_pond_is_filled_before_its_banks_are_dug():
    wet = {(x, 0, z) for x in (1, 2, 3) for z in (2, 3)}
    result = assert_finishes(pond(wet))
    steps = [step for step in result.trace if step.op and step.op >= Op.PLACE]
    last_fill = max(n for n, s in enumerate(steps) if s.cell in wet and s.op < Op.DIG)
    assert all(step.cell not in {(0, 0, 2), (4, 0, 3), (2, 0, 1)} for step in steps[:last_fill])


def test_a_lacking_item_leaves_out_its_blocks_and_what_rests_on_them_until_it_comes():
    names = {(0, 0, 0): "stone", (1, 0, 0): "gold_block", (1, 1, 0): "torch", (0, 1, 0): "torch"}
    target, planner = structure((2, 2, 1), names), Planner()
    plan = planner.build(
        Site((2, 2, 1)), target, Means(lacking=frozenset({"minecraft:gold_block"}))
    )
    result = run(plan)
    assert result.differences.missing == [(1, 0, 0), (1, 1, 0)]
    assert {caveat.kind for caveat in plan.caveats} == {"lacking"}
    assert assert_finishes(planner.build(result.world.to_site(), target, Means())).digs == 0


@given(st.integers(0, 99))
def test_a_program_for_unknown_land_clears_every_cell_of_the_box(seed):
    target = scattered(seed, (4, 3, 4), 0.5)
    program = train(target, TrainSettings(clear=True), NO_SEARCH)
    for filling in ("air", "dirt"):
        land = structure(target.size, dict.fromkeys(np.ndindex(target.size), filling))
        assert simulate(program, land).exact


@settings(max_examples=16)
@given(targets, st.booleans())
def test_a_survey_looks_at_every_cell_that_borders_the_open_air(target, is_fuelled):
    built = plan_for(target).target
    site = Site(built.size).with_standing(built)
    plan = Planner().survey(site, np.ones(built.size, bool), Means(fuel=9000 * is_fuelled))
    result = assert_finishes(plan, generations=1)
    shut = set(listed(Land(site).barred()))
    bordering, front = set(), {site.home.cell}
    while front:
        near = {neighbour(cell, face) for cell in front for face in range(6)} - bordering
        bordering |= near
        front = set(filter(site.work_area.covers, near - shut))
    seen = {step.cell for step in result.trace if step.cell}
    assert seen == set(filter(site.box.covers, bordering))
    assert bool(result.restock_ticks) != is_fuelled


def test_the_way_home_goes_round_what_stands_or_says_that_there_is_none():
    site, _ = sealed("air", "stone")
    assert_finishes(Planner().way_home(site, Means(start=Pose(3, 1, 1, 2))))
    with pytest.raises(InputError, match=r"\(1, 1, 1\) is walled in"):
        Planner().way_home(site, Means(start=Pose(1, 1, 1, 0)))


def test_planning_again_asks_the_rules_next_to_nothing(monkeypatch):
    asked, ask = [], legality.ask_the_rules
    monkeypatch.setattr(legality, "ask_the_rules", lambda *call: asked.append(1) or ask(*call))
    target, planner = plan_for(scattered(5, (7, 5, 7), 0.5, 0.4)).target, Planner()
    asked.clear()
    first = planner.build(Site(target.size), target, Means("manual"))
    at_first = len(asked)
    site = Site(target.size).with_standing(half_built(first, 0.5)[0])
    planner.build(site, target, Means(own=everything_in(site)))
    assert len(asked) - at_first < at_first / 10


def test_foundations_reach_the_ground_under_whole_blocks_and_give_plants_their_soil():
    target = structure((3, 1, 1), {(0, 0, 0): "stone", (1, 0, 0): "oak_fence", (2, 0, 0): "poppy"})
    chosen = TrainSettings(site=Site.flat((3, 1, 1), (0, 2, 0)), foundations=True)
    result = simulate(train(target, chosen, NO_SEARCH))
    assert result.exact
    counts = {"stone": 1, "oak_fence": 1, "poppy": 1, "cobblestone": 3, "dirt": 1}
    assert result.items == {f"minecraft:{name}": count for name, count in counts.items()}


@pytest.mark.parametrize("name", ["oak_log[axis=z]", "oak_stairs[facing=west,half=bottom]"])
def test_on_unknown_land_a_block_comes_out_right_whatever_lies_round_the_box(name):
    program = train(structure((1, 1, 1), {(0, 0, 0): name}), TrainSettings(clear=True), NO_SEARCH)
    assert not program.caveats
    assert simulate(program).exact
    assert simulate(replace(program, site=Site((1, 1, 1)))).exact


def test_in_passing_a_survey_sees_each_cell_once_by_a_look_or_by_being_there():
    site = Site((5, 4, 5))
    plan = Planner().survey(site, np.ones(site.size, bool), Means("manual"), passing=True)
    trace = run(plan).trace
    looked, entered = {step.cell for step in trace if step.cell}, {step.pose.cell for step in trace}
    assert not looked & entered
    assert set(np.ndindex(site.size)) <= looked | entered
