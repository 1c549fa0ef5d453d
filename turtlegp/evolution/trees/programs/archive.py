"""The elites: the shortest program for each number of correct and of wrong blocks.

So a row that could become a floor is kept, although bigger programs score better. Exact programs
have niches of their own, one for each length.
"""

import math
from typing import NamedTuple

import numpy as np

from turtlegp.evolution.trees.programs.evaluation import (
    ACTIONS,
    CORRECT,
    DISTANCE,
    NODES,
    WRONG,
)
from turtlegp.evolution.trees.programs.genome import DIG, LENGTH, PLACE, kind_of
from turtlegp.kernels import inner_kernel, kernel, wide

_CORRECT_LEVELS = 256
_WRONG_LEVELS = 7  # none, 1, 2 to 3, 4 to 7 and so on
_SIDES = 3  # where the first block is placed decides which ways a program can grow
INEXACT_NICHES = (_CORRECT_LEVELS + 1) * _WRONG_LEVELS * _SIDES
_FRESH_TRIES = 200  # an elite's weight halves once it has had so many children
_EXACT_PRESSURE = 12
TIE = 1 << 24  # more than any count that breaks a tie
# What a child did for the archive.
NOTHING, ENTERED, LED = range(3)
REWARDS = np.array([0.0, 0.1, 1.0])  # by that effect, for the ranks of operators


class Archive(NamedTuple):
    rows: np.ndarray  # [niche, gene]. An empty niche has LENGTH 0
    costs: np.ndarray  # int64: within a niche, the lowest wins
    promise: np.ndarray  # float64: comparable between niches, the higher the better
    tries: np.ndarray  # int64: children since the niche last improved
    front: np.ndarray  # float64[length]: the most promise of an inexact elite at most so long


def new_archive(max_genes: int, gene_type: type = np.int16) -> Archive:
    niches = INEXACT_NICHES + max_genes + 1
    return Archive(
        np.zeros((niches, max_genes + 2), gene_type),
        np.zeros(niches, np.int64),
        np.zeros(niches),
        np.zeros(niches, np.int64),
        np.zeros(max_genes + 1),
    )


@inner_kernel
def _placing(
    row: np.ndarray, outcome: np.ndarray, blocks: int, prefers_size: bool
) -> tuple[int, int, float]:
    """A program's niche, cost and promise."""
    correct, wrong, length = outcome[CORRECT], outcome[WRONG], wide(row[LENGTH])
    if correct == blocks and not wrong:
        first, second = (NODES, ACTIONS) if prefers_size else (ACTIONS, NODES)
        return INEXACT_NICHES + length, outcome[first] * TIE + outcome[second], 1 / outcome[first]
    at = 0
    while not PLACE <= kind_of(row[at]) < DIG:
        at += 1
    # Levels are single blocks at first, and widen as far as the target's size demands.
    level = min(correct, int(_CORRECT_LEVELS * math.sqrt(correct / blocks)))
    wrong_level = 0
    while wrong >> wrong_level and wrong_level < _WRONG_LEVELS - 1:
        wrong_level += 1
    niche = (level * _WRONG_LEVELS + wrong_level) * _SIDES + kind_of(row[at]) - PLACE
    if not correct:
        nearness = wrong / (wrong + outcome[DISTANCE])
        return niche, int(TIE / nearness) + length, nearness / 2
    cost = length * TIE + blocks - correct + outcome[DISTANCE]
    return niche, cost, correct * (correct / (correct + wrong)) ** 2


@inner_kernel
def offer(archive: Archive, row: np.ndarray, niche: int, cost: int, promise: float) -> int:
    """Put `row` in its niche unless a cheaper one is there, and return its effect.

    A child that only equals an elite takes its place too, which lets a niche drift.
    """
    effect, is_exact = NOTHING, niche >= INEXACT_NICHES
    if not archive.rows[niche, LENGTH] or cost < archive.costs[niche]:
        effect, archive.tries[niche] = LED if is_exact else ENTERED, 0
    elif cost > archive.costs[niche]:
        return effect
    archive.costs[niche], archive.promise[niche] = cost, promise
    for at in range(len(row)):
        archive.rows[niche, at] = row[at]
    if not is_exact:
        for length in range(row[LENGTH], len(archive.front)):
            if promise > archive.front[length]:
                archive.front[length], effect = promise, LED
    return effect


@kernel
def admit(
    archive: Archive,
    rows: np.ndarray,
    outcomes: np.ndarray,
    parents: np.ndarray,
    blocks: int,
    prefers_size: bool,
    effects: np.ndarray,
) -> int:
    """Offer the children in order, and write their `effects`. Returns the best's slot, or -1."""
    best_slot, best_dice, best_cost = -1, -1.0, 0
    for slot in range(len(rows)):
        archive.tries[parents[slot]] += 1
        row, outcome = rows[slot], outcomes[slot]
        effects[slot] = NOTHING
        if not outcome[CORRECT] + outcome[WRONG]:
            continue
        niche, cost, promise = _placing(row, outcome, blocks, prefers_size)
        dice = 2 * outcome[CORRECT] / (outcome[CORRECT] + outcome[WRONG] + blocks)
        if dice > best_dice or (dice == best_dice and cost < best_cost):
            best_slot, best_dice, best_cost = slot, dice, cost
        effects[slot] = offer(archive, row, niche, cost, promise)
    return best_slot


@kernel
def parent_wheel(archive: Archive, pressure: float, niches: np.ndarray, wheel: np.ndarray) -> int:
    """Write the filled niches and their weights' running totals. Returns how many there are.

    Each length gets a share, the shorter the larger, which goes to the most promising and the
    least tried. Once there are exact programs, they get as much as all the others.
    """
    crowds = np.empty(len(archive.front))
    for length in range(len(crowds)):
        crowds[length] = 0
    count = inexact = 0
    best_exact = 0.0
    for niche in range(len(archive.costs)):
        if archive.promise[niche]:
            niches[count], length = niche, archive.rows[niche, LENGTH]
            if niche < INEXACT_NICHES:
                wheel[count] = (archive.promise[niche] / archive.front[length]) ** pressure
                crowds[length] += wheel[count]
                inexact += 1
            else:
                best_exact = max(best_exact, archive.promise[niche])
            count += 1
    total = exact_total = 0.0
    for at in range(count):
        niche = niches[at]
        length, staleness = archive.rows[niche, LENGTH], 1 + archive.tries[niche] / _FRESH_TRIES
        if at < inexact:
            total += wheel[at] / (max(1.0, crowds[length]) * length * staleness)
            wheel[at] = total
        else:
            exact_total += (archive.promise[niche] / best_exact) ** _EXACT_PRESSURE / staleness
            wheel[at] = exact_total
    for at in range(inexact, count):
        wheel[at] = total + (total or 1.0) * wheel[at] / exact_total
    return count
