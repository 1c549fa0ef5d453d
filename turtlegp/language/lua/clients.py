"""Which version of the turtle's client can run a program. Version 1 skips words that it lacks."""

from collections.abc import Iterator

from turtlegp.game.geometry import CHEST, HOME
from turtlegp.language.program import Program
from turtlegp.language.tree import Node, Op, Sequence, Turtle

LATEST_CLIENT = 2


def turtle_calls(program: Program) -> Iterator[Turtle]:
    """Each that the program has, in no order."""
    waiting: list[object] = [program.body, *program.subroutines]
    while waiting:
        node = waiting.pop()
        if isinstance(node, Turtle):
            yield node
        elif isinstance(node, Sequence):
            waiting += {id(step): step for step in node.steps}.values()
        elif isinstance(node, Node):
            waiting += (getattr(node, name) for name in node.__slots__)


def client_needed(program: Program) -> int:
    site = program.site
    is_usual = site.homes == (HOME,) and site.storage[:1] in ((), (CHEST,))
    has_new_words = any(call.op >= Op.CLEAR or not call.is_bare for call in turtle_calls(program))
    return 1 if is_usual and not has_new_words else LATEST_CLIENT
