"""Compiling ahead, while the player chooses a file."""

import asyncio
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from turtlegp.commands.terminal import tell

_HOLDS_THE_PACKAGES = Path(__file__).parents[2]


async def warm_up() -> None:
    """Build an example, which fills the kernels' cache. Another process keeps the bridge free."""
    with TemporaryDirectory() as folder, suppress(OSError):
        flags = ["--generations", "2", "--picture", os.path.join(folder, "warm-up.png")]
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-m", "bridge", "build", "cottage", *flags),
            cwd=_HOLDS_THE_PACKAGES,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )
        try:
            assert process.stderr
            async for line in process.stderr:
                if line.startswith(b"Compiling"):
                    tell(f"{line.decode().strip()} You can choose a file meanwhile.")
        finally:
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()
