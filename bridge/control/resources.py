"""Structures and programs as the API keeps them: each with its summary and its scene."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Literal

from bridge.control.cache import new_id
from bridge.control.scenes import program_scene, structure_scene
from turtlegp.game.buildable import buildable
from turtlegp.game.caveat import Caveat
from turtlegp.game.items import Purchase, block_of, shopping_list
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.pictures.colours import colour_of
from turtlegp.structures.structure import Structure
from turtlegp.structures.versions import version_advice
from turtlegp.targets.preparation import Preparation, prepare


@dataclass(frozen=True)
class Adjustments:
    trim: bool = False
    hollow: bool = False
    rotate: int = 0
    mirror: Literal["x", "z"] | None = None
    game_version: str | None = None


@dataclass(frozen=True)
class StructureResource:
    id: str
    name: str
    original: Structure
    adjusted: Structure
    left_out: tuple[Caveat, ...]  # by the adjustments
    summary: dict[str, object]
    scene: bytes


@dataclass(frozen=True)
class ProgramResource:
    id: str
    program: Program
    summary: dict[str, object]
    scene: bytes


def structure_resource(name: str, original: Structure, asked: Adjustments) -> StructureResource:
    adjusted, left_out = prepare(original, Preparation(**asdict(asked)))
    target, caveats = buildable(adjusted)
    key = new_id()
    summary = {
        **_outline(key, name, adjusted, shopping_list(target), (*left_out, *caveats)),
        "format": original.format,
        "adjustments": asdict(asked),
        "notes": [*adjusted.notes, *([] if asked.game_version else version_advice(adjusted))],
    }
    scene = structure_scene(adjusted)
    return StructureResource(key, name, original, adjusted, left_out, summary, scene)


def program_resource(program: Program) -> ProgramResource:
    prediction = simulate(program, trace=True)
    supplies = sorted(prediction.supplies.items(), key=lambda supply: (-supply[1], supply[0]))
    purchases = [Purchase(*supply) for supply in supplies]
    key = new_id()
    summary = {
        **_outline(key, program.name, program.target, purchases, program.caveats),
        **prediction.to_json(),
    }
    return ProgramResource(key, program, summary, program_scene(program, prediction.trace))


def _outline(
    key: str, name: str, shape: Structure, purchases: Iterable[Purchase], caveats: Iterable[Caveat]
) -> dict[str, object]:
    return {
        "id": key,
        "name": name,
        "size": shape.size,
        "blocks": shape.block_count,
        "shopping_list": [
            {
                "item": purchase.item,
                "count": purchase.amount,
                "in_stacks": purchase.in_stacks,
                "colour": colour_of(block_of(purchase.item)),
            }
            for purchase in purchases
        ],
        "caveats": [
            {
                "kind": each.kind,
                "block": each.block,
                "reason": each.reason,
                "count": len(each.cells),
            }
            for each in caveats
        ],
    }
