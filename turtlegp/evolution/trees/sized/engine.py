"""Breed from the archive, judge the children on every example, and start afresh when stuck."""

import math
from collections.abc import Mapping

import numpy as np

from turtlegp.evolution.trees.programs.archive import (
    INEXACT_NICHES,
    NOTHING,
    REWARDS,
    TIE,
    Archive,
    new_archive,
    offer,
    parent_wheel,
)
from turtlegp.evolution.trees.programs.genome import LENGTH, PLACE
from turtlegp.evolution.trees.programs.ranks import Ranks
from turtlegp.evolution.trees.sized.breeding import (
    OPERATOR,
    PARENT,
    REPAINTING,
    STARTING_RANKS,
    Nursery,
    breed,
)
from turtlegp.evolution.trees.sized.decoding import to_tree
from turtlegp.evolution.trees.sized.evaluation import (
    ACTIONS,
    CORRECT,
    COST,
    DIGEST,
    FAULTS,
    OUTCOME_SIZE,
    WRONG,
    Examples,
    judge,
    new_world,
)
from turtlegp.evolution.trees.sized.novelty import novelty, patterns_in
from turtlegp.evolution.trees.threads import Threads
from turtlegp.kernels import kernel

POPULATION = 2000
_MAX_GENES = 64
_PRESSURE = 3.0
_SOFTNESS = 0.3  # the less, the more it counts to be nearly exact
_ADAPTATION = 0.05
# Generations without gain before a fresh start. Each start that fails makes the next more patient.
_PATIENCE, _MORE_PATIENCE, _PATIENCE_ONCE_EXACT = 80, 30, 40
_AGREEING_STARTS = 2  # and twice as many on a program that builds what no example shows
_NOVELTY_COST, _MOST_NOVELTY = 30, 10
_UNSEEN = (1, 6)  # how much larger than the largest example
_STEPS_PER_CELL = 16
_WRONG_LEVELS = 14
_LEVELS = INEXACT_NICHES // _WRONG_LEVELS - 1
_Merit = tuple[float, int, int]  # the larger, the better


@kernel
def _admit(
    archive: Archive,
    rows: np.ndarray,
    outcomes: np.ndarray,
    parents: np.ndarray,
    perfect: int,
    effects: np.ndarray,
) -> None:
    """Offer the children to `archive` in order, and write their `effects`.

    Niches are narrowest where few blocks are right, and where few are missing.
    """
    for slot in range(len(rows)):
        archive.tries[parents[slot]] += 1
        row, outcome = rows[slot], outcomes[slot]
        correct, wrong = outcome[CORRECT], outcome[WRONG] + outcome[FAULTS]
        effects[slot] = NOTHING
        if not correct:
            continue
        if correct == perfect and not wrong:
            niche, cost = INEXACT_NICHES + row[LENGTH], outcome[COST] * TIE + outcome[ACTIONS]
            promise = 1 / outcome[COST]
        else:
            share = correct / perfect
            level = int(_LEVELS * (math.sqrt(share) + 1 - math.sqrt(1 - share)) / 2)
            niche = level * _WRONG_LEVELS + min(int(1.5 * math.log2(1 + wrong)), _WRONG_LEVELS - 1)
            cost = (row[LENGTH] * TIE + perfect - correct + 2 * wrong) * TIE + outcome[COST]
            share *= (correct / (correct + 2 * wrong)) ** 2
            promise = share / (1 + _SOFTNESS - share)
        effects[slot] = offer(archive, row, niche, cost, promise)


def examples_of(shapes: Mapping[int, np.ndarray]) -> Examples:
    """`shapes` holds 0 for air or a material counted from 1, by size."""
    sizes = sorted(shapes)
    cells = np.zeros((len(sizes), *np.max([s.shape for s in shapes.values()], 0)), np.uint8)
    for padded, size in zip(cells, sizes, strict=True):
        padded[tuple(map(slice, shapes[size].shape))] = shapes[size]
    budgets = [_STEPS_PER_CELL * (shapes[size].size + 16) for size in sizes]
    largest = sizes[-1]
    budgets += [int(2 * budgets[-1] * (1 + more / largest) ** 3) for more in _UNSEEN]
    sizes += [largest + more for more in _UNSEEN]
    return Examples(np.array(sizes), np.array(budgets), cells, 2 * int(np.count_nonzero(cells)))


