"""Install the package with the lowest versions that pyproject.toml allows, and use it."""

import os
import re
import subprocess
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COMMANDS = (
    "--version",
    "design level --help",
    "info cottage",
    "build cottage --generations 2 -o p.json",
    "export p.json",
    "experiment pyramid --engine thesis --seeds 1 --generations 1",
)


def lowest_versions() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return [re.sub(r">=([^,]+).*", r"==\1", wanted) for wanted in project["dependencies"]]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        venv.create(f"{folder}/venv", with_pip=True)
        python = f"{folder}/venv/bin/python"
        pip = [python, "-m", "pip", "install", "--quiet", "--no-compile", "--only-binary=:all:"]
        subprocess.run([*pip, "--disable-pip-version-check", ROOT, *lowest_versions()], check=True)
        environment = {**os.environ, "TURTLEGP_STATE_DIR": f"{folder}/state"}
        environment["PYTHONWARNINGS"] = "error:Cannot cache"
        environment["NUMBA_OPT"] = "1"  # versions differ in what compiles; speed is not judged
        turtlegp = [python, "-m", "turtlegp"]
        run = {"cwd": folder, "env": environment, "text": True}
        for command in COMMANDS:
            print(f"With the lowest versions: turtlegp {command}", flush=True)
            subprocess.run(
                [*turtlegp, *command.split()], stdout=subprocess.DEVNULL, check=True, **run
            )
        serve = [*turtlegp, "serve", "--port=0", "--dashboard-port=0", "--json"]
        with subprocess.Popen(serve, stdout=subprocess.PIPE, **run) as bridge:
            try:
                bridge.stdout.readline()
                deploy = [*turtlegp, "deploy", "p.json", "--turtle=virtual", "--surface"]
                subprocess.run(deploy, check=True, timeout=300, **run)
            finally:
                bridge.terminate()


if __name__ == "__main__":
    main()
