"""The commands' end of the control API."""

import http.client
import json
import selectors
import socket
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from bridge.control.address import Address, load_address
from turtlegp.errors import InputError

_CONNECT_SECONDS = 5
_ANSWER_SECONDS = 120


class NoBridge(InputError):
    def __init__(self, where: str) -> None:
        super().__init__(
            f"No bridge is running {where}; start one with `turtlegp serve` or `turtlegp start`."
        )


class Client:
    """Built on http.client, which takes no proxy from the environment and follows no redirect."""

    def __init__(self, address: Address) -> None:
        self._address = address

    @classmethod
    def for_state_folder(cls, state: Path) -> "Client":
        address, running = load_address(state)
        if address is None or not running:
            raise NoBridge(f"for {state}")
        return cls(address)

    def get(self, path: str) -> Any:
        return self._send("GET", path, None)

    def post(self, path: str, body: object = None) -> Any:
        return self._send("POST", path, None if body is None else json.dumps(body).encode())

    def _send(self, method: str, path: str, body: bytes | None) -> Any:
        url = self._address.url
        secure = url.startswith("https:")
        connect = http.client.HTTPSConnection if secure else http.client.HTTPConnection
        connection = connect(urlsplit(url).netloc, timeout=_CONNECT_SECONDS)
        try:
            connection.connect()
            # A POST may take any time: a probe is minutes of game time.
            connection.sock.settimeout(None if method == "POST" else _ANSWER_SECONDS)
            headers = {"Authorization": f"Bearer {self._address.secret}"}
            connection.request(method, f"/api/v1/{path}", body, headers)
            if method == "POST":
                _await_answer(connection.sock)
            response = connection.getresponse()
            reply = json.loads(response.read())
            if response.status >= 400:
                raise InputError(reply["error"])
        except (OSError, OverflowError, http.client.HTTPException, ValueError, LookupError):
            raise NoBridge(f"at {url}") from None
        finally:
            connection.close()
        return reply


def _await_answer(connection: socket.socket) -> None:
    """In short waits, since on Windows Ctrl+C does not interrupt a socket that blocks."""
    with selectors.DefaultSelector() as selector:
        selector.register(connection, selectors.EVENT_READ)
        while not selector.select(0.2):
            pass
