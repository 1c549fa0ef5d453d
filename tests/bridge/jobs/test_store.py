import os
import random
import sqlite3
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from bridge.hub import Bridge
from bridge.jobs import fleet
from bridge.jobs.store import FILE_NAME, Store
from bridge.settings import BridgeSettings
from tests.bridge.rig import (
    STAIRS,
    connected,
    ended,
    stands,
    switched_on,
    turtle_for,
    until,
    waiting,
    wall,
)
from tests.bridge.server.released import serving_released_client
from turtlegp.errors import InputError
from turtlegp.structures.block import Block

HERE = Path(__file__).parent
LONG_WALL = wall(30, 2)


def write_database(folder, script):
    with closing(sqlite3.connect(folder / FILE_NAME)) as database:
        database.executescript(script)


async def test_a_store_of_version_1_is_taken_up(tmp_path):
    write_database(tmp_path, (HERE / "store_version_1.sql").read_text("ascii"))
    async with Bridge(BridgeSettings(state=tmp_path)) as bridge:
        (job,) = bridge.jobs()
        assert bridge.install_line.endswith(" aaaaaaaaaaaaaaaaaaaa")
        assert (job["state"], job["step"], job["steps"], job["placed"]) == ("stopped", 3, 8, 1)
        assert job["reason"].startswith("Step 4 of the build")
        assert (await bridge.program(1)).target.block_count == 2


async def test_the_released_client_finishes_a_job_that_the_release_has_begun(tmp_path):
    frozen = (HERE / "store_version_1.sql").read_text("ascii")
    turtle = turtle_for(wall(2, 1))
    turtle.set_block((1, 1, 0), Block.of("obsidian"))
    turtle.disk.write("/turtlegp/settings.json", '{"key": "5522531794b43b1e"}')
    # First take the turtle as far as it was in that store, so that it has the same journal.
    (tmp_path / "rewound").mkdir()
    rewind = "DELETE FROM observations; UPDATE jobs SET state = 'running', repair = 0"
    write_database(tmp_path / "rewound", frozen + rewind)
    with serving_released_client(tmp_path):
        rewound = BridgeSettings(state=tmp_path / "rewound")
        async with Bridge(rewound) as bridge, switched_on(turtle, bridge.install_line):
            await waiting(bridge, 1, "obstacle", "Step 4 of the build")

    write_database(tmp_path, frozen)
    turtle.remove_block((1, 1, 0))
    settings = BridgeSettings(port=bridge.port, state=tmp_path)
    async with Bridge(settings) as bridge, switched_on(turtle, port=bridge.port):
        await bridge.resume(1)
        job = await ended(bridge, 1)
        assert stands((await bridge.program(1)).target, turtle)
    assert (job["verified"], job["built_steps"], turtle.counters.items) == (True, 8, {STAIRS: 2})


async def test_what_version_1_has_seen_stays_known_over_two_starts(tmp_path):
    write_database(tmp_path, (HERE / "store_version_1_ended.sql").read_text("ascii"))
    for _ in range(2):
        async with Bridge(BridgeSettings(state=tmp_path)) as bridge:
            job = bridge.job(1)
            assert (job["state"], job["verified"], job["built_steps"]) == ("done", True, 40)
            assert bridge.report(1)["before_repair"]["missing"] == [[1, 0, 0]]
            # Its turtle faced south.
            assert (await bridge.report_so_far(1))["dice"] == 1
            assert bridge.notices == []


def test_a_newer_store_is_refused_and_left_as_it_is(tmp_path):
    write_database(tmp_path, "PRAGMA user_version = 3")
    before = (tmp_path / FILE_NAME).read_bytes()
    with pytest.raises(InputError, match="of version 3"):
        Store(tmp_path)
    assert (tmp_path / FILE_NAME).read_bytes() == before


def test_a_foreign_file_is_refused(tmp_path):
    (tmp_path / FILE_NAME).write_bytes(b"not a database" * 99)
    with pytest.raises(InputError, match="move it away"):
        Store(tmp_path)
    with pytest.raises(InputError, match="choose another --state"):
        Store(tmp_path / FILE_NAME / "below")


def test_one_bridge_at_a_time_has_the_store_and_its_token_lasts(tmp_path):
    with closing(Store(tmp_path)) as first, pytest.raises(InputError, match="Another bridge"):
        Store(tmp_path)
    with closing(Store(tmp_path)) as second, closing(Store(None)) as other:
        assert first.token == second.token != other.token


@pytest.mark.skipif(os.name == "nt", reason="Windows has no mode bits")
def test_only_its_owner_can_read_the_token(tmp_path):
    with closing(Store(tmp_path)):
        assert {path.stat().st_mode & 0o077 for path in tmp_path.iterdir()} == {0}


async def test_a_virtual_job_ends_with_its_bridge(tmp_path):
    async with Bridge(BridgeSettings(state=tmp_path)) as bridge:
        await bridge.pause(await bridge.deploy(wall(), "virtual"))
    async with Bridge(BridgeSettings(state=tmp_path)) as bridge:
        assert (bridge.job(1)["state"], bridge.turtles()) == ("cancelled", [])


