"""The control port: the API under /api/v1 and the dashboard's files, behind the guards."""

import asyncio
import logging
import secrets
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path

from aiohttp import web

from bridge.control.address import Address, load_address, save_address
from bridge.control.bridge_routes import BridgeRoutes
from bridge.control.design_routes import DesignRoutes
from bridge.control.guards import Guard, add_safety_headers, plain_errors
from bridge.control.job_routes import JobRoutes
from bridge.control.planning_routes import PlanningRoutes
from bridge.control.save_routes import SaveRoutes
from bridge.control.workspace import Workspace
from bridge.hub import Bridge
from bridge.server.advice import cannot_listen
from turtlegp.errors import InputError

API_ROOT = "/api/v1"
DASHBOARD_FOLDER = Path(__file__).parents[1] / "dashboard"

# Not from `mimetypes`: some Windows registries call .js plain text, which browsers will not run.
_CONTENT_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_WRONG_PORT = (
    'printError("This is the dashboard\'s port. Use the line that turtlegp serve printed.")\n'
)

# A garbled request is a stranger's doing, and no reason to fill the user's terminal.
_PARSER_LOG = logging.getLogger(f"{__name__}.parser")
_PARSER_LOG.addHandler(logging.NullHandler())
_PARSER_LOG.propagate = False


@asynccontextmanager
async def control_port(bridge: Bridge, state: Path, host: str, port: int) -> AsyncIterator[Address]:
    """Serve the API and the dashboard, and say in the state folder where they are."""
    if not 0 <= port <= 65535:
        raise InputError(f"--dashboard-port is {port}; give a number from 0 to 65535.")
    if not host:
        raise InputError("--dashboard-host is empty; give an address of this machine.")
    # The secret outlives a restart, so that an open dashboard carries on by itself.
    earlier, _ = load_address(state)
    secret = earlier.secret if earlier else secrets.token_urlsafe(24)
    workspace = Workspace(state)
    planning = PlanningRoutes(workspace, bridge.learned_game)
    guard = Guard(secret, host)
    app = web.Application(middlewares=[plain_errors, guard.admit])
    app.on_response_prepare.append(add_safety_headers)
    app.add_routes(api_routes(bridge, workspace, planning))
    app.add_routes(_page_routes())
    runner = web.AppRunner(
        app, access_log=None, logger=_PARSER_LOG, shutdown_timeout=0.5, auto_decompress=False
    )

    async with AsyncExitStack() as closing:
        await runner.setup()
        closing.push_async_callback(runner.cleanup)
        closing.push_async_callback(planning.close)
        listener = await _listen(runner, guard, host, port)
        closing.callback(listener.close)
        address = Address(_url(host, listener.sockets[0].getsockname()[1]), secret)
        save_address(state, address, running=True)
        closing.callback(save_address, state, address, running=False)
        yield address


def api_routes(
    bridge: Bridge, workspace: Workspace, planning: PlanningRoutes
) -> list[web.RouteDef]:
    groups = (
        planning,
        DesignRoutes(workspace, planning),
        SaveRoutes(bridge, workspace),
        JobRoutes(bridge, workspace),
        BridgeRoutes(bridge),
    )
    return [route for group in groups for route in group.routes(API_ROOT)]


def _page_routes() -> list[web.RouteDef]:
    """One route for each shipped file, so that no request ever names a path on disk."""

    def fixed(route: str, text: str, content_type: str) -> web.RouteDef:
        async def answer(request: web.Request) -> web.Response:
            return web.Response(text=text, content_type=content_type)

        return web.get(route, answer)

    routes = [fixed("/install", _WRONG_PORT, "text/plain")]
    for path in DASHBOARD_FOLDER.rglob("*"):
        if path.suffix in _CONTENT_TYPES:
            route = "/" + path.relative_to(DASHBOARD_FOLDER).as_posix().removesuffix("index.html")
            routes.append(fixed(route, path.read_text("utf-8"), _CONTENT_TYPES[path.suffix]))
    return routes


async def _listen(runner: web.AppRunner, guard: Guard, host: str, port: int) -> asyncio.Server:
    server = runner.server
    assert server is not None
    loop = asyncio.get_running_loop()

    def accept() -> web.RequestHandler:
        # Soon, by when those that came in the same burst are counted.
        loop.call_soon(lambda: guard.make_room(server.connections))
        return server()

    # The name localhost stands for two addresses, which would get two free ports.
    interface = "127.0.0.1" if host == "localhost" else host
    try:
        return await loop.create_server(accept, interface, port)
    except (OSError, UnicodeError) as error:
        raise cannot_listen(error, host, port, "--dashboard-") from None


def _url(host: str, port: int) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
