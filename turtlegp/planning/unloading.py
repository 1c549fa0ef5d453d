"""Before a new plan, each turtle of a swarm takes what it carries back to the chest."""

from collections.abc import Iterator
from itertools import pairwise

from turtlegp.game.geometry import EAST, NORTH, SOUTH, WEST
from turtlegp.language.program import Program
from turtlegp.language.tree import TURTLE, Node, Op, Restock, Sequence, Switch
from turtlegp.site.site import Site

_TURNS = ((), (Op.TURN_RIGHT,), (Op.TURN_RIGHT,) * 2, (Op.TURN_LEFT,))


def unloading_program(site: Site) -> Program:
    """The row moves up to the chest, and who has been there goes over it to the far end."""
    return Program(Sequence(tuple(_steps(site))), site.cut(site.box), supply="chest", site=site)


def _steps(site: Site) -> Iterator[Node]:
    first = site.home.z
    turtle_at = {home.z: number for number, home in enumerate(site.homes)}
    headings: list[int] = [EAST] * len(site.homes)
    fuel = 4 * (max(turtle_at) - min(turtle_at) + 1)  # more than any burns here

    def facing(turtle: int, heading: int) -> Iterator[Node]:
        yield Switch(turtle)
        yield from (TURTLE[op] for op in _TURNS[(heading - headings[turtle]) % 4])
        headings[turtle] = heading

    def going(turtle: int, start: int, end: int) -> Iterator[Node]:
        yield from facing(turtle, SOUTH if end > start else NORTH)
        yield from [TURTLE[Op.FORWARD]] * abs(end - start)
        turtle_at[end] = turtle

    yield from (*facing(0, WEST), Restock((), fuel))
    for side in (1, -1):
        places = sorted((z for z in turtle_at if (z - first) * side >= 0), reverse=side < 0)
        for _ in places[1:]:
            served = turtle_at[first]
            yield from (Switch(served), TURTLE[Op.UP])
            for near, far in pairwise(places):
                yield from going(turtle_at[far], far, near)
            yield from (*going(served, first, places[-1]), TURTLE[Op.DOWN])
            yield from (*facing(turtle_at[first], WEST), Restock((), fuel))
    for turtle in range(len(headings)):
        yield from facing(turtle, EAST)
