"""Whether a quick check finds each fault that a build causes, on the virtual turtle.

    python benchmarks/quick_check.py [--runs 200] [--first-seed 0]

Each run builds random blocks, many of which rest on others, through reboots, mobs and misleading
clicks. Its game may have wrong rules, and its land a spring, holes or gravel that the plan knows
nothing of. Nothing is repaired. The report is then held against the world. A fault counts as
*named* if it is among the cells that the report has in doubt. Exits 1 if any is missed,
or a run has no verdict.
"""

import argparse
import asyncio
import random
import sys
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from itertools import product

from bridge.hub import VIRTUAL, Bridge
from bridge.settings import BridgeSettings
from bridge.virtual.wrong_rules import WRONG_RULES
from turtlegp import Search, Site, Structure, TrainSettings, train
from turtlegp.game.compare import FAULTS, compare
from turtlegp.game.fluids import is_flowing
from turtlegp.game.states import same_state
from turtlegp.structures.block import Block

PATIENCE = 30  # seconds for each run
SIZE = (5, 4, 5)
FACINGS = ("north", "east", "south", "west")
FIRM = ["stone", "oak_planks", "dirt", "sand", "gravel"]
FUSSY = [
    *(f"oak_stairs[facing={f},half={half}]" for f in FACINGS for half in ("top", "bottom")),
    *(f"stone_slab[type={kind}]" for kind in ("top", "bottom")),
    *(f"oak_log[axis={axis}]" for axis in "xyz"),
    *(f"{name}[facing={f}]" for name in ("wall_torch", "ladder", "chest") for f in FACINGS),
    *("torch", "lantern[hanging=true]", "red_carpet", "oak_sign[rotation=4]", "poppy") * 2,
]
MISHAPS = {"reboot": 4, "obstacle": 2, "swallow": 2, "misreport": 2}  # the most in a run
PLACING_RULES = [name for name, rule in WRONG_RULES.items() if rule.key]


def blocks_of(texts: dict) -> dict:
    return {cell: Block.parse(text) for cell, text in texts.items()}


def random_target(chance: random.Random) -> Structure:
    cells = (cell for cell in product(*map(range, SIZE)) if chance.random() < 0.5)
    texts = {cell: chance.choice(FUSSY if chance.random() < 0.5 else FIRM) for cell in cells}
    return Structure.from_blocks(SIZE, blocks_of(texts))


def random_land(chance: random.Random) -> tuple[Site, Site]:
    """As the plan has it, and as it is: a bank reaches into the box, and may hide something."""
    far, z = SIZE[0], chance.randrange(1, SIZE[2] - 1)
    bank = product(range(far - 1, far + 2), range(2), range(z - 1, z + 2))
    known = Site(SIZE).with_blocks(blocks_of(dict.fromkeys(bank, "andesite")))
    hidden = chance.choice([{}, {(far, 0, z): "water"}, {(far - 1, 2, z): "gravel"}])
    for _ in range(chance.randrange(3)):
        hidden[chance.randrange(far - 2), -1, chance.randrange(SIZE[2])] = "air"
    return known, known.with_blocks(blocks_of(hidden))


async def run(bridge: Bridge, seed: int) -> Counter:
    chance = random.Random(seed)
    known, land = random_land(chance)
    settings = TrainSettings("routes", clear=True, site=known)
    program = train(random_target(chance), settings, Search(generations=0, threads=1))
    job = await bridge.deploy(
        program,
        VIRTUAL,
        check="quick",
        repair=False,
        search_seconds=0,
        seed=seed,
        land=land,
        faults={kind: chance.randint(0, most) for kind, most in MISHAPS.items()},
        wrong_rules=chance.sample(PLACING_RULES, chance.randrange(3)),
    )
    with suppress(TimeoutError):
        await asyncio.wait_for(bridge.wait(job), PATIENCE)
    ended, report = bridge.job(job), bridge.report(job)
    if report is None:
        print(f"seed {seed} has no verdict: {ended['reason'] or ended['needs'] or ended}")
        await bridge.cancel(job)
        return Counter(without_a_verdict=1)
    world = bridge.virtual_site(job).turtle.structure()
    faults = {c for cells in compare(program.target, world).by_fault().values() for c in cells}
    drawn = program.drawn or program.target  # a wrong rule can give what the plan gave up on
    faults = {c for c in faults if drawn[c].is_air or not same_state(drawn[c], world[c])}
    found = {tuple(cell) for fault in FAULTS for cell in report[fault]}
    # A turtle destroys the current that it passes through, so a leak has no one extent.
    wet = {cell for cell in faults if is_flowing(world[cell]) and program.target[cell].is_air}
    unlisted = wet - found if wet & found else set()
    faults -= unlisted
    named = (faults - found) & {*map(tuple, report["in_doubt"])}
    for cell in sorted(missed := faults - found - named):
        print(f"seed {seed} missed {cell}: {world[cell]}, not {program.target[cell]}")
    return Counter(
        faulty_runs=bool(faults),
        falsely_verified=bool(faults and report["verified"]),
        found=len(faults & found),
        named=len(named),
        missed=len(missed),
        more_wet_cells_of_leaks_found=len(unlisted),
    )


async def run_all(seeds: Iterable[int]) -> Counter:
    totals: Counter = Counter()
    async with Bridge(BridgeSettings()) as bridge:
        for seed in seeds:
            totals.update(await run(bridge, seed))
            bridge.forget_ended_jobs()
    return totals


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    asked = parser.parse_args()
    totals = asyncio.run(run_all(range(asked.first_seed, asked.first_seed + asked.runs)))
    print(
        f"{asked.runs} runs:", ", ".join(f"{n:,} {k.replace('_', ' ')}" for k, n in totals.items())
    )
    return int(totals["missed"] + totals["falsely_verified"] + totals["without_a_verdict"] > 0)


if __name__ == "__main__":
    sys.exit(main())
