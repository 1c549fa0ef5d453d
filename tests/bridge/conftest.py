import pytest

from bridge.hub import Bridge
from bridge.jobs import pilot
from bridge.settings import BridgeSettings


@pytest.fixture(autouse=True)
def _impatient_jobs(monkeypatch):
    monkeypatch.setattr(pilot, "POLL_SECONDS", 0.02)
    monkeypatch.setattr(pilot, "_GENERATIONS", 1)


@pytest.fixture
async def bridge():
    async with Bridge(BridgeSettings()) as opened:
        yield opened
