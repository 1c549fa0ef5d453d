"""From an expression to a parametric D0L system, its word, and the branches that a turtle draws."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from turtlegp.designers.plant.expressions import CAPSULE, Term
from turtlegp.designers.plant.grammar import MOVES

# A symbol and its parameter: a length or an angle in degrees. Brackets have none.
Module = tuple[str, float]
Vector = tuple[float, float, float]

MOST_MODULES = 700
# For each turn: which two of the turtle's axes (heading, left, up) it rotates, and which way.
_TURNS = {"PU": (0, 2), "PD": (2, 0), "YL": (0, 1), "YR": (1, 0), "RL": (2, 1), "RR": (1, 2)}
_UPRIGHT: tuple[Vector, ...] = ((0, 1, 0), (-1, 0, 0), (0, 0, 1))


@dataclass(frozen=True)
class LSystem:
    axiom: list[Module]
    rules: dict[str, list[Module]]  # a symbol that has none stays as it is
    leaf_size: int

    @classmethod
    def decode(cls, genotype: Term) -> Self:
        axiom, leaf, *rules = _terms(genotype)
        productions: dict[str, list[Module]] = {}
        for left, right in map(_terms, rules):
            # Only the first rule for a symbol counts, which keeps the system deterministic.
            productions.setdefault(str(left.arguments[0]), _modules(right))
        return cls(_modules(axiom), productions, round(_number(leaf)))

    def word(self, iterations: int) -> list[Module]:
        """The axiom rewritten `iterations` times, or as often as `MOST_MODULES` allows.

        A length in a rule is a factor on the length of the move that the rule descends from.
        """
        word = [(symbol, value, 1.0) for symbol, value in self.axiom]
        for _ in range(iterations):
            if sum(len(self.rules.get(symbol, "?")) for symbol, _, _ in word) > MOST_MODULES:
                break
            rewritten = []
            for symbol, value, scale in word:
                if symbol in self.rules:
                    inherited = value * scale if symbol in MOVES else scale
                    rewritten += [(*module, inherited) for module in self.rules[symbol]]
                else:
                    rewritten.append((symbol, value, scale))
            word = rewritten
        return [
            (symbol, value * scale if symbol in MOVES else value) for symbol, value, scale in word
        ]

    def __str__(self) -> str:
        rules = (f"{symbol} -> {_text(right)}" for symbol, right in self.rules.items())
        return "\n".join((f"axiom: {_text(self.axiom)}", *rules, f"leaf size: {self.leaf_size}"))


def _terms(term: Term) -> list[Term]:
    return [inner for inner in term.arguments if isinstance(inner, Term)]


def _number(term: Term) -> float:
    value = term.arguments[0]
    assert isinstance(value, float | int)
    return value


def _modules(sequence: Term) -> list[Module]:
    modules: list[Module] = []
    for step in _terms(sequence):
        if step.head == "Stack":
            modules += [("[", 0), *_modules(step), ("]", 0)]
        elif step.head == "Whorl":
            first, *rest = _terms(step)
            count, branch = round(_number(first)), _modules(Term("Stack", tuple(rest)))
            for number in range(count):
                modules += [("[", 0), ("RL", round(360 * number / count)), *branch, ("]", 0)]
        elif step.head == CAPSULE:
            modules += _modules(step)
        else:
            modules.append((step.head, _number(step)))
    return modules


def _text(modules: list[Module]) -> str:
    return " ".join(
        symbol if symbol in "[]" else f"{symbol}({value:g})" for symbol, value in modules
    )


@dataclass(frozen=True)
class Skeleton:
    """Points from the root, which is the first; every other ends a stem from its parent."""

    points: np.ndarray  # (n, 3)
    parents: np.ndarray  # (n,); the root is its own

    @property
    def is_tip(self) -> np.ndarray:
        is_tip = np.ones(len(self.points), bool)
        is_tip[self.parents] = False
        return is_tip

    def attached(self, survives: np.ndarray) -> np.ndarray:
        """Mask of the points that survive, as do all those between them and the root."""
        ancestors = self.parents
        while ancestors.any():
            survives, ancestors = survives & survives[ancestors], ancestors[ancestors]
        return survives


def interpret(word: list[Module], step: float) -> Skeleton:
    """Steer a turtle that starts at the origin heading up; a length of 1 is `step` blocks."""
    points: list[Vector] = [(0, 0, 0)]
    parents = [0]
    here, axes = 0, list(_UPRIGHT)
    stack = []
    for symbol, value in word:
        if symbol == "[":
            stack.append((here, axes.copy()))
        elif symbol == "]":
            here, axes = stack.pop()
        elif symbol in MOVES:
            points.append(
                _mixed(points[here], 1, axes[0], step * (value if symbol == "F" else -value))
            )
            parents.append(here)
            here = len(points) - 1
        else:
            first, second = _TURNS[symbol]
            cos, sin = math.cos(math.radians(value)), math.sin(math.radians(value))
            a, b = axes[first], axes[second]
            axes[first], axes[second] = _mixed(a, cos, b, sin), _mixed(a, -sin, b, cos)
    return Skeleton(np.array(points, float), np.array(parents))


def _mixed(a: Vector, of_a: float, b: Vector, of_b: float) -> Vector:
    return a[0] * of_a + b[0] * of_b, a[1] * of_a + b[1] * of_b, a[2] * of_a + b[2] * of_b
