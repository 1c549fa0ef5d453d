"""Children from elites. Each operator edits `row` in place, with the empty `piece` as scratch."""

from typing import NamedTuple

import numpy as np

from turtlegp.evolution.selection import spin
from turtlegp.evolution.trees.programs.genome import LENGTH, LOOP, PLACE, push, push_range, splice
from turtlegp.evolution.trees.programs.operators import cross, permute, shrink
from turtlegp.evolution.trees.programs.picking import pick_gap, pick_stretch
from turtlegp.evolution.trees.sized.counts import (
    one_of,
    push_into_loop,
    random_count,
    random_test,
    recount,
    resize,
    resized,
)
from turtlegp.evolution.trees.sized.genome import (
    AHEAD,
    BEHIND,
    BRANCH,
    CONDITION,
    DOWN,
    KIND,
    LEFT,
    ONCE,
    REPEAT,
    RIGHT,
    TURN,
    UP,
    closing,
    constant,
    field,
    opening,
    with_field,
)
from turtlegp.kernels import inner_kernel, kernel, wide
from turtlegp.randomness import below, new_stream, uniform

(
    _MUTATION, _RECOUNT, _RESIZE, _REPETITION, _ADDITION,
    _BRACKETING, _CROSSOVER, _SHRINK, _PERMUTATION, _DUPLICATION, REPAINTING,
) = range(11)  # fmt: skip
STARTING_RANKS = (3.0, 4.0, 0.5, 4.0, 4.0, 1.0, 1.0, 2.0, 0.7, 1.5, 1.5)
PARENT, OPERATOR = range(2)  # the rows of a generation's origins
# The turtle starts in a corner, so most ways lead ahead, to the right or up.
_WAYS = np.array([AHEAD, AHEAD, AHEAD, RIGHT, RIGHT, RIGHT, UP, UP, UP, BEHIND, LEFT, DOWN])
_TAPERS = np.array([-2, -2, -2, -1, -1, 1, 2])
_ANOTHER_OPERATOR = 0.35
_RANDOM_PROGRAM_STEPS = 3


class Nursery(NamedTuple):
    """What a generation is bred from. The wheels are running totals, as `spin` takes them."""

    elites: np.ndarray
    niches: np.ndarray
    parent_wheel: np.ndarray
    operator_wheel: np.ndarray
    span: int  # the longest side of any example
    materials: int
    seed: int
    generation: int


@inner_kernel
def _random_move(row: np.ndarray, span: int, long: float, stream: np.ndarray) -> int:
    """`long` is the chance of more than one step."""
    count = random_count(row, span, stream) if uniform(stream) < long else ONCE
    return one_of(_WAYS, stream) | count


@inner_kernel
def _random_turn(stream: np.ndarray) -> int:
    return TURN | constant(1 if uniform(stream) < 0.5 else 1 + below(stream, 3))


@inner_kernel
def _push_inset(piece: np.ndarray, change: int, stream: np.ndarray) -> None:
    """Moves that may keep a stretch centred, or its far side in place, as its size changes."""
    for way in (AHEAD, RIGHT):
        if change and uniform(stream) < (0.8 if abs(change) == 2 else 0.35):
            push(piece, (way if change < 0 else way + 2) | ONCE)


@inner_kernel
def _mutate(row: np.ndarray, piece: np.ndarray, nursery: Nursery, stream: np.ndarray) -> None:
    """Insert a few actions, perhaps in place of one."""
    start = end = pick_gap(row, stream)
    end += start < row[LENGTH] and field(row[start], KIND) < LOOP and uniform(stream) < 0.35
    while not piece[LENGTH] or uniform(stream) < 0.3:
        choice = uniform(stream)
        if choice < 0.6:
            push(piece, _random_move(row, nursery.span, 0.35, stream))
        elif choice < 0.75:
            push(piece, _random_turn(stream))
        else:
            push(piece, PLACE + below(stream, nursery.materials))
    splice(row, start, end, piece)


@inner_kernel
def _repeat(row: np.ndarray, piece: np.ndarray, span: int, stream: np.ndarray) -> None:
    """Wrap a stretch in a loop, with a step or a turn from one pass to the next."""
    start, end = pick_stretch(row, stream)
    choice = uniform(stream)
    turns, taper = choice < 0.2, one_of(_TAPERS, stream) * (choice > 0.7)
    is_pair = 0.2 <= choice < 0.3
    count = constant(wide(2)) if is_pair else random_count(row, span, stream)
    if turns and uniform(stream) < 0.8:
        count = constant(4 if uniform(stream) < 0.7 else 2)
    is_branch = end > start + 1 and uniform(stream) < (0.35 if turns else 0.75)
    push(piece, opening(wide(REPEAT), count))
    if is_branch:
        push(piece, opening(wide(BRANCH), wide(ONCE)))
    push_into_loop(piece, row, start, end, taper)
    if is_branch:
        push(piece, closing(wide(BRANCH)))
    if not turns or is_branch or uniform(stream) < 0.3:
        long = 0.7 if turns or is_pair else 0.12
        push(piece, _random_move(row, span, long, stream))
    if uniform(stream) < 0.15:
        push(piece, _random_move(row, span, 0.1, stream))
    _push_inset(piece, taper, stream)
    if turns:
        push(piece, _random_turn(stream))
    push(piece, closing(wide(REPEAT)))
    splice(row, start, end, piece)


