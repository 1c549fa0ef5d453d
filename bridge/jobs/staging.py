"""Programs made ready for a turtle and for the store. This is heavy, so call it in a thread."""

import json
from dataclasses import dataclass

import msgspec

from bridge.jobs.records import Orders
from bridge.jobs.store import pack
from bridge.jobs.turtle import RemoteTurtle
from turtlegp.language.lua.stages import StagedProgram, stage_shares
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program
from turtlegp.language.program_file import program_from_json, program_to_json
from turtlegp.language.swarm import Wait, Waits
from turtlegp.language.trace import Trace
from turtlegp.planning.checks.passing import with_looks
from turtlegp.planning.landmark import with_landmark
from turtlegp.planning.skyline import with_safe_turns


@dataclass(frozen=True)
class StagedShare:
    """What one turtle gets."""

    trace: Trace
    waits: Waits
    stages: int
    # The trace is stored, so that an upgrade in mid-job cannot change what is expected.
    documents: dict[str, bytes]


@dataclass(frozen=True)
class Staged:
    program: Program
    prediction: Prediction
    shares: list[StagedShare]


def stage(
    program: Program, client: int, fuel_level: int | None = 0, has_chest: bool = False
) -> Staged:
    """`has_chest` tells a leg that does not visit it of that landmark."""
    shares = stage_shares(program, client=client, fuel_level=fuel_level)
    return Staged(
        program, shares[0].prediction, [_packed_share(each, has_chest) for each in shares]
    )


def marked(staged: Staged, turtle: RemoteTurtle, has_tool: bool) -> Staged:
    """So that one turtle with no chest can find its bearings after a reboot in any step.

    That never makes it wait for fuel that it would not have needed.
    """
    plain, fuel, safer = staged.prediction, turtle.fuel, staged
    if has_tool:
        program = with_landmark(staged.program, plain.supplies, turtle.inventory, fuel is not None)
        safer = staged if program is staged.program else stage(program, turtle.client)
    program = with_safe_turns(safer.program, safer.prediction.trace)
    safer = safer if program is safer.program else stage(program, turtle.client)
    return staged if fuel is not None and plain.fuel <= fuel < safer.prediction.fuel else safer


def stage_as_ordered(program: Program, orders: Orders, client: int) -> Staged:
    """A job's first program, with the looks of a quick check."""
    is_quick = orders.check == "quick" and not orders.world
    return stage(with_looks(program).program if is_quick else program, client)


def _packed_share(staged: StagedProgram, has_chest: bool) -> StagedShare:
    trace = (staged.share or staged.prediction).trace
    waits = staged.share.waits if staged.share else {}
    # Stage 0 describes the rest.
    stages = [
        json.dumps(staged.job | {"has_chest": has_chest}, separators=(",", ":")),
        *staged.stages,
    ]
    documents = {f"stage {number}": pack(text) for number, text in enumerate(stages)}
    documents["prediction"] = pack(trace.to_bytes())
    if staged.share:
        documents["waits"] = pack(msgspec.json.encode(waits))
    return StagedShare(trace, waits, len(staged.stages), documents)


def read_waits(document: bytes) -> Waits:
    return msgspec.json.decode(document, type=dict[int, tuple[Wait, ...]])


def pack_program(program: Program) -> bytes:
    return pack(json.dumps(program_to_json(program), separators=(",", ":")))


def read_program(document: bytes) -> Program:
    return program_from_json(json.loads(document))
