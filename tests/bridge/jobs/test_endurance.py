"""Quick subsets of the benchmarks of the bridge."""

from benchmarks import bridge_adapting, bridge_faults, bridge_scale, reboots
from bridge.jobs import pilot
from tests.bridge.rig import wall
from turtlegp.language.lua import stages


async def test_builds_end_exact_under_mixed_faults_and_a_killed_bridge(tmp_path):
    """In run 48, a reboot makes the turtle repeat a step that the bridge has stored."""
    programs = bridge_faults.programs_for(["shed"])
    runs = await bridge_faults.run_group([*range(5), 48], programs, tmp_path)
    assert [(run.ending, run.detail) for run in runs if run.ending != "exact"] == []
    assert any(run.killed_in for run in runs)
    struck = {kind for run in runs for kind, _ in run.turtle.faults.happened}
    assert struck >= {"reboot", "disconnect", "obstacle", "tamper", "swallow", "misreport"}


async def test_a_reboot_in_each_step_of_a_job_whose_build_looks_the_same_from_all_sides():
    trouble, count = await reboots.put_through(
        reboots.pyramid(), [(1, 1, 1)], 1, "manual", 5000, "unseen"
    )
    assert trouble is None and count > 60


async def test_a_build_is_finished_when_a_withheld_item_comes(monkeypatch):
    monkeypatch.setattr(pilot, "SUPPLY_SECONDS", 0)
    (program, _) = bridge_faults.programs_for(["shed"])
    outcome = await bridge_adapting.withhold(program, "minecraft:oak_planks")
    assert outcome == {"rest built": True, "named": True, "exact": True}


async def test_fifty_turtles_lose_nothing(tmp_path):
    results = await bridge_scale.run_fleet(wall(), 50, tmp_path)
    assert list(results.values()) == [50, 50, 50, 50 * 28]


async def test_a_long_program_streams_through_a_small_part_of_the_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(stages, "NODES_PER_STAGE", 500)
    results = await bridge_scale.run_large(wall(60, 30), tmp_path)
    assert results["faultless"]
    assert results["most bytes on the turtle's disk"] < 300_000
