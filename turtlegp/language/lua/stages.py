"""A program cut into stages, of which a turtle needs only one on its disk at a time."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from turtlegp.errors import InputError
from turtlegp.game.geometry import Cell
from turtlegp.language.lua.clients import LATEST_CLIENT, client_needed
from turtlegp.language.lua.job import describe_job
from turtlegp.language.lua.literals import literal
from turtlegp.language.lua.plain import PlainWriter
from turtlegp.language.lua.source import program_lines
from turtlegp.language.lua.vocabulary import declarations
from turtlegp.language.prediction import Prediction, route_of, simulate
from turtlegp.language.program import Program
from turtlegp.language.simulator import Step
from turtlegp.language.tree import Node, Op, Select, Turtle
from turtlegp.structures.structure import Structure

NODES_PER_STAGE = 5_000


@dataclass(frozen=True, eq=False)
class StagedProgram:
    job: dict[str, Any]  # for the runtime's `open`
    stages: tuple[str, ...]  # Lua chunks, each called with the runtime's words
    prediction: Prediction  # inspecting, with a trace


class _Landmarks:
    """Which cells are filled, in the bricks of 4 x 4 x 4 that lua/runtime/chart.lua reads."""

    def __init__(self, standing: Structure | None) -> None:
        self._bricks: Counter[Cell] = Counter()
        for cell, _ in standing.blocks() if standing else ():
            self.mark(cell, True)

    def mark(self, cell: Cell, is_filled: bool) -> None:
        x, y, z = cell
        brick, bit = (x >> 2, y >> 2, z >> 2), 1 << (y % 4 * 16 + z % 4 * 4 + x % 4)
        self._bricks[brick] = self._bricks[brick] | bit if is_filled else self._bricks[brick] & ~bit

    def near(self, cells: set[Cell]) -> dict[str, object]:
        """The `standing` of a stage that visits `cells`, if anything stands."""
        if not self._bricks:
            return {}
        corners = {(x - 2 >> 2, y - 2 >> 2, z - 2 >> 2) for x, y, z in cells}
        bricks = {
            (x + dx, y + dy, z + dz)
            for x, y, z in corners
            for dx, dy, dz in itertools.product((0, 1), repeat=3)
        }
        rows = {
            f"{x},{y},{z}": f"{self._bricks[x, y, z]:x}"[::-1]
            for x, y, z in sorted(bricks)
            if y >= 0
        }
        return {"standing": rows}


def stage_program(
    program: Program, standing: Structure | None = None, client: int = LATEST_CLIENT
) -> StagedProgram:
    """Only a route is cut; a tree, whose loops keep it short, is one stage."""
    if client < LATEST_CLIENT and client < client_needed(program):
        raise InputError(
            "The turtle's client is too old for this program; run the install line again."
        )
    prediction = simulate(program, standing, inspecting=True, trace=True)
    stages = () if prediction.failure else tuple(_stages(program, standing, prediction.trace))
    job = describe_job(program, prediction, stages, standing) | {"inspect": True}
    return StagedProgram(job, stages, prediction)


def _stages(program: Program, standing: Structure | None, trace: list[Step]) -> Iterator[str]:
    landmarks = _Landmarks(standing)
    placed = [0] * len(program.materials)
    done, moves, material, pose = 0, 0, 0, program.start

    def source(lines: list[str], steps: Sequence[Step]) -> str:
        start = {"step": done + 1, "pose": pose, "moves": moves, "material": material + 1}
        near = landmarks.near({pose.cell, *(step.pose.cell for step in steps)})
        lines = [f"begin {literal(start | {'placed': placed} | near)}", *lines]
        return "\n".join(["local t = ...", *declarations(lines), *lines]) + "\n"

    route = route_of(program)
    if not route:
        yield source(program_lines(program, dense=True), trace)
        return
    writer = PlainWriter(program.materials, dense=True)
    for first in range(0, len(route), NODES_PER_STAGE):
        nodes: tuple[Node, ...] = route[first : first + NODES_PER_STAGE]
        steps = trace[done : done + sum(not isinstance(node, Select) for node in nodes)]
        yield source(writer.lines(nodes), steps)
        for node in nodes:
            if isinstance(node, Select):
                material = node.material
            elif isinstance(node, Turtle):
                moves += node.op <= Op.DOWN
                if Op.PLACE <= node.op <= Op.PLACE_DOWN:
                    placed[material] += 1
        for step in steps:
            pose = step.pose
            for cell, block in step.changes:
                landmarks.mark(cell, not block.is_air)
        done += len(steps)
