"""The routes that reach turtles: the bridge's status, jobs and the probe."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any, Literal

from aiohttp import web

from bridge.control import limits
from bridge.control.bodies import read_form
from bridge.control.guards import Refusal
from bridge.control.planning_routes import PlanningRoutes, json_bytes
from bridge.control.scenes import program_scene
from bridge.hub import VIRTUAL, Bridge
from turtlegp import __version__
from turtlegp.errors import InputError
from turtlegp.game.geometry import HEADING_NAMES, Pose
from turtlegp.language.prediction import simulate
from turtlegp.language.program_file import program_bytes
from turtlegp.resources import example_worlds


@dataclass(frozen=True)
class TurtleChoice:
    turtle: str | None = None
    at_home: bool = False


@dataclass(frozen=True, kw_only=True)
class Deployment(TurtleChoice):
    program: str
    verify: bool = True
    repair: bool = True
    surface: bool = False
    speed: float | None = None

    def __post_init__(self) -> None:
        if self.speed is not None and self.turtle != VIRTUAL:
            raise InputError("Only a virtual turtle has a speed to set; leave it out.")
        if self.speed is not None and self.speed < limits.SLOWEST_SPEED:
            raise InputError(f"The speed must be {limits.SLOWEST_SPEED} or more; 1 is the game's.")


@dataclass(frozen=True)
class Survey:
    repair: bool = False
    surface: bool = False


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
    def __init__(self, bridge: Bridge, planning: PlanningRoutes) -> None:
        self._bridge = bridge
        self._planning = planning
        self._last_scene: dict[int, bytes] = {}  # by job; a page watches one at a time
        self._orders: dict[str, Callable[[int], Awaitable[None]]] = {
            "pause": bridge.pause,
            "cancel": bridge.cancel,
            "home": bridge.come_home,
        }

    def routes(self, root: str) -> list[web.RouteDef]:
        job = root + "/jobs/{id:[0-9]{1,18}}"
        return [
            web.get(f"{root}/status", self._status),
            web.post(f"{root}/probes", self._probe),
            web.post(f"{root}/jobs", self._deploy),
            web.get(job, self._job),
            web.get(f"{job}/report", self._report),
            web.get(f"{job}/scene", self._scene),
            web.get(f"{job}/program", self._program),
            web.post(f"{job}/resume", self._resume),
            web.post(f"{job}/verify", self._verify),
            web.post(f"{job}/{{order:{'|'.join(self._orders)}}}", self._order),
        ]

    async def _status(self, request: web.Request) -> web.Response:
        bridge = self._bridge
        status = {
            "version": __version__,
            "install_line": bridge.install_line,
            "install_help": bridge.install_help,
            "examples": list(example_worlds()),
            "turtles": bridge.turtles(),
            "jobs": self._with_links(bridge.jobs()),
        }
        return web.json_response(status)

    async def _probe(self, request: web.Request) -> web.Response:
        choice = await read_form(request, TurtleChoice)
        return web.json_response(await self._bridge.probe(choice.turtle, at_home=choice.at_home))

    async def _deploy(self, request: web.Request) -> web.Response:
        asked = await read_form(request, Deployment)
        resource = self._planning.programs[asked.program]
        job_id = await self._bridge.deploy(
            resource.program,
            asked.turtle,
            verify=asked.verify,
            repair=asked.repair,
            surface=asked.surface,
            at_home=asked.at_home,
            speed=asked.speed,
        )
        self._last_scene = {job_id: resource.scene}
        return web.json_response(self._described(job_id), status=201)

    async def _job(self, request: web.Request) -> web.Response:
        return web.json_response(self._named_job(request))

    async def _report(self, request: web.Request) -> web.Response:
        job_id = self._named_job(request)["id"]
        report = self._bridge.report(job_id)
        if report is None:
            raise Refusal(404, f"Job {job_id} has no report yet; verify it.")
        return web.json_response(report)

    async def _scene(self, request: web.Request) -> web.Response:
        job_id = self._named_job(request)["id"]
        if job_id not in self._last_scene:
            program = await self._bridge.program(job_id)
            scene = await self._planning.aside(
                lambda: program_scene(program, simulate(program, trace=True).trace)
            )
            self._last_scene = {job_id: scene}
        return json_bytes(self._last_scene[job_id])

    async def _program(self, request: web.Request) -> web.Response:
        program = await self._bridge.program(self._named_job(request)["id"])
        return json_bytes(await self._planning.aside(lambda: program_bytes(program)))

    async def _resume(self, request: web.Request) -> web.Response:
        pose = (await read_form(request, Whereabouts)).pose()
        await self._bridge.resume(self._named_job(request)["id"], pose)
        return await self._job(request)

    async def _verify(self, request: web.Request) -> web.Response:
        asked = await read_form(request, Survey)
        await self._bridge.verify(self._named_job(request)["id"], asked.repair, asked.surface)
        return await self._job(request)

    async def _order(self, request: web.Request) -> web.Response:
        await self._orders[request.match_info["order"]](self._named_job(request)["id"])
        return await self._job(request)

    def _named_job(self, request: web.Request) -> dict[str, Any]:
        try:
            return self._described(int(request.match_info["id"]))
        except InputError as unknown:
            raise Refusal(404, str(unknown)) from None

    def _described(self, job_id: int) -> dict[str, Any]:
        return self._with_links([self._bridge.job(job_id)])[0]

    def _with_links(self, jobs: list[dict[str, Any]]) -> list[dict[str, Any]]:
        online = {turtle["id"] for turtle in self._bridge.turtles() if turtle["connected"]}
        return [{**job, "connected": job["turtle"] in online} for job in jobs]
