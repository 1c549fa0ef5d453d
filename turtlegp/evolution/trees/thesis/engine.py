"""One generation after another: select, cross, mutate, score, and keep the best overall."""

from typing import Any

import numpy as np

from turtlegp.evolution.selection import fitness_wheel, spin, tournament
from turtlegp.evolution.trees.arena import Arena
from turtlegp.evolution.trees.engine import Score
from turtlegp.evolution.trees.settings import ThesisSettings
from turtlegp.evolution.trees.thesis import variation
from turtlegp.evolution.trees.thesis.evaluation import FRAME_SIZE, execute, translate
from turtlegp.evolution.trees.thesis.genome import deepest_level, to_tree
from turtlegp.evolution.trees.threads import Threads
from turtlegp.kernels import inner_kernel, kernel, wide
from turtlegp.language.linear import REGISTERS
from turtlegp.language.tree import Node
from turtlegp.randomness import new_stream, uniform

SCORE, DICE, ACTIONS, LENGTH = range(4)  # the rows of a generation's results
_PADDING = 16  # or rows of 2,048 nodes would all start in the same set of the CPU's cache


def rules_of(settings: ThesisSettings) -> np.ndarray:
    """The settings as a record, which a kernel takes far sooner than a tuple."""
    numbers = vars(settings) | {"selection": settings.selection == "tournament"}
    layout = [(name, type(value)) for name, value in numbers.items()]
    return np.array([tuple(numbers.values())], layout)


@inner_kernel
def _breed(
    rules: Any,
    stock: np.ndarray,
    length: int,
    scion: np.ndarray,
    crosses: bool,
    child: np.ndarray,
    spare: np.ndarray,
    stream: np.ndarray,
) -> int:
    """Writes `child`, and returns its length."""
    weight = rules.parent_node_weight
    for at in range(length):
        child[at] = stock[at]
    if crosses:
        length = variation.cross(child, length, scion, weight, stream)
    variation.mutate_nodes(child, length, rules.node_mutation, stream)
    if uniform(stream) < rules.subtree_mutation:
        length = variation.mutate_subtree(child, length, spare, weight, rules.grow_leaf, stream)
    return length


@kernel
def _fill(
    first: int,
    end: int,
    world: np.ndarray,
    generation: int,
    seed: int,
    all_rules: np.ndarray,
    arena: Arena,
    wheel: np.ndarray,
    trees: np.ndarray,
    results: np.ndarray,
) -> None:
    """Breed and score the slots from `first` to `end`, into `trees` and `results`.

    Even generations are in the first half of `trees` and `results`, odd ones in the second.
    """
    rules = all_rules[0]
    entrants = rules.tournament_size
    spare = np.empty(rules.max_nodes, np.int32)
    code = np.empty((2 * rules.max_nodes + 1, 3), np.uint16)
    frames = np.empty((rules.max_depth, FRAME_SIZE), np.int64)
    registers = np.empty(2 * REGISTERS, np.int8)
    placed = np.empty(rules.step_budget + 1, np.int32)
    ramp = rules.max_initial_depth - rules.min_initial_depth + 1
    scale = rules.depth_softener + rules.max_depth
    half = generation & 1
    parents, scores, own = trees[1 - half], results[1 - half, SCORE], results[half]
    for slot in range(first, end):
        stream, child = new_stream(seed, generation, slot), trees[half, slot][:-_PADDING]
        if generation:
            if rules.selection:
                stock = tournament(scores, entrants, rules.tournament_chance, stream)
                scion = tournament(scores, entrants, rules.tournament_chance, stream)
            else:
                stock, scion = spin(wheel, stream), spin(wheel, stream)
            crosses = rules.selection or slot + 0.5 < rules.crossover_share * rules.population
            length = int(results[1 - half, LENGTH, stock])
            length = _breed(
                rules, parents[stock], length, parents[scion], crosses, child, spare, stream
            )
        else:
            levels = rules.min_initial_depth + slot // 2 % ramp
            length = variation.generate(child, levels, rules.grow_leaf * (slot % 2), stream)
        depth = deepest_level(child, wide(0), length) + 1
        dice, actions = -1.0, 0
        if depth <= rules.max_depth:
            translate(child, length, code, frames)
            dice, actions = execute(code, rules.step_budget, arena, world, registers, placed)
        own[SCORE, slot] = dice * (scale - depth) / scale if dice >= 0 else -np.inf
        own[DICE, slot], own[ACTIONS, slot], own[LENGTH, slot] = dice, actions, length


class ThesisEngine:
    default_generations = 1000

    def __init__(self, arena: Arena, settings: ThesisSettings, seed: int) -> None:
        self._pressure = settings.selection_pressure
        self._trees = np.zeros((2, settings.population, settings.max_nodes + _PADDING), np.int32)
        self._results = np.zeros((2, LENGTH + 1, settings.population))
        self._half = 0  # where the latest generation is
        self._wheel = np.zeros(settings.population)
        self._arena = arena
        self._run = seed, rules_of(settings), arena, self._wheel, self._trees, self._results
        # Until a tree has run to its end, the best is the lone value 0.
        self._best = np.zeros(settings.max_nodes, np.int32)
        self._best_results = np.array([-np.inf, 0, 0, 1])

    def compile(self) -> None:
        fitness_wheel(self._results[0, SCORE], self._pressure)
        _fill(0, 0, self._arena.cells, 0, *self._run)

    def advance(self, generation: int, threads: Threads) -> bool:
        if not generation:
            self.compile()
        elif self._half == generation % 2:  # as after restoring a state
            self._trees[1 - self._half] = self._trees[self._half]
            self._results[1 - self._half] = self._results[self._half]
        self._wheel[:] = fitness_wheel(self._results[self._half, SCORE], self._pressure)
        self._half = generation % 2
        threads.fill(lambda first, end, world: _fill(first, end, world, generation, *self._run))
        results = self._results[self._half]
        best = results[SCORE].argmax()
        if results[SCORE, best] <= self._best_results[SCORE]:
            return False
        self._best[:] = self._trees[self._half, best, :-_PADDING]
        self._best_results[:] = results[:, best]
        return True

    def state(self) -> dict[str, np.ndarray]:
        return {
            "trees": self._trees[self._half, :, :-_PADDING],
            "results": self._results[self._half],
            "best": self._best,
            "best_results": self._best_results,
        }

    def best_score(self) -> Score:
        _, dice, actions, length = self._best_results.tolist()
        return Score(dice, int(length), int(actions))

    def best_tree(self) -> Node:
        return to_tree(self._best)
