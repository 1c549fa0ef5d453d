"""From a program and a turtle to a job that is under way."""

import asyncio
from dataclasses import dataclass

from bridge.jobs.preflight import check_stock, needs_of
from bridge.jobs.records import JobRecord, Orders, WorkerRecord
from bridge.jobs.registry import Registry
from bridge.jobs.scouting import has_unknown_cells
from bridge.jobs.staging import Staged, pack_program, stage
from bridge.jobs.turtle import RemoteTurtle
from bridge.jobs.virtual_site import VirtualSite
from bridge.protocol.limits import VERSION
from bridge.protocol.releases import warnings_about
from turtlegp.errors import InputError
from turtlegp.language.program import Program
from turtlegp.planning.checks.estimates import estimate, usual_check
from turtlegp.planning.checks.passing import with_looks


@dataclass(frozen=True)
class Deployment:
    staged: Staged
    packed_program: bytes
    orders: Orders


async def prepare(program: Program, orders: Orders, client: int = VERSION) -> Deployment:
    if len(program.site.homes) > 1:
        raise InputError("A job runs on one turtle so far; train without --turtles.")
    if program.start != program.site.home:
        raise InputError("This program does not start at home; deploy one that train wrote.")
    packed = await asyncio.to_thread(pack_program, program)
    if orders.check == "quick" and not orders.world:
        program = (await asyncio.to_thread(with_looks, program)).program
    return Deployment(await asyncio.to_thread(stage, program, client), packed, orders)


async def begin(
    registry: Registry,
    deployment: Deployment,
    turtle: RemoteTurtle,
    virtual: VirtualSite | None = None,
) -> int:
    staged, orders = deployment.staged, deployment.orders
    program, site = staged.program, staged.program.site
    needs = needs_of(program, staged.prediction)
    stock = await turtle.check_stock(behind=needs.chest)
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
        warnings = warnings_about(turtle.host, turtle.client, below_zero)
        warnings += check_stock(needs, stock, fuel)
    must_scout = has_unknown_cells(site)
    record = JobRecord(
        program.name,
        "build",
        "scout" if must_scout else "build",
        [WorkerRecord(turtle.record.id, site.home, stock.has_tool)],
        orders,
        home=site.home,
        exact=staged.prediction.exact,
        blocks=program.target.block_count,
        check_ticks=check_ticks,
        location=site.location,
        warnings=tuple(warnings),
    )
    runner = registry.add(record, program, deployment.packed_program, virtual)
    job = runner.job
    is_outdated = must_scout or orders.without or job.knowledge.lessons.game != program.game
    try:
        if not (is_outdated and record.exact):
            if virtual:
                virtual.begin_build(staged.prediction)
            job.worker.begin_leg(staged, builds=True)
    finally:
        runner.start()  # had the leg not been stored, it would plan another
    return job.record.id
