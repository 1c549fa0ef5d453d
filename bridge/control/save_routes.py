"""The routes that find and describe the player's saves, and make one ready for turtles."""

import hashlib
from dataclasses import dataclass

from aiohttp import web

from bridge.control.bodies import read_form
from bridge.control.guards import Refusal
from bridge.control.workspace import Workspace
from bridge.hub import Bridge
from bridge.setup import SetupPlan, apply, plan_setup, plan_undo


@dataclass(frozen=True)
class Folder:
    path: str


@dataclass(frozen=True)
class Consent:
    digest: str  # of the changes that the player was shown
    undo: bool = False


class SaveRoutes:
    def __init__(self, bridge: Bridge, workspace: Workspace) -> None:
        self._bridge = bridge
        self._aside = workspace.aside
        self._saves = workspace.saves

    def routes(self, root: str) -> list[web.RouteDef]:
        return [
            web.get(f"{root}/saves", self._list),
            web.post(f"{root}/saves", self._add),
            web.get(f"{root}/saves/{{id}}", self._save),
            web.get(f"{root}/saves/{{id}}/setup", self._show_setup),
            web.post(f"{root}/saves/{{id}}/setup", self._set_up),
        ]

    async def _list(self, request: web.Request) -> web.Response:
        return web.json_response({"saves": await self._aside(self._saves.listed)})

    async def _add(self, request: web.Request) -> web.Response:
        path = (await read_form(request, Folder)).path
        save = await self._aside(lambda: self._saves.described(self._saves.add(path)))
        return web.json_response(save, status=201)

    async def _save(self, request: web.Request) -> web.Response:
        key = request.match_info["id"]
        return web.json_response(await self._aside(lambda: self._saves.described(key)))

    async def _show_setup(self, request: web.Request) -> web.Response:
        plan = await self._plan(request, request.query.get("undo") == "true")
        return web.json_response(_shown(plan))

    async def _set_up(self, request: web.Request) -> web.Response:
        consent = await read_form(request, Consent)
        plan = await self._plan(request, consent.undo)
        if consent.digest != _digest(plan):
            raise Refusal(409, "The game's files have changed since you looked; look again.")
        await self._aside(lambda: apply(plan.changes))
        return web.json_response(_shown(plan))

    async def _plan(self, request: web.Request, undo: bool) -> SetupPlan:
        key, url = request.match_info["id"], self._bridge.url
        folder = await self._aside(lambda: self._saves.folder(key))
        return await self._aside(lambda: plan_undo(folder) if undo else plan_setup(folder, url))


def _shown(plan: SetupPlan) -> dict[str, object]:
    lines = [line for change in plan.changes for line in change.lines()]
    return {"lines": lines, "notes": plan.notes, "digest": _digest(plan)}


def _digest(plan: SetupPlan) -> str:
    return hashlib.sha256(ascii(plan.changes).encode()).hexdigest()
