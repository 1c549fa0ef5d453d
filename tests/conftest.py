import gc
import json
import os
import signal
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell has a command in the background ignore Ctrl+C, and the tests' children would inherit that.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

# numpy's idle threads spin, which takes the core of another worker.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# At Python's thresholds, a twentieth of the suite's time goes to looking for cycles.
gc.set_threshold(20_000, 10, 10)

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def shared():
    """Other people's schematics and the VM vectors, which are not part of the project."""
    if not SHARED.is_dir():
        pytest.skip("../shared is absent")
    return SHARED


@pytest.fixture
def unpolished(monkeypatch):
    """Small pictures, and the first route of each survey, for tests that judge neither."""
    monkeypatch.setattr("bridge.jobs.pilot._GENERATIONS", 0)
    monkeypatch.setattr("turtlegp.pictures.still._LARGEST", (200, 160))
    monkeypatch.setattr("turtlegp.pictures.still._LARGEST_SIDE_ON", (360, 120))


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a `turtlegp` command in this process, in an empty folder."""
    from bridge.cli import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Outcome(ended.value.code or 0, *capsys.readouterr())

    return run
