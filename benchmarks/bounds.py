"""A lower bound on the actions that place some blocks, with the way from the chest and home again.

Each block offers a prize to the poses that reach it, and no pose gets more than one action's worth.
A route costs at least all the prizes, plus what its steps cost beyond the prizes of their poses.
That rest is at least the cheapest walk by a dozen far-flung blocks, which is found exactly (after
Held and Karp). It ignores what stands in the way, lifts, supports and further trips.
"""

import heapq
from collections.abc import Mapping

import numpy as np

from turtlegp import Block
from turtlegp.game.families import Need, Rule, family_of
from turtlegp.game.fluids import fluid_in
from turtlegp.game.geometry import EAST, HOME, WEST, Cell
from turtlegp.game.items import placements_for
from turtlegp.game.traits import is_trampled
from turtlegp.game.uses import FLOATS
from turtlegp.kernels import kernel
from turtlegp.planning.legality import SCAFFOLD, Legality, Spot
from turtlegp.planning.poses import ACTIONS, EVERY_REACH, REACH_FACE, REACHES, STEP, after_action

_VISITED = 13  # blocks that the exact walk goes by
_TURNS_TO_THE_CHEST = 2
# The click alone turns these, so cubes and air as neighbours show every pose that gives them.
_BY_THE_CLICK = (Rule.STAIRS, Rule.SLAB, Rule.PILLAR, Rule.TRAPDOOR)


def fewest_actions_for(blocks: Mapping[Cell, Block]) -> int:
    """Of any program that places these blocks from the chest and ends at home."""
    dry = {cell: block for cell, block in blocks.items() if not fluid_in(block)}
    placements = sum(map(placements_for, dry.values()))
    cells = [cell for cell, block in dry.items() if _needs_a_visit(block)]
    if not cells:
        return placements
    low = np.min([*cells, HOME.cell], axis=0) - 1
    shape = (*(np.max([*cells, HOME.cell], axis=0) + 2 - low).tolist(), 4)
    legality = Legality()
    groups = [_poses_for(cell - low, _reaches(blocks[cell], legality), shape) for cell in cells]
    start, end = (np.ravel_multi_index((*HOME.cell - low, way), shape) for way in (WEST, EAST))
    total, by_pose = _prizes(groups, shape)
    visited = [groups[number] for number in _far_flung(np.array(cells))]
    walk = max(
        share * total + _cheapest_walk(1 - share * by_pose, start, visited, end)
        for share in (0, 0.5, 0.75, 1)
    )
    return placements + _TURNS_TO_THE_CHEST + int(np.ceil(walk - 1e-6))


def _needs_a_visit(block: Block) -> bool:
    """Sand may be dropped into its cell from afar, and a hoe or a lily pad reaches further."""
    is_afar = family_of(block).need is Need.FALLS or block.name in FLOATS or is_trampled(block)
    return placements_for(block) > 0 and not is_afar


def _reaches(block: Block, legality: Legality) -> int:
    if family_of(block).rule not in _BY_THE_CLICK:
        return EVERY_REACH
    table = legality.table(Spot(block, (legality.kind(SCAFFOLD),) * 6, trusting=True))
    return int(np.bitwise_or.reduce(table)) or EVERY_REACH


def _poses_for(cell: np.ndarray, reaches: int, shape: tuple[int, ...]) -> np.ndarray:
    poses = [(*cell - STEP[REACH_FACE[r]], r & 3) for r in range(REACHES) if reaches >> r & 1]
    return np.ravel_multi_index(tuple(np.transpose(poses)), shape)


def _prizes(groups: list[np.ndarray], shape: tuple[int, ...]) -> tuple[float, np.ndarray]:
    """Their sum, and what each pose gets: first equal shares, then all that is still to spare."""
    counts = np.bincount(np.concatenate(groups), minlength=np.prod(shape))
    by_pose, total = np.zeros(len(counts)), 0.0
    for is_spare in (False, True):
        for poses in groups:
            prize = max(1 - by_pose[poses].max(), 0) if is_spare else 1 / counts[poses].max()
            by_pose[poses] += prize
            total += prize
    return total, np.minimum(by_pose, 1).reshape(shape)


def _far_flung(cells: np.ndarray) -> list[int]:
    chosen, apart = [], np.abs(cells - HOME.cell).sum(axis=1)
    for _ in range(min(_VISITED, len(cells))):
        chosen.append(int(apart.argmax()))
        apart = np.minimum(apart, np.abs(cells - cells[chosen[-1]]).sum(axis=1))
    return chosen


def _cheapest_walk(prices: np.ndarray, start: int, groups: list[np.ndarray], end: int) -> float:
    """By one pose of each group, paying for each pose that it takes."""
    poses = np.concatenate(groups)
    bits = np.repeat(1 << np.arange(len(groups)), [*map(len, groups)])
    costs = np.array([_costs_from(prices, pose)[[*poses, end]] for pose in (*poses, start)])
    best = np.full((1 << len(groups), len(poses)), np.inf)  # by the groups met, and the last pose
    best[bits, np.arange(len(poses))] = costs[-1, :-1]
    for met in range(1, len(best)):
        last, new = np.flatnonzero(bits & met), np.flatnonzero(bits & ~met)
        best[met | bits[new], new] = (best[met, last, None] + costs[last][:, new]).min(axis=0)
    return float((best[-1] + costs[:-1, -1]).min())


@kernel
def _costs_from(prices: np.ndarray, start: int) -> np.ndarray:
    """Dijkstra's search of the poses in open space, by flat index."""
    width, height, length, _ = prices.shape
    costs, heap = np.full(prices.size, np.inf), [(0.0, start)]
    costs[start] = 0.0
    while heap:
        cost, pose = heapq.heappop(heap)
        column, z = divmod(pose >> 2, length)
        x, y = divmod(column, height)
        for action in range(ACTIONS):
            x2, y2, z2, heading = after_action(x, y, z, pose & 3, action)
            if 0 <= x2 < width and 0 <= y2 < height and 0 <= z2 < length:
                near = ((x2 * height + y2) * length + z2) * 4 + heading
                if costs[near] == np.inf:
                    costs[near] = cost + prices[x2, y2, z2, heading]
                    heapq.heappush(heap, (costs[near], near))
    return costs
