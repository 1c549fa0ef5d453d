import pytest

from tests.bridge.control.running import running_bridge


@pytest.fixture
def served(tmp_path, monkeypatch):
    """A bridge in the state folder that commands look in."""
    monkeypatch.setenv("TURTLEGP_STATE_DIR", str(tmp_path / "state"))
    # Saves are looked for in the home folder, which must not be the developer's.
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    for name in ("TURTLEGP_LINK", "APPDATA", "LOCALAPPDATA", "XDG_DATA_HOME"):
        monkeypatch.delenv(name, raising=False)
    with running_bridge(tmp_path / "state") as running:
        yield running
