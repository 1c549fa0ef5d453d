"""A row as in the programs engine, whose genes are int64 and hold a count as a formula.

A gene has a signed byte for each field. Its count is

    (SIZE x the size + a multiple of each of the three innermost loops' counters + CONSTANT)
    / DIVISOR, rounded up.

A block that opens with LOOP is, by its FORM: repeated that often; run if the sum is a multiple of
DIVISOR (or is 0, where DIVISOR is 1); or a branch, after which the turtle is where it was before.
"""

from turtlegp.evolution.trees.programs.genome import END, LOOP, PLACE
from turtlegp.kernels import inlined_kernel

KIND, FORM, SIZE, COUNTER, CONSTANT, DIVISOR = 0, 1, 2, 3, 6, 7
COUNTERS = CONSTANT - COUNTER
REPEAT, CONDITION, BRANCH = range(3)  # the END of a block has its form too
# The kinds: six moves, a place for each material, a turn by CONSTANT quarters, and the brackets.
AHEAD, RIGHT, BEHIND, LEFT, UP, DOWN = range(PLACE)
MOST_MATERIALS = 3
TURN = PLACE + MOST_MATERIALS
_COUNT_BITS = -1 << 8 * SIZE
ONCE = 1 << 8 * CONSTANT | 1 << 8 * DIVISOR


@inlined_kernel
def field(gene: int, which: int) -> int:
    return gene << 56 - 8 * which >> 56


@inlined_kernel
def with_field(gene: int, which: int, value: int) -> int:
    return gene & ~(255 << 8 * which) | (value & 255) << 8 * which


@inlined_kernel
def added(gene: int, which: int, change: int) -> int:
    return with_field(gene, which, field(gene, which) + change)


@inlined_kernel
def with_count(gene: int, counted: int) -> int:
    """`gene`, with the count of the gene `counted`."""
    return gene & ~_COUNT_BITS | counted & _COUNT_BITS


@inlined_kernel
def constant(value: int) -> int:
    return with_field(ONCE, CONSTANT, value)


@inlined_kernel
def opening(form: int, count: int) -> int:
    return with_count(LOOP | form << 8, count)


@inlined_kernel
def closing(form: int) -> int:
    return END | form << 8


@inlined_kernel
def is_counted(gene: int) -> bool:
    return field(gene, KIND) < PLACE or (field(gene, KIND) == LOOP and field(gene, FORM) != BRANCH)


@inlined_kernel
def reads_counter(gene: int) -> bool:
    return gene >> 8 * COUNTER & (1 << 8 * COUNTERS) - 1 != 0


@inlined_kernel
def loop_change(gene: int) -> int:
    """How many more counters there are after `gene` than before it."""
    kind = field(gene, KIND)
    return ((kind == LOOP) - (kind == END)) * (field(gene, FORM) == REPEAT)
