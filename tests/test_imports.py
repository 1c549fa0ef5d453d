"""Imports run one way between folders."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
# Each may import only from the rows above its own.
LAYERS = [
    "turtlegp.__init__ turtlegp.errors turtlegp.text turtlegp.resources bridge.__init__",
    "turtlegp.files turtlegp.kernels",
    "turtlegp.randomness turtlegp.structures",
    "turtlegp.game",
    "turtlegp.site turtlegp.targets",
    "turtlegp.language",
    "turtlegp.planning turtlegp.pictures",
    "turtlegp.evolution",
    "turtlegp.designers turtlegp.briefing",
    "turtlegp.commands",
    "bridge.protocol bridge.settings bridge.faults bridge.state_folder",
    "bridge.server bridge.verification bridge.virtual",
    "bridge.jobs bridge.setup",
    "bridge.hub",
    "bridge.control",
    "bridge.commands",
    "bridge.cli",
    "bridge.__main__ turtlegp.__main__",
]
LEVELS = {part: level for level, row in enumerate(LAYERS) for part in row.split()}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def part_of(module):
    return ".".join(module.split(".")[:2])


@pytest.mark.parametrize("package", ["turtlegp", "bridge"])
def test_a_folder_imports_only_from_those_below_it(package):
    upward = set()
    for path in (ROOT / package).rglob("*.py"):
        own = part_of(".".join(path.relative_to(ROOT).with_suffix("").parts))
        for other in {part_of(module) for module in imports_of(path)} - {own}:
            if LEVELS.get(other, -1) >= LEVELS[own]:
                upward.add((path.relative_to(ROOT).as_posix(), other))
    assert not upward


def test_the_virtual_world_takes_no_rule_from_the_simulator():
    rules = ("turtlegp.game", "turtlegp.site.world", "turtlegp.language", "turtlegp.planning")
    paths = list((ROOT / "bridge" / "virtual").rglob("*.py"))
    assert paths
    assert not {module for path in paths for module in imports_of(path) if module.startswith(rules)}
