"""The ways to change a program. Each edits `row` in place, with the empty `piece` as scratch.

Shrink, duplication, permutation and encapsulation are from Jacob's Genetic L-System Programming.
"""

import numpy as np

from turtlegp.evolution.trees.programs.genome import (
    CAPSULE,
    DIG,
    END,
    LEFT,
    LENGTH,
    LOOP,
    PLACE,
    RIGHT,
    count_of,
    gene,
    item_end,
    kind_of,
    push,
    push_range,
    splice,
)
from turtlegp.evolution.trees.programs.picking import pick_count, pick_gap, pick_stretch
from turtlegp.evolution.trees.programs.travel import joined, push_way, random_shift, way_of
from turtlegp.kernels import inner_kernel
from turtlegp.randomness import below, uniform


@inner_kernel
def _push_random_action(piece: np.ndarray, span: int, stream: np.ndarray) -> None:
    kind = below(stream, LOOP if uniform(stream) < 0.3 else DIG)
    is_long = kind < LEFT and uniform(stream) < 0.3
    push(piece, gene(kind, pick_count(span, stream) if is_long else 1))


@inner_kernel
def mutate(row: np.ndarray, piece: np.ndarray, span: int, stream: np.ndarray) -> None:
    """Insert a few actions, replace one, or wrap a stretch and some new actions in a loop."""
    choice = uniform(stream)
    start = end = pick_gap(row, stream)
    if choice < 0.25:
        start, end = pick_stretch(row, stream)
        push(piece, gene(LOOP, 1 + pick_count(span, stream)))
        push_range(piece, row, start, end)
    elif choice < 0.55 and start < row[LENGTH] and kind_of(row[start]) < LOOP:
        end += 1
    _push_random_action(piece, span, stream)
    while uniform(stream) < 0.3:
        _push_random_action(piece, span, stream)
    if choice < 0.25:
        push(piece, gene(END, 0))
    splice(row, start, end, piece)


@inner_kernel
def _is_counted(packed: int) -> bool:
    return kind_of(packed) < LEFT or kind_of(packed) == LOOP


@inner_kernel
def _add_to_count(packed: int, change: int) -> int:
    return gene(kind_of(packed), max(1, count_of(packed) + change))


@inner_kernel
def recount(row: np.ndarray, span: int, stream: np.ndarray) -> None:
    """Change a count, and half the time also the like ones after it, such as a way back."""
    for _ in range(row[LENGTH]):
        at = below(stream, row[LENGTH])
        if _is_counted(row[at]):
            old, together = count_of(row[at]), uniform(stream) < 0.5
            change = pick_count(span, stream) if uniform(stream) < 0.4 else 1
            change = change if uniform(stream) < 0.55 else -min(change, old - 1)
            for other in range(at, row[LENGTH] if together else at + 1):
                is_like = _is_counted(row[other]) and abs(count_of(row[other]) - old) <= 1
                if other == at or (is_like and uniform(stream) < 0.7):
                    row[other] = _add_to_count(row[other], change)
            return


@inner_kernel
def reroute(
    row: np.ndarray, piece: np.ndarray, stack: np.ndarray, span: int, stream: np.ndarray
) -> None:
    """Write a run of moves and turns anew, mostly so that it ends somewhere else."""
    start = end = pick_gap(row, stream) * (uniform(stream) < 0.75)
    while start and kind_of(row[start - 1]) < PLACE:
        start -= 1
    while end < row[LENGTH] and kind_of(row[end]) < PLACE:
        end += 1
    way = way_of(row, start, end, stack)
    for chance in (0.8, 0.25):
        if uniform(stream) < chance:
            distance = pick_count(span, stream) if uniform(stream) < 0.3 else 1
            way = joined(way, random_shift(distance, stream))
    if uniform(stream) < 0.15:
        way = way[0], way[1], way[2], below(stream, 4)
    push_way(piece, way, stream)
    splice(row, start, end, piece)


@inner_kernel
def cross(row: np.ndarray, donor: np.ndarray, piece: np.ndarray, stream: np.ndarray) -> None:
    start, end = pick_stretch(donor, stream)
    push_range(piece, donor, start, end)
    start, end = pick_stretch(row, stream)
    splice(row, start if uniform(stream) < 0.6 else end, end, piece)


@inner_kernel
def shrink(row: np.ndarray, piece: np.ndarray, stream: np.ndarray) -> None:
    """Delete a stretch, or only the brackets of its first block."""
    start, end = pick_stretch(row, stream)
    if start < end and uniform(stream) < 0.6:
        end = item_end(row, start)
        push_range(piece, row, start + 1, end - 1)
    splice(row, start, end, piece)


@inner_kernel
def duplicate(row: np.ndarray, piece: np.ndarray, span: int, stream: np.ndarray) -> None:
    """Follow a stretch with a copy, which may be mirrored, resized or moved."""
    start, end = pick_stretch(row, stream)
    while uniform(stream) < 0.5:
        _push_random_action(piece, span, stream)
    mirrors = uniform(stream) < 0.3
    change = below(stream, 5) - 2 if uniform(stream) < 0.4 else 0
    for at in range(start, end):
        kind, count = kind_of(row[at]), count_of(row[at])
        copy = gene(LEFT + RIGHT - kind if mirrors and kind in (LEFT, RIGHT) else kind, count)
        push(piece, _add_to_count(copy, change) if count > 1 and _is_counted(copy) else copy)
    splice(row, end, end, piece)


@inner_kernel
def permute(row: np.ndarray, piece: np.ndarray, stream: np.ndarray) -> None:
    """Shift the items of a stretch one place to the left or right, or reverse them."""
    start, end = pick_stretch(row, stream)
    choice = below(stream, 3)
    rest = end  # the items from `start` to here are not yet in `piece`
    while rest > start:
        last = start
        while item_end(row, last) < rest:
            last = item_end(row, last)
        if choice == 0:
            last = item_end(row, start)
        push_range(piece, row, last, rest)
        rest = last
        if choice < 2:
            break
    push_range(piece, row, start, rest)
    splice(row, start, end, piece)


@inner_kernel
def encapsulate(row: np.ndarray, piece: np.ndarray, stream: np.ndarray) -> None:
    """Make one symbol of a stretch, and use the symbol a second time."""
    start, end = pick_stretch(row, stream)
    push(piece, gene(CAPSULE, 1))
    push_range(piece, row, start, end)
    push(piece, gene(END, 0))
    size = piece[LENGTH]
    splice(row, start, end, piece)
    piece[LENGTH] = size
    gap = pick_gap(row, stream)
    splice(row, gap, gap, piece)
