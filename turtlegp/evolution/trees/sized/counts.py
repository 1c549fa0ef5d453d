"""Random counts, and changes to the counts of a stretch. None of this looks at the examples."""

import numpy as np

from turtlegp.evolution.trees.programs.genome import LENGTH, push
from turtlegp.evolution.trees.programs.picking import pick_count, pick_stretch
from turtlegp.evolution.trees.sized.genome import (
    CONDITION,
    CONSTANT,
    COUNTER,
    COUNTERS,
    DIVISOR,
    FORM,
    ONCE,
    SIZE,
    added,
    constant,
    field,
    is_counted,
    loop_change,
    with_count,
    with_field,
)
from turtlegp.kernels import inner_kernel, wide
from turtlegp.randomness import below, uniform

_NUDGES = np.array([0, 0, 0, 0, -1, -1, -1, -2, 1])
_FACTORS = np.array([-1, -1, -1, -2, -2, 1, 1, 2])
_LEVELS = np.array([0, 0, 0, 1, 1, 2])  # a nearer loop matters more often


@inner_kernel
def one_of(choices: np.ndarray, stream: np.ndarray) -> int:
    return choices[below(stream, len(choices))]


@inner_kernel
def random_count(row: np.ndarray, span: int, stream: np.ndarray) -> int:
    """Often near one that `row` has already."""
    if row[LENGTH] and uniform(stream) < 0.5:
        gene = row[below(stream, row[LENGTH])]
        if is_counted(gene) and field(gene, FORM) != CONDITION and field(gene, SIZE):
            return added(with_count(wide(0), gene), CONSTANT, one_of(_NUDGES, stream))
    choice = uniform(stream)
    if choice < 0.2:
        count = constant(1 + pick_count(span, stream))
    elif choice < 0.27:
        count = with_field(ONCE, COUNTER + one_of(_LEVELS, stream), 1 + below(stream, 2))
    else:
        multiple = 1 if choice < 0.88 else 2 if choice < 0.98 else 3
        count = with_field(constant(one_of(_NUDGES, stream)), SIZE, multiple)
        if uniform(stream) < 0.12:
            count = with_field(count, COUNTER + one_of(_LEVELS, stream), one_of(_FACTORS, stream))
        if uniform(stream) < 0.14:
            count = with_field(count, DIVISOR, 2 + (uniform(stream) < 0.15))
    return count


@inner_kernel
def random_test(stream: np.ndarray) -> int:
    """Of every second, third or fourth pass, or of the first, the last or the middle one."""
    test = constant(wide(0))
    factor = 1
    if uniform(stream) < 0.6:
        divisor = 1 + pick_count(wide(3), stream)
        test = with_field(constant(below(stream, divisor)), DIVISOR, divisor)
    elif uniform(stream) < 0.5:
        test, factor = with_field(constant(-1), SIZE, 1), -1 - (uniform(stream) < 0.25)
    test = with_field(test, COUNTER + below(stream, COUNTERS), factor)
    while uniform(stream) < 0.4:
        test = with_field(test, COUNTER + one_of(_LEVELS, stream), 1 - 2 * below(stream, 2))
    return test


@inner_kernel
def recount(row: np.ndarray, span: int, stream: np.ndarray) -> None:
    """Change a count or one term of it, and at times do the same to the like ones after it."""
    for _ in range(row[LENGTH]):
        at = below(stream, row[LENGTH])
        old = new = row[at]
        if not is_counted(old):
            continue
        choice = uniform(stream)
        if choice < 0.35:
            new = added(old, CONSTANT, (1 - 2 * below(stream, 2)) * pick_count(wide(2), stream))
        elif choice < 0.55:
            which = COUNTER + one_of(_LEVELS, stream)
            is_dropped = field(old, which) and uniform(stream) < 0.4
            new = with_field(old, which, 0 if is_dropped else one_of(_FACTORS, stream))
        elif choice < 0.62:
            new = with_field(old, DIVISOR, pick_count(wide(4), stream))
        elif choice < 0.7:
            # A constant traded for the size, or the reverse, may leave one example as it was.
            change = 1 if not field(old, SIZE) or uniform(stream) < 0.5 else -1
            new = added(added(old, SIZE, change), CONSTANT, -change * below(stream, span))
        elif field(old, FORM) == CONDITION:
            new = random_test(stream)
        else:
            new = ONCE if choice < 0.73 else random_count(row, span, stream)
        together = field(old, FORM) != CONDITION and uniform(stream) < 0.3
        for other in range(at, row[LENGTH] if together else at + 1):
            gene = row[other]
            if other == at or (with_count(old, gene) == old and uniform(stream) < 0.8):
                row[other] = with_count(gene, new) if is_counted(gene) else gene
        return


@inner_kernel
def resized(gene: int, change: int) -> int:
    """`gene` as it would act at a size that is `change` larger."""
    return added(gene, CONSTANT, change * field(gene, SIZE))


@inner_kernel
def resize(row: np.ndarray, stream: np.ndarray) -> None:
    """Make a stretch act at another size: a little larger or smaller, or one for each pass."""
    start, end = pick_stretch(row, stream)
    change, level = one_of(_FACTORS, stream), one_of(_LEVELS, stream)
    by_pass = uniform(stream) < 0.5
    for at in range(start, end):
        gene = row[at]
        if not by_pass:
            row[at] = resized(gene, change)
        elif level < COUNTERS:
            row[at] = added(gene, COUNTER + level, change * field(gene, SIZE))
        level += loop_change(gene)


@inner_kernel
def push_into_loop(piece: np.ndarray, row: np.ndarray, start: int, end: int, taper: int) -> None:
    """Push a stretch as the body of a new loop, at a size that changes by `taper` each pass."""
    level = 0
    for at in range(start, end):
        gene = row[at]
        for outer in range(COUNTERS - 1, level, -1):
            gene = with_field(gene, COUNTER + outer, field(gene, COUNTER + outer - 1))
        if level < COUNTERS:
            gene = with_field(gene, COUNTER + level, taper * field(gene, SIZE))
        push(piece, gene)
        level += loop_change(gene)
