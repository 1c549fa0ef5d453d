"""Skipping an item in mid-job, or swapping it for another. Blocks that stand already stay."""

from dataclasses import replace

import numpy as np

from bridge.jobs.supplies import part_of, unbuilt
from turtlegp.errors import InputError
from turtlegp.game.buildable import buildable
from turtlegp.language.program import Program
from turtlegp.structures.structure import Structure
from turtlegp.targets.substitution import substitute


def amended(program: Program, standing: Structure, item: str, other: str | None) -> Program:
    """Without `other` the item is skipped, and with it all that would rest on it."""
    target = program.target
    mask = unbuilt(target, standing)
    rest = part_of(target, mask)
    swaps, skips = ([f"{item}={other}"], []) if other else ([], [item])
    changed, caveats = substitute(rest, swaps, skips)
    if not caveats:
        raise InputError(f"No {item} is left to place; name an item from the job's list.")
    cells = np.where(mask, changed.cells.astype(np.uint32) + len(target.palette), target.cells)
    joined = target.with_cells(cells, (*target.palette, *changed.palette))
    result, consequences = buildable(joined, program.site.__getitem__, program.game)
    return replace(
        program,
        target=result,
        caveats=(*program.caveats, *caveats, *consequences),
        drawn=program.drawn or (None if program.caveats else target),
    )
