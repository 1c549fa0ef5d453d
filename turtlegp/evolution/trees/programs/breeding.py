"""Children from elites, or from nothing while there are none."""

from typing import NamedTuple

import numpy as np

from turtlegp.evolution.selection import spin
from turtlegp.evolution.trees.programs import operators
from turtlegp.evolution.trees.programs.genome import LENGTH, push_range
from turtlegp.evolution.trees.programs.templates import apply_template
from turtlegp.evolution.trees.settings import OPERATORS
from turtlegp.kernels import kernel, wide
from turtlegp.randomness import new_stream, uniform

(
    _MUTATION, _RECOUNT, _REROUTE, _CROSSOVER, _SHRINK,
    _DUPLICATION, _PERMUTATION, _ENCAPSULATION, TEMPLATE,
) = range(len(OPERATORS))  # fmt: skip
# The rows of a generation's origins: the niche of each child's parent, and the operator and
# template (or -1) that get the credit for it.
PARENT, OPERATOR, TEMPLATE_USED = range(3)
_RANDOM_PROGRAM_STEPS = 8


class Nursery(NamedTuple):
    """What a generation is bred from. The wheels are running totals, as `spin` takes them."""

    elites: np.ndarray
    niches: np.ndarray
    parent_wheel: np.ndarray
    operator_wheel: np.ndarray
    templates: np.ndarray
    template_wheel: np.ndarray
    span: int  # the longest side of the box
    another_operator: float
    seed: int
    generation: int


@kernel
def breed(first: int, end: int, nursery: Nursery, rows: np.ndarray, origins: np.ndarray) -> None:
    piece = np.empty(rows.shape[1], np.int16)
    stack = np.empty((rows.shape[1], 5), np.int64)
    piece[LENGTH] = 0
    span = nursery.span
    for slot in range(first, end):
        stream, row = new_stream(nursery.seed, nursery.generation, slot), rows[slot]
        row[LENGTH] = parent = 0
        changes = _RANDOM_PROGRAM_STEPS
        if len(nursery.niches):
            parent = nursery.niches[spin(nursery.parent_wheel, stream)]
            push_range(row, nursery.elites[parent], 0, wide(nursery.elites[parent, LENGTH]))
            changes = 1
        while uniform(stream) < nursery.another_operator:
            changes += 1
        for change in range(changes):
            operator, template = spin(nursery.operator_wheel, stream), -1
            if operator == _MUTATION:
                operators.mutate(row, piece, span, stream)
            elif operator == _RECOUNT:
                operators.recount(row, span, stream)
            elif operator == _REROUTE:
                operators.reroute(row, piece, stack, span, stream)
            elif operator == _CROSSOVER and len(nursery.niches):
                donor = nursery.niches[spin(nursery.parent_wheel, stream)]
                operators.cross(row, nursery.elites[donor], piece, stream)
            elif operator == _SHRINK:
                operators.shrink(row, piece, stream)
            elif operator == _DUPLICATION:
                operators.duplicate(row, piece, span, stream)
            elif operator == _PERMUTATION:
                operators.permute(row, piece, stream)
            elif operator == _ENCAPSULATION:
                operators.encapsulate(row, piece, stream)
            elif operator == TEMPLATE and nursery.template_wheel[-1]:
                template = spin(nursery.template_wheel, stream)
                apply_template(row, nursery.templates[template], piece, stack, span, stream)
            if not change:
                origins[PARENT, slot], origins[OPERATOR, slot] = parent, operator
                origins[TEMPLATE_USED, slot] = template
