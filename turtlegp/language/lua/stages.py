"""A program cut into stages, of which a turtle needs only one on its disk at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from turtlegp.errors import InputError
from turtlegp.game.items import pile_of
from turtlegp.language.lua.bricks import Bricks
from turtlegp.language.lua.clients import LATEST_CLIENT, client_needed
from turtlegp.language.lua.job import describe_job, describe_share
from turtlegp.language.lua.literals import literal
from turtlegp.language.lua.plain import PlainWriter
from turtlegp.language.lua.source import program_lines
from turtlegp.language.lua.vocabulary import declarations
from turtlegp.language.prediction import Prediction, route_of, simulate
from turtlegp.language.program import Program
from turtlegp.language.swarm import Share, shares_of
from turtlegp.language.trace import Step
from turtlegp.language.tree import Node, Op, Select, Turtle
from turtlegp.site.land import listed, within
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.structure import Structure

NODES_PER_STAGE = 5_000
_FAR = 20  # cells that are charted round the start, as a short route may pass no landmark


@dataclass(frozen=True, eq=False)
class StagedProgram:
    job: dict[str, Any]  # for the runtime's `open`
    stages: tuple[str, ...]  # Lua chunks, each called with the runtime's words
    prediction: Prediction  # inspecting, with a trace; of all turtles
    share: Share | None = None  # this turtle's, in a swarm


def stage_program(
    program: Program,
    standing: Structure | None = None,
    client: int = LATEST_CLIENT,
    fuel_level: int | None = 0,
) -> StagedProgram:
    """For one turtle."""
    (staged,) = stage_shares(program, standing, client, fuel_level)
    return staged


def stage_shares(
    program: Program,
    standing: Structure | None = None,
    client: int = LATEST_CLIENT,
    fuel_level: int | None = 0,
) -> list[StagedProgram]:
    """For each turtle. Only a route is cut; a tree, whose loops keep it short, is one stage."""
    if client < LATEST_CLIENT and client < client_needed(program):
        raise InputError(
            "The turtle's client is too old for this program; run the install line again."
        )
    prediction = simulate(program, standing, inspecting=True, trace=True, fuel_level=fuel_level)
    site, is_swarm = prediction.world.site, program.turtles > 1
    whole = Share(program.start, route_of(program) or (), prediction.trace, {})
    stages = () if prediction.failure or is_swarm else tuple(_stages(program, site, whole))
    job = describe_job(program, prediction, stages) | {"inspect": True}
    if not is_swarm:
        return [StagedProgram(job, stages, prediction)]
    staged = []
    for share in shares_of(program, prediction):
        stages = tuple(_stages(program, site, share))
        own_job = describe_share(job, share, len(stages))
        staged.append(StagedProgram(own_job, stages, prediction, share))
    return staged


def _joins_a_block(step: Step) -> bool:
    """As the second slab of two does, or another candle."""
    if not (step.item and step.block):
        return False
    pile = pile_of(step.block)
    return step.block.get("type") == "double" or bool(pile and pile.size > 1)


def _spares(program: Program, share: Share) -> dict[int, str]:
    """By the steps that clear an unknown cell, the block that may stay there. Any plant may too,
    as a block will take its place or the turtle will trample it."""
    trace, spares = share.trace, {}
    clearing = np.flatnonzero(trace.ops >= Op.CLEAR).tolist()
    entered = set(listed(trace.poses[:, :3])) if clearing else set()
    for index in clearing:
        cell = trace[index].cell
        if cell and program.site[cell] == UNKNOWN:
            wanted = program.target[cell]
            if cell in entered or not wanted.is_air:
                spares[index + 1] = "" if wanted.is_air else wanted.name
    return spares


def _wary(program: Program, share: Share) -> dict[int, bool]:
    """The looks at cells outside the box that a route takes for empty, and goes on to use."""
    trace, box = share.trace, program.site.box
    if not (share.nodes and program.site.land):
        return {}
    looks = np.flatnonzero((trace.ops >= Op.INSPECT) & (trace.ops < Op.CLEAR))
    placings = np.flatnonzero((trace.ops >= Op.PLACE) & (trace.ops < Op.DIG))
    inner = within(trace.poses[:, :3], box.grown(-1))  # from where nothing outside is in reach
    empty = {
        index: step.cell
        for index in looks[~inner[looks]].tolist()
        if (step := trace[index]).cell and not (step.ok or box.covers(step.cell))
    }
    if not empty:
        return {}
    used = {*listed(trace.poses[:, :3]), *(trace[index].cell for index in placings.tolist())}
    return {index + 1: True for index, cell in empty.items() if cell in used}


def _stages(program: Program, site: Site, share: Share) -> Iterator[str]:
    trace, route, bricks = share.trace, share.nodes, Bricks(site)
    cells = np.vstack([share.start.cell, trace.poses[:, :3]])
    placed = [0] * len(program.materials)
    by_step: dict[str, Mapping[int, object]] = {
        "spares": _spares(program, share),
        "wary": _wary(program, share),
    }
    done, moves, material, pose = 0, 0, 0, share.start

    def source(lines: list[str], steps: int) -> str:
        start = {"step": done + 1, "pose": pose, "moves": moves, "material": material + 1}
        reach = _FAR if done == 0 and program.turtles == 1 else 0
        near = bricks.near(cells[done : done + steps + 1], reach)
        if program.turtles > 1:
            own = enumerate(trace[done : done + steps], done + 1)
            start["joins"] = [number for number, step in own if _joins_a_block(step)]
        for name, table in by_step.items():
            if part := {n: value for n, value in table.items() if done < n <= done + steps}:
                start[name] = part
        lines = [f"begin {literal(start | {'placed': placed} | near)}", *lines]
        return "\n".join(["local t = ...", *declarations(lines), *lines]) + "\n"

    if not route:
        yield source(program_lines(program, dense=True) if program.turtles == 1 else [], len(trace))
        return
    writer = PlainWriter(program.materials, dense=True)
    for first in range(0, len(route), NODES_PER_STAGE):
        nodes: tuple[Node, ...] = route[first : first + NODES_PER_STAGE]
        steps = trace[done : done + sum(not isinstance(node, Select) for node in nodes)]
        yield source(writer.lines(nodes), len(steps))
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
                bricks.mark(cell, block)
        done += len(steps)
