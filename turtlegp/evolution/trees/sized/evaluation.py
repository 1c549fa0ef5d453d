"""Run a program at the size of each example, and drop the code that the runs show to be dead."""

from typing import NamedTuple

import numpy as np

from turtlegp.evolution.trees.arena import as_index
from turtlegp.evolution.trees.programs.genome import END, LENGTH, LOOP, MAX_NESTING, PLACE, push
from turtlegp.evolution.trees.sized.genome import (
    BRANCH,
    CONDITION,
    CONSTANT,
    COUNTER,
    COUNTERS,
    DIVISOR,
    FORM,
    KIND,
    ONCE,
    REPEAT,
    SIZE,
    TURN,
    UP,
    added,
    field,
    is_counted,
    loop_change,
    reads_counter,
    with_count,
    with_field,
)
from turtlegp.kernels import inner_kernel, kernel, wide
from turtlegp.language.sized.procedure import LARGEST_VALUE

# The columns of an outcome, summed over the sizes. A block in a wanted cell scores 1 in CORRECT,
# and 1 more if it is of the wanted material. FAULTS is 1 if the program cannot be written as a
# tree: a count is out of range, or a block lies before the corner. ACTIONS leaves out climbing over
# the build. IDLE places found their cell taken. TWISTS is 1 if the way that the turtle faces
# depends on the size. DIGEST stands for what it builds at the unseen sizes.
CORRECT, WRONG, FAULTS, ACTIONS, PLACED, IDLE, TWISTS, COST, DIGEST = range(9)
OUTCOME_SIZE = 9
_OPENED, _PASSES, _X, _Y, _Z, _HEADING = range(6)
_STRIDE, _CEILING = 131, 256
_SPARE_WRONG = 24  # a run ends once it has so many more wrong blocks than it has scored


class Examples(NamedTuple):
    """The last sizes are unseen ones: larger than any example, and with nothing to compare."""

    sizes: np.ndarray
    budgets: np.ndarray  # the genes that a run at each size may execute
    cells: np.ndarray  # uint8[example, x, y, z]: 0 for air, or a material counted from 1
    perfect: int  # the CORRECT of an exact program


def new_world() -> np.ndarray:
    """The height of each column, over a base that rises with each run and is the last element."""
    return np.zeros(128 * _STRIDE + 1, np.int64)


@inner_kernel
def _run(
    row: np.ndarray,
    examples: Examples,
    number: int,
    world: np.ndarray,
    blocks: np.ndarray,
    counters: np.ndarray,
    used: np.ndarray,
    outcome: np.ndarray,
) -> bool:
    """Adds one size's run to `outcome`, and marks the genes that it `used`. False if it fails."""
    size, steps, cells = examples.sizes[number], examples.budgets[number], examples.cells
    is_seen, length = number < len(cells), row[LENGTH]
    world[-1] += _CEILING + 1
    base = world[-1]
    x = y = z = heading = last_x = last_y = last_z = axis = 0
    at = depth = loops = correct = wrong = actions = 0
    while at < length:
        gene = row[as_index(at)]
        kind, form = field(gene, KIND), field(gene, FORM)
        count = field(gene, CONSTANT) + field(gene, SIZE) * size
        if reads_counter(gene):
            for level in range(COUNTERS):
                count += field(gene, COUNTER + level) * counters[as_index(loops + 2 - level)]
        if kind < PLACE or (kind == LOOP and form == REPEAT):
            divisor = field(gene, DIVISOR)
            count += divisor - 1
            if not 0 <= count <= LARGEST_VALUE:
                outcome[FAULTS], count = 1, min(max(count, 0), LARGEST_VALUE)
            if divisor > 1:
                count //= divisor
        if kind < PLACE:
            used[as_index(at)] |= count > 0
            if kind >= UP:
                y += count if kind == UP else -count
            elif (kind + heading) & 1:
                z += -count if (kind + heading) & 2 else count
            else:
                x += -count if (kind + heading) & 2 else count
        elif kind < TURN:
            column = as_index((x & 127) * _STRIDE + (z & 127))
            if not 0 <= y < _CEILING or wrong > correct + _SPARE_WRONG:
                return False
            if world[column] > base + y:
                outcome[IDLE] += 1
            else:
                world[column], used[as_index(at)] = base + y + 1, True
                material, wanted = kind - PLACE + 1, 0
                if x < 0 or z < 0:
                    outcome[FAULTS] = 1
                elif not is_seen:
                    cell = ((x * 256 + y) * 256 + z) * 4 + material
                    outcome[DIGEST] += cell * cell % 1_000_003
                elif x < cells.shape[1] and y < cells.shape[2] and z < cells.shape[3]:
                    wanted = cells[as_index(number), as_index(x), as_index(y), as_index(z)]
                outcome[PLACED] += 1
                correct += (wanted != 0) + (wanted == material)
                wrong += is_seen and wanted == 0
                turns = (x != last_x) if axis else (z != last_z)
                actions += 1 + turns + abs(x - last_x) + abs(y - last_y) + abs(z - last_z)
                last_x, last_y, last_z, axis = x, y, z, axis ^ turns
        elif kind == TURN:
            heading += count
        elif kind == LOOP:
            if form == CONDITION:
                divisor = field(gene, DIVISOR)
                count = (count % divisor if divisor > 1 else count) == 0
            if count:
                used[as_index(at)] = True
                block = blocks[as_index(depth)]
                block[_OPENED], block[_PASSES], block[_HEADING] = at, count, heading
                block[_X], block[_Y], block[_Z] = x, y, z
                depth += 1
                if form == REPEAT:
                    loops += 1
                    counters[as_index(loops + 2)] = 0
            else:
                inside = 1
                while inside:
                    at += 1
                    inside += (field(row[at], KIND) == LOOP) - (field(row[at], KIND) == END)
        else:
            block = blocks[as_index(depth - 1)]
            depth -= 1
            if form == BRANCH:
                x, y, z, heading = block[_X], block[_Y], block[_Z], block[_HEADING]
            elif form == REPEAT:
                counters[as_index(loops + 2)] += 1
                if counters[as_index(loops + 2)] < block[_PASSES]:
                    steps -= at - block[_OPENED]
                    if steps < 0:
                        return False
                    at, depth = block[_OPENED], depth + 1
                else:
                    loops -= 1
                    if (heading - block[_HEADING]) & 3 and field(row[block[_OPENED]], SIZE):
                        outcome[TWISTS] = 1
        at += 1
    outcome[CORRECT] += correct
    outcome[WRONG] += wrong
    outcome[ACTIONS] += actions
    return True


