"""The routes for the bridge as a whole: its status, turtles, learned rules and token."""

from dataclasses import dataclass
from typing import Literal

from aiohttp import web

from bridge.control.bodies import read_form
from bridge.hub import Bridge
from turtlegp import __version__
from turtlegp.resources import example_worlds


@dataclass(frozen=True)
class Move:
    direction: Literal["forward", "back", "up", "down", "left", "right"]


@dataclass(frozen=True)
class GameChoice:
    game: str | None = None


class BridgeRoutes:
    def __init__(self, bridge: Bridge) -> None:
        self._bridge = bridge

    def routes(self, root: str) -> list[web.RouteDef]:
        turtle = root + "/turtles/{name:.+}"
        return [
            web.get(f"{root}/status", self._status),
            web.post(f"{turtle}/move", self._move),
            web.post(f"{turtle}/stock", self._stock),
            web.post(f"{turtle}/forget", self._forget_turtle),
            web.get(f"{root}/learned", self._learned),
            web.post(f"{root}/learned/forget", self._forget_learned),
            web.post(f"{root}/token", self._change_token),
        ]

    async def _status(self, request: web.Request) -> web.Response:
        bridge = self._bridge
        status = {
            "version": __version__,
            "install_line": bridge.install_line,
            "install_help": bridge.install_help,
            "notices": bridge.notices,
            "examples": list(example_worlds()),
            "turtles": bridge.turtles(),
            "jobs": bridge.jobs(),
        }
        return web.json_response(status)

    async def _move(self, request: web.Request) -> web.Response:
        asked = await read_form(request, Move)
        await self._bridge.move(request.match_info["name"], asked.direction)
        return await self._status(request)

    async def _stock(self, request: web.Request) -> web.Response:
        return web.json_response(await self._bridge.read_stock(request.match_info["name"]))

    async def _forget_turtle(self, request: web.Request) -> web.Response:
        self._bridge.forget_turtle(request.match_info["name"])
        return await self._status(request)

    async def _learned(self, request: web.Request) -> web.Response:
        return web.json_response({"learned": self._bridge.learned()})

    async def _forget_learned(self, request: web.Request) -> web.Response:
        self._bridge.forget_learned((await read_form(request, GameChoice)).game)
        return await self._learned(request)

    async def _change_token(self, request: web.Request) -> web.Response:
        await self._bridge.change_token()
        return await self._status(request)
