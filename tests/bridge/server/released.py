"""The first release's client, taken from git's history."""

import io
import subprocess
import tarfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest.mock import patch

import pytest

from bridge.server import installer
from turtlegp.language.lua import bundle

_RETURN = "return { open = modules.run.open, screen = modules.screen, startup = modules.startup }\n"


@cache
def _archive():
    command = ["git", "archive", "0afdf9e", "lua"]
    try:
        return subprocess.check_output(command, cwd=Path(__file__).parents[3])
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("the first release is not in this checkout's history")


@contextmanager
def serving_released_client(folder):
    """A turtle that runs the install line meanwhile gets it. `folder` is scratch space."""
    with tarfile.open(fileobj=io.BytesIO(_archive())) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    with patch.object(bundle, "LUA_FOLDER", folder / "lua"):
        runtime = bundle.bundled.__wrapped__("run", "screen", "startup") + _RETURN
    with patch.multiple(installer, LUA_FOLDER=folder / "lua", runtime_source=lambda: runtime):
        yield
