"""The pattern pool that describes L-systems: LSystem[Axiom, Leaf, LRule[Left, Right], ...]."""

from turtlegp.designers.plant.expressions import CAPSULE, Term
from turtlegp.designers.plant.patterns import Blank, Number, Pattern, PatternPool, Ranked

MOVES = ("F", "B")  # forward, back
BENDS = ("PU", "PD", "YL", "YR")  # pitch up and down, yaw left and right
ROLLS = ("RL", "RR")
COMMANDS = (*MOVES, *BENDS, *ROLLS)
STEPS = (*COMMANDS, "Stack", "Whorl", CAPSULE)

_NESTING = 2  # of stacks in a newly generated expression
_LENGTH = Number(0.5, 1.2, decimals=2)


def _goes_forward(term: Term) -> bool:
    """A branch that only turns draws nothing."""
    return any(isinstance(step, Term) and step.head in ("F", CAPSULE) for step in term.arguments)


def pattern_pool(steepest_bend: int, leaf_sizes: tuple[int, int], needs_stalk: bool) -> PatternPool:
    rules = Blank(("LRule",), 1, 3)
    ranks = {
        Pattern("LSystem", (Blank(("Axiom",)), Blank(("Leaf",)), rules)): 1.0,
        Pattern("Axiom", (Blank(("F",), int(needs_stalk), 1), Blank(("Stack", "Whorl"), 1, 3))): 1,
        Pattern("Leaf", (Number(*leaf_sizes),)): 1,
        Pattern("LRule", (Blank(("Left",)), Blank(("Right",)))): 1,
        Pattern("Right", (Blank(STEPS, 1, 7),), _goes_forward): 1,
        # A stack is a bracketed branch: one pattern is recursive, and one is not.
        Pattern("Stack", (Blank(STEPS, 1, 6),), _goes_forward): 3,
        Pattern("Stack", (Blank(ROLLS, 0, 1), Blank(BENDS), Blank(("F",), 1, 2))): 5,
        # A whorl is so many like branches, evenly spaced round their stem.
        Pattern("Whorl", (Blank(("Count",)), Blank(BENDS), Blank(("F",), 1, 2))): 6,
        Pattern("Count", (Number(2, 6),)): 1,
        Pattern("F", (_LENGTH,)): 5,
        Pattern("B", (_LENGTH,)): 0.2,
    }
    ranks |= {Pattern(bend, (Number(10, steepest_bend),)): 1 for bend in BENDS}
    ranks |= {Pattern(roll, (Number(20, 180),)): 1.5 for roll in ROLLS}
    ranks |= {Pattern("Left", (symbol,)): 8 if symbol == "F" else 1 for symbol in COMMANDS}
    return PatternPool((Ranked(*entry) for entry in ranks.items()), "Stack", _NESTING)
