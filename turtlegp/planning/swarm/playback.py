"""From a swarm's routes to one sequence of steps, which says whose each is."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from turtlegp.game.geometry import Cell, Pose
from turtlegp.language.tree import Node, Op, Restock, Switch, Turtle
from turtlegp.planning.playback import along
from turtlegp.planning.records import Route, Tour
from turtlegp.planning.swarm.records import SwarmRoute
from turtlegp.planning.teardown import cells_of
from turtlegp.site.land import listed


class Interleaving:
    """Turtles change homes from tour to tour, so each is known by where it is."""

    def __init__(self, starts: Sequence[Pose]) -> None:
        self._turtle_in = {pose.cell: number for number, pose in enumerate(starts)}
        self._runs: list[tuple[int, list[Node]]] = []

    def add_solo(self, home: Cell, steps: list[Node]) -> None:
        """Steps from a home back to it, for whichever turtle is there."""
        self._runs.append((self._turtle_in[home], steps))

    def add(self, tour: Tour, route: SwarmRoute, materials: Sequence[str]) -> None:
        is_backwards = bool(tour.materials)
        groups: list[tuple[int, list[Node]]] = [(0, [])] * len(route.steps)
        after = {}
        for number in range(len(self._turtle_in)):
            steps = np.flatnonzero(route.turtles == number)
            ends = listed(cells_of(route.steps[steps[[0, -1]]]) + tour.task.corner)
            turtle = after[ends[not is_backwards]] = self._turtle_in[ends[is_backwards]]
            nodes = along(*_own_part(tour, route, number, steps), materials)
            in_order = steps[::-1] if is_backwards else steps
            for step, group in zip(in_order.tolist(), _by_step(nodes, is_backwards), strict=True):
                groups[step] = turtle, group
        self._turtle_in = after
        self._runs += groups[::-1] if is_backwards else groups

    def steps(self) -> list[Node]:
        """Each restock takes the fuel for that turtle's moves until its next."""
        moves, steps, current = [0] * len(self._turtle_in), [], None
        for turtle, nodes in reversed(self._runs):
            if nodes and current not in (None, turtle):
                steps.append(Switch(current))  # type: ignore[arg-type]
            current = turtle if nodes else current
            for node in reversed(nodes):
                if type(node) is Restock:
                    node, moves[turtle] = replace(node, fuel=moves[turtle]), 0
                moves[turtle] += type(node) is Turtle and node.op <= Op.DOWN
                steps.append(node)
        return [Switch(current), *reversed(steps)] if current else steps[::-1]


def _own_part(tour: Tour, route: SwarmRoute, number: int, steps: np.ndarray) -> tuple[Tour, Route]:
    pieces = np.flatnonzero(route.turtles[route.owners] == number)
    calls = {new: tour.calls[old] for new, old in enumerate(pieces.tolist()) if old in tour.calls}
    task = tour.task._replace(pieces=tour.task.pieces.take(pieces))
    owners = np.searchsorted(steps, route.owners[pieces])
    return tour._replace(task=task, calls=calls), Route(route.steps.take(steps), owners)


def _by_step(nodes: list[Node], is_backwards: bool) -> list[list[Node]]:
    """A step is a move and the work after it, and played backwards the work and then the move."""
    groups: list[list[Node]] = [[]]
    for node in nodes:
        is_link = type(node) is Turtle and node.op < Op.PLACE
        if is_link and not is_backwards:
            groups.append([])
        groups[-1].append(node)
        if is_link and is_backwards:
            groups.append([])
    return groups
