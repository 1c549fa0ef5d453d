"""Programs made ready for a turtle and for the store. This is heavy, so call it in a thread."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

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
from turtlegp.planning.landmark import with_bearings
from turtlegp.planning.skyline import waits_on_bare_ground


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


def marked(staged: Staged, turtles: Sequence[RemoteTurtle], has_tool: bool) -> Staged:
    """So that turtles with no chest can find their bearings after a reboot in any step.

    That never makes one wait for fuel that it would not have needed.
    """
    plain, first = staged.prediction, turtles[0]
    counts_moves, fuel = first.fuel is not None, sum(turtle.fuel or 0 for turtle in turtles)
    program = with_bearings(staged.program, plain, first.inventory, counts_moves, has_tool)
    if program is not staged.program:
        safer = stage(program, first.client)
        staged = staged if counts_moves and plain.fuel <= fuel < safer.prediction.fuel else safer
    # Only a move that leaves no trace hides a turtle's cell, and three seldom share a column.
    if len(turtles) == 1 or (len(turtles) > 2 and counts_moves):
        return staged
    waits = waits_on_bare_ground(staged.program, staged.prediction.trace)
    return replace(staged, shares=[*map(_waiting_for, waits, staged.shares)])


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


def _waiting_for(more: Mapping[int, Wait], share: StagedShare) -> StagedShare:
    waits = {**share.waits, **{n: (*share.waits.get(n, ()), wait) for n, wait in more.items()}}
    documents = share.documents | {"waits": pack(msgspec.json.encode(waits))}
    return replace(share, waits=waits, documents=documents)


def read_waits(document: bytes) -> Waits:
    return msgspec.json.decode(document, type=dict[int, tuple[Wait, ...]])


def pack_program(program: Program) -> bytes:
    return pack(json.dumps(program_to_json(program), separators=(",", ":")))


def read_program(document: bytes) -> Program:
    return program_from_json(json.loads(document))