@contextmanager
def full_disk(folder):
    """No file of this process may grow beyond the log that the store appends to."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    size = (folder / f"{FILE_NAME}-wal").stat().st_size
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


async def test_on_a_full_disk_orders_fail_and_the_job_waits_for_room(tmp_path):
    turtle = turtle_for(LONG_WALL, speed=40)
    async with Bridge(BridgeSettings(state=tmp_path)) as bridge, connected(bridge, turtle):
        job = await bridge.deploy(LONG_WALL)
        with full_disk(tmp_path):
            for order in (bridge.pause, bridge.cancel):
                with pytest.raises(InputError, match="is full"):
                    await order(job)
            await waiting(bridge, job, "disk", "is full")
        turtle.speed = None
        assert (await ended(bridge, job))["verified"]


async def store_of_three_jobs(folder):
    async with (
        Bridge(BridgeSettings(state=folder)) as bridge,
        connected(bridge, turtle_for(wall())),
    ):
        for _ in range(3):
            await bridge.cancel(await bridge.deploy(LONG_WALL, at_home=True))
        return bridge.install_line.split()[-1]


async def test_a_damaged_store_is_kept_and_what_can_be_read_is_saved(tmp_path):
    await store_of_three_jobs(tmp_path)
    sound, page, outcomes = (tmp_path / FILE_NAME).read_bytes(), 4096, set()
    for number in range(1, len(sound) // page):
        noise = random.Random(number).randbytes(page)
        overwritten = sound[: number * page] + noise + sound[(number + 1) * page :]
        for kind, damaged in (("noise", overwritten), ("cut", sound[: number * page])):
            folder = tmp_path / f"{kind}-{number}"
            folder.mkdir()
            (folder / FILE_NAME).write_bytes(damaged)
            async with Bridge(BridgeSettings(state=folder)) as bridge:
                assert all("damaged" in line and "\n" not in line for line in bridge.notices)
                if bridge.notices:
                    assert (folder / "jobs-damaged-1.sqlite").read_bytes() == damaged
                    outcomes.add(len(bridge.jobs()))
                else:  # the page was free
                    assert len(bridge.jobs()) == 3
    assert 3 in outcomes


async def test_damage_inside_one_job_costs_only_that_job(tmp_path):
    await store_of_three_jobs(tmp_path)
    write_database(
        tmp_path,
        "UPDATE records SET json = '{\"name\": 7}' WHERE kind = 'job' AND id = '1';"
        "UPDATE documents SET packed = x'00' WHERE owner = 'job 2'",
    )
    async with Bridge(BridgeSettings(state=tmp_path)) as bridge:
        assert "job 1 cannot be read" in bridge.notices[0]
        with pytest.raises(InputError, match="the program of job 2 cannot be read"):
            await bridge.program(2)
        assert (await bridge.program(3)).name == "wall"


async def test_forgotten_jobs_and_turtles_leave_nothing_and_their_numbers_stay_used(tmp_path):
    await store_of_three_jobs(tmp_path)
    async with Bridge(BridgeSettings(state=tmp_path)) as bridge:
        bridge.forget_job(3)
        assert [job["id"] for job in bridge.jobs()] == [1, 2]
        job = await bridge.deploy(wall(), "virtual")
        assert job == 4
        await bridge.pause(job)
        with pytest.raises(InputError, match="cancel it first"):
            bridge.forget_job(job)
        await bridge.cancel(job)
        assert bridge.forget_ended_jobs() == 3
        bridge.forget_turtle("0")
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as database:
        for table in ("records", "documents", "observations"):
            assert database.execute(f"SELECT * FROM {table}").fetchall() == []


async def test_turtles_that_never_had_a_job_are_capped(tmp_path, monkeypatch):
    monkeypatch.setattr(fleet, "MAX_STRANGERS", 2)
    await store_of_three_jobs(tmp_path)
    async with Bridge(BridgeSettings(state=tmp_path)) as bridge:
        for number in range(1, 5):
            async with connected(bridge, turtle_for(wall(), id=number)):
                pass
            await until(lambda: not any(turtle["connected"] for turtle in bridge.turtles()))
    async with Bridge(BridgeSettings(state=tmp_path)) as bridge:
        assert [turtle["id"] for turtle in bridge.turtles()] == ["0", "3", "4"]


async def test_a_job_outlives_a_change_of_the_token(tmp_path):
    turtle = turtle_for(LONG_WALL, speed=40)
    async with Bridge(BridgeSettings(state=tmp_path)) as bridge:
        lines = [bridge.install_line]
        async with connected(bridge, turtle):
            job = await bridge.deploy(LONG_WALL)
            await until(lambda: bridge.job(job)["placed"])
            await bridge.change_token()
            await until(lambda: "token" in turtle.screen)
        lines.append(bridge.install_line)
    turtle.speed = None
    async with Bridge(BridgeSettings(state=tmp_path, new_token=True)) as bridge:
        assert len({line.split()[-1] for line in (*lines, bridge.install_line)}) == 3
        async with switched_on(turtle, bridge.install_line):
            assert (await ended(bridge, job))["verified"]
