"""The seven genetic operators, each of which finds its operand by a ranked template."""

from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

from turtlegp.designers.plant.expressions import (
    CAPSULE,
    Position,
    Term,
    replaced,
    subterms,
    term_count,
)
from turtlegp.designers.plant.grammar import COMMANDS, STEPS
from turtlegp.designers.plant.patterns import Blank, Pattern, PatternPool, Ranked, choose, learn

MOST_TERMS = 120
_ATTEMPTS = 30


@dataclass(frozen=True)
class Template:
    """Matches the expressions that fit any of `patterns`, in a parent that fits `within`."""

    patterns: tuple[Pattern, ...]
    within: Pattern | None = None

    def places(self, genotype: Term) -> list[tuple[Position, Term]]:
        return [
            (position, term)
            for position, term, parent in subterms(genotype)
            if any(pattern.matches(term) for pattern in self.patterns)
            and (self.within is None or self.within.matches(parent))
        ]


@dataclass
class Birth:
    """One use of an operator: what it may draw on, and what deserves the credit."""

    pool: PatternPool
    random: Random
    template: Template
    mate: Callable[[], Term]
    used: list[Ranked]
    extracted: Pattern | None = None


@dataclass(eq=False)
class Operator:
    # The expression that takes the operand's place, or None if there is none.
    vary: Callable[[Term, Birth], Term | None]
    templates: list[Ranked[Template]] = field(default_factory=list)


def mutate(operand: Term, birth: Birth) -> Term:
    return birth.pool.generate(operand.head, birth.random, birth.used)


def cross(operand: Term, birth: Birth) -> Term | None:
    offers = [term for _, term in birth.template.places(birth.mate()) if term.head == operand.head]
    return birth.random.choice(offers) if offers else None


def shrink(operand: Term, birth: Birth) -> Term:
    arguments = list(operand.arguments)
    del arguments[birth.random.randrange(len(arguments))]
    return Term(operand.head, tuple(arguments))


def duplicate(operand: Term, birth: Birth) -> Term:
    arguments = list(operand.arguments)
    copy = birth.random.choice(arguments)
    arguments.insert(birth.random.randint(0, len(arguments)), copy)
    return Term(operand.head, tuple(arguments))


def permute(operand: Term, birth: Birth) -> Term:
    """Shuffled, shifted left, shifted right or reversed."""
    old = operand.arguments
    shuffled = tuple(birth.random.sample(old, len(old)))
    orders = (shuffled, old[1:] + old[:1], old[-1:] + old[:-1], old[::-1])
    return Term(operand.head, birth.random.choice(orders))


def extract(operand: Term, birth: Birth) -> Term:
    """Try the operand's outline with new numbers. If the child succeeds, the pools learn it."""
    birth.extracted = _outline(operand)
    return birth.pool.fill(birth.extracted, birth.random, birth.used)


def _outline(term: Term) -> Pattern:
    steps = (step for step in term.arguments if isinstance(step, Term))
    parts = (
        _outline(step)
        if step.head == "Stack"
        else step
        if step.head == CAPSULE
        else Blank((step.head,))
        for step in steps
    )
    return Pattern(term.head, tuple(parts))


def encapsulate(operand: Term, birth: Birth) -> Term:
    """Make the operand one symbol, which new expressions may then use."""
    learn(birth.pool.entries, Pattern(CAPSULE, (operand,)))
    return Term(CAPSULE, (operand,))


def _any(*heads: str) -> Template:
    return Template(tuple(Pattern(head) for head in heads))


def _operator_pool() -> list[Ranked[Operator]]:
    long_stack = Pattern("Stack", constraint=lambda stack: len(stack.arguments) >= 3)
    branching = Pattern("Right", (Blank(STEPS, 0, 6), Blank(("Stack",)), Blank(STEPS, 0, 6)))
    branching_rule = Pattern("LRule", (Blank(("Left",)), branching))
    lists = {_any("Stack", "Right"): 4, _any("Axiom"): 1, _any("LSystem"): 1}
    mutable = {
        _any(*COMMANDS, "Count"): 8,
        _any("Stack", "Whorl"): 3,
        Template((long_stack,), within=Pattern("Axiom")): 1,
        _any("Axiom", "LRule", "Leaf"): 1,
        Template((Pattern("Left"),), within=Pattern("LRule")): 1,
    }
    table = (
        (mutate, 8, mutable),
        (cross, 4, {Template((branching_rule,)): 2, _any("Stack"): 3, _any("Axiom", "Right"): 1}),
        (shrink, 2, lists),
        (duplicate, 3, lists),
        (permute, 2, {_any("Stack", "Right"): 1}),
        (extract, 1, {_any("Stack", "Right"): 1}),
        (encapsulate, 0.3, {Template((Pattern("Stack"),), within=Pattern("Right")): 1}),
    )
    return [
        Ranked(Operator(vary, [Ranked(*entry) for entry in templates.items()]), rank)
        for vary, rank, templates in table
    ]


class Breeder:
    """Makes children, and adapts its ranks to how they fare."""

    def __init__(self, pool: PatternPool) -> None:
        self.pool = pool
        self.operators = _operator_pool()

    def child(
        self, parent: Term, mate: Callable[[], Term], random: Random
    ) -> tuple[Term, Birth | None]:
        """A well-typed variation of `parent` and how it came about, or failing that a copy."""
        for _ in range(_ATTEMPTS):
            operator = choose(self.operators, random)
            template = choose(operator.item.templates, random)
            if not (places := template.item.places(parent)):
                continue
            position, operand = random.choice(places)
            birth = Birth(self.pool, random, template.item, mate, [operator, template])
            new = operator.item.vary(operand, birth)
            if new is not None and new != operand and self.pool.allows(new):
                child = replaced(parent, position, new)
                if term_count(child) <= MOST_TERMS:
                    return child, birth
        return parent, None

    def credit(self, birth: Birth, succeeded: bool) -> None:
        for entry in dict.fromkeys(birth.used):
            entry.credit(succeeded)
        if succeeded and birth.extracted:
            learn(self.pool.entries, birth.extracted)
            for operator in self.operators:
                if operator.item.vary in (mutate, cross):
                    learn(operator.item.templates, Template((birth.extracted,)))
