"""The routes that need no turtle: structures, trainings and programs."""

import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import PurePosixPath

from aiohttp import web

from bridge.control import limits
from bridge.control.bodies import file_name, read_body, read_form
from bridge.control.cache import Cache
from bridge.control.guards import Refusal
from bridge.control.resources import (
    Adjustments,
    ProgramResource,
    StructureResource,
    Summary,
    program_resource,
    site_summary,
    structure_resource,
)
from bridge.control.scenes import structure_scene
from bridge.control.trainer import SearchOrder, Task, TrainingOrder, train_route
from bridge.control.training import Training
from bridge.control.workspace import Placement, Workspace
from turtlegp.game.game import Game
from turtlegp.game.items import Purchase, shopping_csv
from turtlegp.language import program_file
from turtlegp.language.lua import export_lua
from turtlegp.pictures.landscape import Landscape
from turtlegp.planning.swarm.rows import rows_for
from turtlegp.resources import example_worlds
from turtlegp.structures import formats
from turtlegp.structures.catalogue import vanilla_blocks


def json_bytes(content: bytes) -> web.Response:
    return web.Response(body=content, content_type="application/json")


def csv_of(summary: Summary) -> web.Response:
    purchases = (Purchase(line["item"], line["count"]) for line in summary["shopping_list"])
    return web.Response(text=shopping_csv(purchases), content_type="text/csv")


