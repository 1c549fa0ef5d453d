"""The short routes that bring a swarm's turtles, one by one, to the leader that collects them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from turtlegp.game.geometry import Cell, Pose
from turtlegp.language import tree
from turtlegp.language.program import Program
from turtlegp.language.tree import TURTLE, Node, Op, Switch
from turtlegp.site.site import Site


def cells_above_row(site: Site) -> list[Cell]:
    places = [home.z for home in site.homes]
    return [(site.home.x, site.home.y + 1, z) for z in range(min(places), max(places) + 1)]


def collecting_program(site: Site, poses: Sequence[Pose], leader: int) -> Program:
    """From the homes: the leader goes to the chest if need be, and another ends on top of it."""
    *homes, last = site.homes
    # The homes span the work area, which ends at their level if the box is sunk.
    site = replace(site, homes=(*homes, last._replace(y=last.y + 1)))
    body = tree.Sequence(tuple(_steps([pose.z for pose in poses], leader, site.home.z)))
    return Program(body, site.cut(site.box), supply="chest", site=site, starts=tuple(poses))


def _steps(places: list[int], leader: int, first: int) -> Iterator[Node]:
    def going(turtle: int, end: int, turns_back: bool = True) -> Iterator[Node]:
        start, places[turtle] = places[turtle], end
        there, back = (Op.TURN_RIGHT, Op.TURN_LEFT)[:: 1 if end > start else -1]
        yield Switch(turtle)
        yield from (TURTLE[op] for op in (there, *[Op.FORWARD] * abs(end - start)))
        yield from [TURTLE[back]] * turns_back

    if (start := places[leader]) != first:
        between = (z for z in places if min(start, first) <= z <= max(start, first))
        yield from (Switch(leader), TURTLE[Op.UP])
        for vacant, next_in in pairwise(sorted(between, reverse=start > first)):
            yield from going(places.index(next_in), vacant)
        yield from (*going(leader, first), TURTLE[Op.DOWN])
    others = (turtle for turtle in range(len(places)) if turtle != leader)
    furthest = max(others, key=lambda turtle: abs(places[turtle] - first))
    yield from (Switch(furthest), TURTLE[Op.UP], *going(furthest, first, turns_back=False))
