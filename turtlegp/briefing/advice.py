"""All that is left out of a schematic, and the flag that would build more of it."""

from collections.abc import Sequence
from dataclasses import replace

from turtlegp.game.buildable import buildable
from turtlegp.game.caveat import Caveat
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program
from turtlegp.planning.swarm.estimates import SWARM_SIZES, swarm_ticks
from turtlegp.structures.structure import Structure
from turtlegp.structures.transforms import occupied_bounds, trim


def search_fell_short(program: Program, prediction: Prediction) -> bool:
    """No longer search mends a program that is inexact for what it cannot clear away."""
    return not (prediction.exact or any(c.kind == "in_the_way" for c in program.caveats))


def with_left_out(program: Program, structure: Structure, left_out: Sequence[Caveat]) -> Program:
    """A program trained on `structure`, with the caveats of the transforms that made that."""
    lift = program.target.size[1] - structure.size[1]  # foundations add layers below
    lifted = (replace(c, cells=tuple((x, y + lift, z) for x, y, z in c.cells)) for c in left_out)
    return replace(program, caveats=(*lifted, *with_trim_advice(structure, program.caveats)))


def with_trim_advice(structure: Structure, caveats: Sequence[Caveat]) -> tuple[Caveat, ...]:
    """Empty layers at the bottom of a file leave its lowest blocks with nothing to rest on."""

    def left_out(listed: Sequence[Caveat], block: str) -> int:
        return sum(len(c.cells) for c in listed if (c.kind, c.block) == ("not_placed", block))

    if not (caveats and structure.block_count and occupied_bounds(structure)[0][1]):
        return tuple(caveats)
    before, after = buildable(structure)[1], buildable(trim(structure))[1]

    def advised(caveat: Caveat) -> Caveat:
        left = left_out(after, caveat.block)
        gained = left_out(before, caveat.block) - left
        if caveat.kind != "not_placed" or gained <= 0:
            return caveat
        how_many = f"{gained:,} of them" if left else "them all"
        return replace(caveat, reason=f"{caveat.reason}; --trim builds {how_many}")

    return tuple(map(advised, caveats))


def ticks_with_more_turtles(program: Program, prediction: Prediction) -> dict[int, int]:
    """By their number. Empty unless one turtle builds it exactly."""
    sizes = SWARM_SIZES if program.turtles == 1 and prediction.exact and prediction.ticks else ()
    return {count: swarm_ticks(program, prediction, count) for count in sizes}
