"""The two HTTP pages: the installer, and the client's files for whoever has the token."""

import json
import re
import secrets
from http import HTTPStatus

from websockets.asyncio.server import ServerConnection
from websockets.http11 import Request, Response

from bridge.protocol.session import WRONG_TOKEN, is_token
from bridge.settings import AUTHORITY
from turtlegp.language.lua import runtime_source
from turtlegp.resources import LUA_FOLDER

SOCKET_PATH = "/socket"


def _read(name: str) -> str:
    return (LUA_FOLDER / name).read_text(encoding="ascii")


def _client_bundle() -> str:
    """A line of JSON with the files' names and sizes, then the files end to end."""
    names = sorted(path.name for path in (LUA_FOLDER / "client").glob("*.lua"))
    files = {name: _read(f"client/{name}") for name in names} | {"runtime.lua": runtime_source()}
    listing = [{"name": name, "size": len(source)} for name, source in files.items()]
    head = json.dumps({"key": secrets.token_hex(8), "files": listing})
    return f"{head}\n{''.join(files.values())}"


def _header(request: Request, name: str) -> str:
    return next(iter(request.headers.get_all(name)), "")


class Installer:
    def __init__(self, token: str, public_url: str | None, secure: bool) -> None:
        self._token = token
        self._public_url = public_url
        self._secure = secure

    def answer(self, connection: ServerConnection, request: Request) -> Response | None:
        """A page, or None to let the request become a websocket."""
        if request.path.partition("?")[0] == SOCKET_PATH:
            return None
        return connection.respond(*self._page(request))

    def _page(self, request: Request) -> tuple[HTTPStatus, str]:
        if request.path == "/install":
            address = self._address_used(request)
            if address is None:
                return HTTPStatus.BAD_REQUEST, "The Host header is not an address.\n"
            return HTTPStatus.OK, _read("install.lua").replace("@ADDRESS@", address)
        if request.path == "/client":
            if is_token(_header(request, "Authorization").removeprefix("Bearer "), self._token):
                return HTTPStatus.OK, _client_bundle()
            return HTTPStatus.FORBIDDEN, f"{WRONG_TOKEN}\n"
        return HTTPStatus.NOT_FOUND, (
            "This is the port for turtles. `turtlegp serve` prints the line to run on a turtle, "
            "and the dashboard's address.\n"
        )

    def _address_used(self, request: Request) -> str | None:
        """Whatever address brought the turtle here will bring it here again."""
        if self._public_url:
            return self._public_url.rstrip("/")
        host = _header(request, "Host")
        secure = self._secure or _header(request, "X-Forwarded-Proto") == "https"
        if re.fullmatch(AUTHORITY, host, re.ASCII):
            return f"{'https' if secure else 'http'}://{host}"
        return None
