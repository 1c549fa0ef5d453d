"""Seeded random targets, and what becomes of a route for one."""

import numpy as np
from hypothesis import strategies as st

from turtlegp.evolution.routes.individuals import make_seed
from turtlegp.game.buildable import buildable
from turtlegp.language.prediction import simulate
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.randomness import new_stream
from turtlegp.site.site import Site
from turtlegp.structures.block import Block
from turtlegp.structures.structure import Structure

FACINGS = ("north", "east", "south", "west")
COLOURS = ("white", "red", "blue", "lime", "cyan", "pink", "gray", "black", "brown", "yellow")
CUBES = [f"{colour}_{kind}" for colour in COLOURS for kind in ("wool", "concrete")]
FUSSY = [
    *(f"oak_stairs[facing={f},half={half}]" for f in FACINGS for half in ("top", "bottom")),
    *(f"stone_slab[type={kind}]" for kind in ("top", "bottom", "double")),
    *(f"oak_log[axis={axis}]" for axis in "xyz"),
    *(f"{name}[facing={f}]" for name in ("wall_torch", "ladder", "furnace") for f in FACINGS),
    *("torch", "lantern[hanging=true]", "red_carpet", "sand", "dirt_path", "oak_fence"),
    "oak_trapdoor[facing=east,half=top,open=false]",
    "oak_sign[rotation=4]",
]


def scattered(seed, size, fill, fussy=0.0):
    random = np.random.default_rng(seed)
    blocks = {}
    for cell in np.ndindex(*size):
        if cell not in blocks and random.random() < fill:
            name = random.choice(FUSSY if random.random() < fussy else CUBES)
            blocks[cell] = Block.parse(str(name))
            if cell[1] + 1 < size[1] and random.random() < fussy / 20:
                door = f"oak_door[facing={random.choice(FACINGS)},hinge=left,open=false,half="
                blocks[cell] = Block.parse(door + "lower]")
                blocks[cell[0], cell[1] + 1, cell[2]] = Block.parse(door + "upper]")
    return Structure.from_blocks(size, blocks | {(0, 0, 0): Block.parse("stone")})


sizes = st.tuples(st.integers(1, 8), st.integers(1, 6), st.integers(1, 8))
targets = st.builds(
    scattered,
    st.integers(0, 10**6),
    sizes,
    st.sampled_from([0.2, 0.6, 1.0]),
    st.sampled_from([0.0, 0.3, 0.8]),
)


def plan_for(target, from_chest=False):
    """On flat ground, where a plan is one tour."""
    means = Means("chest" if from_chest else "manual")
    return Planner().build(Site(target.size), buildable(target)[0], means)


def task_of(plan):
    (tour,) = plan.tours
    return tour.task


def seed_for(plan, seed=0):
    return make_seed(task_of(plan), new_stream(seed, 0, 0)).route


def outcome(plan, route):
    """The simulator knows nothing of pieces or legality tables, so it is the kernels' reference."""
    return simulate(plan.program([route]), trace=True)


def assert_builds(plan, route):
    result = outcome(plan, route)
    assert result.failure is None
    assert result.exact, result.differences.by_fault()
    assert result.pose == (-1, 0, 0, 0)
    assert all(plan.site.work_area.covers(step.pose.cell) for step in result.trace)
    return result
