"""The routes that start jobs, steer them, and tell how they stand."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from aiohttp import web

from bridge.control import limits
from bridge.control.bodies import read_form
from bridge.control.guards import Refusal
from bridge.control.planning_routes import csv_of, json_bytes
from bridge.control.resources import list_summary
from bridge.control.scenes import Json, program_scene
from bridge.control.workspace import Placement, Workspace
from bridge.hub import VIRTUAL, Bridge
from turtlegp.errors import InputError
from turtlegp.game.geometry import HEADING_NAMES, Pose
from turtlegp.language.prediction import simulate
from turtlegp.language.program import Program
from turtlegp.language.program_file import program_bytes
from turtlegp.language.sized.sizing import at_size
from turtlegp.pictures.landscape import Landscape
from turtlegp.planning.checks import Check


@dataclass(frozen=True, kw_only=True)
class TurtleChoice:
    turtle: str | None = None
    at_home: bool = False


@dataclass(frozen=True, kw_only=True)
class Verification:
    repair: bool = False
    surface: bool = False
    world: str | None = None


@dataclass(frozen=True, kw_only=True)
class Recheck(Verification):
    own_save: bool = False


@dataclass(frozen=True, kw_only=True)
class Deployment(TurtleChoice, Verification):
    program: str
    verify: bool = True
    check: Check | None = None
    repair: bool = True
    speed: float | None = None
    size: int | None = None
    from_chest: bool = False

    def __post_init__(self) -> None:
        if self.speed is not None and self.turtle != VIRTUAL:
            raise InputError("Only a virtual turtle has a speed to set; leave it out.")
        if self.speed is not None and self.speed < limits.SLOWEST_SPEED:
            raise InputError(f"The speed must be {limits.SLOWEST_SPEED} or more; 1 is the game's.")


@dataclass(frozen=True)
class Continuation(TurtleChoice):
    clear: bool = False


@dataclass(frozen=True)
class Marking(TurtleChoice, Placement):
    program: str | None = None
    structure: str | None = None


@dataclass(frozen=True)
class Skip:
    item: str


@dataclass(frozen=True)
class Swap(Skip):
    other: str


@dataclass(frozen=True)
class Whereabouts:
    """The answer to a turtle that cannot tell where it is: all four fields, or none."""

    x: int | None = None
    y: int | None = None
    z: int | None = None
    facing: Literal["east", "south", "west", "north"] | None = None

    def pose(self) -> Pose | None:
        if self == Whereabouts():
            return None
        if self.x is None or self.y is None or self.z is None or self.facing is None:
            raise InputError("A turtle's place needs all of x, y, z and facing.")
        return Pose(self.x, self.y, self.z, HEADING_NAMES.index(self.facing))


class JobRoutes:
    def __init__(self, bridge: Bridge, workspace: Workspace) -> None:
        self._bridge = bridge
        self._workspace = workspace
        self._aside = workspace.aside
        self._orders: dict[str, Callable[[int], Awaitable[None]]] = {
            "pause": bridge.pause,
            "cancel": bridge.cancel,
            "home": bridge.come_home,
            "unmark": bridge.unmark,
        }

    def routes(self, root: str) -> list[web.RouteDef]:
        job = root + "/jobs/{id:[0-9]{1,18}}"
        return [
            web.post(f"{root}/probes", self._probe),
            web.post(f"{root}/marks", self._mark),
            web.post(f"{root}/jobs", self._deploy),
            web.post(f"{root}/jobs/forget", self._forget_ended),
            web.get(job, self._job),
            web.get(f"{job}/report", self._report),
            web.get(f"{job}/scene", self._scene),
            web.get(f"{job}/now", self._now),
            web.get(f"{job}/list", self._list),
            web.get(f"{job}/csv", self._csv),
            web.get(f"{job}/program", self._program),
            web.post(f"{job}/resume", self._resume),
            web.post(f"{job}/continue", self._continue),
            web.post(f"{job}/skip", self._skip),
            web.post(f"{job}/swap", self._swap),
            web.post(f"{job}/verify", self._verify),
            web.post(f"{job}/forget", self._forget),
            web.post(f"{job}/{{order:{'|'.join(self._orders)}}}", self._order),
        ]

    async def _probe(self, request: web.Request) -> web.Response:
        choice = await read_form(request, TurtleChoice)
        return web.json_response(await self._bridge.probe(choice.turtle, at_home=choice.at_home))

    async def _mark(self, request: web.Request) -> web.Response:
        asked = await read_form(request, Marking)
        if asked.program is not None:
            site = (await self._workspace.program(asked.program)).program.site
        elif asked.structure is not None:
            target = (await self._workspace.structure(asked.structure)).adjusted
            siting = await self._workspace.siting(asked)
            site = await self._aside(lambda: siting.land(target))
        else:
            raise InputError("Give the program or the structure whose corners are to be marked.")
        job_id = await self._bridge.mark(site, asked.turtle, at_home=asked.at_home)
        return web.json_response(self._bridge.job(job_id), status=201)

    async def _deploy(self, request: web.Request) -> web.Response:
        asked = await read_form(request, Deployment)
        program = (await self._workspace.program(asked.program)).program
        if asked.size is not None:
            program = await self._aside(partial(at_size, program, asked.size))
        job_id = await self._bridge.deploy(
            program,
            asked.turtle,
            verify=asked.verify,
            repair=asked.repair,
            check=asked.check,
            surface=asked.surface,
            at_home=asked.at_home,
            from_chest=asked.from_chest,
            speed=asked.speed,
            datapack=asked.turtle == VIRTUAL and program.game.datapack,
            world=await self._workspace.save_folder(asked.world),
        )
        return web.json_response(self._bridge.job(job_id), status=201)

    async def _forget_ended(self, request: web.Request) -> web.Response:
        return web.json_response({"forgotten": self._bridge.forget_ended_jobs()})

    async def _job(self, request: web.Request) -> web.Response:
        return web.json_response(self._named_job(request))

    async def _report(self, request: web.Request) -> web.Response:
        job_id = self._id(request)
        report = self._bridge.report(job_id)
        if report is None:
            raise Refusal(404, f"Job {job_id} has no report yet; verify it.")
        return web.json_response(report)

    async def _scene(self, request: web.Request) -> web.Response:
        program = await self._bridge.program(self._id(request))
        return web.json_response(await self._aside(lambda: _route_scene(program)))

    async def _now(self, request: web.Request) -> web.Response:
        """The stretch that the turtle is on, or between two, the site as it is known."""
        job = self._named_job(request)
        whole = await self._bridge.program(job["id"])
        if stretch := await self._bridge.current_program(job["id"]):
            scene = await self._aside(lambda: _route_scene(stretch, whole))
        else:
            site = await self._bridge.site(job["id"])
            still = replace(whole, start=site.home)
            scene = await self._aside(lambda: program_scene(still, (), Landscape(site)))
        return web.json_response({**scene, "revision": job["revision"]})

    async def _list(self, request: web.Request) -> web.Response:
        return web.json_response(list_summary(self._named_job(request)["wanted"]))

    async def _csv(self, request: web.Request) -> web.Response:
        return csv_of(list_summary(self._named_job(request)["wanted"]))

    async def _program(self, request: web.Request) -> web.Response:
        program = await self._bridge.program(self._id(request))
        return json_bytes(await self._aside(lambda: program_bytes(program)))

    async def _resume(self, request: web.Request) -> web.Response:
        pose = (await read_form(request, Whereabouts)).pose()
        await self._bridge.resume(self._id(request), pose)
        return await self._job(request)

    async def _continue(self, request: web.Request) -> web.Response:
        asked = await read_form(request, Continuation)
        await self._bridge.continue_job(
            self._id(request), asked.turtle, at_home=asked.at_home, clear=asked.clear
        )
        return await self._job(request)

    async def _skip(self, request: web.Request) -> web.Response:
        await self._bridge.skip(self._id(request), (await read_form(request, Skip)).item)
        return await self._job(request)

    async def _swap(self, request: web.Request) -> web.Response:
        asked = await read_form(request, Swap)
        await self._bridge.swap(self._id(request), asked.item, asked.other)
        return await self._job(request)

    async def _verify(self, request: web.Request) -> web.Response:
        asked = await read_form(request, Recheck)
        world = await self._workspace.save_folder(asked.world)
        if asked.own_save and not world:
            world = self._bridge.own_save(self._id(request))
        await self._bridge.verify(self._id(request), asked.repair, asked.surface, world)
        return await self._job(request)

    async def _forget(self, request: web.Request) -> web.Response:
        self._bridge.forget_job(self._id(request))
        return web.json_response({"forgotten": 1})

    async def _order(self, request: web.Request) -> web.Response:
        await self._orders[request.match_info["order"]](self._id(request))
        return await self._job(request)

    def _id(self, request: web.Request) -> int:
        return int(self._named_job(request)["id"])

    def _named_job(self, request: web.Request) -> dict[str, Any]:
        try:
            return self._bridge.job(int(request.match_info["id"]))
        except InputError as unknown:
            raise Refusal(404, str(unknown)) from None


def _route_scene(program: Program, part_of: Program | None = None) -> Json:
    """A stretch is shown with the ghost of the whole build that it is part of."""
    trace = simulate(program, trace=True).trace
    shown = replace(program, target=(part_of or program).target)
    return program_scene(shown, trace, Landscape(program.site))
