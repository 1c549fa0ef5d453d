"""Beam search for the next stretch of a growing route.

Each *state* is a way to go on from one pose, scored by the worth of what it removes. A cell gets a
bit in the states' masks only once one of them clears it, so a mask has the same size in any
target. The stretch is only a proposal, for plain cubes: `Growth` follows it as far as it can.
"""

from typing import NamedTuple

import numpy as np

from turtlegp.evolution.routes.genes import LONG_RUN
from turtlegp.kernels import inlined_kernel, inner_kernel, kernel, wide
from turtlegp.planning.poses import ACTIONS, ASTERN, LEFT, REACH_FACE, RIGHT, after_action
from turtlegp.planning.teardown import MARGIN

MASK_WORDS = 64
MAX_DEPTH = 2048
RANKS = 512
EMPTY, UNTOUCHED = 0, 1  # the bits of a mask that are always clear and always set
_RANKS_PER_MOVE = 32
_STATES_PER_POSE = 32  # at most, which keeps the beam from crowding into one place
_IDLE_STEPS = 12  # of the best state, after which a way to other pieces is better found by itself
_UNSETTLED_STEPS = 30  # at the end of a stretch, which the next search chooses again

STATE = np.dtype(
    [
        ("cleared", np.uint64),  # a hash of the cells
        ("cell", np.int64),
        ("score", np.float32),
        ("x", np.int32),
        ("y", np.int32),
        ("z", np.int32),
        ("row", np.int32),  # of its mask; for a candidate, its place in `claims`
        ("parent", np.int32),
        ("idle", np.int16),  # steps since it removed something
        ("heading", np.int8),
        ("action", np.int8),
        ("sides", np.int8),  # a bit for each side on which its last step removes a piece
    ],
    align=True,
)


class Beam(NamedTuple):
    size: tuple[int, int, int]
    grid: np.ndarray  # Teardown.grid, flat
    barred: np.ndarray  # Teardown.barred, flat
    strides: np.ndarray  # within it, by face
    # The worth of a removal.
    by_reach: np.ndarray  # [pieces, reaches]
    by_runs: np.ndarray
    by_faces: np.ndarray
    diagonal: np.float32
    two_above: np.float32
    # States.
    bits: np.ndarray  # uint16 like the grid: each cell's bit
    touched: np.ndarray  # each bit's cell
    masks: np.ndarray  # uint64 [width, MASK_WORDS]: which cells stand
    # Scratch.
    states: np.ndarray  # STATE [width]
    candidates: np.ndarray  # STATE [ACTIONS * width]
    claims: np.ndarray  # a hash table of candidates
    histogram: np.ndarray  # [RANKS]
    chosen: np.ndarray  # [width] candidates
    children: np.ndarray  # [width] counts
    spare_rows: np.ndarray  # [width]
    trail: np.ndarray  # [MAX_DEPTH, width]: parent << 3 | action


@inlined_kernel
def _cell_at(beam: Beam, x: int, y: int, z: int) -> int:
    return (x + MARGIN) * beam.strides[0] + (y + MARGIN) * beam.strides[4] + z + MARGIN


@inlined_kernel
def _stands(beam: Beam, row: int, cell: int) -> int:
    # Unsigned indices spare numba's test for negative ones.
    bit = np.uint64(beam.bits[np.uint64(cell)])
    word = beam.masks[np.uint64(row), bit >> np.uint64(6)]
    return wide(word >> (bit & np.uint64(63)) & np.uint64(1))


@inlined_kernel
def _run(beam: Beam, row: int, cell: int, stride: int) -> int:
    length = 0
    while length < LONG_RUN and _stands(beam, row, cell + stride * (length + 1)):
        length += 1
    return length


