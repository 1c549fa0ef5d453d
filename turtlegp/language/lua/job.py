"""What the runtime is told about a job, apart from its steps."""

import hashlib
from collections.abc import Iterable
from typing import Any

from turtlegp.errors import InputError
from turtlegp.game.families import Need, Rule, family_of
from turtlegp.game.items import block_of
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program
from turtlegp.language.simulator import minds_grass
from turtlegp.structures.structure import Structure

_OTHER_HALVES = {Rule.DOOR: "above", Rule.TALL_PLANT: "above", Rule.BED: "ahead"}


def describe_job(
    program: Program,
    prediction: Prediction,
    stages: Iterable[str],
    standing: Structure | None = None,
) -> dict[str, Any]:
    """Its `id` changes with the steps, so that one job never takes up the journal of another."""
    if prediction.failure:
        raise InputError(f"This program cannot run to its end. {prediction.failure} Train again.")
    sources = list(stages)
    palette = (*program.target.palette, *(standing.palette if standing else ()))
    job = {
        "name": "".join(c if " " <= c <= "~" else "?" for c in program.name[:60]),
        "size": list(program.target.size),
        "start": list(program.start),
        "supply": program.supply,
        "clear": program.clear,
        "stages": len(sources),
        "steps": prediction.steps,
        "moves": prediction.fuel,
        "ticks": prediction.ticks,
        "blocks": sorted({block.name for block in palette if not block.is_air}),
        "materials": [_material(item, program, prediction) for item in program.materials],
    }
    # Without `clear`, a job that a block has stopped can go on when exported again with it.
    identity = repr([{**job, "clear": None}, sources]).encode(errors="replace")
    return {"id": hashlib.sha256(identity).hexdigest()[:16], **job}


def _material(item: str, program: Program, prediction: Prediction) -> dict[str, object]:
    material: dict[str, object] = {"name": item, "count": prediction.items.get(item, 0)}
    if minds_grass(item, program.target.palette):
        material["minds_grass"] = True
    family = family_of(block_of(item))
    if family.need not in (Need.NOTHING, Need.FALLS):
        material["needs_support"] = True
    if other_half := _OTHER_HALVES.get(family.rule):
        material["other_half"] = other_half
    return material
