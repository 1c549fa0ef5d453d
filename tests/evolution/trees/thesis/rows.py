"""Trees as the kernels hold them, written and checked in plain Python."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from tests.evolution.trees.targets import LINE
from turtlegp.evolution.trees.arena import arena_of
from turtlegp.evolution.trees.settings import ThesisSettings
from turtlegp.evolution.trees.thesis import genome
from turtlegp.evolution.trees.thesis.engine import LENGTH, SCORE, ThesisEngine
from turtlegp.evolution.trees.thesis.genome import to_tree
from turtlegp.evolution.trees.threads import Threads
from turtlegp.language import tree
from turtlegp.language.tree_json import children_of

UNCHANGED = {"node_mutation": 0, "subtree_mutation": 0, "crossover_share": 0}
KINDS = (
    *(tree.Value, tree.Register, tree.Turtle, tree.Unary, tree.Store, tree.Binary),
    *(tree.Then, tree.While, tree.Repeat, tree.Compare, tree.If),
)


def nodes_of(node, level=0):
    names = ("value", "register", "op")
    argument = next((getattr(node, name) for name in names if hasattr(node, name)), 0)
    yield genome.packed.py_func(KINDS.index(type(node)), argument % 256, level)
    for child in children_of(node):
        yield from nodes_of(child, level + 1)


def row_of(node, width):
    nodes = list(nodes_of(node))
    return np.array(nodes + [0] * (width - len(nodes)), np.int32), len(nodes)


def leaf_depths(node):
    """A leaf alone has depth 1."""
    return {depth + 1 for child in children_of(node) for depth in leaf_depths(child)} or {1}


class Breeder:
    def __init__(self, target=LINE, **changes):
        self.settings, arena = ThesisSettings(**changes), arena_of(target)
        self.engine = ThesisEngine(arena, self.settings, seed=1)
        self._threads = Threads(ThreadPoolExecutor(1), 1, self.settings.population, arena.cells)

    def generation(self, number):
        """Its trees, each checked against its row."""
        self.engine.advance(number, self._threads)
        state = self.engine.state()
        trees = [to_tree(row) for row in state["trees"]]
        for node, row, length in zip(trees, state["trees"], state["results"][LENGTH], strict=True):
            assert list(nodes_of(node)) == row[: int(length)].tolist()
        return trees

    def children_of(self, *parents, scores=1.0):
        state = self.engine.state()
        for slot in range(self.settings.population):
            row = row_of(parents[slot % len(parents)], self.settings.max_nodes)
            state["trees"][slot], state["results"][LENGTH, slot] = row
        state["results"][SCORE] = np.resize(scores, self.settings.population)
        return self.generation(1)
