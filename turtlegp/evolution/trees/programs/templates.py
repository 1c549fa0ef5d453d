"""Jacob's templates: stretches with blanks, which are filled in anew at each use.

A count of 0 is a blank too. None of this looks at the target.
"""

import numpy as np

from turtlegp.evolution.trees.programs.genome import (
    END,
    LEFT,
    LENGTH,
    LOOP,
    PLACE,
    count_of,
    gene,
    item_end,
    kind_of,
    push,
    push_range,
    splice,
)
from turtlegp.evolution.trees.programs.picking import pick_count, pick_gap, pick_stretch
from turtlegp.evolution.trees.programs.travel import (
    joined,
    push_way,
    random_shift,
    reversed_way,
    way_of,
)
from turtlegp.kernels import inner_kernel, kernel, wide
from turtlegp.randomness import below, uniform

POOL_SIZE = 32
TEMPLATE_GENES = 16
# HOLE is the stretch that the template wraps. RETURN leads back to a cell beside its start.
_HOLE, _STEP, _TURN, _ANY_PLACE, _TRAVEL, _RETURN = range(END + 1, END + 7)
_WORDS = {
    **{"[": LOOP, "]": END, "hole": _HOLE, "step": _STEP, "turn": _TURN},
    **{"place": _ANY_PLACE, "travel": _TRAVEL, "return": _RETURN},
}
STARTING_TEMPLATES = (
    "travel",
    "travel place",
    "[ place step ]",
    "[ step place ]",
    "[ place step step ]",
    "travel [ step place ]",
    "[ hole step ]",
    "[ step hole ]",
    "[ hole turn ]",
    "[ hole travel ]",
    "[ hole return ]",
)


def template_pool(texts: tuple[str, ...]) -> np.ndarray:
    pool = np.zeros((POOL_SIZE, TEMPLATE_GENES + 1), np.int16)
    for row, text in zip(pool, texts, strict=False):
        genes = [_WORDS[word] for word in text.split()]
        row[: len(genes)], row[LENGTH] = genes, len(genes)
    return pool


@inner_kernel
def apply_template(
    row: np.ndarray,
    template: np.ndarray,
    piece: np.ndarray,
    stack: np.ndarray,
    span: int,
    stream: np.ndarray,
) -> None:
    start = end = pick_gap(row, stream) if uniform(stream) < 0.7 else wide(row[LENGTH])
    for at in range(template[LENGTH]):
        kind, count = kind_of(template[at]), count_of(template[at])
        if kind == _HOLE:
            start, end = pick_stretch(row, stream)
            push_range(piece, row, start, end)
        elif kind == _STEP:
            push(piece, gene(below(stream, LEFT), 1))
        elif kind == _TURN:
            push(piece, gene(LEFT + below(stream, 2), 1))
        elif kind == _ANY_PLACE:
            push(piece, gene(PLACE + below(stream, 3), 1))
        elif kind in (_TRAVEL, _RETURN):
            way = random_shift(pick_count(span, stream) if kind == _TRAVEL else 1, stream)
            if uniform(stream) < 0.3:
                way = joined(
                    way, random_shift(pick_count(span, stream) if kind == _TRAVEL else 1, stream)
                )
            if kind == _RETURN:
                way = joined(reversed_way(way_of(row, start, end, stack)), way)
            elif uniform(stream) < 0.5:
                way = way[0], way[1], way[2], below(stream, 4)
            push_way(piece, way, stream)
        else:
            push(piece, gene(kind, count or pick_count(span, stream) + (kind == LOOP)))
    splice(row, start, end, piece)


@kernel
def extract_template(row: np.ndarray, template: np.ndarray, stream: np.ndarray) -> bool:
    """Generalise a stretch of `row`: one inner block becomes the hole, and some counts blanks."""
    start, end = pick_stretch(row, stream)
    template[LENGTH] = 0
    at, has_hole = start, False
    while at < end:
        kind, count = kind_of(row[at]), count_of(row[at])
        if kind == LOOP and at > start and not has_hole and uniform(stream) < 0.7:
            push(template, gene(_HOLE, 0))
            at, has_hole = item_end(row, at), True
        else:
            is_blank = count > 1 and (kind == LOOP or kind < LEFT) and uniform(stream) < 0.5
            push(template, gene(kind, 0 if is_blank else count))
            at += 1
    return 1 < template[LENGTH] < TEMPLATE_GENES