class PlanningRoutes:
    def __init__(self, workspace: Workspace, learned: Callable[[], Game]) -> None:
        self._workspace = workspace
        self._learned = learned
        self._aside = workspace.aside
        self._trainings: Cache[Training] = Cache("training", "start another")
        self._running: list[Training] = []

    def routes(self, root: str) -> list[web.RouteDef]:
        either = root + "/{kind:structures|programs}/{id}"
        return [
            web.get(f"{root}/library", self._library),
            web.get(f"{root}/blocks", self._blocks),
            web.get(either, self._summary),
            web.get(f"{either}/scene", self._scene),
            web.get(f"{either}/csv", self._csv),
            web.post(f"{root}/structures", self._add_structure),
            web.post(f"{root}/structures/{{id}}/adjust", self._adjust),
            web.post(f"{root}/structures/{{id}}/preview", self._preview),
            web.get(f"{root}/structures/{{id}}/file", self._structure_file),
            web.post(f"{root}/trainings", self._train),
            web.get(f"{root}/trainings/{{id}}", self._training),
            web.get(f"{root}/trainings/{{id}}/events", self._training_events),
            web.post(f"{root}/trainings/{{id}}/stop", self._stop_training),
            web.post(f"{root}/programs", self._add_program),
            web.get(f"{root}/programs/{{id}}/file", self._program_file),
            web.get(f"{root}/programs/{{id}}/lua", self._program_lua),
        ]

    async def close(self) -> None:
        for training in self._running:
            await training.abandon()

    async def create(self, make: Callable[[], StructureResource | ProgramResource]) -> web.Response:
        resource = await self._aside(make)
        await self._workspace.keep(resource)
        return web.json_response(resource.summary, status=201)

    def start_training(self, order: SearchOrder, task: Task) -> web.Response:
        self._running = [training for training in self._running if training.running]
        if len(self._running) >= limits.MAX_TRAININGS:
            raise Refusal(409, f"{limits.MAX_TRAININGS} trainings are running; stop one, or wait.")
        training = Training(order, task, self._workspace.keep)
        self._running.append(training)
        self._trainings[training.id] = training
        return web.json_response(training.summary(), status=201)

    async def _library(self, request: web.Request) -> web.Response:
        structures, programs = (
            [{"id": entry.id, "name": entry.name} for entry in self._workspace.library.recent(kind)]
            for kind in ("structure", "program")
        )
        return web.json_response({"structures": structures, "programs": programs})

    async def _blocks(self, request: web.Request) -> web.Response:
        return web.json_response({"blocks": sorted(await self._aside(vanilla_blocks))})

    async def _named(self, request: web.Request) -> StructureResource | ProgramResource:
        if request.match_info["kind"] == "programs":
            return await self._workspace.program(request.match_info["id"])
        return await self._workspace.structure(request.match_info["id"])

    async def _summary(self, request: web.Request) -> web.Response:
        return web.json_response((await self._named(request)).summary)

    async def _scene(self, request: web.Request) -> web.Response:
        return web.json_response((await self._named(request)).scene)

    async def _csv(self, request: web.Request) -> web.Response:
        return csv_of((await self._named(request)).summary)

    async def _add_structure(self, request: web.Request) -> web.Response:
        if (name := request.query.get("example")) is not None:
            examples = example_worlds()
            if name not in examples:
                raise Refusal(404, f"There is no such example; choose {', '.join(examples)}.")
            content = examples[name].read_bytes()
        else:
            name, content = file_name(request), await read_body(request, formats.MAX_BYTES)
        original = await self._aside(lambda: formats.parse_structure(content, name))
        stem = PurePosixPath(name).stem or name
        return await self.create(lambda: structure_resource(stem, content, original, Adjustments()))

    async def _adjust(self, request: web.Request) -> web.Response:
        old = await self._workspace.structure(request.match_info["id"])
        asked = await read_form(request, Adjustments)
        return await self.create(
            lambda: structure_resource(old.name, old.content, old.original, asked)
        )

    async def _preview(self, request: web.Request) -> web.Response:
        target = (await self._workspace.structure(request.match_info["id"])).adjusted
        asked = await read_form(request, Placement)
        siting = await self._workspace.siting(asked)

        def preview() -> Summary:
            landscape = Landscape(rows_for(siting.land(target), asked.turtles)[0])
            dug = landscape.in_the_way(target)
            site = site_summary(landscape.site, dug.values())
            return {"site": site, "scene": structure_scene(target, landscape, dug)}

        return web.json_response(await self._aside(preview))

    async def _structure_file(self, request: web.Request) -> web.Response:
        structure = (await self._workspace.structure(request.match_info["id"])).adjusted
        return web.Response(body=await self._aside(lambda: formats.schem_bytes(structure)))

    async def _train(self, request: web.Request) -> web.Response:
        order = await read_form(request, TrainingOrder)
        source = await self._workspace.structure(order.structure)
        siting = await self._workspace.siting(order)
        drawn = source.name, source.adjusted, source.left_out
        task = partial(train_route, order, *drawn, siting, self._learned())
        return self.start_training(order, task)

    async def _training(self, request: web.Request) -> web.Response:
        return web.json_response(self._trainings[request.match_info["id"]].summary())

    async def _training_events(self, request: web.Request) -> web.StreamResponse:
        training = self._trainings[request.match_info["id"]]
        response = web.StreamResponse(headers={"Content-Type": "application/x-ndjson"})
        await response.prepare(request)
        with suppress(ConnectionError):  # the reader left; the training goes on
            async for event in training.events():
                await response.write(json.dumps(event).encode() + b"\n")
        return response

    async def _stop_training(self, request: web.Request) -> web.Response:
        training = self._trainings[request.match_info["id"]]
        training.stop()
        return web.json_response(training.summary())

    async def _add_program(self, request: web.Request) -> web.Response:
        name, content = file_name(request), await read_body(request, program_file.MAX_BYTES)
        return await self.create(
            lambda: program_resource(program_file.parse_program(content, name))
        )

    async def _program_file(self, request: web.Request) -> web.Response:
        program = (await self._workspace.program(request.match_info["id"])).program
        return json_bytes(await self._aside(lambda: program_file.program_bytes(program)))

    async def _program_lua(self, request: web.Request) -> web.Response:
        program = (await self._workspace.program(request.match_info["id"])).program
        return web.Response(text=await self._aside(lambda: export_lua(program)))
