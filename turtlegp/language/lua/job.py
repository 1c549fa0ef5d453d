"""What the runtime is told about a job, apart from its steps."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from turtlegp.errors import InputError
from turtlegp.game.families import Need, Rule, family_of
from turtlegp.game.items import TOOLS, block_of, item_for
from turtlegp.game.traits import PRECIOUS_WORDS, is_replaceable
from turtlegp.language.lua.clients import turtle_calls
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program
from turtlegp.language.simulator import minds_grass, piles_up
from turtlegp.language.swarm import Share
from turtlegp.language.trace import RESTOCK
from turtlegp.language.tree import Op
from turtlegp.site.site import UNKNOWN, Site
from turtlegp.structures.block import Block

_TURTLES = ("computercraft:turtle_normal", "computercraft:turtle_advanced")
_OTHER_HALVES = {Rule.DOOR: "above", Rule.TALL_PLANT: "above", Rule.BED: "ahead"}
_TURNING_PROPERTIES = {"facing", "axis", "half", "type", "rotation", "orientation", "face"}


def describe_job(program: Program, prediction: Prediction, stages: Iterable[str]) -> dict[str, Any]:
    """Its `id` changes with the steps, so that one job never takes up the journal of another."""
    _check(program, prediction)
    sources, site = list(stages), prediction.world.site
    land = [b for b in site.land.palette if b != UNKNOWN] if site.land else []
    landmarks = {*program.target.palette, *(block for block in land if not is_replaceable(block))}
    job: dict[str, Any] = {
        "name": "".join(c if " " <= c <= "~" else "?" for c in program.name[:60]),
        "size": list(program.target.size),
        "start": list(program.start),
        "supply": program.supply,
        "clear": program.clear,
        "stages": len(sources),
        "steps": prediction.steps,
        "moves": prediction.fuel,
        "ticks": prediction.ticks,
        "blocks": sorted({b.name for b in landmarks if not b.is_air and b.name.isascii()}),
        "materials": [_material(item, program, prediction) for item in program.materials],
        **_layout(site),
    }
    # Without `clear`, a job that a block has stopped can go on when exported again with it. What
    # is added below stays out too, so that a journal of version 1 still finds its job.
    lasting = {**job, "clear": None, "ticks": prediction.ticks - prediction.pile_looks}
    identity = repr([lasting, sources]).encode(errors="replace")
    states = defaultdict(list)
    for block in program.target.palette[1:]:
        states[item_for(block)].append(block)
    for material in job["materials"]:
        material |= _handling(material, states[material["name"]])
    return {
        "id": hashlib.sha256(identity).hexdigest()[:16],
        **job,
        **_last_words(program),
        "precious": " ".join(PRECIOUS_WORDS),
    }


def describe_share(job: dict[str, Any], share: Share, stages: int) -> dict[str, Any]:
    """The job of a whole swarm, as one of its turtles is told it."""
    ops = share.trace.ops
    placed = Counter(step.item for step in share.trace if step.item not in TOOLS)
    return job | {
        "in_swarm": True,
        "start": list(map(int, share.start)),
        "stages": stages,
        "steps": len(ops),
        "moves": int(((ops != RESTOCK) & (ops <= Op.DOWN)).sum()),
        "blocks": [*job["blocks"], *_TURTLES],
        "materials": [each | {"count": placed[each["name"]]} for each in job["materials"]],
    }


def _check(program: Program, prediction: Prediction) -> None:
    if prediction.failure:
        raise InputError(f"This program cannot run to its end. {prediction.failure} Train again.")
    if foreign := next((item for item in program.materials if not item.isascii()), None):
        raise InputError(
            f"No Minecraft item is called {foreign!r}, as ids have only Latin letters; "
            "swap it with --replace, or leave it out with --skip."
        )


def _layout(site: Site) -> dict[str, object]:
    if site.is_default:
        return {}
    location = site.location
    return {
        "home": list(map(int, site.home)),
        "storage": [list(map(int, cell)) for cell in site.storage],
        "area": [list(map(int, corner)) for corner in site.work_area],
        "has_land": site.land is not None,
        **({"origin": [*map(int, location.origin), location.turns]} if location else {}),
    }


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


def _handling(material: dict[str, Any], states: Sequence[Block]) -> dict[str, object]:
    """For steps that do not go as planned. `states` are the target's blocks of that item."""
    item = material["name"]
    plain = block_of(item)
    turns = any(key in _TURNING_PROPERTIES for block in states for key, _ in block.properties)
    handling = {
        "blocks": sorted({block.name for block in (plain, *states)} - {item}),
        "piles_up": piles_up(item),
        "any_side": family_of(plain).rule is Rule.FIXED and not turns,
    }
    return {key: value for key, value in handling.items() if value}


def _last_words(program: Program) -> dict[str, str]:
    """What the turtle is to say at its end, since it cannot see it for itself."""
    words = {}
    if left := sum(len(caveat.cells) for caveat in program.caveats if caveat.kind == "in_the_way"):
        words["shortfall"] = f"Blocks in the box that I may not or cannot remove: {left}."
    is_blind = program.clear and program.site.land is None
    if is_blind and not any(call.op >= Op.CLEAR for call in turtle_calls(program)):
        words["remark"] = (
            "I dug only what was in my way, so land may be left in the box. "
            "A program trained with --clear takes it all out."
        )
    return words
