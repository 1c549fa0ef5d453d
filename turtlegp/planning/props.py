"""A temporary door, for a double door whose hinges no order of the target's own blocks gives.

A door with another on its left takes the other hinge, unless it has one on its right too. That one
stands where the wall will, and a tour has one block for each cell, so it takes three plans: one
with temporary blocks for the right leaf, which turn the left; one for that leaf; one for the wall.
"""

from dataclasses import replace
from functools import reduce

from turtlegp.game.geometry import Cell, neighbour
from turtlegp.game.items import item_for
from turtlegp.game.states import same_block, without
from turtlegp.game.traits import facing_of
from turtlegp.planning.legality import SCAFFOLD
from turtlegp.planning.means import Means
from turtlegp.planning.plan import Plan
from turtlegp.planning.rounds import Builder, site_after
from turtlegp.site.site import Site
from turtlegp.structures.block import AIR, Block
from turtlegp.structures.structure import Structure
from turtlegp.structures.transforms import with_blocks

_RIGHT, _BEHIND, _LEFT = 1, 2, 3  # turns from the way that a door faces


def with_props(build: Builder, site: Site, target: Structure, means: Means) -> Plan:
    plan = build(site, target, means)
    turned = (cell for each in plan.caveats if each.kind == "other_state" for cell in each.cells)
    leaves = {leaf for cell in turned if (leaf := _right_leaf(cell, target, means))}
    if not leaves or not means.has_tool or means.lacking or means.omit:
        return plan
    doors = {*leaves, *(_beside(leaf, target[leaf], _LEFT) for leaf in leaves)}
    stands = (_beside(cell, target[cell], _BEHIND) for cell in doors)
    props = dict.fromkeys(filter(target.covers, stands), AIR)
    props |= {_beside(c, target[c], _RIGHT): without(target[c], "hinge") for c in leaves}
    lifted = {cell for cell in (*props, *leaves) if same_block(target[cell], site[cell])}
    first = with_blocks(target, props | dict.fromkeys(leaves, SCAFFOLD))
    plans = [build(site, first, replace(means, own=means.own | lifted))]
    means = replace(means, start=None, starts=(), own=means.own.union(props, leaves))
    for stage, kept in ((with_blocks(target, props), doors - leaves), (target, doors)):
        plans.append(build(site_after(plans[-1]), stage, replace(means, omit=frozenset(kept))))
    whole = replace(reduce(Plan.then, plans), target=plans[-1].target, caveats=plans[-1].caveats)
    return min(plan, whole, key=Plan.cells_listed)


def _right_leaf(cell: Cell, target: Structure, means: Means) -> Cell | None:
    """If that is a half of a double door that can have a prop: the same half of its right leaf."""
    door = target[cell]
    if door.get("hinge") and item_for(door) not in means.scarce:
        for leaf in (_beside(cell, door, _RIGHT), cell):
            is_pair = all(same_block(door, target[c]) for c in (leaf, _beside(leaf, door, _LEFT)))
            if is_pair and target.covers(_beside(leaf, door, _RIGHT)):
                return leaf
    return None


def _beside(cell: Cell, door: Block, turns: int) -> Cell:
    return neighbour(cell, (facing_of(door) + turns) % 4)
