"""Finding out why a block was refused: for a claim, a lost support, or a rule of the game."""

import asyncio
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from bridge.jobs.knowledge import Knowledge
from bridge.jobs.pilot import Pilot
from bridge.jobs.scouting import has_unknown_cells
from bridge.verification.sightings import Seen
from turtlegp.errors import InputError
from turtlegp.game.families import VANILLA
from turtlegp.game.fluids import fluid_in
from turtlegp.game.game import Game
from turtlegp.game.geometry import Cell, neighbour, neighbours
from turtlegp.game.items import drop_of, item_for
from turtlegp.game.support import falls, needs_support
from turtlegp.game.traits import DIRT, DOWN, is_plain, is_precious, is_replaceable, other_half
from turtlegp.language.prediction import route_of, simulate
from turtlegp.language.program import Program
from turtlegp.language.tree import TURTLE, Op, Sequence, Turtle
from turtlegp.site.site import UNKNOWN
from turtlegp.structures.block import AIR, Block

MOST_REFUSALS = 2  # after which a cell is left out
_PLACINGS, _DIGS = 2, 3  # of each kind of trial, that are planned
_SURELY_ENOUGH = 6  # crossings of the work area, in fuel


async def explain_refusals(pilot: Pilot, planned_for: Game) -> None:
    await _look_at_supports(pilot)
    await _rule_out_a_claim(pilot, pilot.job.knowledge.lessons.game != planned_for)


async def _look_at_supports(pilot: Pilot) -> None:
    """The support of a block may have gone, or the ground may be no soil."""
    knowledge, target = pilot.job.knowledge, pilot.job.program.target
    sightings = knowledge.sightings
    refused = (c for c in knowledge.refusals if sightings[c].is_air and needs_support(target[c]))
    if cells := {near for cell in refused for near in neighbours(cell)}:
        await pilot.look(lambda: {cell for cell in cells if sightings.seen(cell) != Seen.NOW})
        _presume_dried_out(knowledge)
        knowledge.note_supports_seen()
        pilot.job.think()


def _presume_dried_out(knowledge: Knowledge) -> None:
    """Bare farmland turns to dirt in a minute or so, and a look from above would trample it."""
    sightings, crop = knowledge.sightings, knowledge.last_refused
    if crop and knowledge.refusals_in_a_row and needs_support(knowledge.target[crop]):
        soil = neighbour(crop, DOWN)
        if sightings[soil].name == "minecraft:farmland" and sightings.seen(soil) != Seen.NOW:
            sightings.record(soil, DIRT, Seen.NEVER)


async def _rule_out_a_claim(pilot: Pilot, has_learned: bool) -> None:
    """Do some work that a rule would hardly refuse. A claim makes that wait.

    If there is none, the next refusal waits. But what needs support may simply lack it.
    """
    knowledge, pilot.suspects_claim = pilot.job.knowledge, False
    if (refused := knowledge.last_refused) is None or not knowledge.refusals_in_a_row:
        return
    may_lack_support = _takes_support(pilot.job.program.target[refused])
    is_given_up = knowledge.refusals[refused] >= MOST_REFUSALS
    if (has_learned or may_lack_support or is_given_up) and knowledge.refusals_in_a_row == 1:
        return  # the next plan may well do better

    def first_trial() -> Program | None:
        trials = _trials(pilot, refused)
        programs = (_from_here(pilot, *trial) or _from_home(pilot, *trial) for trial in trials)
        return next(filter(None, programs), None)

    def unseen_ground() -> set[Cell]:
        below = (neighbour(c, DOWN) for c, block in _trials(pilot, refused) if not block.is_air)
        return {cell for cell in below if knowledge.sightings[cell] == UNKNOWN}

    is_first = knowledge.refusals_in_a_row == 1
    if has_unknown_cells(pilot.job.program.site):
        await pilot.look(unseen_ground)
    pilot.suspects_claim = True
    if trial := await pilot.plan(first_trial):
        legs = await pilot.run(trial)
        if any(leg.record.retries and not leg.record.withdrawn for leg in legs):
            knowledge.last_refused = None  # it was one, so the next refusal is a first again
    has_worked = not knowledge.refusals_in_a_row
    if may_lack_support:
        knowledge.refusals_in_a_row = 0
    # A second refusal now tells of a rule, before a whole load is fetched in vain.
    if is_first and has_worked and knowledge.last_refused:
        block = pilot.job.program.target[refused]
        if again := await asyncio.to_thread(_from_here, pilot, refused, block):
            await pilot.run(again)


