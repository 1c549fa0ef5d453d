"""The routes that need no turtle: structures, trainings and programs."""

import asyncio
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import PurePosixPath
from typing import TypeVar

from aiohttp import web

from bridge.control import limits
from bridge.control.bodies import file_name, read_body, read_form
from bridge.control.cache import Cache
from bridge.control.guards import Refusal
from bridge.control.resources import (
    Adjustments,
    ProgramResource,
    StructureResource,
    program_resource,
    structure_resource,
)
from bridge.control.trainer import TrainingOrder
from bridge.control.training import Training
from turtlegp.language import program_file
from turtlegp.language.lua import export_lua
from turtlegp.resources import example_worlds
from turtlegp.structures import formats

Result = TypeVar("Result")


def json_bytes(content: bytes) -> web.Response:
    return web.Response(body=content, content_type="application/json")


class PlanningRoutes:
    def __init__(self) -> None:
        self.programs: Cache[ProgramResource] = Cache("program", "train or upload it again")
        self._structures: Cache[StructureResource] = Cache("structure", "open its file again")
        self._trainings: Cache[Training] = Cache("training", "start another")
        self._running: list[Training] = []
        self._workers = asyncio.Semaphore(limits.MAX_WORKERS)

    def routes(self, root: str) -> list[web.RouteDef]:
        return [
            web.post(f"{root}/structures", self._add_structure),
            web.get(f"{root}/structures/{{id}}", self._structure),
            web.get(f"{root}/structures/{{id}}/scene", self._structure_scene),
            web.post(f"{root}/structures/{{id}}/adjust", self._adjust),
            web.post(f"{root}/trainings", self._train),
            web.get(f"{root}/trainings/{{id}}", self._training),
            web.get(f"{root}/trainings/{{id}}/events", self._training_events),
            web.post(f"{root}/trainings/{{id}}/stop", self._stop_training),
            web.post(f"{root}/programs", self._add_program),
            web.get(f"{root}/programs/{{id}}", self._program),
            web.get(f"{root}/programs/{{id}}/scene", self._program_scene),
            web.get(f"{root}/programs/{{id}}/file", self._program_file),
            web.get(f"{root}/programs/{{id}}/lua", self._program_lua),
        ]

    async def close(self) -> None:
        for training in self._running:
            await training.abandon()

    async def aside(self, work: Callable[[], Result]) -> Result:
        """Do heavy work off the loop that serves the turtles, a few pieces at a time."""
        async with self._workers:
            return await asyncio.to_thread(work)

    async def _add_structure(self, request: web.Request) -> web.Response:
        if (name := request.query.get("example")) is not None:
            examples = example_worlds()
            if name not in examples:
                raise Refusal(404, f"There is no such example; choose {', '.join(examples)}.")
            content = examples[name].read_bytes()
        else:
            name, content = file_name(request), await read_body(request, formats.MAX_BYTES)
        structure = await self.aside(lambda: formats.parse_structure(content, name))
        stem = PurePosixPath(name).stem or name
        return await self._keep_structure(
            lambda: structure_resource(stem, structure, Adjustments())
        )

    async def _adjust(self, request: web.Request) -> web.Response:
        source = self._structures[request.match_info["id"]]
        asked = await read_form(request, Adjustments)
        return await self._keep_structure(
            lambda: structure_resource(source.name, source.original, asked)
        )

    async def _keep_structure(self, make: Callable[[], StructureResource]) -> web.Response:
        resource = await self.aside(make)
        self._structures[resource.id] = resource
        return web.json_response(resource.summary, status=201)

    async def _structure(self, request: web.Request) -> web.Response:
        return web.json_response(self._structures[request.match_info["id"]].summary)

    async def _structure_scene(self, request: web.Request) -> web.Response:
        return json_bytes(self._structures[request.match_info["id"]].scene)

    async def _train(self, request: web.Request) -> web.Response:
        order = await read_form(request, TrainingOrder)
        source = self._structures[order.structure]
        self._running = [training for training in self._running if training.running]
        if len(self._running) >= limits.MAX_TRAININGS:
            raise Refusal(409, f"{limits.MAX_TRAININGS} trainings are running; stop one, or wait.")
        training = Training(order, source, self._keep_program)
        self._running.append(training)
        self._trainings[training.id] = training
        return web.json_response(training.summary(), status=201)

    def _keep_program(self, resource: ProgramResource) -> None:
        self.programs[resource.id] = resource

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
        resource = await self.aside(
            lambda: program_resource(program_file.parse_program(content, name))
        )
        self._keep_program(resource)
        return web.json_response(resource.summary, status=201)

    async def _program(self, request: web.Request) -> web.Response:
        return web.json_response(self.programs[request.match_info["id"]].summary)

    async def _program_scene(self, request: web.Request) -> web.Response:
        return json_bytes(self.programs[request.match_info["id"]].scene)

    async def _program_file(self, request: web.Request) -> web.Response:
        program = self.programs[request.match_info["id"]].program
        return json_bytes(await self.aside(lambda: program_file.program_bytes(program)))

    async def _program_lua(self, request: web.Request) -> web.Response:
        program = self.programs[request.match_info["id"]].program
        return web.Response(text=await self.aside(lambda: export_lua(program)))
