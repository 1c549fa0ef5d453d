"""Run a loop program, and drop the code that the run shows to be dead."""

from typing import NamedTuple

import numpy as np

from turtlegp.evolution.trees.arena import BUILT, FREE, Arena, as_index
from turtlegp.evolution.trees.programs.genome import (
    CAPSULE,
    DIG,
    END,
    LEFT,
    LENGTH,
    LOOP,
    MAX_COUNT,
    MAX_NESTING,
    PLACE,
    RIGHT,
    count_of,
    gene,
    kind_of,
    node_count,
    push,
)
from turtlegp.kernels import inner_kernel, kernel, wide

# The columns of an outcome. DISTANCE is the sum of the wrong blocks' distances from the target.
# A program that fails or builds nothing has neither CORRECT nor WRONG blocks.
CORRECT, WRONG, DISTANCE, ACTIONS, NODES = range(5)
OUTCOME_SIZE = 5
_START, _PASSES, _ACTIONS_BEFORE = range(3)


class Limits(NamedTuple):
    steps: int  # calls and passes of loops
    idle_steps: int  # the same, since the last place or dig
    surplus: int  # how many more wrong blocks than correct ones may stand at any time


@inner_kernel
def _run(
    row: np.ndarray,
    limits: Limits,
    arena: Arena,
    world: np.ndarray,
    used: np.ndarray,
    loops: np.ndarray,
    placed: np.ndarray,
    outcome: np.ndarray,
) -> bool:
    """Sets `used` to how much of each gene's count ever did anything. False if the run fails."""
    reach, distances, cell, heading = arena.reach, arena.distances, arena.start, 0
    length, at, depth = row[LENGTH], 0, -1
    steps = actions = placements = correct = wrong = distance = 0
    deadline = limits.idle_steps
    for index in range(length):
        used[index] = 0
    while at < length and steps <= deadline:
        here = as_index(at)
        kind, count = kind_of(row[here]), count_of(row[here])
        steps += count if kind < LOOP else 1
        if kind < LEFT:
            step, moved = reach[kind, heading & 3], 0
            while moved < count and world[as_index(cell + step)] == FREE:
                cell += step
                moved += 1
            actions += moved
            used[here] = max(used[here], moved)
        elif kind < PLACE:
            heading = (heading + (count if kind == RIGHT else -count)) & 3
            actions += count
            used[here] = count
        elif kind < LOOP:
            other = as_index(cell + reach[kind, heading & 3])
            if world[other] == (FREE if kind < DIG else BUILT):
                change = 1 if kind < DIG else -1
                world[other] = BUILT if kind < DIG else FREE
                placed[as_index(placements)] = other
                placements += 1
                correct += change * (distances[other] == 0)
                wrong += change * (distances[other] != 0)
                distance += change * distances[other]
                actions += 1
                used[here] = 1
                deadline = min(limits.steps, steps + limits.idle_steps)
                if wrong - correct > limits.surplus:
                    deadline = -1
        elif kind == END:
            loop = loops[as_index(depth)]
            start = as_index(loop[_START])
            # A pass that did nothing changed nothing, so the rest would do nothing too.
            acted = actions > loop[_ACTIONS_BEFORE]
            loop[_PASSES] += acted
            loop[_ACTIONS_BEFORE] = actions
            if acted and loop[_PASSES] < count_of(row[start]):
                at = wide(start)
            else:
                used[start] = max(used[start], loop[_PASSES])
                depth -= 1
        elif depth + 1 < MAX_NESTING:
            depth += 1
            loops[depth, _START], loops[depth, _PASSES] = at, 0
            loops[depth, _ACTIONS_BEFORE] = actions
        else:
            deadline = -1
        at += 1
    for index in range(placements):
        world[as_index(placed[index])] = FREE
    ended = steps <= deadline
    outcome[CORRECT], outcome[WRONG] = correct * ended, wrong * ended
    outcome[DISTANCE], outcome[ACTIONS] = distance, actions
    return ended


@inner_kernel
def _push_action(row: np.ndarray, kind: int, count: int) -> None:
    """Joins turns, and moves in one direction."""
    last = row[row[LENGTH] - 1] if row[LENGTH] else END
    if kind in (LEFT, RIGHT):
        count = count if kind == RIGHT else -count
        if kind_of(last) in (LEFT, RIGHT):
            count += count_of(last) if kind_of(last) == RIGHT else -count_of(last)
            row[LENGTH] -= 1
        kind, count = (LEFT, 1) if count & 3 == 3 else (RIGHT, count & 3)
    elif kind < LEFT and kind == kind_of(last) and count + count_of(last) <= MAX_COUNT:
        count += count_of(last)
        row[LENGTH] -= 1
    if count:
        push(row, gene(kind, count))


@inner_kernel
def _tidy(row: np.ndarray, used: np.ndarray, opened: np.ndarray) -> None:
    """Rewrite `row` as the least that does what it did, short of moves after the last edit."""
    length, depth, needed = row[LENGTH], -1, 0
    row[LENGTH] = 0
    for at in range(length):
        kind = kind_of(row[at])
        if kind < LOOP:
            _push_action(row, kind, wide(used[at]))
        elif kind != END:
            depth += 1
            is_kept = kind == CAPSULE or used[at] > 1
            opened[depth, _START] = row[LENGTH] if is_kept else -1
            if is_kept:
                push(row, gene(kind, max(1, used[at])))
        else:
            start = opened[depth, _START]
            depth -= 1
            if start < 0:
                continue
            inside, last = row[LENGTH] - start - 1, row[row[LENGTH] - 1]
            times = count_of(row[start]) * count_of(last)
            if inside > 1 or (inside == 1 and times > MAX_COUNT):
                push(row, gene(END, 0))
            else:
                row[LENGTH] = start
                if inside:
                    _push_action(row, kind_of(last), times if kind_of(last) < PLACE else 1)
    depth = 0
    has_edit = False
    for at in range(row[LENGTH]):
        kind = kind_of(row[at])
        depth += (kind in (LOOP, CAPSULE)) - (kind == END)
        has_edit |= PLACE <= kind < LOOP
        if has_edit and not depth:
            needed, has_edit = at + 1, False
    row[LENGTH] = needed


@kernel
def judge(
    first: int,
    end: int,
    limits: Limits,
    arena: Arena,
    world: np.ndarray,
    rows: np.ndarray,
    outcomes: np.ndarray,
) -> None:
    """Tidy each of `rows[first:end]` and write its outcome. `world` is left as it was.

    The ACTIONS of a program that is not exact may include some that tidying has removed.
    """
    used = np.empty(rows.shape[1], np.int16)
    loops = np.empty((MAX_NESTING, 3), np.int64)
    placed = np.empty(limits.steps + limits.idle_steps + 1, np.int32)
    for slot in range(first, end):
        row, outcome = rows[slot], outcomes[slot]
        for _ in range(2):
            if not _run(row, limits, arena, world, used, loops, placed, outcome):
                break
            _tidy(row, used, loops)
            outcome[NODES] = node_count(row)
            if outcome[CORRECT] < arena.blocks or outcome[WRONG]:
                break
