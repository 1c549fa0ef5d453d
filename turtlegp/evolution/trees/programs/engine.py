"""Breed from the archive, judge the children, admit the best, and learn what worked."""

from collections.abc import Iterator

import numpy as np

from turtlegp.evolution.trees.arena import Arena
from turtlegp.evolution.trees.engine import Score
from turtlegp.evolution.trees.programs.archive import LED, REWARDS, admit, new_archive, parent_wheel
from turtlegp.evolution.trees.programs.breeding import (
    OPERATOR,
    PARENT,
    TEMPLATE_USED,
    Nursery,
    breed,
)
from turtlegp.evolution.trees.programs.evaluation import (
    ACTIONS,
    CORRECT,
    NODES,
    OUTCOME_SIZE,
    WRONG,
    Limits,
    judge,
)
from turtlegp.evolution.trees.programs.genome import (
    END,
    LENGTH,
    MAX_COUNT,
    count_of,
    kind_of,
    to_tree,
)
from turtlegp.evolution.trees.programs.ranks import Ranks
from turtlegp.evolution.trees.programs.templates import (
    STARTING_TEMPLATES,
    extract_template,
    template_pool,
)
from turtlegp.evolution.trees.settings import OPERATORS, ProgramsSettings
from turtlegp.evolution.trees.threads import Threads
from turtlegp.language.tree import Node
from turtlegp.randomness import new_stream
from turtlegp.structures.structure import Structure

_EXTRACTED_RANK = 0.25
_MOST_STEPS = 500_000  # well within the budget of the VM
_Merit = tuple[float, float, float]  # the larger, the better


