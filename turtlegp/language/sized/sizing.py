"""From a program for any size to an ordinary one for one size."""

import itertools
from dataclasses import replace

import numpy as np

from turtlegp.errors import InputError
from turtlegp.game.items import block_of, item_for
from turtlegp.language.program import Program
from turtlegp.language.sized.drawing import Drawing, SizeError, value_of
from turtlegp.language.sized.procedure import LARGEST_VALUE, SIZE_REGISTER, Procedure
from turtlegp.language.sized.trips import route_for
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR
from turtlegp.structures.formats.limits import MAX_CELLS, MAX_SIDE
from turtlegp.structures.structure import Structure


def at_size(program: Program, size: int) -> Program:
    """Its target is the example of that size, or else what the procedure places."""
    procedure = procedure_of(program)
    try:
        if not 1 <= size <= LARGEST_VALUE:
            raise SizeError(f"there is no shape, as a register holds up to {LARGEST_VALUE}")
        blocks = Drawing(procedure.body, size).blocks
        target = _target(program, size, blocks)
    except SizeError as error:
        sizes = sizes_of(program)
        remedy = f"a size from {sizes.start} to {sizes.stop - 1}" * (
            size not in sizes and bool(sizes)
        )
        raise InputError(f"At size {size}, {error}; give {remedy or 'another size'}.") from None
    return replace(
        program,
        body=route_for(blocks),
        target=target,
        site=Site(target.size),
        name=f"{program.name} {size}",
        procedure=None,
    )


def size_note(program: Program, size: int) -> str:
    """What a build of this size is compared with."""
    procedure = procedure_of(program)
    if size in procedure.examples:
        return f"The target is the example of size {size}."
    note = f"No example has size {size}, so the target is whatever this program places there."
    if not all(_builds_example(program, known) for known in procedure.examples):
        note += " It does not build all of its own examples, so expect another shape than theirs."
    return note


def sizes_of(program: Program) -> range:
    """Those round the largest example's at which there is a shape, and the counts fit."""
    procedure = procedure_of(program)

    known = max(procedure.examples)

    def fits(size: int) -> bool:
        try:
            drawing = Drawing(procedure.body, size, ends_only=size >= known)
        except SizeError:
            return False
        return size >= known or bool(drawing.blocks)

    smaller = sum(1 for _ in itertools.takewhile(fits, range(known - 1, 0, -1)))
    larger = sum(1 for _ in itertools.takewhile(fits, range(known, LARGEST_VALUE + 1)))
    return range(known - smaller, known + larger)


def procedure_of(program: Program) -> Procedure:
    if program.procedure is None:
        raise InputError(
            "This program builds one size only; leave out the size, or make a program for any "
            "size with `turtlegp generalise`."
        )
    return program.procedure


def _builds_example(program: Program, size: int) -> bool:
    procedure = procedure_of(program)
    try:
        placed = Drawing(procedure.body, size).blocks
    except SizeError:
        return False
    wanted = {cell: item_for(block) for cell, block in procedure.examples[size].blocks()}
    return {cell: program.materials[material] for cell, material in placed.items()} == wanted


def _target(program: Program, size: int, blocks: dict[tuple[int, int, int], int]) -> Structure:
    procedure = procedure_of(program)
    cells = np.array(list(blocks), np.int64).reshape(-1, 3)
    example = procedure.examples.get(size)
    if not (blocks or example):
        raise SizeError("there is no block to place")
    least = example.size if example else [value_of(s, {SIZE_REGISTER: size}) for s in procedure.box]
    box = np.maximum(cells.max(0, initial=0) + 1, least)
    if box.max() > MAX_SIDE or box.prod() > MAX_CELLS:
        raise SizeError(f"the box is over the limit of {MAX_CELLS:,} cells")
    if example:
        return replace(example, cells=np.pad(example.cells, [(0, n) for n in box - example.size]))
    shown = {item_for(b): b for each in procedure.examples.values() for b in each.palette[1:]}
    palette = [AIR, *(shown.get(item) or block_of(item) for item in program.materials)]
    indices = np.zeros(box, np.uint16)
    indices[*cells.T] = np.fromiter(blocks.values(), np.uint16) + 1
    return Structure.from_indices(indices, palette, data_version=program.target.data_version)