@inner_kernel
def _add_part(
    row: np.ndarray, donor: np.ndarray, piece: np.ndarray, nursery: Nursery, stream: np.ndarray
) -> None:
    """Go somewhere and build a block, a line of them, or a stretch of `donor`.

    One of the old and the new part is a branch, so that neither displaces the other.
    """
    choice, span = uniform(stream), nursery.span
    start = end = 0 if choice < 0.2 else pick_gap(row, stream)
    is_last = choice > 0.65
    if is_last:
        start, end = (0, wide(row[LENGTH])) if choice > 0.8 else pick_stretch(row, stream)
    push(piece, opening(wide(BRANCH), wide(ONCE)))
    push_range(piece, row, start, end)
    if is_last:
        push(piece, closing(wide(BRANCH)))
    for way in (AHEAD, RIGHT, UP):
        if uniform(stream) < 0.3:
            push(piece, way | (random_count(row, span, stream) if uniform(stream) < 0.7 else ONCE))
    if uniform(stream) < 0.15:
        push(piece, _random_move(row, span, 0.3, stream))
    if uniform(stream) < 0.15:
        push(piece, _random_turn(stream))
    choice, place = uniform(stream), PLACE + below(stream, nursery.materials)
    if choice < 0.1:
        push(piece, place)
    elif choice < 0.4 or not donor[LENGTH]:
        push(piece, opening(wide(REPEAT), random_count(row, span, stream)))
        push(piece, place)
        push(piece, _random_move(row, span, 0.1, stream))
        push(piece, closing(wide(REPEAT)))
    else:
        first, last = pick_stretch(donor, stream)
        change = one_of(_TAPERS, stream) * (uniform(stream) < 0.25)
        repaints = uniform(stream) < 0.5
        _push_inset(piece, change, stream)
        for at in range(first, last):
            is_place = PLACE <= field(donor[at], KIND) < TURN
            push(piece, place if is_place and repaints else resized(donor[at], change))
    if not is_last:
        push(piece, closing(wide(BRANCH)))
    splice(row, start, end, piece)


@inner_kernel
def _duplicate(row: np.ndarray, piece: np.ndarray, span: int, stream: np.ndarray) -> None:
    """Follow a stretch with a copy, which may come after a turn or a move, with another count."""
    start, end = pick_stretch(row, stream)
    if uniform(stream) < 0.5:
        push(piece, _random_turn(stream))
    if uniform(stream) < 0.3:
        push(piece, _random_move(row, span, 0.3, stream))
    push_range(piece, row, start, end)
    if uniform(stream) < 0.7:
        recount(piece, span, stream)
    splice(row, end, end, piece)


@inner_kernel
def _bracket(row: np.ndarray, piece: np.ndarray, stream: np.ndarray) -> None:
    """Make a stretch a branch, or have it run only on some passes."""
    start, end = pick_stretch(row, stream)
    form = BRANCH if uniform(stream) < 0.5 else CONDITION
    push(piece, opening(form, ONCE if form == BRANCH else random_test(stream)))
    push_range(piece, row, start, end)
    push(piece, closing(form))
    splice(row, start, end, piece)


@inner_kernel
def _repaint(row: np.ndarray, piece: np.ndarray, materials: int, stream: np.ndarray) -> None:
    """Give a stretch another material, or one of its places on some passes."""
    start, end = pick_stretch(row, stream)
    place, is_partial = PLACE + below(stream, materials), uniform(stream) < 0.6
    for at in range(start, end):
        if PLACE <= field(row[at], KIND) < TURN:
            if is_partial:
                # The place that follows then finds its cell taken.
                push(piece, opening(wide(CONDITION), random_test(stream)))
                push(piece, place)
                push(piece, closing(wide(CONDITION)))
                splice(row, at, at, piece)
                return
            row[at] = with_field(row[at], KIND, place)


@kernel
def breed(first: int, end: int, nursery: Nursery, rows: np.ndarray, origins: np.ndarray) -> None:
    """Write the children `rows[first:end]`, and the parent's niche and first operator of each."""
    piece = np.zeros(rows.shape[1], np.int64)
    for slot in range(first, end):
        stream, row = new_stream(nursery.seed, nursery.generation, slot), rows[slot]
        row[LENGTH] = parent = 0
        changes = _RANDOM_PROGRAM_STEPS
        if len(nursery.niches):
            parent, changes = nursery.niches[spin(nursery.parent_wheel, stream)], 1
            push_range(row, nursery.elites[parent], wide(0), nursery.elites[parent, LENGTH])
        while uniform(stream) < _ANOTHER_OPERATOR:
            changes += 1
        for change in range(changes):
            operator, donor = spin(nursery.operator_wheel, stream), row
            if len(nursery.niches) and (operator == _CROSSOVER or uniform(stream) < 0.5):
                donor = nursery.elites[nursery.niches[spin(nursery.parent_wheel, stream)]]
            if operator == _MUTATION:
                _mutate(row, piece, nursery, stream)
            elif operator == _RECOUNT:
                recount(row, nursery.span, stream)
            elif operator == _RESIZE:
                resize(row, stream)
            elif operator == _REPETITION:
                _repeat(row, piece, nursery.span, stream)
            elif operator == _ADDITION:
                _add_part(row, donor, piece, nursery, stream)
            elif operator == _BRACKETING:
                _bracket(row, piece, stream)
            elif operator == _CROSSOVER:
                cross(row, donor, piece, stream)
            elif operator == _SHRINK:
                shrink(row, piece, stream)
            elif operator == _PERMUTATION:
                permute(row, piece, stream)
            elif operator == _DUPLICATION:
                _duplicate(row, piece, nursery.span, stream)
            else:
                _repaint(row, piece, nursery.materials, stream)
            if not change:
                origins[PARENT, slot], origins[OPERATOR, slot] = parent, operator