@inlined_kernel
def _worth(beam: Beam, row: int, cell: int, reach: int) -> float:
    """Of removing a cell's piece by a reach, among what stands in a mask."""
    up = beam.strides[4]
    above, below = _run(beam, row, cell, up), _run(beam, row, cell, -up)
    faces, diagonals = int(above > 0) << 4 | int(below > 0) << 5, 0
    for face in range(4):
        beside = cell + beam.strides[face]
        faces |= _stands(beam, row, beside) << face
        diagonals += _stands(beam, row, beside + beam.strides[(face + 1) & 3])
    return (
        beam.by_reach[np.uint64(beam.grid[np.uint64(cell)] - 1), np.uint64(reach)]
        + beam.by_runs[np.uint64(above), np.uint64(below)]
        + beam.by_faces[np.uint64(faces)]
        + beam.diagonal * diagonals
        + beam.two_above * (_stands(beam, row, cell + 2 * up) + _stands(beam, row, cell - 2 * up))
    )


@inlined_kernel
def _may_enter(beam: Beam, row: int, x: int, y: int, z: int, cell: int) -> bool:
    if not (0 <= x < beam.size[0] and 0 <= y < beam.size[1] and 0 <= z < beam.size[2]):
        return False
    return not (_stands(beam, row, cell) or beam.barred[np.uint64(cell)])


@inlined_kernel
def _hash(value: int) -> np.uint64:
    bits = np.uint64(value) * np.uint64(0x9E3779B97F4A7C15)
    return (bits ^ bits >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)


@inner_kernel
def _expand(beam: Beam, count: int, salt: int) -> int:
    """List each state's next steps. Of those with one pose and a like hash, the best is kept."""
    candidates, made = beam.candidates, 0
    for index in range(count):
        state = beam.states[index]
        row, facing = wide(state.row), wide(state.heading)
        for action in range(ACTIONS):
            if action >= LEFT and state.action + action == LEFT + RIGHT:
                continue
            x, y, z, heading = after_action(state.x, state.y, state.z, facing, action)
            cell = state.cell
            if action < LEFT:
                face = heading ^ 2 if action == ASTERN else REACH_FACE[4 * action + heading]
                cell += beam.strides[face]
                if not _may_enter(beam, row, x, y, z, cell):
                    continue
            score, cleared, sides = state.score, state.cleared, 0
            for side in range(3):
                reach = 4 * side + heading
                target = cell + beam.strides[REACH_FACE[reach]]
                if _stands(beam, row, target):
                    score += _worth(beam, row, target, reach)
                    cleared += _hash(target + salt)
                    sides |= 1 << side
            kind = wide(cleared >> np.uint64(32)) % _STATES_PER_POSE
            key = _hash((4 * cell + heading) * _STATES_PER_POSE + kind)
            claim = wide(key >> np.uint64(32)) & (len(beam.claims) - 1)
            place = wide(beam.claims[claim])
            if place >= made or candidates[place].row != claim:
                place = beam.claims[claim] = made
                made += 1
            elif candidates[place].score >= score:
                continue
            new = candidates[place]
            new.cleared, new.cell, new.score, new.row = cleared, cell, score, claim
            new.x, new.y, new.z, new.heading = x, y, z, heading
            new.parent, new.action, new.sides = index, action, sides
            new.idle = 0 if sides else state.idle + 1
    return made


@inlined_kernel
def _rank(score: float, top: float) -> int:
    return min(int((top - score) * _RANKS_PER_MOVE), RANKS - 1)


@inner_kernel
def _choose(beam: Beam, made: int) -> int:
    """Fill `chosen` with the best candidates, the very best first. A histogram spares a sort."""
    candidates, histogram = beam.candidates, beam.histogram
    best = 0
    for index in range(made):
        if candidates[index].score > candidates[best].score:
            best = index
    top = candidates[best].score
    for rank in range(RANKS):
        histogram[rank] = 0
    for index in range(made):
        histogram[_rank(candidates[index].score, top)] += index != best
    cutoff, room = 0, len(beam.states) - 1
    while cutoff < RANKS - 1 and histogram[cutoff] < room:
        room -= histogram[cutoff]
        cutoff += 1
    beam.chosen[0], kept = best, 1
    for index in range(made):
        rank = _rank(candidates[index].score, top)
        if index != best and (rank < cutoff or (rank == cutoff and room > 0)):
            room -= rank == cutoff
            beam.chosen[kept] = index
            kept += 1
    return kept


