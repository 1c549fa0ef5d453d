"""A lower bound on the actions that place some blocks, with the way from the chest and home again.

A route is a walk through poses, which enters those that reach each block. As a flow that may split
and need not hang together, that is a linear programme. What a true walk costs beyond its optimum is
at least the walk's sum of reduced costs (Fischetti and Toth's additive bound), and the least such
sum by a dozen far-flung blocks is found exactly (after Held and Karp). It ignores what stands in
the way, lifts, supports and further trips.
"""

import heapq
import itertools
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import highspy
import numpy as np

from turtlegp import Block
from turtlegp.game.families import Need, Rule, family_of
from turtlegp.game.fluids import fluid_in
from turtlegp.game.geometry import FACE_STEPS, HOME, WEST, Cell, Pose
from turtlegp.game.items import placements_for
from turtlegp.game.traits import is_trampled
from turtlegp.game.uses import FLOATS
from turtlegp.kernels import kernel
from turtlegp.planning.legality import SCAFFOLD, Legality, Spot
from turtlegp.planning.poses import (
    ACTIONS,
    EVERY_REACH,
    REACH_FACE,
    REACHES,
    after_action,
    distance,
)
from turtlegp.site.bounds import Bounds, shifted

_START, _END = range(2)  # the first nodes
_VISITED = 13  # blocks that the exact walk goes by
_TURNS_TO_THE_CHEST = 2
# The click alone turns these, so cubes and air as neighbours show every pose that gives them.
_BY_THE_CLICK = (Rule.STAIRS, Rule.SLAB, Rule.PILLAR, Rule.TRAPDOOR)


class _Graph(NamedTuple):
    """Arcs in the order of their tails, and for each block the nodes that reach it."""

    tails: np.ndarray
    heads: np.ndarray
    costs: np.ndarray
    groups: list[np.ndarray]


def fewest_actions_for(blocks: Mapping[Cell, Block]) -> int:
    """Of any program that places these blocks from the chest and ends at home."""
    dry = {cell: block for cell, block in blocks.items() if not fluid_in(block)}
    placements = sum(map(placements_for, dry.values()))
    cells = [cell for cell, block in dry.items() if _needs_a_visit(block)]
    if not cells:
        return placements
    legality = Legality()
    graph = _graph([_poses_for(cell, _reaches(blocks[cell], legality)) for cell in cells])
    flow, reduced_costs = _cheapest_flow(graph)
    # Any share of the dual solution gives a bound too.
    mixes = ((share, (1 - share) * graph.costs + share * reduced_costs) for share in (0, 0.5, 1))
    walk = max(share * flow + _cheapest_walk(graph._replace(costs=costs)) for share, costs in mixes)
    return placements + _TURNS_TO_THE_CHEST + int(np.ceil(walk - 1e-3))


def _needs_a_visit(block: Block) -> bool:
    """Sand may be dropped into its cell from afar, and a hoe or a lily pad reaches further."""
    is_afar = family_of(block).need is Need.FALLS or block.name in FLOATS or is_trampled(block)
    return placements_for(block) > 0 and not is_afar


def _reaches(block: Block, legality: Legality) -> int:
    if family_of(block).rule not in _BY_THE_CLICK:
        return EVERY_REACH
    table = legality.table(Spot(block, (legality.kind(SCAFFOLD),) * 6, trusting=True))
    return int(np.bitwise_or.reduce(table)) or EVERY_REACH


def _poses_for(cell: Cell, reaches: int) -> list[Pose]:
    steps = {r: FACE_STEPS[REACH_FACE[r]] for r in range(REACHES) if reaches >> r & 1}
    return [Pose(*shifted(cell, step, -1), reach & 3) for reach, step in steps.items()]


