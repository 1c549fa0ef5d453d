"""From a program and a turtle to a job that is under way."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bridge.jobs.preflight import check_leader, check_row, check_stock, needs_of
from bridge.jobs.records import JobRecord, Orders, WorkerRecord
from bridge.jobs.registry import Registry
from bridge.jobs.scouting import has_unknown_cells
from bridge.jobs.staging import Staged, marked, pack_program, stage_as_ordered
from bridge.jobs.turtle import RemoteTurtle
from bridge.jobs.virtual_site import VirtualSite
from bridge.protocol.limits import VERSION
from bridge.protocol.releases import warnings_about
from turtlegp.errors import InputError
from turtlegp.evolution.routes.engine import evolve
from turtlegp.evolution.search import Search
from turtlegp.game.geometry import Pose
from turtlegp.language.program import Program
from turtlegp.planning.checks.estimates import estimate, usual_check
from turtlegp.planning.means import Means
from turtlegp.planning.planner import Planner
from turtlegp.structures.block import AIR


@dataclass(frozen=True)
class Deployment:
    staged: Staged
    packed_program: bytes
    orders: Orders


def fitted_to_row(program: Program, homes: tuple[Pose, ...], seconds: float) -> Program:
    """Planned anew, for a row that the player has set up in another way than the program's."""
    site = replace(program.site, homes=homes)
    if any(site.box.covers(home.cell) or home.cell in site.storage for home in homes):
        raise InputError(
            "The row reaches into the build or its storage; stand the other turtles on the "
            "other side of the one at the chest."
        )
    site = site.with_blocks({home.cell: AIR for home in homes if not site[home.cell].is_air})
    means = Means(program.supply, program.clear, borrow_ground=program.borrow_ground)
    plan = Planner(program.game).build(site, program.target, means)
    shared = evolve(plan, Search(seconds=seconds)) if seconds else plan.program()
    drawn = program.drawn or (program.target if shared.caveats else None)
    return replace(shared, name=program.name, caveats=program.caveats + shared.caveats, drawn=drawn)


async def prepare(program: Program, orders: Orders, client: int = VERSION) -> Deployment:
    if program.starts != program.site.homes:
        raise InputError("This program does not start at home; deploy one that train wrote.")
    packed = await asyncio.to_thread(pack_program, program)
    staged = await asyncio.to_thread(stage_as_ordered, program, orders, client)
    return Deployment(staged, packed, orders)


async def begin(
    registry: Registry,
    deployment: Deployment,
    turtles: Sequence[RemoteTurtle],
    virtual: VirtualSite | None = None,
) -> int:
    """`turtles` stand on the program's homes, in their order. One alone leads the others."""
    staged, orders = deployment.staged, deployment.orders
    program, site = staged.program, staged.program.site
    needs = needs_of(program, staged.prediction)
    first, *others = turtles
    homes, is_led = site.homes[: len(turtles)], len(turtles) < program.turtles
    stocks = await asyncio.gather(
        first.check_stock(behind=needs.chest), *(turtle.check_stock() for turtle in others)
    )
    warnings = []
    check_ticks = fuel = 0
    if orders.verify and not orders.world:
        check = orders.check or usual_check(program.target)
        cost = (await asyncio.to_thread(estimate, program, [check], staged.prediction))[check]
        check_ticks, fuel = cost.check_ticks, cost.check_fuel
    if virtual:  # it has a player at hand
        virtual.begin_job()
    else:
        below_zero = bool(site.location and site.location.origin[1] < 0)
        warnings = warnings_about(first.host, first.client, below_zero)
        by_id = {turtle.record.id: stock for turtle, stock in zip(turtles, stocks, strict=True)}
        if is_led:
            warnings += check_leader(needs, stocks[0], fuel)
        elif others:
            warnings += check_row(needs, by_id, fuel)
        else:
            warnings += check_stock(needs, stocks[0], fuel)
    if program.supply == "manual" and staged.prediction.exact:
        staged = await asyncio.to_thread(marked, staged, turtles, stocks[0].has_tool)
    record = JobRecord(
        program.name,
        "build",
        "scout" if has_unknown_cells(site) else "build",
        [
            WorkerRecord(turtle.record.id, home, stock.has_tool)
            for turtle, home, stock in zip(turtles, homes, stocks, strict=True)
        ],
        orders,
        home=site.home,
        other_homes=homes[1:],
        exact=staged.prediction.exact,
        blocks=program.target.block_count,
        check_ticks=check_ticks,
        location=site.location,
        warnings=tuple(warnings),
        muster="setting_up" if is_led else None,
        leader=first.record.id if is_led else None,
    )
    runner = registry.add(record, program, deployment.packed_program, virtual)
    try:
        if not is_led:
            runner.begin_build(staged)
    finally:
        runner.start()  # had the leg not been stored, it would plan another
    return runner.job.record.id