def _takes_support(block: Block) -> bool:
    """To be placed at all. Sand only falls."""
    return needs_support(block) and not falls(block)


def _from_here(pilot: Pilot, cell: Cell, block: Block) -> Program | None:
    """One turtle goes as if to look at the cell, and places a plain block that it has aboard."""
    site, means = pilot.site(), pilot.means(supply="manual", returns=False)
    has_fuel = means.fuel is None or means.fuel >= _SURELY_ENOUGH * sum(site.work_area.size)
    if pilot.crew.is_swarm or not (has_fuel and is_plain(block) and pilot.crew.aboard[block.name]):
        return None
    if (look := pilot.planner.survey(site, [cell], means)).is_empty:
        return None
    *way, last = route_of(program := look.program()) or ()
    assert isinstance(last, Turtle)
    body = Sequence((*way, TURTLE[Op(last.op - Op.INSPECT + Op.PLACE)]))
    program = replace(program, body=body, materials=(block.name,))
    try:
        end = simulate(program, fuel_level=None).pose
        pilot.planner.way_home(site.with_blocks({cell: block}), replace(means, start=end))
    except InputError:  # it would wall itself in
        return None
    return program


def _from_home(pilot: Pilot, cell: Cell, block: Block) -> Program | None:
    site, means = pilot.site(), pilot.means(own=frozenset([cell]))
    plan = pilot.planner.build(site, site.with_blocks({cell: block}).cut(site.box), means)
    return None if plan.is_empty or plan.caveats else plan.program()


def _trials(pilot: Pilot, refused: Cell) -> Iterator[tuple[Cell, Block]]:
    """A plain block to put on another, one of the build's to dig, or any simple one to put down.

    The nearest of each kind come first. The next plan takes away what does not belong.
    """
    job = pilot.job
    sightings, site, target = job.knowledge.sightings, pilot.site(), job.program.target
    at_hand = None if job.crew.storage is None else {*job.crew.storage, *job.crew.aboard}
    has_tool = job.worker.record.has_tool

    def may_place(block: Block) -> bool:
        is_at_hand = at_hand is None or item_for(block) in at_hand
        stands = block.name.startswith(VANILLA) and not _takes_support(block)
        return _is_simple(block) and stands and is_at_hand

    def has_footing(cell: Cell) -> bool:
        return site[cell].is_air and not is_replaceable(site[neighbour(cell, DOWN)])

    def is_sure(cell: Cell, block: Block) -> bool:
        are_plain = is_plain(block) and is_plain(site[neighbour(cell, DOWN)])
        return are_plain and has_footing(cell) and may_place(block)

    def may_dig(cell: Cell, block: Block) -> bool:
        near = [sightings[other] for other in neighbours(cell)]
        is_free = any(other.is_air for other in near) and not any(map(needs_support, near))
        return is_free and _comes_back(block)

    def on_any_footing() -> Iterator[tuple[Cell, Block]]:
        kinds = (Block(block.name) for block in target.palette if has_tool and may_place(block))
        spare = max(filter(_comes_back, kinds), key=is_plain, default=None)
        for cell in filter(has_footing, sorted(np.ndindex(target.size), key=distance)):
            block = target[cell] if cell != refused and may_place(target[cell]) else spare
            if block:
                yield cell, block

    distance = partial(math.dist, refused)
    blocks = sorted(target.blocks(), key=lambda each: distance(each[0]))
    yield from islice((each for each in blocks if is_sure(*each)), _PLACINGS)
    own = (cell for cell, _ in blocks if has_tool and sightings.is_own(cell))
    yield from islice(((cell, AIR) for cell in own if may_dig(cell, sightings[cell])), _DIGS)
    yield from islice(on_any_footing(), _PLACINGS)


def _is_simple(block: Block) -> bool:
    is_lone = other_half(block) is None and not fluid_in(block)
    return is_lone and not (is_precious(block) or is_replaceable(block))


def _comes_back(block: Block) -> bool:
    return _is_simple(block) and drop_of(block) == item_for(block)