@inner_kernel
def _hand_down_masks(beam: Beam, count: int, kept: int, used: int) -> None:
    """A state's last child takes over its mask, and the others get copies."""
    children, spares = beam.children, len(beam.states) - count
    for index in range(count):
        children[index] = 0
    for index in range(kept):
        children[beam.candidates[beam.chosen[index]].parent] += 1
    for index in range(count):
        if children[index] == 0:
            beam.spare_rows[spares] = beam.states[index].row
            spares += 1
    for index in range(kept):
        child = beam.candidates[beam.chosen[index]]
        row = source = np.uint64(beam.states[child.parent].row)
        children[child.parent] -= 1
        if children[child.parent]:
            spares -= 1
            row = np.uint64(beam.spare_rows[spares])
            for word in range((used + 63) >> 6):
                beam.masks[row, np.uint64(word)] = beam.masks[source, np.uint64(word)]
        child.row = row


@inlined_kernel
def _clear(beam: Beam, row: int, cell: int, used: int) -> int:
    """Clear a cell in a mask. Returns the bits in use."""
    if beam.bits[cell] == UNTOUCHED:
        beam.bits[cell], beam.touched[used] = used, cell
        used += 1
    bit = np.uint64(beam.bits[cell])
    beam.masks[row, bit >> np.uint64(6)] &= ~(np.uint64(1) << (bit & np.uint64(63)))
    return used


@inner_kernel
def _advance(beam: Beam, kept: int, depth: int, used: int) -> int:
    """Make the chosen candidates the states. Returns how many bits are in use."""
    for index in range(kept):
        beam.states[index] = beam.candidates[beam.chosen[index]]
        state = beam.states[index]
        beam.trail[depth, index] = state.parent << 3 | state.action
        for side in range(3):
            if state.sides >> side & 1 and used < 64 * MASK_WORDS - 1:
                cell = state.cell + beam.strides[REACH_FACE[4 * side + state.heading]]
                used = _clear(beam, wide(state.row), cell, used)
    return used


@kernel
def best_stretch(beam: Beam, start: np.ndarray, salt: int) -> tuple[np.ndarray, bool]:
    """Poses to go on by, and whether nothing more is near their end."""
    width = len(beam.states)
    for row in range(width):
        beam.spare_rows[row] = width - 1 - row
        for word in range(MASK_WORDS):
            beam.masks[row, word] = ~np.uint64(word == EMPTY)
    x, y, z, heading = start[0], start[1], start[2], start[3]
    best = beam.states[0]
    best.x, best.y, best.z, best.heading, best.cell = x, y, z, heading, _cell_at(beam, x, y, z)
    best.row = best.score = best.idle = best.action = best.cleared = 0
    count, used, depth = wide(1), wide(UNTOUCHED + 1), wide(0)
    while depth < MAX_DEPTH and used < 64 * (MASK_WORDS - 2) and best.idle < _IDLE_STEPS:
        kept = _choose(beam, _expand(beam, count, salt))
        _hand_down_masks(beam, count, kept, used)
        used = _advance(beam, kept, depth, used)
        count, depth = kept, depth + 1
    for bit in range(UNTOUCHED + 1, used):
        beam.bits[beam.touched[bit]] = UNTOUCHED

    way = np.empty((depth, 4), np.int64)
    index = 0
    for step in range(depth - 1, -1, -1):
        way[step, 0], index = beam.trail[step, index] & 7, beam.trail[step, index] >> 3
    for step in range(depth):
        x, y, z, heading = after_action(x, y, z, heading, way[step, 0])
        way[step, 0], way[step, 1], way[step, 2], way[step, 3] = x, y, z, heading
    stalled = best.idle >= _IDLE_STEPS
    return way[: depth - (best.idle if stalled else min(_UNSETTLED_STEPS, depth // 2))], stalled
