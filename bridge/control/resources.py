"""Structures, programs, sites and lists of materials, in the form that the API gives them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

from bridge.control.cache import new_id
from bridge.control.scenes import Json, location_json, program_scene, structure_scene
from turtlegp.briefing.advice import ticks_with_more_turtles
from turtlegp.briefing.digging import digging_lines
from turtlegp.briefing.likeness import likeness_of
from turtlegp.briefing.places import box_text, cell_text, forceload_commands, pose_text
from turtlegp.game.buildable import buildable
from turtlegp.game.caveat import Caveat
from turtlegp.game.inventory import COAL
from turtlegp.game.items import block_of, shopping_list
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.language.sized.sizing import at_size, size_note, sizes_of
from turtlegp.pictures.colours import colour_of
from turtlegp.pictures.landscape import Landscape
from turtlegp.planning.checks import CHECKS
from turtlegp.planning.checks.estimates import estimate, estimates_json
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import Block
from turtlegp.structures.ground_layers import suggested_offset
from turtlegp.structures.structure import Structure
from turtlegp.structures.versions import version_advice
from turtlegp.targets.materials import material_list
from turtlegp.targets.preparation import Preparation, prepare

Summary = dict[str, Any]


@dataclass(frozen=True)
class Adjustments:
    trim: bool = False
    hollow: bool = False
    rotate: int = 0
    mirror: Literal["x", "z"] | None = None
    game_version: str | None = None
    crop: str | None = None
    replace: Sequence[str] = ()
    skip: Sequence[str] = ()


@dataclass(frozen=True)
class StructureResource:
    id: str
    name: str
    content: bytes  # of its file
    original: Structure
    adjustments: Adjustments
    adjusted: Structure
    left_out: tuple[Caveat, ...]  # by the adjustments
    summary: Summary
    scene: Json


@dataclass(frozen=True)
class ProgramResource:
    id: str
    program: Program
    summary: Summary
    scene: Json


def structure_resource(
    name: str, content: bytes, original: Structure, asked: Adjustments, key: str | None = None
) -> StructureResource:
    adjusted, left_out = prepare(original, Preparation(**asdict(asked)))
    target, caveats = buildable(adjusted)
    key = key or new_id()
    sinking = suggested_offset(adjusted) if adjusted.block_count else None
    summary = {
        **_outline(key, name, adjusted, (*left_out, *caveats)),
        **list_summary(dict(shopping_list(target))),
        "format": original.format,
        "adjustments": asdict(asked),
        "ground_layers": -sinking[0][1] if sinking else 0,
        "notes": [*adjusted.notes, *([] if asked.game_version else version_advice(adjusted))],
    }
    scene = structure_scene(adjusted, Landscape(Site(adjusted.size)))
    return StructureResource(
        key, name, content, original, asked, adjusted, left_out, summary, scene
    )


def program_resource(program: Program, key: str | None = None) -> ProgramResource:
    prediction = simulate(program, trace=True)
    likeness = likeness_of(program, prediction.world.to_structure(), prediction.differences)
    estimates = estimate(program, [*CHECKS, "save"], prediction)
    coal = {COAL: estimates["quick"].coal} if COAL in prediction.supplies else {}
    dug = {cell: block for cell, block in prediction.dug.items() if block != UNKNOWN}
    needs = prediction.equipment()
    key = key or new_id()
    summary = {
        **_outline(key, program.name, program.target, program.caveats),
        **list_summary({**prediction.supplies, **coal}),
        **prediction.to_json(),
        "estimates": estimates_json(estimates),
        **likeness.to_json(),
        "site": site_summary(program.site, dug.values()),
        "supply": program.supply,
        "swarm_ticks": ticks_with_more_turtles(program, prediction),
        "lines": [likeness.sentence(foretold=True), *digging_lines(program, prediction), *needs],
        "sizes": program.procedure and _sizes(program, key, max(program.procedure.examples)),
        "notes": [],
    }
    scene = program_scene(program, prediction.trace, Landscape(program.site), dug)
    return ProgramResource(key, program, summary, scene)


def sized_resource(source: ProgramResource, size: int) -> ProgramResource:
    """An ordinary program, which remembers the one for any size that it came from."""
    resource = program_resource(at_size(source.program, size))
    resource.summary["sizes"] = _sizes(source.program, source.id, size)
    return resource


def _sizes(program: Program, key: str, chosen: int) -> Summary:
    sizes = sizes_of(program)
    ends = {"least": sizes.start, "most": sizes.stop - 1}
    return {"program": key, "chosen": chosen, **ends, "note": size_note(program, chosen)}


def list_summary(items: Mapping[str, int]) -> Summary:
    listed = material_list(items)
    return {
        "shopping_list": [
            {
                "item": material.item,
                "count": material.count,
                "in_stacks": material.stacks,
                "hard": material.hard,
                "colour": colour_of(block_of(material.item)),
            }
            for material in listed.items
        ],
        "raw_materials": [{"item": raw.item, "count": raw.count} for raw in listed.raw],
        "stacks": listed.slots,
        "chests": listed.chests,
    }


def site_summary(site: Site, in_the_way: Iterable[Block]) -> Summary:
    counts = Counter(block.name for block in in_the_way)
    return {
        "location": location_json(site.location),
        "turtles": len(site.homes),
        "directions": list(_directions(site)),
        "forceload": forceload_commands(site),
        "in_the_way": [{"block": name, "count": count} for name, count in counts.most_common()],
    }


def _directions(site: Site) -> Iterator[str]:
    home, *others = site.homes
    where = f"at {pose_text(site, home)}" if site.location else "on the ground"
    yield f"Stand the {'first turtle' if others else 'turtle'} {where}."
    for chest in site.storage[:1]:
        there = f", at {cell_text(site, chest)}" if site.location else ""
        yield f"Put a chest right behind it{there}."
    if others:
        sides = Counter("right" if other.z > home.z else "left" for other in others)
        row = " and ".join(f"{count} more to its {side}" for side, count in sides.items())
        yield f"Stand {row}, side by side and facing the same way."
    yield f"The build fills {box_text(site)}."


def _outline(key: str, name: str, shape: Structure, caveats: Iterable[Caveat]) -> Summary:
    return {
        "id": key,
        "name": name,
        "size": shape.size,
        "blocks": shape.block_count,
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
