"""A program made ready for a turtle: its stages, and the steps that the simulator expects.

All of this is heavy for a large build, so callers run it in a thread.
"""

import json
from dataclasses import dataclass

from bridge.jobs.preflight import Needs, needs_of
from bridge.jobs.store import pack, unpack
from turtlegp.errors import InputError
from turtlegp.game.geometry import Pose, Side
from turtlegp.language.lua import stage_program
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program
from turtlegp.language.program_file import program_from_json, program_to_json
from turtlegp.language.simulator import Step as Expected
from turtlegp.language.tree import Op
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

_OPS = tuple(Op)
_SIDES = tuple(Side)


@dataclass(frozen=True)
class Plan:
    prediction: Prediction
    packed_trace: bytes
    packed_stages: list[bytes]  # the first is JSON that describes the rest


@dataclass(frozen=True)
class Build:
    """The first leg of a job."""

    program: Program
    packed_program: bytes
    plan: Plan
    needs: Needs


def prepare_build(program: Program) -> Build:
    plan = plan_leg(program, None)
    packed = pack(json.dumps(program_to_json(program), separators=(",", ":")))
    return Build(program, packed, plan, needs_of(program, plan.prediction))


def unpack_program(packed: bytes) -> Program:
    return program_from_json(json.loads(unpack(packed)))


def plan_leg(program: Program, standing: Structure | None) -> Plan:
    staged = stage_program(program, standing)
    if staged.prediction.failure:
        raise InputError(
            f"The program fails in the simulator, so no turtle gets it. {staged.prediction.failure}"
        )
    stages = [json.dumps(staged.job, separators=(",", ":")), *staged.stages]
    return Plan(staged.prediction, pack_trace(staged.prediction.trace), [*map(pack, stages)])


def pack_trace(trace: list[Expected]) -> bytes:
    """Stored with the leg, so that an upgrade in mid-job cannot change what is expected."""
    palette: dict[Block | None, int] = {None: 0}
    steps = [
        (step.op, step.ok, step.ticks, palette.setdefault(step.block, len(palette)), *step.pose)
        for step in trace
    ]
    blocks = [str(block) for block in palette if block]
    return pack(json.dumps({"blocks": blocks, "steps": steps}, separators=(",", ":")))


def unpack_trace(packed: bytes) -> list[Expected]:
    stored = json.loads(unpack(packed))
    palette = [None, *map(Block.parse, stored["blocks"])]
    trace = []
    for number, ok, ticks, block, *where in stored["steps"]:
        op = None if number is None else _OPS[number]
        pose = Pose(*where)
        cell = pose.reach(_SIDES[op % 3]) if op is not None and op >= Op.PLACE else None
        trace.append(Expected(op, ok, pose, ticks, cell, palette[block]))
    return trace
