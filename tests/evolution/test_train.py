import pytest

import turtlegp
from tests.planning.targets import scattered
from tests.structures.saves.writer import write_save
from turtlegp import InputError, RoutesSettings, Search, TrainSettings, simulate, train
from turtlegp.planning.floor import fewest_actions
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

HOUSE = scattered(3, (9, 6, 9), 0.5, 0.25)


def routes(**values):
    return TrainSettings("routes", engine_settings=(RoutesSettings(**values),))


@pytest.mark.parametrize("settings", [routes(), routes(population=1, region_blocks=60)])
def test_one_seed_gives_one_program_at_any_thread_count(settings):
    bodies = [
        train(HOUSE, settings, Search(generations=5, seed=seed, threads=threads)).body
        for seed, threads in ((7, 1), (7, 3), (8, 3))
    ]
    assert bodies[0] == bodies[1] != bodies[2]


@pytest.mark.parametrize("values", [{}, {"crossover": False}, {"breeding": 0}, {"breeding": 1}])
def test_evolution_beats_its_seeds_and_never_loses_its_best(values):
    curve = []
    search = Search(generations=6, on_progress=lambda progress: curve.append(progress.best))
    program = train(HOUSE, routes(**values), search)
    seed = train(HOUSE, routes(**values), Search(generations=0))
    result = simulate(program)
    assert result.exact
    assert simulate(seed).exact
    assert fewest_actions(program.target) < result.actions < 0.95 * simulate(seed).actions
    assert curve == sorted(curve, reverse=True)


def test_a_stopped_search_still_gives_an_exact_program():
    seen = []

    def stop_in_the_second_generation(progress):
        seen.append(progress.generation)
        if progress.generation == 1:
            search.stop.set()

    search = Search(generations=1000, on_progress=stop_in_the_second_generation)
    assert simulate(train(HOUSE, routes(), search)).exact
    assert seen[-1] == 1


def test_auto_can_prefer_a_loop_program_that_comes_home():
    line = scattered(0, (12, 1, 1), 1.0).shape_only()
    programs = {
        prefer: train(line, TrainSettings(prefer=prefer, supply="manual"), Search(generations=40))
        for prefer in ("ticks", "size")
    }
    results = {prefer: simulate(program) for prefer, program in programs.items()}
    assert all(result.exact and result.pose == (-1, 0, 0, 0) for result in results.values())
    assert results["ticks"].ticks <= results["size"].ticks
    sizes = {prefer: len(turtlegp.export_lua(program)) for prefer, program in programs.items()}
    assert sizes["size"] <= sizes["ticks"]


@pytest.mark.parametrize("blocks", [{}, {(0, 0, 0): "water"}, {(0, 1, 0): "wall_torch"}])
def test_a_target_with_nothing_to_place_is_refused(blocks):
    target = Structure.from_blocks((2, 2, 2), {c: Block.parse(n) for c, n in blocks.items()})
    with pytest.raises(InputError, match="choose another file"):
        train(target, search=Search(generations=0))


def test_every_name_of_the_api_loads():
    assert all(callable(getattr(turtlegp, name)) for name in turtlegp.__all__)


def test_the_api_builds_on_a_saves_land_with_the_datapack(tmp_path):
    write_save(tmp_path, blocks={(21, 64, 20): Block.of("stone")})
    target = Structure.from_blocks((2, 1, 1), {(1, 0, 0): Block.parse("oak_trapdoor[open=true]")})
    site = turtlegp.site_from_save(tmp_path, target.size, "20,64,20,east")
    program = train(target, TrainSettings(site=site, clear=True, datapack=True), Search(0))
    result = simulate(program)
    assert (result.exact, program.caveats, list(result.dug)) == (True, (), [(0, 0, 0)])