class ProgramsEngine:
    default_generations = 2000

    def __init__(
        self, arena: Arena, target: Structure, settings: ProgramsSettings, seed: int
    ) -> None:
        self._arena, self._settings, self._seed = arena, settings, seed
        self._span = min(max(target.size), MAX_COUNT)
        idle_steps = 2 * sum(target.size) + 32
        steps = min(idle_steps + settings.steps_per_block * arena.blocks, _MOST_STEPS)
        self._limits = Limits(steps, idle_steps, 2 * self._span)
        self._archive = new_archive(settings.max_genes)
        self._niches = np.zeros(len(self._archive.costs), np.int64)
        self._wheel = np.zeros(len(self._archive.costs))
        self._rows = np.zeros((settings.population, settings.max_genes + 2), np.int16)
        self._outcomes = np.zeros((settings.population, OUTCOME_SIZE), np.int64)
        self._origins = np.zeros((TEMPLATE_USED + 1, settings.population), np.int64)
        self._effects = np.zeros(settings.population, np.int64)
        self._starting_templates = STARTING_TEMPLATES if settings.starting_templates else ()
        self._templates = template_pool(self._starting_templates)
        self._template_ranks = Ranks(self._templates[:, LENGTH] > 0, settings.adaptation)
        ranks = np.array([getattr(settings, name) for name in OPERATORS])
        self._operator_ranks = Ranks(ranks, settings.adaptation)
        self._best, self._best_outcome = self._rows[0].copy(), self._outcomes[0].copy()
        # Since the last fresh start: the best outcome, and the evaluations since it was found.
        self._leader, self._waited = self._outcomes[0].copy(), np.zeros(1, np.int64)

    def compile(self) -> None:
        self._fill(0, 0, self._arena.cells, self._nursery(0))
        self._admit(0)
        extract_template(self._best, self._templates[0].copy(), new_stream(0, 0, 0))

    def advance(self, generation: int, threads: Threads) -> bool:
        if not generation:
            self.compile()
        if self._waited[0] >= self._settings.patience:
            self._start_afresh()
        nursery = self._nursery(generation)
        threads.fill(lambda first, end, world: self._fill(first, end, world, nursery))
        best = self._admit(len(self._rows))
        self._learn(generation)
        self._waited += len(self._rows)
        if best < 0:
            return False
        outcome = self._outcomes[best]
        if self._merit(outcome)[:2] > self._merit(self._leader)[:2]:
            self._leader[:], self._waited[0] = outcome, 0
        if self._merit(outcome) <= self._merit(self._best_outcome):
            return False
        self._best[:], self._best_outcome[:] = self._rows[best], outcome
        return True

    def _nursery(self, generation: int) -> Nursery:
        settings = self._settings
        count = parent_wheel(self._archive, settings.selection_pressure, self._niches, self._wheel)
        return Nursery(
            self._archive.rows,
            self._niches[:count],
            self._wheel[:count],
            self._operator_ranks.current().cumsum(),
            self._templates,
            self._template_ranks.current().cumsum(),
            self._span,
            settings.another_operator,
            self._seed,
            generation,
        )

    def _fill(self, first: int, end: int, world: np.ndarray, nursery: Nursery) -> None:
        breed(first, end, nursery, self._rows, self._origins)
        judge(first, end, self._limits, self._arena, world, self._rows, self._outcomes)

    def _admit(self, children: int) -> int:
        return admit(
            self._archive,
            self._rows[:children],
            self._outcomes,
            self._origins[PARENT],
            self._arena.blocks,
            self._settings.prefer == "size",
            self._effects,
        )

    def _learn(self, generation: int) -> None:
        rewards = REWARDS[self._effects]
        self._operator_ranks.learn(self._origins[OPERATOR], rewards)
        self._template_ranks.learn(self._origins[TEMPLATE_USED], rewards)
        leader = self._effects.argmax()
        if self._settings.template_extraction and self._effects[leader] == LED:
            template = self._templates[0].copy()
            stream = new_stream(self._seed, generation, len(self._rows))
            if extract_template(self._rows[leader], template, stream):
                kept = len(self._starting_templates)
                weakest = kept + int(self._template_ranks.current()[kept:].argmin())
                self._templates[weakest] = template
                self._template_ranks.renew(weakest, _EXTRACTED_RANK)

    def _start_afresh(self) -> None:
        for array in (*self._archive, self._leader, self._waited):
            array.fill(0)

    def _dice(self, outcome: np.ndarray) -> float:
        correct, wrong = int(outcome[CORRECT]), int(outcome[WRONG])
        return 2 * correct / (correct + wrong + self._arena.blocks)

    def _merit(self, outcome: np.ndarray) -> _Merit:
        dice, nodes, actions = self._dice(outcome), int(outcome[NODES]), int(outcome[ACTIONS])
        if dice < 1:
            return dice, 0, -nodes
        return (1, -nodes, -actions) if self._settings.prefer == "size" else (1, -actions, -nodes)

    def state(self) -> dict[str, np.ndarray]:
        return {
            **self._archive._asdict(),
            "templates": self._templates,
            "template_ranks": self._template_ranks.table,
            "operator_ranks": self._operator_ranks.table,
            "best": self._best,
            "best_outcome": self._best_outcome,
            "leader": self._leader,
            "waited": self._waited,
        }

    def best_score(self) -> Score:
        outcome = self._best_outcome
        return Score(self._dice(outcome), int(outcome[NODES]), int(outcome[ACTIONS]))

    def best_tree(self) -> Node:
        """Without any part whose removal does no harm, however early the search was stopped."""
        best, merit = self._best, self._merit(self._best_outcome)
        while best[LENGTH]:
            rows = np.array(list(_reductions(best)))
            outcomes = np.zeros((len(rows), OUTCOME_SIZE), np.int64)
            judge(0, len(rows), self._limits, self._arena, self._arena.cells.copy(), rows, outcomes)
            merits = [self._merit(outcome) for outcome in outcomes]
            if max(merits) <= merit:
                break
            merit = max(merits)
            best = rows[merits.index(merit)]
        return to_tree(best)


def _reductions(row: np.ndarray) -> Iterator[np.ndarray]:
    """`row` with any one stretch deleted, or any one count lowered."""
    genes = row[: row[LENGTH]].tolist()
    for start, packed in enumerate(genes):
        kind, count = kind_of.py_func(packed), count_of.py_func(packed)
        variants = [[*genes[:start], kind | count - 1 << 5, *genes[start + 1 :]]] * (count > 1)
        depth = 0
        for end in range(start, len(genes)):
            kind = kind_of.py_func(genes[end])
            depth += -1 if kind == END else kind >= END - 2
            if depth < 0:
                break
            variants += [genes[:start] + genes[end + 1 :]] * (depth == 0)
        for variant in variants:
            yield np.array([*variant, *[0] * (len(row) - len(variant) - 1), len(variant)], np.int16)