@inner_kernel
def _mend(row: np.ndarray) -> bool:
    """Drop terms for loops that are not there. False if `row` is too deep, or tests only the size.

    Such a test could tell the examples apart, and so fit them without any rule.
    """
    depth = loops = 0
    for at in range(row[LENGTH]):
        for level in range(loops, COUNTERS):
            row[at] = with_field(row[at], COUNTER + level, 0)
        gene = row[at]
        kind = field(gene, KIND)
        depth += (kind == LOOP) - (kind == END)
        loops += loop_change(gene)
        is_test = kind == LOOP and field(gene, FORM) == CONDITION
        if depth > MAX_NESTING or (is_test and not reads_counter(gene)):
            return False
    return True


@inner_kernel
def _tidy(row: np.ndarray, used: np.ndarray, blocks: np.ndarray) -> None:
    """Rewrite `row` without what did nothing, or only moved after the last place of a branch."""
    length, depth, needed = row[LENGTH], 0, 0  # all up to `needed` leads to a place
    row[LENGTH] = 0
    for at in range(length):
        gene = row[at]
        kind = field(gene, KIND)
        last = row[row[LENGTH] - 1] if row[LENGTH] else END
        if kind == LOOP:
            blocks[depth, _OPENED], blocks[depth, _PASSES] = row[LENGTH], used[at]
            depth += 1
            push(row, gene)
        elif kind == END:
            depth -= 1
            start = blocks[depth, _OPENED]
            if field(gene, FORM) == BRANCH:
                row[LENGTH] = max(needed, start + 1)
            if row[LENGTH] == start + 1 or not blocks[depth, _PASSES]:
                row[LENGTH] = start
            else:
                push(row, gene)
                needed = row[LENGTH] if needed > start else needed
        elif kind == TURN:
            quarters = field(gene, CONSTANT)
            if field(last, KIND) == TURN:
                quarters += field(last, CONSTANT)
                row[LENGTH] -= 1
            if quarters & 3:
                push(row, with_field(gene, CONSTANT, quarters & 3))
        elif used[at]:
            is_whole = field(gene, DIVISOR) == field(last, DIVISOR) == 1
            if kind < PLACE and kind == field(last, KIND) and is_whole:
                row[LENGTH] -= 1
                for which in range(SIZE, DIVISOR):
                    gene = added(gene, which, field(last, which))
            push(row, gene)
            needed = row[LENGTH] if kind >= PLACE else needed
    row[LENGTH] = needed


@inner_kernel
def _cost(row: np.ndarray, outcome: np.ndarray) -> int:
    """Size, at 10 a node, and game time, at 30 for each action that a block takes.

    What hints at a coincidence costs extra: a constant in place of the size, a division, idle
    places, and a heading that depends on the size.
    """
    idle, placed = outcome[IDLE], max(1, outcome[PLACED])
    cost = 30 * outcome[ACTIONS] // placed
    cost += 40 * outcome[TWISTS] + 8 * (idle > 0) + 80 * idle // (idle + placed)
    for at in range(row[LENGTH]):
        gene = row[at]
        cost += 10 * (field(gene, KIND) != END) + 10 * (field(gene, FORM) == CONDITION)
        if is_counted(gene) and with_count(wide(0), gene) != ONCE:
            for which in range(SIZE, CONSTANT):
                cost += 4 * (field(gene, which) != 0) + 4 * abs(field(gene, which))
            cost += 16 * (field(gene, DIVISOR) - 1) + 2 * abs(field(gene, CONSTANT))
            cost += 4 * (field(gene, CONSTANT) != 0) + 2 * (field(gene, SIZE) == 0)
    return cost


@kernel
def judge(
    first: int,
    end: int,
    examples: Examples,
    world: np.ndarray,
    rows: np.ndarray,
    outcomes: np.ndarray,
) -> None:
    """Tidy each of `rows[first:end]` and write its outcome, which has no CORRECT if it fails.

    One that builds every example is run again, and at the unseen sizes too.
    """
    used = np.empty(rows.shape[1], np.bool_)
    blocks = np.empty((MAX_NESTING, _HEADING + 1), np.int64)
    counters = np.zeros(COUNTERS + MAX_NESTING, np.int64)
    for slot in range(first, end):
        row, outcome = rows[slot], outcomes[slot]
        ends = _mend(row)
        for sizes in (len(examples.cells), len(examples.sizes)):
            for column in range(OUTCOME_SIZE):
                outcome[column] = 0
            for at in range(row[LENGTH]):
                used[at] = False
            for number in range(sizes):
                ends = ends and _run(row, examples, number, world, blocks, counters, used, outcome)
            if not ends:
                outcome[CORRECT] = outcome[WRONG] = 0
                break
            _tidy(row, used, blocks)
            outcome[COST] = _cost(row, outcome)
            if outcome[CORRECT] < examples.perfect or outcome[WRONG]:
                break