class SizedEngine:
    def __init__(self, shapes: Mapping[int, np.ndarray], seed: int) -> None:
        self._examples, self._seed = examples_of(shapes), seed
        self._materials = int(self._examples.cells.max())
        self._patterns = patterns_in(shapes.values())
        self._novelties: dict[int, int] = {}  # by digest
        self._archive = new_archive(_MAX_GENES, np.int64)
        self._niches = np.zeros(len(self._archive.costs), np.int64)
        self._wheel = np.zeros(len(self._archive.costs))
        self._rows = np.zeros((POPULATION, _MAX_GENES + 2), np.int64)
        self._outcomes = np.zeros((POPULATION, OUTCOME_SIZE), np.int64)
        self._origins = np.zeros((OPERATOR + 1, POPULATION), np.int64)
        self._effects = np.zeros(POPULATION, np.int64)
        ranks = np.array(STARTING_RANKS)
        ranks[REPAINTING] *= self._materials > 1
        self._ranks = Ranks(ranks, _ADAPTATION)
        # Until something better is found, the best places one block.
        self.best, self._best_outcome = self._rows[0].copy(), self._outcomes[0].copy()
        self.best[0], self.best[LENGTH] = PLACE, 1
        # Since the last fresh start: the best outcome, and the generations since it was found.
        self._leader, self._waited = self._outcomes[0].copy(), 0
        self._patience = _PATIENCE
        self._digests: list[int] = []  # of the exact programs that earlier starts ended with

    @property
    def dice(self) -> float:
        """Of the best, over all examples. A block of another material is half right."""
        return self._merit(self._best_outcome)[0]

    @property
    def is_settled(self) -> bool:
        """Whether independent starts agree with the best on sizes that they have not seen."""
        digest = self._best_outcome[DIGEST]
        needed = _AGREEING_STARTS * (2 if self._novelties.get(digest) else 1)
        return self._digests.count(digest) >= needed

    def compile(self) -> None:
        self._fill(0, 0, new_world(), self._nursery(0))
        self._admit(0)

    def advance(self, generation: int, threads: Threads) -> None:
        nursery = self._nursery(generation)
        threads.fill(lambda first, end, world: self._fill(first, end, world, nursery))
        self._charge_for_novelty()
        self._admit(POPULATION)
        self._ranks.learn(self._origins[OPERATOR], REWARDS[self._effects])
        self._waited += 1
        self._note_best()
        is_exact = self._merit(self._leader)[0] == 1
        if self._waited >= (_PATIENCE_ONCE_EXACT if is_exact else self._patience):
            self._patience += _MORE_PATIENCE * (not is_exact)
            self._digests += [self._leader[DIGEST]] * is_exact
            self._waited = 0
            for array in (*self._archive, self._leader):
                array.fill(0)

    def _charge_for_novelty(self) -> None:
        digests = self._outcomes[:, DIGEST] * (self._dice(self._outcomes.T) == 1)
        for digest, slot in zip(*np.unique(digests, return_index=True), strict=True):
            if digest and digest not in self._novelties:
                body = to_tree(self._rows[slot], self._materials)
                unseen = self._examples.sizes[-len(_UNSEEN) :].tolist()
                self._novelties[digest] = min(novelty(body, unseen, self._patterns), _MOST_NOVELTY)
            self._outcomes[digests == digest, COST] += _NOVELTY_COST * self._novelties.get(
                digest, 0
            )

    def _note_best(self) -> None:
        columns = self._outcomes.T
        dice = self._dice(columns)
        tied = np.flatnonzero(dice == dice.max())
        slot = tied[(columns[COST, tied] * TIE + columns[ACTIONS, tied]).argmin()]
        if not dice[slot]:
            return
        merit = self._merit(self._outcomes[slot])
        gain = slice(2 if merit[0] == 1 else 1)  # a lower cost is a gain only once exact
        if merit[gain] > self._merit(self._leader)[gain]:
            self._leader[:], self._waited = self._outcomes[slot], 0
        if merit > self._merit(self._best_outcome):
            self.best[:], self._best_outcome[:] = self._rows[slot], self._outcomes[slot]

    def _dice(self, outcome: np.ndarray) -> np.ndarray:
        correct = outcome[CORRECT]
        dice = 2 * correct / (correct + 2 * outcome[WRONG] + self._examples.perfect)
        return dice * (outcome[FAULTS] == 0)

    def _merit(self, outcome: np.ndarray) -> _Merit:
        return float(self._dice(outcome)), -int(outcome[COST]), -int(outcome[ACTIONS])

    def _nursery(self, generation: int) -> Nursery:
        count = parent_wheel(self._archive, _PRESSURE, self._niches, self._wheel)
        return Nursery(
            self._archive.rows,
            self._niches[:count],
            self._wheel[:count],
            self._ranks.current().cumsum(),
            max(self._examples.cells.shape[1:]),
            self._materials,
            self._seed,
            generation,
        )

    def _fill(self, first: int, end: int, world: np.ndarray, nursery: Nursery) -> None:
        breed(first, end, nursery, self._rows, self._origins)
        judge(first, end, self._examples, world, self._rows, self._outcomes)

    def _admit(self, children: int) -> None:
        rows, perfect = self._rows[:children], self._examples.perfect
        _admit(self._archive, rows, self._outcomes, self._origins[PARENT], perfect, self._effects)
