"""Programs made ready for a turtle and for the store. This is heavy, so call it in a thread."""

import json
from dataclasses import dataclass

from bridge.jobs.store import pack
from turtlegp.errors import InputError
from turtlegp.language.lua import stage_program
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program
from turtlegp.language.program_file import program_from_json, program_to_json


@dataclass(frozen=True)
class Staged:
    program: Program
    prediction: Prediction
    # The trace is stored, so that an upgrade in mid-job cannot change what is expected.
    documents: dict[str, bytes]

    @property
    def stages(self) -> int:
        return len(self.documents) - 2


def stage(program: Program, client: int, fuel_level: int | None = 0) -> Staged:
    staged = stage_program(program, client=client, fuel_level=fuel_level)
    if staged.prediction.failure:
        raise InputError(
            f"The program fails in the simulator, so no turtle gets it. {staged.prediction.failure}"
        )
    # Stage 0 describes the rest.
    stages = [json.dumps(staged.job, separators=(",", ":")), *staged.stages]
    documents = {f"stage {number}": pack(text) for number, text in enumerate(stages)}
    documents["prediction"] = pack(staged.prediction.trace.to_bytes())
    return Staged(program, staged.prediction, documents)


def pack_program(program: Program) -> bytes:
    return pack(json.dumps(program_to_json(program), separators=(",", ":")))


def read_program(document: bytes) -> Program:
    return program_from_json(json.loads(document))
