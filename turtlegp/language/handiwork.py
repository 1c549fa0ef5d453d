"""What a player has finished by hand. A block that stands as drawn is right, whoever made it."""

from dataclasses import replace

from turtlegp.game.fluids import fluid_in
from turtlegp.game.geometry import Cell, neighbour
from turtlegp.game.states import same_state
from turtlegp.game.support import BlockAt, is_sound
from turtlegp.game.traits import UP, is_trampled, neighbour_class, smothers
from turtlegp.language.program import Program
from turtlegp.structures.transforms import with_blocks


def with_handiwork(program: Program, found: BlockAt, liquids: bool = True) -> Program:
    """Listed cells that hold the drawn block join the target, and are listed no more.

    Leave out `liquids` while there is digging to come: it may take away a pond's banks.
    """
    target, drawn = program.target, program.drawn
    if drawn is None:
        return program

    def stands(cell: Cell) -> bool:
        if not (drawn.covers(cell) and same_state(block := drawn[cell], found(cell))):
            return False
        if is_trampled(block) and smothers(neighbour_class(target[neighbour(cell, UP)])):
            return False  # it will turn to dirt
        is_new = not block.is_air and block != target[cell]
        return is_new and (liquids or not fluid_in(block)) and is_sound(cell, found)

    finished = {cell for caveat in program.caveats for cell in filter(stands, caveat.cells)}
    if not finished:
        return program
    caveats = (
        replace(caveat, cells=left)
        for caveat in program.caveats
        if (left := tuple(cell for cell in caveat.cells if cell not in finished))
    )
    target = with_blocks(target, {cell: drawn[cell] for cell in finished})
    return replace(program, target=target, caveats=tuple(caveats))
