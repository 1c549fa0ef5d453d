"""The routes that evolve designs: plants bred by the player's choice, and programs for any size."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from aiohttp import web

from bridge.control.bodies import read_form
from bridge.control.cache import Cache, new_id
from bridge.control.guards import Refusal
from bridge.control.planning_routes import PlanningRoutes
from bridge.control.resources import Adjustments, sized_resource, structure_resource
from bridge.control.trainer import SearchOrder, train_any_size
from bridge.control.workspace import Workspace
from turtlegp.designers.plant.garden import Garden
from turtlegp.designers.plant.materials import Materials
from turtlegp.errors import InputError
from turtlegp.pictures.still import thumbnail
from turtlegp.structures.formats import schem_bytes
from turtlegp.structures.structure import Structure

_PLANTS = 10


@dataclass(frozen=True)
class PlantBlocks:
    stem: str | None = None
    leaves: str | None = None
    flowers: str | None = None

    def materials(self) -> Materials:
        return Materials.named(stem=self.stem, leaves=self.leaves, flowers=self.flowers)


@dataclass(frozen=True)
class Sowing(PlantBlocks):
    seed: int = 0

    def __post_init__(self) -> None:
        if self.seed < 0:
            raise InputError("The seed must be 0 or more.")


@dataclass(frozen=True)
class Parents:
    parents: Sequence[int]


@dataclass(frozen=True, kw_only=True)
class Examples(SearchOrder):
    examples: Sequence[str]  # SIZE=ID
    seconds: float = 60


@dataclass(frozen=True)
class Size:
    size: int


class DesignRoutes:
    def __init__(self, workspace: Workspace, planning: PlanningRoutes) -> None:
        self._workspace = workspace
        self._planning = planning
        self._gardens: Cache[Garden] = Cache("garden", "start with new plants")
        self._turn = asyncio.Lock()  # a garden is not for two threads at once

    def routes(self, root: str) -> list[web.RouteDef]:
        garden = root + "/gardens/{id}"
        plant = garden + "/plants/{number:[0-9]{1,3}}"
        return [
            web.post(f"{root}/gardens", self._sow),
            web.post(f"{garden}/breed", self._breed),
            web.post(f"{garden}/undo", self._undo),
            web.post(f"{garden}/materials", self._set_materials),
            web.get(f"{plant}/picture", self._picture),
            web.post(f"{plant}/structure", self._harvest),
            web.post(f"{root}/generalisations", self._generalise),
            web.post(f"{root}/programs/{{id}}/size", self._resize),
        ]

    async def _sow(self, request: web.Request) -> web.Response:
        asked = await read_form(request, Sowing)
        key = new_id()
        self._gardens[key] = await self._workspace.aside(
            lambda: Garden(seed=asked.seed, materials=asked.materials(), count=_PLANTS)
        )
        return await self._tend(key, lambda garden: None, status=201)

    async def _breed(self, request: web.Request) -> web.Response:
        parents = (await read_form(request, Parents)).parents
        return await self._tend(request.match_info["id"], lambda garden: garden.breed(parents))

    async def _undo(self, request: web.Request) -> web.Response:
        return await self._tend(request.match_info["id"], Garden.undo)

    async def _set_materials(self, request: web.Request) -> web.Response:
        asked = await read_form(request, PlantBlocks)

        def change(garden: Garden) -> None:
            garden.materials = asked.materials()

        return await self._tend(request.match_info["id"], change)

    async def _tend(
        self, key: str, change: Callable[[Garden], None], status: int = 200
    ) -> web.Response:
        garden = self._gardens[key]

        def changed() -> list[dict[str, object]]:
            change(garden)
            return [{"blocks": s.structure.block_count, "text": s.text} for s in garden.specimens]

        async with self._turn:
            plants = await self._workspace.aside(changed)
        summary = {"id": key, "generation": garden.generation, "plants": plants}
        return web.json_response(summary, status=status)

    async def _plant(self, request: web.Request) -> Structure:
        garden, number = self._gardens[request.match_info["id"]], int(request.match_info["number"])
        if number >= _PLANTS:
            raise Refusal(404, f"A garden has plants 0 to {_PLANTS - 1}.")
        async with self._turn:
            return await self._workspace.aside(lambda: garden.specimens[number].structure)

    async def _picture(self, request: web.Request) -> web.Response:
        plant = await self._plant(request)
        picture = await self._workspace.aside(lambda: thumbnail(plant))
        return web.Response(body=picture, content_type="image/png")

    async def _harvest(self, request: web.Request) -> web.Response:
        plant = await self._plant(request)
        return await self._planning.create(
            lambda: structure_resource("plant", schem_bytes(plant), plant, Adjustments())
        )

    async def _generalise(self, request: web.Request) -> web.Response:
        order = await read_form(request, Examples)
        examples, name = {}, "shape"
        for size, _, key in (example.partition("=") for example in order.examples):
            if not (size.isdecimal() and len(size) < 9) or int(size) in examples:
                raise InputError("Give each example a size of its own, like 3=ID.")
            source = await self._workspace.structure(key)
            examples[int(size)], name = source.adjusted, source.name.strip("0123456789-_ ") or name
        return self._planning.start_training(order, partial(train_any_size, examples, name))

    async def _resize(self, request: web.Request) -> web.Response:
        source = await self._workspace.program(request.match_info["id"])
        size = (await read_form(request, Size)).size
        return await self._planning.create(lambda: sized_resource(source, size))
