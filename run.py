"""Run turtlegp from a checkout that has only Python and pip.

    python run.py build cottage    any turtlegp command
    python run.py test             the tests; further arguments go to pytest

The first call installs what it needs into .venv beside this file.
"""

from __future__ import annotations  # so that an old Python gets as far as its message

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def give_up(message: str) -> None:
    print("Error:", message, file=sys.stderr)
    sys.exit(2)


def install(extras: str) -> None:
    """Install the checkout, unless these requirements are installed already."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    receipt = ENVIRONMENT / "installed.txt"
    if PYTHON.exists() and receipt.exists() and receipt.read_text().startswith(wanted + extras):
        return
    print("Installing into .venv, once. This takes a minute.", file=sys.stderr, flush=True)
    if not (PYTHON.exists() and receipt.exists()) and subprocess.call(
        [sys.executable, "-m", "venv", str(ENVIRONMENT)], stdout=sys.stderr
    ):
        give_up("Python cannot make .venv; on Debian or Ubuntu, install python3-venv.")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if not sys.dont_write_bytecode:
        pip.append("--no-compile")  # Python compiles the few modules that are ever imported
    if subprocess.call([*pip, "--editable", "." + extras], cwd=ROOT, stdout=sys.stderr):
        give_up("pip could not install turtlegp (its reason is above); check the network.")
    receipt.write_text(wanted + extras)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        give_up("turtlegp needs Python 3.11 or later; install it from python.org.")
    if arguments[:1] == ["test"]:
        install("[dev]")
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4"]
        command += ["--dist=loadfile", *arguments[1:]]
    else:
        install("")
        command = [str(PYTHON), "-P", "-m", "bridge", *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    # Ctrl+C reaches the child too, which needs time to save its result.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