def _graph(groups: list[list[Pose]]) -> _Graph:
    """Of the box round the poses, as no shortest way between two of them has to leave it."""
    goals = {pose for group in groups for pose in group}
    box = Bounds.around(pose.cell for pose in goals)
    poses = itertools.product(*map(range, box.low, np.add(box.high, 1)), range(4))
    nodes = {Pose(*pose): node for node, pose in enumerate(poses, _END + 1)}

    def apart(start: Pose, end: Pose) -> int:
        return distance.py_func(*shifted(end.cell, start.cell, -1), start[3], end[3], True)

    arcs = [(_START, nodes[pose], apart(HOME._replace(heading=WEST), pose)) for pose in goals]
    arcs += [(nodes[pose], _END, apart(pose, HOME)) for pose in goals]
    for pose, action in itertools.product(nodes, range(ACTIONS)):
        if (after := after_action.py_func(*pose, action)) in nodes:
            arcs.append((nodes[pose], nodes[after], 1))
    tails, heads, costs = np.array(sorted(arcs)).T.copy()
    return _Graph(tails, heads, 1.0 * costs, [np.array([nodes[p] for p in g]) for g in groups])


def _cheapest_flow(graph: _Graph) -> tuple[float, np.ndarray]:
    """Of one unit from start to end, with one into each group; and each arc's reduced cost."""
    tails, heads, costs, groups = graph
    solver, arcs = highspy.Highs(), np.arange(len(costs))
    solver.silent()
    solver.addVars(len(arcs), np.zeros(len(arcs)), np.full(len(arcs), np.inf))
    solver.changeColsCost(len(arcs), arcs, costs)
    for node in range(heads.max() + 1):
        own, gain = arcs[(heads == node) | (tails == node)], (node == _END) - (node == _START)
        solver.addRow(gain, gain, len(own), own, np.where(heads[own] == node, 1.0, -1.0))
    for group in groups:
        entries = arcs[np.isin(heads, group) & ~np.isin(tails, group)]
        solver.addRow(1, np.inf, len(entries), entries, np.ones(len(entries)))
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue(), np.array(solver.getSolution().col_dual).clip(0)


def _cheapest_walk(graph: _Graph) -> float:
    """From start to end, by one node of each of the groups that lie furthest apart."""
    firsts = np.searchsorted(graph.tails, np.arange(graph.heads.max() + 2))

    def costs_from(nodes: Iterable[int]) -> np.ndarray:
        return _costs_from(firsts, graph.heads, graph.costs, np.array([*nodes]))

    rows = map(costs_from, [*graph.groups, [_START]])
    *between, out = ([row[group].min() for group in (*graph.groups, [_END])] for row in rows)
    ways, groups = np.array(between), []
    apart = out[:-1] + ways[:, -1]
    for _ in range(min(_VISITED, len(apart))):
        groups.append(graph.groups[chosen := apart.argmax()])
        apart = np.minimum(apart, ways[chosen, :-1] + ways[:, chosen])
        apart[chosen] = -1

    nodes = np.concatenate(groups)
    bits = np.repeat(1 << np.arange(len(groups)), [*map(len, groups)])
    costs = np.array([costs_from([node])[[*nodes, _END]] for node in (*nodes, _START)])
    best = np.full((1 << len(groups), len(nodes)), np.inf)  # by the groups met, and the last node
    best[bits, np.arange(len(nodes))] = costs[-1, :-1]
    for met in range(1, len(best)):
        last, new = np.flatnonzero(bits & met), np.flatnonzero(bits & ~met)
        best[met | bits[new], new] = (best[met, last, None] + costs[last][:, new]).min(axis=0)
    return float((best[-1] + costs[:-1, -1]).min())


@kernel
def _costs_from(
    firsts: np.ndarray, heads: np.ndarray, prices: np.ndarray, starts: np.ndarray
) -> np.ndarray:
    """Dijkstra's search. The arcs of a node run from its entry in `firsts` to the next."""
    costs, heap = np.full(len(firsts) - 1, np.inf), [(0.0, start) for start in starts]
    while heap:
        cost, node = heapq.heappop(heap)
        if costs[node] == np.inf:
            costs[node] = cost
            for arc in range(firsts[node], firsts[node + 1]):
                heapq.heappush(heap, (cost + prices[arc], heads[arc]))
    return costs
