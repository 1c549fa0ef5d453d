"""Changing a job's target: for an item that is skipped or swapped, or for the land as it is."""

from dataclasses import replace

from bridge.jobs.supplies import part_of, unbuilt
from turtlegp.errors import InputError
from turtlegp.game.buildable import buildable
from turtlegp.game.caveat import Caveat
from turtlegp.language.program import Program
from turtlegp.planning.banks import KEEPS_OUT
from turtlegp.planning.plan import Plan, caveats_of
from turtlegp.site.land import Land
from turtlegp.structures.structure import Structure
from turtlegp.structures.transforms import with_blocks
from turtlegp.targets.substitution import substitute


def amended(program: Program, standing: Structure, item: str, other: str | None) -> Program:
    """Without `other` the item is skipped, with all that would rest on it. What stands stays."""
    target = program.target
    rest = part_of(target, unbuilt(target, standing))
    swaps, skips = ([f"{item}={other}"], []) if other else ([], [item])
    changed, caveats = substitute(rest, swaps, skips)
    if not caveats:
        raise InputError(f"No {item} is left to place; name an item from the job's list.")
    joined = with_blocks(target, {c: new for c, old in rest.blocks() if (new := changed[c]) != old})
    result, consequences = buildable(joined, program.site.__getitem__, program.game)
    return _with_target(program, result, (*caveats, *consequences))


def fitted_to_land(program: Program, plan: Plan, is_first_build: bool) -> Program | None:
    """Without what the plan has found impossible there, as train would have listed it.

    What a repair cannot do remains a fault, unless it is for water that was found only then.
    """
    notes = {
        cell: (caveat.kind, caveat.block, caveat.reason)
        for caveat in plan.caveats
        if caveat.kind not in ("lacking", "in_the_way")
        and (is_first_build or caveat.reason == KEEPS_OUT)
        for cell in caveat.cells
    }
    if not notes:
        return None
    # A plan says only that it found no pose, where the cause is a lack of soil.
    for caveat in buildable(program.target, Land(plan.site).guess, plan.game)[1]:
        if caveat.kind == "not_placed":
            unheld = (cell for cell in caveat.cells if cell in notes and plan.target[cell].is_air)
            notes |= dict.fromkeys(unheld, (caveat.kind, caveat.block, caveat.reason))
    target = with_blocks(program.target, {cell: plan.target[cell] for cell in notes})
    return _with_target(program, target, caveats_of(notes))


def _with_target(program: Program, target: Structure, caveats: tuple[Caveat, ...]) -> Program:
    drawn = program.drawn or (None if program.caveats else program.target)
    return replace(program, target=target, caveats=program.caveats + caveats, drawn=drawn)
